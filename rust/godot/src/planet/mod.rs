//! The planet node: its properties and its part in a frame.
//!
//! The node is only ever bound for a moment, to read its properties into [`Orders`]. The work is
//! done on a [`Runtime`] that lies outside it, so a script that Godot calls back meanwhile may use
//! the planet freely.

mod chunks;
mod editing;
mod exporting;
mod far_view;
mod gloom;
mod greenery;
mod keeping;
mod mapping;
mod methods;
mod nature;
mod physics;
mod runtime;
mod site;
mod viewers;
mod warnings;
mod water;

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use godot::classes::notify::Node3DNotification;
use godot::prelude::*;
use godot::register::info::{PropertyInfo, PropertyUsageFlags};
use starloom_settings::Limit;
use starloom_terrain::octree::DETAIL;
use starloom_terrain::views::View;
use starloom_terrain::{Lattice, recipe};

use crate::arguments::Call;
use crate::budget::Budget;
use crate::convert::{to_exact, widen};
use crate::gravity::GravityBody;
use crate::look::Look;
use crate::settings::{PlanetEdits, PlanetSettings, Shape};
use crate::stage::{self, Role};
use crate::{anchor, exact, save};
pub use exporting::{advance_exports, cancel_exports};
pub use far_view::{Drawn, present};
pub use physics::{Collider, GravityArea, REACH_IN_RADII};
use runtime::{Orders, Runtime};
pub use viewers::current_camera;

const CALL: Call = Call("OctreePlanet");
pub const SURFACE_GRAVITY: Limit = Limit::new("surface_gravity", 0.0, 1e4);
const LATITUDE: Limit = Limit { name: "site_latitude", ..anchor::LATITUDE };
const LONGITUDE: Limit = Limit { name: "site_longitude", ..anchor::LONGITUDE };
const FADE_TIME_S: Limit = Limit::new("fade_time", 0.0, 2.0);

/// Room above the highest peak for what stands and jumps on it.
const HEADROOM_M: f64 = 50.0;

/// How far from a planet's centre its rules hold.
#[derive(Clone, Copy)]
pub struct Zones {
    /// Nothing but the planet pulls.
    pub ground_m: f64,
    /// The planet pulls physics bodies by itself.
    pub pull_m: f64,
}

/// A planet of any size that can be approached from orbit and walked on.
///
/// It builds its surface on worker threads, finest around its viewers, and pulls physics bodies
/// towards its centre. Directions and positions are in the planet's own frame unless named global;
/// its poles are on the y axis. Above a radius of 10 km, add a [FloatingOrigin] beside it.
///
/// A value out of range is refused with an error, and the last good one stays.
#[derive(GodotClass)]
#[class(tool, init, base = Node3D)]
pub struct OctreePlanet {
    /// The same seed, radius and settings give the same ground on every machine.
    #[export]
    seed: i64,
    /// From the centre to sea level. From 1 m to 100,000 km.
    #[export(range = (1.0, 100000000.0, 0.001, exp, suffix = "m"))]
    #[var(set)]
    #[init(val = 1000.0)]
    radius: f64,
    /// Terrain, climate, life, air and sea. Empty: the "earthlike" preset. New ones that are made in
    /// the inspector start as that preset.
    #[export]
    settings: Option<Gd<PlanetSettings>>,

    /// Shows one of its maps in place of its ground, sea, sky and life: one of the MAP constants.
    #[export(enum = (Off, Plates, Height, Temperature, Rain, Wind, Biomes))]
    #[var(set)]
    map_view: i64,

    /// The finest spacing of the surface. From 0.05 m to 10 km. On a planet of fewer than 96
    /// voxels' radius it is halved until there are that many. It never changes the ground's shape.
    #[export_group(name = "Detail")]
    #[export(range = (0.05, 16.0, 0.01, or_greater, suffix = "m"))]
    #[var(set)]
    #[init(val = 1.0)]
    voxel_size: f64,
    /// How far detail reaches: a chunk splits within this many of its widths from a viewer. The
    /// number of triangles grows as its square. From 0.5 to 6.
    #[export(range = (0.5, 6.0, 0.05))]
    #[var(set)]
    #[init(val = 1.5)]
    detail: f64,
    /// How long the ground takes to fade from one level of detail into another. At 0 it changes at
    /// once, as it does under your own material. From 0 to 2.
    #[export(range = (0.0, 2.0, 0.01, suffix = "s"))]
    #[var(set)]
    #[init(val = 0.4)]
    fade_time: f64,
    /// The nodes that detail and colliders follow; at most 64. Empty: the current camera.
    #[export]
    viewers: Array<NodePath>,
    /// Whether its biomes' plants, rocks and birds are there. They follow the first four viewers.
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
    /// At sea level. It falls off with the square of the distance, and replaces the project's
    /// gravity out to four radii. From 0 to 10,000.
    #[export(range = (0.0, 30.0, 0.01, or_greater, suffix = "m/s²"))]
    #[var(set)]
    #[init(val = 9.81)]
    surface_gravity: f64,

