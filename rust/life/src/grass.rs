//! Tufts of grass, spread by area over the triangles of one level of the ground.

use glam::{DVec3, I64Vec3, Mat3, Vec3};
use starloom_space::smoothstep;
use starloom_terrain::colliders::{self, TILE_CELLS};
use starloom_terrain::field::Land;
use starloom_terrain::{Lattice, cover};

use crate::Life;
use crate::instances::Instances;
pub use crate::models::small::BLADES;
use crate::spacing::seed_of;

/// Grass grows on the finest level whose cells are at least this wide, at full size.
const FINEST_CELL_M: f64 = 0.75;
/// Every tuft is drawn out to this distance. Beyond, their share falls as its square.
pub const DENSE_M: f64 = 6.0;
const SLOPES_DEG: [f64; 2] = [26.0, 36.0];
/// The bundled material has snow below the first.
const CELSIUS: [f64; 2] = [-7.0, -4.0];

/// The share of tufts that is drawn at this distance, at full size. grass.gdshader has it too.
pub fn share_at(distance_m: f64) -> f64 {
    (DENSE_M / distance_m.max(DENSE_M)).powi(2)
}

impl Life {
    /// The level of the ground whose triangles it stands on.
    pub fn grass_level(&self) -> u8 {
        let is_wide = |&level: &u8| self.lattice.cell_m(level) >= FINEST_CELL_M * self.scale();
        (0..).find(is_wide).unwrap_or(0)
    }

    /// The width of a tile of [`Self::grass`].
    pub fn grass_tile_m(&self) -> f64 {
        self.lattice.cell_m(self.grass_level()) * TILE_CELLS as f64
    }

    /// Tufts to the square metre, and their height.
    fn sward(&self, land: &Land, elevation_m: f64, slope: f64) -> (f64, f64) {
        let (mut cover, mut height_m) = (0.0, 0.0);
        for (biome, share) in land.biomes.iter() {
            let flora = &self.ecology.floras[biome];
            cover += f64::from(share) * flora.grass_cover;
            height_m += f64::from(share) * flora.grass_cover * flora.grass_height_m;
        }
        let shade = land.woods(self.tree_cover(land));
        let thriving = smoothstep(SLOPES_DEG[1], SLOPES_DEG[0], slope.to_degrees())
            * smoothstep(CELSIUS[0], CELSIUS[1], land.celsius)
            * smoothstep(0.3, 1.5, self.water_m(land, elevation_m, slope) / self.scale())
            * (1.0 - 0.8 * shade * shade);
        let tufts = self.ecology.rules.grass_density / BLADES as f64 / self.scale().powi(2);
        (tufts * cover * thriving, height_m / cover.max(1e-9) * self.scale())
    }

    /// For each point of the surface in a tile: whether it was dug, built or painted, or is in a cave.
    fn are_bare(&self, lattice: &Lattice, points: &[DVec3], tile: [DVec3; 2]) -> Vec<bool> {
        let natural = self.field().densities_at(points.iter().copied());
        let mut carved = natural.clone();
        lattice.carve(points, &mut carved);
        let paints =
            starloom_edits::paint(&lattice.edits().within(tile), points, lattice.cell_m(0));
        let is_bare = |index: usize| {
            let is_moved =
                carved[index] != natural[index] && natural[index].abs() > 0.1 * self.scale() as f32;
            is_moved || paints.get(index).is_some_and(|paint| paint.w > 0.4)
        };
        (0..points.len()).map(is_bare).collect()
    }

    /// In random order, so that any first part of them is spread evenly. For the shader, each has
    /// the root of its colour, and the root of its place in that order, from 0 to 1.
    pub fn grass(&self, lattice: &Lattice, tile: I64Vec3) -> Instances {
        let (field, origin) = (self.field(), tile.as_dvec3() * self.grass_tile_m());
        let corners = colliders::ground_within(lattice, self.grass_level(), tile);
        let middle = |corners: &[Vec3]| origin + (corners.iter().sum::<Vec3>() / 3.0).as_dvec3();
        let middles: Vec<DVec3> = corners.chunks(3).map(middle).collect();
        let (points, mut dryness) = (middles.iter().copied().collect(), Vec::new());
        field.dryness(&points, &mut dryness);
        let elevation_m = |middle: &DVec3| middle.length() - field.radius_m();
        let lands = field.lands(&points, middles.iter().map(elevation_m));

        let is_bare = self.are_bare(lattice, &middles, [origin, origin + self.grass_tile_m()]);

        let (seed, mut tufts) = (seed_of(field.seed().named("grass"), tile), Vec::new());
        for (index, (land, triangle)) in lands.zip(corners.chunks(3)).enumerate() {
            if is_bare[index] {
                continue;
            }
            // By its place, so that an edit elsewhere in the tile leaves its tufts as they are.
            let place = ((middles[index] - origin) / self.grass_tile_m() * 64.0).as_i64vec3();
            let (seed, up) = (seed_of(seed, place), middles[index].normalize().as_vec3());
            let (along, across) = (triangle[1] - triangle[0], triangle[2] - triangle[0]);
            let Some(normal) = across.cross(along).try_normalize() else { continue };
            let slope = libm::acos(normal.dot(up).clamp(-1.0, 1.0).into());
            let (density, height_m) = self.sward(&land, elevation_m(&middles[index]), slope);
            let area = 0.5 * f64::from(across.cross(along).length());
            let (soil, ..) = cover::colors(&field.recipe().biomes, &land, dryness[index], 0.0);
            for tuft in 0..(area * density + seed.unit()) as u64 {
                let [rank, u, v, turn, size] =
                    [0, 1, 2, 3, 4].map(|i| seed.child(tuft).child(i).unit() as f32);
                let (u, v) = if u + v > 1.0 { (1.0 - u, 1.0 - v) } else { (u, v) };
                let (sin, cos) = libm::sincosf(std::f32::consts::TAU * turn);
                let (a, b) = normal.any_orthonormal_pair();
                let x = (a * cos + b * sin) * self.scale() as f32;
                // Its base lies in the ground's plane, and its blades stand upright.
                let rise = up * height_m as f32 * (0.55 + 0.9 * size * size);
                let basis = Mat3::from_cols(x, rise, x.cross(normal));
                tufts.push((rank, triangle[0] + along * u + across * v, basis, soil));
            }
        }
        tufts.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (mut instances, count) = (Instances::new(origin), tufts.len() as f32);
        for (index, (_, offset, basis, soil)) in tufts.into_iter().enumerate() {
            let custom = soil.extend((index as f32 + 0.5) / count).map(f32::sqrt).to_array();
            let extent_m = basis.y_axis.length() + 0.5 * self.scale() as f32;
            instances.push(origin + offset.as_dvec3(), basis, extent_m, custom);
        }
        instances
    }
}
