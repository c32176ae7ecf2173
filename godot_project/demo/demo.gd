extends Node3D
## An Earth-sized planet, and a player in orbit above a good place to land.
##
## Arguments, after `--`: `--seed N`, and `--tour` or `--gallery` with `--out DIR`.

const Backdrop := preload("backdrop.gd")
const SCRIPTS: Dictionary[String, String] = {
	"--tour": "res://demo/tour/tour.gd", "--gallery": "res://demo/tour/gallery.gd"
}
const ORBIT_RADII := 1.25

@onready var planet: OctreePlanet = $Planet
@onready var player: PlanetPlayer = $Player
@onready var origin: FloatingOrigin = $FloatingOrigin
@onready var backdrop: Backdrop = $Backdrop


func _ready() -> void:
	var seed_text := argument("--seed", str(planet.seed))
	if not seed_text.is_valid_int():
		push_error('--seed is "%s", but must be a whole number.' % seed_text)
		get_tree().quit(2)
		return
	planet.seed = seed_text.to_int()
	start_in_orbit()
	for flag: String in SCRIPTS:
		if flag in OS.get_cmdline_user_args():
			var script: GDScript = load(SCRIPTS[flag])
			var director: Node = script.new()
			add_child(director)


func _unhandled_key_input(event: InputEvent) -> void:
	if not event.is_pressed() or event.is_echo():
		return
	var key := (event as InputEventKey).physical_keycode
	var presets := PlanetSettings.get_preset_names()
	if key >= KEY_1 and key - KEY_1 < presets.size():
		choose_preset(presets[key - KEY_1])
	elif key == KEY_N:
		planet.seed += 1
	elif key != KEY_O:
		return
	start_in_orbit()


## The value that follows `flag` on the command line.
static func argument(flag: String, fallback: String) -> String:
	var arguments := OS.get_cmdline_user_args()
	var index := arguments.find(flag)
	return arguments[index + 1] if index >= 0 and index + 1 < arguments.size() else fallback


func choose_preset(preset: String) -> void:
	planet.settings = PlanetSettings.preset(preset)
	backdrop.preset = preset


func start_in_orbit() -> void:
	go_to_site(ORBIT_RADII * planet.radius)
	player.look_towards(Vector3.DOWN)


## Turns the planet so that its dry site is on top, in the sun, and puts the player above that.
func go_to_site(altitude: float) -> void:
	var site := planet.find_dry_site()
	var east := Vector3.UP.cross(site).normalized()
	planet.site_mode = OctreePlanet.SITE_OFF
	for quarter: int in 4:
		planet.basis = Basis(east, site, east.cross(site)).transposed().rotated(
			Vector3.UP, quarter * PI / 2.0
		)
		origin.place_on_surface(player, planet, site, 2.0)
		var sunwards := player.global_position + backdrop.sun.global_basis.z * 20000.0
		if planet.intersect_ray(player.global_position, sunwards).is_empty():
			break
	player.basis = Basis.IDENTITY
	player.up_direction = Vector3.UP
	origin.place_on_surface(player, planet, site, altitude)
	player.velocity = Vector3.ZERO
	player.flying = altitude > 2.0
