//! One entry in a planet's list of layers.

use godot::prelude::*;
use godot::register::info::{PropertyInfo, PropertyUsageFlags};
use starloom_terrain::noise::Basis;
use starloom_terrain::{Layer, LayerKind};

use crate::arguments::Call;

/// Scenes store these numbers, so they never change. New ones go at the end.
const KINDS: [LayerKind; 7] = [
    LayerKind::Fractal,
    LayerKind::Ridged,
    LayerKind::Warped,
    LayerKind::Terraced,
    LayerKind::Overhang,
    LayerKind::Craters,
    LayerKind::Arches,
];
const NOISE_TYPES: [Basis; 2] = [Basis::Perlin, Basis::Simplex];

/// One layer of a planet's terrain, in [member PlanetSettings.layers].
///
/// Sizes are shares of the planet's radius, so a layer suits a planet of any size.
#[derive(GodotClass)]
#[class(tool, base = Resource)]
pub struct TerrainLayer {
    /// What the layer makes: one of the KIND constants.
    #[export(enum = (Fractal, Ridged, Warped, Terraced, Overhang, Craters, Arches))]
    #[var(set)]
    kind: i64,
    /// Tells this layer apart from others of its kind on the same planet.
    #[export]
    seed: i64,
    /// Features per planet radius, in the first octave or the largest class of craters. From 0.01 to
    /// 100,000,000.
    #[export_group(name = "Size")]
    #[export(range = (0.01, 100.0, 0.001, or_greater, exp))]
    frequency: f64,
    /// The height of the first octave, or the depth of the largest craters, as a share of the planet's
    /// radius. From 0 to 1. No octave may be over 4 times as tall as it is wide.
    #[export(range = (0.0, 1.0, 0.0001))]
    amplitude: f64,
    /// On a planet larger than this, features get no wider, only more numerous. From 1 m to 100,000 km.
    #[export(range = (1.0, 100000000.0, 1.0, exp, suffix = "m"))]
    widen_until_radius: f64,
    /// On a planet larger than this, features get no taller. From 1 m to 100,000 km.
    #[export(range = (1.0, 100000000.0, 1.0, exp, suffix = "m"))]
    rise_until_radius: f64,
    /// The noise of each octave.
    #[export_group(name = "Noise")]
    #[export(enum = (Perlin, Simplex))]
    #[var(set)]
    noise_type: i64,
    /// From 1 to 24. Those finer than 2.5 m are left out. For craters: how many times their size halves.
    #[export(range = (1.0, 24.0, 1.0))]
    octaves: i64,
    /// How many times finer each octave is than the last. From 1.1 to 8.
    #[export(range = (1.1, 8.0, 0.01))]
    lacunarity: f64,
    /// How tall each octave is beside the last. From 0 to 1.
    #[export(range = (0.0, 1.0, 0.01))]
    persistence: f64,
    /// Added to the noise, in amplitudes. On the first layer it sets how much is land. From -4 to 4.
    #[export(range = (-4.0, 4.0, 0.01))]
    bias: f64,
    /// The layer is levelled off below this, in amplitudes, which makes plains. From -4 to 4.
    #[export(range = (-4.0, 4.0, 0.01))]
    min_height: f64,
    /// How far a warped layer is distorted, in widths of its features. From 0 to 4.
    #[export(range = (0.0, 4.0, 0.01))]
    warp_strength: f64,
    /// Terraces per amplitude. From 1 to 64.
    #[export(range = (1.0, 64.0, 0.1))]
    terrace_steps: f64,
    /// From 0, a plain slope, to 0.95, flat treads and cliffs.
    #[export(range = (0.0, 0.95, 0.01))]
    terrace_sharpness: f64,
    /// From 0, none, to 1, saturated. More craters cost no more time.
    #[export_group(name = "Craters", prefix = "crater_")]
    #[export(range = (0.0, 1.0, 0.01))]
    crater_density: f64,
    /// The number of craters wider than d goes as d to the minus this. From 1 to 4.
    #[export(range = (1.0, 4.0, 0.01))]
    crater_size_exponent: f64,
    /// As a share of the bowl's depth. From 0 to 1.
    #[export(range = (0.0, 1.0, 0.01))]
    crater_rim_height: f64,
    /// The share of the bowl's depth that its flat floor fills. From 0 to 0.9.
    #[export(range = (0.0, 0.9, 0.01))]
    crater_floor: f64,
    /// How rounded rims and floors are. From 0 to 1.
    #[export(range = (0.0, 1.0, 0.01))]
    crater_smoothness: f64,
    /// The layer fades in as the first layer goes from [member mask_start] to [member mask_end].
    #[export_group(name = "Mask")]
    #[export]
    masked_by_first: bool,
    /// The first layer's height, in its amplitudes, at which this one is absent. From -4 to 4.
    #[export(range = (-4.0, 4.0, 0.01))]
    mask_start: f64,
    /// The first layer's height, in its amplitudes, at which this one is whole. From -4 to 4.
    #[export(range = (-4.0, 4.0, 0.01))]
    mask_end: f64,
    /// About the share of the planet on which the layer appears: in belts if it is ridged, and
    /// otherwise in patches. From 0 to 1.
    #[export(range = (0.0, 1.0, 0.01))]
    coverage: f64,
    base: Base<Resource>,
}

