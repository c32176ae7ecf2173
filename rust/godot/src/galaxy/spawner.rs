//! The galaxy node: its properties and its part in a frame.

use std::cell::RefCell;
use std::rc::Rc;

use glam::DVec3;
use godot::classes::notify::Node3DNotification;
use godot::prelude::*;
use starloom_galaxy::shape::{ARM_COUNT, ARM_PITCH, BULGE, DENSITY, DIAMETER_LY, THICKNESS_LY};
use starloom_galaxy::system::{SCALE, TIME_S};
use starloom_galaxy::{COORDINATE_LY, LIGHT_YEAR_M, Settings};
use starloom_settings::Limit;

use super::StarSystem;
use super::frame::Frame;
use super::runtime::{Orders, Runtime};
use super::visits::Rules;
use crate::arguments::{Call, Coordinates};
use crate::budget::Budget;
use crate::convert::to_exact;
use crate::gravity::TIME_SCALE;
use crate::stage::{self, Role};
use crate::{exact, save};

const CALL: Call = Call("GalaxyChunkSpawner");
const LIGHT_YEAR: Limit = Limit::new("light_year_length", 1e-4, 1e17);
const LOAD_DISTANCE: Limit = Limit::new("load_distance", 0.1, 10.0);
/// As far from the centre, and from the plane, as the Sun is.
const START_LY: DVec3 = DVec3::new(0.0, 60.0, 26_000.0);

/// A galaxy around the camera: its stars, its glow, and the systems of the stars that come near.
///
/// Nothing is stored: a star follows from the seed and the settings. Places in the galaxy are three
/// doubles, in light years from its centre, each within ±1e12. To travel in it, add a
/// [FloatingOrigin] beside it; to search it, a [StarFinder].
///
/// A value out of range is refused with an error, and the last good one stays.
#[derive(GodotClass)]
#[class(tool, init, base = Node3D)]
pub struct GalaxyChunkSpawner {
    /// The same seed and settings give the same stars on every machine.
    #[export]
    seed: i64,
    /// One of the `SHAPE_` constants.
    #[export(enum = (Disc, Infinite))]
    #[var(set)]
    shape: i64,
    /// How crowded it is, against the Sun's surroundings. From 0.001 to 10.
    #[export(range = (0.001, 10.0, 0.001, exp))]
    #[var(set)]
    #[init(val = Settings::default().density)]
    density: f64,

    /// From 5,000 to a million.
    #[export_group(name = "Disc")]
    #[export(range = (5000.0, 1000000.0, 1.0, exp, suffix = "ly"))]
    #[var(set)]
    #[init(val = Settings::default().diameter_ly)]
    diameter: f64,
    /// Two thirds of its stars lie within this. From 200 to 10,000.
    #[export(range = (200.0, 10000.0, 1.0, exp, suffix = "ly"))]
    #[var(set)]
    #[init(val = Settings::default().thickness_ly)]
    thickness: f64,
    /// The stars of the bulge, as a share of the disc's. From 0 to 1.
    #[export(range = (0.0, 1.0, 0.01))]
    #[var(set)]
    #[init(val = Settings::default().bulge)]
    bulge: f64,
    /// The main arms, which branch farther out. From 0 to 8.
    #[export(range = (0.0, 8.0))]
    #[var(set)]
    #[init(val = Settings::default().arm_count.into())]
    arm_count: i64,
    /// How open they are. From 5 to 45.
    #[export(range = (5.0, 45.0, 0.1, degrees))]
    #[var(set)]
    #[init(val = Settings::default().arm_pitch_deg)]
    arm_pitch: f64,

    /// The place in the galaxy that this node stands at. In a game, the node moves to each star whose
    /// system is loaded, and this with it: see [method get_viewer_position].
    #[export_group(name = "Place")]
    #[export]
    #[var(get, set)]
    origin_position: PhantomVar<PackedFloat64Array>,
    /// The galaxy's scale in the scene. It is true by default; for a map that a camera can cross by
    /// itself, try 1. From 1e-4 to 1e17.
    #[export]
    #[var(set, hint = NONE, hint_string = "scientific:m")]
    #[init(val = LIGHT_YEAR_M)]
    light_year_length: f64,

