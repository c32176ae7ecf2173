extends RefCounted
## What there is to collect. Each kind of planet has its own, and the belt another.

const BELT := "belt"
const NAMES: Dictionary[String, String] = {
	"earthlike": "Amber",
	"desert": "Turquoise",
	"ice": "Amethyst",
	"lava": "Peridot",
	"moon": "Sapphire",
	"asteroid": "Garnet",
	BELT: "Iridium",
}
const COLORS: Dictionary[String, Color] = {
	"earthlike": Color(1.0, 0.52, 0.1),
	"desert": Color(0.1, 0.85, 0.78),
	"ice": Color(0.72, 0.3, 1.0),
	"lava": Color(0.55, 0.95, 0.15),
	"moon": Color(0.2, 0.45, 1.0),
	"asteroid": Color(1.0, 0.18, 0.28),
	BELT: Color(0.45, 0.9, 1.0),
}


## The kind of a player's planet, whatever its file says.
static func kind_of(file: PlanetFile) -> String:
	return file.kind if file.kind in NAMES and file.kind != BELT else "earthlike"
