//! The pictures on generated plants: sprays of leaves and needles, bark and stone.

use std::f32::consts::TAU;
use std::sync::{Arc, LazyLock};

use glam::{Vec2, Vec3, Vec4, Vec4Swizzles};
use starloom_space::Seed;
use starloom_texture::color::rooted;
use starloom_texture::mipmaps;

use super::Dice;

/// Texels along each side of a generated picture.
pub const SIZE: usize = 256;
/// A picture's bytes stand for up to this much.
const BRIGHTEST: f32 = 2.0;
const WOOD: Vec3 = Vec3::new(0.75, 0.36, 0.7);

/// A spray grows from the middle of the first row to the last.
#[derive(Clone, Copy, Debug)]
pub(super) enum Pattern {
    Leaves,
    SmallLeaves,
    Needles,
    Tufts,
    Twigs,
    Frond,
    Fern,
    Bark,
    PaleBark,
    Ribs,
    Stone,
}

/// A square that repeats. Colours are linear, and multiply those of vertices.
#[derive(Clone, Debug, PartialEq)]
pub struct Picture {
    pub size: usize,
    /// RGBA, row by row.
    pub texels: Vec<Vec4>,
}

impl Picture {
    pub(super) fn at(&self, uv: Vec2) -> Vec4 {
        let [x, y] =
            (uv.fract_gl() * self.size as f32).to_array().map(|at| at as usize % self.size);
        self.texels[x + self.size * y]
    }

    /// With mipmaps. Rooted colours are multiplied by alpha, so that those blend rightly.
    pub fn bytes(&self) -> Vec<u8> {
        let texel = |texel: &Vec4| rooted(texel.xyz() / BRIGHTEST * texel.w * texel.w, texel.w);
        let mut bytes = self.texels.iter().flat_map(texel).collect();
        mipmaps::append::<2>(&mut bytes, self.size, 4);
        bytes
    }

    /// A pointed oval, darker on one side of its rib.
    fn leaf(&mut self, from: Vec2, way: Vec2, half_width: f32, color: Vec3) {
        self.stroke(from, way, color, |t| half_width * 2.6 * t.sqrt() * (1.0 - t));
    }

    fn stem(&mut self, from: Vec2, way: Vec2, half_width: f32, color: Vec3) {
        self.stroke(from, way, color, |t| half_width * (1.0 - 0.6 * t));
    }

    fn stroke(&mut self, from: Vec2, way: Vec2, color: Vec3, half_width: impl Fn(f32) -> f32) {
        let (size, margin) = (self.size as f32, half_width(0.33).max(half_width(0.0)) + 0.01);
        let [low, high] = [from.min(from + way) - margin, from.max(from + way) + margin]
            .map(|corner| (corner * size).clamp(Vec2::ONE, Vec2::splat(size - 1.0)).as_usizevec2());
        for (x, y) in (low.y..high.y).flat_map(|y| (low.x..high.x).map(move |x| (x, y))) {
            let offset = (Vec2::new(x as f32, y as f32) + 0.5) / size - from;
            let (t, aside) =
                (offset.dot(way) / way.length_squared(), way.normalize().perp_dot(offset));
            if (0.0..1.0).contains(&t) {
                let cover = ((half_width(t) - aside.abs()) * size + 0.5).clamp(0.0, 1.0);
                let lit = color * (0.82 + 0.25 * t + 0.09 * aside.signum());
                let texel = &mut self.texels[x + self.size * y];
                let alpha = cover + texel.w * (1.0 - cover);
                *texel = texel.xyz().lerp(lit, cover / alpha.max(1e-6)).extend(alpha);
            }
        }
    }
}

/// How a spray branches.
#[derive(Clone, Copy)]
struct Spray {
    /// Shoots on the stem, and the angle between them and it.
    shoots: usize,
    spread: f32,
    /// Leaves on a shoot as long as the picture; their length, half width and angle to it.
    leaves: f32,
    leaf: [f32; 3],
    /// How much of a shoot is bare.
    bare: f32,
}

impl Spray {
    fn paint(self, dice: &mut Dice) -> Picture {
        let mut picture = blank();
        let mut shoots = vec![(Vec2::new(0.5, 0.0), Vec2::new(0.0, 0.9))];
        for shoot in 0..self.shoots {
            let t = (shoot as f32 + dice.between(0.6, 1.4)) / (self.shoots + 1) as f32;
            let angle = self.spread * (1.15 - 0.4 * t) * if shoot % 2 == 0 { 1.0 } else { -1.0 };
            let way = Vec2::from_angle(angle).perp();
            let room = (0.42 / way.x.abs()).min((0.92 - 0.85 * t) / way.y.max(0.1));
            let length = room * dice.between(0.75, 1.0) * (0.55 + 1.3 * t - 1.1 * t * t).min(1.0);
            shoots.push((Vec2::new(0.5, 0.85 * t), way * length));
        }
        shoots.iter().for_each(|&(from, way)| picture.stem(from, way, 0.005, WOOD));
        // Those painted first lie behind, in the shade.
        for depth in [0.6, 1.12] {
            for &(from, way) in &shoots {
                for _ in 0..(0.5 * self.leaves * way.length()) as usize {
                    let [length, half_width, angle] = self.leaf;
                    let turn = dice.between(0.35, 1.0) * angle * dice.between(-1.0, 1.0).signum();
                    let leaf = Vec2::from_angle(turn).rotate(way.normalize()) * length;
                    let start = from + way * dice.between(self.bare, 1.0);
                    let tint =
                        Vec3::new(dice.between(0.85, 1.2), 1.0, 1.0) * dice.between(0.8, 1.25);
                    picture.leaf(start, leaf * dice.between(0.7, 1.1), half_width, tint * depth);
                }
            }
        }
        picture
    }
}

