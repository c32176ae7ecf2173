//! Pictures of a planet's maps, in the equirectangular projection.

use std::ops::Range;

use glam::{DVec3, Vec3};
use starloom_geology::{BoundaryKind, Grid};
use starloom_space::{Seed, sphere};

use crate::field::{Field, Land};

/// Which map a picture shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::VariantArray)]
pub enum View {
    /// With their boundaries by kind, and arrows for their motion.
    Plates,
    Height,
    Temperature,
    Rain,
    /// Its speed, with arrows for its direction.
    Wind,
    Biomes,
}

type Ramp = [(f64, u32)];

const SEA: &Ramp = &[(-8000.0, 0x081838), (-4000.0, 0x1c4478), (-300.0, 0x3c7cb4), (0.0, 0x88c0dc)];
const LAND: &Ramp = &[
    (0.0, 0x4c8448),
    (600.0, 0xa0b068),
    (1500.0, 0xd8c088),
    (3200.0, 0x98684c),
    (6000.0, 0xffffff),
];
const CELSIUS: &Ramp =
    &[(-35.0, 0x30206c), (-15.0, 0x3c74c4), (0.0, 0xe4f0f4), (15.0, 0xf4cc58), (32.0, 0xb42020)];
const RAIN_MM: &Ramp = &[
    (0.0, 0xb8844c),
    (250.0, 0xecdca0),
    (700.0, 0x88c080),
    (1500.0, 0x2c8ca4),
    (3000.0, 0x1c2c7c),
];
const SPEED: &Ramp = &[(0.0, 0x202c48), (4.0, 0x2c7490), (8.0, 0x78c484)];
const FRESH_WATER: u32 = 0x2c64c8;
const ARROWS: usize = 360;

fn rgb(color: u32) -> Vec3 {
    let [_, parts @ ..] = color.to_be_bytes();
    Vec3::from_array(parts.map(f32::from))
}

fn shade(ramp: &Ramp, value: f64) -> Vec3 {
    let next = ramp.partition_point(|stop| stop.0 < value).clamp(1, ramp.len() - 1);
    let ((from, low), (to, high)) = (ramp[next - 1], ramp[next]);
    rgb(low).lerp(rgb(high), ((value - from) / (to - from)).clamp(0.0, 1.0) as f32)
}

/// Those of the middles of one row's pixels.
pub(crate) fn row_of_directions(width: usize, row: usize) -> impl Iterator<Item = DVec3> {
    let degrees = move |index: usize| (index as f64 + 0.5) * (360.0 / width as f64);
    (0..width).map(move |column| sphere::direction_at(90.0 - degrees(row), degrees(column) - 180.0))
}

struct Painter<'a> {
    field: &'a Field,
    view: View,
    /// The angle of a pixel.
    pixel: f64,
    /// An arrow stands at each cell.
    anchors: Grid,
    /// At most 1 long.
    arrows: Vec<DVec3>,
}

impl View {
    /// In the order of the variants.
    pub const ALL: [Self; 6] = *<Self as strum::VariantArray>::VARIANTS.first_chunk().unwrap();

    /// Three sRGB bytes a pixel, for some rows of a picture that is half as high as it is wide.
    /// North is up, and longitude 0 in the middle.
    pub fn paint(self, field: &Field, width: usize, rows: Range<usize>) -> Vec<u8> {
        let (maps, anchors) = (field.maps(), Grid::new(ARROWS));
        let arrow = |&up: &DVec3| {
            let cell = maps.grid.locate(up).nearest();
            match self {
                Self::Plates => maps.plates.at(cell).velocity(up),
                Self::Wind => (maps.weather.winds[cell].as_dvec3() / 6.0).clamp_length_max(1.0),
                _ => DVec3::ZERO,
            }
        };
        let arrows = anchors.points().iter().map(arrow).collect();
        let step_deg = 360.0 / width as f64;
        let painter = Painter { field, view: self, pixel: step_deg.to_radians(), anchors, arrows };
        let mut bytes = Vec::with_capacity(3 * width * rows.len());
        for row in rows {
            let ups: Vec<DVec3> = row_of_directions(width, row).collect();
            for (&up, (elevation_m, land)) in ups.iter().zip(field.lands_towards(&ups)) {
                let color =
                    painter.color(elevation_m, &land).lerp(Vec3::splat(255.0), painter.arrow(up));
                bytes.extend(color.to_array().map(|part| part.round() as u8));
            }
        }
        bytes
    }
}

