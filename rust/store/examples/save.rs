// Adds a hole to a save file. Each run finds those of the runs before.

use std::sync::Arc;

use glam::DVec3;
use starloom_edits::{Action, Brush, Edit, Identity};
use starloom_store::{Address, EditLog, Terrain};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    // A real planet's is `Lattice::identity`, in starloom-terrain.
    let identity = Identity { seed: 7, radius_m: 1000.0, ground: 0 };
    // On Linux, all users share the temporary folder.
    let user = std::env::var("USER").unwrap_or_default();
    let path = std::env::temp_dir().join(format!("starloom-example-{user}.save"));
    let address = Address { path, key: String::new(), node: "Home".into() };

    let mut edit_log = EditLog::new(Terrain { identity, voxel_m: 1.0 }, Some(&address));
    edit_log.add(&[Arc::new(Edit::new(Brush::sphere(DVec3::Y * 1000.0, 2.0)?, Action::Dig))]);
    edit_log.save().transpose()?;
    println!("holes in {}: {}", address.path.display(), edit_log.played()?.len());
    Ok(())
}
