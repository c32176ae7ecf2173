//! A shape as quads between parallels and meridians, and as a closed mesh.

use glam::{Vec3, Vec3A};
use starloom_formats::gltf::{Form, Model};
use starloom_gravity::polyhedron::{MeshError, Polyhedron};

/// A shape's surface at even steps of `u` and `v`, from [`crate::Shape::tessellate`].
#[derive(Clone, Debug)]
pub struct Grid {
    /// Quads along each side.
    pub side: usize,
    /// `side + 1` rows of `side`. Each pole fills a row.
    pub points: Vec<Vec3A>,
    /// Outwards, one for each point.
    pub normals: Vec<Vec3A>,
}

/// Welded and closed. Triangles run counter-clockwise, seen from outside.
#[derive(Clone, Debug, PartialEq)]
pub struct Mesh {
    pub positions: Vec<Vec3>,
    pub normals: Vec<Vec3>,
    pub triangles: Vec<[u32; 3]>,
}

impl Mesh {
    /// As a glTF file.
    pub fn gltf(&self, form: Form) -> Vec<u8> {
        let Self { positions, normals, triangles } = self;
        Model { positions, normals, colors: &[], triangles }.encode(form)
    }
}

/// A row and a column.
pub type Quad = [usize; 2];

impl Grid {
    /// Indices of `points`, counter-clockwise.
    #[inline]
    fn corner_indices(&self, [row, column]: Quad) -> [usize; 4] {
        let (first, next) = (row * self.side, if column + 1 == self.side { 0 } else { column + 1 });
        [first + column, first + self.side + column, first + self.side + next, first + next]
    }

    /// Counter-clockwise, seen from outside. Beside a pole, two are the same point.
    #[inline]
    pub fn corners(&self, quad: Quad) -> [Vec3A; 4] {
        self.corner_indices(quad).map(|index| self.points[index])
    }

    /// Two, or one beside a pole.
    #[inline]
    fn halves(&self, quad: Quad) -> impl Iterator<Item = [usize; 3]> + use<> {
        let [a, b, c, d] = self.corner_indices(quad);
        let (lower, upper) = (quad[0] + 1 < self.side, quad[0] > 0);
        lower.then_some([a, b, c]).into_iter().chain(upper.then_some([a, c, d]))
    }

    /// The two halves of a quad, or one beside a pole.
    #[inline]
    pub fn triangles(&self, quad: Quad) -> impl Iterator<Item = [Vec3A; 3]> {
        self.halves(quad).map(|corners| corners.map(|index| self.points[index]))
    }

    /// All of them, row by row.
    pub fn quads(&self) -> impl Iterator<Item = Quad> + use<> {
        let side = self.side;
        (0..side).flat_map(move |row| (0..side).map(move |column| [row, column]))
    }

    /// Whether they share a corner.
    #[inline]
    pub fn touch(&self, a: Quad, b: Quad) -> bool {
        let (rows, columns) = (a[0].abs_diff(b[0]), a[1].abs_diff(b[1]));
        rows <= 1 && (columns <= 1 || columns + 1 == self.side)
            || rows == 0 && (a[0] == 0 || a[0] + 1 == self.side)
    }

    /// The same triangles, with one vertex for each pole.
    pub fn mesh(&self) -> Mesh {
        let (first, last) = (self.side - 1, self.side * self.side);
        let welded = |index: usize| (index.clamp(first, last) - first) as u32;
        let kept = |all: &[Vec3A]| all[first..=last].iter().map(|&it| it.into()).collect();
        let triangles = self.quads().flat_map(|quad| self.halves(quad)).map(|it| it.map(welded));
        Mesh {
            positions: kept(&self.points),
            normals: kept(&self.normals),
            triangles: triangles.collect(),
        }
    }
}

impl Mesh {
    /// For its exact gravity. It fails if the mesh is inside out, or not closed.
    pub fn solid(&self) -> Result<Polyhedron, MeshError> {
        Polyhedron::new(self.positions.iter().map(|it| it.as_dvec3()).collect(), &self.triangles)
    }
}
