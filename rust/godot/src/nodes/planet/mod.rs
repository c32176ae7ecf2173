//! The planet node: its properties and signals.

mod chunk_node;
mod config;
mod editing;
mod exporting;
mod fallback_sun;
mod far_view;
mod file;
mod map_job;
mod methods;
mod nature;
mod physics;
mod runtime;
mod save_link;
mod site;
mod snapshot;
mod steps;
mod viewers;
mod visuals;
mod warnings;
mod water;
mod wave_clock;

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use glam::DAffine3;
use godot::classes::notify::Node3DNotification;
use godot::prelude::*;
use godot::register::info::{PropertyInfo, PropertyUsageFlags};
use starloom_life::Life;
use starloom_settings::{Limit, godot_settings, script_api};
use starloom_terrain::octree::DETAIL;
use starloom_terrain::{Lattice, recipe};

use crate::nodes::gravity::GravityBody;
use crate::registry::roles::Globe;
use crate::resources::{PlanetEdits, PlanetSettings, SettingsReader};
use crate::schedule;
use crate::values::convert::{narrow, to_exact, widen};
use crate::values::{Call, LATITUDE, LONGITUDE, Problem, exact, paths, threads};
pub use chunk_node::PlanetChunk;
use runtime::Runtime;
use visuals::Visuals;

const CALL: Call = Call("OctreePlanet");
/// Room above the highest peak for what stands and jumps on it.
const HEADROOM_M: f64 = 50.0;

/// A planet of any size that can be approached from orbit and walked on.
///
/// It builds its surface on worker threads, finest around its viewers, and pulls physics bodies
/// towards its centre. Directions and positions are in the planet's own frame unless named global;
/// its poles are on the y axis. Above a radius of 10 km, add a [FloatingOrigin] beside it.
///
/// A value out of range is refused with an error, and the last good one stays.
#[godot_settings]
#[derive(GodotClass)]
#[class(tool, init, base = Node3D)]
pub struct OctreePlanet {
    /// The same seed, radius and settings give the same ground on every machine.
    #[export]
    seed: i64,
    /// From the centre to sea level. From 1 m to 100,000 km.
    #[setting(default = 1000.0, limit = recipe::RADIUS_M, step = 0.001, exponential, unit = "m")]
    radius: f64,
    /// Terrain, climate, life, air and sea. Empty: the "earthlike" preset of generator 1. A planet that
    /// is added in the editor gets that of the newest generator.
    #[export]
    settings: Option<Gd<PlanetSettings>>,

    /// Shows one of its maps in place of its ground, sea, sky and life: one of the MAP constants.
    #[setting(choices = "Off,Plates,Height,Temperature,Rain,Wind,Biomes")]
    map_view: i64,

    /// The finest spacing of the surface. From 0.05 m to 10 km. On a planet of fewer than 96 voxels' radius
    /// it is halved until there are that many. It never changes the ground's shape.
    #[export_group(name = "Detail")]
    #[setting(default = 1.0, limit = recipe::VOXEL_SIZE_M, slider = 0.05..=16, unit = "m")]
    voxel_size: f64,
    /// How far detail reaches: a chunk splits within this many of its widths from a viewer. The number of
    /// triangles grows as its square. From 0.5 to 6.
    #[setting(default = 1.5, limit = DETAIL, step = 0.05)]
    detail: f64,
    /// How long the ground takes to fade from one level of detail into another. At 0 it changes at once, as
    /// it does under your own material.
    #[setting(default = 0.4, range = 0..=2, unit = "s")]
    fade_time: f64,
    /// More nodes for this planet to follow, beside its world's [StarloomViewer]s: at most 64 in all. With
    /// neither, it follows the current camera.
    #[export]
    viewers: Array<NodePath>,
    /// Whether its biomes' plants, rocks and birds are there.
    #[export]
    #[init(val = true)]
    life_enabled: bool,
    /// Draws the planet even where it lies beyond the camera's far plane, without changing the
    /// camera's properties.
    #[export]
    #[init(val = true)]
    draw_beyond_far_plane: bool,
    /// Lights the scene while it has no visible [DirectionalLight3D].
    #[export]
    #[init(val = true)]
    fallback_sun: bool,

