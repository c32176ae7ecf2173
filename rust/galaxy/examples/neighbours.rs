// Lists the stars nearest to a Sun-like place in a galaxy, with their systems.

use glam::DVec3;
use starloom_galaxy::system::System;
use starloom_galaxy::{Galaxy, Settings};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let galaxy = Galaxy::new(Settings { seed: 7, ..Settings::default() })?;
    let home = DVec3::new(0.0, 60.0, 26_000.0);
    for star in galaxy.find_nearest(home, 5) {
        let (class, distance_ly) = (star.physique().class(), star.position.distance(home));
        let bodies = System::new(star.seed, 1.0).bodies.len();
        println!("{}: {class}, {distance_ly:.1} ly away, {bodies} bodies", star.name());
    }
    Ok(())
}
