extends "manual/outcomes.gd"
## Runs the code of the packaged manual, and follows its links.
##
## A block of GDScript gets the variables of `manual/context.gd` that it names. What it should do is
## checked in `manual/outcomes.gd`.

@warning_ignore_start("untyped_declaration")

const Listing = preload("manual/listing.gd")
const Page = preload("manual/page.gd")

const CHECKED_LANGUAGES = ["gdscript", "glsl", "json", "sh"]
## These are not programs.
const OTHER_LANGUAGES = ["", "rust", "sql", "text", "toml"]
## `README.md` names a file, and no member.
const FILE_EXTENSIONS = ["lock", "md", "toml"]

var pages = Page.paths().map(func(path): return Page.new(path))


func blocks_in(language):
	var blocks = []
	for page in pages:
		blocks += page.blocks.filter(func(block): return block.language == language)
	return blocks


func page_at(path):
	var found = pages.filter(func(page): return page.path == path)
	return found[0] if found else null


## With the letter case that it has on the disk, whatever the file system.
func exists(path):
	var parent = path.get_base_dir()
	if not DirAccess.dir_exists_absolute(parent):
		return false
	return path.get_file() in DirAccess.get_files_at(parent) + DirAccess.get_directories_at(parent)


## Null if there is no such class.
func members_of(type):
	var names = []
	var members = []
	for entry in ProjectSettings.get_global_class_list():
		if entry["class"] == type:
			var script = load(entry.path)
			names = script.get_script_constant_map().keys()
			members += script.get_script_method_list() + script.get_script_property_list()
			members += script.get_script_signal_list()
			type = script.get_instance_base_type()
			break
	if not ClassDB.class_exists(type):
		return null
	members += ClassDB.class_get_method_list(type) + ClassDB.class_get_property_list(type)
	members += ClassDB.class_get_signal_list(type)
	names += Array(ClassDB.class_get_integer_constant_list(type)) + ["new"]
	return names + members.map(func(member): return member.name)


func run_block(block):
	var listing = Listing.new(block, TYPES, folder)
	check(listing.compiled, "the block compiles")
	if not listing.compiled:
		return
	var node = listing.compiled.new()
	if has_method("before_" + block.name):
		await call("before_" + block.name, node)
	for variable in listing.inputs:
		node.set(variable, the(variable))
	if node is Node:
		add(node)
	if listing.is_statements:
		# An error ends the function, and leaves no results.
		var has_returned = [false]
		var run = func():
			await node.call("_run")
			has_returned[0] = true
		run.call()
		await until(func(): return has_returned[0], "the block to end")
		check(listing.results != null, "the block runs to its end")
	if not has_method("after_" + block.name):
		await call_functions(node, listing)
	elif listing.results != null or not listing.is_statements:
		await call("after_" + block.name, listing.results if listing.is_statements else node)
	# Nodes report bad settings in their next frame.
	await steps(2)
	await frames(2)
	for function in listing.unrun.values():
		check(false, "nothing runs `%s`: write after_%s in outcomes.gd" % [function, block.name])
	world.free()
	world = Node3D.new()
	add_child(world)
	listing.release()


## Those that Godot does not call, if the context has all their arguments.
func call_functions(node, listing):
	for method in listing.compiled.get_script_method_list():
		var names = method.args.map(func(argument): return argument.name.trim_prefix("_"))
		var is_own = not (method.name.begins_with("_") or method.name.begins_with("@"))
		if is_own and names.all(func(variable): return variable in TYPES):
			await node.callv(method.name, names.map(the))


func test_every_fence_is_closed_and_in_a_known_language():
	check(pages.size() > 10 and pages[0].prose != "", "the manual is in the addon")
	for page in pages:
		check(not page.has_open_fence, page.path + " closes its last fence")
		for block in page.blocks:
			var is_known = block.language in CHECKED_LANGUAGES + OTHER_LANGUAGES
			check(is_known, '%s is in the unknown language "%s"' % [block.place, block.language])


func test_every_link_and_picture_resolves():
	for page in pages:
		for link in page.links().filter(func(link): return "://" not in link):
			var file = link.get_slice("#", 0)
			var path = (
				page.path.get_base_dir().path_join(file).simplify_path() if file else page.path
			)
			var what = "%s links to %s" % [page.path.get_file(), link]
			check(exists(path), what + ", which is missing")
			if "#" in link and exists(path):
				var anchors = page_at(path).anchors if page_at(path) else []
				check(link.get_slice("#", 1) in anchors, what + ", which is no heading")


func test_every_example_and_file_of_the_addon_that_is_named_exists():
	for page in pages:
		var pattern = r"`(?:(?:res://)?addons/starloom/|(?=examples/))([\w/]+\.(?:gd\w*|tscn|tres))`"
		for file in page.find_all(pattern).filter(func(file): return "NAME" not in file):
			var what = "%s names %s, which is missing" % [page.path.get_file(), file]
			check(exists(Page.ADDON.path_join(file)), what)


func test_every_member_that_is_named_with_its_class_exists():
	var pattern = RegEx.create_from_string(r"(?<![\w/.])([A-Z][A-Z]?[a-z]\w*)\.(\w+)")
	var built_in = range(TYPE_MAX).map(type_string)
	for page in pages:
		for found in pattern.search_all("\n".join(page.spans())):
			if found.get_string(1) in built_in or found.get_string(2) in FILE_EXTENSIONS:
				continue
			var members = members_of(found.get_string(1))
			var what = "%s names %s" % [page.path.get_file(), found.get_string()]
			check(members and found.get_string(2) in members, what + ", which does not exist")


func test_every_xtask_command_is_in_the_table_of_commands():
	var known = page_at(Page.ADDON + "/docs/commands.md").find_all(r"(?m)^\| `cargo xtask ([\w-]+)")
	var pattern = RegEx.create_from_string(r"cargo xtask +(\w[\w-]*)")
	var texts = blocks_in("sh").map(func(block): return block.code)
	for page in pages:
		texts += page.spans()
	for found in pattern.search_all("\n".join(texts)):
		check(found.get_string(1) in known, found.get_string() + " is not in commands.md")


## Even without a display, Godot compiles a shader to list its uniforms, and lists none if it fails.
func test_every_shader_compiles():
	for block in blocks_in("glsl"):
		var shader = Shader.new()
		shader.code = block.code + "uniform float has_compiled;\n"
		var names = shader.get_shader_uniform_list().map(func(uniform): return uniform.name)
		check("has_compiled" in names, block.place + " compiles")


func test_all_json_parses_and_planet_files_load():
	for block in blocks_in("json"):
		check(JSON.new().parse(block.code) == OK, block.place + " is JSON")
		if "starloom planet" in block.code:
			check(PlanetFile.new().decode(block.code) == OK, block.place + " is a planet file")


func test_every_outcome_belongs_to_a_block():
	var names = blocks_in("gdscript").map(func(block): return block.name)
	for method in get_script().get_script_method_list():
		for prefix in ["before_", "after_"]:
			if method.name.begins_with(prefix):
				check(method.name.trim_prefix(prefix) in names, method.name + " has no block")


## Each block is reported as a test of its own.
func test_every_block_of_gdscript_runs():
	provide_files()
	for block in blocks_in("gdscript"):
		printerr("TEST the code at %s runs" % block.place)
		var scratch = DirAccess.create_temp("starloom_manual")
		folder = scratch.get_current_dir()
		await run_block(block)
		made = {}
		noted = null
		await frames(2)
