extends CanvasLayer
## The game's panels: the next step, the cargo, the instruments, and the ending.

const Controls := preload("../shell/controls.gd")
const Game := preload("game.gd")
const Minerals := preload("minerals.gd")
const Minions := preload("minions.gd")
const Ship := preload("ship.gd")
const Text := preload("res://addons/starloom/map/map_text.gd")

const STORY := """You have reached %s,
%s light years from the wreck,
with %d minions and %d minerals, in %d:%02d."""

@onready var _game: Game = get_parent()


func flash() -> void:
	var lit := Color(1.8, 1.6, 1.1)
	create_tween().tween_property(%Objective, ^"modulate", Color.WHITE, 1.2).from(lit)


func show_ending() -> void:
	var progress := _game.progress
	var star := _game.cosmos.get_system().get_star()
	var home := _game.cosmos.finder.find_by_name(progress.home_star)
	var minerals := 0
	for amount: int in progress.cargo.values():
		minerals += amount
	(%Story as Label).text = (
		STORY
		% [
			star.name,
			Text.number(star.get_distance(home.position)),
			progress.minions.size(),
			minerals,
			progress.seconds / 60.0,
			int(progress.seconds) % 60
		]
	)
	Shell.enter(Controls.GAME, false, %Onwards)
	_set_ending(true)


func is_ending() -> bool:
	return ($Ending as Control).visible


func _set_ending(shows: bool) -> void:
	($Ending as Control).visible = shows
	($Panels as Control).visible = not shows
	_game.ship.set_physics_process(not shows)
	_game.helm.set_process_unhandled_input(not shows)


func _go_on() -> void:
	_set_ending(false)
	Shell.enter(Controls.GAME, true)


func _leave() -> void:
	Shell.open(Shell.MENU)


func _refresh() -> void:
	var ship := _game.ship
	var tally := _game.quest.get_tally()
	var hint := _game.quest.get_hint(ship.is_piloted, ship.is_parked(), _game.get_kind())
	if _game.helm.is_engaged():
		hint = "The autopilot is flying. {autopilot} takes over."
	elif ship.state == Ship.State.LANDING:
		hint = "Landing. {thrust} calls it off."
	(%Step as Label).text = _game.quest.get_title()
	(%Hint as Label).text = Shell.spell(hint)
	(%Tally as Control).visible = tally.y > 0
	(%Bar as ProgressBar).value = float(tally.x) / maxi(tally.y, 1)
	(%Count as Label).text = "%d / %d" % [tally.x, tally.y]
	_show_cargo()
	var traveller := _game.get_traveller()
	var height := maxf(FloatingOrigin.get_clearance(traveller), 0.0)
	height = 0.0 if ship.is_piloted and ship.is_parked() else height
	(%Altitude as Label).text = Text.length(height)
	(%AltitudeTitle as Label).text = "ALTITUDE" if _game.get_body_index() >= 0 else "NEAREST BODY"
	(%Speed as Label).text = Text.length(traveller.get_speed()) + "/s"
	(%Prompt as Label).text = Shell.spell("      ".join(_get_prompts()))


func _show_cargo() -> void:
	var minions := _game.team.minions
	var total := _game.progress.minions.size()
	var following := total if _game.ship.is_piloted else minions.count(Minions.State.FOLLOWING)
	(%Minions as Label).text = "%d / %d" % [following, total]
	var cargo: RichTextLabel = %Cargo
	cargo.clear()
	for kind: String in Minerals.NAMES:
		if kind in _game.progress.cargo:
			cargo.add_text("\n" if cargo.get_parsed_text() else "")
			cargo.push_color(Minerals.COLORS[kind].lightened(0.25))
			cargo.add_text(Minerals.NAMES[kind])
			cargo.pop()
			cargo.add_text("   %d" % _game.progress.cargo[kind])
	(%Hold as Control).visible = not _game.progress.cargo.is_empty()


func _get_prompts() -> Array[String]:
	var ship := _game.ship
	var minions := _game.team.minions
	var prompts: Array[String] = []
	if _game.get_use():
		prompts.append("{use}: " + _game.get_use())
	if not ship.is_piloted:
		if minions.count(Minions.State.IDLE) > 0:
			prompts.append("{call}: call minions (%d)" % minions.count(Minions.State.IDLE))
		if _game.team.quarry and minions.count(Minions.State.FOLLOWING) > 0:
			prompts.append("{throw}: throw")
		if not prompts:
			prompts.append(
				"{move}: move      {run}: run      {jump}: jump      Hold {jump}: jetpack"
			)
	elif ship.is_parked():
		prompts.append("{thrust}: take off")
	elif ship.state == Ship.State.FLYING and not _game.helm.is_engaged():
		prompts.append("{thrust}, {brake}: thrust, brake      {roll}: roll")
		if _game.helm.can_land():
			prompts.append("{jump}: land")
	prompts.append("{help}: help")
	return prompts
