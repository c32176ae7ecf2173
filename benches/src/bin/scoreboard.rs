//! Starloom beside its peers, in one run.

use std::hint::black_box;
use std::process::ExitCode;
use std::time::{Duration, Instant};

use clap::Parser;
use serde_json::json;
use starloom_benches::{Contest, terrain};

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
}

fn take_turn(work: &mut dyn FnMut() -> usize, times_ms: &mut Vec<f64>) {
    let turn = Instant::now();
    while turn.elapsed() < TURN {
        let start = Instant::now();
        black_box(work());
        times_ms.push(start.elapsed().as_secs_f64() * 1e3);
    }
}

fn medians_ms(contest: &mut Contest) -> [f64; 2] {
    let mut times = [Vec::new(), Vec::new()];
    for _ in 0..ROUNDS {
        take_turn(&mut contest.ours, &mut times[0]);
        take_turn(&mut contest.peer, &mut times[1]);
    }
    times.map(|mut times| {
        times.sort_by(f64::total_cmp);
        times[times.len() / 2]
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
    let mut rows = Vec::new();
    for mut contest in terrain::contests(level) {
        let [ours_ms, peer_ms] = medians_ms(&mut contest);
        let Contest { name, peer_name, workload, .. } = contest;
        let speedup = peer_ms / ours_ms;
        if !arguments.json {
            println!(
                "{name:<8}{ours_ms:>9.3} ms  {peer_name:<20}{peer_ms:>9.3} ms {speedup:>7.1}×  {simd}; {workload}"
            );
        }
        rows.push(json!({
            "name": name, "ours_ms": ours_ms, "peer": peer_name, "peer_ms": peer_ms,
            "speedup": speedup, "simd": simd, "threads": 1, "workload": workload,
        }));
    }
    if arguments.json {
        println!("{:#}", json!(rows));
    }
    ExitCode::SUCCESS
}
