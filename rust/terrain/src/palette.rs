//! The colours of the bundled terrain material, and those of each preset.

use glam::{DVec3, Vec3, Vec4};
use starloom_settings::{Limit, Settings};
use starloom_texture::color::{decode, encode};

use crate::Preset;
use crate::export::Portrait;

/// The range of [`Palette::at_temperature`], which its caller checks.
pub const CELSIUS: Limit = Limit::new("celsius", -273.15, 10_000.0);

const fn srgb(rgb: u32) -> Vec4 {
    let [_, r, g, b] = rgb.to_be_bytes();
    Vec4::new(r as f32 / 255.0, g as f32 / 255.0, b as f32 / 255.0, 1.0)
}

fn linear(color: Vec4) -> Vec3 {
    color.truncate().map(decode)
}

/// Colours by height, slope and latitude. They are sRGB, and may be over 1 to glow.
#[derive(Clone, Copy, Debug, PartialEq, Settings)]
#[settings(touches = Looks)]
#[non_exhaustive]
pub struct Palette {
    /// Just above the sea.
    #[setting(group = "Colors", default = srgb(0xb5a582), color, range = 0..=100)]
    pub shore_color: Vec4,
    /// Low, moist ground.
    #[setting(default = srgb(0x4a5a30), color, range = 0..=100)]
    pub lowland_color: Vec4,
    /// Low, dry ground.
    #[setting(default = srgb(0x8f8258), color, range = 0..=100)]
    pub dry_color: Vec4,
    /// High ground below the peaks.
    #[setting(default = srgb(0x625c45), color, range = 0..=100)]
    pub highland_color: Vec4,
    /// Steep ground.
    #[setting(default = srgb(0x645e58), color, range = 0..=100)]
    pub cliff_color: Vec4,
    /// Peaks and polar caps.
    #[setting(default = srgb(0xeef1f5), color, range = 0..=100)]
    pub peak_color: Vec4,
    /// Where the peak colour starts, as a share of the height of the planet's high mountains.
    #[setting(group = "Zones", default = 0.72, range = 0..=2)]
    pub peak_line: f32,
    /// How far the caps reach: 0 is none, and 1 the equator.
    #[setting(default = 0.2, range = 0..=1)]
    pub polar_caps: f32,
    /// Slopes steeper than this are cliffs.
    #[setting(default = 36.0, range = 0..=90, step = 0.1, unit = "°")]
    pub cliff_angle: f32,
}

impl Palette {
    const TEMPERATE: Self = Self::defaults();
    const DESERT: Self =
        Self::new([0xc49c6c, 0xb98a5a, 0xa27048, 0x8c5a3a, 0x84553e, 0xcdb69a], [2.0, 0.08, 30.0]);
    const FROZEN: Self =
        Self::new([0xc3d8e4, 0xdfe8f0, 0xbccdda, 0xd4dde6, 0x46505c, 0xf0f4f8], [0.3, 0.45, 38.0]);
    const MOLTEN: Self =
        Self::new([0x1e1614, 0x2a2524, 0x4a3328, 0x3d3734, 0x302a28, 0x6e665e], [2.0, 0.0, 34.0]);
    const LUNAR: Self =
        Self::new([0x4f4e4f, 0x747270, 0x8a8783, 0x96938e, 0x8a8783, 0xaaa7a2], [2.0, 0.0, 28.0]);
    const STONY: Self =
        Self::new([0x5c544c, 0x5f574f, 0x766959, 0x70675d, 0x665e56, 0x867e75], [2.0, 0.0, 52.0]);

    /// Mean surface temperatures in °C, and how a planet looks at each.
    const BY_TEMPERATURE: [(f64, Self); 5] = [
        (-40.0, Self::FROZEN),
        (5.0, Self::TEMPERATE),
        (25.0, Self::TEMPERATE),
        (70.0, Self::DESERT),
        (700.0, Self::MOLTEN),
    ];

