@tool
extends "scenes.gd"
## What a user sees and presses: help, icons, warnings, buttons and undo.

@warning_ignore_start("untyped_declaration")

const Surface = preload("../api/surface.gd")
const UNDO = KEY_MASK_CTRL | KEY_Z
## Any value is right for these, or they cannot be set.
const UNBOUNDED = ["seed", "count"]


func place(node, properties = {}, parent = root()):
	add(node, properties, parent).owner = root()
	return node


func inspect_planet(properties = {}):
	await open_empty()
	var planet = place(
		OctreePlanet.new(), {"detail": 0.5, "radius": 200.0}.merged(properties, true)
	)
	await settle(planet)
	EditorInterface.edit_node(planet)
	await frames(3)
	return planet


func push(button):
	var buttons = EditorInterface.get_inspector().find_child("StarloomButtons", true, false)
	buttons.get_node(button).pressed.emit()
	await frames(3)


## As its field in the inspector does.
func type_in(object, property, value):
	EditorInterface.inspect_object(object)
	await frames(2)
	var inspector = EditorInterface.get_inspector()
	for section in inspector.find_children("*", "EditorInspectorSection", true, false):
		section.unfold()
	var fields = inspector.find_children("*", "EditorProperty", true, false)
	fields = fields.filter(func(field): return field.get_edited_property() == property)
	fields[0].emit_changed(property, value)
	await frames(3)


## What the scene dock shows beside the node.
func warning_of(node):
	EditorInterface.get_editor_undo_redo().history_changed.emit()
	await get_tree().create_timer(0.7).timeout
	var trees = dock().find_children("*", "Tree", true, false)
	var item = trees.filter(func(tree): return tree.is_visible_in_tree())[0].get_root()
	while item.get_text(0) != node.name:
		item = item.get_next_in_tree()
	# By its icon, since the tooltip's title is in the editor's language.
	var icons = ["NodeWarning", "NodeWarnings2", "NodeWarnings3", "NodeWarnings4Plus"].map(
		dock().get_theme_icon.bind("EditorIcons")
	)
	for index in item.get_button_count(0):
		if item.get_button(0, index) in icons:
			return item.get_button_tooltip_text(0, index).replace("\n", "")
	return ""


func help_of(type):
	var editor = EditorInterface.get_script_editor()
	editor.goto_help("class_name:" + type)
	await frames(2)
	var page = editor.find_children(type, "EditorHelp", true, false)[0]
	var label = page.find_children("*", "RichTextLabel", false, false)[0]
	await until(label.is_finished, "the help of " + type)
	return label.get_parsed_text()


func test_every_class_has_an_icon_and_help_for_each_member():
	var file = ConfigFile.new()
	file.load(Copies.EXTENSION)
	for type in Surface.classes():
		var icon = "res://addons/starloom/" + file.get_value("icons", type, "")
		icon = Surface.scripts()[type].icon if Surface.script_of(type) else icon
		check(ResourceLoader.exists(icon, "Texture2D"), type + " has no icon")
		var help = await help_of(type)
		for member in Surface.properties(type) + Surface.methods(type) + Surface.signals(type):
			var is_internal = member.get("usage", 0) & PROPERTY_USAGE_INTERNAL
			check(is_internal or member.name in help, "%s.%s has no help" % [type, member.name])
		var lines = help.split("\n", false)
		for index in lines.size():
			var is_blank = "There is currently no description" in lines[index]
			check(not is_blank, "%s has no help for %s" % [type, lines[index - 1]])
		var leftovers = ["[member", "[method", "[constant", "[signal", "[code"]
		check(not leftovers.any(help.contains), "the help of %s shows its markup" % type)
	EditorInterface.set_main_screen_editor("3D")


func test_every_number_in_the_inspector_has_a_range_or_a_unit():
	for type in Surface.classes():
		for info in Surface.properties(type):
			var is_shown = info.usage & PROPERTY_USAGE_EDITOR and info.name not in UNBOUNDED
			if is_shown and info.type in [TYPE_INT, TYPE_FLOAT, TYPE_VECTOR3]:
				var has_hint = info.hint != PROPERTY_HINT_NONE or ":" in info.hint_string
				check(has_hint, "%s.%s is a bare number" % [type, info.name])


