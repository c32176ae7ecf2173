extends "legs.gd"
## A few pictures from orbit to the ground, for a machine with no display.

## The altitude over the planet's dry site, and the direction of view.
const VIEWS: Dictionary[String, Array] = {
	"1_orbit": [8e6, Vector3.DOWN],
	"2_high_up": [60000.0, Vector3(0.6, -0.45, -1.0)],
	"3_low_flight": [500.0, Vector3(0.6, -0.2, -1.0)],
	"4_on_foot": [0.1, Vector3(0.6, 0.05, -1.0)],
}


func direct() -> void:
	demo.hud.hide()
	for title: String in VIEWS:
		print("Preview: ", title)
		demo.go_to_site(VIEWS[title][0])
		demo.look_towards(VIEWS[title][1])
		await wait(0.1)
		await settle()
		await settle_sky()
		save_picture(await take_picture(), title + ".png")
	get_tree().quit()
