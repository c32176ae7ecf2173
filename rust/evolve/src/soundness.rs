//! What a shape must be like to be a world. Lengths are in mean radii.

use crate::fitness::REPORTED_SIDE;
use crate::{Grid, Shape, Tree};

/// The tessellation of the final test has a step of 0.01.
pub const FINE_SIDE: usize = 100;
/// Straight down from the ground, there is at least this much rock.
pub const LEAST_THICKNESS: f32 = 0.12;
/// Straight up from it, there is at least this much air.
pub const LEAST_GAP: f32 = 0.03;
/// Between neighbouring points of the fine grid, the ground turns by no more than 60°.
const CREASE_COSINE: f32 = 0.5;
const COARSE_SIDE: usize = 28;

/// Why a shape will not do as a world.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Flaw {
    #[error("the surface has a crease")]
    Crease,
    #[error("the shape is thinner than {LEAST_THICKNESS} radii, or has a gap of under {LEAST_GAP}")]
    Thin,
    #[error("the surface passes through itself")]
    Intersection,
}

fn has_crease(Grid { side, normals, .. }: &Grid, cosine: f32) -> bool {
    let is_sharp = |(a, b): (&glam::Vec3A, &glam::Vec3A)| a.dot(*b) < cosine;
    normals.iter().zip(&normals[*side..]).any(is_sharp)
        || normals.chunks(*side).any(|row| row.iter().zip(row[1..].iter().chain(row)).any(is_sharp))
}

/// It is measured at a quarter of the points.
fn is_thin(tree: &Tree) -> bool {
    let Grid { side, points, normals } = &tree.grid;
    let is_blocked = |[row, column]: [usize; 2]| {
        let (point, normal) = (points[row * side + column], normals[row * side + column]);
        let is_elsewhere = |[r, c]: [usize; 2]| {
            !(r + 1 == row || r == row) || !(c == column || (c + 1) % side == column)
        };
        let way = normal * -(LEAST_GAP + LEAST_THICKNESS);
        tree.cast(point + normal * LEAST_GAP, way, is_elsewhere).is_some()
    };
    (1..*side)
        .step_by(2)
        .any(|row| (row / 2 % 2..*side).step_by(2).any(|column| is_blocked([row, column])))
}

impl Shape {
    /// A tenth of the work of [`Self::check`], and it catches most of what that does.
    pub(crate) fn seems_sound(&self) -> bool {
        let grid = self.tessellate(COARSE_SIDE);
        !has_crease(&grid, -0.5) && !Tree::new(grid).intersects_itself()
    }

    /// The fine test of soundness. The error is the first flaw that is found.
    pub fn check(&self) -> Result<(), Flaw> {
        let grid = self.tessellate(FINE_SIDE);
        if has_crease(&grid, CREASE_COSINE) {
            return Err(Flaw::Crease);
        }
        let coarser = Tree::new(self.tessellate(REPORTED_SIDE));
        if is_thin(&coarser) {
            return Err(Flaw::Thin);
        }
        match Tree::new(grid).intersects_itself() || coarser.intersects_itself() {
            true => Err(Flaw::Intersection),
            false => Ok(()),
        }
    }
}
