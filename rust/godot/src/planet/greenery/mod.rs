//! A planet's plants, rocks and birds in the scene: grown on a worker, uploaded, placed and freed.

mod batch;
mod growth;
mod wardrobe;

use std::sync::Arc;
use std::time::Instant;

use glam::DAffine3;
use godot::prelude::*;
use starloom_life::garden::{Layer, View};
use starloom_life::{Life, Stratum, grass};

use super::chunks::new_holder;
use crate::budget::Budget;
use crate::look::Look;
use batch::Batch;
use growth::{Growth, Key};

#[derive(Default)]
pub struct Census {
    pub plants: usize,
    pub blades: usize,
    pub birds: usize,
}

pub struct Greenery {
    holder: Gd<Node>,
    growth: Option<Growth>,
    discarded: Vec<Batch>,
    last_frame: Instant,
}

impl Greenery {
    pub fn new(planet: &mut Gd<Node3D>) -> Self {
        let holder = new_holder(planet, ["Life", "Batches"]);
        Self { holder, growth: None, discarded: Vec::new(), last_frame: Instant::now() }
    }

    pub fn clear(&mut self) {
        for mut batch in self.growth.take().into_iter().flat_map(|old| old.batches.into_values()) {
            batch.place(None, false);
            self.discarded.push(batch);
        }
    }

    /// Keeps `life` around the eyes of `view`. With none, what there is stays.
    pub fn follow(&mut self, wanted: Option<(&Arc<Life>, View)>, look: &mut Look, budget: &Budget) {
        let frame = std::mem::replace(&mut self.last_frame, Instant::now()).elapsed();
        if let Some((life, view)) = wanted {
            if !self.grows(life) {
                self.clear();
            }
            let growth = self.growth.get_or_insert_with(|| Growth::new(life));
            growth.view = view;
            growth.tend(frame);
        }
        let mut growth = self.growth.as_mut().filter(|_| self.holder.is_instance_valid());
        budget.spend(|| {
            let step = |growth: &mut &mut Growth| growth.take_step(&mut self.holder, look);
            self.discarded.pop().map(Batch::free).is_some() | growth.as_mut().is_some_and(step)
        });
        if let Some(growth) = growth {
            growth.review(look);
            growth.fly(&mut self.holder, look);
        }
    }

    fn grows(&self, life: &Arc<Life>) -> bool {
        self.growth.as_ref().is_some_and(|growth| Arc::ptr_eq(&growth.life, life))
    }

    pub fn is_settled(&self, wanted: Option<(&Arc<Life>, View)>) -> bool {
        let is_done = |(growth, (life, view)): (&Growth, (&Arc<Life>, View))| {
            self.grows(life) && growth.is_settled(&view)
        };
        self.discarded.is_empty()
            && self.growth.is_some() == wanted.is_some()
            && self.growth.as_ref().zip(wanted).is_none_or(is_done)
    }

    pub fn forget_placement(&mut self) {
        let batches = self.growth.iter_mut().flat_map(|growth| growth.batches.values_mut());
        batches.for_each(Batch::forget_placement);
    }

    /// `None` hides it all. From deep in a cave, only trees and rocks could be made out through its mouth.
    pub fn place(&mut self, pose: Option<DAffine3>, is_drawing: bool, is_buried: bool) {
        let Some(growth) = &mut self.growth else { return };
        for (key, batch) in &mut growth.batches {
            let is_fine = matches!(
                key,
                Key::Tile((Layer::Grass, _)) | Key::Near(Stratum::Bushes, _) | Key::Shadows(_)
            );
            batch.place(pose.filter(|_| !(is_buried && is_fine)), is_drawing);
        }
        if let Some(pose) = pose.filter(|_| is_drawing && !growth.batches.is_empty()) {
            growth.tell_materials(pose);
        }
    }

    pub fn census(&self) -> Census {
        let mut census = Census::default();
        for (key, batch) in self.growth.iter().flat_map(|growth| &growth.batches) {
            match key {
                Key::Tile((Layer::Grass, _)) => census.blades += batch.drawn * grass::BLADES,
                Key::Tile(_) => census.plants += batch.count,
                Key::Birds => census.birds += batch.count,
                Key::Near(..) | Key::Shadows(_) => {}
            }
        }
        census
    }
}
