//! The same seed gives the same world, bit for bit, on every CPU.
//!
//! People build on generated ground. A change that alters these hashes alters their worlds.

use starloom_space::Seed;
use starloom_terrain::{Chunk, ChunkKey, Field, Lattice, Preset, SimdLevel, simd_levels};

const GOLDEN: [(Preset, u64); 6] = [
    (Preset::Earthlike, 0xc9e5_f3ba_ae1f_dd4c),
    (Preset::Desert, 0xa6bc_5741_9b78_99af),
    (Preset::Ice, 0xbc3e_de77_b4c8_808a),
    (Preset::Lava, 0xa789_50c7_d597_ec25),
    (Preset::Moon, 0xf991_103f_db0c_a42f),
    (Preset::Asteroid, 0xd81a_7ede_c104_3780),
];

fn world_hash(preset: Preset, level: SimdLevel) -> u64 {
    let mut hash = Seed::new(0);
    let mut add = |bits: u64| hash = hash.child(bits);
    for (seed, radius_m) in [(1, 1000.0), (-77, 6.371e6)] {
        let lattice =
            Lattice::new(Field::with_level(&preset.recipe(seed, radius_m), level).unwrap(), 1.0)
                .unwrap();
        let field = lattice.field();
        let directions = (0..999).map(|index| Seed::new(seed).child(index).direction());
        field
            .densities_at(directions.map(|up| up * radius_m))
            .iter()
            .for_each(|density| add(density.to_bits().into()));
        let up = field.dry_site();
        let ground = up * field.surface_radius_m(up);
        ground.to_array().iter().for_each(|x| add(x.to_bits()));
        for (level, seams) in [(0, 0), (4, 0b10_0110)] {
            let Chunk { mesh, uvs, .. } =
                Chunk::build(&lattice, ChunkKey::containing(&lattice, level, ground), seams);
            let vectors = mesh.positions.iter().chain(&mesh.normals).flat_map(|v| v.to_array());
            vectors
                .chain(uvs.iter().flat_map(|uv| uv.to_array()))
                .for_each(|x| add(x.to_bits().into()));
            mesh.indices.iter().for_each(|&index| add(index.into()));
        }
    }
    hash.bits()
}

#[test]
fn every_instruction_set_gives_the_golden_worlds() {
    for (name, level) in simd_levels() {
        let hashes = GOLDEN.map(|(preset, _)| (preset, world_hash(preset, level)));
        assert_eq!(hashes, GOLDEN, "{name}: {hashes:x?}");
        println!("{name} matches");
    }
}
