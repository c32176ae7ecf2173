//! What covers the ground at each vertex of a chunk, and the surface of its fresh water.

use glam::{DVec3, Vec2, Vec3};
use half::f16;
use starloom_geology::Shore;
use starloom_noise::PointBatch;
use starloom_space::smoothstep;
use starloom_texture::color::rooted;

use crate::field::{Field, Land};
use crate::marks::{Mark, SKIN_M};
pub use crate::mesh::attributes::Cover;
use crate::mesh::{Mesh, PackedMesh};
use crate::recipe::Biome;

/// The largest distance that a vertex holds.
const FAR_M: f64 = 60_000.0;
/// Water gets a surface of its own where it is this share of a cell deep. Elsewhere it is painted.
const SHALLOWEST_CELLS: f64 = 1.0 / 16.0;

#[derive(Default)]
pub(crate) struct Covers {
    /// Empty on a planet without maps.
    pub covers: Vec<Cover>,
    /// Of the valley's water, and whether the vertex lies under it.
    levels_m: Vec<Option<(f32, bool)>>,
}

/// The soil's colour, the canopy's, and how closely trees stand, as seen with cells of `cell_m`.
#[inline(always)]
pub fn colors(biomes: &[Biome], land: &Land, dryness: f32, cell_m: f64) -> (Vec3, Vec3, f32) {
    let dry =
        smoothstep(-0.7, 0.9, f64::from(dryness) + 0.5 * (land.openness - 0.5) * resolved(cell_m));
    let (mut soil, mut canopy, mut cover) = (Vec3::ZERO, Vec3::ZERO, 0.0);
    for (index, share) in land.biomes.iter() {
        let biome = &biomes[index];
        soil += biome.ground_color.lerp(biome.dry_color, dry as f32) * share;
        canopy += biome.canopy_color * biome.tree_cover as f32 * share;
        cover += biome.tree_cover as f32 * share;
    }
    let woods = cover + (land.woods(cover.into()) as f32 - cover) * resolved(cell_m) as f32;
    (soil, canopy / cover.max(1e-6), woods)
}

/// How much of the pattern of clearings such cells can show.
fn resolved(cell_m: f64) -> f64 {
    1.0 / (1.0 + cell_m / 1500.0)
}

impl Covers {
    /// `uvs` hold each point's elevation and dryness.
    pub fn new(field: &Field, points: &PointBatch, uvs: &[Vec2], cell_m: f64) -> Self {
        let Some(maps) = field.ground_maps() else { return Self::default() };
        let biomes = &field.recipe().biomes;
        let map_cell_m = maps.grid.spacing() * field.radius_m();
        let far_m = (0.42 * map_cell_m).min(FAR_M);
        let describe = |(land, uv): (Land, &Vec2)| {
            let (soil, canopy, woods) = colors(biomes, &land, uv.y, cell_m);
            // A river that has come down to the sea is part of it.
            let is_fresh = |shore: &Shore| {
                !field.recipe().has_sea
                    || shore.level_m > 0.0
                    || shore.distance_m >= maps.waters.valley_m()
            };
            let water = land.shore.filter(is_fresh).map_or([far_m, 0.0, far_m, far_m], |shore| {
                // The side changes midway between two rivers too. No river is drawn there.
                let is_beside = shore.across_m.abs() < shore.half_width_m + 1.8 * cell_m;
                let half_width_m =
                    shore.half_width_m * f64::from(is_beside && cell_m < map_cell_m / 5.0);
                [shore.across_m, half_width_m, shore.lake_m, shore.distance_m]
            });
            let cover = Cover {
                ground: rooted(soil, 0.5 + land.celsius as f32 / 64.0),
                canopy: rooted(canopy, woods),
                rock: rooted(land.mixed(biomes, |biome| biome.rock_color), 0.0),
                water: water.map(|metres| f16::from_f32_const(metres.clamp(-far_m, far_m) as f32)),
            };
            let shore = land.shore.filter(|shore| shore.distance_m < maps.waters.valley_m());
            (cover, shore.map(|shore| (shore.level_m as f32, shore.distance_m < 0.0)))
        };
        let lands = field.lands(points, uvs.iter().map(|uv| f64::from(uv.x)));
        let (covers, levels_m) = lands.zip(uvs).map(describe).unzip();
        Self { covers, levels_m }
    }

    /// Takes the water that is painted on the ground off what was built, and off what was dug beside it.
    pub fn drain_where_changed(&mut self, marks: &[Mark]) {
        let far = f16::from_f64(FAR_M);
        for ((cover, level), mark) in self.covers.iter_mut().zip(&self.levels_m).zip(marks) {
            if mark.depth_m < -SKIN_M
                || mark.depth_m > SKIN_M && level.is_none_or(|(_, is_wet)| !is_wet)
            {
                cover.water[1] = f16::ZERO;
                (cover.water[2], cover.water[3]) = (far, far);
            }
        }
    }

    /// The chunk's own triangles that reach under fresh water, moved to its level. So it has the
    /// ground's seams, and its edge is wherever the bank rises through it.
    pub fn water(
        &self,
        origin: DVec3,
        ground: &Mesh,
        ground_uvs: &[Vec2],
        marks: &[Mark],
        cell_m: f64,
    ) -> Option<PackedMesh> {
        let depth_m = |vertex: usize| match self.levels_m[vertex] {
            Some((level_m, true)) if level_m != 0.0 => f64::from(level_m - ground_uvs[vertex].x),
            _ => f64::MIN,
        };
        (0..self.levels_m.len()).find(|&vertex| depth_m(vertex) > SHALLOWEST_CELLS * cell_m)?;
        let (mut mesh, mut uvs, mut covers) = (Mesh::default(), Vec::new(), Vec::new());
        let mut copies = vec![None; self.covers.len()];
        for triangle in ground.indices.chunks_exact(3) {
            let corners = [0, 1, 2].map(|corner| triangle[corner] as usize);
            let [Some(a), Some(b), Some(c)] = corners.map(|vertex| self.levels_m[vertex]) else {
                continue;
            };
            // A tunnel's roof would add a surface that faces down.
            let faces_down = |&vertex: &usize| {
                let up = origin + ground.positions[vertex].as_dvec3();
                !marks.is_empty() && ground.normals[vertex].dot(up.as_vec3()) < 0.0
            };
            if corners.iter().all(|&vertex| depth_m(vertex) <= 0.0)
                || corners.iter().all(faces_down)
            {
                continue;
            }
            for (vertex, (level_m, _)) in corners.into_iter().zip([a, b, c]) {
                let copy = *copies[vertex].get_or_insert_with(|| {
                    let (position, uv) = (ground.positions[vertex], ground_uvs[vertex]);
                    let up = (origin + position.as_dvec3()).normalize().as_vec3();
                    let mut cover = self.covers[vertex];
                    cover.rock[3] = u8::MAX;
                    covers.push(cover);
                    uvs.push(uv.with_x(level_m));
                    mesh.push_vertex(position + up * (level_m - uv.x), up)
                });
                mesh.indices.push(copy);
            }
        }
        (mesh.triangles() > 0).then(|| PackedMesh::new(&mesh, &uvs, &covers, &[]))
    }
}
