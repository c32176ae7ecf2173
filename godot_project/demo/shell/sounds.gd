extends Node
## Plays the demo's sounds. A worker computes them at the start.

const Synthesis := preload("synthesis.gd")
const VOICES := 8
## How fast a loop follows its loudness, per second.
const FADE_RESPONSE := 6.0

var _streams: Dictionary[StringName, AudioStreamWAV] = {}
var _task := -1
var _voices: Array[AudioStreamPlayer] = []
var _loops: Dictionary[StringName, AudioStreamPlayer] = {}
## Each loop's loudness, for as long as something asks for it in every frame.
var _wanted: Dictionary[StringName, float] = {}


func _ready() -> void:
	for _voice: int in VOICES:
		_voices.append(_add_player())
	var made: Dictionary[StringName, AudioStreamWAV] = {}
	_task = WorkerThreadPool.add_task(
		func() -> void:
			made.assign(Synthesis.make_all())
			set_deferred(&"_streams", made)
	)


func _exit_tree() -> void:
	WorkerThreadPool.wait_for_task_completion(_task)


func _process(delta: float) -> void:
	for sound: StringName in _loops:
		var player := _loops[sound]
		var wanted: float = _wanted.get(sound, 0.0)
		player.volume_linear = lerpf(wanted, player.volume_linear, exp(-FADE_RESPONSE * delta))
		if player.playing != (player.volume_linear > 0.003):
			player.playing = not player.playing
	_wanted.clear()


func play(sound: StringName, loudness := 1.0, pitch := 1.0) -> void:
	if sound not in _streams:
		return
	var voice: AudioStreamPlayer = _voices.pop_front()
	_voices.append(voice)
	voice.stream = _streams[sound]
	voice.volume_linear = loudness
	voice.pitch_scale = pitch
	voice.play()


## Call it in every frame in which the loop is to be heard.
func hold(sound: StringName, loudness: float, pitch := 1.0) -> void:
	if sound not in _streams:
		return
	if sound not in _loops:
		_loops[sound] = _add_player()
		_loops[sound].stream = _streams[sound]
		_loops[sound].volume_linear = 0.0
	_wanted[sound] = loudness
	_loops[sound].pitch_scale = pitch


## Godot leaks a sound that plays as it quits, and lets go of a stopped one only at its next mix.
func hush() -> void:
	for player: AudioStreamPlayer in get_children():
		player.stop()
		player.volume_linear = 0.0
	var end_ms := Time.get_ticks_msec() + 250
	while Time.get_ticks_msec() < end_ms:
		await get_tree().process_frame


func _add_player() -> AudioStreamPlayer:
	var player := AudioStreamPlayer.new()
	add_child(player)
	return player
