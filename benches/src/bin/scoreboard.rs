//! Starloom beside its peers, in one run.

use std::process::ExitCode;
use std::time::{Duration, Instant};

use clap::Parser;
use serde_json::{Value, json};
use starloom_benches::{Contest, evolve, gravity, terrain};

/// The two sides take turns, so that a slow moment of the machine hits both.
const ROUNDS: usize = 9;
const TURN: Duration = Duration::from_millis(120);

/// Times Starloom and its peers on the same work, and prints the medians.
#[derive(Parser)]
struct Arguments {
    /// Print JSON instead of a table.
    #[arg(long)]
    json: bool,
    /// The instruction set, such as AVX2 or SSE2 [default: the best that this CPU has].
    #[arg(long)]
    simd: Option<String>,
    /// Only the rows whose name contains this.
    #[arg(long, default_value = "")]
    only: String,
}

fn take_turn(work: &mut dyn FnMut() -> usize, times_ms: &mut Vec<f64>) {
    let turn = Instant::now();
    while turn.elapsed() < TURN {
        times_ms.push(gravity::time_ms(&mut *work));
    }
}

fn run(mut contest: Contest) -> Value {
    let mut times = [Vec::new(), Vec::new()];
    for _ in 0..ROUNDS {
        take_turn(&mut contest.ours, &mut times[0]);
        take_turn(&mut contest.peer, &mut times[1]);
    }
    let [ours_ms, peer_ms] = times.map(gravity::median);
    json!({
        "name": contest.name, "ours_ms": ours_ms, "peer": contest.peer_name, "peer_ms": peer_ms,
        "threads": 1, "workload": contest.workload,
    })
}

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let levels = starloom_terrain::simd_levels();
    let chosen =
        |name: &str| arguments.simd.as_ref().is_none_or(|wanted| wanted.eq_ignore_ascii_case(name));
    let Some(&(simd, level)) = levels.iter().rfind(|(name, _)| chosen(name)) else {
        let names: Vec<&str> = levels.iter().map(|(name, _)| *name).collect();
        eprintln!("--simd must be one of this CPU's instruction sets: {}", names.join(", "));
        return ExitCode::FAILURE;
    };
    let wanted = |name: &str| name.contains(&arguments.only);
    let contests = terrain::contests(level).into_iter().filter(|contest| wanted(contest.name));
    let forces = gravity::ROWS.iter().filter(|row| wanted(row.name)).map(|row| row.run(level));
    let shapes = wanted(evolve::NAME).then(evolve::contest).into_iter();
    let mut rows = Vec::new();
    for mut row in contests.map(run).chain(forces).chain(shapes.map(run)) {
        let [ours_ms, peer_ms] =
            ["ours_ms", "peer_ms"].map(|key| row[key].as_f64().unwrap_or(f64::NAN));
        let speedup = peer_ms / ours_ms;
        if !arguments.json {
            let [name, peer, workload] =
                ["name", "peer", "workload"].map(|key| row[key].as_str().unwrap_or(""));
            println!(
                "{name:<18}{ours_ms:>9.3} ms  {peer:<20}{peer_ms:>10.3} ms {speedup:>7.1}×  {simd}; {workload}"
            );
        }
        (row["speedup"], row["simd"]) = (json!(speedup), json!(simd));
        rows.push(row);
    }
    if rows.is_empty() {
        eprintln!("--only is {:?}, but no row's name contains that", arguments.only);
        return ExitCode::FAILURE;
    }
    if arguments.json {
        println!("{:#}", json!(rows));
    }
    ExitCode::SUCCESS
}
