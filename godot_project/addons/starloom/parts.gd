extends RefCounted
## Completes a node that was added by its class, and not as an instance of its scene.


## Gives `node` the children of the scene's root, and those of its properties that are not yet set.
static func take_from(scene_path: String, node: Node) -> void:
	var scene: PackedScene = load(scene_path)
	var state := scene.get_state()
	for index: int in state.get_node_property_count(0):
		var property := state.get_node_property_name(0, index)
		if (
			node.get(property)
			== ClassDB.class_get_property_default_value(node.get_class(), property)
		):
			node.set(property, state.get_node_property_value(0, index))
	var giver := scene.instantiate()
	for link: Dictionary in giver.get_incoming_connections():
		if link.flags & Object.CONNECT_PERSIST:
			var source: Signal = link.signal
			var target: Callable = link.callable
			var unbound := target.get_unbound_arguments_count()
			var own := Callable(node, target.get_method()).bindv(target.get_bound_arguments())
			source.connect(own.unbind(unbound) if unbound > 0 else own)
	var parts := giver.find_children("*")
	for part: Node in parts:
		part.owner = null
	for child: Node in giver.get_children():
		child.reparent(node, false)
	for part: Node in parts:
		part.owner = node
	giver.free()
