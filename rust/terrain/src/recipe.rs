//! What a user asks for: plain settings, and the limits that they must keep.
//!
//! Sizes are shares of the planet's radius, so one list of layers serves a boulder and a world.
//! Real mountains stop growing where rock gives way, so each layer names the radii beyond which
//! its features get no wider and no taller, only more numerous.

use glam::Vec3;
use starloom_geology::biomes::{Habitat, MAX_BIOMES};
use starloom_geology::{Climate, Geology, Heightmap};
use starloom_noise::Basis;
use starloom_settings::{Change, Limit, OutOfRange, Settings, Shared, Touches};
use starloom_texture::color::linear;

/// The range of [`Recipe::radius_m`].
pub const RADIUS_M: Limit = Limit::new("radius", 1.0, 1e8);
/// The range of the finest voxel that [`crate::Lattice::new`] may be asked for.
pub const VOXEL_SIZE_M: Limit = Limit::new("voxel_size", 0.05, 1e4);
/// In a recipe's own list, without those of its biomes.
pub const MAX_LAYERS: usize = 32;
/// In each biome.
pub const MAX_BIOME_LAYERS: usize = 4;
/// On a smaller planet, heights count for the climate as if it were enlarged to this radius.
pub const FULL_HEIGHT_RADIUS_M: f64 = 60_000.0;
/// A heightmap's pixels, once scaled, keep within this many amplitudes.
const HEIGHTMAP_RANGE: f64 = 4.0;
/// The range of [`Recipe::variation`].
pub const VARIATION_RANGE: Limit = Limit::new("variation", 0.0, 1.0);

/// What a layer adds to the ground, or takes from it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, strum::VariantArray, strum::VariantNames)]
pub enum LayerKind {
    /// Rolling ground.
    #[default]
    Fractal,
    /// Sharp crests and smooth valleys.
    Ridged,
    /// Fractal noise read through a distortion: winding coasts.
    Warped,
    /// Fractal noise cut into steps: mesas.
    Terraced,
    /// Noise in three dimensions: crags and overhangs.
    Overhang,
    /// Bowls with raised rims, in classes of size.
    Craters,
    /// Fins of rock with windows through them, standing on all other layers.
    Arches,
    /// The heights that plates make, at 4 km on Earth to the amplitude.
    Tectonic,
    /// The user's image, in [`Layer::heightmap`].
    Heightmap,
    /// Tunnels and chambers, cut into all other layers. Their sizes are in metres.
    Caves,
}

