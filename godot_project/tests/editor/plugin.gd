@tool
extends EditorPlugin

@warning_ignore_start("untyped_declaration")


func _ready():
	while EditorInterface.get_resource_filesystem().is_scanning():
		await get_tree().process_frame
	await get_tree().create_timer(2.0).timeout
	var suite = load(OS.get_cmdline_user_args()[0]).new()
	add_child(suite)
	await suite.run_all()
	get_tree().quit()