    /// From 0 to 100.
    #[export_group(name = "Look")]
    #[export(range = (0.0, 4.0, 0.01, or_greater))]
    #[var(set)]
    #[init(val = 1.0)]
    star_brightness: f64,
    /// Of the glow and the nebulae. From 0, which costs nothing, to 100.
    #[export(range = (0.0, 4.0, 0.01, or_greater))]
    #[var(set)]
    #[init(val = 1.0)]
    glow_brightness: f64,
    /// For maps: stars within about 50 light years are at least this bright. From 0 to 100.
    #[export(range = (0.0, 4.0, 0.01, or_greater))]
    #[var(set)]
    neighbor_brightness: f64,

    /// Loads the systems of up to two stars that the camera is near. None are loaded in the editor,
    /// or where the galaxy is more compact than they are.
    #[export_group(name = "Systems")]
    #[export]
    #[var(set)]
    #[init(val = true)]
    load_systems: bool,
    /// From 0.1 to 10.
    #[export(range = (0.1, 10.0, 0.01, exp, suffix = "ly"))]
    #[var(set)]
    #[init(val = 0.5)]
    load_distance: f64,
    /// See [member StarSystem.system_scale]. From 0.0001 to 1.
    #[export(range = (0.0001, 1.0, 0.0001, exp))]
    #[var(set)]
    #[init(val = 1.0)]
    system_scale: f64,
    /// See [member StarSystem.show_orbits].
    #[export]
    show_orbits: bool,
    /// The universe's clock, which says where a system's planets are when it is loaded. Within ±1e17.
    #[export]
    #[var(set, hint = NONE, hint_string = "scientific:s")]
    time: f64,
    /// See [member NBodyWorld.time_scale].
    #[export(range = (0.0, 1000000.0, 0.001, or_greater, or_less, exp))]
    #[var(set)]
    #[init(val = 1.0)]
    time_scale: f64,
    /// The file that keeps the edits of all its planets. See [member StarSystem.save_path].
    #[export]
    #[var(set)]
    save_path: GString,

    #[init(val = START_LY)]
    pub(super) anchor_ly: DVec3,
    /// What a script has set since the runtime last looked.
    was_moved: bool,
    clock_was_set: bool,
    runtime: Option<Rc<RefCell<Runtime>>>,
    base: Base<Node3D>,
}

#[godot_api]
impl INode3D for GalaxyChunkSpawner {
    fn on_notification(&mut self, what: Node3DNotification) {
        if what == Node3DNotification::ENTER_TREE {
            stage::join(Role::Galaxy, &self.to_gd().upcast());
        }
    }

    fn get_configuration_warnings(&self) -> PackedStringArray {
        let message = "Systems do not fit between stars this close, and will not load: raise light_year_length, lower system_scale, or turn load_systems off.";
        (self.load_systems && !self.has_room())
            .then(|| GString::from(message))
            .into_iter()
            .collect()
    }
}

#[godot_api]
impl GalaxyChunkSpawner {
    /// A spiral disc with a bulge, in the x-z plane.
    #[constant]
    const SHAPE_DISC: i32 = 0;
    /// An endless field, clustered by noise.
    #[constant]
    const SHAPE_INFINITE: i32 = 1;

    /// [method is_settled] has become true.
    #[signal]
    fn settled();

    /// The system has been added to the scene. None of its planets is loaded yet.
    #[signal]
    fn system_loaded(system: Gd<StarSystem>);

    /// The system is about to be freed, with all that you have added to it.
    #[signal]
    fn system_unloading(system: Gd<StarSystem>);

