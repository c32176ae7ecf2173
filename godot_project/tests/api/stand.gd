extends Node3D
## A small working scene around one object of any class, and arguments that suit its methods.

@warning_ignore_start("untyped_declaration")

const Surface = preload("surface.gd")
const RADIUS = 200.0
const FOLDER = "user://walk/"

var subject
var planet
var _arguments = {
	"position": Vector3(0, RADIUS, 0),
	"global_position": Vector3(0, RADIUS, 0),
	"global_from": Vector3(0, 2 * RADIUS, 0),
	"global_to": Vector3.ZERO,
	"global_transform": Transform3D(Basis(), Vector3(0, RADIUS, 0)),
	"velocity": Vector3(3, 0, 0),
	"resolution": 8,
	"width": 16,
	"count": 2,
	"truncate.count": 0,
	"delta": 0.01,
	"set_view.view": Basis(),
	"spacing": 10.0,
	"eccentricity": 0.5,
	"u": 0.5,
	"v": 0.5,
	"unit": "m",
	"text": "1",
	"path": FOLDER + "file",
	"export_gltf.path": FOLDER + "model.glb",
	"export_map.path": FOLDER + "map.png",
	"export_map.name": "height",
	"terraform.width": 0.5,
	"terraform.push": Vector3(0.01, 0, 0),
	"mesh": BoxMesh.new(),
}


func add(node, properties = {}, parent = self):
	for key in properties:
		node.set(key, properties[key])
	parent.add_child(node, true)
	return node


func argument(method, info):
	var plain = {
		TYPE_INT: 1,
		TYPE_FLOAT: 1.0,
		TYPE_VECTOR3: Vector3(1, 2, 3),
		TYPE_COLOR: Color.RED,
		TYPE_STRING: "name",
		TYPE_BOOL: true,
		TYPE_NIL: 1,
	}
	var fallback = plain.get(info.type, Vector3(1, 2, 3))
	var value = _arguments.get(method + "." + info.name, _arguments.get(info.name, fallback))
	if value is Vector3 and info.type == TYPE_PACKED_FLOAT64_ARRAY:
		return PackedFloat64Array([value.x, value.y, value.z])
	return type_convert(value, info.type) if info.type not in [TYPE_NIL, TYPE_OBJECT] else value


## Has the planet read its settings, as its next frame would.
func poke():
	if planet:
		planet.get_water_height(Vector3.UP * RADIUS)


func is_settled():
	var nodes = find_children("*", "Node3D", true, false)
	return nodes.all(func(node): return not node.has_method("is_settled") or node.is_settled())


## `member` tells which kind of layer is needed.
func build(type, member):
	DirAccess.make_dir_recursive_absolute(FOLDER)
	_arguments.node = add(Node3D.new(), {"position": Vector3(0, RADIUS, 0)})
	_arguments.relative_to = self
	if type in ["NBodyWorld", "GravityBody", "SimulatedGalaxy"]:
		subject = _build_world()[type].call()
	elif type in ["GalaxyChunkSpawner", "StarFinder", "StarInfo", "StarSystem"]:
		subject = _build_galaxy(type)
	elif type in ["Autopilot", "GalaxyMap", "SkyboxBaker"]:
		subject = _build_guide(type)
	elif type in ["PlanetChunk", "EvolvedWorld"]:
		subject = add(ClassDB.instantiate(type), {"resolution": 8})
	elif type in ["ShapeEvolver", "SplineShape", "MeshGravity", "KeplerOrbit", "StarloomSave"]:
		subject = _build_alone(type)
	else:
		subject = _build_planet(type, member)


func _build_alone(type):
	if type == "KeplerOrbit":
		return KeplerOrbit.from_elements(1.0, 1.0, 0.5, 0.0, 0.0, 0.0, 0.0)
	var object = ClassDB.instantiate(type)
	match type:
		"ShapeEvolver":
			object.population_size = 4
			object.max_epochs = 1
			object.mutations = 1
		"SplineShape":
			object = SplineShape.create_random(1, 2)
		"MeshGravity":
			object.set_mesh(BoxMesh.new())
		"StarloomSave":
			_arguments.path = FOLDER + "values.save"
			object.open(_arguments.path)
			_arguments["copy_to.path"] = FOLDER + "slot.save"
			_arguments["restore_from.path"] = FOLDER + "slot.save"
			object.copy_to(FOLDER + "slot.save")
	return object


