//! One entry in a planet's list of layers.

use godot::prelude::*;
use godot::register::info::{PropertyInfo, PropertyUsageFlags};
use starloom_geology::Heightmap;
use starloom_noise::Basis;
use starloom_terrain::{Layer, LayerKind};

use super::imported::{Imported, heightmap_of, image_of};
use super::read_list;
use super::watched::{Stamp, Watched};
use crate::arguments::Call;

/// Scenes store these numbers, so they never change. New ones go at the end.
const KINDS: [LayerKind; 10] = [
    LayerKind::Fractal,
    LayerKind::Ridged,
    LayerKind::Warped,
    LayerKind::Terraced,
    LayerKind::Overhang,
    LayerKind::Craters,
    LayerKind::Arches,
    LayerKind::Tectonic,
    LayerKind::Heightmap,
    LayerKind::Caves,
];
/// The beginnings of the names of properties.
const NOT_FOR_CAVES: [&str; 15] = [
    "heightmap",
    "frequency",
    "amplitude",
    "widen_",
    "rise_",
    "noise_",
    "octaves",
    "lacunarity",
    "persistence",
    "bias",
    "min_height",
    "warp_",
    "terrace_",
    "crater_",
    "mask",
];
const NOISE_TYPES: [Basis; 2] = [Basis::Perlin, Basis::Simplex];

/// One layer of a planet's terrain, in [member PlanetSettings.layers].
///
/// Sizes are shares of the planet's radius, so a layer suits a planet of any size.
#[derive(GodotClass)]
#[class(tool, base = Resource)]
pub struct TerrainLayer {
    /// What the layer makes: one of the KIND constants.
    #[export(enum = (Fractal, Ridged, Warped, Terraced, Overhang, Craters, Arches, Tectonic, Heightmap, Caves))]
    #[var(set)]
    kind: Watched<i64>,
    /// Tells this layer apart from others of its kind on the same planet.
    #[export]
    seed: Watched<i64>,
    /// An equirectangular [Image] or [Texture2D], twice as wide as it is high, and at most 16,384
    /// pixels wide. Its red channel is the height. After changing its pixels, assign it again.
    #[export]
    #[var(set, hint = RESOURCE_TYPE, hint_string = "Image,Texture2D")]
    heightmap: Option<Gd<Resource>>,
    /// Amplitudes for a pixel of 1. No pixel may come to more than 4.
    #[export(range = (-4.0, 4.0, 0.000001, or_less, or_greater))]
    heightmap_scale: Watched<f64>,
    /// Features per planet radius, in the first octave or the largest class of craters. From 0.01 to
    /// 100,000,000.
    #[export_group(name = "Size")]
    #[export(range = (0.01, 100.0, 0.001, or_greater, exp))]
    frequency: Watched<f64>,
    /// The height of the first octave, or the depth of the largest craters, as a share of the planet's
    /// radius. From 0 to 1. No octave may be over 4 times as tall as it is wide.
    #[export(range = (0.0, 1.0, 0.0001))]
    amplitude: Watched<f64>,
    /// On a planet larger than this, features get no wider, only more numerous. From 1 m to 100,000 km.
    #[export(range = (1.0, 100000000.0, 1.0, exp, suffix = "m"))]
    widen_until_radius: Watched<f64>,
    /// On a planet larger than this, features get no taller. From 1 m to 100,000 km.
    #[export(range = (1.0, 100000000.0, 1.0, exp, suffix = "m"))]
    rise_until_radius: Watched<f64>,
    /// The noise of each octave.
    #[export_group(name = "Noise")]
    #[export(enum = (Perlin, Simplex))]
    #[var(set)]
    noise_type: Watched<i64>,
    /// From 1 to 24. Those finer than 2.5 m are left out. For craters: how many times their size halves.
    #[export(range = (1.0, 24.0, 1.0))]
    octaves: Watched<i64>,
    /// How many times finer each octave is than the last. From 1.1 to 8.
    #[export(range = (1.1, 8.0, 0.01))]
    lacunarity: Watched<f64>,
    /// How tall each octave is beside the last. From 0 to 1.
    #[export(range = (0.0, 1.0, 0.01))]
    persistence: Watched<f64>,
    /// Added to the noise, in amplitudes. On the first layer it sets how much is land. From -4 to 4.
    #[export(range = (-4.0, 4.0, 0.01))]
    bias: Watched<f64>,
    /// The layer is levelled off below this, in amplitudes, which makes plains. From -4 to 4.
    #[export(range = (-4.0, 4.0, 0.01))]
    min_height: Watched<f64>,
    /// How far a warped layer is distorted, in widths of its features. From 0 to 4.
    #[export(range = (0.0, 4.0, 0.01))]
    warp_strength: Watched<f64>,
    /// Terraces per amplitude. From 1 to 64.
    #[export(range = (1.0, 64.0, 0.1))]
    terrace_steps: Watched<f64>,
    /// From 0, a plain slope, to 0.95, flat treads and cliffs.
    #[export(range = (0.0, 0.95, 0.01))]
    terrace_sharpness: Watched<f64>,
    /// From 0, none, to 1, saturated. More craters cost no more time.
    #[export_group(name = "Craters", prefix = "crater_")]
    #[export(range = (0.0, 1.0, 0.01))]
    crater_density: Watched<f64>,
    /// The number of craters wider than d goes as d to the minus this. From 1 to 4.
    #[export(range = (1.0, 4.0, 0.01))]
    crater_size_exponent: Watched<f64>,
    /// As a share of the bowl's depth. From 0 to 1.
    #[export(range = (0.0, 1.0, 0.01))]
    crater_rim_height: Watched<f64>,
    /// The share of the bowl's depth that its flat floor fills. From 0 to 0.9.
    #[export(range = (0.0, 0.9, 0.01))]
    crater_floor: Watched<f64>,
    /// How rounded rims and floors are. From 0 to 1.
    #[export(range = (0.0, 1.0, 0.01))]
    crater_smoothness: Watched<f64>,
    /// Between caves where [member coverage] is 1 and there are hills for them. From 200 m to 100 km.
    /// On a planet of under 500 m, these sizes shrink with the radius.
    #[export_group(name = "Caves", prefix = "cave_")]
    #[export(range = (200.0, 100000.0, 1.0, exp, suffix = "m"))]
    cave_spacing: Watched<f64>,
    /// Of a tunnel. Chambers are up to five times as wide. From 3 to 12 m.
    #[export(range = (3.0, 12.0, 0.1, suffix = "m"))]
    cave_width: Watched<f64>,
    /// Of all of one cave's tunnels, where there is room. From 200 to 2,000 m.
    #[export(range = (200.0, 2000.0, 1.0, suffix = "m"))]
    cave_length: Watched<f64>,
    /// How readily a tunnel widens into a chamber. From 0 to 1.
    #[export(range = (0.0, 1.0, 0.01))]
    cave_chambers: Watched<f64>,
    /// The layer fades in as the first layer goes from [member mask_start] to [member mask_end].
    #[export_group(name = "Mask")]
    #[export]
    masked_by_first: Watched<bool>,
    /// The first layer's height, in its amplitudes, at which this one is absent. From -4 to 4.
    #[export(range = (-4.0, 4.0, 0.01))]
    mask_start: Watched<f64>,
    /// The first layer's height, in its amplitudes, at which this one is whole. From -4 to 4.
    #[export(range = (-4.0, 4.0, 0.01))]
    mask_end: Watched<f64>,
    /// About the share of the planet on which the layer appears: in belts if it is ridged, and
    /// otherwise in patches. From 0 to 1.
    #[export(range = (0.0, 1.0, 0.01))]
    coverage: Watched<f64>,
    pixels: Imported<Heightmap>,
    base: Base<Resource>,
}

