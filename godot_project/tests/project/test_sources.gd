extends "../suite.gd"

@warning_ignore_start("untyped_declaration")


func files_under(folder):
	var files = Array(DirAccess.get_files_at(folder)).map(folder.path_join)
	for inner in DirAccess.get_directories_at(folder):
		files += files_under(folder.path_join(inner))
	return files


func test_every_script_is_typed_and_every_scene_and_shader_loads():
	var files = (
		files_under("res://addons") + files_under("res://demo") + files_under("res://examples")
	)
	for path in files.filter(func(file): return file.get_extension() in ["gd", "tscn", "gdshader"]):
		check(load(path) != null, path + " loads")


func test_an_untyped_declaration_is_an_error_even_in_the_addon():
	var script = GDScript.new()
	script.source_code = "var untyped = 1\n"
	script.resource_path = "res://addons/starloom/untyped.gd"
	expect_error("has no static type")
	check(script.reload() == ERR_PARSE_ERROR, "it is refused")