impl Painter<'_> {
    fn color(&self, elevation_m: f64, land: &Land) -> Vec3 {
        let (maps, recipe) = (self.field.maps(), self.field.recipe());
        let height_m = elevation_m / recipe.shrink();
        let is_sea = recipe.has_sea && height_m < 0.0;
        let dimming = if is_sea { 0.72 } else { 1.0 };
        let (spot, pixel_m) = (land.place.spot, self.pixel * recipe.radius_m);
        let is_fresh = !is_sea
            && land.shore.is_some_and(|shore| {
                shore.distance_m < (0.45 * pixel_m).min(70.0 * shore.half_width_m).max(0.0)
            });
        match self.view {
            View::Plates => self.plate_color(land, is_sea),
            View::Height | View::Biomes if is_fresh => rgb(FRESH_WATER),
            View::Height => shade(if height_m < 0.0 { SEA } else { LAND }, height_m),
            View::Temperature => shade(CELSIUS, land.celsius) * dimming,
            View::Rain => shade(RAIN_MM, land.rain_mm) * dimming,
            View::Wind => {
                let speed = |corner: usize| maps.weather.winds[spot.cells[corner]].length();
                shade(SPEED, (0..3).map(|i| spot.weights[i] * f64::from(speed(i))).sum()) * dimming
            }
            View::Biomes if is_sea => rgb(0x1c3c64),
            View::Biomes => land.biomes.main().map_or(Vec3::splat(128.0), |index| {
                let biome = &recipe.biomes[index];
                let color =
                    biome.ground_color.lerp(2.0 * biome.canopy_color, biome.tree_cover as f32);
                // More vivid than life, to tell neighbours apart.
                (1.7 * color - 0.1 * color.element_sum()).max(Vec3::ZERO).map(f32::sqrt) * 255.0
            }),
        }
    }

    fn plate_color(&self, land: &Land, is_sea: bool) -> Vec3 {
        let (plates, spot) = (&self.field.maps().plates, land.place.spot);
        let cell = spot.nearest();
        let own = plates.of_cell[cell];
        let mine = (0..3).filter(|&i| plates.of_cell[spot.cells[i]] == own);
        let inside: f64 = mine.map(|corner| spot.weights[corner]).sum();
        let line = (0.006 / self.field.maps().grid.spacing()).max(0.2);
        match plates.boundary_at(cell).filter(|_| inside < 0.5 + 1.5 * line).map(|at| at.kind) {
            Some(BoundaryKind::Convergent) => rgb(0xe8281c),
            Some(BoundaryKind::Divergent) => rgb(0x28e0ff),
            Some(BoundaryKind::Transform) => rgb(0xffe030),
            None => {
                let base = rgb(if plates.at(cell).is_continental { 0xa89060 } else { 0x4468a0 });
                let tint = Seed::new(own.into()).direction().as_vec3();
                (base + 26.0 * tint) * if is_sea { 0.75 } else { 1.08 }
            }
        }
    }

    /// How much of a pixel the nearest arrow covers.
    fn arrow(&self, up: DVec3) -> f32 {
        let anchor = self.anchors.locate(up).nearest();
        let Some(way) = self.arrows[anchor].try_normalize() else { return 0.0 };
        let size = 0.36 * self.anchors.spacing();
        let offset = (up - self.anchors.points()[anchor]) / size;
        let (length, along) = (0.4 + 0.6 * self.arrows[anchor].length(), offset.dot(way));
        let aside = (offset - way * along).length();
        let shaft = (aside - 0.05).max(-length - along).max(along - length + 0.2);
        let head = (aside - 0.55 * (length - along)).max(length - 0.45 - along);
        (0.5 - shaft.min(head) * size / self.pixel).clamp(0.0, 1.0) as f32
    }
}
