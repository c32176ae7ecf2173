//! The galaxy node: its properties and its part in a frame.

mod finder;
mod glow;
mod loaded_systems;
mod methods;
mod runtime;
mod star_field;

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::{Mutex, PoisonError};

use glam::DVec3;
use godot::classes::notify::Node3DNotification;
use godot::prelude::*;
use starloom_galaxy::system::{SCALE, TIME_S};
use starloom_galaxy::{COORDINATE_LY, Frame, Galaxy, LIGHT_YEAR_M, Settings};
use starloom_settings::OutOfRange;
use starloom_settings::{godot_settings, script_api};
use starloom_space::Generator;

use crate::nodes::gravity::TIME_SCALE;
use crate::nodes::sky;
use crate::nodes::system::{StarSystem, SystemRules};
use crate::properties::Holds;
use crate::registry::roles::Surface;
use crate::registry::{Role, role, roles};
use crate::schedule;
use crate::schedule::{Phase, Scheduled, Step, WorldStep};
use crate::values::convert::to_exact;
use crate::values::{
    Call, Coordinates, GENERATOR, Novelty, exact, in_editor, once_in_scene, paths,
    use_newest_generator,
};
use runtime::{GalaxyConfig, Runtime};

const CALL: Call = Call("GalaxyChunkSpawner");
/// The registries belong to the main thread, and a [`finder::StarFinder`] works on any.
static ALL: Mutex<Vec<InstanceId>> = Mutex::new(Vec::new());
/// As far from the centre, and from the plane, as the Sun is.
const START_LY: DVec3 = DVec3::new(0.0, 60.0, 26_000.0);

/// A galaxy around its viewers: its stars, its glow, and the systems of the stars that come near.
///
/// Nothing is stored: a star follows from the seed and the settings. Places in the galaxy are three
/// doubles, in light years from its centre, each within ±1e12. To travel in it, add a
/// [FloatingOrigin] beside it; to search it, a [StarFinder].
///
/// A value out of range is refused with an error, and the last good one stays.
#[godot_settings]
#[derive(GodotClass)]
#[class(tool, init, base = Node3D)]
pub struct GalaxyChunkSpawner {
    #[settings]
    settings: Settings,
    /// Which version of the generator makes its stars and their systems. A released version never changes, and better
    /// worlds come with a higher one. A node that is added in the editor gets the newest. From 1 to 2.
    #[export(range = (GENERATOR.min, GENERATOR.max, 1.0))]
    #[var(set)]
    #[init(val = 1)]
    #[setting(internal, after = seed)]
    generator_version: i64,

    /// One of the `SHAPE_` constants.
    #[setting(choices = "Disc,Infinite", after = generator_version)]
    shape: i64,

    /// The place in the galaxy that this node stands at. In a game, the node moves to each star whose
    /// system is loaded, and this with it: see [method get_viewer_position].
    #[export_group(name = "Place")]
    #[export]
    #[var(get, set)]
    origin_position: PhantomVar<PackedFloat64Array>,
    /// The galaxy's scale in the scene. It is true by default; for a map that a camera can cross by itself,
    /// try 1.
    #[setting(default = LIGHT_YEAR_M, range = 1e-4..=1e17, scientific, unit = "m", then = review_warnings)]
    light_year_length: f64,

    /// Of the stars.
    #[export_group(name = "Look")]
    #[setting(default = 1.0, range = 0..=100, slider = 0..=4)]
    star_brightness: f64,
    /// Of the glow and the nebulae. At 0 they cost nothing.
    #[setting(default = 1.0, range = 0..=100, slider = 0..=4)]
    glow_brightness: f64,
    /// For maps: stars within about 50 light years are at least this bright.
    #[setting(range = 0..=100, slider = 0..=4)]
    neighbor_brightness: f64,