fn blank() -> Picture {
    Picture { size: SIZE, texels: vec![Vec4::ZERO; SIZE * SIZE] }
}

/// Pairs of leaflets along a rib. A fern's have leaflets of their own.
fn frond(dice: &mut Dice, is_fern: bool) -> Picture {
    let (mut picture, pairs) = (blank(), if is_fern { 20 } else { 34 });
    for index in 0..2 * pairs {
        let t = index as f32 / (2 * pairs) as f32;
        let (from, side) =
            (Vec2::new(0.5, 0.1 + 0.86 * t), if index % 2 == 0 { 1.0 } else { -1.0 });
        let outline = if is_fern { (1.0 - t) * (3.0 * t + 0.9).min(1.3) } else { 1.0 - t * t * t };
        let way = Vec2::new(side * 0.46, 0.07 * dice.between(0.8, 1.3)) * outline.min(1.0);
        let color = Vec3::splat(dice.between(0.85, 1.2));
        if is_fern {
            picture.stroke(from, way, color, |t| {
                0.021 * (1.0 - t * t) * (0.7 + 0.3 * (70.0 * t).sin())
            });
        } else {
            picture.leaf(from, way, 0.011, color);
        }
    }
    picture.stem(Vec2::new(0.5, 0.0), Vec2::Y * 0.97, 0.018, Vec3::new(1.3, 1.0, 0.9));
    picture
}

/// Octaves of value noise that repeats, with this many cells across and along. It is about ±0.5.
fn grain(seed: u64, uv: Vec2, cells: [u32; 2], octaves: u32) -> f32 {
    let octave = |octave: u32| {
        let cells = cells.map(|count| count << octave);
        let place = uv * Vec2::new(cells[0] as f32, cells[1] as f32);
        let value = |dx: u32, dy: u32| {
            let (x, y) = ((place.x as u32 + dx) % cells[0], (place.y as u32 + dy) % cells[1]);
            Seed::new(seed as i64).child((octave << 24 | x << 12 | y).into()).unit() as f32 - 0.5
        };
        let t = place.fract().map(|t| t * t * (3.0 - 2.0 * t));
        let row = |dy: u32| value(0, dy) * (1.0 - t.x) + value(1, dy) * t.x;
        (row(0) * (1.0 - t.y) + row(1) * t.y) * 0.7f32.powi(octave as i32)
    };
    (0..octaves).map(octave).sum()
}

fn opaque(color: impl Fn(Vec2) -> Vec3) -> Picture {
    let uv = |index: usize| Vec2::new((index % SIZE) as f32, (index / SIZE) as f32) / SIZE as f32;
    Picture { size: SIZE, texels: (0..SIZE * SIZE).map(|i| color(uv(i)).extend(1.0)).collect() }
}

fn paint_all() -> Arc<[Picture]> {
    let dice = &mut Dice(Seed::new(0));
    let leaves =
        Spray { shoots: 12, spread: 1.0, leaves: 66.0, leaf: [0.062, 0.018, 1.5], bare: 0.2 };
    let small = Spray { shoots: 13, leaves: 90.0, leaf: [0.045, 0.013, 1.5], ..leaves };
    let needles =
        Spray { shoots: 18, spread: 1.0, leaves: 330.0, leaf: [0.05, 0.005, 1.1], bare: 0.0 };
    let tufts = Spray { shoots: 8, spread: 0.8, leaves: 260.0, leaf: [0.1, 0.004, 1.1], bare: 0.5 };
    let twigs =
        Spray { shoots: 14, spread: 0.6, leaves: 50.0, leaf: [0.04, 0.008, 0.9], bare: 0.3 };
    let bark = |uv: Vec2| {
        let furrow = (5.0 * grain(1, uv, [9, 2], 3).abs()).min(1.0);
        Vec3::splat((0.45 + 0.75 * furrow) * (1.0 + 0.5 * grain(2, uv, [16, 16], 3)))
    };
    let pale = |uv: Vec2| {
        let scar = (grain(3, uv, [3, 14], 4) + 0.6 * grain(4, uv, [2, 2], 1) - 0.3) * 9.0;
        Vec3::splat((1.05 - 0.88 * scar.clamp(0.0, 1.0)) * (1.0 + 0.25 * grain(5, uv, [4, 24], 2)))
    };
    let ribs = |uv: Vec2| {
        let rib = (3.5 * TAU * uv.x).sin().abs();
        Vec3::splat(0.45 + 0.8 * rib + 0.25 * grain(6, uv, [14, 8], 3))
    };
    let stone = |uv: Vec2| {
        let lichen = (7.0 * (grain(7, uv, [5, 5], 5) - 0.3)).clamp(0.0, 1.0);
        let crack = (0.62 + 22.0 * grain(8, uv, [2, 2], 4).abs()).min(1.0);
        let rock = crack * (1.0 + 0.4 * grain(9, uv, [4, 4], 6) + 0.4 * grain(10, uv, [64, 64], 2));
        Vec3::ONE.lerp(Vec3::new(1.3, 1.38, 1.1), lichen) * rock
    };
    let sprays = [leaves, small, needles, tufts, twigs].map(|spray| spray.paint(dice));
    let others = [
        frond(dice, false),
        frond(dice, true),
        opaque(bark),
        opaque(pale),
        opaque(ribs),
        opaque(stone),
    ];
    sprays.into_iter().chain(others).collect()
}

/// In the order of the patterns. They are painted the first time.
pub fn all() -> Arc<[Picture]> {
    static ALL: LazyLock<Arc<[Picture]>> = LazyLock::new(paint_all);
    Arc::clone(&ALL)
}
