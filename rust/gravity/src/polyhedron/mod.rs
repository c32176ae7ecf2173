//! The gravity of a uniform solid that a closed mesh bounds, exactly, inside and outside it.
//!
//! After Werner and Scheeres (1996), with `r` from the point to an edge or a face:
//!
//! `g = Gρ (Σ_faces n (n·r) ω − Σ_edges E r L)`
//!
//! `ω` is the face's solid angle, `L = ln((a + b + e) / (a + b − e))` for an edge of length `e` whose
//! ends are `a` and `b` away, and `E` sums `n mᵀ` over its two faces, with `m` pointing out of the face
//! across that edge. All pulls here are for `Gρ = 1`.

mod lanes;
mod skin;
mod weld;

use std::collections::BTreeMap;

use glam::{DMat3, DVec3};

use skin::Patch;
pub use skin::Skin;
pub use weld::Welder;

/// The most that [`Polyhedron::new`] takes.
pub const MAX_TRIANGLES: usize = 1 << 20;

/// Why a mesh bounds no solid.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum MeshError {
    #[error("the mesh has {0} triangles, but must have from 4 to {MAX_TRIANGLES}")]
    Count(usize),
    #[error("the mesh has a vertex that is missing, not finite or beyond 1e15")]
    Vertex,
    #[error("the mesh is open: the edge from {0} to {1} has a face on one side only")]
    Open(DVec3, DVec3),
    #[error("the mesh has faces that are turned against each other, at the edge from {0} to {1}")]
    Twisted(DVec3, DVec3),
    #[error("the mesh is inside out, or flat: its volume is {0:.3e}")]
    InsideOut(f64),
}

#[derive(Clone, Debug)]
struct Edge {
    ends: [usize; 2],
    length: f64,
    dyad: DMat3,
}

#[derive(Clone, Debug)]
struct Face {
    corners: [usize; 3],
    normal: DVec3,
    area: f64,
}

/// A solid of even density. All points are in its mesh's frame and units.
#[derive(Clone, Debug)]
pub struct Polyhedron {
    vertices: Vec<DVec3>,
    edges: Vec<Edge>,
    faces: Vec<Face>,
    volume: f64,
    centre: DVec3,
    /// From there to its farthest vertex.
    extent: f64,
}

impl Polyhedron {
    /// Triangles run counter-clockwise seen from outside, and share the vertices of their edges.
    pub fn new(vertices: Vec<DVec3>, triangles: &[[u32; 3]]) -> Result<Self, MeshError> {
        if !(4..=MAX_TRIANGLES).contains(&triangles.len()) {
            return Err(MeshError::Count(triangles.len()));
        }
        let is_sound =
            |&index: &u32| vertices.get(index as usize).is_some_and(|it| it.length() < 1e15);
        if !triangles.as_flattened().iter().all(is_sound) {
            return Err(MeshError::Vertex);
        }
        // For each edge: its dyad, and how often it is run along in each direction.
        let mut sides = BTreeMap::<[usize; 2], (DMat3, [u32; 2])>::new();
        let (about, mut faces) = (vertices[triangles[0][0] as usize], Vec::new());
        let (mut volume, mut moment) = (0.0, DVec3::ZERO);
        for corners in triangles.iter().map(|triangle| triangle.map(|index| index as usize)) {
            let [a, b, c] = corners.map(|index| vertices[index] - about);
            let (across, part) = ((b - a).cross(c - a), a.dot(b.cross(c)) / 6.0);
            (volume, moment) = (volume + part, moment + (a + b + c) * (part / 4.0));
            let normal = across.normalize_or_zero();
            faces.push(Face { corners, normal, area: 0.5 * across.length() });
            for (from, to) in [(0, 1), (1, 2), (2, 0)].map(|(i, j)| (corners[i], corners[j])) {
                let out = (vertices[to] - vertices[from]).cross(normal).normalize_or_zero();
                let side =
                    sides.entry([from.min(to), from.max(to)]).or_insert((DMat3::ZERO, [0; 2]));
                side.0 += DMat3::from_cols(normal * out.x, normal * out.y, normal * out.z);
                side.1[usize::from(from < to)] += u32::from(from != to);
            }
        }
        let edge = |(ends, (dyad, [back, forth])): ([usize; 2], (DMat3, [u32; 2]))| {
            let [a, b] = ends.map(|index| vertices[index]);
            match back == forth {
                true => Ok(Edge { ends, length: a.distance(b), dyad }),
                false if (back + forth) % 2 == 1 => Err(MeshError::Open(a, b)),
                false => Err(MeshError::Twisted(a, b)),
            }
        };
        let edges = sides.into_iter().map(edge).collect::<Result<_, _>>()?;
        let area: f64 = faces.iter().map(|face| face.area).sum();
        if volume <= 1e-12 * area * area.sqrt() {
            return Err(MeshError::InsideOut(volume));
        }
        let centre = about + moment / volume;
        let reach = |&index: &u32| vertices[index as usize].distance(centre);
        let extent = triangles.as_flattened().iter().map(reach).fold(0.0, f64::max);
        Ok(Self { vertices, edges, faces, volume, centre, extent })
    }