    /// Gives the ground colliders around viewers, and around rigid and character bodies near it.
    #[export_group(name = "Physics")]
    #[export]
    #[init(val = true)]
    collision_enabled: bool,
    /// The physics layers that the ground is in.
    #[export(flags_3d_physics)]
    #[init(val = 1)]
    collision_layer: u32,
    /// At sea level. It falls off with the square of the distance, and replaces the project's gravity out
    /// to four radii.
    #[setting(default = 9.81, range = 0..=1e4, slider = 0..=30, unit = "m/s²")]
    surface_gravity: f64,

    /// What has been sculpted in the editor. It ships with the game, and a player's edits go on top.
    #[export_group(name = "Digging")]
    #[export]
    edits: Option<Gd<PlanetEdits>>,
    /// The file that keeps a player's edits: absolute, or starting with `user://`. Setting it finishes
    /// and closes the last file at once, and loads that one. Edits are written in the background within a few seconds, when the planet is freed,
    /// and on quitting. Any number of planets can share a file. Empty: edits last as long as the node.
    /// The editor never uses it.
    #[export]
    #[var(set)]
    save_path: GString,
    /// Tells apart planets that share a save. It is needed only where two have the same seed, radius
    /// and settings, or the same node name.
    #[export]
    save_key: GString,
    /// Keeps a player's edits when the terrain changes, as in an update of the game. They are then found
    /// by seed, radius and [member save_key], or with no key by the node's name, and stay where they were made.
    #[export]
    keep_edits: bool,

    /// Keeps a site upright just under the parent's origin, by setting the planet's transform when it first
    /// enters the tree and when the site changes; in the editor, also when the terrain does. A planet added
    /// in the editor starts with dry land. Below a [GravityBody] it starts with none, and it is the
    /// [NBodyWorld] that is moved. In a game, workers find the site. A script waits for them
    /// only if it asks the planet something, such as its position.
    #[export_group(name = "Site")]
    #[setting(choices = "Off,Dry Land,Coordinates", then = accept_site_mode)]
    site_mode: i64,
    /// The site, in degrees north. From -90 to 90.
    #[setting(limit = LATITUDE, step = 1e-7, unit = "°")]
    #[var(get)]
    site_latitude: f64,
    /// The site, in degrees east: 0 is +z, and 90 is +x. From -360 to 360.
    #[setting(limit = LONGITUDE, slider = -180..=180, step = 1e-7, unit = "°")]
    #[var(get)]
    site_longitude: f64,

    /// [member Node3D.position] as three doubles.
    #[var(get, set, usage_flags = [NONE])]
    exact_position: PhantomVar<PackedFloat64Array>,

    /// The clock of its waves, in seconds. Below an [NBodyWorld] or in a [StarSystem] it follows that one's time,
    /// so peers agree. Otherwise, set it to the server's. Within ±1e12.
    #[var(get, set, usage_flags = [NONE])]
    wave_time: PhantomVar<f64>,

    /// For other threads, which Godot does not tell.
    last_pose: DAffine3,
    wave_clock: wave_clock::WaveClock,
    /// It is a system's, which gives the advice that the scene needs.
    pub is_generated: bool,
    reader: SettingsReader,
    save_link: save_link::SaveLink,
    pin: site::Pin,
    viewer_problem: Problem,
    warnings: Vec<String>,
    runtime: Option<Rc<RefCell<Runtime>>>,
    base: Base<Node3D>,
}

#[godot_api]
impl INode3D for OctreePlanet {
    fn on_notification(&mut self, what: Node3DNotification) {
        schedule::join(self, what);
        match what {
            Node3DNotification::ENTER_TREE => {
                self.start_if_new_in_editor();
                self.hold_site();
                self.note_for_threads();
            }
            Node3DNotification::EXIT_TREE => {
                if let Some(Ok(mut runtime)) = self.runtime.as_deref().map(RefCell::try_borrow_mut)
                {
                    runtime.leave_world();
                }
            }
            _ => {}
        }
    }

