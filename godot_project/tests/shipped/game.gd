extends Node3D
## The quick start's scene. Exported, it prints a digest of its ground, lands and digs.

@warning_ignore_start("untyped_declaration")


func _ready():
	var planet = $OctreePlanet
	var player = $PlanetPlayer
	var radii = PackedFloat64Array()
	for latitude in range(-80, 81, 10):
		radii.append(planet.get_surface_radius_exact(planet.get_direction_exact(latitude, 7.0)))
	var digest = radii.to_byte_array().hex_encode().md5_text()
	print("GROUND %s with %d biomes" % [digest, planet.settings.biomes.size()])
	if "--land" in OS.get_cmdline_user_args():
		await land_and_dig(planet, player)
	get_tree().quit()


func land_and_dig(planet, player):
	while not player.is_on_floor():
		await get_tree().physics_frame
	var start = player.position
	planet.dig_sphere(start, 3.0)
	while player.position.y > start.y - 2.0 or not player.is_on_floor():
		await get_tree().physics_frame
