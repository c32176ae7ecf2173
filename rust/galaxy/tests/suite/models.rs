use glam::DVec3;
use starloom_galaxy::model::{Model, Part};
use starloom_gravity::{Bodies, Integrator, Law, Method, Rules, Solver, World};

use crate::quick_or_thorough;

/// Of these bodies, about their own centre of mass: the radius that holds half their mass, and the
/// height that half of them stay under.
fn sizes(world: &World, parts: &[Part], counted: &[Part]) -> [f64; 2] {
    let bodies = world.bodies().iter().zip(parts).filter(|(_, part)| counted.contains(part));
    let bodies: Vec<_> = bodies.map(|((_, body), _)| body).collect();
    let centre = bodies.iter().map(|body| body.position).sum::<DVec3>() / bodies.len() as f64;
    let pole = bodies
        .iter()
        .map(|body| (body.position - centre).cross(body.velocity))
        .sum::<DVec3>()
        .normalize();
    let median = |measure: &dyn Fn(DVec3) -> f64| {
        let mut values: Vec<_> =
            bodies.iter().map(|body| measure(body.position - centre)).collect();
        values.sort_by(f64::total_cmp);
        values[values.len() / 2]
    };
    [median(&DVec3::length), median(&|offset| offset.dot(pole).abs())]
}

#[test]
fn a_galaxy_keeps_its_size_and_its_energy_for_five_rotations() {
    let model = Model { star_count: quick_or_thorough(4000, 50_000), ..Model::default() };
    let (parts, bodies): (Vec<_>, Vec<_>) = model.bodies().into_iter().unzip();
    let law = Law {
        gravitational_constant: 1.0,
        softening: model.softening,
        method: Method::Tree,
        ..Law::default()
    };
    let (rules, mut solver) = (
        Rules { law, integrator: Integrator::Leapfrog, ..Rules::default() },
        Solver::new(Default::default()),
    );
    let start = World::new(Bodies::from_iter(bodies));
    let steps = (5.0 * model.rotation_period() / 0.06) as i64;
    let end = start.after_steps(&mut solver, &rules, 0.06, steps).unwrap().0;

    let energy = end.energy(&mut solver, &law) / start.energy(&mut solver, &law) - 1.0;
    println!(
        "{steps} steps, safely {}. The energy changes by {energy:.1e}",
        start.safe_step_s(&rules)
    );
    assert!(energy.abs() < 0.01);
    let groups: [(&str, &[Part]); 3] =
        [("stars", &[Part::Disc, Part::Bulge]), ("disc", &[Part::Disc]), ("halo", &[Part::Halo])];
    for (name, counted) in groups {
        let [before, after] = [&start, &end].map(|world| sizes(world, &parts, counted));
        println!(
            "The half-mass radius and height of the {name} go from {before:.3?} to {after:.3?}"
        );
        assert!((after[0] / before[0] - 1.0).abs() < 0.15);
        assert!(name != "disc" || after[1] < 0.15 * after[0]);
    }
}
