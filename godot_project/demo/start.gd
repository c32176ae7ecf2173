extends Node
## Opens the menu, or what the command line asks for.
##
## Arguments, after `--`: `--seed N` or `--save FILE` go straight to the galaxy. `--data DIR` keeps
## saves and options there. `--preview`, `--tour`, `--benchmark`, `--soak MINUTES`, `--gallery`,
## `--effects` and `--playthrough` play by script, and write to `--out DIR`.

const CommandLine := preload("command_line.gd")
const STUDIO := "res://demo/tour/studio.tscn"


func _ready() -> void:
	if CommandLine.has("--playthrough"):
		var script: GDScript = load("res://demo/tour/playthrough.gd")
		Shell.add_child.call_deferred(script.new())
		Shell.open(Shell.MENU)
	elif CommandLine.is_in_studio():
		Shell.open(STUDIO)
	elif CommandLine.is_touring() or CommandLine.has("--seed") or CommandLine.has("--save"):
		Shell.open(Shell.EXPLORER)
	else:
		Shell.open(Shell.MENU)
