extends "../suite.gd"
## What a change of settings builds again.

@warning_ignore_start("untyped_declaration")


func add_earth(settings):
	add(StarloomViewer.new(), {"wants_visuals": false})
	return add_planet({"seed": 3, "radius": 600.0, "site_mode": 1, "settings": settings})


## Each resource below `value`, once.
func parts_of(value):
	if value is Array:
		return value.reduce(func(all, entry): return all + parts_of(entry), [])
	if value is not Resource:
		return []
	var all = ClassDB.class_get_property_list(value.get_class(), true)
	var shown = all.filter(func(it): return it.usage & PROPERTY_USAGE_EDITOR)
	return [value] + parts_of(shown.map(func(it): return value.get(it.name)))


func test_no_colour_of_any_resource_rebuilds_a_collider():
	var settings = PlanetSettings.preset("earthlike")
	settings.rings = PlanetRings.new()
	settings.bands = PlanetBands.new()
	var planet = add_earth(settings)
	await settle(planet)
	var before = planet.get_stats()
	var signals = []
	planet.ground_ready.connect(func(): signals.append("ground_ready"))
	var colors = {}
	for part in parts_of(settings):
		for info in part.get_property_list().filter(func(it): return it.type == TYPE_COLOR):
			var title = "%s.%s" % [part.get_class(), info.name]
			colors[title] = colors.get(title, []) + [part]
	check(before.colliders > 0 and colors.size() >= 21, "there is too little to change")
	for title in colors:
		for part in colors[title]:
			part.set(title.get_extension(), Color(0.9, 0.1, 0.5))
		await frames(1)
		await steps(1)
		var now = planet.get_stats()
		check(planet.is_ground_ready(Vector3.ZERO), title + " takes the ground away")
		check(now.colliders_built == before.colliders_built, title + " builds colliders")
	check(signals.is_empty(), "the ground is said to be ready again")


func test_a_new_colour_is_drawn_on_dug_ground_while_a_body_rests_on_it():
	var settings = PlanetSettings.new()
	settings.biomes.append(Biome.new())
	add(Camera3D.new(), {"position": Vector3.UP * 2.0})
	var planet = add_planet({"site_mode": 1, "settings": settings})
	planet.dig_sphere(Vector3.DOWN, 3.0)
	var body = add(CharacterBody3D.new())
	add(CollisionShape3D.new(), {"shape": SphereShape3D.new()}, body)
	await settle(planet)
	for step in 90:
		settings.biomes[0].ground_color = Color(step / 89.0, 0, 0)
		settings.biomes[0].dry_color = settings.biomes[0].ground_color
		await steps(1)
		body.velocity += planet.get_gravity_at(body.position) / 60.0
		body.move_and_slide()
	check_near(body.position.y, -3.5, 0.3, "the body's height in its hole")
	await settle(planet)
	var near = planet.get_chunks().filter(func(chunk): return chunk.lod == 0)
	var color = near[0].mesh.surface_get_arrays(0)[Mesh.ARRAY_COLOR][0]
	check(color.r > 0.8 and color.g < 0.1, "the ground is %s" % color)
	var lowest = INF
	for chunk in near:
		for vertex in chunk.global_transform * chunk.mesh.get_faces():
			lowest = minf(lowest, vertex.y) if vertex.length() < 6.0 else lowest
	check_near(lowest, -4.0, 0.3, "the bottom of the drawn hole")


func test_a_change_of_life_or_ground_reaches_the_colliders():
	var settings = PlanetSettings.preset("earthlike")
	var planet = add_earth(settings)
	var changes = {
		"life": func(): settings.life.tree_spacing = 3.0,
		"ground": func(): settings.layers[1].amplitude *= 1.01,
		"a list": func(): settings.layers.pop_back(),
	}
	await settle(planet)
	for what in changes:
		var built = planet.get_stats().colliders_built
		settings.biomes[0].rock_color = Color(randf(), 0, 0)
		await frames(1)
		changes[what].call()
		await settle(planet)
		check(planet.get_stats().colliders_built > built, "colliders ignore " + what)
