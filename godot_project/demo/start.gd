extends Node
## Opens the menu, or what the command line asks for.
##
## Arguments, after `--`: `--seed N` or `--save FILE` go straight to the galaxy. `--data DIR` keeps
## saves and options there. `--tour`, `--benchmark`, `--soak MINUTES`, `--gallery`, `--effects` and
## `--playthrough` play by script, and write to `--out DIR`.

const PlanetScene := preload("planet_scene.gd")
const STUDIO := "res://demo/tour/studio.tscn"


func _ready() -> void:
	var arguments := Array(OS.get_cmdline_user_args())
	if "--playthrough" in arguments:
		var script: GDScript = load("res://demo/tour/playthrough.gd")
		Shell.add_child.call_deferred(script.new())
		Shell.open(Shell.MENU)
	elif "--gallery" in arguments or "--effects" in arguments:
		Shell.open(STUDIO)
	elif PlanetScene.is_touring() or "--seed" in arguments or "--save" in arguments:
		Shell.open(Shell.EXPLORER)
	else:
		Shell.open(Shell.MENU)
