//! A spiral galaxy: an old disc, a thin young one that keeps to the arms, a barred bulge and a halo.

use std::f64::consts::TAU;

use glam::{DVec2, DVec3};
use starloom_space::{Seed, smoothstep};

use super::{Density, SOLAR_DENSITY, Settings};
use crate::draws::{flat_noise, rough_noise};
use crate::star::TIER;

/// These are in radii of the disc. It thins by a factor of e over the first; the Sun is at the
/// second; and it fades out between the last two. No star lies beyond the halo's end.
pub(super) const SCALE_LENGTH: f64 = 0.18;
const SUN_RADIUS: f64 = 0.52;
const EDGE: [f64; 2] = [0.72, 1.1];
const HALO_END: f64 = 1.6;
/// The young disc is this much thinner.
const YOUNG_HEIGHT: f64 = 0.3;
/// The density between the arms and on their ridges, against the mean.
const OLD_CONTRAST: [f64; 2] = [0.85, 1.45];
const YOUNG_CONTRAST: [f64; 2] = [0.15, 4.0];
/// The halo's stars, as a share of the disc's.
const HALO: f64 = 0.002;

/// A Gaussian cloud of old stars.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Blob {
    pub peak: f64,
    pub widths_ly: DVec3,
}

impl Blob {
    fn new(stars: f64, widths_ly: DVec3) -> Self {
        Self { peak: stars / (TAU * TAU.sqrt() * widths_ly.element_product()), widths_ly }
    }

    fn at(&self, position: DVec3) -> f64 {
        let square = (position / self.widths_ly).length_squared();
        if square < 40.0 { self.peak * libm::exp(-0.5 * square) } else { 0.0 }
    }
}

/// A part of the galaxy, with its arms and bar smoothed out, above one point of the plane.
#[derive(Clone, Copy)]
pub struct Layer {
    /// Stars over a square light year.
    pub column: f64,
    /// Their mean distance from the plane.
    pub height_ly: f64,
    pub is_young: bool,
}

/// The sizes and densities of a spiral galaxy, as they follow from its settings.
#[derive(Clone, Debug, PartialEq)]
pub struct Disc {
    pub(super) seed: Seed,
    pub radius_ly: f64,
    /// Over which the old disc thins by a factor of e.
    pub height_ly: f64,
    /// The old disc's density at the centre.
    pub peak: f64,
    /// The bulge's core, its bar, and the halo.
    pub blobs: [Blob; 3],
    arm_count: f64,
    /// How far the arms turn while the radius grows by a factor of e.
    pub(super) winding: f64,
}

impl Disc {
    pub(super) fn new(settings: &Settings, seed: Seed) -> Self {
        let (radius_ly, height_ly) = (0.5 * settings.diameter_ly, 0.5 * settings.thickness_ly);
        let peak = SOLAR_DENSITY * settings.density * libm::exp(SUN_RADIUS / SCALE_LENGTH);
        let length_ly = SCALE_LENGTH * radius_ly;
        let stars = peak * 2.0 * height_ly * TAU * length_ly * length_ly;
        let (bulge, bar) = (settings.bulge * stars, 1.1 + 0.4 * seed.named("bar").unit());
        // A bulge is never much thinner than its disc.
        let widths = |x: f64, y: f64, z: f64| {
            DVec3::new(x * radius_ly, (y * radius_ly).max(0.5 * height_ly), z * radius_ly)
        };
        Self {
            seed,
            radius_ly,
            height_ly,
            peak,
            blobs: [
                Blob::new(0.22 * bulge, widths(0.028, 0.02, 0.028)),
                Blob::new(0.78 * bulge, widths(0.07 * bar, 0.044, 0.07 / bar)),
                Blob::new(HALO * stars, widths(0.4, 0.3, 0.4)),
            ],
            arm_count: settings.arm_count.into(),
            winding: libm::tan(settings.arm_pitch_deg.to_radians()).recip(),
        }
    }

    /// No star lies farther from the centre.
    pub fn reach_ly(&self) -> f64 {
        self.reach_in_plane_ly().max(10.0 * self.height_ly)
    }

    /// Less than [`Self::reach_ly`] for a galaxy that is thick for its width.
    pub fn reach_in_plane_ly(&self) -> f64 {
        HALO_END * self.radius_ly
    }

    pub(super) fn smooth_ly(&self) -> f64 {
        (self.height_ly / 15.0).min(self.radius_ly / 700.0)
    }

    /// The old and the young disc against `peak`, at `radius` in radii, with no arms.
    pub(super) fn radial(radius: f64) -> [f64; 2] {
        let old = libm::exp(-radius / SCALE_LENGTH) * (1.0 - smoothstep(EDGE[0], EDGE[1], radius));
        // Gas, and so the young disc, falls off more slowly.
        [old, old * libm::exp(0.5 * (radius - SUN_RADIUS) / SCALE_LENGTH)]
    }