#[godot_api]
impl IResource for TerrainLayer {
    fn init(base: Base<Resource>) -> Self {
        Self::new(base, &Layer::default())
    }

    fn on_validate_property(&self, property: &mut PropertyInfo) {
        let kind = KINDS[self.kind as usize];
        let applies = match property.property_name.to_string().as_str() {
            "noise_type" => kind != LayerKind::Craters,
            "lacunarity" | "persistence" => !matches!(kind, LayerKind::Craters | LayerKind::Arches),
            "octaves" | "bias" | "min_height" => kind != LayerKind::Arches,
            "warp_strength" => kind == LayerKind::Warped,
            name if name.starts_with("terrace_") => kind == LayerKind::Terraced,
            name if name.starts_with("crater_") => kind == LayerKind::Craters,
            _ => true,
        };
        if !applies {
            property.usage = PropertyUsageFlags::STORAGE;
        }
    }
}

#[godot_api]
impl TerrainLayer {
    /// Rolling ground.
    #[constant]
    const KIND_FRACTAL: i32 = 0;
    /// Sharp crests and smooth valleys.
    #[constant]
    const KIND_RIDGED: i32 = 1;
    /// Fractal noise read through a distortion: winding coasts.
    #[constant]
    const KIND_WARPED: i32 = 2;
    /// Fractal noise cut into steps: mesas.
    #[constant]
    const KIND_TERRACED: i32 = 3;
    /// Noise in three dimensions: crags and overhangs.
    #[constant]
    const KIND_OVERHANG: i32 = 4;
    /// Bowls with rims and floors, of every size.
    #[constant]
    const KIND_CRATERS: i32 = 5;
    /// Fins of rock with windows through them. The amplitude is their height, and they need 5 m of it
    /// (less on a planet under 70 m).
    #[constant]
    const KIND_ARCHES: i32 = 6;
    /// Perlin noise, on a cubic lattice.
    #[constant]
    const NOISE_PERLIN: i32 = 0;
    /// Simplex noise, on a lattice of tetrahedra.
    #[constant]
    const NOISE_SIMPLEX: i32 = 1;

    #[func]
    fn set_kind(&mut self, kind: i64) {
        if Call("TerrainLayer").choice("kind", kind, KINDS.len()) {
            self.kind = kind;
            self.base_mut().notify_property_list_changed();
        }
    }

    #[func]
    fn set_noise_type(&mut self, noise_type: i64) {
        if Call("TerrainLayer").choice("noise_type", noise_type, NOISE_TYPES.len()) {
            self.noise_type = noise_type;
        }
    }
}

fn number_of<T: PartialEq>(choices: &[T], choice: T) -> i64 {
    choices.iter().take_while(|other| **other != choice).count() as i64
}

impl TerrainLayer {
    fn new(base: Base<Resource>, layer: &Layer) -> Self {
        Self {
            kind: number_of(&KINDS, layer.kind),
            noise_type: number_of(&NOISE_TYPES, layer.basis),
            seed: layer.seed,
            frequency: layer.frequency,
            amplitude: layer.amplitude,
            widen_until_radius: layer.widen_until_radius_m,
            rise_until_radius: layer.rise_until_radius_m,
            octaves: layer.octaves,
            lacunarity: layer.lacunarity,
            persistence: layer.persistence,
            bias: layer.bias,
            min_height: layer.min_height,
            warp_strength: layer.warp_strength,
            terrace_steps: layer.terrace_steps,
            terrace_sharpness: layer.terrace_sharpness,
            crater_density: layer.crater_density,
            crater_size_exponent: layer.crater_size_exponent,
            crater_rim_height: layer.crater_rim_height,
            crater_floor: layer.crater_floor,
            crater_smoothness: layer.crater_smoothness,
            masked_by_first: layer.masked_by_first,
            mask_start: layer.mask_start,
            mask_end: layer.mask_end,
            coverage: layer.coverage,
            base,
        }
    }

    pub fn from_layer(layer: &Layer) -> Gd<Self> {
        Gd::from_init_fn(|base| Self::new(base, layer))
    }

    pub fn to_layer(&self) -> Layer {
        Layer {
            kind: KINDS[self.kind as usize],
            basis: NOISE_TYPES[self.noise_type as usize],
            seed: self.seed,
            frequency: self.frequency,
            amplitude: self.amplitude,
            widen_until_radius_m: self.widen_until_radius,
            rise_until_radius_m: self.rise_until_radius,
            octaves: self.octaves,
            lacunarity: self.lacunarity,
            persistence: self.persistence,
            bias: self.bias,
            min_height: self.min_height,
            warp_strength: self.warp_strength,
            terrace_steps: self.terrace_steps,
            terrace_sharpness: self.terrace_sharpness,
            crater_density: self.crater_density,
            crater_size_exponent: self.crater_size_exponent,
            crater_rim_height: self.crater_rim_height,
            crater_floor: self.crater_floor,
            crater_smoothness: self.crater_smoothness,
            masked_by_first: self.masked_by_first,
            mask_start: self.mask_start,
            mask_end: self.mask_end,
            coverage: self.coverage,
        }
    }
}