    /// What has been sculpted in the editor. It ships with the game, and a player's edits go on top.
    #[export_group(name = "Digging")]
    #[export]
    edits: Option<Gd<PlanetEdits>>,
    /// The file that keeps a player's edits: absolute, or starting with `user://`. Setting it loads
    /// that file. Edits are written in the background within a few seconds, when the planet is freed,
    /// and on quitting. Any number of planets can share a file. Empty: edits last as long as the node.
    /// The editor never uses it.
    #[export]
    #[var(set)]
    save_path: GString,
    /// Tells apart planets that share a save. It is needed only where two have the same seed, radius
    /// and settings, or the same node name.
    #[export]
    save_key: GString,

    /// Keeps a site upright just under the parent's origin, by setting the planet's transform
    /// when it first enters the tree and when the site changes; in the editor, also when the terrain
    /// does. A planet added in the editor starts with dry land. Below a [GravityBody] it starts with
    /// none, and it is the [NBodyWorld] that is moved.
    #[export_group(name = "Site")]
    #[export]
    #[var(set, hint = ENUM, hint_string = "Off,Dry Land,Coordinates")]
    site_mode: i64,
    /// The site, in degrees north. From -90 to 90.
    #[export(range = (-90.0, 90.0, 0.0000001, degrees))]
    #[var(set)]
    site_latitude: f64,
    /// The site, in degrees east: 0 is +z, and 90 is +x. From -360 to 360.
    #[export(range = (-180.0, 180.0, 0.0000001, degrees))]
    #[var(set)]
    site_longitude: f64,

    /// [member Node3D.position] as three doubles.
    #[var(get, set, usage_flags = [NONE])]
    exact_position: PhantomVar<PackedFloat64Array>,

    /// It is a system's, which gives the advice that the scene needs.
    pub is_generated: bool,
    shape: Shape,
    keeping: keeping::Keeping,
    pin: site::Pin,
    viewer_paths: viewers::Paths,
    warnings: Vec<String>,
    runtime: Option<Rc<RefCell<Runtime>>>,
    base: Base<Node3D>,
}

