//! The colours of the bundled terrain material.

use glam::DVec3;
use godot::prelude::*;
use starloom_settings::Limit;
use starloom_sky::sea::Sea;
use starloom_terrain::Preset;
use starloom_terrain::export::Portrait;

use crate::arguments::{Call, check_color};
use crate::convert::{from_color, to_color};
use crate::settings::watched::Watched;

const COLOR_NAMES: [&str; 6] =
    ["shore_color", "lowland_color", "dry_color", "highland_color", "cliff_color", "peak_color"];
const NUMBER_NAMES: [&str; 3] = ["peak_line", "polar_caps", "cliff_angle"];
const MOST: [f64; 3] = [2.0, 1.0, 90.0];
const TEMPERATURE: Limit = Limit::new("celsius", -273.15, 10_000.0);

/// A palette as plain data, in the order of the names above.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Colors {
    colors: [Color; 6],
    numbers: [f32; 3],
}

impl Colors {
    pub const TEMPERATE: Self = Self::new(
        [0xb5a582ff, 0x4a5a30ff, 0x8f8258ff, 0x625c45ff, 0x645e58ff, 0xeef1f5ff],
        [0.72, 0.2, 36.0],
    );
    const DESERT: Self = Self::new(
        [0xc49c6cff, 0xb98a5aff, 0xa27048ff, 0x8c5a3aff, 0x84553eff, 0xcdb69aff],
        [2.0, 0.08, 30.0],
    );
    const FROZEN: Self = Self::new(
        [0xc3d8e4ff, 0xdfe8f0ff, 0xbccddaff, 0xd4dde6ff, 0x46505cff, 0xf0f4f8ff],
        [0.3, 0.45, 38.0],
    );
    const MOLTEN: Self = Self::new(
        [0x1e1614ff, 0x2a2524ff, 0x4a3328ff, 0x3d3734ff, 0x302a28ff, 0x6e665eff],
        [2.0, 0.0, 34.0],
    );
    const LUNAR: Self = Self::new(
        [0x4f4e4fff, 0x747270ff, 0x8a8783ff, 0x96938eff, 0x8a8783ff, 0xaaa7a2ff],
        [2.0, 0.0, 28.0],
    );
    const STONY: Self = Self::new(
        [0x5c544cff, 0x5f574fff, 0x766959ff, 0x70675dff, 0x665e56ff, 0x867e75ff],
        [2.0, 0.0, 52.0],
    );
    /// Mean surface temperatures in °C, and how a planet looks at each.
    const BY_TEMPERATURE: [(f64, Self); 5] = [
        (-40.0, Self::FROZEN),
        (5.0, Self::TEMPERATE),
        (25.0, Self::TEMPERATE),
        (70.0, Self::DESERT),
        (700.0, Self::MOLTEN),
    ];

