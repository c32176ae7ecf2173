extends "../suite.gd"
## What the rendered suites share.

@warning_ignore_start("untyped_declaration")

const SKY = Color.MAGENTA

var origin
var camera


func set_scene():
	RenderingServer.render_loop_enabled = false
	get_viewport().disable_3d = true
	RenderingServer.set_default_clear_color(SKY)
	origin = add(FloatingOrigin.new())
	camera = add(Camera3D.new())


func flat(color):
	var settings = PlanetSettings.new()
	settings.material = StandardMaterial3D.new()
	settings.material.shading_mode = BaseMaterial3D.SHADING_MODE_UNSHADED
	settings.material.albedo_color = color
	return settings


func picture():
	get_viewport().disable_3d = false
	for _frame in 2:
		await frames(1)
		RenderingServer.force_draw()
	var image = get_viewport().get_texture().get_image()
	get_viewport().disable_3d = true
	return image