    /// Always positive. Its mass is this times its density.
    pub fn volume(&self) -> f64 {
        self.volume
    }

    pub fn centre_of_mass(&self) -> DVec3 {
        self.centre
    }

    /// Its terms cancel more with distance, so from a thousand times its size it is a point mass.
    pub fn pull(&self, point: DVec3) -> DVec3 {
        let distance = self.centre.distance(point);
        if distance > 1e3 * self.extent {
            return (self.centre - point) * (self.volume / distance.powi(3));
        }
        let offsets: Vec<(DVec3, f64)> =
            self.vertices.iter().map(|vertex| (vertex - point, vertex.distance(point))).collect();
        let mut pull = DVec3::ZERO;
        for &Edge { ends: [from, to], length, dyad } in &self.edges {
            let slack = offsets[from].1 + offsets[to].1 - length;
            // On the edge itself, `E r` is zero.
            if slack > 1e-14 * length {
                pull -= dyad * offsets[from].0 * libm::log1p(2.0 * length / slack);
            }
        }
        for &Face { corners, normal, area } in &self.faces {
            let [(a, la), (b, lb), (c, lc)] = corners.map(|index| offsets[index]);
            let (height, spread) =
                (normal.dot(a), la * lb * lc + la * b.dot(c) + lb * c.dot(a) + lc * a.dot(b));
            pull += normal * (height * 2.0 * libm::atan2(2.0 * area * height, spread));
        }
        pull
    }

    /// One patch for each triangle, and more for a long one.
    pub fn skin(&self) -> Skin {
        const LONGEST: f64 = 0.05;
        let (size, mut patches) = (libm::cbrt(self.volume), Vec::new());
        let shrunk =
            |face: &Face| face.corners.map(|index| (self.vertices[index] - self.centre) / size);
        let mut open: Vec<([DVec3; 3], u8)> =
            self.faces.iter().map(|face| (shrunk(face), 6)).collect();
        while let Some((mut corners, halvings)) = open.pop() {
            let sides =
                DVec3::from_array([0, 1, 2].map(|i| corners[i].distance(corners[(i + 1) % 3])));
            corners.rotate_left(sides.max_position());
            let [a, b, c] = corners;
            if halvings > 0 && sides.max_element() > LONGEST {
                open.extend(
                    [[a, a.midpoint(b), c], [a.midpoint(b), b, c]].map(|it| (it, halvings - 1)),
                );
            } else {
                let (middle, area) = ((a + b + c) / 3.0, 0.5 * (b - a).cross(c - a));
                patches.push(Patch { middle: middle.as_vec3a(), area: area.as_vec3a() });
            }
        }
        Skin::new(patches.into_iter(), self.centre, size)
    }
}
