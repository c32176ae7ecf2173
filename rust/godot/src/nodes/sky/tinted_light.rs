//! Draws a directional light in another colour, without changing its node.
//!
//! Godot does not give out a light's own id. So the light is hidden in the renderer, and a copy
//! shines in its place.

use glam::DVec3;
use godot::classes::light_3d::Param;
use godot::classes::rendering_server::{
    LightDirectionalShadowMode, LightDirectionalSkyMode, LightParam,
};
use godot::classes::{DirectionalLight3D, RenderingServer, World3D};
use godot::prelude::*;

use crate::values::convert::to_color;
use crate::values::in_editor;

const DARK: f64 = 1e-6;

#[derive(PartialEq)]
struct LightState {
    color: DVec3,
    basis: Basis,
    params: Vec<f32>,
    /// Shadows, blended splits, and reversed faces.
    switches: [bool; 3],
    /// Its own layers, those that it lights, and those that cast its shadows.
    masks: [u32; 3],
    modes: [i32; 2],
}

/// Dropping it gives the light back.
pub struct TintedLight {
    pub light: Gd<DirectionalLight3D>,
    copy: Rid,
    instance: Rid,
    shown: Option<LightState>,
}

impl TintedLight {
    pub fn new(light: Gd<DirectionalLight3D>, world: &Gd<World3D>) -> Self {
        let mut renderer = RenderingServer::singleton();
        let copy = renderer.directional_light_create();
        Self {
            light,
            copy,
            instance: renderer.instance_create2(copy, world.get_scenario()),
            shown: None,
        }
    }

    pub fn set(&mut self, color: DVec3) {
        let (light, copy, mut renderer) = (&self.light, self.copy, RenderingServer::singleton());
        // A sun that has set would still have everything drawn into its shadow maps.
        let casters = if color.max_element() > DARK { light.get_shadow_caster_mask() } else { 0 };
        let wanted = LightState {
            color,
            basis: light.get_global_basis().orthonormalized(),
            params: (0..Param::MAX.ord())
                .map(|index| light.get_param(Param::from_ord(index)))
                .collect(),
            switches: [
                light.has_shadow(),
                light.is_blend_splits_enabled(),
                light.get_shadow_reverse_cull_face(),
            ],
            masks: [light.get_layer_mask(), light.get_cull_mask(), casters],
            modes: [light.get_shadow_mode().ord(), light.get_sky_mode().ord()],
        };
        // Godot shows the light again whenever its node is shown. Any call wakes an idle editor.
        if self.shown.as_ref() != Some(&wanted) || !in_editor() {
            renderer.instance_set_visible(light.get_instance(), false);
        }
        if self.shown.as_ref() == Some(&wanted) {
            return;
        }
        let energy = color.max_element().max(1e-6);
        (0..).zip(&wanted.params).for_each(|(index, &value)| {
            renderer.light_set_param(copy, LightParam::from_ord(index), value)
        });
        renderer.light_set_param(copy, LightParam::ENERGY, energy as f32);
        renderer.light_set_color(copy, to_color(color / energy));
        renderer.light_set_shadow(copy, wanted.switches[0]);
        renderer.light_directional_set_blend_splits(copy, wanted.switches[1]);
        renderer.light_set_reverse_cull_face_mode(copy, wanted.switches[2]);
        renderer.instance_set_layer_mask(self.instance, wanted.masks[0]);
        renderer.light_set_cull_mask(copy, wanted.masks[1]);
        renderer.light_set_shadow_caster_mask(copy, wanted.masks[2]);
        renderer.light_directional_set_shadow_mode(
            copy,
            LightDirectionalShadowMode::from_ord(wanted.modes[0]),
        );
        renderer.light_directional_set_sky_mode(
            copy,
            LightDirectionalSkyMode::from_ord(wanted.modes[1]),
        );
        renderer
            .instance_set_transform(self.instance, Transform3D::new(wanted.basis, Vector3::ZERO));
        self.shown = Some(wanted);
    }
}

impl Drop for TintedLight {
    fn drop(&mut self) {
        let mut renderer = RenderingServer::singleton();
        renderer.free_rid(self.instance);
        renderer.free_rid(self.copy);
        if self.light.is_instance_valid() {
            renderer
                .instance_set_visible(self.light.get_instance(), self.light.is_visible_in_tree());
        }
    }
}
