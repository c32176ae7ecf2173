// Makes a strange shape by random bumps, and rates it. The `evolve` example breeds far stranger ones.

use starloom_evolve::Shape;
use starloom_space::Seed;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let shape = Shape::usual_sphere().terraformed(Seed::new(7), 100);
    println!("its fitness is {:.2}, and a sphere's is 1", shape.survey()?.report.fitness);
    Ok(())
}
