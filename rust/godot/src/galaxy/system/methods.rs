//! What scripts can ask of a system.

use godot::prelude::*;
use starloom_galaxy::system::{SCALE, State, System};
use starloom_settings::{Limit, OutOfRange};

use super::StarSystem;
use super::parts::{Parts, turning_s};
use crate::arguments::Call;
use crate::convert::to_exact;
use crate::evolved::EvolvedWorld;
use crate::galaxy::info::StarInfo;
use crate::gravity::{GravityBody, NBodyWorld};
use crate::planet::OctreePlanet;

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

#[godot_api(secondary)]
impl StarSystem {
    /// The star, and then each planet followed by its moons, at time zero. With `small_bodies`, three
    /// asteroids, in some systems an evolved world, and a comet come last.
    ///
    /// Each has a `name`; a `kind` ("star", "planet", "moon", "asteroid", "evolved" or "comet"); its `parent`'s
    /// index, or -1; `position` and `velocity`, as three doubles in the system's frame; `mass`,
    /// `radius`, `temperature`, `surface_gravity`, `rotation_period` and `semi_major_axis`, in SI
    /// units; the `preset` and the `seed` of its ground; and `has_rings`.
    #[func]
    fn describe(
        seed: i64,
        #[opt(default = 1.0)] system_scale: f64,
        #[opt(default = false)] small_bodies: bool,
    ) -> Array<VarDictionary> {
        let Some(scale) = Call("StarSystem.describe").number(SCALE, system_scale) else {
            return Array::new();
        };
        let system = System::new(seed, scale);
        let is_listed =
            |(index, _): &(usize, State)| small_bodies || !system.bodies[*index].kind.is_small();
        let states = system.states_at(0.0).into_iter().enumerate();
        states.filter(is_listed).map(|(index, state)| entry(&system, index, state)).collect()
    }

    /// The star of the galaxy that this is the system of; null for a system on its own.
    #[func]
    fn get_star(&self) -> Option<Gd<StarInfo>> {
        self.star.map(StarInfo::of)
    }

    /// Asteroids and the comet included.
    #[func]
    fn get_body_count(&self) -> i64 {
        System::new(self.seed, 1.0).bodies.len() as i64
    }

    /// The planet that is most like Earth.
    #[func]
    fn get_home_index(&self) -> i64 {
        System::new(self.seed, 1.0).home() as i64
    }

    /// As an entry of [method describe], with its present position and velocity.
    #[func(gd_self)]
    fn get_body_info(this: Gd<Self>, index: i64) -> VarDictionary {
        let info =
            |parts: &mut Parts, index| Some(entry(&parts.system, index, parts.states()[index]));
        Self::with_body(&this, Call("StarSystem.get_body_info"), index, info).unwrap_or_default()
    }

    /// The node that moves and turns with a body. It lasts as long as the system.
    #[func(gd_self)]
    fn get_body(this: Gd<Self>, index: i64) -> Option<Gd<GravityBody>> {
        let node = |parts: &mut Parts, index: usize| Some(parts.parts[index].node.clone());
        Self::with_body(&this, Call("StarSystem.get_body"), index, node)
            .filter(Gd::is_instance_valid)
    }

    /// A body's ground, which is loaded if need be; null for the star and an evolved world. It is unloaded in a later frame
    /// that finds the camera far away, unless [method keep_planet_loaded] holds it.
    #[func(gd_self)]
    fn get_planet(this: Gd<Self>, index: i64) -> Option<Gd<OctreePlanet>> {
        Self::with_body(&this, Call("StarSystem.get_planet"), index, Parts::load)
            .filter(Gd::is_instance_valid)
    }

    /// As [method get_planet], for a body of the kind "evolved"; null for any other.
    #[func(gd_self)]
    fn get_evolved_world(this: Gd<Self>, index: i64) -> Option<Gd<EvolvedWorld>> {
        Self::with_body(&this, Call("StarSystem.get_evolved_world"), index, Parts::load_oddity)
    }

    /// Whether a body has its ground wherever the camera is.
    #[func(gd_self)]
    fn keep_planet_loaded(this: Gd<Self>, index: i64, #[opt(default = true)] keep: bool) {
        Self::with_body(&this, Call("StarSystem.keep_planet_loaded"), index, |parts, index| {
            parts.parts[index].is_kept = keep;
            Some(())
        });
    }

    /// The index of the body whose surface is nearest to a point of the scene; -1 after an error.
    #[func(gd_self)]
    fn find_nearest_body(this: Gd<Self>, global_position: Vector3) -> i64 {
        let call = Call("StarSystem.find_nearest_body");
        let nearest = call.position("global_position", &global_position).and_then(|point| {
            Self::with_body(&this, call, 0, |parts, _| parts.nearest(point, |_| true))
        });
        nearest.map_or(-1, |(index, _)| index as i64)
    }

    /// The world that moves the bodies. Its frame is the system's.
    #[func(gd_self)]
    fn get_nbody_world(this: Gd<Self>) -> Option<Gd<NBodyWorld>> {
        Self::with_body(&this, Call("StarSystem.get_nbody_world"), 0, |parts, _| {
            Some(parts.world.clone())
        })
    }

    /// Whether every body that is near has its ground, and that is settled.
    #[func(gd_self)]
    fn is_settled(this: Gd<Self>) -> bool {
        let planets = Self::with_parts(&this, |parts| {
            parts.next_change().is_none().then(|| parts.planets().collect::<Vec<_>>())
        });
        let oddities = Self::with_parts(&this, |parts| {
            Vec::from_iter(parts.parts.iter().filter_map(|it| it.oddity.clone()))
        });
        let mut oddities = oddities.into_iter().flatten().filter(Gd::is_instance_valid);
        oddities.all(|mut oddity| oddity.bind_mut().is_settled())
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
        work: impl FnOnce(&mut Parts, usize) -> Option<R>,
    ) -> Option<R> {
        let this = call.in_tree("the system", Some(this.clone()))?;
        Self::with_parts(&this, |parts| {
            let index = call.accept(index_in(&parts.system, "index", index))?;
            work(parts, index)
        })?
    }

    /// -1 is the home planet.
    pub(in crate::galaxy) fn choose_body(seed: i64, body: i64) -> Result<usize, String> {
        let system = System::new(seed, 1.0);
        if body == -1 {
            Ok(system.home())
        } else {
            index_in(&system, "body", body).map_err(|cause| cause.to_string())
        }
    }
}
