// Grows plates, and prints the land that they make as a map.

use starloom_geology::{Geology, Grid, Tectonics};
use starloom_space::{Seed, sphere};

fn main() {
    let geology = Geology::EARTH;
    let grid = Grid::new(geology.cells(6.371e6));
    let heights_m = Tectonics::new(&grid, Seed::new(7), &geology).heights_m;
    for north in (-85..=85).rev().step_by(10) {
        let symbol = |east: i32| match grid
            .locate(sphere::direction_at(north.into(), east.into()))
            .blend(&heights_m)
        {
            ..0.0 => ' ',
            0.0..2000.0 => '#',
            _ => '^',
        };
        println!("{}", String::from_iter((-180..180).step_by(5).map(symbol)));
    }
}
