//! One binary for all but the memory test, so that the crate is linked once.

mod collisions;
mod forces;
mod frames;
mod motion;
mod orbits;
mod playback;

use glam::DVec3;
use starloom_gravity::{Bodies, Body, Law, Rules, Solver, World};

fn solver() -> Solver {
    Solver::new(Default::default())
}

/// With G = 1.
fn rules() -> Rules {
    Rules { law: Law { gravitational_constant: 1.0, ..Law::default() }, ..Rules::default() }
}

fn body(mass: f64, position: [f64; 3], velocity: [f64; 3]) -> Body {
    Body { mass, radius: 0.0, position: position.into(), velocity: velocity.into() }
}

fn world(bodies: impl IntoIterator<Item = Body>) -> World {
    World::new(Bodies::from_iter(bodies))
}

fn after(world: &World, rules: &Rules, step_s: f64, count: i64) -> World {
    world.after_steps(&mut solver(), rules, step_s, count).unwrap().0
}

fn vector(random: &mut fastrand::Rng) -> DVec3 {
    2.0 * DVec3::new(random.f64(), random.f64(), random.f64()) - 1.0
}
