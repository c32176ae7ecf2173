// One seed gives any number of independent values, in any order and on any machine.

use starloom_space::{Seed, sphere};

fn main() {
    let towns = Seed::new(Seed::number_of("Tarn")).named("towns");
    for index in 0..3 {
        let (north, east) = sphere::coordinates_of(towns.child(index).direction());
        println!("town {index}: {north:.2}° north, {east:.2}° east");
    }
}
