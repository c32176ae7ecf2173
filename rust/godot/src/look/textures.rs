//! The detail textures, baked once on a worker and shared by all planets.

use std::cell::RefCell;

use godot::classes::image::Format;
use godot::classes::{Image, ImageTexture};
use godot::prelude::*;
use starloom_jobs::{Priority, Task};
use starloom_terrain::detail::{self, Surface};

use crate::workers;

const UNIFORMS: [(&str, Surface); 2] =
    [("soil_texture", Surface::Soil), ("rock_texture", Surface::Rock)];

type Textures = Vec<(&'static str, Gd<ImageTexture>)>;

#[derive(Default)]
struct Oven {
    baking: Vec<(&'static str, Task<Vec<u8>>)>,
    started: bool,
    done: Textures,
}

thread_local! {
    static OVEN: RefCell<Oven> = RefCell::default();
}

/// The textures with their uniforms' names, once all are ready.
pub fn poll() -> Option<Textures> {
    OVEN.with_borrow_mut(|oven| {
        if !std::mem::replace(&mut oven.started, true) {
            let spawner = workers::spawner()?;
            let bake = |(name, surface)| {
                (name, spawner.spawn(Priority::Refinement, move || detail::bake(surface)))
            };
            oven.baking = UNIFORMS.map(bake).into();
        }
        // One upload a call.
        if let Some(result) = oven.baking.last_mut().and_then(|(_, task)| task.try_take()) {
            let (name, _) = oven.baking.pop()?;
            let bytes = result.inspect_err(|failure| godot_error!("Starloom: {failure}")).ok()?;
            let size = detail::SIZE as i32;
            let image = Image::create_from_data(
                size,
                size,
                true,
                Format::RGBA8,
                &PackedByteArray::from(&bytes[..]),
            )?;
            oven.done.push((name, ImageTexture::create_from_image(&image)?));
        }
        oven.baking.is_empty().then(|| oven.done.clone())
    })
}

pub fn release() {
    OVEN.take();
}
