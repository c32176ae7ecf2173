extends "../planet_scene.gd"
## An Earth that the gallery and the timing of effects can change at will.

const CommandLine := preload("../command_line.gd")

@onready var galaxy: GalaxyChunkSpawner = $Galaxy


func _ready() -> void:
	planet = $System/Earth/Planet
	body = $System/Earth
	sun = $System/Sun
	player.set_physics_process(false)
	start_in_orbit()
	var is_gallery := CommandLine.has("--gallery")
	var script: GDScript = load("res://demo/tour/%s.gd" % ("gallery" if is_gallery else "effects"))
	var director: Node = script.new()
	add_child(director)


func choose_preset(preset: String) -> void:
	planet.settings = PlanetSettings.preset(preset)
