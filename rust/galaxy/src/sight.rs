//! Which stars can be seen from a place.
//!
//! An eye adapts: to the glare of the bulge, and to the dark outside the disc. So the faintest star
//! that it sees is set by a count, and not by a magnitude.

use std::f64::consts::{PI, TAU};

use glam::{DVec2, DVec3};

use crate::shape::{Density, Disc, SOLAR_DENSITY};
use crate::star::{SUN_MAGNITUDE, TIER};
use crate::{Galaxy, Star};

/// About this many stars are bright enough.
const VISIBLE: f64 = 30_000.0;
/// But none is fainter than this.
const FAINTEST_MAGNITUDE: f64 = 12.6;
/// Every star counts within this distance, or within one that holds this many.
const NEIGHBOURHOOD_LY: f64 = 50.0;
const NEIGHBOURS: f64 = 4000.0;
const PARSEC_LY: f64 = 3.261_563_777;

/// Fluxes are in the visible light of the Sun from one light year.
pub fn flux_of(magnitude: f64) -> f64 {
    libm::pow(10.0, 0.4 * (SUN_MAGNITUDE - magnitude)) / (100.0 * PARSEC_LY * PARSEC_LY)
}

/// The apparent magnitude. The inverse of [`flux_of`].
pub fn magnitude_of(flux: f64) -> f64 {
    -2.5 * libm::log10(flux / flux_of(0.0))
}

/// Which stars show from one place. [`Galaxy::sight_from`] chooses its limits.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sight {
    /// In light years from the galaxy's centre.
    pub eye: DVec3,
    /// That of the faintest star that shows. See [`flux_of`].
    pub least_flux: f64,
    /// Nearer stars count, however faint.
    pub near_ly: f64,
}

impl Sight {
    /// How far a star of this visible luminosity shows.
    pub fn reach_ly(&self, visual: f64) -> f64 {
        (visual / self.least_flux).sqrt().max(self.near_ly)
    }

    /// Whether it is bright enough, or near enough.
    pub fn sees(&self, star: &Star) -> bool {
        star.position.distance(self.eye) <= self.reach_ly(star.physique().visual)
    }
}

/// The stars of the disc in rings around the point under an eye.
struct Census {
    rise_ly: f64,
    /// Each ring's inner and outer radius, and its stars in each layer.
    rings: Vec<([f64; 2], [f64; 5])>,
    heights_ly: [f64; 5],
}

impl Census {
    fn new(disc: &Disc, eye: DVec3) -> Self {
        const RINGS: i32 = 24;
        const SPOKES: i32 = 6;
        let (apart, reach) = (DVec2::new(eye.x, eye.z).length(), disc.reach_in_plane_ly());
        // From outside, only the rings and the angle that meet the galaxy.
        let (first, last) = ((apart - reach).max(0.0), apart + reach);
        let sweep = if apart > reach { libm::asin(reach / apart) } else { PI };
        let edge =
            |ring: i32| first + (last - first) * (f64::from(ring) / f64::from(RINGS)).powi(3);
        let ring = |index: i32| {
            let [inner, outer] = [edge(index), edge(index + 1)];
            let area = sweep * (outer * outer - inner * inner) / f64::from(SPOKES);
            let (middle, mut stars) = (0.5 * (inner + outer), [0.0; 5]);
            for spoke in 0..SPOKES {
                let (sine, cosine) =
                    libm::sincos(sweep * (f64::from(spoke) + 0.5) / f64::from(SPOKES));
                let layers =
                    disc.layers_at(DVec2::new(apart - middle * cosine, middle * sine).length());
                stars.iter_mut().zip(layers).for_each(|(sum, layer)| *sum += layer.column * area);
            }
            ([inner, outer], stars)
        };
        let heights_ly = disc.layers_at(0.0).map(|layer| layer.height_ly);
        Self { rise_ly: eye.y.abs(), rings: (0..RINGS).map(ring).collect(), heights_ly }
    }

    /// How many stars are within `distance_ly`, if all were old, and if all were young.
    fn within(&self, distance_ly: f64) -> Density {
        let mut sum = Density::default();
        for ([inner, outer], stars) in self.rings.iter().take_while(|ring| ring.0[0] < distance_ly)
        {
            let [inner, whole, part] = [*inner, *outer, outer.min(distance_ly)].map(|r| r * r);
            let half = (distance_ly * distance_ly - 0.55 * part - 0.45 * inner).max(0.0).sqrt();
            for (layer, (stars, height)) in stars.iter().zip(self.heights_ly).enumerate() {
                let below = |y: f64| 0.5 * (1.0 - (-y.abs() / height).exp()).copysign(y);
                let share = below(self.rise_ly + half) - below(self.rise_ly - half);
                let total = if layer == 1 { &mut sum.young } else { &mut sum.old };
                *total += stars * share * (part - inner) / (whole - inner);
            }
        }
        sum
    }
}

impl Galaxy {
    /// With limits at which about 30,000 stars show, or fewer far from any.
    pub fn sight_from(&self, eye: DVec3) -> Sight {
        let census = self.disc.as_ref().map(|disc| Census::new(disc, eye));
        let ball = |radius_ly: f64| 2.0 / 3.0 * TAU * radius_ly.powi(3);
        let within = |distance_ly: f64| {
            let even = SOLAR_DENSITY * self.settings().density * ball(distance_ly);
            census
                .as_ref()
                .map_or(Density { old: even, young: even }, |known| known.within(distance_ly))
        };
        let excess = |magnitude: f64| {
            let flux = flux_of(magnitude);
            let count = TIER.iter().map(|tier| within((tier.typical / flux).sqrt()).of(tier));
            (count.sum::<f64>() / VISIBLE).max(1e-6).ln()
        };
        // Halving, and then a straight line, so that the limit changes smoothly with the place.
        let mut ends = [1.0, FAINTEST_MAGNITUDE].map(|magnitude| (magnitude, excess(magnitude)));
        for _ in 0..5 {
            let middle = 0.5 * (ends[0].0 + ends[1].0);
            let value = excess(middle);
            ends[usize::from(value > 0.0)] = (middle, value);
        }
        let [(low, under), (high, over)] = ends;
        let share = if over > 0.0 { (under / (under - over)).max(0.0) } else { 1.0 };
        let crowd = self.density_at(eye).old * ball(NEIGHBOURHOOD_LY) / NEIGHBOURS;
        Sight {
            eye,
            least_flux: flux_of(low + (high - low) * share),
            near_ly: NEIGHBOURHOOD_LY / crowd.max(1.0).cbrt(),
        }
    }
}
