//! A user's equirectangular image of heights, read smoothly and without a seam or a pole.

use glam::DVec3;
use starloom_space::{smoothstep, sphere};

/// Heights over a whole sphere, in the units of the image's pixels.
#[derive(Debug, PartialEq)]
pub struct Heightmap {
    width: usize,
    height: usize,
    /// Row by row from the north, and from 180° west.
    values: Vec<f32>,
    /// The means of the first and last rows, which the poles take.
    poles: [f64; 2],
    bound: f32,
    first_void: Option<usize>,
}

impl Heightmap {
    /// In pixels.
    pub const MAX_WIDTH: usize = 16_384;

    /// Why an image of this size will not do.
    pub fn check_size(width: usize, height: usize) -> Result<(), String> {
        if !(2..=Self::MAX_WIDTH).contains(&width) {
            let most = Self::MAX_WIDTH;
            Err(format!("the heightmap's width is {width}, but must be from 2 to {most}"))
        } else if height == 0 || width.abs_diff(2 * height) > 1 + width / 100 {
            Err(format!(
                "the heightmap is {width} by {height} pixels, but an equirectangular image is twice \
                 as wide as it is high"
            ))
        } else {
            Ok(())
        }
    }

    /// `values` run row by row from the north, and from 180° west. The error is for the user.
    /// A few pixels that say "no data" are filled in from those around them.
    pub fn new(width: usize, mut values: Vec<f32>) -> Result<Self, String> {
        let height = values.len() / width.max(1);
        Self::check_size(width, height)?;
        if let Some(index) = values.iter().position(|value| !value.is_finite()) {
            let (x, y, value) = (index % width, index / width, values[index]);
            return Err(format!("the heightmap's pixel ({x}, {y}) is {value}, but must be finite"));
        }
        let first_void = crate::voids::fill(width, &mut values);
        let mean =
            |row: usize| values[row * width..][..width].iter().map(|&v| f64::from(v)).sum::<f64>();
        let poles = [0, height - 1].map(|row| mean(row) / width as f64);
        let bound = values.iter().fold(0.0, |bound: f32, value| bound.max(value.abs()));
        Ok(Self { width, height, values, poles, bound, first_void })
    }

    /// What to tell the user if it has too many pixels that say "no data" to fill them in.
    pub fn warning(&self) -> Option<String> {
        let at = self.first_void?;
        let (x, y, value) = (at % self.width, at / self.width, self.values[at]);
        Some(format!(
            "over 2% of the heightmap's pixels say \"no data\", as ({x}, {y}) does with {value:e}. \
             They are taken for seas of that depth: give them the height that you want"
        ))
    }

    /// The largest magnitude of a pixel.
    pub fn highest(&self) -> f64 {
        self.bound.into()
    }

    /// No value is larger in magnitude. A cubic overshoots its pixels.
    pub fn bound(&self) -> f64 {
        1.6 * self.highest()
    }

    /// By Catmull and Rom's cubic, which passes through each pixel's middle.
    pub fn at(&self, direction: DVec3) -> f64 {
        let (latitude, longitude) = sphere::coordinates_of(direction);
        let x = (longitude / 360.0 + 0.5) * self.width as f64 - 0.5;
        let y = (0.5 - latitude / 180.0) * self.height as f64 - 0.5;
        let cubic = |t: f64, [a, b, c, d]: [f64; 4]| {
            b + 0.5
                * t
                * (c - a + t * (2.0 * a - 5.0 * b + 4.0 * c - d + t * (3.0 * (b - c) + d - a)))
        };
        let columns = [-1, 0, 1, 2].map(|i| (x.floor() as i64 + i).rem_euclid(self.width as i64));
        let rows = [-1, 0, 1, 2].map(|i| {
            let start =
                (y.floor() as i64 + i).clamp(0, self.height as i64 - 1) as usize * self.width;
            cubic(x - x.floor(), columns.map(|column| self.values[start + column as usize].into()))
        });
        let pole = self.poles[usize::from(latitude < 0.0)];
        let away = smoothstep(0.0, 90.0 / self.height as f64, 90.0 - latitude.abs());
        pole + (cubic(y - y.floor(), rows) - pole) * away
    }
}
