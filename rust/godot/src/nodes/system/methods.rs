//! What scripts can ask of a system.

use godot::prelude::*;
use starloom_galaxy::system::{SCALE, State, System};
use starloom_settings::script_api;
use starloom_settings::{Limit, OutOfRange};
use starloom_space::Generator;

use super::StarSystem;
use super::bodies::{SystemBodies, turning_s};
use super::star_info::StarInfo;
use crate::nodes::evolved::EvolvedWorld;
use crate::nodes::gravity::{GravityBody, NBodyWorld};
use crate::nodes::planet::OctreePlanet;
use crate::values::convert::to_exact;
use crate::values::{Call, alive};

fn entry(system: &System, index: usize, state: State) -> VarDictionary {
    let body = &system.bodies[index];
    vdict! {
        "name" => body.name.as_str(),
        "kind" => body.kind.name(),
        "parent" => body.parent.map_or(-1, |parent| parent as i64),
        "mass" => body.mass_kg,
        "radius" => body.radius_m,
        "position" => &to_exact(state.position),
        "velocity" => &to_exact(state.velocity),
        "preset" => body.look.map_or("", |look| look.name()),
        "seed" => body.seed,
        "temperature" => body.kelvin,
        "surface_gravity" => body.surface_gravity(),
        "rotation_period" => turning_s(body),
        "semi_major_axis" => body.orbit.semi_major_axis,
        "has_rings" => body.look.is_some_and(|look| look.scenery.rings.is_some()),
    }
}

fn index_in(system: &System, name: &'static str, index: i64) -> Result<usize, OutOfRange> {
    Limit::new(name, 0.0, system.bodies.len() as f64 - 1.0)
        .check(index as f64)
        .map(|_| index as usize)
}

#[script_api(secondary)]
impl StarSystem {
    /// The star, and then each planet followed by its moons, at time zero. With `small_bodies`, three
    /// asteroids, in some systems an evolved world, and a comet come last.
    ///
    /// Each has a `name`; a `kind` ("star", "planet", "moon", "asteroid", "evolved" or "comet"); its `parent`'s
    /// index, or -1; `position` and `velocity`, as three doubles in the system's frame; `mass`,
    /// `radius`, `temperature`, `surface_gravity`, `rotation_period` and `semi_major_axis`, in SI
    /// units; the `preset` and the `seed` of its ground; and `has_rings`. See [member generator_version].
    #[func]
    #[any_thread]
    fn describe(
        seed: i64,
        #[opt(default = 1.0)] system_scale: f64,
        #[opt(default = false)] small_bodies: bool,
        #[opt(default = 1)] generator_version: i64,
    ) -> Array<VarDictionary> {
        let call = Call("StarSystem.describe");
        let system = call.number(SCALE, system_scale).and_then(|scale| {
            Some(System::for_generator(call.generator(generator_version)?, seed, scale))
        });
        let Some(system) = system else { return Array::new() };
        let is_listed =
            |(index, _): &(usize, State)| small_bodies || !system.bodies[*index].kind.is_small();
        let states = system.states_at(0.0).into_iter().enumerate();
        states.filter(is_listed).map(|(index, state)| entry(&system, index, state)).collect()
    }

    /// The star of the galaxy that this is the system of; null for a system on its own.
    #[func]
    #[any_thread]
    fn get_star(&self) -> Option<Gd<StarInfo>> {
        self.star.map(StarInfo::of)
    }

    /// Asteroids and the comet included.
    #[func]
    #[any_thread]
    fn get_body_count(&self) -> i64 {
        System::for_generator(self.generator(), self.seed, 1.0).bodies.len() as i64
    }

    /// The planet that is most like Earth.
    #[func]
    #[any_thread]
    fn get_home_index(&self) -> i64 {
        System::for_generator(self.generator(), self.seed, 1.0).home() as i64
    }

    /// As an entry of [method describe], with its present position and velocity.
    #[func(gd_self)]
    fn get_body_info(this: Gd<Self>, index: i64) -> VarDictionary {
        let info = |bodies: &mut SystemBodies, index| {
            Some(entry(&bodies.system, index, bodies.states()[index]))
        };
        Self::with_body(&this, Call("StarSystem.get_body_info"), index, info).unwrap_or_default()
    }

