//! What lights a world's planets: its stars, or else its first directional light.

use glam::DVec3;
use godot::classes::DirectionalLight3D;
use godot::classes::light_3d::Param;
use godot::prelude::*;
use starloom_sky::sun::{LIGHT_DISTANCE_M, Sun};

use crate::nodes::gravity::GravityBody;
use crate::registry::{Registry, roles};
use crate::values::convert::from_color;
use crate::values::exact;

/// The first directional light that is visible, as a sun. Below a `GravityBody` it shines from there.
pub fn plain_sun(registry: &Registry, eye: DVec3) -> Option<(Gd<DirectionalLight3D>, Sun)> {
    let lights = registry.playing::<roles::Light, DirectionalLight3D>();
    let light = lights.into_iter().find(|light| light.is_visible_in_tree())?;
    let centre = match light.get_parent().and_then(|it| it.try_cast::<GravityBody>().ok()) {
        Some(body) => exact::pose(body.upcast_ref()).translation,
        None => eye + exact::pose(&light).z_axis * LIGHT_DISTANCE_M,
    };
    let color = from_color(light.get_color()) * f64::from(light.get_param(Param::ENERGY));
    Some((light, Sun::light(centre, eye, color)))
}
