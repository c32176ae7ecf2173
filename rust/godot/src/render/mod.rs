//! What nodes share of the renderer: shaders, materials, textures, and ways to upload meshes.

mod canvas;
pub mod detail_textures;
mod map_picture;
mod mesh;
mod planet_look;
pub mod shaders;
pub mod sky_textures;
mod sprites;
mod texture_layers;
mod uniforms;

use godot::classes::RenderingServer;
use godot::prelude::*;

pub use canvas::{Canvas, draw_now, everywhere};
pub use map_picture::image_of;
pub use mesh::{add_surface, upload};
pub use planet_look::{Fade, PlanetLook};
pub use sprites::{Exposure, Sprites};
pub use uniforms::Uniforms;

/// How far the lights that we make cast shadows.
pub const SHADOW_DISTANCE_M: f32 = 200.0;

/// `name` is "forward_plus", "mobile" or "gl_compatibility".
pub fn is_renderer(name: &str) -> bool {
    RenderingServer::singleton().get_current_rendering_method() == name
}
