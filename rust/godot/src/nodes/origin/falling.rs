//! Gravity for a body that a script moves, such as a ship.

use godot::prelude::*;
use starloom_gravity::fall::{Ball, Fall};
use starloom_gravity::frames::Motion;
use starloom_settings::Limit;
use starloom_settings::script_api;

use super::FloatingOrigin;
use crate::nodes::gravity::{GravityBody, Simulation};
use crate::nodes::planet::OctreePlanet;
use crate::registry;
use crate::registry::origins::carries;
use crate::registry::roles::Globe;
use crate::values::convert::narrow;
use crate::values::{Call, exact};

const DURATION_S: Limit = Limit::new("duration", 1e-3, 1e12);
const COUNT: Limit = Limit::new("count", 1.0, 1024.0);

#[script_api(secondary)]
impl FloatingOrigin {
    /// The global acceleration of something that falls freely through a point of the scene. It has
    /// the pull of every [GravityBody] and [OctreePlanet], and allows for the frame's own fall and turning.
    #[func(gd_self)]
    fn get_free_fall(this: Gd<Self>, global_position: Vector3, velocity: Vector3) -> Vector3 {
        let call = Call("FloatingOrigin.get_free_fall");
        let acceleration = call.position("global_position", &global_position).and_then(|point| {
            Some(
                Self::fall(&this, call)?.acceleration(point, call.position("velocity", &velocity)?),
            )
        });
        narrow(acceleration.unwrap_or_default())
    }

    /// Where that fall leads: its start, and `count` global points, at most 1,024, evenly over
    /// `duration` seconds. It ends early at a body's radius. Bodies are taken to stay where they are in
    /// the scene, which holds well for as long as the path stays by the frame's body.
    #[func(gd_self)]
    fn predict_path(
        this: Gd<Self>,
        global_position: Vector3,
        velocity: Vector3,
        duration: f64,
        #[opt(default = 64)] count: i64,
    ) -> PackedVector3Array {
        let call = Call("FloatingOrigin.predict_path");
        let path = call.position("global_position", &global_position).and_then(|point| {
            let velocity = call.position("velocity", &velocity)?;
            let (duration_s, count) =
                (call.number(DURATION_S, duration)?, call.number(COUNT, count as f64)?);
            Some(Self::fall(&this, call)?.path(point, velocity, duration_s, count as usize))
        });
        path.into_iter().flatten().map(narrow).collect()
    }
}

fn fall_in(simulation: &mut Simulation) -> Fall {
    let (to_scene, constant) = (simulation.to_scene(), simulation.rules.law.gravitational_constant);
    let balls = simulation.shown.bodies.iter().map(|(_, body)| Ball {
        centre: to_scene.transform_point3(body.position),
        parameter: constant * body.mass,
        radius_m: body.radius,
    });
    let motion = simulation.motion(simulation.frame, simulation.rate.clamp(-1.0, 1.0));
    let in_scene = |Motion { centre, velocity, spin }| Motion {
        centre: to_scene.transform_point3(centre),
        velocity: to_scene.matrix3 * velocity,
        spin: to_scene.matrix3 * spin,
    };
    Fall { balls: balls.collect(), motion: simulation.frame.body().and(motion).map(in_scene) }
}

impl FloatingOrigin {
    fn fall(this: &Gd<Self>, call: Call) -> Option<Fall> {
        let origin: Gd<Node> = call.in_tree("the origin", Some(this.clone()))?.upcast();
        let mut fall =
            Self::with_body_frame(this, |body_frame| body_frame.with_simulation(fall_in))
                .flatten()
                .unwrap_or_default();
        for planet in registry::of(&origin).members::<OctreePlanet>() {
            let orbits = planet.get_parent().is_some_and(|it| it.try_cast::<GravityBody>().is_ok());
            if !orbits && carries(&origin, &planet.clone().upcast()) {
                let (radius_m, gravity) =
                    (planet.bind().radius_m(), planet.bind().surface_gravity());
                let centre = exact::pose(planet.upcast_ref()).translation;
                fall.balls.push(Ball {
                    centre,
                    parameter: gravity * radius_m * radius_m,
                    radius_m,
                });
            }
        }
        Some(fall)
    }
}
