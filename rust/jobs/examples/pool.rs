// Hands work to the pool, and polls for its result as a game would in each frame.

use std::time::Duration;

use starloom_jobs::{Pool, Priority};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let pool = Pool::new(Pool::spare_cores())?;
    let mut task = pool.spawner().spawn(Priority::Visible, || (1..=1000_u64).sum::<u64>());
    loop {
        if let Some(sum) = task.try_take() {
            println!("the sum is {}", sum?);
            return Ok(());
        }
        std::thread::sleep(Duration::from_millis(16));
    }
}