#[godot_api]
impl INode3D for OctreePlanet {
    fn on_notification(&mut self, what: Node3DNotification) {
        match what {
            Node3DNotification::ENTER_TREE => {
                stage::join(Role::Planet, &self.to_gd().upcast());
                self.pin_if_new_in_editor();
                self.hold_site();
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

#[godot_api]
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
        if let Some(file) = save::accept_path(CALL, &path) {
            (self.save_path, self.keeping.file) = (path, file);
        }
    }

    #[func]
    fn set_radius(&mut self, radius: f64) {
        CALL.assign(recipe::RADIUS_M, radius, &mut self.radius);
    }

    #[func]
    fn set_map_view(&mut self, view: i64) {
        if CALL.choice("map_view", view, 1 + View::ALL.len()) {
            self.map_view = view;
        }
    }

    #[func]
    fn set_voxel_size(&mut self, size: f64) {
        CALL.assign(recipe::VOXEL_SIZE_M, size, &mut self.voxel_size);
    }

    #[func]
    fn set_detail(&mut self, detail: f64) {
        CALL.assign(DETAIL, detail, &mut self.detail);
    }

    #[func]
    fn set_fade_time(&mut self, seconds: f64) {
        CALL.assign(FADE_TIME_S, seconds, &mut self.fade_time);
    }

    #[func]
    fn set_surface_gravity(&mut self, gravity: f64) {
        CALL.assign(SURFACE_GRAVITY, gravity, &mut self.surface_gravity);
    }

    #[func]
    fn set_site_mode(&mut self, mode: i64) {
        if CALL.choice("site_mode", mode, 3) {
            self.choose_site_mode(mode);
        }
    }

    #[func]
    fn set_site_latitude(&mut self, latitude: f64) {
        CALL.assign(LATITUDE, latitude, &mut self.site_latitude);
    }

    #[func]
    fn set_site_longitude(&mut self, longitude: f64) {
        CALL.assign(LONGITUDE, longitude, &mut self.site_longitude);
    }

    #[func]
    fn get_exact_position(&self) -> PackedFloat64Array {
        to_exact(exact::position(&self.base()))
    }

    #[func]
    fn set_exact_position(&mut self, position: PackedFloat64Array) {
        if let Some(position) = CALL.position("exact_position", &position) {
            exact::set_position(&mut self.base_mut(), position);
        }
    }
}

impl OctreePlanet {
    /// The terrain of the present properties, or the last good one, without its edits.
    pub fn lattice(&mut self) -> Option<Arc<Lattice>> {
        self.shape.lattice(self.seed, self.radius, self.voxel_size, self.settings.as_ref())
    }

    /// That of the last [`Self::lattice`]; `None` with life off.
    pub fn shown_life(&self) -> Option<Arc<starloom_life::Life>> {
        self.shape.life().filter(|_| self.life_enabled)
    }

    pub fn radius_and_gravity(&self) -> (f64, f64) {
        (self.radius, self.surface_gravity)
    }

    pub fn zones(&mut self) -> Option<Zones> {
        let ground_m = self.lattice()?.field().outer_radius_m() + HEADROOM_M;
        Some(Zones { ground_m, pull_m: physics::REACH_IN_RADII * self.radius })
    }

    /// The body that it orbits with.
    fn body(&self) -> Option<Gd<GravityBody>> {
        self.base().get_parent()?.try_cast().ok()
    }

    fn orders(&mut self) -> Option<Orders> {
        self.hold_site();
        let lattice = self.lattice()?;
        let node = self.to_gd().upcast::<Node3D>();
        let map_view = (self.map_view as usize).checked_sub(1).map(|index| View::ALL[index]);
        let (is_ready, pose) = (lattice.field().is_ready(), exact::pose(&node));
        node.is_inside_tree().then(|| Orders {
            edited: if is_ready {
                self.with_edits(Arc::clone(&lattice))
            } else {
                Arc::clone(&lattice)
            },
            eye: current_camera(&node)
                .map(|camera| pose.inverse().transform_point3(widen(camera.get_global_position()))),
            life: self.shown_life(),
            sea: self.shape.scenery().sea,
            lattice,
            pose,
            viewers: self.viewer_paths.resolve(&node, &self.viewers),
            detail: self.detail,
            fade_s: self.fade_time,
            appearance: self.shape.appearance(self.seed).showing(map_view),
            fallback_sun: self.fallback_sun,
            collision_layer: (self.collision_enabled && !stage::in_editor())
                .then_some(self.collision_layer),
            surface_gravity: self.surface_gravity,
        })
    }

    /// Runs `work` while the node is not bound. `None` before the first frame, and from within
    /// other work.
    fn with_runtime<R>(this: &Gd<Self>, work: impl FnOnce(&mut Runtime) -> R) -> Option<R> {
        let runtime = this.bind().runtime.clone()?;
        let mut runtime = runtime.try_borrow_mut().ok()?;
        Some(work(&mut runtime))
    }

    /// Runs `work` on its look and its terrain, once it has them.
    pub fn with_look<R>(this: &Gd<Self>, work: impl FnOnce(&mut Look, &Lattice) -> R) -> Option<R> {
        Self::with_runtime(this, |runtime| {
            Some(work(&mut runtime.look, runtime.lattice.as_ref()?))
        })?
    }

    /// The present orders, with a runtime to carry them out.
    fn prepare(this: &mut Gd<Self>) -> Option<Orders> {
        let orders = this.bind_mut().orders()?;
        if this.bind().runtime.is_none() {
            let runtime = Runtime::new(this.clone().upcast());
            this.bind_mut().runtime = Some(Rc::new(RefCell::new(runtime)));
        }
        Some(orders)
    }

    pub fn process_frame(mut this: Gd<Self>, budget: &Budget) {
        let orders = Self::prepare(&mut this);
        this.bind_mut().review_warnings();
        let failure = this.bind_mut().keeping.take_news();
        if let Some(error) = failure {
            CALL.refuse::<()>(&error);
            let code = save::code_of(&error);
            stage::announce(&this, "save_failed", vslice![code, error.to_string()]);
        }
        let signals = orders.and_then(|orders| {
            Self::with_runtime(&this, |runtime| runtime.process_frame(&orders, budget))
        });
        for signal in signals.into_iter().flatten() {
            stage::announce(&this, signal, &[]);
        }
    }

    pub fn physics_frame(mut this: Gd<Self>) {
        if let Some(orders) = Self::prepare(&mut this) {
            Self::with_runtime(&this, |runtime| runtime.physics_frame(&orders));
        }
    }

    pub fn count_chunks(this: &Gd<Self>) -> usize {
        Self::with_runtime(this, |runtime| runtime.chunks.count()).unwrap_or(0)
    }

    pub fn follow_own_transform(this: Gd<Self>) {
        let pose = exact::pose(this.upcast_ref());
        Self::with_runtime(&this, |runtime| runtime.move_physics(pose));
    }
}
