//! The system node: its properties and its steps in a frame.

mod bodies;
mod drawing;
mod methods;
mod star_info;

use std::cell::RefCell;
use std::rc::Rc;

use glam::{DAffine3, DVec3};
use godot::classes::notify::Node3DNotification;
use godot::prelude::*;
use starloom_galaxy::system::{SCALE, TIME_S};
use starloom_galaxy::{LIGHT_YEAR_M, Star};
use starloom_settings::{godot_settings, script_api};
use starloom_space::Generator;

use crate::nodes::gravity::{NBodyWorld, TIME_SCALE};
use crate::nodes::planet::OctreePlanet;
use crate::registry::roles::Surface;
use crate::registry::{Role, origins, role, roles};
use crate::render::Exposure;
use crate::schedule;
use crate::schedule::{Phase, Scheduled, Step};
use crate::values::{
    Call, GENERATOR, Novelty, in_editor, once_in_scene, paths, use_newest_generator,
};
use bodies::{Recipe, SystemBodies};
pub use star_info::StarInfo;

const CALL: Call = Call("StarSystem");

/// What all of a galaxy's systems are made with.
#[derive(Clone, Copy, PartialEq)]
pub struct SystemRules {
    /// 0 while none are loaded.
    pub reach_ly: f64,
    pub generator: Generator,
    pub scale: f64,
    pub time_scale: f64,
    pub show_orbits: bool,
}

/// What a system takes from the galaxy around it.
#[derive(Clone, Copy)]
pub struct Surroundings {
    pub exposure: Exposure,
    /// The scene's length of one.
    pub light_year: f64,
    /// The share of its star's light that is on.
    pub light: f64,
    pub casts_shadows: bool,
}

/// A star with its planets, moons, asteroids and comet, all from a seed, moving by real gravity.
///
/// A body is a point of light until a viewer comes near, and then an [OctreePlanet] that can be
/// landed on. Bodies are known by their index in [method describe]. To travel among them, add a
/// [FloatingOrigin] beside it. A [GalaxyChunkSpawner] makes these nodes by itself.
///
/// A value out of range is refused with an error, and the last good one stays.
#[godot_settings]
#[derive(GodotClass)]
#[class(tool, init, base = Node3D)]
pub struct StarSystem {
    /// A [member StarInfo.seed] gives that star. Any small number gives a star much like the Sun.
    #[export]
    seed: i64,
    /// Which version of the generator makes its bodies and their ground. A released version never changes, and better
    /// worlds come with a higher one. A node that is added in the editor gets the newest. From 1 to 2.
    #[export(range = (GENERATOR.min, GENERATOR.max, 1.0))]
    #[var(set)]
    #[init(val = 1)]
    generator_version: i64,

    /// Shrinks all sizes and distances, and keeps surface gravity. At 0.001 an Earth has a radius of 6 km,
    /// a day of 46 minutes and a year of 12 days. From 0.0001 to 1.
    #[setting(default = 1.0, limit = SCALE, step = 0.0001, exponential)]
    system_scale: f64,
    /// What this node stands at when the system is made: one of the `START_` constants.
    #[setting(choices = "Home Planet,Center")]
    start_at: i64,
    /// Draws a line along each orbit, and makes every body and the belt easy to see.
    #[export]
    show_orbits: bool,
    /// The system's clock. Setting it puts every body on its Kepler orbit for that moment, and keeps
    /// the planet that the main viewer is near where it is. Within ±1e17.
    #[export]
    #[var(get, set, hint = NONE, hint_string = "scientific:s")]
    time: PhantomVar<f64>,
    /// See [member NBodyWorld.time_scale].
    #[setting(default = 1.0, limit = TIME_SCALE, slider = 0..=1e6, step = 0.001, exponential)]
    time_scale: f64,
    /// The [member OctreePlanet.save_path] of all its planets. Each has its own
    /// [member OctreePlanet.save_key]. Empty: a planet's edits last until it is unloaded.
    #[export]
    #[var(set)]
    save_path: GString,
    /// The [member OctreePlanet.keep_edits] of all its planets.
    #[setting(then = pass_on_saving)]
    keep_edits: bool,

    /// Given by a galaxy.
    star: Option<Star>,
    surroundings: Option<Surroundings>,
    clock_s: f64,
    clock_was_set: bool,
    lacks_origin: bool,
    novelty: Novelty,
    bodies: Rc<RefCell<Option<SystemBodies>>>,
    base: Base<Node3D>,
}

#[godot_api]
impl INode3D for StarSystem {
    fn on_notification(&mut self, what: Node3DNotification) {
        let node = schedule::join(self, what).then(|| self.to_gd());
        if let Some(node) = node.filter(|node| self.novelty.is_new(node.upcast_ref())) {
            once_in_scene(node.instance_id(), use_newest_generator);
        }
    }

