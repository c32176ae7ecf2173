// Digs a hole into level ground, and reads the densities around it.

use std::sync::Arc;

use glam::DVec3;
use starloom_edits::cell::Filing;
use starloom_edits::{Action, Brush, Edit, EditError, Journal, Tier};

fn main() -> Result<(), EditError> {
    let (radius_m, voxel_m) = (1000.0, 1.0);
    let mut journal = Journal::new(Filing::new(radius_m, voxel_m), None);
    let hole = Edit::new(Brush::sphere(DVec3::Y * radius_m, 2.5)?, Action::Dig);
    journal.push(Tier::Played, Arc::new(hole));

    let depths_m = [1.0, 2.0, 3.0, 4.0];
    let points = depths_m.map(|depth| DVec3::Y * (radius_m - depth));
    // Negative in rock.
    let mut densities = depths_m.map(|depth| -depth as f32);
    journal.snapshot().carve(&points, &mut densities);
    println!("at depths of {depths_m:?} m: {densities:?}");
    Ok(())
}
