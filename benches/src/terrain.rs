//! Noise, meshing, and the two together.

use std::hint::black_box;

use fast_surface_nets::ndshape::ConstShape3u32;
use fast_surface_nets::{SurfaceNetsBuffer, surface_nets};
use glam::DVec3;
use noise::{Fbm, MultiFractal, NoiseFn, Perlin};
use starloom_noise::{Basis, Fractal, PointBatch, Spectrum};
use starloom_space::{Seed, sphere};
use starloom_terrain::chunk::CELLS;
use starloom_terrain::lattice::{Block, Sampler, Samples};
use starloom_terrain::mesh::{Mesh, Mesher};
use starloom_terrain::{Chunk, ChunkKey, Field, Lattice, Preset, SimdLevel};
use transvoxel::prelude as tv;

use crate::Contest;

const EARTH_M: f64 = 6.371e6;
const PEER_SIDE: usize = 34;

pub fn contests(level: SimdLevel) -> Vec<Contest> {
    vec![noise(level), mesher(level), chunk(level)]
}

fn noise(level: SimdLevel) -> Contest {
    let mut random = fastrand::Rng::with_seed(1);
    let points: Vec<DVec3> = (0..PEER_SIDE.pow(3))
        .map(|_| DVec3::from_array([(); 3].map(|()| 200.0 * random.f64() - 100.0)))
        .collect();
    let batch: PointBatch = points.iter().copied().collect();
    let spectrum = Spectrum {
        basis: Basis::Perlin,
        wavelength_m: 50.0,
        octaves: 8,
        lacunarity: 2.0,
        persistence: 0.5,
    };
    let ours = Fractal::new(Seed::new(1), spectrum);
    let peer = Fbm::<Perlin>::new(1).set_octaves(8).set_frequency(1.0 / 50.0).set_lacunarity(2.0);
    let (mut our_values, mut peer_values) = (Vec::new(), Vec::new());
    Contest {
        name: "noise",
        workload: format!("{} random points, 8 octaves of Perlin noise", points.len()),
        ours: Box::new(move || {
            ours.sample(level, &batch, &mut our_values);
            black_box(&our_values).len()
        }),
        peer_name: "noise",
        peer: Box::new(move || {
            peer_values.clear();
            peer_values.extend(points.iter().map(|point| peer.get(point.to_array())));
            black_box(&peer_values).len()
        }),
    }
}

/// The first finest chunk of the Earth-sized `earthlike` that is in the mountains, where the most
/// layers are at work, and that has about 3,000 triangles.
pub fn ground_chunk(level: SimdLevel) -> (Lattice, ChunkKey) {
    let field = Field::with_level(&Preset::Earthlike.recipe(1, EARTH_M), level).expect("a preset");
    let lattice = Lattice::new(field, 1.0).expect("the default voxel");
    let field = lattice.field();
    let key = (0..5000)
        .map(|index| sphere::spiral_point(index, 5000))
        .filter(|&up| field.elevations([up])[0] > 2000.0)
        .map(|up| ChunkKey::containing(&lattice, 0, up * field.surface_radius_m(up)))
        .find(|&key| (2900..3100).contains(&Chunk::build(&lattice, key, 0).mesh.triangles()))
        .expect("the planet has mountains");
    (lattice, key)
}

fn mesher(level: SimdLevel) -> Contest {
    type PeerShape = ConstShape3u32<34, 34, 34>;
    let (lattice, key) = ground_chunk(level);
    let mut samples = Samples::default();
    Sampler::default().sample_field(
        &lattice,
        Block::padded(0, key.first_cell(), CELLS),
        &mut samples,
    );
    let peer_samples: Vec<f32> = (0..PEER_SIDE.pow(3))
        .map(|i| {
            samples.values
                [samples.index([i % PEER_SIDE, i / PEER_SIDE % PEER_SIDE, i / PEER_SIDE.pow(2)])]
        })
        .collect();
    let (mut mesher, mut mesh, mut buffer) =
        (Mesher::default(), Mesh::default(), SurfaceNetsBuffer::default());
    let mut ours = move || {
        mesher.mesh(level, &samples, &mut mesh);
        black_box(&mesh).triangles()
    };
    let mut peer = move || {
        surface_nets(&peer_samples, &PeerShape {}, [0; 3], [33; 3], &mut buffer);
        black_box(&buffer).indices.len() / 3
    };
    let workload = format!("32³ cells: {} triangles, the peer's {}", ours(), peer());
    Contest {
        name: "mesher",
        workload,
        ours: Box::new(ours),
        peer_name: "fast-surface-nets",
        peer: Box::new(peer),
    }
}

fn chunk(level: SimdLevel) -> Contest {
    let (lattice, key) = ground_chunk(level);
    let middle = key.origin(&lattice) + CELLS as f64 / 2.0;
    let octaves = lattice.field().octaves_at(middle);
    // One `Fbm` holds at most 32 octaves.
    let halves = [octaves / 2, octaves - octaves / 2].map(|count| {
        Fbm::<Perlin>::new(count as u32).set_octaves(count).set_frequency(4.0 / EARTH_M)
    });
    let height = move |point: DVec3| {
        3000.0 * halves.iter().map(|half| half.get(point.to_array())).sum::<f64>()
    };
    let (origin, through_middle) = (key.origin(&lattice), middle.length() - height(middle));
    let density = move |x: f32, y: f32, z: f32| {
        let point = origin + DVec3::new(x.into(), y.into(), z.into());
        (through_middle + height(point) - point.length()) as f32
    };
    let ours = move || black_box(Chunk::build(&lattice, key, 0)).mesh.triangles();
    let peer = move || {
        let block = tv::Block::new([0.0; 3], CELLS as f32, CELLS);
        let (caching, builder) =
            (tv::FieldCaching::CacheCentralBlockOnly, tv::GenericMeshBuilder::new());
        let built = tv::extract_from_field(
            &density,
            caching,
            block,
            tv::TransitionSide::none(),
            0.0,
            builder,
        );
        black_box(built.build()).num_tris()
    };
    let workload = format!("{octaves} octaves: {} triangles, the peer's {}", ours(), peer());
    Contest {
        name: "chunk",
        workload,
        ours: Box::new(ours),
        peer_name: "noise + transvoxel",
        peer: Box::new(peer),
    }
}
