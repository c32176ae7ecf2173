//! The resource for a planet's sea.

use godot::prelude::*;
use starloom_sky::sea::{Kind, Sea};

use crate::arguments::Call;
use crate::convert::{from_color, to_color};
use crate::settings::watched::Watched;

/// Scenes store these numbers, so they never change.
const KINDS: [Kind; 3] = [Kind::Water, Kind::Lava, Kind::Ice];

/// A sea that fills a planet up to its radius, in [member PlanetSettings.ocean].
///
/// On a planet under about 2 km, waves and clarity shrink with the radius.
#[derive(GodotClass)]
#[class(tool, base = Resource)]
pub struct PlanetOcean {
    /// One of the `KIND_` constants. For colours that suit it, start from [method preset].
    #[export(enum = (Water, Lava, Ice))]
    #[var(set)]
    kind: Watched<i64>,
    /// Of deep water, of lava's crust, or of bare ice.
    #[export(color_no_alpha)]
    deep_color: Watched<Color>,
    /// Of white sand under a quarter of the clarity, of molten lava, or of snow on ice.
    #[export(color_no_alpha)]
    shallow_color: Watched<Color>,
    /// About how deep the bed can be seen. From 0.01 to 1,000.
    #[export(range = (0.01, 100.0, 0.01, or_greater, suffix = "m"))]
    clarity: Watched<f64>,
    /// From trough to crest. It counts up to a tenth of the length. From 0 to 50.
    #[export_group(name = "Surface")]
    #[export(range = (0.0, 5.0, 0.01, or_greater, suffix = "m"))]
    wave_height: Watched<f64>,
    /// Of the longest waves. From 0.5 to 1,000.
    #[export(range = (0.5, 100.0, 0.1, or_greater, suffix = "m"))]
    wave_length: Watched<f64>,
    /// How much foam the shore has.
    #[export(range = (0.0, 4.0, 0.01))]
    foam: Watched<f64>,
    /// How brightly lava shines.
    #[export(range = (0.0, 16.0, 0.01))]
    glow: Watched<f64>,
    /// How far water is frozen from the poles: 0 is not at all, and 1 to the equator.
    #[export(range = (0.0, 1.0, 0.01))]
    pack_ice: Watched<f64>,
    base: Base<Resource>,
}

#[godot_api]
impl IResource for PlanetOcean {
    fn init(base: Base<Resource>) -> Self {
        Self::new(base, Sea::WATER)
    }
}

#[godot_api]
impl PlanetOcean {
    /// Clear, and can be swum in.
    #[constant]
    const KIND_WATER: i32 = 0;
    /// Opaque and glowing.
    #[constant]
    const KIND_LAVA: i32 = 1;
    /// Still, and can be walked on.
    #[constant]
    const KIND_ICE: i32 = 2;

    #[func]
    fn set_kind(&mut self, kind: i64) {
        if Call("PlanetOcean").choice("kind", kind, KINDS.len()) {
            self.kind = kind.into();
        }
    }

    /// A fresh copy of "water", "lava" or "ice". Any other name is an error, and gives null.
    #[func]
    fn preset(name: GString) -> Option<Gd<Self>> {
        Call("PlanetOcean.preset").named(&name, Sea::PRESETS).map(Self::from_plain)
    }
}

impl PlanetOcean {
    fn new(base: Base<Resource>, plain: Sea) -> Self {
        Self {
            kind: (plain.kind as i64).into(),
            deep_color: to_color(plain.deep_color).into(),
            shallow_color: to_color(plain.shallow_color).into(),
            clarity: plain.clarity_m.into(),
            wave_height: plain.wave_height_m.into(),
            wave_length: plain.wave_length_m.into(),
            foam: plain.foam.into(),
            glow: plain.glow.into(),
            pack_ice: plain.pack_ice.into(),
            base,
        }
    }

    pub fn from_plain(plain: Sea) -> Gd<Self> {
        Gd::from_init_fn(|base| Self::new(base, plain))
    }

    pub fn to_plain(&self) -> Sea {
        Sea {
            kind: KINDS[*self.kind as usize],
            deep_color: from_color(*self.deep_color),
            shallow_color: from_color(*self.shallow_color),
            clarity_m: *self.clarity,
            wave_height_m: *self.wave_height,
            wave_length_m: *self.wave_length,
            foam: *self.foam,
            glow: *self.glow,
            pack_ice: *self.pack_ice,
        }
    }
}
