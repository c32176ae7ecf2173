//! A light for scenes that have none, so that a new planet is never black.

use glam::{DQuat, DVec3};
use godot::classes::node::InternalMode;
use godot::classes::{DirectionalLight3D, RenderingServer};
use godot::prelude::*;
use starloom_space::sphere;

use crate::convert::narrow_basis;
use crate::stage::{self, Role};

/// The sun trails the viewer by at most this angle from its zenith, so it never sets.
const LOWEST_DEG: f64 = 52.0;
pub const SHADOW_DISTANCE_M: f32 = 200.0;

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
        let world = owner.get_world_3d();
        let is_other = |light: &Gd<DirectionalLight3D>| {
            Some(light) != self.light.as_ref()
                && light.get_world_3d() == world
                && light.is_visible_in_tree()
        };
        if !allowed || stage::members(Role::Sun).iter().any(is_other) {
            self.light.take().into_iter().for_each(Gd::free);
            self.towards = None;
            return;
        }
        let light = self.light.get_or_insert_with(|| {
            let mut light = DirectionalLight3D::new_alloc();
            light.set_name("FallbackSun");
            // That renderer adds a light with shadows in sRGB, which washes the ground out.
            let renderer = RenderingServer::singleton().get_current_rendering_method();
            light.set_shadow(renderer != "gl_compatibility");
            light
                .set_param(godot::classes::light_3d::Param::SHADOW_MAX_DISTANCE, SHADOW_DISTANCE_M);
            owner.add_child_ex(&light).internal(InternalMode::BACK).done();
            light
        });
        let before = self
            .towards
            .unwrap_or_else(|| sphere::standing_axes(viewer_up) * DVec3::new(-0.9, 0.0, 0.436));
        if before.angle_between(viewer_up).to_degrees() > LOWEST_DEG + 1e-3 {
            let axis = viewer_up
                .cross(before)
                .try_normalize()
                .unwrap_or_else(|| viewer_up.any_orthonormal_vector());
            let towards = DQuat::from_axis_angle(axis, LOWEST_DEG.to_radians()) * viewer_up;
            light.set_basis(narrow_basis(glam::DMat3::from_cols(
                axis,
                towards.cross(axis),
                towards,
            )));
            self.towards = Some(towards);
        }
    }
}
