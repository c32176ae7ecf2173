@tool
extends RefCounted
## The brush, drawn in the editor's viewport. It is no node, so it is never part of a scene.

var _sphere := SphereMesh.new()
var _box := BoxMesh.new()
var _instance := RenderingServer.instance_create()
var _is_shown := false


func _init() -> void:
	var material := StandardMaterial3D.new()
	material.shading_mode = BaseMaterial3D.SHADING_MODE_UNSHADED
	material.transparency = BaseMaterial3D.TRANSPARENCY_ALPHA
	material.albedo_color = Color(0.45, 0.75, 1.0, 0.3)
	_sphere.material = material
	_box.material = material
	RenderingServer.instance_geometry_set_cast_shadows_setting(
		_instance, RenderingServer.SHADOW_CASTING_SETTING_OFF
	)


func _notification(what: int) -> void:
	if what == NOTIFICATION_PREDELETE:
		RenderingServer.free_rid(_instance)


func show(world: World3D, place: Transform3D, radius: float, is_box: bool) -> void:
	RenderingServer.instance_set_base(_instance, _box.get_rid() if is_box else _sphere.get_rid())
	RenderingServer.instance_set_scenario(_instance, world.scenario)
	RenderingServer.instance_set_transform(
		_instance, place.scaled_local(Vector3.ONE * 2.0 * radius)
	)
	_is_shown = true


func hide() -> void:
	# Any call to the renderer makes the editor draw again.
	if _is_shown:
		RenderingServer.instance_set_scenario(_instance, RID())
	_is_shown = false
