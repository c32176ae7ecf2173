extends RefCounted
## The objective: what is to be done next, and what to tell the player about it.

enum Step { CALL, GATHER, REPAIR, MINE, FORAGE, FIT, LEAVE, DONE }

const Minerals := preload("minerals.gd")
const Progress := preload("progress.gd")

const NEEDS: Dictionary[Step, int] = {Step.GATHER: 20, Step.MINE: 8, Step.FORAGE: 15}
const TITLES: Dictionary[Step, String] = {
	Step.CALL: "Call your minions",
	Step.GATHER: "Collect {mineral} to repair the ship",
	Step.REPAIR: "Repair the ship",
	Step.MINE: "Star drive: mine Iridium in the belt",
	Step.FORAGE: "Star drive: collect another world's crystals",
	Step.FIT: "Repair the star drive",
	Step.LEAVE: "Fly to another star",
	Step.DONE: "The galaxy is yours",
}
const THROWING := "Beams of light mark the crystals.\nHold {throw} to throw minions at them."

var _progress: Progress
var _home: String


func _init(progress: Progress) -> void:
	_progress = progress
	_home = Minerals.kind_of(progress.home)
	progress.step = clampi(progress.step, Step.CALL, Step.DONE)


func get_step() -> Step:
	return _progress.step as Step


func get_title() -> String:
	return TITLES[get_step()].format({"mineral": Minerals.NAMES[_home]})


## Whether a mineral counts for the present step.
func wants(kind: String) -> bool:
	var wanted := {Step.GATHER: kind == _home, Step.MINE: kind == Minerals.BELT}
	wanted[Step.FORAGE] = kind not in ["", _home, Minerals.BELT]
	return wanted.get(get_step(), false)


## What there is, and what is needed; (0, 0) for a step with nothing to collect.
func get_tally() -> Vector2i:
	var count := 0
	for kind: String in Minerals.NAMES:
		count += _progress.cargo.get(kind, 0) if wants(kind) else 0
	return Vector2i(count, NEEDS.get(get_step(), 0))


## Goes on if `step` is the present one, or if enough has been collected. Returns whether it did.
func finish(step := -1) -> bool:
	var tally := get_tally()
	if step != get_step() and not (tally.y > 0 and tally.x >= tally.y):
		return false
	_progress.step += 1
	finish()
	return true


## `kind` is that of the body that the player is at, or "".
func get_hint(is_aboard: bool, is_parked: bool, kind: String) -> String:
	var step := get_step()
	var hint := "{autopilot}: fly to the target. {target}: choose another."
	if step == Step.CALL:
		hint = "Your ship is wrecked, but you are not alone.\n{call}: call them."
	elif step in [Step.REPAIR, Step.FIT] and not is_aboard:
		hint = "Walk to the ship, and press {use}."
	elif not is_aboard:
		hint = THROWING if wants(kind) else "Walk to the ship, and board it with {use}."
	elif is_parked:
		hint = "{use}: leave the ship." if wants(kind) else "{thrust}: take off."
	elif step == Step.FIT:
		hint = "{use}: repair it."
	elif wants(kind):
		var mining := "Point at a rock with glowing veins.\nHold {throw} to cut it."
		hint = mining if kind == Minerals.BELT else "{jump}: land."
	return hint
