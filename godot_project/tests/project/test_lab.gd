extends "../suite.gd"

@warning_ignore_start("untyped_declaration")


func test_the_lab_breeds_shows_exports_and_walks():
	var lab = add(load("res://demo/lab/lab.tscn").instantiate())
	var values = {"population_size": 4, "max_epochs": 2, "mutations": 10}
	for key in values:
		lab.get_node("%Settings/" + key).value = values[key]
	lab.get_node("%Start").pressed.emit()
	check(lab.get_node("%Walk").disabled, "there is nothing to walk on yet")
	await lab.evolver.finished
	check(lab.get_node("%Progress").value == 1.0, "the bar")
	check(lab.find_children("*", "MeshInstance3D", true, false).size() == 4, "the shelf")
	lab.get_node("%Shelf").chosen.emit(2)
	lab.export_to("user://lab_test.glb")
	check(DirAccess.remove_absolute("user://lab_test.glb") == OK, "no model was written")
	lab.get_node("%Walk").pressed.emit()
	check(lab.get_node("Walk/World").shape == lab.evolver.get_population()[2], "another shape")
	await until(lab.get_node("Walk/Player").is_on_floor, "the player to stand")
