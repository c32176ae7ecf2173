//! One entry in a planet's list of layers.

use godot::prelude::*;
use godot::register::info::{PropertyInfo, PropertyUsageFlags};
use starloom_geology::Heightmap;
use starloom_noise::Basis;
use starloom_settings::{Choice, godot_settings};
use starloom_terrain::{Layer, LayerKind};

use super::imported::{Imported, heightmap_of, image_of};
use super::read_list;
use crate::properties::{Holds, Watch, resource_of};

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

/// One layer of a planet's terrain, in [member PlanetSettings.layers].
///
/// Sizes are shares of the planet's radius, so a layer suits a planet of any size.
#[godot_settings(resource)]
#[derive(GodotClass)]
#[class(tool, init, base = Resource)]
pub struct TerrainLayer {
    #[settings]
    settings: Layer,

    /// An equirectangular [Image] or [Texture2D], twice as wide as it is high, and at most 16,384
    /// pixels wide. Its red channel is the height. After changing its pixels, assign it again.
    #[setting(internal, after = seed)]
    #[export]
    #[var(set, hint = RESOURCE_TYPE, hint_string = "Image,Texture2D")]
    heightmap: Option<Gd<Resource>>,
    pixels: Imported<Heightmap>,
    base: Base<Resource>,
}

#[godot_api]
impl IResource for TerrainLayer {
    fn on_validate_property(&self, property: &mut PropertyInfo) {
        let kind = LayerKind::at(self.kind);
        let is_map = matches!(kind, LayerKind::Tectonic | LayerKind::Heightmap);
        let applies = match property.property_name.to_string().as_str() {
            name if name.starts_with("cave_") => kind == LayerKind::Caves,
            name if kind == LayerKind::Caves => {
                !NOT_FOR_CAVES.iter().any(|it| name.starts_with(it))
            }
            "heightmap" | "heightmap_scale" => kind == LayerKind::Heightmap,
            "seed" | "frequency" | "widen_until_radius" => !is_map || self.coverage < 1.0,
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
    fn set_heightmap(&mut self, heightmap: Option<Gd<Resource>>) {
        let on_change = self.base().callable("_forget_import");
        self.pixels.replace(&mut self.heightmap, heightmap, &on_change);
        self.watchers.notify();
    }

    #[func]
    fn _forget_import(&self) {
        self.pixels.forget();
        self.watchers.notify();
    }
}

impl TerrainLayer {
    pub fn list_of(layers: &[Layer]) -> Array<Option<Gd<Self>>> {
        layers.iter().map(|layer| Some(resource_of(layer.clone()))).collect()
    }

    pub fn read_all(
        layers: &Array<Option<Gd<Self>>>,
        most: usize,
        watch: &mut Watch,
    ) -> Result<Vec<Layer>, String> {
        read_list(layers, ["layer", "layers"], most, watch, |layer, _| layer.to_plain())
    }

    fn to_plain(&self) -> Result<Layer, String> {
        let plain = self.read();
        let source = self.heightmap.as_ref().filter(|_| plain.kind == LayerKind::Heightmap);
        let heightmap = source.map(|source| {
            self.pixels.get(|| image_of(source)?.as_ref().map(heightmap_of).transpose())
        });
        Ok(Layer { heightmap: heightmap.transpose()?.flatten(), ..plain })
    }
}
