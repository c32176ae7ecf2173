//! What a user asks for: plain settings, and the limits that they must keep.
//!
//! Sizes are shares of the planet's radius, so one list of layers serves a boulder and a world.
//! Real mountains stop growing where rock gives way, so each layer names the radii beyond which
//! its features get no wider and no taller, only more numerous.

use glam::Vec3;
use starloom_geology::biomes::{Habitat, MAX_BIOMES};
use starloom_geology::{Climate, Geology, Heightmap};
use starloom_noise::Basis;
use starloom_settings::{Limit, OutOfRange, Shared};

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
const VARIATION_RANGE: Limit = Limit::new("variation", 0.0, 1.0);

/// What a layer adds to the ground, or takes from it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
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
#[derive(Clone, Debug, PartialEq)]
pub struct Layer {
    pub kind: LayerKind,
    pub seed: i64,
    /// Features per planet radius, in the first octave or the largest class of craters.
    pub frequency: f64,
    /// Height of the first octave, or depth of the largest craters, as a share of the radius.
    pub amplitude: f64,
    /// On a larger planet, features are only as wide as on one of this radius.
    pub widen_until_radius_m: f64,
    /// On a larger planet, features are only as tall as on one of this radius.
    pub rise_until_radius_m: f64,
    pub basis: Basis,
    /// For craters: how many times their size halves.
    pub octaves: i64,
    /// Each octave's wavelength is that of the one before, over this.
    pub lacunarity: f64,
    /// Each octave's height is that of the one before, times this.
    pub persistence: f64,
    /// Added to the noise, in amplitudes.
    pub bias: f64,
    /// The noise is levelled off below this, in amplitudes.
    pub min_height: f64,
    /// Fade in as the first layer rises from `mask_start` to `mask_end` of its amplitude.
    pub masked_by_first: bool,
    pub mask_start: f64,
    pub mask_end: f64,
    /// About the share of the planet on which the layer appears: in belts if ridged, else in patches.
    pub coverage: f64,
    /// In wavelengths.
    pub warp_strength: f64,
    /// Per amplitude.
    pub terrace_steps: f64,
    /// From 0, a plain slope, to 0.95, flat treads and cliffs.
    pub terrace_sharpness: f64,
    /// From 0, none, to 1, saturated.
    pub crater_density: f64,
    /// The number of craters wider than `d` goes as `d` to the minus this.
    pub crater_size_exponent: f64,
    /// As a share of the bowl's depth.
    pub crater_rim_height: f64,
    /// The share of the bowl's depth that its floor fills.
    pub crater_floor: f64,
    /// How rounded rims and floors are, from 0 to 1.
    pub crater_smoothness: f64,
    /// With none, the layer is level.
    pub heightmap: Option<Shared<Heightmap>>,
    /// Amplitudes for a pixel of 1.
    pub heightmap_scale: f64,
    /// Between caves, if `coverage` is 1 and there are hills enough.
    pub cave_spacing_m: f64,
    /// Of a tunnel. Chambers are wider.
    pub cave_width_m: f64,
    /// Of all of one cave's tunnels, at most.
    pub cave_length_m: f64,
    /// How readily a tunnel widens into a chamber.
    pub cave_chambers: f64,
}

impl Default for Layer {
    fn default() -> Self {
        Self {
            kind: LayerKind::Fractal,
            seed: 0,
            frequency: 3.0,
            amplitude: 0.04,
            widen_until_radius_m: 60_000.0,
            rise_until_radius_m: 60_000.0,
            basis: Basis::Perlin,
            octaves: 12,
            lacunarity: 2.0,
            persistence: 0.48,
            bias: 0.0,
            min_height: -4.0,
            masked_by_first: false,
            mask_start: 0.0,
            mask_end: 0.3,
            coverage: 1.0,
            warp_strength: 0.5,
            terrace_steps: 4.0,
            terrace_sharpness: 0.7,
            crater_density: 0.5,
            crater_size_exponent: 2.0,
            crater_rim_height: 0.3,
            crater_floor: 0.25,
            crater_smoothness: 0.25,
            heightmap: None,
            heightmap_scale: 1.0,
            cave_spacing_m: 500.0,
            cave_width_m: 6.0,
            cave_length_m: 450.0,
            cave_chambers: 0.3,
        }
    }
}

impl Layer {
    fn check(&self) -> Result<(), OutOfRange> {
        let highest = self.heightmap.as_ref().map_or(0.0, |map| map.0.highest());
        let most = ((HEIGHTMAP_RANGE / highest).min(1e6) * 1e8).floor() / 1e8;
        Limit::check_all([
            ("frequency", self.frequency, 0.01, 1e8),
            ("amplitude", self.amplitude, 0.0, 1.0),
            ("widen_until_radius", self.widen_until_radius_m, RADIUS_M.min, RADIUS_M.max),
            ("rise_until_radius", self.rise_until_radius_m, RADIUS_M.min, RADIUS_M.max),
            ("octaves", self.octaves as f64, 1.0, 24.0),
            ("lacunarity", self.lacunarity, 1.1, 8.0),
            ("persistence", self.persistence, 0.0, 1.0),
            ("bias", self.bias, -4.0, 4.0),
            ("min_height", self.min_height, -4.0, 4.0),
            ("mask_start", self.mask_start, -4.0, 4.0),
            ("mask_end", self.mask_end, -4.0, 4.0),
            ("coverage", self.coverage, 0.0, 1.0),
            ("warp_strength", self.warp_strength, 0.0, 4.0),
            ("terrace_steps", self.terrace_steps, 1.0, 64.0),
            ("terrace_sharpness", self.terrace_sharpness, 0.0, 0.95),
            ("crater_density", self.crater_density, 0.0, 1.0),
            ("crater_size_exponent", self.crater_size_exponent, 1.0, 4.0),
            ("crater_rim_height", self.crater_rim_height, 0.0, 1.0),
            ("crater_floor", self.crater_floor, 0.0, 0.9),
            ("crater_smoothness", self.crater_smoothness, 0.0, 1.0),
            ("cave_spacing", self.cave_spacing_m, 200.0, 1e5),
            ("cave_width", self.cave_width_m, 3.0, 12.0),
            ("cave_length", self.cave_length_m, 200.0, 2000.0),
            ("cave_chambers", self.cave_chambers, 0.0, 1.0),
            ("heightmap_scale (for this image's highest pixel)", self.heightmap_scale, -most, most),
        ])
    }
}

/// A kind of country, as far as it shapes and colours the ground. Colours are linear.
#[derive(Clone, Debug, PartialEq)]
pub struct Biome {
    pub name: String,
    pub habitat: Habitat,
    pub ground_color: Vec3,
    /// Of the drier patches.
    pub dry_color: Vec3,
    /// Of cliffs.
    pub rock_color: Vec3,
    /// Of its trees from the air.
    pub canopy_color: Vec3,
    /// The share of its ground that is wooded.
    pub tree_cover: f64,
    /// Added to the recipe's, by this biome's share of each place.
    pub layers: Vec<Layer>,
}

impl Biome {
    fn check(&self) -> Result<(), RecipeError> {
        self.habitat.check()?;
        Limit::new("tree_cover", 0.0, 1.0).check(self.tree_cover)?;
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
