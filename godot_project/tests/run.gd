extends SceneTree
## Runs the suite that is named after `--`.

@warning_ignore_start("untyped_declaration")


func _initialize():
	Engine.max_fps = 120
	var suite = load(OS.get_cmdline_user_args()[0]).new()
	root.add_child.call_deferred(suite)
	await suite.ready
	await suite.run_all()
	quit()
