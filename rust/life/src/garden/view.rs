//! Who looks at a planet's life, and how far each layer of it is drawn.

use glam::DVec3;
use starloom_edits::Edits;

use crate::{Life, Stratum};

/// The shaders have room for this many.
pub const MAX_EYES: usize = 64;
/// Meshes are gathered this far beyond their distance, so an eye may stray that far, at full size.
pub const SLACK_M: f64 = 5.0;
/// Each stratum's share of the trees' mesh distance.
const MESH_SHARES: [f64; 3] = [1.0, 0.4, 0.6];
/// Meshes reach no farther than this many spacings: about 3,600 of them.
const MESH_SPACINGS: f64 = 60.0;
/// At full size, each stratum waits for the ground under an eye to have cells this fine.
const COARSEST_CELLS_M: [f64; 3] = [16.0, 6.0, 6.0];
const COARSEST_GRASS_CELL_M: f64 = 6.0;
/// Below this detail the far ground is too coarse to stand on, so distances shrink with it.
const FULL_DETAIL: f64 = 1.5;

/// What is tiled, and drawn out to a distance, on its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Layer {
    Of(Stratum),
    Grass,
}

impl Layer {
    pub(super) const ALL: [Self; 4] = [
        Self::Of(Stratum::Trees),
        Self::Of(Stratum::Bushes),
        Self::Of(Stratum::Rocks),
        Self::Grass,
    ];
}

/// A place that plants are grown around.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Eye {
    /// In the planet's frame.
    pub position: DVec3,
    /// Of the ground that is drawn under it.
    pub cell_m: f64,
}

/// All that decides which tiles are kept.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct View {
    pub eyes: Vec<Eye>,
    /// That of the ground. Below 1.5, all distances shrink with it.
    pub detail: f64,
    /// Those of the ground that is drawn.
    pub edits: Edits,
}

impl View {
    /// How far a layer is drawn.
    pub fn distance_m(&self, life: &Life, layer: Layer) -> f64 {
        let rules = &life.ecology.rules;
        let distance_m = match layer {
            Layer::Of(stratum) => rules.distances_m[stratum as usize],
            Layer::Grass => rules.grass_distance_m,
        };
        distance_m * life.scale() * (self.detail / FULL_DETAIL).min(1.0)
    }

    /// How far a stratum's plants are meshes, before pictures take over.
    pub fn mesh_distance_m(&self, life: &Life, stratum: Stratum) -> f64 {
        let (rules, index) = (&life.ecology.rules, stratum as usize);
        let wanted_m = rules.mesh_distance_m * MESH_SHARES[index];
        (wanted_m.min(MESH_SPACINGS * rules.spacings_m[index]) * life.scale())
            .min(self.distance_m(life, Layer::Of(stratum)))
    }

    /// The eyes whose ground is fine enough for a layer that the planet has.
    pub(super) fn eyes_for(&self, life: &Life, layer: Layer) -> impl Iterator<Item = DVec3> {
        let (exists, coarsest_m) = match layer {
            Layer::Of(stratum) => (
                !life.shapes(stratum).is_empty(),
                COARSEST_CELLS_M[stratum as usize] * life.scale(),
            ),
            Layer::Grass => (
                life.ecology.floras.iter().any(|flora| flora.grass_cover > 0.0),
                life.lattice.cell_m(life.grass_level()).min(COARSEST_GRASS_CELL_M * life.scale()),
            ),
        };
        let shows = exists && self.distance_m(life, layer) > 0.0;
        self.eyes
            .iter()
            .filter(move |eye| shows && eye.cell_m <= coarsest_m)
            .map(|eye| eye.position)
    }

    /// Whether what was grown for this view still serves `now`.
    pub fn serves(&self, life: &Life, now: &Self) -> bool {
        let is_as_detailed = self.detail == now.detail;
        let stayed = |(a, b): (DVec3, DVec3)| a.distance(b) < 0.5 * SLACK_M * life.scale();
        self.edits == now.edits
            && Layer::ALL.into_iter().all(|layer| {
                let eyes = [self, now].map(|view| view.eyes_for(life, layer));
                let [then, now] = eyes.map(Iterator::collect::<Vec<_>>);
                (is_as_detailed || now.is_empty())
                    && then.len() == now.len()
                    && then.into_iter().zip(now).all(stayed)
            })
    }
}
