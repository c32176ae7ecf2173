extends Node3D
## The start menu, over a live planet.

const Draft := preload("../creator/draft.gd")
const Launch := preload("../game/launch.gd")
const Progress := preload("../game/progress.gd")


func _ready() -> void:
	var resume: Button = %Continue
	resume.visible = FileAccess.file_exists(Shell.path_of(Progress.FILE))
	var first: Button = resume if resume.visible else %Play
	Shell.enter([], false, first)
	for button: Button in $Screen/Rows.find_children("*", "Button"):
		button.mouse_entered.connect(button.grab_focus)
		button.focus_entered.connect((%About as Label).set_text.bind(button.get_meta(&"about", "")))
	first.grab_focus()


## The planet fades in once it has its land.
func _process(delta: float) -> void:
	var planet: OctreePlanet = $Planet
	var veil: Control = %Veil
	if veil.modulate.a < 1.0 or (planet.get_stats().has_maps and planet.is_settled()):
		veil.modulate.a -= delta
		veil.visible = veil.modulate.a > 0.0
		set_process(veil.visible)


func _on_patience_ended() -> void:
	(%Veil as Control).modulate.a -= 0.01


func _continue() -> void:
	Launch.resume()


func _play() -> void:
	Launch.begin(Draft.new().file)


func _open(screen: StringName) -> void:
	Shell.open(Shell.get(screen))


func _show_options() -> void:
	Shell.pause()


func _quit() -> void:
	Shell.ask_to_quit()
