//! Lets a shape slide downhill in the paper's fitness.
//!
//! Random changes soon press a shape against its least thickness everywhere, and then nearly all are
//! refused. Here thin and creased places push back, so that it can slide along those limits.

use glam::Vec3A;
use starloom_space::Seed;

use crate::spline::Frame;
use crate::{Bump, Shape, Tree};

/// Neighbouring normals push back once their cosine is under the first, as hard as the second says.
const BENDING: [f32; 2] = [0.88, 20.0];
/// Ground pushes back from the far side of this much rock.
const ROCK_CUSHION: f32 = 0.22;
/// And across this much air, at the least and the most. Tight folds rate better; open ones look better.
const AIR_CUSHIONS: [f32; 2] = [0.1, 0.26];
const CUSHION_STIFFNESS: f32 = 500.0;
/// Each cell of the surface wants to grow, which keeps any from shrinking into a cusp.
const SPREADING: f32 = 0.3;
/// How much of the last step's way is kept.
const MOMENTUM: f32 = 0.7;
/// About the least radius of the place that slides.
const NARROWEST: f32 = 0.7;
const STEPS: usize = 12;
/// The least and the most that a first step may be.
const RATES: [f64; 2] = [0.06, 0.33];
/// A control point moves by such a share of the distance to its neighbours, or of this.
const WIDEST_SPACING: f32 = 0.3;

impl Shape {
    /// For each control point, the way uphill. `pulls` is the gravity at each of its frames, in units
    /// of the mean. Thickness is probed at every other frame, starting with `phase`.
    fn slopes(&self, pulls: &[Vec3A], air: f32, phase: usize) -> Vec<Vec3A> {
        let side = self.sample_side();
        let frames = self.frames(side);
        let normals: Vec<Vec3A> = frames.iter().map(|it| it.area().normalize_or_zero()).collect();
        let mut by_normal: Vec<Vec3A> = pulls.iter().map(|pull| -pull).collect();
        let [bend, stiffness] = BENDING;
        for a in 0..normals.len() {
            let beside = if a % side + 1 == side { a + 1 - side } else { a + 1 };
            for b in [beside, a + side].into_iter().filter(|&b| b < normals.len()) {
                let excess = stiffness * (bend - normals[a].dot(normals[b])).max(0.0);
                by_normal[a] -= normals[b] * excess;
                by_normal[b] -= normals[a] * excess;
            }
        }
        let tree = Tree::new(self.tessellate(side));
        let slope = |index: usize| {
            let (frame, normal, quad) =
                (&frames[index], normals[index], [index / side, index % side]);
            let probe = |length: f32| {
                let hit = tree.cast(frame.point, normal * length, |other| other != quad);
                hit.filter(|(_, facing)| facing.dot(normal) < 0.3)
                    .map_or(0.0, |(share, _)| 1.0 - share)
            };
            let is_probed = (quad[0] + quad[1] + phase).is_multiple_of(2);
            let point = if is_probed {
                normal * CUSHION_STIFFNESS * (probe(air) - probe(-ROCK_CUSHION))
            } else {
                Vec3A::ZERO
            };
            let by_area = by_normal[index].reject_from_normalized(normal) - normal * SPREADING;
            let by_area = by_area / frame.area().length().max(1e-6);
            Frame {
                point,
                along_u: by_area.cross(frame.along_v),
                along_v: frame.along_u.cross(by_area),
            }
        };
        self.pull_back(side, &(0..frames.len()).map(slope).collect::<Vec<_>>())
    }

    /// One strange shape, in about two seconds: a random one that has slid downhill.
    pub fn from_seed(seed: i64) -> Self {
        let (seed, sphere) = (Seed::new(seed).named("strange"), Self::usual_sphere());
        (0..48).fold(sphere.terraformed(seed, 25), |shape, slide| {
            shape
                .descended(seed.named("slide").child(slide), 0.2)
                .filter(|it| it.check().is_ok())
                .unwrap_or(shape)
        })
    }

    /// By some steps that shrink. Gravity is taken to stay as it is. The result may have flaws.
    /// `openness` is from 0 to 1.
    pub(crate) fn descended(&self, seed: Seed, openness: f32) -> Option<Self> {
        let air = AIR_CUSHIONS[0] + (AIR_CUSHIONS[1] - AIR_CUSHIONS[0]) * openness;
        let rate = (RATES[0] + (RATES[1] - RATES[0]) * seed.unit()) as f32;
        let mut pulls = self.sampled_pulls().ok()?;
        let mean = pulls.iter().map(|pull| pull.length()).sum::<f32>() / pulls.len() as f32;
        pulls.iter_mut().for_each(|pull| *pull /= mean);
        // One place that is stuck would hold up all the rest, so many slides are local.
        let Bump { centre, .. } = Bump::random(self, seed, 1.0);
        let width = NARROWEST / (0.1 + seed.child(9).unit() as f32);
        let share =
            |point: &Vec3A| libm::expf(-(point.distance_squared(centre) / (width * width)).powi(2));
        let shares: Vec<f32> = self.points.iter().map(share).collect();
        // For each control point: its mean slope, and the mean of that slope's square.
        let mut drift = vec![(Vec3A::ZERO, 0.0); self.points.len()];
        (0..STEPS).try_fold(self.clone(), |shape, step| {
            let (slopes, fresh) = (shape.slopes(&pulls, air, step), 1.0 / (step + 1) as f32);
            let rate = rate * (1.0 - step as f32 / STEPS as f32);
            shape.map(|index, point| {
                let (mean, square) = &mut drift[index];
                *mean = mean.lerp(slopes[index], fresh.max(1.0 - MOMENTUM));
                *square += (slopes[index].length_squared() - *square) * fresh;
                point
                    - *mean
                        * (rate * shares[index] * shape.spacing(index).min(WIDEST_SPACING)
                            / (square.sqrt() + 1e-9))
            })
        })
    }
}
