//! Alone in its process, because it counts every allocation.

use peak_alloc::PeakAlloc;
use starloom_gravity::{Law, Solver, World, sets};
use starloom_jobs::ComputePool;

#[global_allocator]
static HEAP: PeakAlloc = PeakAlloc;

#[test]
fn a_million_bodies_and_their_tree_take_at_most_200_bytes_each() {
    const COUNT: usize = 1_000_000;
    let compute_pool = ComputePool::new(2).unwrap();
    let mut world = World::new(sets::plummer(COUNT, 1).clone());
    HEAP.reset_peak_usage();
    let mut solver = Solver::new(compute_pool.handle());
    assert!(world.accelerations(&mut solver, &Law::default())[0].length() > 0.0);
    let each = HEAP.peak_usage() / COUNT;
    println!("{each} bytes a body");
    assert!((92..=200).contains(&each), "{each} bytes a body");
}
