//! The addon's shaders. Each stays loaded, so that a planet that comes into view compiles nothing.

use std::cell::RefCell;

use godot::classes::{RenderingServer, Shader, ShaderMaterial};
use godot::prelude::*;
use rustc_hash::FxHashMap;

pub const SHADER: &str = "terrain";
pub const FADING_SHADER: &str = "terrain_fading";
pub const GAS_SHADER: &str = "gas";
pub const MAP_SHADER: &str = "map";
pub const EVOLVED_SHADER: &str = "evolved";
pub const PLANT_SHADER: &str = "life/plant";
pub const IMPOSTOR_SHADER: &str = "life/impostor";
pub const GRASS_SHADER: &str = "life/grass";
pub const BIRD_SHADER: &str = "life/bird";

/// Those that a star system may need at any moment.
const FOR_SYSTEMS: [&str; 8] = [
    SHADER,
    FADING_SHADER,
    GAS_SHADER,
    EVOLVED_SHADER,
    "galaxy/dots",
    "galaxy/belt",
    "galaxy/tail",
    "galaxy/orbits",
];
const FOR_LIFE: [&str; 4] = [PLANT_SHADER, IMPOSTOR_SHADER, GRASS_SHADER, BIRD_SHADER];
/// The other spatial ones.
const OTHERS: [&str; 7] = [
    MAP_SHADER,
    "sky/over_background",
    "sky/over_solids",
    "galaxy/stars",
    "galaxy/glow",
    "points",
    "trajectory",
];

thread_local! {
    static LOADED: RefCell<FxHashMap<&'static str, Option<Gd<Shader>>>> = RefCell::default();
}

fn shader(name: &'static str) -> Option<Gd<Shader>> {
    if let Some(known) = LOADED.with_borrow(|loaded| loaded.get(name).cloned()) {
        return known;
    }
    let path = format!("res://addons/starloom/shaders/{name}.gdshader");
    let shader = try_load::<Shader>(&path).ok();
    match &shader {
        // Godot compiles a shader when it is first asked for this.
        Some(shader) => _ = shader.get_rid(),
        None => {
            godot_error!("Starloom cannot load {path}. Keep the addon's folder at addons/starloom.")
        }
    }
    let is_first = LOADED.with_borrow_mut(|loaded| {
        loaded.insert(name, shader.clone());
        loaded.len() == 1
    });
    // The Mobile renderer hangs if it needs a shader whose compilation is queued behind as many
    // pipelines as Godot has workers. So all go before any pipeline.
    if is_first && RenderingServer::singleton().get_current_rendering_method() == "mobile" {
        FOR_SYSTEMS
            .into_iter()
            .chain(FOR_LIFE)
            .chain(OTHERS)
            .for_each(|name| _ = self::shader(name));
    }
    shader
}

/// A new material. `name` is a path in the addon's shaders, without its extension.
pub fn material_of(name: &'static str) -> Gd<ShaderMaterial> {
    let mut material = ShaderMaterial::new_gd();
    shader(name).inspect(|shader| material.set_shader(shader));
    material
}

/// Loads those that a system may need.
pub fn load_shaders() {
    FOR_SYSTEMS.into_iter().chain(FOR_LIFE).for_each(|name| _ = shader(name));
}

pub fn load_life_shaders() {
    FOR_LIFE.into_iter().for_each(|name| _ = shader(name));
}

pub fn release() {
    LOADED.take();
}
