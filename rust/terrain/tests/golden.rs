//! The same seed gives the same world, bit for bit, on every CPU.
//!
//! People build on generated ground. A change that alters these hashes alters their worlds.

use starloom_space::Seed;
use starloom_terrain::{Chunk, ChunkKey, Field, Lattice, Preset, SimdLevel, simd_levels};

const GOLDEN: [(Preset, u64); 6] = [
    (Preset::Earthlike, 0x1305_49ca_7dc5_d28d),
    (Preset::Desert, 0x286b_e38c_9342_02be),
    (Preset::Ice, 0x7803_6f5a_ff41_b4c5),
    (Preset::Lava, 0xee55_939f_26de_9a5f),
    (Preset::Moon, 0x6921_7c27_a5ee_d05c),
    (Preset::Asteroid, 0x7243_4b37_3fab_0ab9),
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
        let cave = lattice.nearest_cave(up);
        for point in cave.iter().flat_map(|cave| cave.way()) {
            add(point.x.to_bits());
            add(lattice.density(point + point.normalize() * 3.0).to_bits().into());
        }
        add(lattice.identity().ground);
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
