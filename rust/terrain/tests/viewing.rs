//! What viewers see of a planet, and stand on.

use glam::DVec3;
use starloom_space::Seed;
use starloom_terrain::culling::Culling;
use starloom_terrain::footing::ground_near;
use starloom_terrain::{Chunk, ChunkKey, Field, Lattice, Recipe};

fn ball() -> Lattice {
    Lattice::new(Field::new(&Recipe::bare(0, 1000.0)).unwrap(), 1.0).unwrap()
}

#[test]
fn ground_that_faces_an_eye_is_shown_within_the_extent_and_the_far_side_is_not() {
    let (lattice, eye) = (ball(), DVec3::Y * 1200.0);
    let ups = Vec::from_iter((0..60).map(|index| Seed::new(index).direction()));
    let chunk = |up: &DVec3| Chunk::build(&lattice, ChunkKey::containing(&lattice, 1, up * 1e3), 0);
    let bounds = Vec::from_iter(ups.iter().map(|up| chunk(up).bounds));
    let mut culling = Culling::new(vec![eye], bounds.iter());
    let shown = Vec::from_iter(bounds.iter().map(|bounds| culling.shows(bounds)));
    let extent = culling.extent().unwrap();
    for (up, is_shown) in ups.iter().zip(shown) {
        // A sphere's horizon is where the cosine from the eye is its radius over the eye's.
        assert!(is_shown || up.y < 1000.0 / 1200.0);
        assert!(!is_shown || up.y > 0.5);
        assert!(
            !is_shown || (extent.nearest_m..extent.farthest_m).contains(&eye.distance(up * 1e3))
        );
    }
    assert!(culling.holds_for(&[eye + 1.0]) && !culling.holds_for(&[eye + 50.0]));
}

#[test]
fn the_ground_near_a_point_is_under_it_over_it_or_the_point_itself() {
    let (lattice, up) = (ball(), Seed::new(1).direction());
    for (from_m, to_m) in [(1300.0, 1000.0), (700.0, 1000.0), (1002.0, 1002.0)] {
        assert!(ground_near(&lattice, up * from_m).distance(up * to_m) < 0.01);
    }
}