    const fn new(rgba: [u32; 6], numbers: [f32; 3]) -> Self {
        let mut colors = [Color::BLACK; 6];
        let mut index = 0;
        while index < colors.len() {
            let [r, g, b, a] = rgba[index].to_be_bytes();
            colors[index] = Color::from_rgba(
                r as f32 / 255.0,
                g as f32 / 255.0,
                b as f32 / 255.0,
                a as f32 / 255.0,
            );
            index += 1;
        }
        Self { colors, numbers }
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

    /// Its peaks keep their colour.
    pub fn varied(mut self, tint: DVec3, polar_caps: Option<f64>) -> Self {
        for color in &mut self.colors[..5] {
            *color = to_color((from_color(*color) * tint).min(DVec3::ONE));
        }
        self.numbers[1] = polar_caps.map_or(self.numbers[1], |caps| caps as f32);
        self
    }

    fn at_temperature(celsius: f64) -> Self {
        let stops = &Self::BY_TEMPERATURE;
        let next = stops.partition_point(|stop| stop.0 < celsius).clamp(1, stops.len() - 1);
        let ((from, cold), (to, hot)) = (stops[next - 1], stops[next]);
        let t = ((celsius - from) / (to - from)).clamp(0.0, 1.0);
        Self {
            colors: std::array::from_fn(|i| cold.colors[i].lerp(hot.colors[i], t)),
            numbers: std::array::from_fn(|i| {
                cold.numbers[i] + (hot.numbers[i] - cold.numbers[i]) * t as f32
            }),
        }
    }

    pub fn check(self) -> Result<Self, String> {
        let numbers = (0..3).map(|i| (NUMBER_NAMES[i], self.numbers[i].into(), 0.0, MOST[i]));
        let checked = Limit::check_all(numbers).and_then(|()| {
            (0..6).try_for_each(|i| check_color(COLOR_NAMES[i], self.colors[i]).map(drop))
        });
        checked.map(|()| self).map_err(|cause| format!("palette: {cause}"))
    }

    pub fn portrait(&self, sea: Option<Sea>) -> Portrait {
        let [shore, lowland, dry, highland, _, peak] =
            self.colors.map(|it| from_color(it).as_vec3());
        let (sea, [peak_line, polar_caps, _]) =
            (sea.unwrap_or(Sea::WATER), self.numbers.map(f64::from));
        let (shallow_sea, deep_sea) = (sea.shallow_color.as_vec3(), sea.deep_color.as_vec3());
        Portrait {
            shore,
            lowland,
            dry,
            highland,
            peak,
            peak_line,
            polar_caps,
            pack_ice: sea.pack_ice,
            shallow_sea,
            deep_sea,
        }
    }

    /// The shader's uniforms have the names of the palette's properties.
    pub fn uniforms(&self) -> impl Iterator<Item = (&'static str, Variant)> {
        let colors = COLOR_NAMES.into_iter().zip(self.colors.map(|color| color.to_variant()));
        colors.chain(NUMBER_NAMES.into_iter().zip(self.numbers.map(|number| number.to_variant())))
    }
}

/// The colours of the bundled terrain material, by height, slope and latitude.
#[derive(GodotClass)]
#[class(tool, base = Resource)]
pub struct TerrainPalette {
    /// Just above the sea.
    #[export_group(name = "Colors")]
    #[export(color_no_alpha)]
    shore_color: Watched<Color>,
    /// Low, moist ground.
    #[export(color_no_alpha)]
    lowland_color: Watched<Color>,
    /// Low, dry ground.
    #[export(color_no_alpha)]
    dry_color: Watched<Color>,
    /// High ground below the peaks.
    #[export(color_no_alpha)]
    highland_color: Watched<Color>,
    /// Steep ground.
    #[export(color_no_alpha)]
    cliff_color: Watched<Color>,
    /// Peaks and polar caps.
    #[export(color_no_alpha)]
    peak_color: Watched<Color>,
    /// Where the peak colour starts, as a share of the height of the planet's high mountains.
    #[export_group(name = "Zones")]
    #[export(range = (0.0, 2.0, 0.01))]
    peak_line: Watched<f32>,
    /// How far the caps reach: 0 is none, and 1 the equator.
    #[export(range = (0.0, 1.0, 0.01))]
    polar_caps: Watched<f32>,
    /// Slopes steeper than this are cliffs.
    #[export(range = (0.0, 90.0, 0.1, degrees))]
    cliff_angle: Watched<f32>,
    base: Base<Resource>,
}

#[godot_api]
impl IResource for TerrainPalette {
    fn init(base: Base<Resource>) -> Self {
        Self::new(base, Colors::TEMPERATE)
    }
}

#[godot_api]
impl TerrainPalette {
    /// A new palette for a planet of this mean surface temperature: frozen at -40 °C, temperate
    /// from 5 to 25, desert at 70 and molten at 700. From -273.15 to 10,000; null otherwise.
    #[func]
    fn for_temperature(celsius: f64) -> Option<Gd<Self>> {
        let celsius = Call("TerrainPalette.for_temperature").number(TEMPERATURE, celsius)?;
        Some(Self::from_colors(Colors::at_temperature(celsius)))
    }
}

impl TerrainPalette {
    fn new(base: Base<Resource>, Colors { colors, numbers }: Colors) -> Self {
        let [shore_color, lowland_color, dry_color, highland_color, cliff_color, peak_color] =
            colors;
        let [peak_line, polar_caps, cliff_angle] = numbers;
        Self {
            shore_color: shore_color.into(),
            lowland_color: lowland_color.into(),
            dry_color: dry_color.into(),
            highland_color: highland_color.into(),
            cliff_color: cliff_color.into(),
            peak_color: peak_color.into(),
            peak_line: peak_line.into(),
            polar_caps: polar_caps.into(),
            cliff_angle: cliff_angle.into(),

            base,
        }
    }

    pub fn from_colors(colors: Colors) -> Gd<Self> {
        Gd::from_init_fn(|base| Self::new(base, colors))
    }

    pub fn colors(&self) -> Colors {
        Colors {
            colors: [
                *self.shore_color,
                *self.lowland_color,
                *self.dry_color,
                *self.highland_color,
                *self.cliff_color,
                *self.peak_color,
            ],
            numbers: [*self.peak_line, *self.polar_caps, *self.cliff_angle],
        }
    }
}
