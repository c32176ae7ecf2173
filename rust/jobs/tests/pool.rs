use std::sync::{Arc, Mutex, mpsc};
use std::time::{Duration, Instant};

use starloom_jobs::{JobFailed, Pool, Priority, Task};

fn wait<T: Send + 'static>(mut task: Task<T>) -> Result<T, JobFailed> {
    let start = Instant::now();
    loop {
        if let Some(result) = task.try_take() {
            return result;
        }
        assert!(start.elapsed() < Duration::from_secs(30), "the job never finished");
        std::thread::yield_now();
    }
}

#[test]
fn jobs_run_by_priority_then_arrival_and_dropped_ones_never() {
    let pool = Pool::new(1).unwrap();
    let (open, gate) = mpsc::channel::<()>();
    let _blocker = pool.spawner().spawn(Priority::Urgent, move || gate.recv());
    let log = Arc::new(Mutex::new(Vec::new()));
    let spawn = |priority, name: &'static str| {
        let log = Arc::clone(&log);
        pool.spawner().spawn(priority, move || log.lock().unwrap().push(name))
    };
    let last = spawn(Priority::Refinement, "last");
    let _kept = [spawn(Priority::Visible, "second"), spawn(Priority::Visible, "third")];
    drop(spawn(Priority::Urgent, "cancelled"));
    let _first = spawn(Priority::Urgent, "first");
    open.send(()).unwrap();
    wait(last).unwrap();
    assert_eq!(*log.lock().unwrap(), ["first", "second", "third", "last"]);
}

#[test]
fn a_panic_becomes_an_error_and_the_worker_goes_on() {
    let pool = Pool::new(1).unwrap();
    let failure = wait(pool.spawner().spawn(Priority::Urgent, || panic!("out of cheese")));
    assert!(failure.unwrap_err().to_string().contains("out of cheese"));
    assert_eq!(wait(pool.spawner().spawn(Priority::Urgent, || 7)), Ok(7));
}

#[test]
fn dropping_the_pool_joins_the_running_job_and_takes_no_more() {
    let pool = Pool::new(1).unwrap();
    let spawner = pool.spawner();
    let (started, has_started) = mpsc::channel();
    let mut running = spawner.spawn(Priority::Urgent, move || {
        started.send(()).unwrap();
        std::thread::sleep(Duration::from_millis(50));
    });
    has_started.recv().unwrap();
    drop(pool);
    assert_eq!(running.try_take(), Some(Ok(())));
    let _late = spawner.spawn(Priority::Urgent, || ());
    assert_eq!(spawner.queued(), 0);
}
