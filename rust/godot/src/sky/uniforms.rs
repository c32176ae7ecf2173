//! Sets a material's uniforms only when they change, so that an idle editor stays idle.

use godot::classes::RenderingServer;
use godot::prelude::*;
use rustc_hash::FxHashMap;

#[derive(Default)]
pub struct Uniforms(FxHashMap<&'static str, Variant>);

impl Uniforms {
    pub fn set(&mut self, material: Rid, name: &'static str, value: impl ToGodot) {
        let value = value.to_variant();
        if self.0.get(name) != Some(&value) {
            RenderingServer::singleton().material_set_param(material, name, &value);
            self.0.insert(name, value);
        }
    }
}
