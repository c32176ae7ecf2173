//! The `MultiMesh` batches of one `Life`. A worker grows its tiles, a slice of work at a time.

use std::collections::VecDeque;
use std::sync::Arc;
use std::time::Duration;

use glam::{DAffine3, DVec3};
use godot::classes::geometry_instance_3d::ShadowCastingSetting;
use godot::prelude::*;
use rustc_hash::FxHashMap;
use starloom_jobs::{Priority, Task};
use starloom_life::flock::Flocks;
use starloom_life::garden::{Layer, Near, PlantTiles, SLACK_M, Step, TileKey, View};
use starloom_life::instances::Instances;
use starloom_life::models::{Kit, foliage};
use starloom_life::{Life, Stratum, grass};

use super::batch::Batch;
use super::meshes::{MeshAndMaterial, PictureUniforms, PlantMeshes};
use crate::render::{PlanetLook, shaders};
use crate::schedule;
use crate::schedule::workers;

/// A worker updates the tiles for this many frames at a time; for the second while other jobs wait.
const SLICE_FRAMES: [f64; 2] = [1.8, 0.22];
/// A frame counts as at least and at most this long.
const FRAME_S: [f64; 2] = [0.016, 0.5];
/// What is drawn of each tile is decided again when an eye has moved this far, at full size.
const REVIEW_M: f64 = 0.7;
/// At full size, blades are bent this far.
const BENT_M: f64 = 3.5;

/// At full size, an eye this near to an earlier one shares its birds.
const SHARED_BIRDS_M: f64 = 150.0;

type Tended = (Box<PlantTiles>, Vec<Step>, bool);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Key {
    Tile(TileKey),
    Near(Stratum, usize),
    Shadows(Stratum),
    /// Those around one eye.
    Birds(usize),
}

/// All that belongs to one [`Life`].
pub struct PlantBatches {
    pub life: Arc<Life>,
    /// Away on a worker while `tending`, and for good after a failure.
    plant_tiles: Option<Box<PlantTiles>>,
    tending: Option<Task<Tended>>,
    /// What the latest slice was for, and whether it finished that.
    tended: (View, bool),
    steps: VecDeque<Step>,
    meshes: PlantMeshes,
    pub batches: FxHashMap<Key, Batch>,
    pub view: View,
    /// Where the meshes were gathered around.
    near_eyes: Vec<DVec3>,
    reviewed_eyes: Vec<DVec3>,
    /// For each eye.
    flocks: Vec<Flocks>,
    clock_s: f64,
}

impl PlantBatches {
    pub fn new(life: &Arc<Life>) -> Self {
        if !life.ecology().floras.is_empty() {
            shaders::load_for_life();
        }
        Self {
            life: Arc::clone(life),
            plant_tiles: Some(Box::new(PlantTiles::new(Arc::clone(life)))),
            tending: None,
            tended: (View::default(), true),
            steps: VecDeque::new(),
            meshes: PlantMeshes::default(),
            batches: FxHashMap::default(),
            view: View::default(),
            near_eyes: Vec::new(),
            reviewed_eyes: Vec::new(),
            flocks: Vec::new(),
            clock_s: schedule::frame().clock_s,
        }
    }

    pub fn is_settled(&self, view: &View) -> bool {
        let has_failed = self.plant_tiles.is_none() && self.tending.is_none();
        self.steps.is_empty() && (has_failed || self.has_tended(view))
    }

    fn has_tended(&self, view: &View) -> bool {
        self.tended.1 && self.tended.0.serves(&self.life, view)
    }

    pub fn tend(&mut self, frame: Duration) {
        match self.tending.as_mut().map(Task::try_take) {
            Some(None) => return,
            Some(Some(Ok((plant_tiles, steps, is_done)))) => {
                (self.plant_tiles, self.tended.1) = (Some(plant_tiles), is_done);
                self.steps.extend(steps);
            }
            Some(Some(Err(failure))) => godot_error!("OctreePlanet stops its plants: {failure}"),
            None => {}
        }
        self.tending = None;
        if self.steps.len() < 64 && !self.has_tended(&self.view) {
            let Some((mut plant_tiles, pool)) = self.plant_tiles.take().zip(workers::spawner())
            else {
                return;
            };
            let [shortest, longest] = FRAME_S.map(Duration::from_secs_f64);
            let frames = SLICE_FRAMES[usize::from(pool.queued() > 0)];
            let (view, slice) = (self.view.clone(), frame.clamp(shortest, longest).mul_f64(frames));
            self.tended = (view.clone(), false);
            self.tending = Some(pool.spawn(Priority::Visible, move || {
                let (steps, is_done) = plant_tiles.tend(&view, slice);
                (plant_tiles, steps, is_done)
            }));
        }
    }

    fn show(
        &mut self,
        holder: &mut Gd<Node>,
        key: Key,
        mesh_and_material: Option<MeshAndMaterial>,
        all: Instances,
    ) {
        let name = match key {
            Key::Tile((Layer::Grass, _)) => "Grass".into(),
            Key::Tile((Layer::Of(stratum), _)) => format!("{stratum:?}"),
            Key::Near(stratum, _) => format!("Near{stratum:?}"),
            Key::Shadows(stratum) => format!("ShadowsOf{stratum:?}"),
            Key::Birds(_) => "Birds".into(),
        };
        if let Some(batch) = self.batches.get_mut(&key) {
            batch.fill(all);
            self.reviewed_eyes.retain(|_| !matches!(key, Key::Tile(_)));
        } else if let Some((mesh, material)) = mesh_and_material.filter(|_| all.count() > 0) {
            let has_colors = matches!(key, Key::Near(..));
            let mut batch = Batch::new(holder, &name, &mesh, material.as_ref(), has_colors, all);
            if matches!(key, Key::Shadows(_)) {
                batch.cast_shadows(ShadowCastingSetting::SHADOWS_ONLY);
            } else if material.is_none() {
                batch.cast_shadows(ShadowCastingSetting::ON);
            }
            self.batches.insert(key, batch);
            self.reviewed_eyes.clear();
        }
    }

