//! How a trial shape is made: by DE/rand/1/bin with the paper's retries and fallbacks, by terraforming, or by
//! descent.

use starloom_space::Seed;

use super::Settings;
use crate::{Bump, Shape};

/// Bumps in the fallback of a mutation.
const FALLBACK_BUMPS: u64 = 3;
/// The share of descents that start from any shape.
const SPREADING: f64 = 0.1;

pub(super) struct Breeding<'a> {
    pub settings: &'a Settings,
    pub shapes: &'a [&'a Shape],
    pub parent: usize,
    pub may_descend: bool,
}

impl Breeding<'_> {
    fn first_sound(&self, seed: Seed, make: impl Fn(Seed) -> Option<Shape>) -> Option<Shape> {
        let attempts = 0..self.settings.attempts as u64;
        attempts.filter_map(|attempt| make(seed.child(attempt))).find(Shape::seems_sound)
    }

    fn terraformed(&self, seed: Seed, bumps: u64) -> Option<Shape> {
        (0..bumps).try_fold(self.shapes[self.parent].clone(), |shape, index| {
            let seed = seed.child(index);
            shape.bumped(Bump::random(&shape, seed, 0.3 + 0.7 * seed.unit()))
        })
    }

    fn mutant(&self, seed: Seed) -> Option<Shape> {
        let differential = |seed: Seed| {
            let mut others: Vec<usize> =
                (0..self.shapes.len()).filter(|&it| it != self.parent).collect();
            let [base, a, b] = [0, 1, 2].map(|draw| {
                self.shapes
                    [others.swap_remove((seed.child(draw).unit() * others.len() as f64) as usize)]
            });
            base.map(|i, point| {
                point + (a.points[i] - b.points[i]) * self.settings.scale_factor as f32
            })
        };
        self.first_sound(seed, differential)
            .or_else(|| self.terraformed(seed.named("fallback"), FALLBACK_BUMPS))
    }

    fn crossed(&self, mutant: Shape, seed: Seed) -> Shape {
        let parent = self.shapes[self.parent];
        let uniform = |seed: Seed| {
            let certain = (seed.unit() * parent.points.len() as f64) as usize;
            let is_taken = |i: usize| {
                i == certain || seed.child(i as u64).unit() < self.settings.crossover_rate
            };
            parent.map(|i, point| if is_taken(i) { mutant.points[i] } else { point })
        };
        let mean =
            || parent.map(|i, point| point.midpoint(mutant.points[i])).filter(Shape::seems_sound);
        self.first_sound(seed, uniform).or_else(mean).unwrap_or(mutant)
    }

    /// It has had only the coarse test, or none. The fine one is left for those that win.
    pub fn trial(&self, seed: Seed) -> Shape {
        let descends =
            self.may_descend && seed.named("descent").unit() < self.settings.descent_rate;
        let trial = if descends {
            // Without niching, a good shape may spread, as it does through the base of a mutant.
            let spreads = !self.settings.niching && seed.named("spread").unit() < SPREADING;
            let other = (seed.named("base").unit() * self.shapes.len() as f64) as usize;
            // With it, each place has a taste of its own.
            let openness = self.parent as f32 / (self.shapes.len() - 1) as f32
                * f32::from(self.settings.niching);
            self.shapes[if spreads { other } else { self.parent }]
                .descended(seed.named("rate"), openness * openness)
        } else if seed.unit() < self.settings.terraform_rate {
            self.terraformed(seed.named("bump"), 1)
        } else {
            self.mutant(seed.named("mutation"))
                .map(|mutant| self.crossed(mutant, seed.named("crossover")))
        };
        trial.unwrap_or_else(|| self.shapes[self.parent].clone())
    }
}
