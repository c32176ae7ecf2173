//! What scripts can ask about one body's orbit: setting up a circle, and reading what it is.

use glam::DVec3;
use godot::classes::EditorInterface;
use godot::global::Error;
use godot::prelude::*;
use starloom_gravity::frames::primary_of;
use starloom_gravity::kepler::{Orbit, circular_velocity};
use starloom_gravity::{Body, Law};
use starloom_settings::script_api;

use super::NBodyWorld;
use super::body::GravityBody;
use super::kepler::KeplerOrbit;
use super::members::bodies_below;
use super::simulation::Simulation;
use crate::values::convert::narrow;
use crate::values::{Call, in_editor};

#[script_api(secondary)]
impl GravityBody {
    /// Sets its velocity for a circle around `other`. With null, that is the [GravityBody] above
    /// it, or else the heavier one whose tide on it is strongest. The plane of its present motion is
    /// kept; from rest, it circles east, as level as it can.
    #[func(gd_self)]
    fn orbit_around(this: Gd<Self>, other: Option<Gd<GravityBody>>) -> Error {
        orbit_around(this, other).map_or(Error::ERR_INVALID_PARAMETER, |()| Error::OK)
    }

    #[func(gd_self)]
    fn _orbit_with_undo(this: Gd<Self>) {
        orbit_with_undo(this);
    }

    /// Its present two-body orbit around `other`, chosen as in [method orbit_around]. Null after an
    /// error.
    #[func(gd_self)]
    fn get_orbit(this: Gd<Self>, other: Option<Gd<GravityBody>>) -> Option<Gd<KeplerOrbit>> {
        orbit_of(&this, other)
    }

    /// Its id in [method NBodyWorld.get_body_ids]; -1 outside a world.
    #[func(gd_self)]
    fn get_body_id(this: Gd<Self>) -> i64 {
        let world = this.bind().world();
        let id = world.and_then(|world| {
            NBodyWorld::read(&world, |simulation| simulation.members.id_of(&this))
        });
        id.map_or(-1, i64::from)
    }

    /// The points of its latest predicted path, flat, along the world's axes, and from
    /// [member NBodyWorld.trajectory_relative_to] if that is set. Empty until there is one.
    #[func(gd_self)]
    fn get_trajectory(this: Gd<Self>) -> PackedFloat64Array {
        let world = this.bind().world();
        let path = |simulation: &mut Simulation| {
            simulation.members.id_of(&this).map(|id| simulation.trajectories.path(id))
        };
        world.and_then(|world| NBodyWorld::read(&world, path)).unwrap_or_default()
    }
}

/// A body, and the one that it orbits.
struct Pair {
    law: Law,
    body: Body,
    other: Body,
}

impl Pair {
    /// Read from the nodes, so that a scene can be set up in any order before it runs.
    fn of(call: Call, this: &Gd<GravityBody>, other: Option<Gd<GravityBody>>) -> Option<Self> {
        let name = this.get_name();
        let world = this.bind().world();
        let world =
            world.or_else(|| call.refuse(format!("\"{name}\" is not below an NBodyWorld")))?;
        let law = world.bind().rules().law;
        let read = |node: &Gd<GravityBody>| {
            let node = node.bind();
            let traits = node.traits(node.planet().as_ref(), law.gravitational_constant);
            let (position, velocity) = (node.present_position(), node.present_velocity());
            Body { mass: traits.mass, radius: traits.radius, position, velocity }
        };
        let body = read(this);
        let strongest = || {
            let all = bodies_below(&world.clone().upcast());
            let (index, _) = primary_of(&body, (0..).zip(all.iter().map(read)))?;
            Some(all[index as usize].clone())
        };
        let node = other
            .or_else(|| this.bind().parent_body())
            .or_else(strongest)
            .or_else(|| call.refuse(format!("\"{name}\" has no heavier body to orbit")))?;
        let (other, other_name) = (read(&node), node.get_name());
        if node.bind().world() != Some(world) {
            call.refuse(format!("\"{other_name}\" is not in the same NBodyWorld as \"{name}\""))
        } else if other.position == body.position {
            call.refuse(format!(
                "\"{name}\" is at the centre of \"{other_name}\": move it away first"
            ))
        } else if law.gravitational_constant * other.mass == 0.0 {
            call.refuse(format!("\"{other_name}\" has no pull: give it a mass"))
        } else {
            let checked = this.bind().accept(body.check()).and(node.bind().accept(other.check()));
            checked.map(|()| Self { law, body, other })
        }
    }

    fn parameter(&self) -> f64 {
        self.law.gravitational_constant * (self.body.mass + self.other.mass)
    }
}

/// The initial velocity for a circle.
fn circle(this: &Gd<GravityBody>, other: Option<Gd<GravityBody>>) -> Option<DVec3> {
    let pair = Pair::of(Call("GravityBody.orbit_around"), this, other)?;
    let inherited = this.bind().inherited_velocity();
    let is_at_rest = pair.body.velocity == inherited;
    let heading = if is_at_rest { DVec3::ZERO } else { pair.body.velocity - pair.other.velocity };
    let offset = pair.body.position - pair.other.position;
    let circling = circular_velocity(pair.parameter(), pair.law.softening, offset, heading);
    Some(pair.other.velocity - inherited + circling)
}

fn orbit_around(mut this: Gd<GravityBody>, other: Option<Gd<GravityBody>>) -> Option<()> {
    let launch = circle(&this, other)?;
    let mut body = this.bind_mut();
    body.launch = launch;
    body.shared.motion.set(None);
    Some(())
}

fn orbit_with_undo(this: Gd<GravityBody>) -> Option<()> {
    let history = in_editor().then(|| EditorInterface::singleton().get_editor_undo_redo());
    let Some(mut history) = history.flatten() else { return orbit_around(this, None) };
    let (before, after) = (narrow(this.bind().launch), narrow(circle(&this, None)?));
    history.create_action("Circular Orbit");
    history.add_do_property(&this, "initial_velocity", &after.to_variant());
    history.add_undo_property(&this, "initial_velocity", &before.to_variant());
    history.commit_action();
    Some(())
}

fn orbit_of(this: &Gd<GravityBody>, other: Option<Gd<GravityBody>>) -> Option<Gd<KeplerOrbit>> {
    let call = Call("GravityBody.get_orbit");
    let pair = Pair::of(call, this, other)?;
    let Pair { body, other, .. } = &pair;
    let (offset, velocity) = (body.position - other.position, body.velocity - other.velocity);
    call.accept(Orbit::from_state(pair.parameter(), offset, velocity)).map(KeplerOrbit::of)
}