    fn get_configuration_warnings(&self) -> PackedStringArray {
        let message = "A StarSystem needs a FloatingOrigin: add one beside it, or its planets will leave the camera behind.";
        self.lacks_origin.then(|| GString::from(message)).into_iter().collect()
    }
}

#[script_api]
impl StarSystem {
    /// A view of the planet that is most like Earth, which lies along -z, three radii away.
    #[constant]
    const START_HOME_PLANET: i32 = 0;
    /// The centre of mass, which is inside the star. Planets circle the y axis.
    #[constant]
    const START_CENTER: i32 = 1;

    /// A body has been given its ground. Nothing of it is built yet, so its settings can still be
    /// changed at no cost.
    #[signal]
    fn planet_loaded(index: i64, planet: Gd<OctreePlanet>);

    /// The planet is about to be freed, with its children.
    #[signal]
    fn planet_unloading(index: i64, planet: Gd<OctreePlanet>);

    #[func]
    pub fn set_save_path(&mut self, path: GString) {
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
            this.bind().close_save();
        }
        this.upcast::<Node>().queue_free();
    }

    #[func]
    fn set_generator_version(&mut self, version: i64) {
        self.novelty.rule_out();
        self.generator_version =
            CALL.generator(version).map_or(self.generator_version, |_| version);
    }

    #[func]
    fn get_time(&self) -> f64 {
        self.clock_s()
    }

    #[func]
    fn set_time(&mut self, time: f64) {
        if CALL.number(TIME_S, time).is_some() {
            (self.clock_s, self.clock_was_set) = (time, true);
        }
    }
}

impl Scheduled for StarSystem {
    const ROLES: &[Role] = &[role::<roles::Celestial>(), role::<dyn Surface>()];
    const STEPS: &[Step<Self>] =
        &[(Phase::Systems, Self::load_bodies), (Phase::Backdrop, Self::present)];
}

impl StarSystem {
    pub fn of_star(star: Star, rules: &SystemRules, time_s: f64) -> Gd<Self> {
        let mut this = Self::new_alloc();
        this.set_name(&star.name());
        let mut node = this.bind_mut();
        (node.seed, node.star, node.system_scale, node.clock_s) =
            (star.seed, Some(star), rules.scale, time_s);
        (node.time_scale, node.generator_version) =
            (rules.time_scale, rules.generator.number().into());
        node.start_at = Self::START_CENTER.into();
        drop(node);
        this
    }

    pub fn follow(&mut self, time_scale: f64, show_orbits: bool, surroundings: Surroundings) {
        (self.time_scale, self.show_orbits) = (time_scale, show_orbits);
        self.surroundings = Some(surroundings);
    }

    fn loaded_planets(&self) -> Vec<Gd<OctreePlanet>> {
        let bodies = self.bodies.try_borrow().ok();
        let planets = bodies.iter().flat_map(|it| it.iter()).flat_map(SystemBodies::planets);
        planets.map(|(_, planet)| planet).collect()
    }

    fn pass_saving_to(&self, mut planet: Gd<OctreePlanet>) {
        planet.bind_mut().set_save_path(self.save_path.clone());
        planet.bind_mut().set_keeps_edits(self.keep_edits);
    }

    fn pass_on_saving(&mut self) {
        self.loaded_planets().into_iter().for_each(|planet| self.pass_saving_to(planet));
    }

    /// `path` has been checked.
    pub fn set_saving(&mut self, path: GString, keeps_edits: bool) {
        (self.save_path, self.keep_edits) = (path, keeps_edits);
        self.pass_on_saving();
    }

    pub fn close_save(&self) {
        self.loaded_planets().iter().for_each(|planet| planet.bind().close_save());
    }

    fn generator(&self) -> Generator {
        Generator::from_number(self.generator_version).unwrap_or_default()
    }

    fn surroundings(&self) -> Surroundings {
        self.surroundings.unwrap_or_else(|| Surroundings {
            exposure: Exposure::usual(),
            light_year: self.system_scale * LIGHT_YEAR_M,
            light: 1.0,
            casts_shadows: true,
        })
    }

    pub fn clock_s(&self) -> f64 {
        let bodies = self.bodies.try_borrow().ok().filter(|_| !self.clock_was_set);
        bodies.and_then(|bodies| bodies.as_ref()?.time_s()).unwrap_or(self.clock_s)
    }

    pub fn set_clock(this: &Gd<Self>, time_s: f64) {
        this.clone().bind_mut().set_time(time_s);
        Self::with_bodies(this, |_| ());
    }

