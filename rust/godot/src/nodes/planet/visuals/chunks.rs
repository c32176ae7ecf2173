//! A planet's chunk nodes: staged, swapped or faded in, culled, placed and freed.

use glam::{DAffine3, DVec3};
use godot::classes::geometry_instance_3d::ShadowCastingSetting;
use godot::classes::node::InternalMode;
use godot::classes::{MeshInstance3D, RenderingServer};
use godot::prelude::*;
use rustc_hash::FxHashMap;
use starloom_space::depth::Extent;
use starloom_space::pose::Placement;
use starloom_terrain::chunk::Bounds;
use starloom_terrain::culling::Culling;
use starloom_terrain::{Chunk, ChunkKey};

use super::super::chunk_node::PlanetChunk;
use super::holder::{self, PLACINGS};
use crate::render;
use crate::render::{Fade, PlanetLook};
use crate::values::convert::narrow_transform;

/// After a shift, this many nodes catch up in a frame. What is drawn never lags.
const POSES_PER_FRAME: usize = 256;

struct Entry {
    node: Gd<PlanetChunk>,
    instance: Rid,
    /// The surface of its rivers and lakes: a child of the node.
    water: Option<Gd<MeshInstance3D>>,
    origin: DVec3,
    bounds: Bounds,
    triangles: usize,
    part: Fade,
    is_visible: bool,
    /// The planet's pose that the node's transform is for.
    posed_for: Option<DAffine3>,
    /// Whether the renderer has had its transform since the node was last shown.
    is_placed: bool,
}

impl Entry {
    /// A script may have freed the node.
    fn node(&mut self) -> Option<&mut Gd<PlanetChunk>> {
        self.node.is_instance_valid().then_some(&mut self.node)
    }

    fn water(&mut self) -> Option<&mut Gd<MeshInstance3D>> {
        self.water.as_mut().filter(|water| water.is_instance_valid())
    }

    fn set_fade(&mut self, part: Fade, look: &PlanetLook) {
        let [ground, fresh] = look.materials(part);
        self.part = part;
        self.node().into_iter().for_each(|node| node.set_material_override(&ground));
        self.water().into_iter().for_each(|water| water.set_material_override(&fresh));
    }

    fn pose(&mut self, pose: DAffine3) {
        if self.posed_for.replace(pose) != Some(pose) {
            let transform = narrow_transform(Placement::unscaled(pose).of(self.origin));
            self.node().into_iter().for_each(|node| node.set_transform(transform));
        }
    }

    fn show(&mut self, visible: bool) {
        if std::mem::replace(&mut self.is_visible, visible) != visible {
            // Showing a node hands the renderer its own transform again.
            self.is_placed = false;
            self.node().into_iter().for_each(|node| node.set_visible(visible));
        }
    }
}

pub struct ChunkSet {
    pub holder: Gd<Node>,
    shown: FxHashMap<ChunkKey, Entry>,
    /// `None` for a chunk that turned out empty.
    staged: Vec<(ChunkKey, Option<Entry>)>,
    /// The two sides of the last swap, until it has been tidied up.
    arriving: Vec<ChunkKey>,
    leaving: Vec<Entry>,
    /// How far that has faded, from 0 to 1.
    faded: f64,
    discarded: Vec<Gd<PlanetChunk>>,
    triangles: usize,
    placement: Option<Placement>,
    /// `None` after a change; `Some(None)` while the whole planet is hidden.
    culled: Option<Option<Culling>>,
    /// Whether a chunk has been shown, or swapped in, since the last placing.
    has_news: bool,
    repeats: u8,
}

impl ChunkSet {
    pub fn new(planet: &mut Gd<Node3D>) -> Self {
        let holder = holder::new(planet, ["Terrain", "Chunks"]);
        let (shown, staged, arriving, leaving, discarded) = Default::default();
        Self {
            holder,
            shown,
            staged,
            arriving,
            leaving,
            faded: 1.0,
            discarded,
            triangles: 0,
            placement: None,
            culled: None,
            has_news: false,
            repeats: 0,
        }
    }

    pub fn triangles(&self) -> usize {
        self.triangles
    }

