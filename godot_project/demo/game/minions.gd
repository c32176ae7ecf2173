extends SurfaceCrowd
## What the minions want. The crowd moves them, and tells when one lands or arrives, so hardly any
## script runs for a minion in an ordinary frame.

enum State { IDLE, THROWN, FOLLOWING, SEEKING, ATTACKING }

const Deposit := preload("deposit.gd")
const Deposits := preload("deposits.gd")
const MinionMesh := preload("minion_mesh.gd")

## By the kind of planet that one was hatched on. Each stands out from the ground and the crystals.
const COLORS: Dictionary[String, Color] = {
	"earthlike": Color(0.25, 0.55, 1.0),
	"desert": Color(1.0, 0.88, 0.2),
	"ice": Color(1.0, 0.25, 0.2),
	"lava": Color(0.92, 0.92, 0.95),
	"moon": Color(1.0, 0.45, 0.75),
	"asteroid": Color(0.3, 0.9, 0.4),
}
const CALL_REACH := 45.0
const THROW_REACH := 26.0
## A minion goes for a deposit that is this near to where it lands.
const SIGHT := 6.0
## Only one that is this near to the player can be picked up.
const GRASP := 12.0
const FOLLOWING_DISTANCE := 2.2
## A follower that is this far behind, as below a cliff, is beamed to the player.
const STRAGGLING := 24.0
const ROLL_CALL := 8
const THROW_SPEED := 20.0
const GOLDEN_ANGLE := 2.39996

@export var leader: PlanetPlayer
@export var deposits: Deposits

var _states: Dictionary[int, State] = {}
var _counts: Array[int] = [0, 0, 0, 0, 0]
## For those that seek or attack.
var _quarries: Dictionary[int, Deposit] = {}
## Those that are in the air because they have just hatched.
var _newborn: Dictionary[int, bool] = {}
var _next_called := 0


func _ready() -> void:
	mesh = MinionMesh.make()
	agent_landed.connect(_on_landed)
	agent_arrived.connect(_on_arrived)


func count(state: State) -> int:
	return _counts[state]


## Puts one for each of these kinds of planet on the ground around a global point.
func release(kinds: PackedStringArray, point: Vector3, state: State) -> void:
	var up := planet.get_up(point)
	var side := Quaternion(Vector3.UP, up) * Vector3.RIGHT
	for index: int in kinds.size():
		var place := point + side.rotated(up, index * GOLDEN_ANGLE) * 0.6 * sqrt(index + 1.0)
		_enter(_add(kinds[index], place), state)


## They spring from a global point, and wait to be called.
func hatch(kinds: PackedStringArray, point: Vector3) -> void:
	var up := planet.get_up(point)
	for kind: String in kinds:
		var agent := _add(kind, point)
		var aside := (Quaternion(Vector3.UP, up) * Vector3.RIGHT).rotated(up, agent * GOLDEN_ANGLE)
		_enter(agent, State.THROWN)
		_newborn[agent] = true
		launch(agent, point + up, (up + 0.35 * aside) * sqrt(4.0 * planet.surface_gravity))


## Takes all of them aboard.
func gather() -> void:
	clear()
	_states.clear()
	_quarries.clear()
	_newborn.clear()
	_counts.fill(0)


## Those nearby leave what they do, and follow. Returns how many.
func call_in() -> int:
	var called := 0
	for agent: int in _states:
		var is_free := _states[agent] not in [State.THROWN, State.FOLLOWING]
		if is_free and _distance(agent, leader.global_position) < CALL_REACH:
			_enter(agent, State.FOLLOWING)
			called += 1
	return called


## Throws the nearest follower from one global point to another. Returns whether there was one.
func throw(from: Vector3, to: Vector3) -> bool:
	var agent := find_nearest(State.FOLLOWING)
	if agent < 0 or _distance(agent, leader.global_position) > GRASP:
		return false
	var seconds := clampf(from.distance_to(to) / THROW_SPEED, 0.45, 1.1)
	var fall := planet.get_up(from) * planet.surface_gravity * 0.5 * seconds
	_enter(agent, State.THROWN)
	launch(agent, from, (to - from) / seconds + fall)
	return true


## The one in this state that is nearest to the player, or -1.
func find_nearest(state: State) -> int:
	var best := -1
	var least := INF
	for agent: int in _states if count(state) else {}:
		var distance := _distance(agent, leader.global_position) if _states[agent] == state else INF
		if distance < least:
			best = agent
			least = distance
	return best


## Those that worked on a deposit that is gone return to the player.
func dismiss(deposit: Deposit) -> void:
	for agent: int in _quarries.keys():
		if _quarries[agent] == deposit:
			_enter(agent, State.FOLLOWING)


func _add(kind: String, point: Vector3) -> int:
	var agent := add_agent(point)
	set_agent_color(agent, COLORS.get(kind, Color.WHITE))
	return agent


func _distance(agent: int, point: Vector3) -> float:
	return get_agent_transform(agent).origin.distance_to(point)


func _enter(agent: int, state: State, quarry: Deposit = null) -> void:
	if agent in _states:
		_counts[_states[agent]] -= 1
		if _states[agent] == State.ATTACKING:
			_quarries[agent].attackers -= 1
	_quarries.erase(agent)
	if quarry:
		_quarries[agent] = quarry
	_states[agent] = state
	_counts[state] += 1
	set_agent_value(agent, state)
	match state:
		State.IDLE, State.THROWN:
			stop(agent)
		State.FOLLOWING:
			follow(agent, leader, FOLLOWING_DISTANCE)
		State.SEEKING:
			walk_to(agent, quarry.global_position, quarry.radius + 2.0 * agent_radius)
		State.ATTACKING:
			quarry.attackers += 1


## It looks at a few in each call.
func _fetch_stragglers() -> void:
	if _states.is_empty() or not (leader.is_on_floor() or leader.swimming):
		return
	var agents := get_agents()
	for _turn: int in ROLL_CALL:
		_next_called = (_next_called + 1) % agents.size()
		var agent := agents[_next_called]
		var place := get_agent_transform(agent).origin - leader.global_position
		# Height counts more: one right below a ledge has arrived, and is still out of reach.
		var distance := place.length() + 2.0 * absf(place.dot(leader.up_direction))
		if _states[agent] == State.FOLLOWING and distance > STRAGGLING:
			var aside := leader.global_basis.x.rotated(leader.up_direction, agent * GOLDEN_ANGLE)
			launch(
				agent,
				leader.global_position + leader.up_direction,
				2.0 * (aside + leader.up_direction)
			)


func _on_landed(agent: int) -> void:
	if _newborn.erase(agent):
		_enter(agent, State.IDLE)
	elif _states[agent] == State.THROWN:
		var quarry := deposits.find_nearest(get_agent_transform(agent).origin, SIGHT)
		_enter(agent, State.SEEKING if quarry else State.FOLLOWING, quarry)


func _on_arrived(agent: int) -> void:
	if _states[agent] == State.SEEKING:
		_enter(agent, State.ATTACKING, _quarries[agent])
