//! Sets a material's uniforms only when they change, so that an idle editor stays idle.

use godot::classes::RenderingServer;
use godot::prelude::*;
use rustc_hash::FxHashMap;

#[derive(Default)]
pub struct Uniforms(FxHashMap<&'static str, (StringName, Variant)>);

impl Uniforms {
    pub fn set(&mut self, material: Rid, name: &'static str, value: impl ToGodot) {
        let value = value.to_variant();
        // Making a name costs more than setting the value does.
        let (name, known) = self.0.entry(name).or_insert_with(|| (name.into(), Variant::nil()));
        if *known != value {
            RenderingServer::singleton().material_set_param(material, &*name, &value);
            *known = value;
        }
    }
}