    pub fn count(&self) -> usize {
        self.shown.len()
    }

    pub fn has(&self, key: ChunkKey) -> bool {
        self.shown.contains_key(&key)
    }

    pub fn stage(&mut self, chunk: &Chunk, part: Fade, look: &PlanetLook) {
        let entry = (chunk.mesh.triangles() > 0 && self.holder.is_instance_valid()).then(|| {
            let mut node = PlanetChunk::for_planet(chunk.key.level);
            // The node keeps its true transform for scripts. What is drawn is set in `place`.
            node.set_notify_transform(false);
            node.set_visible(false);
            node.set_mesh(&render::upload(&chunk.packed));
            let water = chunk.water.as_ref().map(|packed| {
                let mut water = MeshInstance3D::new_alloc();
                water.set_name("Water");
                water.set_notify_transform(false);
                water.set_cast_shadows_setting(ShadowCastingSetting::OFF);
                water.set_mesh(&render::upload(packed));
                node.add_child_ex(&water).internal(InternalMode::BACK).done();
                water
            });
            self.holder.add_child(&node);
            let (instance, triangles) = (node.get_instance(), chunk.mesh.triangles());
            let mut entry = Entry {
                node,
                instance,
                water,
                origin: chunk.origin,
                bounds: chunk.bounds,
                triangles,
                part,
                is_visible: false,
                posed_for: None,
                is_placed: false,
            };
            entry.set_fade(part, look);
            entry
        });
        self.staged.push((chunk.key, entry));
    }

    /// Swaps these in at once, and leaves what is staged as it is.
    pub fn mend(&mut self, chunks: &[Chunk], look: &PlanetLook) {
        let waiting = std::mem::take(&mut self.staged);
        chunks.iter().for_each(|chunk| self.stage(chunk, Fade::Steady, look));
        self.swap(Vec::new(), None);
        self.staged = waiting;
    }

    fn discard(&mut self, entry: Option<Entry>) {
        if let Some(mut entry) = entry {
            entry.show(false);
            self.discarded.push(entry.node);
        }
    }

    pub fn discard_staged(&mut self) {
        std::mem::take(&mut self.staged).into_iter().for_each(|(_, entry)| self.discard(entry));
    }

    pub fn keys(&self) -> Vec<ChunkKey> {
        self.shown.keys().copied().collect()
    }

    /// Staged chunks take the place of `retire` and of their forerunners. The next `cull` shows them.
    /// With a look to `fade` in, the old ones stay until they have faded out.
    pub fn swap(&mut self, retire: Vec<ChunkKey>, fade: Option<&PlanetLook>) {
        let staged = std::mem::take(&mut self.staged);
        let is_ready = |entry: &Entry| entry.part == Fade::Arriving;
        let fade = fade.filter(|_| staged.iter().flat_map(|(_, entry)| entry).all(is_ready));
        for (key, entry) in retire.into_iter().map(|key| (key, None)).chain(staged) {
            match (self.shown.remove(&key), fade) {
                (Some(mut old), Some(look)) if old.is_visible => {
                    old.set_fade(Fade::Leaving, look);
                    self.leaving.push(old);
                }
                (old, _) => self.discard(old),
            }
            self.arriving.extend(entry.as_ref().is_some_and(is_ready).then_some(key));
            self.shown.extend(entry.map(|entry| (key, entry)));
        }
        self.faded = if fade.is_some() && !self.leaving.is_empty() { 0.0 } else { 1.0 };
        self.triangles = self.shown.values().map(|entry| entry.triangles).sum();
        (self.culled, self.has_news) = (None, true);
    }

    /// Takes the fade on by this share of it.
    pub fn advance_fade(&mut self, share: f64) {
        self.faded = (self.faded + share).min(1.0);
    }

    /// How far it has come, for as long as any chunk has a fading material.
    pub fn faded(&self) -> Option<f64> {
        (!self.arriving.is_empty() || !self.leaving.is_empty()).then_some(self.faded)
    }

