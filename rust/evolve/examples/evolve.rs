//! Evolves a population, and writes its best shape as a model.
//!
//! `cargo run --release -p starloom-evolve --example evolve -- [SEED] [FILE.glb] [--no-niching]`

use std::error::Error;
use std::time::Instant;

use rayon::prelude::*;
use starloom_evolve::{Evolution, Fitness, Settings};
use starloom_formats::gltf::Form;

fn main() -> Result<(), Box<dyn Error>> {
    let mut arguments: Vec<String> = std::env::args().skip(1).collect();
    let niching = arguments.extract_if(.., |it| it == "--no-niching").count() == 0;
    let seed = arguments.first().map_or("1", String::as_str);
    let seed =
        seed.parse().map_err(|_| format!("the seed is {seed}, but must be a whole number"))?;
    let path = arguments.get(1).map_or("world.glb", String::as_str);

    let (mut evolution, start) =
        (Evolution::new(Settings { seed, niching, ..Settings::default() })?, Instant::now());
    let mut stats = evolution.step(&mut Fitness::Strangeness, &|| false)?;
    while evolution.ending().is_none() {
        stats = evolution.step(&mut Fitness::Strangeness, &|| false)?;
        eprint!("\repoch {}: about {:.3} at best ", stats.epoch, stats.best);
    }

    let surveys = evolution.members().par_iter().map(|member| member.shape.survey());
    let mut surveys = surveys.collect::<Result<Vec<_>, _>>()?;
    surveys.sort_by(|a, b| a.report.fitness.total_cmp(&b.report.fitness));
    let mean = surveys.iter().map(|it| it.report.fitness).sum::<f64>() / surveys.len() as f64;
    let by_area =
        surveys.iter().map(|it| it.report.area_fitness).sum::<f64>() / surveys.len() as f64;
    println!(
        "\nbest {:.3} ({:.3} by area), mean {mean:.3} ({by_area:.3} by area), {:.0}% of the starting diversity, in {:.0} s",
        surveys[0].report.fitness,
        surveys[0].report.area_fitness,
        100.0 * stats.diversity / evolution.starting_diversity(),
        start.elapsed().as_secs_f64(),
    );
    std::fs::write(path, surveys[0].mesh.gltf(Form::Binary))
        .map_err(|cause| format!("{path}: {cause}"))?;
    println!("Wrote {path}");
    Ok(())
}
