//! What rigid bodies feel in space, beside the pull of the planet that they are near: the other
//! bodies, and the motion of the frame. So a thrown crate follows the orbit that a body node would.

use glam::DVec3;
use godot::classes::{PhysicsBody3D, RigidBody3D};
use godot::prelude::*;
use starloom_gravity::frames::pull_of;

use crate::nodes::gravity::Simulation;
use crate::physics::{GravityArea, REACH_IN_RADII, is_parked};
use crate::registry;
use crate::registry::origins::carries;
use crate::registry::roles;
use crate::values::convert::{narrow, widen};
use crate::values::exact;

/// How far from a planet's centre its rules hold.
#[derive(Clone, Copy)]
struct Zones {
    /// Nothing but the planet pulls.
    ground_m: f64,
    /// The planet pulls physics bodies by itself.
    pull_m: f64,
}

#[derive(Default)]
pub struct OrbitForces {
    /// Keeps the project's own gravity out of space.
    vacuum: Option<GravityArea>,
}

impl OrbitForces {
    pub fn apply(&mut self, origin: &Gd<Node>, simulation: &Simulation) -> Option<()> {
        let space = origin.clone().cast::<Node3D>().get_world_3d()?.get_space();
        self.vacuum.take_if(|area| area.space() != space);
        self.vacuum.get_or_insert_with(|| GravityArea::vacuum(space));

        let is_free =
            |body: &Gd<PhysicsBody3D>| carries(origin, &body.clone().upcast()) && !is_parked(body);
        let is_moving = |rigid: &Gd<RigidBody3D>| {
            !rigid.is_sleeping() && !rigid.is_freeze_enabled() && rigid.can_process()
        };
        let bodies = registry::of(origin).playing::<roles::Body, PhysicsBody3D>().into_iter();
        let rigids = bodies.filter_map(|body| body.try_cast().ok()).filter(is_moving);
        let mut rigids = rigids.filter(|rigid| is_free(&rigid.clone().upcast())).peekable();
        rigids.peek()?;

        // Physics runs in real time, and a warped frame's forces would fling it apart.
        let motion = simulation.motion(simulation.frame, simulation.rate.clamp(-1.0, 1.0))?;
        let (law, all, to_scene) =
            (&simulation.rules.law, &simulation.shown.bodies, simulation.to_scene());
        let frame_fall =
            simulation.frame.body().map_or(DVec3::ZERO, |_| pull_of(law, all, motion.centre));
        let planets: Vec<_> = simulation
            .members
            .iter()
            .filter_map(|member| {
                let mut planet = member.planet.clone()?;
                let mut planet = planet.dyn_bind_mut();
                let zones = Zones {
                    ground_m: planet.ground_zone_m()?,
                    pull_m: REACH_IN_RADII * planet.radius_m(),
                };
                Some((member.id, simulation.shown.get(member.id)?.position, zones))
            })
            .collect();

        let to_world = to_scene.inverse();
        for mut rigid in rigids {
            let point = to_world.transform_point3(exact::pose(rigid.upcast_ref()).translation);
            // Near the ground, things rest and fall as they do on a planet that stands still.
            if planets.iter().any(|(_, centre, zones)| centre.distance(point) < zones.ground_m) {
                continue;
            }
            let pulling =
                planets.iter().filter(|(_, centre, zones)| centre.distance(point) < zones.pull_m);
            let own = pulling.min_by(|a, b| a.2.pull_m.total_cmp(&b.2.pull_m)).map(|(id, ..)| *id);
            let pull = pull_of(law, all.iter().filter(|(id, _)| Some(*id) != own), point);
            let velocity = to_world.matrix3 * widen(rigid.get_linear_velocity());
            let acceleration = (pull - frame_fall) * f64::from(rigid.get_gravity_scale())
                + motion.apparent_acceleration(point, velocity);
            let force = narrow(to_scene.matrix3 * acceleration * f64::from(rigid.get_mass()));
            if force.is_finite() {
                rigid.apply_central_force(force);
            }
        }
        Some(())
    }
}
