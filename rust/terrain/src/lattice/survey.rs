//! What a few thousand samples tell about a planet: its heights, and how rough it is at each level.

use glam::DVec3;
use starloom_space::sphere;

use super::Lattice;

const SITES: usize = 2048;
/// Vertices and normals read the samples beside the surface, and these should be the field's own.
/// With this margin, 99% of normals are within half a degree of those from sampling everything.
const MIN_MARGIN_CELLS: f64 = 1.25;
/// Allows for rougher ground than any site happened to be on.
const SAFETY: f64 = 2.0;

/// A planet's height and roughness, from 2,048 sites. See [`Lattice::survey`].
#[derive(Clone, Debug)]
pub struct Survey {
    /// For each level, and never shrinking towards the coarse ones.
    margins: Vec<f32>,
    /// Above the radius. Only one site in a hundred is higher.
    pub peak_elevation_m: f64,
}

impl Survey {
    pub(super) fn new(lattice: &Lattice) -> Self {
        let field = lattice.field();
        let ups: Vec<DVec3> = (0..SITES).map(|index| sphere::spiral_point(index, SITES)).collect();
        let mut elevations = field.elevations(ups.iter().copied());
        let sites: Vec<DVec3> = ups
            .iter()
            .zip(&elevations)
            .map(|(up, height)| up * (field.radius_m() + height))
            .collect();
        let at_sites = field.densities_at(sites.iter().copied());

        let mut margins: Vec<f32> = Vec::new();
        while lattice.cell_m(margins.len() as u8) < field.radius_m() / 8.0 {
            let cell_m = lattice.cell_m(margins.len() as u8);
            let ends = field.densities_at(sites.iter().enumerate().flat_map(|(index, site)| {
                let step = DVec3::AXES[index % 3] * cell_m;
                [site - step, site + step]
            }));
            let bulge = |(ends, middle): (&[f32], &f32)| (0.5 * (ends[0] + ends[1]) - middle).abs();
            let roughness = ends.chunks(2).zip(&at_sites).map(bulge).fold(0.0, f32::max);
            let margin = (SAFETY * f64::from(roughness)).max(MIN_MARGIN_CELLS * cell_m) as f32;
            margins.push(margin.max(margins.last().copied().unwrap_or(0.0)));
        }
        elevations.sort_by(f64::total_cmp);
        Self { margins, peak_elevation_m: elevations[SITES * 99 / 100] }
    }

    /// How far beyond the margin all these samples of `level` are, which fill a box: negative in
    /// rock. Unless it is 0, the field has no surface between them.
    pub(crate) fn clearance_m<'a>(
        &self,
        level: u8,
        values: impl IntoIterator<Item = &'a f32>,
    ) -> f64 {
        let span = |(low, high): (f32, f32), &value: &f32| (low.min(value), high.max(value));
        let (low, high) = values.into_iter().fold((f32::MAX, f32::MIN), span);
        let beyond = |margin: f32| (low - margin).max(0.0) + (high + margin).min(0.0);
        self.margin(level - 1).map_or(0.0, beyond).into()
    }

    /// The margin for the new points of `level`; `None` where every point is evaluated.
    pub(super) fn margin(&self, level: u8) -> Option<f32> {
        self.margins.get(usize::from(level)).copied()
    }
}
