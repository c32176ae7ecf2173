//! Keeps the plants around some eyes, a slice of work at a time.
//!
//! Each stratum is cut into tiles, whose plants are drawn as pictures. Those near an eye are also
//! gathered by shape, to be drawn as meshes. They are carried to a worker and back for each slice.

mod view;

use std::sync::Arc;
use std::time::{Duration, Instant};

use glam::{DVec3, I64Vec3};
use rustc_hash::{FxHashMap, FxHashSet};
use starloom_edits::{Edit, Edits};
use starloom_terrain::Lattice;

use crate::instances::Instances;
use crate::models::impostor::Frame;
use crate::models::{self, Kit, Model, foliage};
use crate::spacing::cells_on_shell;
use crate::{Item, Life, Stratum};
pub use view::{Eye, Layer, MAX_EYES, SLACK_M, View};

/// How far each stratum casts shadows, at full size.
const SHADOWS_M: [f64; 3] = [200.0, 50.0, 70.0];
const TILES_PER_DISTANCE: [f64; 3] = [3.5, 2.0, 2.0];
/// A tile is at least and at most this many spacings wide.
const TILE_SPACINGS: [f64; 2] = [12.0, 160.0];

/// A tile's layer, and its place in that layer's tiles from the planet's centre.
pub type TileKey = (Layer, I64Vec3);

/// The plants near the eyes.
#[derive(Clone, Debug, PartialEq)]
pub struct Near {
    /// Where they were when this was gathered, in the planet's frame.
    pub eyes: Vec<DVec3>,
    /// For each stratum and shape.
    pub shapes: [Vec<Instances>; 3],
    /// For each stratum, the pictures that cast its shadows.
    pub shadows: [Instances; 3],
}

/// One change to what is drawn. They must be carried out in their order.
pub enum Step {
    /// The bytes of [`foliage::all`]. It comes before any kit.
    Foliage(Vec<Vec<u8>>),
    /// Comes before any tile of its stratum.
    Equip(Stratum, Box<Kit>),
    /// It replaces any earlier tile of its key.
    Add(TileKey, Instances),
    Remove(TileKey),
    /// It replaces the one before.
    Near(Box<Near>),
}

#[derive(Default)]
struct Tile {
    /// What the seed put there, and what is left of that.
    sown: Vec<Item>,
    items: Vec<Item>,
    is_shown: bool,
    /// An edit has touched it.
    is_stale: bool,
}

/// The tiles that have been grown so far. [`Self::tend`] says how they change.
pub struct PlantTiles {
    life: Arc<Life>,
    /// With the edits that the tiles know of.
    lattice: Arc<Lattice>,
    /// For each stratum: the shapes that have been baked, until they go as a kit; and their frames.
    baked: [Vec<(Model, [Vec<u8>; 2])>; 3],
    frames: [Vec<Frame>; 3],
    tiles: FxHashMap<TileKey, Tile>,
    near: Option<Near>,
}

/// Its name in the first release.
pub use PlantTiles as Garden;

impl PlantTiles {
    /// Nothing is grown until it is tended.
    pub fn new(life: Arc<Life>) -> Self {
        let (baked, frames, tiles) = Default::default();
        Self { lattice: Arc::clone(life.lattice()), life, baked, frames, tiles, near: None }
    }

    fn tile_m(&self, layer: Layer) -> f64 {
        let Layer::Of(stratum) = layer else { return self.life.grass_tile_m() };
        let rules = &self.life.ecology.rules;
        let [least, most] = TILE_SPACINGS.map(|count| count * rules.spacings_m[stratum as usize]);
        (rules.distances_m[stratum as usize] / TILES_PER_DISTANCE[stratum as usize])
            .clamp(least, most)
            * self.life.scale()
    }

    /// Each with how far it is, in tiles.
    fn wanted(&self, view: &View, layer: Layer) -> Vec<(f64, TileKey)> {
        let (field, tile_m) = (self.life.field(), self.tile_m(layer));
        let reach_m = view.distance_m(&self.life, layer) + SLACK_M * self.life.scale();
        let mut wanted = Vec::new();
        for eye in view.eyes_for(&self.life, layer) {
            if f64::from(field.density(eye)) > 1.3 * reach_m {
                continue;
            }
            // Grass is tiled where it is, and the rest on the sphere.
            let (middle, shell) = match layer {
                Layer::Grass => (eye, [0.0, field.outer_radius_m()]),
                _ => (eye.normalize_or(DVec3::Y) * field.radius_m(), [field.radius_m(); 2]),
            };
            cells_on_shell([middle - reach_m, middle + reach_m], tile_m, shell, |tile| {
                let min = tile.as_dvec3() * tile_m;
                let gap_m = middle.distance(middle.clamp(min, min + tile_m));
                wanted.extend((gap_m < reach_m).then_some((gap_m / tile_m, (layer, tile))));
            });
        }
        wanted
    }

