// Takes the Earth once around the Sun, and compares that with Kepler's closed form.

use glam::DVec3;
use starloom_gravity::kepler::Orbit;
use starloom_gravity::{Bodies, Body, G, Rules, Solver, World};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (position, velocity) = (DVec3::X * 1.471e11, DVec3::Z * 30_290.0);
    let sun = Body { mass: 1.9885e30, radius: 0.0, position: DVec3::ZERO, velocity: DVec3::ZERO };
    let earth = Body { mass: 5.972e24, radius: 0.0, position, velocity };
    let year_s = Orbit::from_state(G * (sun.mass + earth.mass), position, velocity)?.period_s();

    let (start, mut solver) =
        (World::new(Bodies::from_iter([sun, earth])), Solver::new(Default::default()));
    let (end, _mergers) =
        start.after_steps(&mut solver, &Rules::default(), year_s / 1000.0, 1000)?;
    let miss_m = (end.bodies().positions[1] - end.bodies().positions[0]).distance(position);
    println!("after {:.2} days it is {miss_m:.3} m from where it began", year_s / 86_400.0);
    Ok(())
}
