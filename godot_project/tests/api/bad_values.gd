extends RefCounted
## For each type, the values that nobody should pass.

@warning_ignore_start("untyped_declaration")

const NUMBERS = {"zero": 0.0, "negative": -3.0, "huge": 1e300, "NaN": NAN, "infinite": INF}
const INTEGERS = {
	"zero": 0, "negative": -3, "huge": 1 << 40, "most": (1 << 63) - 1, "least": -(1 << 63)
}


static func freed():
	var node = Node3D.new()
	node.free()
	return node


## By name. `good` is a value that works, which gives the type its size.
static func like(type, good):
	var values = {}
	match type:
		TYPE_BOOL:
			values = {"false": false, "true": true}
		TYPE_INT:
			values = INTEGERS
		TYPE_STRING, TYPE_STRING_NAME, TYPE_NODE_PATH:
			values = {"empty": "", "huge": "x".repeat(100000)}
		TYPE_OBJECT:
			values = {"null": null, "freed": freed()}
		TYPE_NIL:
			values = {"null": null, "freed": freed(), "huge": "x".repeat(50000000)}
		TYPE_CALLABLE:
			var node = Node.new()
			values = {"empty": Callable(), "freed": node.get_index}
			node.free()
		TYPE_DICTIONARY:
			values = {"empty": {}, "null": {"mass": null, "time": null, 0: freed()}}
		TYPE_ARRAY:
			values = {"empty": good.slice(0, 0), "null": good.slice(0, 0), "huge": good.slice(0, 0)}
			values["null"].resize(1)
			values.huge.resize(100000)
		TYPE_PACKED_BYTE_ARRAY:
			values = {"empty": [], "zero": good.duplicate(), "huge": good.duplicate()}
			values.zero.fill(0)
			values.huge.resize(10000000)
		_:
			for name in NUMBERS:
				values[name] = _filled(type, NUMBERS[name], good)
			if type > TYPE_ARRAY:
				values.empty = []
	return values


static func _filled(type, number, good):
	var single = 1e38 if number == 1e300 else number
	var vector = Vector3(single, single, single)
	var known = {
		TYPE_FLOAT: number,
		TYPE_VECTOR3: vector,
		TYPE_COLOR: Color(single, single, single, single),
		TYPE_BASIS: Basis.from_scale(vector),
		TYPE_TRANSFORM3D: Transform3D(Basis.from_scale(vector), vector),
	}
	if type in known:
		return known[type]
	var parts = {
		TYPE_PACKED_FLOAT64_ARRAY: TYPE_FLOAT,
		TYPE_PACKED_VECTOR3_ARRAY: TYPE_VECTOR3,
		TYPE_PACKED_COLOR_ARRAY: TYPE_COLOR,
	}
	var array = good.duplicate()
	array.resize(maxi(array.size(), 1))
	array.fill(known[parts[type]])
	return array
