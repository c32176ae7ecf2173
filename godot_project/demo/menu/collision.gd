extends Node3D
## Two galaxies that collide, seen from any side.

const Controls := preload("../shell/controls.gd")


func _ready() -> void:
	Shell.enter(Controls.ORBITER, false, %Again)


func _set_speed(speed: float) -> void:
	($Galaxies/NBodyWorld as NBodyWorld).time_scale = speed


func _open(screen: StringName) -> void:
	Shell.open(Shell.get(screen))
