//! The system node: its properties and its part in a frame.

mod drawing;
mod methods;
mod parts;

use std::cell::RefCell;
use std::rc::Rc;

use glam::{DAffine3, DVec3};
use godot::classes::notify::Node3DNotification;
use godot::prelude::*;
use starloom_galaxy::sight::flux_of;
use starloom_galaxy::system::{SCALE, TIME_S};
use starloom_galaxy::{LIGHT_YEAR_M, Star};

use super::field::Exposure;
use super::runtime::USUAL_MAGNITUDE;
use super::visits::Rules;
use crate::arguments::Call;
use crate::gravity::{NBodyWorld, TIME_SCALE};
use crate::planet::OctreePlanet;
use crate::stage::{self, Role};
use crate::{exact, origin, save};
use parts::{Parts, Recipe};

const CALL: Call = Call("StarSystem");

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
/// A body is a point of light until the camera comes near, and then an [OctreePlanet] that can be
/// landed on. Bodies are known by their index in [method describe]. To travel among them, add a
/// [FloatingOrigin] beside it. A [GalaxyChunkSpawner] makes these nodes by itself.
///
/// A value out of range is refused with an error, and the last good one stays.
#[derive(GodotClass)]
#[class(tool, init, base = Node3D)]
pub struct StarSystem {
    /// A [member StarInfo.seed] gives that star. Any small number gives a star much like the Sun.
    #[export]
    seed: i64,
    /// Shrinks all sizes and distances, and keeps surface gravity. At 0.001 an Earth has a radius of
    /// 6 km, a day of 46 minutes and a year of 12 days. From 0.0001 to 1.
    #[export(range = (0.0001, 1.0, 0.0001, exp))]
    #[var(set)]
    #[init(val = 1.0)]
    system_scale: f64,
    /// What this node stands at when the system is made: one of the `START_` constants.
    #[export]
    #[var(set, hint = ENUM, hint_string = "Home Planet,Center")]
    start_at: i64,
    /// Draws a line along each orbit, and makes every body and the belt easy to see.
    #[export]
    show_orbits: bool,
    /// The system's clock. Setting it puts every body on its Kepler orbit for that moment, and keeps
    /// the planet that the camera is near where it is. Within ±1e17.
    #[export]
    #[var(get, set, hint = NONE, hint_string = "scientific:s")]
    time: PhantomVar<f64>,
    /// See [member NBodyWorld.time_scale].
    #[export(range = (0.0, 1000000.0, 0.001, or_greater, or_less, exp))]
    #[var(set)]
    #[init(val = 1.0)]
    time_scale: f64,
    /// The [member OctreePlanet.save_path] of all its planets. Each has its own
    /// [member OctreePlanet.save_key]. Empty: a planet's edits last until it is unloaded.
    #[export]
    #[var(set)]
    save_path: GString,

    /// Given by a galaxy.
    star: Option<Star>,
    surroundings: Option<Surroundings>,
    clock_s: f64,
    clock_was_set: bool,
    lacks_origin: bool,
    parts: Rc<RefCell<Option<Parts>>>,
    base: Base<Node3D>,
}

#[godot_api]
impl INode3D for StarSystem {
    fn on_notification(&mut self, what: Node3DNotification) {
        if what == Node3DNotification::ENTER_TREE {
            stage::join(Role::System, &self.to_gd().upcast());
        }
    }

    fn get_configuration_warnings(&self) -> PackedStringArray {
        let message = "A StarSystem needs a FloatingOrigin: add one beside it, or its planets will leave the camera behind.";
        self.lacks_origin.then(|| GString::from(message)).into_iter().collect()
    }
}

#[godot_api]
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
    fn set_system_scale(&mut self, scale: f64) {
        CALL.assign(SCALE, scale, &mut self.system_scale);
    }

    #[func]
    fn set_start_at(&mut self, start: i64) {
        if CALL.choice("start_at", start, 2) {
            self.start_at = start;
        }
    }

    #[func]
    pub(super) fn set_save_path(&mut self, path: GString) {
        if save::accept_path(CALL, &path).is_some() {
            let parts = self.parts.try_borrow().ok();
            for (_, mut planet) in
                parts.iter().flat_map(|parts| parts.iter()).flat_map(Parts::planets)
            {
                planet.bind_mut().set_save_path(path.clone());
            }
            self.save_path = path;
        }
    }

    #[func]
    fn get_time(&self) -> f64 {
        self.clock_s()
    }

    #[func]
    fn set_time(&mut self, time: f64) {
        self.clock_was_set |= CALL.assign(TIME_S, time, &mut self.clock_s);
    }

    #[func]
    fn set_time_scale(&mut self, scale: f64) {
        CALL.assign(TIME_SCALE, scale, &mut self.time_scale);
    }
}

impl StarSystem {
    pub(super) fn of_star(star: Star, rules: &Rules, time_s: f64) -> Gd<Self> {
        let mut this = Self::new_alloc();
        this.set_name(&star.name());
        let mut node = this.bind_mut();
        (node.seed, node.star, node.system_scale, node.clock_s) =
            (star.seed, Some(star), rules.scale, time_s);
        node.time_scale = rules.time_scale;
        node.start_at = Self::START_CENTER.into();
        drop(node);
        this
    }

    pub(super) fn follow(
        &mut self,
        time_scale: f64,
        show_orbits: bool,
        surroundings: Surroundings,
    ) {
        (self.time_scale, self.show_orbits) = (time_scale, show_orbits);
        self.surroundings = Some(surroundings);
    }

    fn surroundings(&self) -> Surroundings {
        self.surroundings.unwrap_or_else(|| Surroundings {
            exposure: Exposure { least_flux: flux_of(USUAL_MAGNITUDE), brightness: 1.0 },
            light_year: self.system_scale * LIGHT_YEAR_M,
            light: 1.0,
            casts_shadows: true,
        })
    }

