extends "../suite.gd"
## Scripts and scenes that were written for a release must keep working in every later one.

@warning_ignore_start("untyped_declaration")

const Surface = preload("../api/surface.gd")
const SNAPSHOT = "res://tests/api/snapshot.txt"


func type_of(info):
	if info.type == TYPE_NIL:
		return "Variant" if info.usage & PROPERTY_USAGE_NIL_IS_VARIANT else "void"
	var element = "[%s]" % info.hint_string if info.type == TYPE_ARRAY and info.hint_string else ""
	return (info.class_name if info.class_name else type_string(info.type)) + element


func text_of(value):
	return (var_to_str(value) if value is float or value is String else str(value)).replace(
		"\n", ""
	)


func describe_property(type, info, object):
	var title = "%s.%s" % [type, info.name]
	var has_default = object and info.type != TYPE_CALLABLE
	var value = text_of(object.get(info.name)) if has_default else "?"
	value = value if value.length() < 80 else "md5 " + value.md5_text()
	var lines = ["%s: %s = %s" % [title, type_of(info), value]]
	if info.usage & PROPERTY_USAGE_STORAGE:
		lines.append(title + " is stored")
	for accessor in Surface.accessors(type, info).filter(func(name): return name != ""):
		lines.append("%s through %s()" % [title, accessor])
	if info.hint == PROPERTY_HINT_ENUM:
		var options = info.hint_string.split(",")
		for index in options.size():
			lines.append("%s %d means %s" % [title, index, options[index]])
	return lines


## Each argument has its own line, so that adding an optional one changes no other.
func describe_method(type, info):
	var title = "%s.%s()" % [type, info.name]
	var needed = info.args.size() - info.default_args.size()
	var kind = "static" if info.flags & METHOD_FLAG_STATIC else "method"
	var lines = ["%s %s, needs %d, returns %s" % [title, kind, needed, type_of(info.return)]]
	for index in info.args.size():
		var argument = info.args[index]
		var value = " = " + text_of(info.default_args[index - needed]) if index >= needed else ""
		lines.append("%s %d %s: %s%s" % [title, index, argument.name, type_of(argument), value])
	return lines


func describe(type):
	var object = Surface.create(type)
	var lines = ["%s extends %s" % [type, Surface.parent_of(type)]]
	if object:
		lines.append(type + ".new()")
	for info in Surface.properties(type):
		lines += describe_property(type, info, object)
	for info in Surface.methods(type):
		lines += describe_method(type, info)
	for info in Surface.signals(type):
		var arguments = info.args.map(func(it): return "%s: %s" % [it.name, type_of(it)])
		lines.append("%s.%s signal(%s)" % [type, info.name, ", ".join(arguments)])
	var constants = Surface.constants(type)
	for name in constants:
		lines.append("%s.%s = %s" % [type, name, text_of(constants[name])])
	if Surface.script_of(type):
		lines.append("%s is in %s" % [type, Surface.script_of(type).resource_path])
	if object is Node:
		object.free()
	return lines


func test_nothing_in_the_snapshot_is_removed_or_changed_and_all_that_is_new_is_in_it():
	var present = []
	for type in Surface.classes():
		present += describe(type)
	for action in InputMap.get_actions().filter(func(name): return name.begins_with("starloom_")):
		present.append("input action " + action)
	for name in PlanetSettings.get_preset_names():
		present.append(
			"preset %s stores biomes %s" % [name, PlanetSettings.preset(name).stored_biomes]
		)
	present.sort()
	var path = ProjectSettings.globalize_path("res://snapshot.txt")
	FileAccess.open(path, FileAccess.WRITE).store_string("\n".join(present) + "\n")
	var promised = FileAccess.get_file_as_string(SNAPSHOT).split("\n", false)
	for line in promised:
		check(line in present, "this is removed or changed, which breaks users' projects: " + line)
	for line in present:
		check(
			line in promised, "this is new, so copy it from %s to the snapshot: %s" % [path, line]
		)
