// Prints the share of red, green and blue sunlight that reaches the ground as the sun sets.

use starloom_sky::air::{Air, Tables};

fn main() -> Result<(), &'static str> {
    let tables = Tables::new(Air::EARTH.around(6.371e6).ok_or("it has no air")?);
    for degrees in [90.0_f64, 30.0, 10.0, 2.0] {
        println!("{degrees:2}° high: {:.2}", tables.sunlight(0.0, degrees.to_radians().sin()));
    }
    Ok(())
}