    /// Does a little of what the last swap has left to do. Returns whether there was any.
    pub fn tidy(&mut self, look: &PlanetLook) -> bool {
        if self.faded == 1.0 {
            if let Some(key) = self.arriving.pop() {
                self.shown.get_mut(&key).into_iter().for_each(|it| it.set_fade(Fade::Steady, look));
                return true;
            }
            self.discarded.extend(self.leaving.pop().map(|entry| entry.node));
        }
        self.discarded.pop().map(|node| node.is_instance_valid().then(|| node.free())).is_some()
    }

    pub fn is_tidy(&self) -> bool {
        self.discarded.is_empty() && self.faded().is_none()
    }

    pub fn set_materials(&mut self, look: &PlanetLook) {
        // Their material may not be able to fade them out.
        std::mem::take(&mut self.leaving).into_iter().for_each(|entry| self.discard(Some(entry)));
        self.faded = 1.0;
        let staged = self.staged.iter_mut().filter_map(|(_, entry)| entry.as_mut());
        self.shown.values_mut().chain(staged).for_each(|entry| entry.set_fade(entry.part, look));
    }

    /// Hides what no eye can see over the horizon: nothing with no eyes, and all with `None`.
    /// Returns how far the rest is from the first eye.
    pub fn cull(&mut self, eyes: Option<Vec<DVec3>>) -> Option<Extent> {
        match (&self.culled, &eyes) {
            (Some(Some(culling)), Some(eyes)) if culling.holds_for(eyes) => {
                return culling.extent();
            }
            (Some(None), None) => return None,
            _ => {}
        }
        self.leaving.iter_mut().filter(|_| eyes.is_none()).for_each(|entry| entry.show(false));
        let mut culling =
            eyes.map(|eyes| Culling::new(eyes, self.shown.values().map(|it| &it.bounds)));
        for entry in self.shown.values_mut() {
            entry.show(culling.as_mut().is_some_and(|culling| culling.shows(&entry.bounds)));
        }
        self.has_news = true;
        self.culled.insert(culling).as_ref()?.extent()
    }

    pub fn forget_placement(&mut self) {
        self.placement = None;
    }

    pub fn place(&mut self, placement: Placement, is_drawing: bool) {
        let before = self.placement.replace(placement);
        let mut has_moved = before != Some(placement);
        // While the origin shifts in every frame, only the renderer is kept up to date.
        let is_steady = before.is_some_and(|before| before.pose == placement.pose);
        let has_changed = std::mem::replace(&mut self.has_news, !is_steady) || has_moved;
        if has_changed && (placement.scale < 1.0 || !is_steady) {
            self.repeats = PLACINGS;
        }
        if is_drawing && self.repeats > 0 {
            (self.repeats, has_moved) = (self.repeats - 1, true);
        } else if !has_changed {
            return;
        }
        let mut renderer = RenderingServer::singleton();
        let mut left = if is_steady { POSES_PER_FRAME } else { 0 };
        for entry in self.shown.values_mut().chain(&mut self.leaving) {
            if entry.posed_for != Some(placement.pose) && (left > 0 || !entry.is_placed) {
                entry.pose(placement.pose);
                left = left.saturating_sub(1);
            }
            self.has_news |= entry.posed_for != Some(placement.pose);
            if (!std::mem::replace(&mut entry.is_placed, true) || has_moved)
                && entry.is_visible
                && entry.node().is_some()
            {
                let transform = narrow_transform(placement.of(entry.origin));
                for instance in entry
                    .water()
                    .map(|water| water.get_instance())
                    .into_iter()
                    .chain([entry.instance])
                {
                    renderer.instance_set_transform(instance, transform);
                }
            }
        }
    }

    pub fn nodes(&mut self, pose: DAffine3) -> Array<Gd<PlanetChunk>> {
        self.shown.values_mut().for_each(|entry| entry.pose(pose));
        self.shown.values_mut().filter_map(|entry| entry.node().cloned()).collect()
    }

    /// How many chunks are not culled, and their triangles.
    pub fn visible(&self) -> (usize, usize) {
        let visible = self.shown.values().filter(|entry| entry.is_visible);
        visible.fold((0, 0), |(chunks, triangles), entry| (chunks + 1, triangles + entry.triangles))
    }
}
