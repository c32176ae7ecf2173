@tool
extends RefCounted
## Refuses bad values for the addon's scripts, in the words that its library uses.


## Whether `value` is from `least` to `most`. If not, it pushes an error. `what` is "Class: member".
static func allows(what: String, value: float, least: float, most: float) -> bool:
	var is_within := value >= least and value <= most
	if not is_within:
		var shown := String.num_scientific(value)
		push_error("%s is %s, but must be from %s to %s." % [what, shown, least, most])
	return is_within


static func allows_direction(what: String, direction: Vector3) -> bool:
	var is_sound := is_finite(direction.length()) and direction.length() > 0.0
	if not is_sound:
		push_error("%s is %s, but must be finite, and not zero." % [what, direction])
	return is_sound