    #[func]
    fn set_shape(&mut self, shape: i64) {
        if CALL.choice("shape", shape, 2) {
            self.shape = shape;
        }
    }

    #[func]
    fn set_density(&mut self, density: f64) {
        CALL.assign(DENSITY, density, &mut self.density);
    }

    #[func]
    fn set_diameter(&mut self, diameter: f64) {
        CALL.assign(DIAMETER_LY, diameter, &mut self.diameter);
    }

    #[func]
    fn set_thickness(&mut self, thickness: f64) {
        CALL.assign(THICKNESS_LY, thickness, &mut self.thickness);
    }

    #[func]
    fn set_bulge(&mut self, bulge: f64) {
        CALL.assign(BULGE, bulge, &mut self.bulge);
    }

    #[func]
    fn set_arm_count(&mut self, count: i64) {
        self.arm_count = CALL.number(ARM_COUNT, count as f64).map_or(self.arm_count, |_| count);
    }

    #[func]
    fn set_arm_pitch(&mut self, pitch: f64) {
        CALL.assign(ARM_PITCH, pitch, &mut self.arm_pitch);
    }

    #[func]
    fn get_origin_position(&self) -> PackedFloat64Array {
        to_exact(self.anchor_ly)
    }

    #[func]
    fn set_origin_position(&mut self, position: PackedFloat64Array) {
        if let Some(place) = CALL.accept(position.within("origin_position", COORDINATE_LY.max)) {
            self.was_moved |= place != self.anchor_ly;
            self.anchor_ly = place;
        }
    }

    #[func]
    fn set_light_year_length(&mut self, length: f64) {
        CALL.assign(LIGHT_YEAR, length, &mut self.light_year_length);
        self.base_mut().update_configuration_warnings();
    }

    #[func]
    fn set_star_brightness(&mut self, brightness: f64) {
        CALL.assign(
            Limit::new("star_brightness", 0.0, 100.0),
            brightness,
            &mut self.star_brightness,
        );
    }

    #[func]
    fn set_glow_brightness(&mut self, brightness: f64) {
        CALL.assign(
            Limit::new("glow_brightness", 0.0, 100.0),
            brightness,
            &mut self.glow_brightness,
        );
    }

    #[func]
    fn set_neighbor_brightness(&mut self, brightness: f64) {
        let limit = Limit::new("neighbor_brightness", 0.0, 100.0);
        CALL.assign(limit, brightness, &mut self.neighbor_brightness);
    }

    #[func]
    fn set_load_systems(&mut self, loads: bool) {
        self.load_systems = loads;
        self.base_mut().update_configuration_warnings();
    }

    #[func]
    fn set_load_distance(&mut self, distance: f64) {
        CALL.assign(LOAD_DISTANCE, distance, &mut self.load_distance);
    }

    #[func]
    fn set_system_scale(&mut self, scale: f64) {
        CALL.assign(SCALE, scale, &mut self.system_scale);
        self.base_mut().update_configuration_warnings();
    }

    #[func]
    fn set_save_path(&mut self, path: GString) {
        if save::accept_path(CALL, &path).is_some() {
            let runtime = self.runtime.as_ref().and_then(|runtime| runtime.try_borrow().ok());
            let visits = runtime.iter().flat_map(|runtime| &runtime.visits.loaded);
            for visit in visits.filter(|visit| visit.system.is_instance_valid()) {
                visit.system.clone().bind_mut().set_save_path(path.clone());
            }
            self.save_path = path;
        }
    }

    #[func]
    fn set_time(&mut self, time: f64) {
        self.clock_was_set |= CALL.assign(TIME_S, time, &mut self.time);
    }

    #[func]
    fn set_time_scale(&mut self, scale: f64) {
        CALL.assign(TIME_SCALE, scale, &mut self.time_scale);
    }
}

