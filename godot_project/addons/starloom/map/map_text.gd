extends RefCounted
## Distances and bodies, as people read them.

const LIGHT_YEAR_M := 9460730472580800.0
const AU_M := 149597870700.0
const PRESETS: Dictionary[String, String] = {
	"earthlike": "Earth-like",
	"moon": "Cratered",
	"gas_giant": "Gas giant",
	"": "Star",
	"evolved": "Evolved world"
}


static func length(metres: float) -> String:
	if metres < 1e4:
		return "%.0f m" % metres
	if metres < 0.05 * AU_M:
		return number(metres / 1000.0) + " km"
	if metres < 0.05 * LIGHT_YEAR_M:
		return number(metres / AU_M) + " AU"
	return number(metres / LIGHT_YEAR_M) + " ly"


## To about three digits, with thousands grouped.
static func number(value: float) -> String:
	if absf(value) < 99.95:
		var decimals := 2 - floori(log(maxf(absf(value), 1e-4)) / log(10.0))
		return String.num(value, decimals).trim_suffix(".0")
	var digits := "%.0f" % absf(value)
	for place: int in range(digits.length() - 3, 0, -3):
		digits = digits.insert(place, ",")
	return ("-" if value < 0.0 else "") + digits


## For an entry of [method StarSystem.describe].
static func kind(body: Dictionary) -> String:
	var preset: String = body.kind if body.kind in ["comet", "evolved"] else body.preset
	return PRESETS.get(preset, preset.capitalize()) + (", ringed" if body.has_rings else "")


static func star_facts(star: StarInfo, distance_m: float) -> Array[String]:
	return [
		"Class",
		"%s, %s K" % [star.spectral_class, number(star.temperature)],
		"Mass, light",
		"%s and %s suns" % [number(star.mass), number(star.luminosity)],
		"Distance",
		length(distance_m),
		"Coordinates",
		"%.1f, %.1f, %.1f ly" % Array(star.position),
		"Seed",
		str(star.seed),
	]


static func body_facts(body: Dictionary) -> Array[String]:
	return [
		body.name,
		"%s, %.0f °C" % [kind(body), body.temperature - 273.15],
		"Radius",
		"%s, %s m/s²" % [length(body.radius), number(body.surface_gravity)],
		"Orbit",
		length(body.semi_major_axis),
	]
