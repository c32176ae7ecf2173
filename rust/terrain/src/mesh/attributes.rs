//! What a vertex holds beside its position and normal, and how that is packed for the GPU.

use glam::Vec4;
use half::f16;
use starloom_texture::color::rooted;

/// Depths are kept as the root of their share of this, which keeps the first few centimetres apart.
const DEEPEST_M: f32 = 16.0;

/// Colours are [`rooted`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cover {
    /// The soil's colour; and the temperature, from -32 to 32 °C.
    pub ground: [u8; 4],
    /// The trees' colour from the air; and how closely they stand.
    pub canopy: [u8; 4],
    /// The cliffs' colour; and 1 on the water's own surface.
    pub rock: [u8; 4],
    /// Metres: from the middle of a river, with a sign for the side; that river's half width; from
    /// a lake's edge; and from any water's edge.
    pub water: [f16; 4],
}

impl Cover {
    /// All but `ground`, as the bits of four floats: the Compatibility renderer misreads every other
    /// format of custom array. Each is a normal number, which no GPU alters. For that, the fourth byte
    /// of a colour runs from 1 to 126, and some distances are never quite 0.
    #[inline(always)]
    pub fn words(&self) -> [[u8; 4]; 4] {
        let color = |[r, g, b, a]: [u8; 4]| [r, g, b, 1 + (u16::from(a) * 125 / 255) as u8];
        let pair = |low: f16, high: f16| {
            const LEAST: f16 = f16::from_f32_const(1e-4);
            let high = if high.to_bits() & 0x7fff < LEAST.to_bits() { LEAST } else { high };
            (u32::from(high.to_bits()) << 16 | u32::from(low.to_bits())).to_le_bytes()
        };
        let [across, half_width, lake, shore] = self.water;
        [color(self.canopy), color(self.rock), pair(half_width, across), pair(lake, shore)]
    }
}

/// How one vertex differs from the generated ground. The default is untouched.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Mark {
    /// Under the generated ground; negative on what was built above it.
    pub depth_m: f32,
    /// It is the wall of a cave, or was dug from one.
    pub is_in_cave: bool,
    /// Linear colour times opacity, and opacity.
    pub paint: Vec4,
}

impl Mark {
    /// Two whole numbers of 24 bits, which floats hold exactly. Both are 0 for untouched ground.
    /// The first is the paint's [`rooted`] colour. The second's bytes are its opacity, the depth,
    /// and 1 for built ground plus 2 for a cave.
    pub fn uv2(&self) -> [f32; 2] {
        let [r, g, b, opacity] =
            rooted(self.paint.truncate() / self.paint.w.max(1e-6), self.paint.w);
        let depth = (255.0 * (self.depth_m.abs() / DEEPEST_M).sqrt()) as u8;
        let kind = u8::from(self.depth_m < 0.0) + 2 * u8::from(self.is_in_cave);
        [[r, g, b, 0], [opacity, depth, kind, 0]].map(|bytes| u32::from_le_bytes(bytes) as f32)
    }
}
