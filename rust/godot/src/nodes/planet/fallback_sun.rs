//! A light for scenes that have none, so that a new planet is never black.

use glam::DVec3;
use godot::classes::DirectionalLight3D;
use godot::classes::node::InternalMode;
use godot::prelude::*;

use crate::registry;
use crate::registry::roles;
use crate::render::{SHADOW_DISTANCE_M, is_renderer};
use crate::values::convert::narrow_basis;

#[derive(Default)]
pub struct FallbackSun {
    light: Option<Gd<DirectionalLight3D>>,
    /// In the owner's frame.
    towards: Option<DVec3>,
}

impl FallbackSun {
    /// `viewer_up` is the viewer's direction from the centre of `owner`, in its frame.
    pub fn update(&mut self, owner: &mut Gd<Node3D>, allowed: bool, viewer_up: DVec3) {
        self.light.take_if(|light| !light.is_instance_valid());
        let is_other = |light: &Gd<DirectionalLight3D>| {
            Some(light) != self.light.as_ref() && light.is_visible_in_tree()
        };
        if !allowed || registry::of(owner).playing::<roles::Light, _>().iter().any(is_other) {
            self.light.take().into_iter().for_each(Gd::free);
            self.towards = None;
            return;
        }
        let light = self.light.get_or_insert_with(|| {
            let mut light = DirectionalLight3D::new_alloc();
            light.set_name("FallbackSun");
            // That renderer adds a light with shadows in sRGB, which washes the ground out.
            light.set_shadow(!is_renderer("gl_compatibility"));
            light
                .set_param(godot::classes::light_3d::Param::SHADOW_MAX_DISTANCE, SHADOW_DISTANCE_M);
            owner.add_child_ex(&light).internal(InternalMode::BACK).done();
            light
        });
        if let Some(axes) = starloom_sky::sun::follow(self.towards, viewer_up) {
            light.set_basis(narrow_basis(axes));
            self.towards = Some(axes.z_axis);
        }
    }
}
