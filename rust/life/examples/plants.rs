// Counts what grows around a planet's starting place. It needs no mesh.

use std::sync::Arc;

use starloom_life::{Ecology, Life, Stratum};
use starloom_terrain::{Field, Lattice, Preset, RecipeError};

fn main() -> Result<(), RecipeError> {
    let (recipe, ecology) = Ecology::of(Preset::Earthlike, 7, 5000.0);
    let life = Life::new(Arc::new(Lattice::new(Field::new(&recipe)?, 1.0)?), ecology)?;
    let up = life.field().dry_site();
    let start = up * life.field().surface_radius_m(up);
    for stratum in Stratum::ALL {
        println!("{stratum:?} within 100 m: {}", life.items_around(stratum, start, 100.0).len());
    }
    Ok(())
}
