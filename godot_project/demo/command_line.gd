extends RefCounted
## Reads the arguments that follow `--`. start.gd lists them.

## A script plays the explorer with any of these.
const TOURS: Array[String] = ["--tour", "--benchmark", "--soak", "--preview"]
## These open the studio.
const STUDIOS: Array[String] = ["--gallery", "--effects"]


static func has(flag: String) -> bool:
	return flag in OS.get_cmdline_user_args()


## The value that follows `flag`.
static func value(flag: String, fallback: String) -> String:
	var arguments := OS.get_cmdline_user_args()
	var index := arguments.find(flag)
	return arguments[index + 1] if index >= 0 and index + 1 < arguments.size() else fallback


static func is_touring() -> bool:
	return TOURS.any(has)


static func is_in_studio() -> bool:
	return STUDIOS.any(has)
