@tool
extends EditorPlugin

@warning_ignore_start("untyped_declaration")


func _ready():
	while EditorInterface.get_resource_filesystem().is_scanning():
		await get_tree().process_frame
	await get_tree().create_timer(2.0).timeout
	for path in OS.get_cmdline_user_args()[0].split(","):
		var suite = load(path).new()
		add_child(suite)
		await suite.run_all()
		suite.queue_free()
	printerr("DONE")
	get_tree().quit()
