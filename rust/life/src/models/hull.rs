//! The solid part of a plant.

use glam::Vec3;

use super::{ROOT, compass, dice_for, fronds, rocks, trees};
use crate::{Form, Shape, Stratum};

/// The upright cylinder around a plant's solid part.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Hull {
    pub radius: f32,
    pub height: f32,
}

impl Hull {
    /// `None` for what can be walked through.
    pub fn of(shape: &Shape) -> Option<Self> {
        let (radius, height) = match shape.form {
            Form::Bush | Form::Shrub | Form::Fern => return None,
            Form::Boulder | Form::Slab => (rocks::WIDEST, 1.0),
            Form::Cactus => (fronds::CACTUS_RADIUS, 1.0),
            Form::Palm => (fronds::PALM_RADIUS, 0.4),
            Form::Spruce => (trees::SPRUCE_RADIUS, 0.6),
            form => (trees::Habit::of(form).girth, trees::Habit::of(form).forks[1].min(0.6)),
        };
        let Some(own) = &shape.own else { return Some(Self { radius, height }) };
        // A user's rock is as wide as its mesh, and a tree as the lowest part of its trunk.
        let top = if shape.form.stratum() == Stratum::Rocks { 1.0 } else { 0.1 };
        let low = own.0.vertices.iter().filter(|vertex| vertex.position.y <= top);
        let radius = low.map(|vertex| vertex.position.with_y(0.0).length()).reduce(f32::max);
        Some(Self { radius: radius.unwrap_or(0.02).clamp(0.005, 4.0), height })
    }
}

/// Clockwise from outside.
pub(crate) fn hull_triangles(shape: &Shape, hull: Hull) -> Vec<[Vec3; 3]> {
    const SIDES: usize = 8;
    if shape.own.is_none() && shape.form.stratum() == Stratum::Rocks {
        return rocks::Rock::new(shape.form, &mut dice_for(shape)).triangles(2);
    }
    let side = |side: usize| {
        let [a, b] = [side, side + 1].map(|side| compass(side as f32 / SIDES as f32) * hull.radius);
        let (low, high) = (Vec3::NEG_Y * ROOT, Vec3::Y * hull.height);
        [[a + low, b + low, a + high], [b + low, b + high, a + high], [a + high, b + high, high]]
    };
    (0..SIDES).flat_map(side).collect()
}
