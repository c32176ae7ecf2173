// Adds a hole to a save file. Each run finds those of the runs before.

use std::sync::Arc;

use glam::DVec3;
use starloom_edits::{Action, Brush, Edit, Identity};
use starloom_store::{Address, Ledger, Terrain};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    // A real planet's is `Lattice::identity`, in starloom-terrain.
    let identity = Identity { seed: 7, radius_m: 1000.0, ground: 0 };
    let path = std::env::temp_dir().join("starloom-example.save");
    let address = Address { path, key: String::new(), node: "Home".into() };

    let mut ledger = Ledger::new(Terrain { identity, voxel_m: 1.0 }, Some(&address));
    ledger.add(&[Arc::new(Edit::new(Brush::sphere(DVec3::Y * 1000.0, 2.0)?, Action::Dig))]);
    ledger.save().transpose()?;
    println!("holes in {}: {}", address.path.display(), ledger.played()?.len());
    Ok(())
}