    /// The node that moves and turns with a body. It lasts as long as the system; null if you have freed it.
    #[func(gd_self)]
    fn get_body(this: Gd<Self>, index: i64) -> Option<Gd<GravityBody>> {
        let node = |bodies: &mut SystemBodies, index: usize| alive(&bodies.all[index].node);
        Self::with_body(&this, Call("StarSystem.get_body"), index, node)
            .filter(Gd::is_instance_valid)
    }

    /// A body's ground, which is loaded if need be; null for the star and an evolved world. It is unloaded in a later frame
    /// that finds every viewer far away, unless [method keep_planet_loaded] holds it.
    #[func(gd_self)]
    fn get_planet(this: Gd<Self>, index: i64) -> Option<Gd<OctreePlanet>> {
        Self::with_body(&this, Call("StarSystem.get_planet"), index, SystemBodies::load)
            .filter(Gd::is_instance_valid)
    }

    /// As [method get_planet], for a body of the kind "evolved"; null for any other.
    #[func(gd_self)]
    fn get_evolved_world(this: Gd<Self>, index: i64) -> Option<Gd<EvolvedWorld>> {
        Self::with_body(
            &this,
            Call("StarSystem.get_evolved_world"),
            index,
            SystemBodies::load_evolved,
        )
    }

    /// Whether a body has its ground wherever the viewers are.
    #[func(gd_self)]
    fn keep_planet_loaded(this: Gd<Self>, index: i64, #[opt(default = true)] keep: bool) {
        Self::with_body(&this, Call("StarSystem.keep_planet_loaded"), index, |bodies, index| {
            bodies.all[index].is_kept = keep;
            Some(())
        });
    }

    /// The index of the body whose surface is nearest to a point of the scene; -1 after an error.
    #[func(gd_self)]
    fn find_nearest_body(this: Gd<Self>, global_position: Vector3) -> i64 {
        let call = Call("StarSystem.find_nearest_body");
        let nearest = call.position("global_position", &global_position).and_then(|point| {
            Self::with_body(&this, call, 0, |bodies, _| bodies.nearest(point, |_| true))
        });
        nearest.map_or(-1, |(index, _)| index as i64)
    }

    /// The world that moves the bodies. Its frame is the system's.
    #[func(gd_self)]
    fn get_nbody_world(this: Gd<Self>) -> Option<Gd<NBodyWorld>> {
        Self::with_body(&this, Call("StarSystem.get_nbody_world"), 0, |bodies, _| {
            Some(bodies.world.clone())
        })
    }

    /// Whether every body that is near has its ground, and that is settled.
    #[func(gd_self)]
    fn is_settled(this: Gd<Self>) -> bool {
        let planets = Self::with_bodies(&this, |bodies| {
            bodies.next_change().is_none().then(|| bodies.planets().collect::<Vec<_>>())
        });
        let evolved_worlds = Self::with_bodies(&this, |bodies| {
            Vec::from_iter(bodies.all.iter().filter_map(|it| alive(it.evolved.as_ref()?)))
        });
        let mut evolved_worlds = evolved_worlds.into_iter().flatten().filter(Gd::is_instance_valid);
        evolved_worlds.all(|mut evolved| evolved.bind_mut().is_settled())
            && planets.flatten().is_some_and(|planets| {
                planets.into_iter().all(|(_, planet)| OctreePlanet::is_settled(planet))
            })
    }
}

impl StarSystem {
    fn with_body<R>(
        this: &Gd<Self>,
        call: Call,
        index: i64,
        work: impl FnOnce(&mut SystemBodies, usize) -> Option<R>,
    ) -> Option<R> {
        let this = call.in_tree("the system", Some(this.clone()))?;
        Self::with_bodies(&this, |bodies| {
            let index = call.accept(index_in(&bodies.system, "index", index))?;
            work(bodies, index)
        })?
    }

    /// -1 is the home planet.
    pub fn choose_body(generator: Generator, seed: i64, body: i64) -> Result<usize, String> {
        let system = System::for_generator(generator, seed, 1.0);
        if body == -1 {
            Ok(system.home())
        } else {
            index_in(&system, "body", body).map_err(|cause| cause.to_string())
        }
    }
}
