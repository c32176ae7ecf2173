//! What lights a scene's planets: its stars, or else its first directional light.

use glam::{DAffine3, DVec3};
use godot::classes::light_3d::Param;

use godot::classes::{DirectionalLight3D, World3D};
use godot::prelude::*;
use starloom_sky::star::SUN_K;
use starloom_space::Seed;

use super::star::StarSphere;
use crate::convert::from_color;
use crate::exact;
use crate::gravity::GravityBody;
use crate::stage::{self, Role};

/// A plain light stands for a star this far away, as wide as the Sun is from Earth.
const LIGHT_DISTANCE_M: f64 = 1e14;
const SUN_RADIUS_RAD: f64 = 0.00465;

#[derive(Clone, Copy)]
pub struct Disc {
    pub pose: DAffine3,
    pub radius_m: f64,
    pub kelvin: f64,
    pub activity: f64,
    pub seed: Seed,
    pub has_point: bool,
}

#[derive(Clone)]
pub struct Sun {
    pub light: Gd<DirectionalLight3D>,
    pub color: DVec3,
    pub disc: Disc,
    pub is_star: bool,
}

impl Sun {
    pub fn all(world: Option<&Gd<World3D>>, stars: &[Gd<StarSphere>], eye: DVec3) -> Vec<Self> {
        let stars: Vec<Self> = stars.iter().filter_map(|star| star.bind().sun(eye)).collect();
        if !stars.is_empty() {
            return stars;
        }
        let shines = |light: &Gd<DirectionalLight3D>| {
            light.get_world_3d().as_ref() == world && light.is_visible_in_tree()
        };
        stage::members(Role::Sun)
            .into_iter()
            .find(shines)
            .map(|light| Self::of_light(light, eye))
            .into_iter()
            .collect()
    }

    fn of_light(light: Gd<DirectionalLight3D>, eye: DVec3) -> Self {
        let body = light.get_parent().and_then(|parent| parent.try_cast::<GravityBody>().ok());
        let centre = body.map_or_else(
            || eye + exact::pose(&light).z_axis * LIGHT_DISTANCE_M,
            |body| exact::pose(body.upcast_ref()).translation,
        );
        let radius_m = (centre.distance(eye) * SUN_RADIUS_RAD).max(1e-3);
        let disc = Disc {
            pose: DAffine3::from_translation(centre),
            radius_m,
            kelvin: SUN_K,
            activity: 0.0,
            seed: Seed::new(0),
            has_point: false,
        };
        let color = from_color(light.get_color()) * f64::from(light.get_param(Param::ENERGY));
        Self { light, color: color.max(DVec3::ZERO), disc, is_star: false }
    }

    pub fn towards(&self, from: DVec3) -> DVec3 {
        (self.disc.pose.translation - from).normalize_or(DVec3::Y)
    }

    /// In proportion to the power that arrives at `point`.
    pub fn flux(&self, point: DVec3) -> f64 {
        let distance = self.disc.pose.translation.distance(point).max(self.disc.radius_m);
        (self.disc.radius_m / distance).powi(2) * self.disc.kelvin.powi(4)
    }

    pub fn brightest(all: &[Self], point: DVec3) -> Option<&Self> {
        all.iter().max_by(|a, b| a.flux(point).total_cmp(&b.flux(point)))
    }
}
