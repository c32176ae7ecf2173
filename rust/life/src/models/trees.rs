//! Trees and bushes: a trunk, limbs that curve out to a crown, and sprays of leaves at their ends.

use glam::Vec3;

use super::foliage::Pattern;
use super::{Dice, Model, Paint, ROOT, compass, curve};
use crate::Form;

pub(super) const SPRUCE_RADIUS: f32 = 0.013;
/// The golden angle, in turns: limbs and leaves that follow it shade each other least.
pub(super) const GOLDEN: f32 = 0.381_966;

/// How a crowned plant grows.
#[derive(Clone, Copy)]
pub(super) struct Habit {
    /// The trunk's radius.
    pub girth: f32,
    /// The heights between which limbs leave the trunk.
    pub forks: [f32; 2],
    /// The crown's half width and half height.
    crown: [f32; 2],
    limbs: usize,
    twigs: usize,
    /// On each twig.
    sprays: usize,
    spray_size: f32,
    /// How much sprays keep level, and how much they hang.
    level: f32,
    droop: f32,
    leaves: Pattern,
    bark: Pattern,
}

impl Habit {
    pub fn of(form: Form) -> Self {
        let oak = Self {
            girth: 0.021,
            forks: [0.24, 0.62],
            crown: [0.33, 0.34],
            limbs: 11,
            twigs: 4,
            sprays: 6,
            spray_size: 0.155,
            level: 0.35,
            droop: 0.1,
            leaves: Pattern::Leaves,
            bark: Pattern::Bark,
        };
        let bush = Self {
            girth: 0.014,
            forks: [-0.02, 0.08],
            crown: [0.6, 0.47],
            limbs: 6,
            twigs: 2,
            sprays: 4,
            spray_size: 0.55,
            droop: -0.2,
            ..oak
        };
        match form {
            Form::Birch => Self {
                girth: 0.011,
                forks: [0.3, 0.8],
                crown: [0.17, 0.34],
                twigs: 3,
                spray_size: 0.135,
                level: 0.0,
                droop: 0.7,
                leaves: Pattern::SmallLeaves,
                bark: Pattern::PaleBark,
                ..oak
            },
            Form::Pine => Self {
                girth: 0.014,
                forks: [0.56, 0.92],
                crown: [0.2, 0.22],
                twigs: 3,
                sprays: 5,
                spray_size: 0.125,
                level: 0.6,
                droop: -0.15,
                leaves: Pattern::Tufts,
                ..oak
            },
            Form::Acacia => Self {
                girth: 0.026,
                forks: [0.25, 0.4],
                crown: [0.68, 0.11],
                limbs: 8,
                twigs: 5,
                spray_size: 0.27,
                level: 0.78,
                droop: -0.05,
                leaves: Pattern::SmallLeaves,
                ..oak
            },
            Form::Kapok => Self {
                girth: 0.018,
                forks: [0.56, 0.76],
                crown: [0.33, 0.16],
                limbs: 10,
                spray_size: 0.135,
                level: 0.55,
                ..oak
            },
            Form::Bush => bush,
            Form::Shrub => Self { droop: -0.6, level: 0.0, leaves: Pattern::Twigs, ..bush },
            _ => oak,
        }
    }
}

/// Widest at the ground, and bending a little on its way to `top`.
fn trunk(dice: &mut Dice, girth: f32, top: f32, taper: f32) -> Vec<(Vec3, f32)> {
    let bend = dice.direction().with_y(0.0) * 0.07 * top;
    let ring = |share: f32| {
        let flare = 1.0 + 0.55 * libm::expf(-30.0 * share.max(0.0));
        let middle = Vec3::Y * share * top + bend * share * share * (1.6 * share - 1.0);
        (middle, girth * flare * (1.0 - taper * share.max(0.0)))
    };
    [-ROOT / top, 0.0, 0.05, 0.25, 0.5, 0.75, 1.0].map(ring).into()
}

fn on_trunk(trunk: &[(Vec3, f32)], height: f32) -> (Vec3, f32) {
    let next = trunk.partition_point(|ring| ring.0.y < height).clamp(1, trunk.len() - 1);
    let ((low, wide), (high, narrow)) = (trunk[next - 1], trunk[next]);
    let t = (height - low.y) / (high.y - low.y);
    (low.lerp(high, t), wide + (narrow - wide) * t)
}

/// Leaves are yellower in the light, and no two sprays are alike.
pub(super) fn varied(dice: &mut Dice, color: Vec3) -> Vec3 {
    let youth = dice.between(-1.0, 1.0);
    color * (Vec3::ONE + youth * Vec3::new(0.22, 0.12, 0.0)) * dice.between(0.85, 1.15)
}

