@tool
extends RefCounted
## What the addon offers: the classes of its library, and its scripts that have a class name.

@warning_ignore_start("untyped_declaration")

const HEADINGS = PROPERTY_USAGE_GROUP | PROPERTY_USAGE_SUBGROUP | PROPERTY_USAGE_CATEGORY


static func scripts():
	var found = {}
	for entry in ProjectSettings.get_global_class_list():
		if entry.path.begins_with("res://addons/starloom/"):
			found[String(entry["class"])] = entry
	return found


static func script_of(type):
	return load(scripts()[type].path) if type in scripts() else null


static func classes():
	var is_ours = func(name): return ClassDB.class_get_api_type(name) == ClassDB.API_EXTENSION
	var native = Array(ClassDB.get_class_list()).filter(is_ours)
	native = native.filter(func(name): return not parent_of(name).begins_with("Editor"))
	return native + scripts().keys()


static func parent_of(type):
	return String(scripts()[type].base if script_of(type) else ClassDB.get_parent_class(type))


## Null if only the addon makes them.
static func create(type):
	if script_of(type):
		return script_of(type).new()
	return ClassDB.instantiate(type) if ClassDB.can_instantiate(type) else null


static func properties(type):
	var all = _members(type, "property")
	return all.filter(func(property): return property.usage & HEADINGS == 0)


## A property's getter and setter; a script's have no names.
static func accessors(type, property):
	if script_of(type):
		return []
	var getter = ClassDB.class_get_property_getter(type, property.name)
	return [String(getter), String(ClassDB.class_get_property_setter(type, property.name))]


## Those that are no property's getter or setter.
static func methods(type):
	var hidden = []
	for property in properties(type):
		hidden += accessors(type, property)
	return _members(type, "method").filter(func(method): return method.name not in hidden)


static func signals(type):
	return _members(type, "signal")


static func constants(type):
	var found = {}
	if script_of(type):
		found = script_of(type).get_script_constant_map()
	else:
		for name in ClassDB.class_get_integer_constant_list(type, true):
			found[name] = ClassDB.class_get_integer_constant(type, name)
	for name in found.keys().filter(func(key): return key.begins_with("_")):
		found.erase(name)
	return found


static func _members(type, kind):
	var script = script_of(type)
	var list = "get_script_%s_list" % kind
	var all = script.call(list) if script else ClassDB.call("class_get_%s_list" % kind, type, true)
	if script and script.get_base_script():
		all = all.slice(0, all.size() - script.get_base_script().call(list).size())
	return all.filter(func(member): return member.name[0] not in "_@")
