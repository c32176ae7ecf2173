extends RefCounted
## Makes a script of a block of GDScript, and notes which of its functions have run.
##
## A block of statements becomes the body of a function. One that has functions of its own is a
## script already. Either gets the variables of the context that it uses and does not declare.

@warning_ignore_start("untyped_declaration")

## Up to the colon, of a lambda too. The parameters may hold brackets.
const FUNCTION = r"(?m)^[^#\n]*?\bfunc\b *(\w*) *(\((?:[^()]|(?2))*\))[^:\n]*:"
const MEMBERS = r"(?m)^(?:extends|func|static|signal|class|class_name|enum|@\w+)\b"
const VARIABLE = r"(?m)^(?:@\w+(?:\(.*\))? +)*(?:var|const) +(\w+)"
const EXPORT = r"(?m)^@export var (\w+): *\w+ *(?:#.*)?$"

## Null if it does not compile.
var compiled
var is_statements
## The variables that it needs: undeclared, or exported with no value.
var inputs = []
## The first lines of the functions that have not been entered, by their numbers.
var unrun = {}
## The variables of a block of statements, once it has run to its end.
var results


## `types` has the class of each variable of the context. `folder` stands in for `user://`.
func _init(block, types, folder):
	var code = block.code.replace("user://", folder + "/")
	var declared = _find_all(VARIABLE, code)
	var words = _find_all(r"(?<![\w.$%])(\w+)", _without(r'"[^"\n]*"|#.*', code))
	is_statements = _find_all(MEMBERS, code).is_empty()
	inputs = _find_all(EXPORT, code).filter(func(name): return name in types)

	var source = _with_marks(code)
	if is_statements:
		var entries = declared.map(func(name): return '"%s": %s' % [name, name])
		source += "_listing.results = {%s}\n" % ", ".join(entries)
		source = "func _run() -> void:\n" + source.indent("\t")
	if _find_all(r"(?m)^(extends) ", code).is_empty():
		source = "extends Node3D\n" + source
	# A whole script must stand by itself.
	else:
		words = []
	for name in types:
		if name in words and name not in declared:
			inputs.append(name)
			source += "var %s: %s\n" % [name, types[name]]

	var script = GDScript.new()
	script.source_code = source + "static var _listing: RefCounted\n"
	if script.reload() == OK:
		compiled = script
		compiled.set("_listing", self)


## Breaks the cycle between it and its script.
func release():
	if compiled:
		compiled.set("_listing", null)
	compiled = null
	results = null


func _with_marks(code):
	var functions = RegEx.create_from_string(FUNCTION).search_all(code)
	var body = RegEx.create_from_string(r"(?:\s|#.*)*")
	functions.reverse()
	for function in functions:
		var number = unrun.size()
		unrun[number] = function.get_string().strip_edges()
		var start = body.search(code, function.get_end()).get_end()
		code = code.insert(start, "_listing.unrun.erase(%d); " % number)
	return code


func _find_all(pattern, text):
	var matches = RegEx.create_from_string(pattern).search_all(text)
	return matches.map(func(found): return found.get_string(found.get_group_count()))


func _without(pattern, text):
	return RegEx.create_from_string(pattern).sub(text, "", true)