pub(super) fn crowned(model: &mut Model, dice: &mut Dice, paint: Paint, habit: Habit) {
    let Habit { girth, forks, crown, spray_size, .. } = habit;
    let trunk = trunk(dice, girth, forks[1], 0.55);
    if forks[0] > 0.0 {
        model.tube(&trunk, 8, paint.bark, habit.bark);
    }
    let (heart, radii) = (Vec3::Y * (1.0 - crown[1]), Vec3::new(crown[0], crown[1], crown[0]));
    let inner = (radii - 0.5 * spray_size).max(0.45 * radii);
    for limb in 0..habit.limbs {
        let share = (limb as f32 + 0.5) / habit.limbs as f32;
        let rise = (1.75 * share - 0.68).min(1.0);
        let around = compass(GOLDEN * limb as f32 + dice.between(-0.07, 0.07));
        let out = around * (1.0 - rise * rise).sqrt() + Vec3::Y * rise;
        let tip = heart + out * inner * dice.between(0.8, 1.1);
        let (fork, radius) =
            on_trunk(&trunk, forks[0] + (forks[1] - forks[0]) * (1.05 * share).min(1.0));
        let pull =
            fork.lerp(tip, 0.4) + (0.22 * Vec3::Y + 0.16 * dice.direction()) * fork.distance(tip);
        let way = [fork, pull, tip];
        model.bough(way, [(0.5 + 0.45 * share) * radius, 0.1 * girth], 3, paint.bark, habit.bark);
        for twig in 0..habit.twigs {
            let start = curve(way, 1.0 - 0.5 * twig as f32 / habit.twigs as f32);
            let end = start + (dice.direction() + 0.4 * out) * radii * 0.36 * twig.min(1) as f32;
            if twig > 0 && forks[0] > 0.0 {
                let way = [start, start.midpoint(end), end];
                model.bough(way, [0.16 * girth, 0.05 * girth], 1, paint.bark, habit.bark);
            }
            // Lit as one mass, and as part of its own clump.
            let shade = |place: Vec3| {
                let (from_heart, from_clump) =
                    ((place - heart) / radii, (place - end) / spray_size);
                let normal = (from_heart + 0.7 * from_clump + 0.45 * Vec3::Y).normalize_or(Vec3::Y);
                (normal, (0.15 + 0.62 * from_heart.length() + 0.28 * from_heart.y).clamp(0.2, 1.0))
            };
            let clump = varied(dice, paint.leaf);
            for _ in 0..habit.sprays {
                let level = Vec3::new(1.0, 1.0 - habit.level, 1.0);
                let growth = (dice.direction() + 0.5 * out) * level - Vec3::Y * habit.droop;
                let growth = growth.normalize_or(out) * spray_size * dice.between(0.8, 1.2);
                let facing = dice.direction().lerp(Vec3::Y, habit.level) + 0.3 * out;
                let aside = 0.5 * growth.cross(facing).normalize_or(Vec3::X) * growth.length();
                let stem = start.lerp(end, dice.between(0.5, 1.0)) - 0.15 * growth;
                let leaves = (clump * dice.between(0.9, 1.1), habit.leaves);
                model.spray(&[stem, stem + growth], &[-aside, aside], leaves, shade);
            }
        }
    }
}

/// Boughs in a spiral, each a level spray with a curtain under it.
pub(super) fn spruce(model: &mut Model, dice: &mut Dice, paint: Paint) {
    const BOUGHS: usize = 120;
    const LOWEST: f32 = 0.17;
    let trunk = trunk(dice, SPRUCE_RADIUS, 0.97, 0.95);
    model.tube(&trunk, 8, paint.bark, Pattern::Bark);
    let reach_at = |height: f32| 0.022 + 0.21 * (1.0 - height).max(0.0);
    let shade = |place: Vec3| {
        let out = place.with_y(0.0) / reach_at(place.y);
        let openness = 0.12 + 0.62 * out.length() + 0.25 * place.y;
        ((out + 0.6 * Vec3::Y).normalize(), openness.min(1.0))
    };
    for bough in 0..BOUGHS {
        let share = bough as f32 / BOUGHS as f32;
        let height = LOWEST + (0.97 - LOWEST) * share;
        let (out, reach) =
            (compass(GOLDEN * bough as f32), reach_at(height) * dice.between(0.72, 1.15));
        let (stem, sag) = (on_trunk(&trunk, height).0, 0.42 - 0.85 * share * share);
        let path = [(0.0, 0.0), (0.55, 0.75), (1.0, 1.0)]
            .map(|(far, low)| stem + (out * far - Vec3::Y * low * sag) * reach);
        let (leaves, width) = ((varied(dice, paint.leaf), Pattern::Needles), 0.012 + 0.3 * reach);
        let aside = (out.cross(Vec3::Y) + Vec3::Y * dice.between(-0.4, 0.4)) * width;
        model.spray(&path, &[-aside, aside], leaves, shade);
        let hanging = [Vec3::Y * 0.45 * width, Vec3::NEG_Y * width];
        model.spray(&[path[0], path[2]], &hanging, leaves, shade);
    }
    for aside in [Vec3::X * 0.014, Vec3::Z * 0.014] {
        let path = [on_trunk(&trunk, 0.93).0, on_trunk(&trunk, 1.0).0];
        model.spray(&path, &[-aside, aside], (paint.leaf, Pattern::Needles), shade);
    }
}