    /// Loads the systems of up to two stars near each viewer. None are loaded in the editor, or where the
    /// galaxy is more compact than they are.
    #[export_group(name = "Systems")]
    #[setting(default = true, then = review_warnings)]
    load_systems: bool,
    /// How near a viewer must come to a star.
    #[setting(default = 0.5, range = 0.1..=10, exponential, unit = "ly")]
    load_distance: f64,
    /// See [member StarSystem.system_scale]. From 0.0001 to 1.
    #[setting(default = 1.0, limit = SCALE, step = 0.0001, exponential, then = review_warnings)]
    system_scale: f64,
    /// See [member StarSystem.show_orbits].
    #[export]
    show_orbits: bool,
    /// The universe's clock, which says where a system's planets are when it is loaded. Within ±1e17.
    #[setting(limit = TIME_S, scientific, unit = "s", then = note_clock)]
    time: f64,
    /// See [member NBodyWorld.time_scale].
    #[setting(default = 1.0, limit = TIME_SCALE, slider = 0..=1e6, step = 0.001, exponential)]
    time_scale: f64,
    /// The file that keeps the edits of all its planets. See [member StarSystem.save_path].
    #[export]
    #[var(set)]
    save_path: GString,
    /// The [member OctreePlanet.keep_edits] of all its planets.
    #[setting(then = pass_on_saving)]
    keep_edits: bool,

    #[init(val = START_LY)]
    anchor_ly: DVec3,
    /// What a script has set since the runtime last looked.
    was_moved: bool,
    clock_was_set: bool,
    novelty: Novelty,
    runtime: Option<Rc<RefCell<Runtime>>>,
    base: Base<Node3D>,
}

