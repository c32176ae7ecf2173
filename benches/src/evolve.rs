//! The self-intersection test, beside the paper's.

use std::hint::black_box;

use starloom_evolve::intersection::all_pairs_cross;
use starloom_evolve::soundness::FINE_SIDE;
use starloom_evolve::{Shape, Tree};

use crate::Contest;

pub const NAME: &str = "self_intersection";

/// The shape is sound, so that neither side can stop early. Ours builds its tree each time.
pub fn contest() -> Contest {
    let grid = Shape::from_seed(1).tessellate(FINE_SIDE);
    let (copy, triangles) = (grid.clone(), grid.mesh().triangles.len());
    let ours = move || usize::from(black_box(Tree::new(copy.clone())).intersects_itself());
    let peer = move || usize::from(all_pairs_cross(black_box(&grid)));
    assert_eq!(ours(), peer());
    Contest {
        name: NAME,
        workload: format!("an evolved shape of {triangles} triangles"),
        ours: Box::new(ours),
        peer_name: "all pairs",
        peer: Box::new(peer),
    }
}
