//! Colours as they are written, and as light.

use std::sync::LazyLock;

use glam::Vec3;

/// The linear light of one part of an sRGB colour, from 0 to 1.
pub fn decode(part: f32) -> f32 {
    if part <= 0.04045 { part / 12.92 } else { libm::powf((part + 0.055) / 1.055, 2.4) }
}

/// The inverse of [`decode`].
pub fn encode(light: f32) -> f32 {
    if light <= 0.003_130_8 { 12.92 * light } else { 1.055 * libm::powf(light, 1.0 / 2.4) - 0.055 }
}

/// The linear light of an sRGB colour such as `0x4a5a30`.
pub fn linear(rgb: u32) -> Vec3 {
    static LIGHT: LazyLock<[f32; 256]> =
        LazyLock::new(|| std::array::from_fn(|byte| decode(byte as f32 / 255.0)));
    let [_, parts @ ..] = rgb.to_be_bytes();
    Vec3::from_array(parts.map(|part| LIGHT[usize::from(part)]))
}

/// The sRGB bytes of linear light.
pub fn srgb(light: Vec3) -> [u8; 3] {
    light.to_array().map(|part| (255.0 * encode(part) + 0.5) as u8)
}

/// Bytes that hold the root of a linear colour, which keeps dark shades apart, and a plain fourth.
#[inline]
pub fn rooted(color: Vec3, fourth: f32) -> [u8; 4] {
    let root = color.max(Vec3::ZERO).map(f32::sqrt);
    root.extend(fourth).to_array().map(|part| (255.0 * part + 0.5) as u8)
}
