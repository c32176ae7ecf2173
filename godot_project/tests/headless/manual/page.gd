extends RefCounted
## A Markdown page of the packaged manual, split into prose and fenced blocks.

@warning_ignore_start("untyped_declaration")

const ADDON = "res://addons/starloom"

var path
## Everything outside the fences.
var prose = ""
var anchors = []
## Each has its `language`, its `code`, the `place` where it starts, and a `name`: that of the page
## and of the heading above it, such as `planets_layers`. Further blocks there get `_2` and so on.
var blocks = []
var has_open_fence = false


static func paths():
	var folder = ADDON.path_join("docs")
	var files = Array(DirAccess.get_files_at(folder)).map(folder.path_join)
	files += ["README.md", "CONTRIBUTING.md"].map(ADDON.path_join)
	return files.filter(func(file): return file.ends_with(".md"))


func _init(page_path):
	path = page_path
	var opening = RegEx.create_from_string(r"^(\s*)(`{3,}|~{3,})\s*([^\s,]*)")
	var heading = RegEx.create_from_string(r"^#+ +(.*)")
	var lines = FileAccess.get_file_as_string(path).replace("\r", "").split("\n")
	var fence = null
	for index in lines.size():
		var line = lines[index]
		if fence and line.strip_edges() == fence.get_string(2):
			fence = null
		elif fence:
			blocks[-1].code += line.trim_prefix(fence.get_string(1)) + "\n"
		elif opening.search(line):
			fence = opening.search(line)
			_add_block(fence.get_string(3), index + 1)
		else:
			prose += line + "\n"
			if heading.search(line):
				_add_anchor(heading.search(line).get_string(1))
	has_open_fence = fence != null


## The first group of each match in the prose.
func find_all(pattern):
	var matches = RegEx.create_from_string(pattern).search_all(prose)
	return matches.map(func(found): return found.get_string(1))


## What stands between backticks.
func spans():
	return find_all("`([^`]+)`")


func links():
	return (
		find_all(r"\]\(([^)\s]+)[^)]*\)")
		+ find_all(r"(?m)^\[[^\]]+\]: +(\S+)")
		+ find_all(r'<(?:a|img) [^>]*(?:href|src)="([^"]+)"')
	)


## As GitHub makes them.
func _add_anchor(title):
	var plain = RegEx.create_from_string(r"\]\([^)]*\)|[^\p{L}\p{N}_ -]").sub(title, "", true)
	anchors.append(_unused(plain.to_lower().replace(" ", "-"), anchors, "-", 1))


func _add_block(language, line):
	var section = path.get_file().get_basename().to_lower()
	if anchors.size() > 1:
		section += "_" + anchors[-1]
	var names = (
		blocks
		. filter(func(block): return block.language == language)
		. map(func(block): return block.name)
	)
	var name = _unused(section.replace("-", "_"), names, "_", 2)
	var place = "%s:%d" % [path.get_file(), line]
	blocks.append({"language": language, "code": "", "place": place, "name": name})


func _unused(wanted, taken, separator, number):
	var name = wanted
	while name in taken:
		name = wanted + separator + str(number)
		number += 1
	return name