func test_warnings_say_how_to_fix_the_scene_and_go_once_it_is_fixed():
	await open_empty()
	var crowd = place(SurfaceCrowd.new())
	check("add an OctreePlanet" in await warning_of(crowd), "a crowd with no ground")
	var planet = place(OctreePlanet.new(), {"settings": PlanetSettings.new(), "detail": 0.5})
	crowd.mesh = BoxMesh.new()
	check(await warning_of(crowd) == "", "the crowd's warning stays")
	var twin = place(OctreePlanet.new(), {"settings": PlanetSettings.new(), "detail": 0.5})
	check("move one of them away" in await warning_of(twin), "two planets in one place")
	twin.free()
	var child = place(PlanetPlayer.new(), {}, planet)
	check("beside the planet" in await warning_of(planet), "a player at the centre")
	child.free()
	var star = place(StarSphere.new())
	check("move it away" in await warning_of(star), "a star in a planet")
	star.position.y = 1e5
	check(await warning_of(star) == "", "the star's warning stays")
	place(SpaceEnvironment.new())
	check("remove this one" in await warning_of(place(SpaceEnvironment.new())), "two skies")
	var origin = place(FloatingOrigin.new())
	check(await warning_of(origin) == "", "a lone origin warns")
	planet.reparent(origin)
	check("siblings" in await warning_of(origin), "a planet below the origin")
	check(await warning_of(place(PlanetPlayer.new())) == "", "a player added by class warns")
	await close_all()


func test_a_new_seed_and_a_preset_are_undone_and_redone_with_later_edits():
	var planet = await inspect_planet()
	var before = planet.transform
	await push("NewSeed")
	var chosen = planet.seed
	await settle(planet)
	check(chosen != 0 and planet.transform != before, "the seed stays")
	await press(UNDO)
	await settle(planet)
	check(planet.seed == 0 and planet.transform == before, "the seed is not undone")

	planet.settings = null
	# The inspector's menu gives a new resource its place in the scene's file at once.
	var settings = PlanetSettings.new()
	settings.resource_path = EMPTY + "::PlanetSettings_new"
	await type_in(planet, "settings", settings)
	check(settings.biomes.size() > 5, "new settings are not the planet that was shown")
	var layer = settings.layers[1]
	await type_in(settings, "load_preset", 5)
	check(settings.ocean == null and settings.layers[1] != layer, "the moon is not loaded")
	await type_in(settings.layers[1], "bias", 0.25)
	await press(UNDO)
	await press(UNDO)
	check(settings.ocean != null and settings.layers[1] == layer, "the preset is not undone")
	await press(UNDO | KEY_MASK_SHIFT)
	await press(UNDO | KEY_MASK_SHIFT)
	check(settings.ocean == null and settings.layers[1].bias == 0.25, "the edit is not redone")
	await close_all()


func test_nodes_that_are_added_get_the_newest_generator_and_no_others_do():
	var version = func(node):
		var holder = node.settings if "settings" in node else node
		return holder.generator_version if holder else 1
	var small = {"detail": 0.5, "radius": 50.0, "resolution": 8, "glow_brightness": 0.0}
	for type in ["OctreePlanet", "PlanetChunk", "StarSystem", "GalaxyChunkSpawner"]:
		var released = Node3D.new()
		add(ClassDB.instantiate(type), small, released).owner = released
		var old = (await open(EMPTY, released)).get_child(0)
		var fresh = place(ClassDB.instantiate(type), small)
		var copy = place(old.duplicate())
		var of_a_tool = add(ClassDB.instantiate(type), small, root())
		await frames(2)
		var versions = [fresh, old, copy, of_a_tool].map(version)
		check(versions == [2, 1, 1, 1], "%s: %s" % [type, versions])
		await close_all()


