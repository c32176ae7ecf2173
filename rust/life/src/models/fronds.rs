//! Plants without limbs: palms, ferns and cacti.

use glam::Vec3;

use super::foliage::Pattern;
use super::trees::{GOLDEN, varied};
use super::{Dice, Model, Paint, ROOT, compass, curve};

pub(super) const PALM_RADIUS: f32 = 0.016;
pub(super) const CACTUS_RADIUS: f32 = 0.06;

/// Fronds that arch out from `heart`: the young upright, and the old as low as `lowest`.
struct Rosette {
    heart: Vec3,
    count: usize,
    length: f32,
    /// As a share of the length.
    half_width: f32,
    lowest: f32,
    /// How far the edges hang under the rib, as a share of the half width.
    fold: f32,
}

impl Rosette {
    fn build(&self, model: &mut Model, dice: &mut Dice, color: Vec3, pattern: Pattern) {
        let shade = |place: Vec3| {
            let out = (place - self.heart) / self.length;
            (
                (out + Vec3::Y).normalize_or(Vec3::Y),
                (0.4 + 0.5 * out.length() + 0.3 * out.y).min(1.0),
            )
        };
        for frond in 0..self.count {
            let rise = self.lowest + (1.0 - self.lowest) * frond as f32 / self.count as f32;
            let out = compass(GOLDEN * frond as f32 + dice.between(-0.04, 0.04));
            let length = self.length * dice.between(0.8, 1.1);
            let start = (out * (1.0 - rise * rise).sqrt() + Vec3::Y * rise) * length;
            let way =
                [Vec3::ZERO, 0.62 * start, 0.8 * start + (0.3 * out - 0.25 * Vec3::Y) * length];
            let path = [0.0, 0.35, 0.7, 1.0].map(|t| self.heart + curve(way, t));
            let aside = (out.cross(Vec3::Y) + 0.25 * dice.direction()) * self.half_width * length;
            let edge = Vec3::NEG_Y * self.fold * self.half_width * length;
            let across = [edge - aside, Vec3::ZERO, edge + aside];
            let across = if self.fold > 0.0 { &across[..] } else { &[-aside, aside] };
            model.spray(&path, across, (varied(dice, color), pattern), shade);
        }
    }
}

pub(super) fn palm(model: &mut Model, dice: &mut Dice, paint: Paint) {
    let heart = Vec3::Y * 0.8 + compass(dice.between(0.0, 1.0)) * 0.07;
    let ring = |step: usize| {
        let t = step as f32 / 6.0;
        let middle = curve([Vec3::NEG_Y * ROOT, Vec3::Y * 0.5, heart], t);
        (middle, PALM_RADIUS * (0.7 + 0.8 * libm::expf(-7.0 * t)))
    };
    model.tube(&(0..=6).map(ring).collect::<Vec<_>>(), 7, paint.bark, Pattern::PaleBark);
    let rosette =
        Rosette { heart, count: 26, length: 0.33, half_width: 0.17, lowest: -0.4, fold: 0.6 };
    rosette.build(model, dice, paint.leaf, Pattern::Frond);
}

pub(super) fn fern(model: &mut Model, dice: &mut Dice, paint: Paint) {
    let heart = Vec3::ZERO;
    let rosette =
        Rosette { heart, count: 13, length: 1.5, half_width: 0.19, lowest: 0.5, fold: 0.0 };
    rosette.build(model, dice, paint.leaf, Pattern::Fern);
}

pub(super) fn cactus(model: &mut Model, dice: &mut Dice, paint: Paint) {
    let mut column = |path: &[Vec3], radius: f32| {
        let top = path[path.len() - 1];
        let dome = [(0.65, 0.72), (1.0, 0.02)]
            .map(|(up, wide)| (top + Vec3::Y * up * radius, wide * radius));
        let rings: Vec<_> = path.iter().map(|&point| (point, radius)).chain(dome).collect();
        model.tube(&rings, 8, paint.leaf, Pattern::Ribs);
    };
    column(&[Vec3::NEG_Y * ROOT, Vec3::Y * 0.5, Vec3::Y * (1.0 - CACTUS_RADIUS)], CACTUS_RADIUS);
    for arm in 0..3 {
        let out = compass(GOLDEN * arm as f32) * dice.between(0.16, 0.21);
        let fork = Vec3::Y * dice.between(0.28, 0.5);
        let way = [fork, fork + out, fork + out + Vec3::Y * 0.14];
        let top = way[2] + Vec3::Y * dice.between(0.06, 0.28);
        column(&[fork, curve(way, 0.35), curve(way, 0.7), way[2], top], 0.72 * CACTUS_RADIUS);
    }
}
