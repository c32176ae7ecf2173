extends WorldEnvironment
## The demo's sky and haze: tells the sky, the fog and the sunlight where the camera is in the air.

## The air thins by a factor of e over this height, in metres.
const SCALE_HEIGHT := 8000.0
## What sea-level air scatters of red, green and blue, per 1,000 km.
const AIR: Dictionary[String, Vector3] = {
	"earthlike": Vector3(5.8, 13.5, 33.1),
	"desert": Vector3(9.0, 14.0, 26.0),
	"ice": Vector3(4.0, 9.5, 22.0),
	"lava": Vector3(9.0, 3.5, 2.2),
}
const SUNLIGHT := Vector3(1.0, 0.92, 0.8)

@export var system: NBodyWorld
@export var planet: OctreePlanet
@export var sun: DirectionalLight3D

var preset := "earthlike"

var _uniforms: Dictionary[StringName, Variant] = {}


func _process(_delta: float) -> void:
	var camera := get_viewport().get_camera_3d()
	var up := planet.get_up(camera.global_position)
	var altitude := maxf(
		camera.global_position.distance_to(planet.global_position) - planet.radius, 1.0
	)
	var air: Vector3 = AIR.get(preset, Vector3.ZERO) * 1e-6
	# Every change makes Godot draw the sky's lighting again, so small ones are left out.
	_set_uniform(&"up", up.snappedf(1e-4))
	_set_uniform(&"altitude", exp(snappedf(log(altitude + 50.0), 0.004)))
	_set_uniform(&"radius", planet.radius)
	_set_uniform(&"scattering", air)
	_turn_stars()

	# Near the ground the air reddens a low sun, and the planet hides one that has set.
	var sun_height := up.dot(sun.global_basis.z)
	var dip := sqrt(2.0 * altitude / planet.radius)
	var air_mass := exp(-altitude / SCALE_HEIGHT) / maxf(sun_height + 0.035, 0.025)
	var depth := air * SCALE_HEIGHT * maxf(air_mass - 2.0, 0.0) * 0.6
	var light := SUNLIGHT * Vector3(exp(-depth.x), exp(-depth.y), exp(-depth.z))
	light *= smoothstep(-0.02, 0.01, sun_height + dip)
	var color := Color(snappedf(light.x, 0.002), snappedf(light.y, 0.002), snappedf(light.z, 0.002))
	sun.light_color = color.linear_to_srgb()

	# The mean density between the camera and the ground, over the distance at which that is drawn.
	var column := SCALE_HEIGHT * (1.0 - exp(-altitude / SCALE_HEIGHT))
	# Fog knows no night side, so from space, where that is in view, it is kept faint.
	var haze := lerpf(0.35, 2.2, exp(-altitude / 3e5))
	var daylight := smoothstep(-0.15, 0.35, sun_height)
	var tint := air.normalized().lerp(Vector3.ONE, 0.3 * exp(-altitude / 1e5) + 0.05) * daylight
	tint = tint.lerp(
		Vector3(0.9, 0.5, 0.3) * daylight, 1.0 - smoothstep(0.0, 0.25, sun_height + dip)
	)
	environment.fog_density = haze * air.y * column / minf(altitude, camera.far)
	environment.fog_light_color = Color(tint.x, tint.y, tint.z).linear_to_srgb()
	environment.fog_light_energy = 0.6


func _turn_stars() -> void:
	var turn := system.global_basis.transposed()
	_set_uniform(
		&"to_stars", Basis(turn.x.snappedf(2e-4), turn.y.snappedf(2e-4), turn.z.snappedf(2e-4))
	)


func _set_uniform(uniform: StringName, value: Variant) -> void:
	if _uniforms.get(uniform) != value:
		_uniforms[uniform] = value
		(environment.sky.sky_material as ShaderMaterial).set_shader_parameter(uniform, value)
