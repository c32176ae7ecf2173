extends Node3D
## The planet creator: a live planet beside its settings. A right-click on it starts the game there.

const Controls := preload("../shell/controls.gd")
const Draft := preload("draft.gd")
const Files := preload("files.gd")
const Form := preload("form.gd")
const Launch := preload("../game/launch.gd")
const OrbitCamera := preload("orbit_camera.gd")
const Pages := preload("pages.gd")
## A preview has this share of the detail that Generate gives.
const PREVIEW_DETAIL := 0.7

var draft: Draft

var _pages: Pages
var _most_pending := 0
var _is_stale := false
var _needs_fields := true

@onready var planet: OctreePlanet = $Planet
@onready var camera: OrbitCamera = $Camera
@onready var _files: Files = $Screen/Files
@onready var _form: Form = %Form
@onready var _tabs: TabBar = %Tabs
@onready var _live: Button = %Live
@onready var _progress: ProgressBar = %Progress


func _ready() -> void:
	Shell.enter(Controls.CREATOR, false, _tabs)
	draft = Shell.draft if Shell.draft else Draft.new()
	Shell.draft = draft
	draft.opened.connect(generate)
	draft.changed.connect(_on_changed)
	_files.draft = draft
	_files.get_planet = generate
	_pages = Pages.new(draft, _form)
	_pages.view_chosen.connect(func(view: int) -> void: planet.map_view = view)
	_pages.page_changed.connect(func() -> void: _needs_fields = true)
	Pages.TITLES.map(_tabs.add_tab)
	generate()


func _unhandled_input(event: InputEvent) -> void:
	var button := event as InputEventJoypadButton
	if event.is_action_pressed(Controls.LAND_HERE):
		land_at(_get_middle() if button else (event as InputEventMouse).position)
	elif button and button.pressed:
		var shoulders := [JOY_BUTTON_LEFT_SHOULDER, JOY_BUTTON_RIGHT_SHOULDER]
		if button.button_index in shoulders:
			var step := 2 * shoulders.find(button.button_index) - 1
			_tabs.current_tab = wrapi(_tabs.current_tab + step, 0, _tabs.tab_count)


func _process(_delta: float) -> void:
	if _needs_fields:
		_needs_fields = false
		var focus := get_viewport().gui_get_focus_owner()
		var title: String = focus.name if focus and _form.is_ancestor_of(focus) else ""
		_pages.fill(_tabs.current_tab)
		var again: Control = _form.find_child(title, true, false) if title else null
		if again:
			again.grab_focus()
	_show_progress()
	var hint := "{drag}: orbit      {zoom}: zoom      {land_here} on land: play there"
	(%Hint as Label).text = Shell.spell(hint)
	var sight: Control = %Sight
	sight.visible = Shell.uses_gamepad
	sight.position = _get_middle() - 0.5 * sight.size


## Builds the draft in full detail.
func generate() -> OctreePlanet:
	(draft.file if _live.button_pressed else draft.copy()).apply_to(planet)
	planet.detail = Shell.options.get_detail()
	_is_stale = false
	return planet


## Starts the game at the ground under a point of the screen.
func land_at(point: Vector2) -> void:
	var eye := camera.global_position
	var end := eye + camera.project_ray_normal(point) * 9.0 * planet.radius
	var hit := generate().intersect_ray(eye, end)
	if hit.is_empty():
		Shell.say(Shell.spell("{land_here} on the planet to land on it."))
		return
	Launch.land(draft.copy(), planet, hit.position, camera, camera.sun, $Screen)


## Where a gamepad aims: at the planet's centre, or from nearby, straight ahead.
func _get_middle() -> Vector2:
	var size := get_viewport().get_visible_rect().size
	return 0.5 * size + Vector2(camera.get_shift() * size.y, 0.0)


func _show_progress() -> void:
	var stats := planet.get_stats()
	var is_settled := planet.is_settled()
	_most_pending = 0 if is_settled else maxi(_most_pending, stats.pending_chunks)
	var share: float = 1.0 - stats.pending_chunks / maxf(_most_pending, 1.0)
	var status := "Press Generate to see the changes" if _is_stale else "Ready"
	if _files.job:
		status = "Writing the file…"
		share = _files.job.get_progress()
	elif not stats.has_maps:
		status = "Making plates, climate and rivers…"
		share = 0.0
	elif not is_settled:
		status = "Painting the map…" if planet.map_view else "Building the ground…"
		share = 0.0 if planet.map_view else share
	_progress.indeterminate = share == 0.0
	_progress.value = share
	(%Status as Label).text = status


func _on_changed(is_structural: bool) -> void:
	_needs_fields = _needs_fields or is_structural
	_is_stale = not _live.button_pressed
	if not _is_stale:
		generate().detail *= PREVIEW_DETAIL


func _on_tab_changed(_tab: int) -> void:
	_needs_fields = true
	(%Scroll as ScrollContainer).scroll_vertical = 0
	_pages.view = OctreePlanet.MAP_OFF
	planet.map_view = OctreePlanet.MAP_OFF


func _on_live_toggled(_is_on: bool) -> void:
	generate()


func _randomise() -> void:
	draft.randomise()
	generate()


func _leave() -> void:
	Shell.open(Shell.MENU)
