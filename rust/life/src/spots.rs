//! Seeded places on dry, gentle ground, for a game's own things.

use glam::DVec3;
use starloom_space::Seed;
use starloom_terrain::Lattice;
use starloom_terrain::field::Land;

use crate::spacing::{Place, Spacing};

/// The cosine of 25°.
const GENTLE: f64 = 0.906;
/// A spot is this far above the sea, and from fresh water. On a small planet it is less.
const DRY_M: f64 = 1.0;

/// One of [`dry_spots`], in the planet's frame.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Spot {
    /// On the generated ground.
    pub position: DVec3,
    pub normal: DVec3,
    /// Its own, for choosing what to put there.
    pub seed: Seed,
}

/// Those within `reach_m` of a unit direction, measured at sea level, nearest first. No two are closer
/// than `spacing_m`. Edits do not change them.
pub fn dry_spots(
    lattice: &Lattice,
    up: DVec3,
    reach_m: f64,
    spacing_m: f64,
    seed: i64,
) -> Vec<Spot> {
    let (field, radius_m) = (lattice.field(), lattice.field().radius_m());
    let (centre, seed) = (up * radius_m, field.seed().named("spots").child(seed as u64));
    let mut places =
        Spacing { seed, radius_m, spacing_m }.within([centre - reach_m, centre + reach_m]);
    places.retain(|place| place.point.distance(centre) <= reach_m);
    places.sort_by(|a, b| a.point.distance(centre).total_cmp(&b.point.distance(centre)));
    let ups = Vec::from_iter(places.iter().map(|place| place.point / radius_m));
    let (generated, dry_m) = (lattice.with_edits(Default::default()), DRY_M.min(0.001 * radius_m));
    let settle = |(place, (elevation_m, land)): (&Place, (f64, Land))| {
        let is_wet = field.recipe().has_sea && elevation_m < dry_m
            || land.shore.is_some_and(|shore| shore.distance_m < dry_m);
        let up = (!is_wet).then(|| place.point / radius_m)?;
        let position = up * field.surface_radius_m(up);
        let normal = field.normal(position, dry_m);
        let is_over_cave = || generated.density(position) > field.density(position) + 0.05;
        (normal.dot(up) > GENTLE && !is_over_cave()).then_some(Spot {
            position,
            normal,
            seed: place.seed,
        })
    };
    places.iter().zip(field.lands_towards(&ups)).filter_map(settle).collect()
}
