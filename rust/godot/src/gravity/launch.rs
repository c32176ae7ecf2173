//! One body's orbit around another: setting up a circle, and reading what it is.

use glam::DVec3;
use godot::classes::EditorInterface;
use godot::prelude::*;
use starloom_gravity::frames::primary_of;
use starloom_gravity::kepler::{Orbit, circular_velocity};
use starloom_gravity::{Body, Law};

use super::GravityBody;
use super::kepler::KeplerOrbit;
use super::members::bodies_below;
use crate::arguments::Call;
use crate::convert::narrow;
use crate::stage;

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

pub fn orbit_around(mut this: Gd<GravityBody>, other: Option<Gd<GravityBody>>) -> Option<()> {
    let launch = circle(&this, other)?;
    let mut body = this.bind_mut();
    body.launch = launch;
    body.shared.motion.set(None);
    Some(())
}

pub fn orbit_with_undo(this: Gd<GravityBody>) -> Option<()> {
    let history = stage::in_editor().then(|| EditorInterface::singleton().get_editor_undo_redo());
    let Some(mut history) = history.flatten() else { return orbit_around(this, None) };
    let (before, after) = (narrow(this.bind().launch), narrow(circle(&this, None)?));
    history.create_action("Circular Orbit");
    history.add_do_property(&this, "initial_velocity", &after.to_variant());
    history.add_undo_property(&this, "initial_velocity", &before.to_variant());
    history.commit_action();
    Some(())
}

pub fn orbit_of(this: &Gd<GravityBody>, other: Option<Gd<GravityBody>>) -> Option<Gd<KeplerOrbit>> {
    let call = Call("GravityBody.get_orbit");
    let pair = Pair::of(call, this, other)?;
    let Pair { body, other, .. } = &pair;
    let (offset, velocity) = (body.position - other.position, body.velocity - other.velocity);
    call.accept(Orbit::from_state(pair.parameter(), offset, velocity)).map(KeplerOrbit::of)
}