    pub(super) fn clock_s(&self) -> f64 {
        let parts = self.parts.try_borrow().ok().filter(|_| !self.clock_was_set);
        parts.and_then(|parts| parts.as_ref()?.time_s()).unwrap_or(self.clock_s)
    }

    pub(super) fn set_clock(this: &Gd<Self>, time_s: f64) {
        this.clone().bind_mut().set_time(time_s);
        Self::with_parts(this, |_| ());
    }

    /// Runs `work` while the node is not bound, with parts that match its properties, and then sends
    /// the signals that it has caused. `None` outside the tree, and from within other work.
    fn with_parts<R>(this: &Gd<Self>, work: impl FnOnce(&mut Parts) -> R) -> Option<R> {
        let (mut this, shared) = (this.clone(), Rc::clone(&this.bind().parts));
        let time_s = this.bind().clock_s();
        let mut slot = shared.try_borrow_mut().ok().filter(|_| this.is_inside_tree())?;
        let (recipe, clock_was_set) = {
            let mut node = this.bind_mut();
            node.clock_s = time_s;
            let starts_at_home = node.start_at == i64::from(Self::START_HOME_PLANET);
            (
                Recipe { seed: node.seed, scale: node.system_scale, starts_at_home },
                std::mem::take(&mut node.clock_was_set),
            )
        };
        let old = slot.take_if(|parts| parts.recipe != recipe || !parts.world.is_instance_valid());
        let is_new = slot.is_none();
        let parts = slot.get_or_insert_with(|| Parts::new(this.clone().upcast(), recipe, time_s));
        if is_new {
            parts.set_time_scale(this.bind().time_scale);
        } else if clock_was_set {
            parts.set_time(time_s);
        }
        let result = work(parts);
        let (mut left, arrived) =
            (std::mem::take(&mut parts.left), std::mem::take(&mut parts.arrived));
        drop(slot);
        for (_, planet) in arrived.iter().filter(|(_, planet)| planet.is_instance_valid()) {
            planet.clone().bind_mut().set_save_path(this.bind().save_path.clone());
        }
        left.extend(old.iter().flat_map(Parts::planets));
        Self::announce(&mut this, "planet_unloading", &left);
        left.into_iter().map(|(_, planet)| planet).filter(Gd::is_instance_valid).for_each(Gd::free);
        old.into_iter().for_each(Parts::free);
        Self::announce(&mut this, "planet_loaded", &arrived);
        Some(result)
    }

    fn announce(this: &mut Gd<Self>, signal: &str, planets: &[(usize, Gd<OctreePlanet>)]) {
        for (index, planet) in planets {
            if this.is_instance_valid() && planet.is_instance_valid() {
                this.emit_signal(signal, vslice![*index as i64, *planet]);
            }
        }
    }

    /// Takes it out of the scene at once, and frees it once its callers have returned.
    pub(super) fn retire(mut this: Gd<Self>) {
        let planets = Self::with_parts(&this, |parts| parts.planets().collect::<Vec<_>>());
        Self::announce(&mut this, "planet_unloading", &planets.unwrap_or_default());
        if this.is_instance_valid() {
            this.get_parent().inspect(|parent| parent.clone().remove_child(&this));
            this.queue_free();
        }
    }

    /// The galaxy's axes, at the system's centre.
    pub(super) fn galactic_pose(this: &Gd<Self>) -> Option<DAffine3> {
        Self::with_parts(this, |parts| {
            parts.pose() * DAffine3::from_mat3(parts.system.tilt.transpose())
        })
    }

    pub(super) fn set_galactic_pose(this: &Gd<Self>, pose: DAffine3) {
        Self::with_parts(this, |parts| {
            parts.set_pose(pose * DAffine3::from_mat3(parts.system.tilt))
        });
    }

    /// The galactic pose, as seen by a camera that has a good view of this body.
    pub(super) fn galactic_view_of(this: &Gd<Self>, index: usize) -> Option<DAffine3> {
        Self::with_parts(this, |parts| {
            parts.view_of(index) * DAffine3::from_mat3(parts.system.tilt.transpose())
        })
    }

    pub(super) fn gather(this: &Gd<Self>) {
        Self::with_parts(this, |parts| NBodyWorld::gather(parts.world.clone()));
    }

    pub(super) fn clearance_m(this: &Gd<Self>, point: DVec3) -> Option<f64> {
        let shared = Rc::clone(&this.bind().parts);
        let parts = shared.try_borrow().ok()?;
        let parts = parts.as_ref().filter(|parts| parts.world.is_instance_valid())?;
        Some(parts.nearest(point, |part| part.planet.is_none() && part.oddity.is_none())?.1)
    }

    pub(super) fn process_frame(mut this: Gd<Self>) {
        if stage::in_editor() {
            let node = this.clone().upcast();
            let floats =
                stage::members(Role::Origin).iter().any(|other| origin::carries(other, &node));
            if std::mem::replace(&mut this.bind_mut().lacks_origin, !floats) == floats {
                this.update_configuration_warnings();
            }
        }
        let (time_scale, surroundings) = (this.bind().time_scale, this.bind().surroundings());
        Self::with_parts(&this, |parts| parts.process_frame(time_scale, surroundings));
    }

    pub(super) fn present(this: Gd<Self>) {
        let (show_orbits, surroundings) = (this.bind().show_orbits, this.bind().surroundings());
        let eye = crate::planet::current_camera(this.upcast_ref())
            .map(|camera| exact::pose(&camera).translation);
        Self::with_parts(&this, |parts| {
            parts.present(eye.unwrap_or_default(), show_orbits, surroundings)
        });
    }
}
