//! Flocks of birds around a viewer, as boids (Reynolds, 1987): each keeps apart from its
//! neighbours, flies their way, and stays with them.

use glam::{DVec3, Mat3};
use starloom_space::{Seed, smoothstep};

use crate::Life;
use crate::instances::Instances;

// Lengths and speeds are at full size.
const SPEEDS_M_S: [f64; 2] = [8.0, 14.0];
const APART_M: f64 = 3.0;
const SIGHT_M: f64 = 14.0;
const SPAN_M: f64 = 1.0;
/// Over the ground or the sea.
const CRUISING_M: f64 = 42.0;
const LOWEST_M: f64 = 4.0;
/// A flock arrives this far from the viewer, and leaves beyond the second.
const RANGE_M: [f64; 2] = [110.0, 420.0];
const ARRIVAL_S: f64 = 1.5;
/// Birds look at the ground this often: about once in a metre or two.
const SURVEY_S: f64 = 0.1;
/// An empty place among the flocks is offered to the biome this often.
const RETRY_S: f64 = 6.0;
const LONGEST_STEP_S: f64 = 0.1;

/// In the planet's frame, in metres and m/s.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bird {
    pub position: DVec3,
    pub velocity: DVec3,
    /// Smoothed. It banks into this.
    turning: DVec3,
}

/// Birds that stay around the place where they arrived.
#[derive(Clone, Debug)]
pub struct Flock {
    pub birds: Vec<Bird>,
    home: DVec3,
    seed: Seed,
    age_s: f64,
    /// Under each bird, and how long ago that was.
    floors_m: Vec<f64>,
    unsurveyed_s: f64,
}

/// From the centre to the ground or the sea, under each point.
fn floors_m(life: &Life, points: impl Iterator<Item = DVec3>) -> Vec<f64> {
    let field = life.field();
    let sea_m = if field.recipe().has_sea { 0.0 } else { f64::MIN };
    let elevations = field.elevations(points.map(|point| point.normalize_or(DVec3::Y)));
    elevations.into_iter().map(|height_m| field.radius_m() + height_m.max(sea_m)).collect()
}

impl Flock {
    /// `None` if the biome sends none.
    fn arrive(life: &Life, seed: Seed, eye: DVec3) -> Option<Self> {
        let (up, scale) = (eye.try_normalize()?, life.scale());
        let aside = seed.direction().reject_from_normalized(up).try_normalize()?;
        let above = (eye + aside * RANGE_M[0] * scale).normalize();
        let (elevation_m, land) = life.field().lands_towards(&[above]).pop()?;
        let birds =
            |(biome, share): (usize, f32)| life.ecology.floras[biome].birds * f64::from(share);
        let is_land = elevation_m > 0.0 || !life.field().recipe().has_sea;
        let home = above * (life.field().radius_m() + elevation_m + CRUISING_M * scale);
        let bird = |index: u64| Bird {
            position: home + 9.0 * scale * seed.named("birds").child(index).direction(),
            velocity: up.cross(aside) * SPEEDS_M_S[0] * scale,
            turning: DVec3::ZERO,
        };
        let comes = seed.named("chance").unit() < land.biomes.iter().map(birds).sum();
        (is_land && comes && home.distance(eye) < RANGE_M[1] * scale).then(|| Self {
            birds: (0..life.ecology.rules.flock_size as u64).map(bird).collect(),
            home,
            seed,
            age_s: 0.0,
            floors_m: Vec::new(),
            unsurveyed_s: 0.0,
        })
    }

