extends SceneTree
## Runs the suites that are named after `--`, with commas between them.

@warning_ignore_start("untyped_declaration")


func _initialize():
	Engine.max_fps = 120
	for path in OS.get_cmdline_user_args()[0].split(","):
		var suite = load(path).new()
		root.add_child.call_deferred(suite)
		await suite.ready
		await suite.run_all()
		suite.queue_free()
		await process_frame
	printerr("DONE")
	quit()
