// Meshes the ground at a good place to stand on an Earth-sized planet.

use starloom_terrain::{Chunk, ChunkKey, Field, Lattice, Preset, RecipeError};

fn main() -> Result<(), RecipeError> {
    let (seed, radius_m, voxel_m) = (7, 6.371e6, 1.0);
    let lattice = Lattice::new(Field::new(&Preset::Earthlike.recipe(seed, radius_m))?, voxel_m)?;
    let up = lattice.field().dry_site();
    let ground = up * lattice.surface_radius_m(up);
    let (finest_level, no_seams) = (0, 0);
    let chunk =
        Chunk::build(&lattice, ChunkKey::containing(&lattice, finest_level, ground), no_seams);
    println!(
        "{} triangles, {:.0} m above the sea",
        chunk.mesh.triangles(),
        ground.length() - radius_m
    );
    Ok(())
}
