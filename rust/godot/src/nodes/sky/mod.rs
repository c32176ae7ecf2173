//! Draws the air, seas, clouds, rings and stars of a world, and lights it to match.
//!
//! All of it goes straight to the renderer, so no node or resource of the user's is changed.

mod ambient;
mod environment;
mod lights;
mod passes;
mod picture;
mod star;
mod tinted_light;

use godot::prelude::*;

use crate::registry::Registry;
use crate::schedule::{Phase, WorldStep};
use crate::{registry, schedule};
use passes::SkyPasses;
use picture::Picture;
pub use picture::{SkyPlanet, light_alone};
pub use star::StarSphere;

/// Every node that has a part in the sky lists this step.
pub const STEP: WorldStep = WorldStep { name: "sky", phase: Phase::Sky, run: present };

/// How to draw what lies behind a sky.
#[derive(Clone, Copy, Default)]
pub struct Night {
    /// 0 while none of it can be seen.
    pub brightness: f64,
    /// Through a galaxy's glow.
    pub steps: f32,
}

/// What a world keeps for its sky.
#[derive(Default)]
struct Sky {
    /// Those that have been placed for the coming picture.
    planets: Vec<SkyPlanet>,
    night: Night,
    passes: Option<SkyPasses>,
}

/// Call in the phase `Drawing`, for each picture.
pub fn add_planet(registry: &Registry, planet: SkyPlanet) {
    registry.with_state(|sky: &mut Sky| sky.planets.push(planet));
}

/// As of the last picture.
pub fn night_of(node: &Node) -> Night {
    registry::of(node).with_state(|sky: &mut Sky| sky.night)
}

fn present(registry: &Registry) {
    registry.with_state(|sky: &mut Sky| {
        let planets = std::mem::take(&mut sky.planets);
        let Some((world, picture)) = registry.world().zip(Picture::of(registry, planets)) else {
            *sky = Sky::default();
            return;
        };
        let options = picture.settings.options;
        let brightness = if picture.lighting.is_day() { 0.0 } else { options.star_brightness };
        sky.night = Night { brightness, steps: options.glow_steps };
        // A server needs no passes, and Godot leaks a sky that is freed before it was ever drawn.
        if schedule::frame().is_drawn {
            sky.passes.get_or_insert_with(|| SkyPasses::new(&world)).show(&world, &picture);
        }
    });
}
