//! The detail textures, baked once on a worker and shared by all planets.

use godot::classes::image::Format;
use godot::classes::{Image, ImageTexture};
use godot::prelude::*;
use starloom_jobs::{Priority, Task};
use starloom_terrain::detail::{self, Surface};

use crate::registry;
use crate::schedule::workers;

const UNIFORMS: [(&str, Surface); 2] =
    [("soil_texture", Surface::Soil), ("rock_texture", Surface::Rock)];

type Textures = Vec<(&'static str, Gd<ImageTexture>)>;

#[derive(Default)]
struct TextureBaker {
    baking: Vec<(&'static str, Task<Vec<u8>>)>,
    started: bool,
    done: Textures,
}

/// The textures with their uniforms' names, once all are ready.
pub fn poll() -> Option<Textures> {
    registry::with_shared(|baker: &mut TextureBaker| {
        if !std::mem::replace(&mut baker.started, true) {
            let spawner = workers::spawner()?;
            let bake = |(name, surface)| {
                (name, spawner.spawn(Priority::Refinement, move || detail::bake(surface)))
            };
            baker.baking = UNIFORMS.map(bake).into();
        }
        // One upload a call.
        if let Some(result) = baker.baking.last_mut().and_then(|(_, task)| task.try_take()) {
            let (name, _) = baker.baking.pop()?;
            let bytes = result.inspect_err(|failure| godot_error!("Starloom: {failure}")).ok()?;
            let size = detail::SIZE as i32;
            let image = Image::create_from_data(
                size,
                size,
                true,
                Format::RGBA8,
                &PackedByteArray::from(&bytes[..]),
            )?;
            baker.done.push((name, ImageTexture::create_from_image(&image)?));
        }
        baker.baking.is_empty().then(|| baker.done.clone())
    })
}