    /// Returns whether there was one.
    pub fn take_step(&mut self, holder: &mut Gd<Node>, look: &mut PlanetLook) -> bool {
        let pictures = match self.steps.front_mut() {
            Some(Step::Foliage(all)) => all.pop().map(|one| (foliage::SIZE, vec![one])),
            Some(Step::Equip(stratum, kit)) => {
                kit.pictures.pop().map(|pair| (2 * Kit::view_size(*stratum), pair.into()))
            }
            _ => None,
        };
        if let Some((size, pictures)) = pictures {
            pictures.iter().rev().for_each(|bytes| self.meshes.add_layer(size, bytes));
            return true;
        }
        let Some(step) = self.steps.pop_front() else { return false };
        match step {
            Step::Foliage(_) => self.meshes.finish_foliage(),
            Step::Equip(stratum, kit) => self.meshes.add_stratum(look, stratum, *kit),
            Step::Remove(key) => {
                self.batches.remove(&Key::Tile(key)).into_iter().for_each(Batch::free)
            }
            Step::Add(key, instances) => {
                let mesh_and_material = match key.0 {
                    Layer::Of(stratum) => self.meshes.impostor(stratum),
                    Layer::Grass => self.meshes.tuft(look, false),
                };
                self.show(holder, Key::Tile(key), mesh_and_material, instances);
            }
            Step::Near(near) => {
                let Near { eyes, shapes, shadows } = *near;
                self.near_eyes = eyes;
                for (stratum, all) in Stratum::ALL.into_iter().zip(shadows) {
                    self.show(holder, Key::Shadows(stratum), self.meshes.impostor(stratum), all);
                }
                for (stratum, shapes) in Stratum::ALL.into_iter().zip(shapes) {
                    for (shape, instances) in shapes.into_iter().enumerate() {
                        let mesh_and_material = self.meshes.shape(stratum, shape);
                        self.show(holder, Key::Near(stratum, shape), mesh_and_material, instances);
                    }
                }
            }
        }
        true
    }

    /// Thins out grass with distance.
    pub fn review(&mut self, look: &mut PlanetLook) {
        let (scale, eyes) = (self.life.scale(), || self.view.eyes.iter().map(|eye| eye.position));
        let stayed = |(now, then): (DVec3, &DVec3)| now.distance(*then) < REVIEW_M * scale;
        if self.view.eyes.len() == self.reviewed_eyes.len()
            && eyes().zip(&self.reviewed_eyes).all(stayed)
        {
            return;
        }
        self.reviewed_eyes = eyes().collect();
        for (key, batch) in &mut self.batches {
            let Key::Tile((Layer::Grass, _)) = key else { continue };
            let nearest_m = eyes().map(|eye| batch.bounds.distance_m(eye)).fold(f64::MAX, f64::min);
            let share = grass::share_at(nearest_m / scale - REVIEW_M);
            batch.draw_first((share * batch.count as f64).ceil() as usize);
            let tuft = self.meshes.tuft(look, nearest_m < BENT_M * scale).map(|(mesh, _)| mesh);
            if tuft != batch.multimesh.get_mesh() {
                batch.multimesh.set_mesh(tuft.as_ref());
            }
        }
    }

    pub fn fly(&mut self, holder: &mut Gd<Node>, look: &mut PlanetLook) {
        let now_s = schedule::frame().clock_s;
        let step_s = now_s - std::mem::replace(&mut self.clock_s, now_s);
        let eyes: Vec<DVec3> = self.view.eyes.iter().map(|eye| eye.position).collect();
        for gone in eyes.len()..self.flocks.len() {
            self.batches.remove(&Key::Birds(gone)).into_iter().for_each(Batch::free);
        }
        self.flocks.resize_with(eyes.len(), Flocks::default);
        for (index, &eye) in eyes.iter().enumerate().filter(|_| step_s > 0.0) {
            let (flocks, before) = (&mut self.flocks[index], eyes[..index].iter());
            let shares = before
                .map(|other| other.distance(eye))
                .any(|apart_m| apart_m < SHARED_BIRDS_M * self.life.scale());
            let most = if shares { flocks.flocks.len() } else { usize::MAX };
            flocks.step(&self.life, eye, step_s);
            flocks.flocks.truncate(most);
            let birds = flocks.instances(&self.life, eye);
            let mesh_and_material = (birds.count() > 0).then(|| self.meshes.bird(look));
            self.show(holder, Key::Birds(index), mesh_and_material, birds);
        }
    }

    pub fn set_uniforms(&mut self, pose: DAffine3) {
        let now = |index: usize| self.view.eyes.get(index).map(|eye| eye.position);
        let eye = |(index, &then): (usize, &DVec3)| {
            let strayed = now(index).unwrap_or(then) - then;
            pose.transform_point3(then + strayed.clamp_length_max(SLACK_M * self.life.scale()))
        };
        let wind = self.life.field().wind(now(0).unwrap_or_default().normalize_or(DVec3::Y));
        let picture = PictureUniforms {
            eyes: self.near_eyes.iter().enumerate().map(eye).collect(),
            wind: pose.transform_vector3(wind),
        };
        self.meshes.set_uniforms(&self.life, &self.view, &picture);
    }
}