    fn take_in(&mut self, edits: &Edits) {
        let before = self.lattice.edits().clone();
        if *edits == before {
            return;
        }
        self.lattice = Arc::new(self.lattice.with_edits(edits.clone()));
        let is_flood = !edits.continues(&before) || edits.count_changes_since(&before) > 1000;
        let changes = if is_flood { Vec::new() } else { edits.changes_since(&before) };
        let tiles_m = Layer::ALL.map(|layer| (layer, self.tile_m(layer)));
        for (layer, tile_m) in tiles_m {
            let radius_m = self.life.field().radius_m();
            let reach = |edit: &Arc<Edit>| {
                let (centre, outer_m) = (edit.brush().centre(), edit.brush().outer_m());
                let outer_m = outer_m + 2.0 * self.lattice.cell_m(self.life.grass_level());
                let onto_sphere = radius_m / (centre.length() - outer_m).max(1e-9);
                match layer {
                    Layer::Grass => (centre, outer_m),
                    Layer::Of(_) => {
                        (centre.normalize_or_zero() * radius_m, 2.0 * outer_m * onto_sphere)
                    }
                }
            };
            let reaches: Vec<(DVec3, f64)> = changes.iter().map(reach).collect();
            for ((_, index), tile) in self.tiles.iter_mut().filter(|(key, _)| key.0 == layer) {
                let min = index.as_dvec3() * tile_m;
                let is_near = |&(at, reach_m): &(DVec3, f64)| {
                    at.distance(at.clamp(min, min + tile_m)) <= reach_m
                };
                tile.is_stale |= is_flood || reaches.iter().any(is_near);
            }
        }
    }

    /// Works for about `slice`. Returns what has changed, and whether that is all for this view.
    pub fn tend(&mut self, view: &View, slice: Duration) -> (Vec<Step>, bool) {
        let (start, mut steps) = (Instant::now(), Vec::new());
        self.take_in(&view.edits);
        let mut wanted: Vec<_> =
            Layer::ALL.into_iter().flat_map(|layer| self.wanted(view, layer)).collect();
        let kept: FxHashSet<TileKey> = wanted.iter().map(|&(_, key)| key).collect();
        self.tiles.retain(|key, tile| {
            steps.extend((tile.is_shown && !kept.contains(key)).then_some(Step::Remove(*key)));
            kept.contains(key)
        });
        wanted.retain(|(_, key)| !self.is_grown(key));
        wanted.sort_by(|a, b| b.0.total_cmp(&a.0));
        while let Some(&(_, key)) = wanted.last() {
            if self.is_grown(&key) || self.grow(key, &mut steps) {
                wanted.pop();
            }
            if start.elapsed() > slice {
                break;
            }
        }
        let near = self.gather(view);
        if self.near.as_ref() != Some(&near) {
            steps.push(Step::Near(Box::new(near.clone())));
            self.near = Some(near);
        }
        (steps, wanted.is_empty())
    }

    fn is_grown(&self, key: &TileKey) -> bool {
        self.tiles.get(key).is_some_and(|tile| !tile.is_stale)
    }

    /// Returns whether the tile is done. Its stratum's shapes are baked first, one a call.
    fn grow(&mut self, key: TileKey, steps: &mut Vec<Step>) -> bool {
        if matches!(key.0, Layer::Of(stratum) if self.bake_one(stratum, steps)) {
            return false;
        }
        let old = self.tiles.remove(&key);
        let was_shown = old.as_ref().is_some_and(|old| old.is_shown);
        let (sown, items, instances) = match key.0 {
            Layer::Grass => (Vec::new(), Vec::new(), self.life.grass(&self.lattice, key.1)),
            Layer::Of(stratum) => {
                let corner = |tile: I64Vec3| tile.as_dvec3() * self.tile_m(key.0);
                let sow = || (self.life.items(stratum, [corner(key.1), corner(key.1 + 1)]), None);
                let (sown, before) = old.map_or_else(sow, |old| (old.sown, Some(old.items)));
                let items = self.life.standing(&self.lattice, &sown);
                if before.as_ref() == Some(&items) {
                    self.tiles
                        .insert(key, Tile { sown, items, is_shown: was_shown, is_stale: false });
                    return true;
                }
                let mut instances =
                    Instances::new(items.first().map_or(DVec3::ZERO, |i| i.position));
                items.iter().for_each(|item| self.push(stratum, item, 1.0, &mut instances));
                (sown, items, instances)
            }
        };
        let is_shown = instances.count() > 0;
        self.tiles.insert(key, Tile { sown, items, is_shown, is_stale: false });
        steps.extend(was_shown.then_some(Step::Remove(key)).filter(|_| !is_shown));
        steps.extend(is_shown.then_some(Step::Add(key, instances)));
        true
    }