    fn step(&mut self, life: &Life, step_s: f64) {
        self.age_s += step_s;
        let (scale, before) = (life.scale(), self.birds.clone());
        let wish = self.seed.named("goals").child((self.age_s / 7.0) as u64).direction();
        let goal = self.home + 90.0 * scale * wish;
        self.unsurveyed_s += step_s;
        if self.unsurveyed_s >= SURVEY_S || self.floors_m.len() != before.len() {
            self.floors_m = floors_m(life, before.iter().map(|bird| bird.position));
            self.unsurveyed_s = 0.0;
        }
        for (bird, &floor_m) in self.birds.iter_mut().zip(&self.floors_m) {
            let (mut apart, mut along, mut together, mut seen) =
                (DVec3::ZERO, DVec3::ZERO, DVec3::ZERO, 1e-9);
            for other in &before {
                let gap = (other.position - bird.position) * scale.recip();
                let square = gap.length_squared();
                if square > 0.0 && square < SIGHT_M * SIGHT_M {
                    if square < APART_M * APART_M {
                        let distance_m = square.sqrt();
                        apart -= gap / distance_m * (APART_M / distance_m - 1.0).min(4.0);
                    }
                    along += (other.velocity - bird.velocity) * scale.recip();
                    (together, seen) = (together + gap, seen + 1.0);
                }
            }
            let up = bird.position.normalize();
            let altitude_m = (bird.position.length() - floor_m) / scale;
            let climb = 0.25 * (CRUISING_M + 10.0 * wish.dot(up) - altitude_m).clamp(-12.0, 40.0)
                - 0.5 * bird.velocity.dot(up) / scale;
            let onward = (goal - bird.position).reject_from_normalized(up).normalize_or_zero();
            let push =
                9.0 * apart + (0.9 * along + 0.3 * together) / seen + 3.0 * onward + climb * up;
            bird.turning = bird.turning.lerp(push, (4.0 * step_s).min(1.0));
            let [slowest, fastest] = SPEEDS_M_S.map(|speed| speed * scale);
            bird.velocity = (bird.velocity + push * scale * step_s).clamp_length(slowest, fastest);
            bird.position += bird.velocity * step_s;
            bird.position = bird.position.clamp_length_min(floor_m + LOWEST_M * scale);
        }
    }
}

/// All the birds around one viewer. The default has none yet.
#[derive(Default)]
pub struct Flocks {
    pub flocks: Vec<Flock>,
    offers: u64,
    wait_s: f64,
}

impl Flocks {
    /// Moves them by at most 0.1 s, and lets flocks come and go. `eye` is in the planet's frame.
    pub fn step(&mut self, life: &Life, eye: DVec3, step_s: f64) {
        let step_s = step_s.min(LONGEST_STEP_S);
        self.flocks.retain(|flock| flock.home.distance(eye) < RANGE_M[1] * life.scale());
        self.wait_s -= step_s;
        if self.wait_s <= 0.0 {
            self.wait_s = RETRY_S;
            for _ in self.flocks.len()..life.ecology.rules.flock_count as usize {
                self.offers += 1;
                let seed = life.field().seed().named("flocks").child(self.offers);
                self.flocks.extend(Flock::arrive(life, seed, eye));
            }
        }
        self.flocks.iter_mut().for_each(|flock| flock.step(life, step_s));
    }

    /// For the shader, each has the phase of its wings.
    pub fn instances(&self, life: &Life, eye: DVec3) -> Instances {
        let mut instances =
            Instances::new(self.flocks.first().map_or(DVec3::ZERO, |flock| flock.home));
        for flock in &self.flocks {
            let leaving = flock.home.distance(eye) / (RANGE_M[1] * life.scale());
            let presence = smoothstep(-0.1, ARRIVAL_S, flock.age_s) * smoothstep(1.0, 0.8, leaving);
            let span_m = (SPAN_M * life.scale() * presence) as f32;
            for (index, bird) in flock.birds.iter().enumerate() {
                let back = -bird.velocity.normalize();
                let lift = bird.position.normalize() * 9.8 + bird.turning.clamp_length_max(7.0);
                let right = lift.cross(back).normalize_or(back.any_orthonormal_vector());
                let [x, y, z] =
                    [right, back.cross(right), back].map(|axis| axis.as_vec3() * span_m);
                let phase = flock.seed.child(index as u64).unit() as f32;
                instances.push(
                    bird.position,
                    Mat3::from_cols(x, y, z),
                    span_m,
                    [phase, 0.0, 0.0, 0.0],
                );
            }
        }
        instances
    }
}