/// One layer of terrain. A kind ignores the fields that it has no use for.
#[derive(Clone, Debug, PartialEq, Settings)]
#[settings(touches = Ground, check = check_ranges)]
pub struct Layer {
    /// What the layer makes.
    #[setting(default = LayerKind::Fractal, choices = LayerKind)]
    pub kind: LayerKind,
    /// Tells this layer apart from others of its kind on the same planet.
    #[setting(default = 0)]
    pub seed: i64,
    /// With none, the layer is level.
    #[setting(internal, default = None)]
    pub heightmap: Option<Shared<Heightmap>>,
    /// Amplitudes for a pixel of 1. No pixel may come to more than 4.
    #[setting(default = 1.0, range = -1e6..=1e6, slider = -4..=4, step = 1e-6)]
    pub heightmap_scale: f64,
    /// Features per planet radius, in the first octave or the largest class of craters.
    #[setting(group = "Size", default = 3.0, range = 0.01..=1e8, slider = 0.01..=100, step = 0.001, exponential)]
    pub frequency: f64,
    /// The height of the first octave, or the depth of the largest craters, as a share of the planet's
    /// radius. No octave may be over 4 times as tall as it is wide.
    #[setting(default = 0.04, range = 0..=1, step = 0.0001)]
    pub amplitude: f64,
    /// On a planet larger than this, features get no wider, only more numerous.
    #[setting(name = widen_until_radius, default = 60_000.0, range = 1..=1e8, step = 1, exponential, unit = "m")]
    pub widen_until_radius_m: f64,
    /// On a planet larger than this, features get no taller.
    #[setting(name = rise_until_radius, default = 60_000.0, range = 1..=1e8, step = 1, exponential, unit = "m")]
    pub rise_until_radius_m: f64,
    /// The noise of each octave.
    #[setting(group = "Noise", name = noise_type, default = Basis::Perlin, choices = Basis)]
    pub basis: Basis,
    /// Those finer than 2.5 m are left out. For craters: how many times their size halves.
    #[setting(default = 12, range = 1..=24)]
    pub octaves: i64,
    /// How many times finer each octave is than the last.
    #[setting(default = 2.0, range = 1.1..=8)]
    pub lacunarity: f64,
    /// How tall each octave is beside the last.
    #[setting(default = 0.48, range = 0..=1)]
    pub persistence: f64,
    /// Added to the noise, in amplitudes. On the first layer it sets how much is land.
    #[setting(default = 0.0, range = -4..=4)]
    pub bias: f64,
    /// The layer is levelled off below this, in amplitudes, which makes plains.
    #[setting(default = -4.0, range = -4..=4)]
    pub min_height: f64,
    /// How far a warped layer is distorted, in widths of its features.
    #[setting(default = 0.5, range = 0..=4)]
    pub warp_strength: f64,
    /// Terraces per amplitude.
    #[setting(default = 4.0, range = 1..=64, step = 0.1)]
    pub terrace_steps: f64,
    /// 0 is a plain slope, and the most gives flat treads and cliffs.
    #[setting(default = 0.7, range = 0..=0.95)]
    pub terrace_sharpness: f64,
    /// 0 is none, and 1 is saturated. More craters cost no more time.
    #[setting(group = "Craters", prefix = "crater_", default = 0.5, range = 0..=1)]
    pub crater_density: f64,
    /// The number of craters wider than d goes as d to the minus this.
    #[setting(default = 2.0, range = 1..=4)]
    pub crater_size_exponent: f64,
    /// As a share of the bowl's depth.
    #[setting(default = 0.3, range = 0..=1)]
    pub crater_rim_height: f64,
    /// The share of the bowl's depth that its flat floor fills.
    #[setting(default = 0.25, range = 0..=0.9)]
    pub crater_floor: f64,
    /// How rounded rims and floors are.
    #[setting(default = 0.25, range = 0..=1)]
    pub crater_smoothness: f64,
    /// Between caves where [member coverage] is 1 and there are hills for them. On a planet of under
    /// 500 m, the sizes of caves shrink with the radius.
    #[setting(group = "Caves", prefix = "cave_", name = cave_spacing,
        default = 500.0, range = 200..=1e5, step = 1, exponential, unit = "m")]
    pub cave_spacing_m: f64,
    /// Of a tunnel. Chambers are up to five times as wide.
    #[setting(name = cave_width, default = 6.0, range = 3..=12, step = 0.1, unit = "m")]
    pub cave_width_m: f64,
    /// Of all of one cave's tunnels, where there is room.
    #[setting(name = cave_length, default = 450.0, range = 200..=2000, step = 1, unit = "m")]
    pub cave_length_m: f64,
    /// How readily a tunnel widens into a chamber.
    #[setting(default = 0.3, range = 0..=1)]
    pub cave_chambers: f64,
    /// The layer fades in as the first layer goes from [member mask_start] to [member mask_end].
    #[setting(group = "Mask", default = false)]
    pub masked_by_first: bool,
    /// The first layer's height, in its amplitudes, at which this one is absent.
    #[setting(default = 0.0, range = -4..=4)]
    pub mask_start: f64,
    /// The first layer's height, in its amplitudes, at which this one is whole.
    #[setting(default = 0.3, range = -4..=4)]
    pub mask_end: f64,
    /// About the share of the planet on which the layer appears: in belts if it is ridged, and
    /// otherwise in patches.
    #[setting(default = 1.0, range = 0..=1)]
    pub coverage: f64,
}

impl Default for Layer {
    fn default() -> Self {
        Self::defaults()
    }
}

impl Layer {
    fn check(&self) -> Result<(), OutOfRange> {
        let highest = self.heightmap.as_ref().map_or(0.0, |map| map.0.highest());
        let most = ((HEIGHTMAP_RANGE / highest).min(1e6) * 1e8).floor() / 1e8;
        let scale = Limit::new("heightmap_scale (for this image's highest pixel)", -most, most);
        scale.check(self.heightmap_scale)?;
        self.check_ranges()
    }
}

/// A kind of country, as far as it shapes and colours the ground. Colours are linear.
#[derive(Clone, Debug, PartialEq, Settings)]
#[settings(touches = Ground, check = check_ranges, not_const)]
pub struct Biome {
    #[setting(internal, default = "biome".into(), touches = Looks)]
    pub name: String,
    #[setting(internal, default = Habitat::ANYWHERE, nested)]
    pub habitat: Habitat,
    /// Of level ground, and its grass.
    #[setting(group = "Ground", default = linear(0x4c6028), color, touches = Looks)]
    pub ground_color: Vec3,
    /// Of the drier patches.
    #[setting(default = linear(0x8c864e), color, touches = Looks)]
    pub dry_color: Vec3,
    /// Of cliffs.
    #[setting(default = linear(0x66615a), color, touches = Looks)]
    pub rock_color: Vec3,
    /// Of its trees from the air.
    #[setting(internal, default = Vec3::ZERO, touches = Looks)]
    pub canopy_color: Vec3,
    /// The share of its ground that is wooded.
    #[setting(internal, default = 0.0, range = 0..=1, touches = Life)]
    pub tree_cover: f64,
    /// Added to the recipe's, by this biome's share of each place.
    #[setting(internal, default = Vec::new(), nested)]
    pub layers: Vec<Layer>,
}

impl Biome {
    fn check(&self) -> Result<(), RecipeError> {
        self.habitat.check()?;
        self.check_ranges()?;
        check_layers(&self.layers, MAX_BIOME_LAYERS)
    }
}

