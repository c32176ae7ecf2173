//! Gaussian terraforming: pushes one place of a shape, and its surroundings less and less.

use glam::Vec3A;
use starloom_space::Seed;

use crate::Shape;

/// The least and the most push of a random bump, and its widths, in mean radii.
const PUSHES: [f64; 2] = [0.1, 0.5];
const WIDTHS: [f64; 2] = [0.2, 0.55];

/// One push, in the shape's frame and in mean radii.
#[derive(Clone, Copy, Debug)]
pub struct Bump {
    pub centre: Vec3A,
    /// How far a control point at the centre moves.
    pub push: Vec3A,
    /// The Gaussian's standard deviation.
    pub width: f32,
}

impl Bump {
    /// At one of the shape's control points. `size` scales the push.
    pub(crate) fn random(shape: &Shape, seed: Seed, size: f64) -> Self {
        let between = |[low, high]: [f64; 2], index| low + (high - low) * seed.child(index).unit();
        Self {
            centre: shape.points[(seed.child(3).unit() * shape.points.len() as f64) as usize],
            push: (seed.child(4).direction() * between(PUSHES, 5) * size).as_vec3a(),
            width: between(WIDTHS, 6) as f32,
        }
    }
}

impl Shape {
    /// `Q' = Q + push exp(−|Q − centre|² / 2 width²)`. `None` if that turns it inside out. The result
    /// may have other flaws.
    pub fn bumped(&self, Bump { centre, push, width }: Bump) -> Option<Self> {
        let share =
            |point: Vec3A| libm::expf(-point.distance_squared(centre) / (2.0 * width * width));
        self.map(|_, point| point + push * share(point))
    }

    /// After this many random bumps, each of which is undone if it leaves a flaw.
    pub fn terraformed(mut self, seed: Seed, mutations: usize) -> Self {
        for index in 0..mutations as u64 {
            let bumped = self.bumped(Bump::random(&self, seed.child(index), 1.0));
            self = bumped.filter(|shape| shape.check().is_ok()).unwrap_or(self);
        }
        self
    }
}
