//! A planet's rivers as lines.

use glam::DVec3;

use super::Field;

/// From a spring down to the sea, a lake that has no outlet, or a wider river.
#[derive(Clone, Debug, PartialEq)]
pub struct River {
    /// On the water's surface, one for each cell. The river winds between them.
    pub points: Vec<DVec3>,
    /// One for each point, and 0 at the spring.
    pub widths_m: Vec<f64>,
}

impl Field {
    /// The longest first.
    pub fn rivers(&self) -> Vec<River> {
        let Some(maps) = self.ground_maps() else { return Vec::new() };
        let (waters, cells) = (&maps.waters, 0..maps.grid.cells());
        let flowing = || cells.clone().filter(|&cell| waters.half_widths_m[cell] > 0.0);
        // Where rivers meet, the widest goes on.
        let mut widest: Vec<Option<usize>> = vec![None; cells.len()];
        for cell in flowing() {
            let known = &mut widest[waters.down[cell] as usize];
            if known.is_none_or(|known| waters.half_widths_m[known] < waters.half_widths_m[cell]) {
                *known = Some(cell);
            }
        }
        let river = |spring: usize| {
            let (mut course, mut widths_m, mut cell) = (vec![spring], vec![0.0], spring);
            while waters.half_widths_m[cell] > 0.0 {
                let down = waters.down[cell] as usize;
                course.push(down);
                widths_m.push(2.0 * f64::from(waters.half_widths_m[cell]));
                if widest[down] != Some(std::mem::replace(&mut cell, down)) {
                    break;
                }
            }
            let on_maps: Vec<DVec3> = course.iter().map(|&cell| maps.grid.points()[cell]).collect();
            let point = |(up, cell): (DVec3, usize)| {
                up * (self.radius_m + f64::from(waters.levels_m[cell]))
            };
            River {
                points: self.unwarped(&on_maps).into_iter().zip(course).map(point).collect(),
                widths_m,
            }
        };
        let mut rivers: Vec<River> =
            flowing().filter(|&cell| widest[cell].is_none()).map(river).collect();
        rivers.sort_by_key(|river| std::cmp::Reverse(river.points.len()));
        rivers
    }
}