#[godot_api]
impl INode3D for GalaxyChunkSpawner {
    fn on_notification(&mut self, what: Node3DNotification) {
        let node = schedule::join(self, what).then(|| self.to_gd());
        if let Some(node) = &node {
            let mut all = ALL.lock().unwrap_or_else(PoisonError::into_inner);
            all.retain(|id| id.lookup_validity() && *id != node.instance_id());
            all.push(node.instance_id());
            all.sort_by_key(|id| id.to_i64());
        }
        if let Some(node) = node.filter(|node| self.novelty.is_new(node.upcast_ref())) {
            once_in_scene(node.instance_id(), use_newest_generator);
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

#[script_api]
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
    fn set_generator_version(&mut self, version: i64) {
        self.novelty.rule_out();
        self.generator_version =
            CALL.generator(version).map_or(self.generator_version, |_| version);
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
    fn set_save_path(&mut self, path: GString) {
        if paths::accept_path(CALL, &path).is_some() {
            self.save_path = path;
            self.pass_on_saving();
        }
    }

    /// As [method Node.queue_free], but its planets' edits are saved and their file is closed at once.
    #[func(gd_self)]
    #[any_thread]
    fn queue_free(this: Gd<Self>) {
        if godot::init::is_main_thread() {
            this.bind().loaded_systems().iter().for_each(|system| system.bind().close_save());
        }
        this.upcast::<Node>().queue_free();
    }
}

impl Scheduled for GalaxyChunkSpawner {
    const ROLES: &[Role] =
        &[role::<roles::Celestial>(), role::<roles::Backdrop>(), role::<dyn Surface>()];
    const STEPS: &[Step<Self>] = &[
        (Phase::Galaxy, Self::stream),
        (Phase::Backdrop, |this| _ = Self::with_runtime(&this, Runtime::present)),
    ];
    const WORLD_STEPS: &[WorldStep] = &[sky::STEP];
}

impl GalaxyChunkSpawner {
    /// In any world, oldest first. Any thread may ask.
    fn all_in_tree() -> Vec<Gd<Self>> {
        let ids = ALL.lock().unwrap_or_else(PoisonError::into_inner).clone();
        ids.into_iter()
            .flat_map(Gd::<Self>::try_from_instance_id)
            .filter(|it| it.is_inside_tree())
            .collect()
    }

    fn loaded_systems(&self) -> Vec<Gd<StarSystem>> {
        let runtime = self.runtime.as_ref().and_then(|runtime| runtime.try_borrow().ok());
        let systems = runtime.iter().flat_map(|it| &it.systems.loaded).map(|it| &it.system);
        systems.filter(|system| system.is_instance_valid()).cloned().collect()
    }

    fn pass_saving_to(&self, mut system: Gd<StarSystem>) {
        system.bind_mut().set_saving(self.save_path.clone(), self.keep_edits);
    }

    fn pass_on_saving(&mut self) {
        self.loaded_systems().into_iter().for_each(|system| self.pass_saving_to(system));
    }

    fn generator(&self) -> Generator {
        Generator::from_number(self.generator_version).unwrap_or_default()
    }

    fn settings(&self) -> Settings {
        Settings { is_infinite: self.shape == i64::from(Self::SHAPE_INFINITE), ..self.read() }
    }

    fn galaxy(&self) -> Result<Galaxy, OutOfRange> {
        Galaxy::for_generator(self.generator(), self.settings())
    }

    fn review_warnings(&mut self) {
        self.base_mut().update_configuration_warnings();
    }

    fn note_clock(&mut self) {
        self.clock_was_set = true;
    }

    fn has_room(&self) -> bool {
        self.light_year_length >= 0.9 * self.system_scale * LIGHT_YEAR_M
    }

    fn config(&mut self) -> GalaxyConfig {
        let loads = self.load_systems && self.has_room() && !in_editor();
        let pose = exact::pose(&self.base());
        GalaxyConfig {
            settings: self.settings(),
            own_frame: Frame::new(self.anchor_ly, pose, self.light_year_length),
            was_moved: std::mem::take(&mut self.was_moved),
            time_s: self.time,
            clock_was_set: std::mem::take(&mut self.clock_was_set),
            star_brightness: self.star_brightness,
            glow_brightness: self.glow_brightness,
            neighbor_brightness: self.neighbor_brightness,
            rules: SystemRules {
                reach_ly: if loads { self.load_distance } else { 0.0 },
                generator: self.generator(),
                scale: self.system_scale,
                time_scale: self.time_scale,
                show_orbits: self.show_orbits,
            },
        }
    }

    /// Runs `work` while the node is not bound, and then sends the signals that it has caused. `None`
    /// from within other work.
    fn with_runtime<R>(this: &Gd<Self>, work: impl FnOnce(&mut Runtime) -> R) -> Option<R> {
        let mut this = this.clone();
        if !this.is_inside_tree() {
            return Call("GalaxyChunkSpawner")
                .refuse("it is not in the scene tree, but must be added to it first");
        }
        if this.bind().runtime.is_none() {
            let config = this.bind_mut().config();
            let runtime = Runtime::new(this.clone().upcast(), config)?;
            this.bind_mut().runtime = Some(Rc::new(RefCell::new(runtime)));
        }
        let shared = this.bind().runtime.clone()?;
        let mut runtime = shared.try_borrow_mut().ok()?;
        let config = this.bind_mut().config();
        runtime.apply(config);
        let result = work(&mut runtime);
        {
            let mut node = this.bind_mut();
            (node.anchor_ly, node.time) = (runtime.frame.anchor_ly, runtime.time_s);
        }
        let (left, arrived) =
            (std::mem::take(&mut runtime.left), std::mem::take(&mut runtime.arrived));
        drop(runtime);
        for system in arrived.iter().filter(|system| system.is_instance_valid()) {
            this.bind().pass_saving_to(system.clone());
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

    fn stream(this: Gd<Self>) {
        if Self::with_runtime(&this, |runtime| runtime.stream(&schedule::budget())) == Some(true)
            && this.is_instance_valid()
        {
            schedule::emit_deferred(&this, "settled", &[]);
        }
    }
}

#[godot_dyn]
impl Surface for GalaxyChunkSpawner {
    /// Changed properties wait, or a query would free the ground under its caller.
    fn clearance_m(&mut self, point: DVec3) -> Option<f64> {
        self.runtime.as_ref()?.try_borrow_mut().ok()?.clearance_m(exact::pose(&self.base()), point)
    }
}