    /// In the order of the fields.
    const fn new(rgb: [u32; 6], [peak_line, polar_caps, cliff_angle]: [f32; 3]) -> Self {
        Self {
            shore_color: srgb(rgb[0]),
            lowland_color: srgb(rgb[1]),
            dry_color: srgb(rgb[2]),
            highland_color: srgb(rgb[3]),
            cliff_color: srgb(rgb[4]),
            peak_color: srgb(rgb[5]),
            peak_line,
            polar_caps,
            cliff_angle,
        }
    }

    pub fn of(preset: Preset) -> Self {
        match preset {
            Preset::Earthlike => Self::TEMPERATE,
            Preset::Desert => Self::DESERT,
            Preset::Ice => Self::FROZEN,
            Preset::Lava => Self::MOLTEN,
            Preset::Moon => Self::LUNAR,
            Preset::Asteroid => Self::STONY,
        }
    }

    /// The light of all colours but that of the peaks is multiplied by `tint`.
    pub fn tinted(mut self, tint: DVec3) -> Self {
        let Self { shore_color, lowland_color, dry_color, highland_color, cliff_color, .. } =
            &mut self;
        for color in [shore_color, lowland_color, dry_color, highland_color, cliff_color] {
            let light = (linear(*color).as_dvec3() * tint).min(DVec3::ONE);
            *color = light.as_vec3().map(encode).extend(1.0);
        }
        self
    }

    /// Frozen at -40 °C, temperate from 5 to 25, desert at 70 and molten at 700.
    pub fn at_temperature(celsius: f64) -> Self {
        let stops = &Self::BY_TEMPERATURE;
        let next = stops.partition_point(|stop| stop.0 < celsius).clamp(1, stops.len() - 1);
        let ((from, cold), (to, hot)) = (stops[next - 1], stops[next]);
        let share = ((celsius - from) / (to - from)).clamp(0.0, 1.0) as f32;
        let color = |of: fn(&Self) -> Vec4| of(&cold) + (of(&hot) - of(&cold)) * share;
        let number = |of: fn(&Self) -> f32| of(&cold) + (of(&hot) - of(&cold)) * share;
        Self {
            shore_color: color(|it| it.shore_color),
            lowland_color: color(|it| it.lowland_color),
            dry_color: color(|it| it.dry_color),
            highland_color: color(|it| it.highland_color),
            cliff_color: color(|it| it.cliff_color),
            peak_color: color(|it| it.peak_color),
            peak_line: number(|it| it.peak_line),
            polar_caps: number(|it| it.polar_caps),
            cliff_angle: number(|it| it.cliff_angle),
        }
    }

    /// For exports, with the linear colours of a shallow and a deep sea, and the reach of its ice.
    pub fn portrait(&self, [shallow_sea, deep_sea]: [Vec3; 2], pack_ice: f64) -> Portrait {
        Portrait {
            shore: linear(self.shore_color),
            lowland: linear(self.lowland_color),
            dry: linear(self.dry_color),
            highland: linear(self.highland_color),
            peak: linear(self.peak_color),
            peak_line: self.peak_line.into(),
            polar_caps: self.polar_caps.into(),
            pack_ice,
            shallow_sea,
            deep_sea,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn temperatures_blend_between_the_presets_and_a_tint_multiplies_light() {
        assert_eq!(Palette::at_temperature(15.0), Palette::of(Preset::Earthlike));
        assert_eq!(Palette::at_temperature(-200.0), Palette::of(Preset::Ice));
        assert!((Palette::at_temperature(47.5).cliff_angle - 33.0).abs() < 1e-4);
        let (plain, dim) = (Palette::LUNAR, Palette::LUNAR.tinted(DVec3::splat(0.5)));
        assert!((2.0 * linear(dim.dry_color)).abs_diff_eq(linear(plain.dry_color), 1e-6));
        assert_eq!(dim.peak_color, plain.peak_color);
    }
}