func _build_world():
	var world = add(NBodyWorld.new(), {"gravitational_constant": 1.0, "trajectory_mode": 1})
	_arguments.other = add(GravityBody.new(), {"mass": 100.0}, world)
	var body = add(GravityBody.new(), {"position": Vector3(9, 0, 0)}, world)
	body.orbit_around(_arguments.other)
	var arrays = {"masses": [1.0], "positions": [0, 0, 50], "velocities": [1, 0, 0], "radii": [1.0]}
	_arguments.merge(arrays.merged({"colors": [Color.RED], "id": body.get_body_id()}))
	world.set_bodies(arrays.masses, arrays.positions, arrays.velocities)
	return {
		"NBodyWorld": func(): return world,
		"GravityBody": func(): return body,
		"SimulatedGalaxy": func(): return add(SimulatedGalaxy.new(), {"star_count": 100}, world),
	}


func _build_galaxy(type):
	add(FloatingOrigin.new())
	add(Camera3D.new())
	if type == "StarSystem":
		return add(StarSystem.new(), {"start_at": 1})
	var galaxy = add(GalaxyChunkSpawner.new(), {"density": 0.001, "glow_brightness": 0.0})
	var finder = add(StarFinder.new(), {"spawner": galaxy.get_path()})
	var star = finder.find_nearest(galaxy.origin_position)
	_arguments.merge({"star": star, "name": star.name, "body": -1})
	return {"GalaxyChunkSpawner": galaxy, "StarFinder": finder, "StarInfo": star}[type]


func _build_guide(type):
	var galaxy = _build_galaxy("GalaxyChunkSpawner")
	var player = add(Traveller.new(), {"flying": true})
	if type == "Autopilot":
		_arguments.system = add(StarSystem.new(), {"start_at": 1, "position": Vector3.UP * 1e13})
	return add(Surface.create(type), {"galaxy": galaxy, "player": player})


func _build_planet(type, member):
	var settings = PlanetSettings.new()
	var layer = TerrainLayer.new()
	layer.amplitude = 0.01
	for kind in ["CRATERS", "CAVES", "WARPED", "TERRACED", "HEIGHTMAP"]:
		if member.begins_with(kind.left(4).to_lower()):
			layer.kind = ClassDB.class_get_integer_constant("TerrainLayer", "KIND_" + kind)
	if layer.kind == TerrainLayer.KIND_HEIGHTMAP:
		layer.heightmap = Image.create_empty(8, 4, false, Image.FORMAT_L8)
	layer.masked_by_first = true
	settings.layers.assign([TerrainLayer.new(), layer])
	settings.biomes.assign([Biome.new()])
	settings.biomes[0].plants.assign([Plant.new()])
	var parts = {"PlanetSettings": settings, "TerrainLayer": layer, "Biome": settings.biomes[0]}
	parts.Plant = settings.biomes[0].plants[0]
	for property in ClassDB.class_get_property_list("PlanetSettings", true):
		if property.hint_string == type and property.type == TYPE_OBJECT:
			parts[type] = ClassDB.instantiate(type)
			settings.set(property.name, parts[type])
	settings.ocean = settings.ocean if settings.ocean else PlanetOcean.new()
	var properties = {"radius": RADIUS, "detail": 0.5, "voxel_size": 2.0, "settings": settings}
	planet = add(OctreePlanet.new(), properties.merged({"edits": PlanetEdits.new()}))
	add(Camera3D.new(), {"position": Vector3.UP * (RADIUS + 5.0)})
	parts.OctreePlanet = planet
	if member == "save_edits":
		planet.save_path = FOLDER + "edits.save"
	parts.FloatingOrigin = add(FloatingOrigin.new())
	_arguments.planet = planet
	var presets = {"PlanetAtmosphere": "mars", "PlanetOcean": "ice", "PlanetSettings": "ice"}
	_arguments["preset.name"] = presets.get(type)
	return parts[type] if type in parts else _build_user(type)


## Of the planet.
func _build_user(type):
	if type == "PlanetExport":
		return planet.export_map("height", FOLDER + "map.png", 16)
	if type == "StarloomText":
		return null
	var object = Surface.create(type)
	if object is Traveller:
		add(object, {"position": Vector3.UP * (RADIUS + 20.0), "flying": true})
	elif object is Node:
		add(object, {}, planet)
	if object is SurfaceCrowd:
		_arguments.agent = object.add_agent(Vector3.UP * RADIUS)
	if object is PlanetFile:
		object.settings = planet.settings
		_arguments.merge({"text": object.encode(), "path": FOLDER + "own.planet"}, true)
		object.save(_arguments.path)
	if object is PlanetEdits:
		planet.edits = object
	return object


## Bytes of edits that suit the planet.
func dig():
	if planet and (subject is OctreePlanet or subject is PlanetEdits):
		planet.dig_sphere(Vector3.UP * RADIUS, 1.0)
		_arguments.edits = planet.encode_edits()
		planet.edits.append(_arguments.edits)
