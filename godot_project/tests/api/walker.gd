extends SceneTree
## Feeds bad values to every property and method, and reports to test_every_member.gd.
##
## Its arguments are the report's path, how many members to pass over, and a filter for their names.

@warning_ignore_start("untyped_declaration")

const Surface = preload("surface.gd")
const BadValues = preload("bad_values.gd")
const Stand = preload("stand.gd")
## These can never be right, so something must be said.
const ALWAYS_WRONG = ["NaN", "infinite", "freed"]
## These return what is wrong, or what they were given. A script's variable takes freed for null.
## Godot's own transforms take any number.
const SILENT = [
	"PlanetSettings.get_problem",
	"StarloomSave.get_value(default",
	"OctreePlanet.to_global",
	"OctreePlanet.to_local",
	"Autopilot.player",
	"Autopilot.galaxy",
	"GalaxyMap.galaxy",
	"GalaxyMap.autopilot",
	"SkyboxBaker.galaxy",
]
## What messages call these members.
const WORDS = {
	"masses": ["mass", "0 bodies"],
	"velocities": ["velocity"],
	"stored_biomes": ["biome"],
	"data": ["PlanetEdits"],
	"path": ['""', '"xxx'],
	"text": ["not a planet file"],
	"to_global": ["is_inside_tree"],
	"to_local": ["is_inside_tree"],
}
## The binding and GDScript refuse a freed object themselves, before the addon sees it.
const OF_FREED = ["no longer alive", "Error calling method", "previously freed"]

var _report
var _log = Log.new()
var _is_thorough = OS.get_environment("STARLOOM_THOROUGH") == "1"


class Log:
	extends Logger
	var _mutex = Mutex.new()
	var _lines = []

	func _log_error(_function, file, _line, code, rationale, _notify, _type, _traces):
		_mutex.lock()
		_lines.append({"text": (code + " " + rationale).left(400), "file": file})
		_mutex.unlock()

	func take():
		_mutex.lock()
		var lines = _lines
		_lines = []
		_mutex.unlock()
		return lines


func _initialize():
	var arguments = OS.get_cmdline_user_args()
	_report = FileAccess.open(arguments[0], FileAccess.WRITE)
	OS.low_processor_usage_mode_sleep_usec = 0
	OS.add_logger(_log)
	await process_frame
	var members = []
	for type in Surface.classes():
		var is_exported = func(it): return it.usage & PROPERTY_USAGE_STORAGE
		var is_set = func(it): return "" not in Surface.accessors(type, it)
		var settable = Surface.properties(type).filter(
			is_exported if Surface.script_of(type) else is_set
		)
		for info in settable + Surface.methods(type):
			if arguments[2] in "%s.%s" % [type, info.name]:
				members.append([type, info])
	for index in range(int(arguments[1]), members.size()):
		_tell("MEMBER %d" % index)
		var walk = _walk_method if "args" in members[index][1] else _walk_property
		await walk.callv(members[index])
	_tell("END %d" % members.size())
	OS.remove_logger(_log)
	quit()


func _tell(line):
	_report.store_line(line.replace("\n", " "))
	_report.flush()


func _set_up(type, member):
	_tell("CASE the scene for %s.%s" % [type, member])
	var stand = Stand.new()
	root.add_child(stand)
	stand.build(type, member)
	stand.dig()
	await _judge(stand, "the scene for %s.%s" % [type, member], "", [])
	return stand


func _walk_property(type, info):
	var stand = await _set_up(type, info.name)
	var good = stand.subject.get(info.name)
	var values = BadValues.like(info.type, good)
	if _is_thorough and info.hint == PROPERTY_HINT_RANGE:
		var ends = info.hint_string.split(",")
		values = values.merged({"first": float(ends[0]), "last": float(ends[1])})
	for kind in values:
		var case = "%s.%s = %s" % [type, info.name, kind]
		_tell("CASE " + case)
		var value = values[kind]
		stand.subject.set(info.name, value if kind == "freed" else type_convert(value, info.type))
		if stand.subject is ShapeEvolver:
			stand.subject.start()
		await _judge(stand, case, kind, [info.name])
		if stand.subject is ShapeEvolver:
			stand.subject.stop()
		stand.subject.set(info.name, good)
		stand.poke()
		await physics_frame
		_log.take()
	stand.free()


func _walk_method(type, info):
	var stand = await _set_up(type, info.name)
	var good = info.args.map(func(argument): return stand.argument(info.name, argument))
	var title = "%s.%s" % [type, info.name]
	for index in good.size():
		var argument = info.args[index]
		var values = BadValues.like(argument.type, good[index])
		for kind in values:
			var case = "%s(%s = %s)" % [title, argument.name, kind]
			var bad = good.duplicate()
			var is_plain = argument.type not in [TYPE_NIL, TYPE_OBJECT]
			bad[index] = type_convert(values[kind], argument.type) if is_plain else values[kind]
			_call(case, type, stand.subject, info, bad)
			await _judge(stand, case, kind, [argument.name])
	stand.free()
	stand = await _set_up(type, info.name)
	good = info.args.map(func(argument): return stand.argument(info.name, argument))
	_call(title, type, stand.subject, info, good)
	await _judge(stand, title, "good", [info.name])
	if not Surface.script_of(type) and is_instance_valid(stand.subject):
		var thread = Thread.new()
		thread.start(_call.bind(title + ", from a thread", type, stand.subject, info, good))
		# Godot's own servers may need the main thread to answer.
		while thread.is_alive():
			await process_frame
		thread.wait_to_finish()
		await _judge(stand, title + ", from a thread", "thread", ["only on the main thread", type])
	var bare = null if Surface.script_of(type) else Surface.create(type)
	if bare:
		_call(title + ", of a new object", type, bare, info, good)
		await _judge(stand, title + ", of a new object", "new", [type, info.name])
		if is_instance_valid(bare) and bare is Node:
			bare.free()
	stand.free()


func _call(case, type, subject, info, arguments):
	_tell("CASE " + case)
	if info.flags & METHOD_FLAG_STATIC:
		Callable(ClassDB, "class_call_static").callv([type, info.name] + arguments)
	else:
		subject.callv(info.name, arguments)


## Lets the scene run, and checks that each message has one of `names`.
func _judge(stand, case, kind, names):
	stand.poke()
	await physics_frame
	await process_frame
	await process_frame
	while _is_thorough and not stand.is_settled():
		OS.delay_msec(2)
		await process_frame
	var lines = _log.take()
	if lines.is_empty() and kind in ALWAYS_WRONG and not SILENT.any(case.begins_with):
		_tell("FAULT %s: nothing was said" % case)
	for name in names.duplicate():
		names += (
			[name.trim_suffix("s")] + WORDS.get(name, []) + (OF_FREED if kind == "freed" else [])
		)
	for line in lines:
		if line.text.begins_with("SkyboxBaker: baking needs a display"):
			continue
		var is_named = names.any(func(name): return name in line.text)
		# The end of a range may clash with another property, which the message then names.
		var is_godots = "Caller thread can't" in line.text
		if (
			"panic" in line.text
			or is_godots
			or kind == "good"
			or not (is_named or kind in ["first", "last"])
		):
			_tell("FAULT %s: %s (%s)" % [case, line.text, line.file.get_file()])