#[godot_api]
impl IResource for TerrainLayer {
    fn init(base: Base<Resource>) -> Self {
        Self::new(base, &Layer::default())
    }

    fn on_validate_property(&self, property: &mut PropertyInfo) {
        let kind = KINDS[*self.kind as usize];
        let is_map = matches!(kind, LayerKind::Tectonic | LayerKind::Heightmap);
        let applies = match property.property_name.to_string().as_str() {
            name if name.starts_with("cave_") => kind == LayerKind::Caves,
            name if kind == LayerKind::Caves => {
                !NOT_FOR_CAVES.iter().any(|it| name.starts_with(it))
            }
            "heightmap" | "heightmap_scale" => kind == LayerKind::Heightmap,
            "seed" | "frequency" | "widen_until_radius" => !is_map || *self.coverage < 1.0,
            "noise_type" | "octaves" | "lacunarity" | "persistence" if is_map => false,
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
    /// The continents, ranges and trenches of [member PlanetSettings.geology]. The amplitude is what
    /// 4 km on Earth come to.
    #[constant]
    const KIND_TECTONIC: i32 = 7;
    /// The heights of [member heightmap].
    #[constant]
    const KIND_HEIGHTMAP: i32 = 8;
    /// Tunnels and chambers, each cave with a mouth in a hillside and all of it above sea level. Of the
    /// other properties, only [member seed] and [member coverage] count. A planet of under 50 m has none.
    #[constant]
    const KIND_CAVES: i32 = 9;
    /// Perlin noise, on a cubic lattice.
    #[constant]
    const NOISE_PERLIN: i32 = 0;
    /// Simplex noise, on a lattice of tetrahedra.
    #[constant]
    const NOISE_SIMPLEX: i32 = 1;

    #[func]
    fn set_kind(&mut self, kind: i64) {
        if Call("TerrainLayer").choice("kind", kind, KINDS.len()) {
            self.kind = kind.into();
            self.base_mut().notify_property_list_changed();
        }
    }

    #[func]
    fn set_heightmap(&mut self, heightmap: Option<Gd<Resource>>) {
        let on_change = self.base().callable("_forget_import");
        self.pixels.replace(&mut self.heightmap, heightmap, &on_change);
    }

    #[func]
    fn _forget_import(&self) {
        self.pixels.forget();
    }

    #[func]
    fn set_noise_type(&mut self, noise_type: i64) {
        if Call("TerrainLayer").choice("noise_type", noise_type, NOISE_TYPES.len()) {
            self.noise_type = noise_type.into();
        }
    }
}

fn number_of<T: PartialEq>(choices: &[T], choice: T) -> i64 {
    choices.iter().take_while(|other| **other != choice).count() as i64
}

impl TerrainLayer {
    fn new(base: Base<Resource>, layer: &Layer) -> Self {
        Self {
            kind: number_of(&KINDS, layer.kind).into(),
            noise_type: number_of(&NOISE_TYPES, layer.basis).into(),
            seed: layer.seed.into(),
            frequency: layer.frequency.into(),
            amplitude: layer.amplitude.into(),
            widen_until_radius: layer.widen_until_radius_m.into(),
            rise_until_radius: layer.rise_until_radius_m.into(),
            octaves: layer.octaves.into(),
            lacunarity: layer.lacunarity.into(),
            persistence: layer.persistence.into(),
            bias: layer.bias.into(),
            min_height: layer.min_height.into(),
            warp_strength: layer.warp_strength.into(),
            terrace_steps: layer.terrace_steps.into(),
            terrace_sharpness: layer.terrace_sharpness.into(),
            crater_density: layer.crater_density.into(),
            crater_size_exponent: layer.crater_size_exponent.into(),
            crater_rim_height: layer.crater_rim_height.into(),
            crater_floor: layer.crater_floor.into(),
            crater_smoothness: layer.crater_smoothness.into(),
            cave_spacing: layer.cave_spacing_m.into(),
            cave_width: layer.cave_width_m.into(),
            cave_length: layer.cave_length_m.into(),
            cave_chambers: layer.cave_chambers.into(),
            masked_by_first: layer.masked_by_first.into(),
            mask_start: layer.mask_start.into(),
            mask_end: layer.mask_end.into(),
            coverage: layer.coverage.into(),
            heightmap: None,
            heightmap_scale: layer.heightmap_scale.into(),
            pixels: Imported::default(),
            base,
        }
    }

    pub fn from_layer(layer: &Layer) -> Gd<Self> {
        Gd::from_init_fn(|base| Self::new(base, layer))
    }

    pub fn read_all(
        layers: &Array<Option<Gd<Self>>>,
        most: usize,
        stamp: &mut Stamp,
    ) -> Result<Vec<Layer>, String> {
        read_list(layers, ["layer", "layers"], most, stamp, |layer, _| layer.to_layer())
    }

    fn to_layer(&self) -> Result<Layer, String> {
        let kind = KINDS[*self.kind as usize];
        let source = self.heightmap.as_ref().filter(|_| kind == LayerKind::Heightmap);
        let heightmap = source.map(|source| {
            self.pixels.get(|| image_of(source)?.as_ref().map(heightmap_of).transpose())
        });
        Ok(Layer {
            kind,
            heightmap: heightmap.transpose()?.flatten(),
            heightmap_scale: *self.heightmap_scale,
            basis: NOISE_TYPES[*self.noise_type as usize],
            seed: *self.seed,
            frequency: *self.frequency,
            amplitude: *self.amplitude,
            widen_until_radius_m: *self.widen_until_radius,
            rise_until_radius_m: *self.rise_until_radius,
            octaves: *self.octaves,
            lacunarity: *self.lacunarity,
            persistence: *self.persistence,
            bias: *self.bias,
            min_height: *self.min_height,
            warp_strength: *self.warp_strength,
            terrace_steps: *self.terrace_steps,
            terrace_sharpness: *self.terrace_sharpness,
            crater_density: *self.crater_density,
            crater_size_exponent: *self.crater_size_exponent,
            crater_rim_height: *self.crater_rim_height,
            crater_floor: *self.crater_floor,
            crater_smoothness: *self.crater_smoothness,
            cave_spacing_m: *self.cave_spacing,
            cave_width_m: *self.cave_width,
            cave_length_m: *self.cave_length,
            cave_chambers: *self.cave_chambers,
            masked_by_first: *self.masked_by_first,
            mask_start: *self.mask_start,
            mask_end: *self.mask_end,
            coverage: *self.coverage,
        })
    }
}
