//! A planet's plants, rocks and birds in the scene: grown on a worker, uploaded, placed and freed.

mod batch;
mod batches;
mod meshes;

use std::sync::Arc;
use std::time::Instant;

use glam::DAffine3;
use godot::prelude::*;
use starloom_life::garden::{Layer, View};
use starloom_life::{Life, Stratum, grass};

use super::holder;
use crate::render::PlanetLook;
use crate::schedule::Budget;
use batch::Batch;
use batches::{Key, PlantBatches};

#[derive(Default)]
pub struct PlantCounts {
    pub plants: usize,
    pub blades: usize,
    pub birds: usize,
}

pub struct Plants {
    pub holder: Gd<Node>,
    grown: Option<PlantBatches>,
    discarded: Vec<Batch>,
    last_frame: Instant,
}

impl Plants {
    pub fn new(planet: &mut Gd<Node3D>) -> Self {
        let holder = holder::new(planet, ["Life", "Batches"]);
        Self { holder, grown: None, discarded: Vec::new(), last_frame: Instant::now() }
    }

    pub fn clear(&mut self) {
        for mut batch in self.grown.take().into_iter().flat_map(|old| old.batches.into_values()) {
            batch.place(None, false);
            self.discarded.push(batch);
        }
    }

    /// Keeps `life` around the eyes of `view`. With none, what there is stays.
    pub fn follow(
        &mut self,
        wanted: Option<(&Arc<Life>, View)>,
        look: &mut PlanetLook,
        budget: &Budget,
    ) {
        let frame = std::mem::replace(&mut self.last_frame, Instant::now()).elapsed();
        if let Some((life, view)) = wanted {
            if !self.grows(life) {
                self.clear();
            }
            let grown = self.grown.get_or_insert_with(|| PlantBatches::new(life));
            grown.view = view;
            grown.tend(frame);
        }
        let mut grown = self.grown.as_mut().filter(|_| self.holder.is_instance_valid());
        budget.spend(|| {
            let step = |grown: &mut &mut PlantBatches| grown.take_step(&mut self.holder, look);
            self.discarded.pop().map(Batch::free).is_some() | grown.as_mut().is_some_and(step)
        });
        if let Some(grown) = grown {
            grown.review(look);
            grown.fly(&mut self.holder, look);
        }
    }

    fn grows(&self, life: &Arc<Life>) -> bool {
        self.grown.as_ref().is_some_and(|grown| Arc::ptr_eq(&grown.life, life))
    }

    pub fn is_settled(&self, wanted: Option<(&Arc<Life>, View)>) -> bool {
        let is_done = |(grown, (life, view)): (&PlantBatches, (&Arc<Life>, View))| {
            self.grows(life) && grown.is_settled(&view)
        };
        self.discarded.is_empty()
            && self.grown.is_some() == wanted.is_some()
            && self.grown.as_ref().zip(wanted).is_none_or(is_done)
    }

    pub fn forget_placement(&mut self) {
        let batches = self.grown.iter_mut().flat_map(|grown| grown.batches.values_mut());
        batches.for_each(Batch::forget_placement);
    }

    /// `None` hides it all. From deep in a cave, only trees and rocks could be made out through its mouth.
    pub fn place(&mut self, pose: Option<DAffine3>, is_drawing: bool, is_buried: bool) {
        let Some(grown) = &mut self.grown else { return };
        for (key, batch) in &mut grown.batches {
            let is_fine = matches!(
                key,
                Key::Tile((Layer::Grass, _)) | Key::Near(Stratum::Bushes, _) | Key::Shadows(_)
            );
            batch.place(pose.filter(|_| !(is_buried && is_fine)), is_drawing);
        }
        if let Some(pose) = pose.filter(|_| is_drawing && !grown.batches.is_empty()) {
            grown.set_uniforms(pose);
        }
    }

    pub fn counts(&self) -> PlantCounts {
        let mut counts = PlantCounts::default();
        for (key, batch) in self.grown.iter().flat_map(|grown| &grown.batches) {
            match key {
                Key::Tile((Layer::Grass, _)) => counts.blades += batch.drawn * grass::BLADES,
                Key::Tile(_) => counts.plants += batch.count,
                Key::Birds(_) => counts.birds += batch.count,
                Key::Near(..) | Key::Shadows(_) => {}
            }
        }
        counts
    }
}