    /// How far around from an arm's ridge `at` is, in radians from one arm to the next.
    pub(super) fn phase(&self, at: DVec2, radius: f64) -> f64 {
        let wobble = 0.42 * rough_noise(self.seed, 4.5 * at, 2, 0.5);
        let turned = self.winding * libm::log((radius + 0.07) / 0.21);
        self.arm_count * (libm::atan2(at.y, at.x) - turned + wobble * smoothstep(0.1, 0.5, radius))
    }

    /// From 0 between the arms to 1 on a ridge. Farther out, patchy branches run between them.
    pub(super) fn arm(&self, at: DVec2, radius: f64, phase: f64) -> f64 {
        if self.arm_count == 0.0 {
            return 0.22;
        }
        let crest = |phase: f64| {
            let rise = 0.5 + 0.5 * libm::cos(phase);
            rise * rise * rise
        };
        let patch = flat_noise(self.seed.child(9), 6.0 * at);
        let branch = smoothstep(0.2, 0.5, radius) * smoothstep(-0.5, 0.6, -patch);
        let main = crest(phase) * (0.8 + 0.2 * patch);
        main.max(0.65 * branch * crest(3.0 * phase + 2.0 * patch))
    }

    /// Young stars are not born inside the bar.
    pub(super) fn nursery(radius: f64) -> f64 {
        smoothstep(0.05, 0.2, radius)
    }

    fn layered(&self, position: DVec3, [old, young]: [f64; 2]) -> Density {
        if position.length() > self.reach_ly() {
            return Density::default();
        }
        let depth = position.y.abs() / self.height_ly;
        let blobs: f64 = self.blobs.iter().map(|blob| blob.at(position)).sum();
        Density {
            old: self.peak * old * libm::exp(-depth) + blobs,
            young: self.peak * young * libm::exp(-depth / YOUNG_HEIGHT),
        }
    }

    pub(super) fn density_at(&self, position: DVec3) -> Density {
        let at = DVec2::new(position.x, position.z) / self.radius_ly;
        let radius = at.length();
        let ([old, young], arm) =
            (Self::radial(radius), self.arm(at, radius, self.phase(at, radius)));
        let contrast = |[between, on]: [f64; 2], arm: f64| between + (on - between) * arm;
        let old = old * contrast(OLD_CONTRAST, arm);
        self.layered(position, [old, young * Self::nursery(radius) * contrast(YOUNG_CONTRAST, arm)])
    }

    /// The highest density at points that are at least as far out along each axis as `corner`.
    pub(super) fn most_beyond(&self, corner: DVec3) -> Density {
        let [old, young] = Self::radial(DVec2::new(corner.x, corner.z).length() / self.radius_ly);
        self.layered(corner, [old * OLD_CONTRAST[1], young * YOUNG_CONTRAST[1]])
    }

    /// The old disc, the young one, the core, the bar and the halo, this far from the axis.
    pub fn layers_at(&self, radius_ly: f64) -> [Layer; 5] {
        let radius = radius_ly / self.radius_ly;
        let [old, young] = Self::radial(radius);
        let sheet = |density: f64, height_ly: f64, is_young| Layer {
            column: 2.0 * self.peak * density * height_ly,
            height_ly,
            is_young,
        };
        let [core, bar, halo] = self.blobs.map(|Blob { peak, widths_ly }| {
            let square = radius_ly * radius_ly / (widths_ly.x * widths_ly.z);
            let column = peak * libm::exp(-0.5 * square) * TAU.sqrt() * widths_ly.y;
            Layer { column, height_ly: 0.8 * widths_ly.y, is_young: false }
        });
        let young = sheet(young * Self::nursery(radius), YOUNG_HEIGHT * self.height_ly, true);
        [sheet(old, self.height_ly, false), young, core, bar, halo]
    }

    /// About how many stars it has.
    pub fn star_count(&self) -> f64 {
        const RINGS: u32 = 400;
        let width_ly = self.reach_ly() / f64::from(RINGS);
        let young: f64 = TIER.iter().map(|tier| tier.share * tier.youth).sum();
        let ring = |index: u32| {
            let radius_ly = (f64::from(index) + 0.5) * width_ly;
            let weigh =
                |layer: Layer| layer.column * if layer.is_young { young } else { 1.0 - young };
            self.layers_at(radius_ly).map(weigh).iter().sum::<f64>() * TAU * radius_ly * width_ly
        };
        (0..RINGS).map(ring).sum()
    }
}
