//! The simple solids that stand in for plants, and how far the largest of them reaches.

use crate::models::Hull;
use crate::{Ecology, Shape};

/// What the solid plants of one stratum come to.
#[derive(Debug)]
pub(crate) struct Hulls {
    /// For each shape.
    pub of_shape: Vec<Option<Hull>>,
    /// At full size, none reaches farther aside or up from its foot.
    pub reach_m: f64,
    pub height_m: f64,
}

impl Hulls {
    pub fn new(ecology: &Ecology, shapes: &[Shape]) -> Self {
        let of_shape: Vec<Option<Hull>> = shapes.iter().map(Hull::of).collect();
        let (mut reach_m, mut height_m) = (0.0, 0.0);
        for plant in ecology.floras.iter().flat_map(|flora| &flora.plants) {
            let index = shapes.iter().position(|shape| *shape == plant.shape && plant.collides);
            if let Some(Hull { radius, height }) = index.and_then(|index| of_shape[index]) {
                reach_m = (f64::from(radius + 0.3 * height) * plant.size_at(1.0)).max(reach_m);
                height_m = (f64::from(height) * plant.size_at(1.0)).max(height_m);
            }
        }
        Self { of_shape, reach_m, height_m }
    }

    /// Of a shape that is 1 tall; 0 if it is not solid.
    pub fn radius(&self, shape: u8) -> f64 {
        self.of_shape[usize::from(shape)].map_or(0.0, |hull| hull.radius.into())
    }
}