    /// Returns whether there was one left.
    fn bake_one(&mut self, stratum: Stratum, steps: &mut Vec<Step>) -> bool {
        let (shapes, index) = (self.life.shapes(stratum), stratum as usize);
        let Some(shape) = shapes.get(self.frames[index].len()) else { return false };
        if self.frames.iter().all(Vec::is_empty) {
            steps.push(Step::Foliage(foliage::all().iter().map(foliage::Picture::bytes).collect()));
        }
        let (model, size) = (models::build(shape), Kit::view_size(stratum));
        let frame = Frame::around(&model);
        let picture = frame.bake(&model, size);
        self.frames[index].push(frame);
        self.baked[index].push((model, picture));
        if self.frames[index].len() == shapes.len() {
            let (models, pictures) = std::mem::take(&mut self.baked[index]).into_iter().unzip();
            steps.push(Step::Equip(stratum, Box::new(Kit { models, pictures })));
        }
        true
    }

    /// For the shaders, each has its shape, its frame, and a random number.
    fn push(&self, stratum: Stratum, item: &Item, unit: f32, instances: &mut Instances) {
        let frame = self.frames[stratum as usize][usize::from(item.shape)];
        let random = item.seed.child(9).unit() as f32;
        let custom = [item.shape.into(), frame.half_width, frame.half_height, random];
        instances.push(item.position, item.basis() / unit, frame.extent() * item.size_m, custom);
    }

    /// Those within `reach_m` of an eye, or a little more.
    fn items_near(&self, stratum: Stratum, eyes: &[DVec3], reach_m: f64) -> Vec<&Item> {
        let (tile_m, radius_m) = (self.tile_m(Layer::Of(stratum)), self.life.field().radius_m());
        let reach_m = reach_m + SLACK_M * self.life.scale();
        let is_beside = |tile: I64Vec3, eye: &DVec3| {
            let (min, below) = (tile.as_dvec3() * tile_m, eye.normalize_or_zero() * radius_m);
            let widening = 1.5 * (radius_m / eye.length()).max(1.0);
            below.distance(below.clamp(min, min + tile_m)) < widening * reach_m
        };
        let tiles = self.tiles.iter().filter(|((layer, tile), _)| {
            *layer == Layer::Of(stratum) && eyes.iter().any(|eye| is_beside(*tile, eye))
        });
        let is_near = |item: &&Item| {
            eyes.iter().any(|eye| eye.distance_squared(item.position) < reach_m * reach_m)
        };
        tiles.flat_map(|(_, tile)| &tile.items).filter(is_near).collect()
    }

    fn gather(&self, view: &View) -> Near {
        let eyes: Vec<DVec3> = view.eyes.iter().map(|eye| eye.position).collect();
        let none = Instances::new(eyes.first().copied().unwrap_or_default());
        let shapes = Stratum::ALL.map(|stratum| {
            let shapes = self.life.shapes(stratum);
            let mut all = vec![none.clone(); shapes.len()];
            for item in self.items_near(stratum, &eyes, view.mesh_distance_m(&self.life, stratum)) {
                let shape = usize::from(item.shape);
                let unit = shapes[shape].own.as_ref().map_or(1.0, |own| own.0.unit);
                self.push(stratum, item, unit, &mut all[shape]);
            }
            all
        });
        let shadows = Stratum::ALL.map(|stratum| {
            let (mut all, reach_m) =
                (none.clone(), SHADOWS_M[stratum as usize] * self.life.scale());
            // A user's mesh casts its own shadow: the picture's would cut through it.
            let meshes_m = view.mesh_distance_m(&self.life, stratum) + SLACK_M * self.life.scale();
            let mut items = self.items_near(stratum, &eyes, reach_m);
            items.retain(|item| {
                self.life.shapes(stratum)[usize::from(item.shape)].own.is_none()
                    || eyes.iter().all(|eye| eye.distance(item.position) >= meshes_m)
            });
            items.into_iter().for_each(|item| self.push(stratum, item, 1.0, &mut all));
            all
        });
        Near { eyes, shapes, shadows }
    }
}
