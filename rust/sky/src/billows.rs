//! The tiling volume of noise that shapes clouds, foam, crusts and a star's surface.

use glam::{IVec3, Vec3};
use starloom_space::Seed;
use starloom_texture::mipmaps;

use crate::texels::centred;

/// Texels along each side.
pub const SIZE: usize = 64;

/// A random point in the unit cube for each of `period`³ cells, repeating.
struct Cells {
    period: i32,
    points: Vec<Vec3>,
}

impl Cells {
    fn new(seed: Seed, period: i32) -> Self {
        let seed = seed.child(period as u64);
        let point = |index: i32| {
            Vec3::from_array(
                [0, 1, 2].map(|axis| seed.child(index as u64).child(axis).unit() as f32),
            )
        };
        Self { period, points: (0..period.pow(3)).map(point).collect() }
    }

    fn point(&self, cell: IVec3) -> Vec3 {
        let cell = cell & (self.period - 1);
        self.points[(cell.x + self.period * (cell.y + self.period * cell.z)) as usize]
    }

    /// The distances to the nearest point and to the next, in cells.
    fn distances(&self, at: Vec3) -> (f32, f32) {
        let at = at * self.period as f32;
        let mut squares = (f32::MAX, f32::MAX);
        for index in 0..27 {
            let cell = at.as_ivec3() + IVec3::new(index % 3, index / 3 % 3, index / 9) - 1;
            let square = at.distance_squared(cell.as_vec3() + self.point(cell));
            squares = (squares.0.min(square), squares.1.min(squares.0.max(square)));
        }
        (squares.0.sqrt(), squares.1.sqrt())
    }

    /// Gradient noise, with each cell's point as its gradient.
    fn smooth(&self, at: Vec3) -> f32 {
        let at = at * self.period as f32 + self.points[0];
        let within = at.fract();
        let fade = within * within * (3.0 - 2.0 * within);
        let corner = |index: i32| {
            let step = IVec3::new(index & 1, index >> 1 & 1, index >> 2);
            let weight = Vec3::select(step.cmpeq(IVec3::ONE), fade, 1.0 - fade).element_product();
            weight * (self.point(at.as_ivec3() + step) - 0.5).dot(within - step.as_vec3())
        };
        (0..8).map(corner).sum()
    }
}

/// RGBA8 slices, and then those of every mipmap. Red is heaps of round billows, green and alpha
/// are smooth, and all three lie about one half. Blue is the distance to the nearest crack.
pub fn bake() -> Vec<u8> {
    let seed = Seed::new(0).named("billows");
    let [heaps, green, alpha] = ["heaps", "green", "alpha"]
        .map(|name| [4, 8, 16, 32].map(|period| Cells::new(seed.named(name), period)));
    let mut channels = [const { Vec::new() }; 4];
    for index in 0..SIZE.pow(3) {
        let at = Vec3::from_array(
            [1, SIZE, SIZE * SIZE].map(|stride| (index / stride % SIZE) as f32 / SIZE as f32),
        );
        let smooth = |octaves: &[Cells; 4]| {
            octaves
                .iter()
                .zip([1.0, 0.6, 0.36, 0.2])
                .map(|(cells, weight)| weight * cells.smooth(at))
                .sum::<f32>()
        };
        let [large, middle, small] = [0, 1, 2].map(|octave| heaps[octave].distances(at));
        let values = [
            -(large.0 + 0.55 * middle.0 + 0.28 * small.0),
            smooth(&green),
            middle.1 - middle.0,
            smooth(&alpha),
        ];
        channels.iter_mut().zip(values).for_each(|(channel, value)| channel.push(value));
    }
    let [red, green, alpha] = [0, 1, 3].map(|channel| centred(&channels[channel]));
    let texel =
        |index: usize| [red[index], green[index], (channels[2][index] * 400.0) as u8, alpha[index]];
    let mut bytes = (0..red.len()).flat_map(texel).collect();
    mipmaps::append::<3>(&mut bytes, SIZE, 4);
    bytes
}