func test_an_edit_of_a_biome_that_was_stored_by_name_reaches_its_file():
	const PATH = "res://named_biomes.tres"
	ResourceSaver.save(PlanetSettings.preset("earthlike"), PATH)
	var settings = load(PATH)
	await open_empty()
	await type_in(settings.biomes[3].plants[0], "weight", 0.75)
	EditorInterface.save_scene_as(EMPTY, false)
	var stored = ResourceLoader.load(PATH, "", ResourceLoader.CACHE_MODE_IGNORE)
	check(stored.biomes[3].plants[0].weight == 0.75, "the edit is lost")
	await close_all()


func test_a_drag_and_a_change_of_site_are_undone_exactly():
	var planet = await inspect_planet({"radius": EARTH, "settings": PlanetSettings.new()})
	var centre = planet.exact_position
	await type_in(planet, "position", planet.position + Vector3(50, 0, 0))
	check(planet.site_mode == OctreePlanet.SITE_OFF, "it holds on to the site")
	var dragged = [planet.transform, planet.exact_position]
	await type_in(planet, "site_mode", OctreePlanet.SITE_COORDINATES)
	check(planet.exact_position == centre, "it does not return to the site")
	await press(UNDO)
	check([planet.transform, planet.exact_position] == dragged, "the site is not undone")
	await press(UNDO)
	check(planet.exact_position == centre, "the drag is not undone")
	check(planet.site_mode == OctreePlanet.SITE_DRY_LAND, "the site does not come back")
	await close_all()


func test_framing_shows_the_whole_planet_and_landing_returns_to_its_site():
	var camera = EditorInterface.get_editor_viewport_3d().get_camera_3d()
	for radius in [200.0, EARTH]:
		var planet = await inspect_planet({"radius": radius, "settings": PlanetSettings.new()})
		await push("Frame")
		var offset = planet.position - camera.position
		var share = 2.0 * asin(radius / offset.length()) / deg_to_rad(camera.fov)
		check_near(share, 0.7, 0.1, "its share of the view")
		check(offset.angle_to(-camera.basis.z) < 0.01, "it is not in the middle")
		await push("Land")
		check(camera.position.length() < 10.0, "the camera is at %s" % camera.position)
		check(planet.get_altitude(camera.position) > 1.0, "the camera is in the ground")
		await close_all()


func test_an_anchor_starts_in_view_and_is_dragged_over_the_ground():
	var planet = await inspect_planet()
	var anchor = place(SurfaceAnchor.new(), {}, planet)
	await frames(2)
	var start = anchor.global_transform
	check(start.origin.length() < 30.0, "it starts at %s" % start.origin)
	anchor.global_transform = start.rotated_local(Vector3.UP, -0.5).translated(Vector3(3, 9, 0))
	await frames(2)
	check_near(anchor.position.x - start.origin.x, 3.0, 0.5, "how far it has moved")
	check_near(planet.get_altitude(anchor.position), 0.0, 0.01, "its altitude")
	check_near(anchor.heading, rad_to_deg(0.5), 2.0, "its heading")
	anchor.global_transform = start
	await frames(2)
	check(anchor.position.distance_to(start.origin) < 0.001, "it does not come back")
	await close_all()


func test_a_baked_mesh_has_the_planets_shape_lies_in_a_file_and_is_undone():
	const PATH = "res://baked.res"
	var planet = await inspect_planet({"settings": PlanetSettings.preset("asteroid")})
	await push("Bake")
	var dialog = EditorInterface.get_base_control().get_node("StarloomBaker").get_child(0)
	dialog.hide()
	dialog.file_selected.emit(PATH)
	await until(func(): return root().get_child_count() == 2, "the mesh")
	var baked = root().get_child(1)
	var vertices = baked.mesh.surface_get_arrays(0)[Mesh.ARRAY_VERTEX]
	for index in range(0, vertices.size(), 997):
		check_near(planet.get_altitude(baked.transform * vertices[index]), 0.0, 2.0, "a vertex")
	EditorInterface.save_scene_as(EMPTY, false)
	var text = FileAccess.get_file_as_string(EMPTY)
	check(PATH in text and text.length() < 12000 and not planet.visible, "the scene is " + text)
	await press(UNDO)
	check(root().get_child_count() == 1 and planet.visible, "it is not undone")
	await close_all()