impl GalaxyChunkSpawner {
    pub(super) fn settings(&self) -> Settings {
        Settings {
            seed: self.seed,
            is_infinite: self.shape == i64::from(Self::SHAPE_INFINITE),
            density: self.density,
            diameter_ly: self.diameter,
            thickness_ly: self.thickness,
            bulge: self.bulge,
            arm_count: self.arm_count as u32,
            arm_pitch_deg: self.arm_pitch,
        }
    }

    fn has_room(&self) -> bool {
        self.light_year_length >= 0.9 * self.system_scale * LIGHT_YEAR_M
    }

    fn orders(&mut self) -> Orders {
        let loads = self.load_systems && self.has_room() && !stage::in_editor();
        let pose = exact::pose(&self.base());
        Orders {
            settings: self.settings(),
            own_frame: Frame {
                anchor_ly: self.anchor_ly,
                pose,
                light_year: self.light_year_length,
            },
            was_moved: std::mem::take(&mut self.was_moved),
            time_s: self.time,
            clock_was_set: std::mem::take(&mut self.clock_was_set),
            star_brightness: self.star_brightness,
            glow_brightness: self.glow_brightness,
            neighbor_brightness: self.neighbor_brightness,
            rules: Rules {
                reach_ly: if loads { self.load_distance } else { 0.0 },
                scale: self.system_scale,
                time_scale: self.time_scale,
                show_orbits: self.show_orbits,
            },
        }
    }

    /// Runs `work` while the node is not bound, and then sends the signals that it has caused. `None`
    /// from within other work.
    pub(super) fn with_runtime<R>(
        this: &Gd<Self>,
        work: impl FnOnce(&mut Runtime) -> R,
    ) -> Option<R> {
        let mut this = this.clone();
        if !this.is_inside_tree() {
            return Call("GalaxyChunkSpawner")
                .refuse("it is not in the scene tree, but must be added to it first");
        }
        if this.bind().runtime.is_none() {
            let orders = this.bind_mut().orders();
            let runtime = Runtime::new(this.clone().upcast(), orders)?;
            this.bind_mut().runtime = Some(Rc::new(RefCell::new(runtime)));
        }
        let shared = this.bind().runtime.clone()?;
        let mut runtime = shared.try_borrow_mut().ok()?;
        let orders = this.bind_mut().orders();
        runtime.take_orders(orders);
        let result = work(&mut runtime);
        {
            let mut node = this.bind_mut();
            (node.anchor_ly, node.time) = (runtime.frame.anchor_ly, runtime.time_s);
        }
        let (left, arrived) =
            (std::mem::take(&mut runtime.left), std::mem::take(&mut runtime.arrived));
        drop(runtime);
        for system in arrived.iter().filter(|system| system.is_instance_valid()) {
            system.clone().bind_mut().set_save_path(this.bind().save_path.clone());
        }
        for (signal, system) in left
            .iter()
            .map(|system| ("system_unloading", system))
            .chain(arrived.iter().map(|system| ("system_loaded", system)))
        {
            if this.is_instance_valid() && system.is_instance_valid() {
                this.emit_signal(signal, vslice![*system]);
            }
        }
        left.into_iter().filter(Gd::is_instance_valid).for_each(StarSystem::retire);
        Some(result)
    }

    pub(super) fn process_frame(this: Gd<Self>, budget: &Budget) {
        if Self::with_runtime(&this, |runtime| runtime.process_frame(budget)) == Some(true)
            && this.is_instance_valid()
        {
            stage::announce(&this, "settled", &[]);
        }
    }

    pub(super) fn present(this: Gd<Self>) {
        Self::with_runtime(&this, Runtime::present);
    }

    pub(super) fn clearance_m(this: &Gd<Self>, point: DVec3) -> Option<f64> {
        // Changed properties wait, or a query would free the ground under its caller.
        let (shared, pose) = (this.bind().runtime.clone()?, exact::pose(this.upcast_ref()));
        shared.try_borrow_mut().ok()?.clearance_m(pose, point)
    }
}