    #[func(gd_self)]
    fn on_get(this: Gd<Self>, property: StringName) -> Option<Variant> {
        site::finish_before_use(this, &property);
        None
    }

    #[func(gd_self)]
    fn on_set(this: Gd<Self>, property: StringName, _value: Variant) -> bool {
        site::finish_before_use(this, &property);
        false
    }

    fn on_validate_property(&self, property: &mut PropertyInfo) {
        let is_coordinate =
            property.property_name == "site_latitude" || property.property_name == "site_longitude";
        if is_coordinate && self.site_mode != i64::from(Self::SITE_COORDINATES) {
            property.usage |= PropertyUsageFlags::READ_ONLY;
        }
    }

    fn get_configuration_warnings(&self) -> PackedStringArray {
        self.warnings.iter().chain(&self.editor_warnings()).map(GString::from).collect()
    }
}

#[script_api]
impl OctreePlanet {
    /// The planet's transform is yours to set.
    #[constant]
    const SITE_OFF: i32 = 0;
    /// The site of [method find_dry_site] is under the origin.
    #[constant]
    const SITE_DRY_LAND: i32 = 1;
    /// [member site_latitude] and [member site_longitude] are under the origin.
    #[constant]
    const SITE_COORDINATES: i32 = 2;
    /// The planet as it is.
    #[constant]
    const MAP_OFF: i32 = 0;
    /// Plates with arrows for their motion. Boundaries are red where they converge, cyan where they
    /// diverge, and yellow where they slide.
    #[constant]
    const MAP_PLATES: i32 = 1;
    /// From dark blue, 8 km deep, through green at sea level to white at 6 km; with rivers.
    #[constant]
    const MAP_HEIGHT: i32 = 2;
    /// From violet at -35 °C, through white at 0, to red at 32.
    #[constant]
    const MAP_TEMPERATURE: i32 = 3;
    /// From brown with none, through green at 700 mm a year, to dark blue at 3,000.
    #[constant]
    const MAP_RAIN: i32 = 4;
    /// Arrows, on a ground that is lighter where the wind is stronger.
    #[constant]
    const MAP_WIND: i32 = 5;
    /// Each biome in a vivid form of its own colour.
    #[constant]
    const MAP_BIOMES: i32 = 6;

    /// [method is_settled] has become true.
    #[signal]
    fn settled();

    /// [method is_ground_ready] has become true under every viewer that is near the ground.
    #[signal]
    fn ground_ready();

    /// An edit has been made on this planet. Give `edits` to [method apply_edits] of the same planet
    /// elsewhere.
    #[signal]
    fn edited(edits: PackedByteArray);

    /// The save cannot be read, or a write in the background has failed. The edits stay in memory, and
    /// are tried again every second. `message` names the file and the cause.
    #[signal]
    fn save_failed(error: i64, message: GString);

    #[func]
    pub fn set_save_path(&mut self, path: GString) {
        if let Some(file) = paths::accept_path(CALL, &path) {
            self.save_path = path;
            self.save_link.set_file(file);
        }
    }

    /// As [method Node.queue_free], but its edits are saved and its file is closed at once.
    #[func(gd_self)]
    #[any_thread]
    fn queue_free(this: Gd<Self>) {
        if godot::init::is_main_thread() {
            this.bind().close_save();
        }
        this.upcast::<Node>().queue_free();
    }

    /// As [method Node3D.to_global]. It waits for a site that is being found.
    #[func(gd_self)]
    #[any_thread]
    #[before(finish_site)]
    fn to_global(this: Gd<Self>, local_point: Vector3) -> Vector3 {
        if !threads::is_foreign(this.upcast_ref()) {
            return this.upcast::<Node3D>().to_global(local_point);
        }
        let planet = snapshot::Snapshot::of(this, "OctreePlanet.to_global");
        planet.map_or(Vector3::ZERO, |it| it.point_to_scene(widen(local_point)))
    }