    /// Runs `work` while the node is not bound, with bodies that match its properties, and then sends
    /// the signals that it has caused. `None` outside the tree, and from within other work.
    fn with_bodies<R>(this: &Gd<Self>, work: impl FnOnce(&mut SystemBodies) -> R) -> Option<R> {
        let (mut this, shared) = (this.clone(), Rc::clone(&this.bind().bodies));
        let time_s = this.bind().clock_s();
        let mut slot = shared.try_borrow_mut().ok().filter(|_| this.is_inside_tree())?;
        let (recipe, clock_was_set) = {
            let mut node = this.bind_mut();
            node.clock_s = time_s;
            let starts_at_home = node.start_at == i64::from(Self::START_HOME_PLANET);
            (
                Recipe {
                    generator: node.generator(),
                    seed: node.seed,
                    scale: node.system_scale,
                    starts_at_home,
                },
                std::mem::take(&mut node.clock_was_set),
            )
        };
        let old =
            slot.take_if(|bodies| bodies.recipe != recipe || !bodies.world.is_instance_valid());
        let is_new = slot.is_none();
        let bodies =
            slot.get_or_insert_with(|| SystemBodies::new(this.clone().upcast(), recipe, time_s));
        if is_new {
            bodies.set_time_scale(this.bind().time_scale);
        } else if clock_was_set {
            bodies.set_time(time_s);
        }
        let result = work(bodies);
        let (mut left, arrived) =
            (std::mem::take(&mut bodies.left), std::mem::take(&mut bodies.arrived));
        drop(slot);
        let planets = arrived.iter().filter(|(_, planet)| planet.is_instance_valid());
        planets.for_each(|(_, planet)| this.bind().pass_saving_to(planet.clone()));
        left.extend(old.iter().flat_map(SystemBodies::planets));
        Self::emit_for_each(&mut this, "planet_unloading", &left);
        left.into_iter().map(|(_, planet)| planet).filter(Gd::is_instance_valid).for_each(Gd::free);
        old.into_iter().for_each(SystemBodies::free);
        Self::emit_for_each(&mut this, "planet_loaded", &arrived);
        Some(result)
    }

    fn emit_for_each(this: &mut Gd<Self>, signal: &str, planets: &[(usize, Gd<OctreePlanet>)]) {
        for (index, planet) in planets {
            if this.is_instance_valid() && planet.is_instance_valid() {
                this.emit_signal(signal, vslice![*index as i64, *planet]);
            }
        }
    }

    /// Takes it out of the scene at once, and frees it once its callers have returned.
    pub fn retire(mut this: Gd<Self>) {
        let planets = Self::with_bodies(&this, |bodies| bodies.planets().collect::<Vec<_>>());
        Self::emit_for_each(&mut this, "planet_unloading", &planets.unwrap_or_default());
        if this.is_instance_valid() {
            this.get_parent().inspect(|parent| parent.clone().remove_child(&this));
            this.queue_free();
        }
    }

    /// The galaxy's axes, at the system's centre.
    pub fn galactic_pose(this: &Gd<Self>) -> Option<DAffine3> {
        Self::with_bodies(this, |bodies| {
            bodies.pose() * DAffine3::from_mat3(bodies.system.tilt.transpose())
        })
    }

    pub fn set_galactic_pose(this: &Gd<Self>, pose: DAffine3) {
        Self::with_bodies(this, |bodies| {
            bodies.set_pose(pose * DAffine3::from_mat3(bodies.system.tilt))
        });
    }

    /// The galactic pose, as seen by a camera that has a good view of this body.
    pub fn galactic_view_of(this: &Gd<Self>, index: usize) -> Option<DAffine3> {
        Self::with_bodies(this, |bodies| {
            bodies.view_of(index) * DAffine3::from_mat3(bodies.system.tilt.transpose())
        })
    }

    pub fn gather(this: &Gd<Self>) {
        Self::with_bodies(this, |bodies| NBodyWorld::gather(bodies.world.clone()));
    }

    fn load_bodies(mut this: Gd<Self>) {
        if in_editor() {
            let floats = origins::of(&this.clone().upcast()).next().is_some();
            if std::mem::replace(&mut this.bind_mut().lacks_origin, !floats) == floats {
                this.update_configuration_warnings();
            }
        }
        let (time_scale, surroundings) = (this.bind().time_scale, this.bind().surroundings());
        Self::with_bodies(&this, |bodies| bodies.process_frame(time_scale, surroundings));
    }

    fn present(this: Gd<Self>) {
        let (show_orbits, surroundings) = (this.bind().show_orbits, this.bind().surroundings());
        Self::with_bodies(&this, |bodies| bodies.present(show_orbits, surroundings));
    }
}

#[godot_dyn]
impl Surface for StarSystem {
    /// To the nearest body that has no ground yet.
    fn clearance_m(&mut self, point: DVec3) -> Option<f64> {
        let bodies = self.bodies.try_borrow().ok()?;
        let bodies = bodies.as_ref().filter(|bodies| bodies.world.is_instance_valid())?;
        Some(bodies.nearest(point, |nodes| nodes.planet.is_none() && nodes.evolved.is_none())?.1)
    }
}