/// Everything that decides a planet's ground.
#[derive(Clone, Debug, PartialEq)]
pub struct Recipe {
    pub seed: i64,
    pub radius_m: f64,
    pub layers: Vec<Layer>,
    /// How far the seed may change each layer's frequency and amplitude: 1 is up to twofold.
    pub variation: f64,
    /// With none, there are no rivers, and a tectonic layer has Earth's kind of plates.
    pub geology: Option<Geology>,
    pub climate: Climate,
    /// Whether what lies below the radius is water, which feeds the rain and ends the rivers.
    pub has_sea: bool,
    pub biomes: Vec<Biome>,
}

impl Touches for Recipe {
    const MOST: Change = Change::Ground;

    fn change_from(&self, before: &Self) -> Option<Change> {
        let Self { seed, radius_m, layers, variation, geology, climate, has_sea, biomes } = before;
        let is_same = (self.seed, self.radius_m, self.variation, self.has_sea)
            == (*seed, *radius_m, *variation, *has_sea);
        let changes = [
            (!is_same).then_some(Change::Ground),
            self.layers.change_from(layers),
            self.geology.change_from(geology),
            self.climate.change_from(climate),
            self.biomes.change_from(biomes),
        ];
        changes.into_iter().flatten().max()
    }
}

/// Why a recipe was refused. Its message is fit to show to a user.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum RecipeError {
    #[error(transparent)]
    Value(#[from] OutOfRange),
    #[error("layer {index}: {cause}")]
    Layer { index: usize, cause: OutOfRange },
    #[error("there are {count} {what}, but the most allowed is {max}")]
    TooMany { what: &'static str, count: usize, max: usize },
    #[error("there are {floras} floras, but there must be one for each of the {biomes} biomes")]
    Floras { floras: usize, biomes: usize },
    #[error("{part}: {cause}")]
    Within { part: String, cause: Box<RecipeError> },
    #[error(
        "layer {index} has an octave {steepness:.0} times as tall as it is wide, but the most \
         allowed is {max}: lower its amplitude, frequency or persistence"
    )]
    TooSteep { index: usize, steepness: f64, max: f64 },
}

impl RecipeError {
    /// Refuses a list that is longer than `max`. `what` names its items, in the plural.
    pub fn check_count(what: &'static str, count: usize, max: usize) -> Result<(), Self> {
        if count > max { Err(Self::TooMany { what, count, max }) } else { Ok(()) }
    }

    /// Puts the name of a part, such as "biome 2", before an error's message.
    pub fn within(part: impl Into<String>, cause: impl Into<Self>) -> Self {
        Self::Within { part: part.into(), cause: Box::new(cause.into()) }
    }
}

fn check_layers(layers: &[Layer], max: usize) -> Result<(), RecipeError> {
    RecipeError::check_count("layers", layers.len(), max)?;
    layers.iter().enumerate().try_for_each(|(index, layer)| {
        layer.check().map_err(|cause| RecipeError::Layer { index, cause })
    })
}

impl Recipe {
    /// A sphere.
    pub fn bare(seed: i64, radius_m: f64) -> Self {
        Self {
            seed,
            radius_m,
            layers: Vec::new(),
            variation: 0.0,
            geology: None,
            climate: Climate::EARTH,
            has_sea: false,
            biomes: Vec::new(),
        }
    }

    /// A plain globe to show until this one's maps are made: all sea, if it has any.
    pub fn placeholder(&self) -> Self {
        let floor = Layer { kind: LayerKind::Heightmap, bias: -1.0, ..Layer::default() };
        let layers = self.has_sea.then_some(floor).into_iter().collect();
        Self { layers, ..Self::bare(self.seed, self.radius_m) }
    }

    /// A height on this planet for each metre of the same on Earth.
    pub fn shrink(&self) -> f64 {
        (self.radius_m / FULL_HEIGHT_RADIUS_M).min(1.0)
    }

    /// Whether its ground depends on whole-planet maps.
    pub fn needs_maps(&self) -> bool {
        let is_tectonic = |layer: &Layer| layer.kind == LayerKind::Tectonic;
        self.geology.is_some() || !self.biomes.is_empty() || self.layers.iter().any(is_tectonic)
    }

    pub(crate) fn check(&self) -> Result<(), RecipeError> {
        RADIUS_M.check(self.radius_m)?;
        VARIATION_RANGE.check(self.variation)?;
        check_layers(&self.layers, MAX_LAYERS)?;
        let geology = self.geology.as_ref().map_or(Ok(()), Geology::check);
        geology.map_err(|cause| RecipeError::within("geology", cause))?;
        self.climate.check().map_err(|cause| RecipeError::within("climate", cause))?;
        RecipeError::check_count("biomes", self.biomes.len(), MAX_BIOMES)?;
        self.biomes.iter().enumerate().try_for_each(|(index, biome)| {
            biome.check().map_err(|cause| RecipeError::within(format!("biome {index}"), cause))
        })
    }
}