    /// As [method Node3D.to_local]. It waits for a site that is being found.
    #[func(gd_self)]
    #[any_thread]
    #[before(finish_site)]
    fn to_local(this: Gd<Self>, global_point: Vector3) -> Vector3 {
        if !threads::is_foreign(this.upcast_ref()) {
            return this.upcast::<Node3D>().to_local(global_point);
        }
        let found = snapshot::Snapshot::at(this, "OctreePlanet.to_local", global_point);
        found.map_or(Vector3::ZERO, |(_, point)| narrow(point))
    }

    #[func]
    #[any_thread]
    fn get_wave_time(&self) -> f64 {
        self.wave_clock.time_s()
    }

    #[func]
    fn set_wave_time(&mut self, time: f64) {
        if CALL.number(Limit::new("wave_time", -1e12, 1e12), time).is_some() {
            self.wave_clock.offset_s += time - self.wave_clock.time_s();
        }
    }

    #[func]
    #[before(finish_site)]
    #[any_thread]
    fn get_site_latitude(&self) -> f64 {
        self.site_latitude
    }

    #[func]
    #[before(finish_site)]
    #[any_thread]
    fn get_site_longitude(&self) -> f64 {
        self.site_longitude
    }

    #[func]
    #[before(finish_site)]
    fn get_exact_position(&self) -> PackedFloat64Array {
        to_exact(exact::position(&self.base()))
    }

    #[func]
    #[before(finish_site)]
    fn set_exact_position(&mut self, position: PackedFloat64Array) {
        if let Some(position) = CALL.position("exact_position", &position) {
            exact::set_position(&mut self.base_mut(), position);
        }
    }
}

#[godot_dyn]
impl Globe for OctreePlanet {
    fn radius_m(&self) -> f64 {
        self.radius
    }

    fn surface_gravity(&self) -> f64 {
        self.surface_gravity
    }

    fn ground_zone_m(&mut self) -> Option<f64> {
        Some(self.solid()?.field().outer_radius_m() + HEADROOM_M)
    }
}

impl OctreePlanet {
    /// The terrain of the present properties, or the last good one, without its edits.
    pub fn lattice(&mut self) -> Option<Arc<Lattice>> {
        // The main thread may be changing the settings' lists, so only it looks for changes in them.
        self.reader.keeps_settings = threads::is_foreign(&self.base());
        self.reader.lattice(self.seed, self.radius, self.voxel_size, self.settings.as_ref())
    }

    /// The same shape, which stays as it is when only colours change.
    pub fn solid(&mut self) -> Option<Arc<Lattice>> {
        self.lattice()?;
        self.reader.solid.as_ref().map(|life| Arc::clone(life.lattice()))
    }

    /// Where its plants stand, as of the last [`Self::lattice`]. `None` with life off.
    pub fn solid_life(&self) -> Option<Arc<Life>> {
        self.reader.solid.clone().filter(|_| self.life_enabled)
    }

    pub fn set_keeps_edits(&mut self, keeps_edits: bool) {
        self.keep_edits = keeps_edits;
    }

    pub fn close_save(&self) {
        self.save_link.close_file();
    }

    /// The body that it orbits with.
    fn body(&self) -> Option<Gd<GravityBody>> {
        self.base().get_parent()?.try_cast().ok()
    }

    /// Runs `work` while the node is not bound. `None` before the first frame, and from within
    /// other work.
    fn with_runtime<R>(this: &Gd<Self>, work: impl FnOnce(&mut Runtime) -> R) -> Option<R> {
        let runtime = this.bind().runtime.clone()?;
        let mut runtime = runtime.try_borrow_mut().ok()?;
        Some(work(&mut runtime))
    }

    /// The same on what is drawn of it. `None` while nothing is.
    fn with_visuals<R>(this: &Gd<Self>, work: impl FnOnce(&mut Visuals) -> R) -> Option<R> {
        Self::with_runtime(this, |runtime| runtime.visuals.as_mut().map(work))?
    }

    pub fn count_chunks(this: &Gd<Self>) -> usize {
        Self::with_visuals(this, |visuals| visuals.chunks.count()).unwrap_or(0)
    }
}
