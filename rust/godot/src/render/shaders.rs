//! The addon's shaders. Each stays loaded, so that a planet that comes into view compiles nothing.

use godot::classes::{Shader, ShaderMaterial};
use godot::prelude::*;
use rustc_hash::FxHashMap;

use crate::registry;

pub const TERRAIN: &str = "terrain";
pub const FADING: &str = "terrain_fading";
pub const GAS: &str = "gas";
pub const MAP: &str = "map";
pub const EVOLVED: &str = "evolved";
pub const PLANT: &str = "life/plant";
pub const IMPOSTOR: &str = "life/impostor";
pub const GRASS: &str = "life/grass";
pub const BIRD: &str = "life/bird";

/// Those that a star system may need at any moment.
const FOR_SYSTEMS: [&str; 8] =
    [TERRAIN, FADING, GAS, EVOLVED, "galaxy/dots", "galaxy/belt", "galaxy/tail", "galaxy/orbits"];
const FOR_LIFE: [&str; 4] = [PLANT, IMPOSTOR, GRASS, BIRD];
/// The other spatial ones.
const OTHERS: [&str; 7] = [
    MAP,
    "sky/over_background",
    "sky/over_solids",
    "galaxy/stars",
    "galaxy/glow",
    "points",
    "trajectory",
];

#[derive(Default)]
struct Loaded(FxHashMap<&'static str, Option<Gd<Shader>>>);

fn shader(name: &'static str) -> Option<Gd<Shader>> {
    if let Some(known) = registry::with_shared(|Loaded(loaded)| loaded.get(name).cloned()) {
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
    let is_first = registry::with_shared(|Loaded(loaded)| {
        loaded.insert(name, shader.clone());
        loaded.len() == 1
    });
    // The Mobile renderer hangs if it needs a shader whose compilation is queued behind as many
    // pipelines as Godot has workers. So all go before any pipeline.
    if is_first && super::is_renderer("mobile") {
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
pub fn load_for_systems() {
    FOR_SYSTEMS.into_iter().chain(FOR_LIFE).for_each(|name| _ = shader(name));
}

pub fn load_for_life() {
    FOR_LIFE.into_iter().for_each(|name| _ = shader(name));
}
