//! One world's sky in the renderer: two passes over the whole screen, and the light to match.

use glam::DVec4;
use godot::classes::environment::ToneMapper;
use godot::classes::rendering_server::ShadowCastingSetting;
use godot::classes::viewport::Msaa;
use godot::classes::{Environment, QuadMesh, RenderingServer, ShaderMaterial, World3D};
use godot::prelude::*;
use starloom_sky::block::SLOTS;
use starloom_sky::view::MOST_BODIES;

use super::ambient::{self, AmbientSky};
use super::picture::Picture;
use super::tinted_light::TintedLight;
use crate::render::shaders::material_of;
use crate::render::{Uniforms, everywhere, is_renderer};
use crate::values::convert::{narrow_basis, pack_fours};

const SHADERS: [&str; 2] = ["sky/over_background", "sky/over_solids"];

struct Pass {
    instance: Rid,
    material: Gd<ShaderMaterial>,
    uniforms: Uniforms,
    _quad: Gd<QuadMesh>,
}

impl Pass {
    fn new(world: &Gd<World3D>, shader: &'static str) -> Self {
        let (mut renderer, mut quad, mut material) =
            (RenderingServer::singleton(), QuadMesh::new_gd(), material_of(shader));
        // After a galaxy's stars, and before anything else that is transparent, which it would paint over.
        material.set_render_priority(RenderingServer::MATERIAL_RENDER_PRIORITY_MIN + 1);
        quad.set_material(&material);
        let instance = renderer.instance_create2(quad.get_rid(), world.get_scenario());
        renderer.instance_set_custom_aabb(instance, everywhere());
        renderer.instance_geometry_set_cast_shadows_setting(instance, ShadowCastingSetting::OFF);
        Self { instance, material, uniforms: Uniforms::default(), _quad: quad }
    }
}

impl Drop for Pass {
    fn drop(&mut self) {
        RenderingServer::singleton().free_rid(self.instance);
    }
}

/// The Compatibility renderer maps tones as it draws each object, and so would map the sky's picture
/// twice. With adjustments on, it does that once, at the end. Dropping this turns them off again.
struct LateToneMapping(Gd<Environment>);

impl LateToneMapping {
    fn new(environment: &Gd<Environment>) -> Self {
        RenderingServer::singleton().environment_set_adjustment(
            environment.get_rid(),
            true,
            1.0,
            1.0,
            1.0,
            true,
            Rid::Invalid,
        );
        Self(environment.clone())
    }
}

impl Drop for LateToneMapping {
    fn drop(&mut self) {
        let is_enabled = self.0.is_adjustment_enabled();
        self.0.set_adjustment_enabled(is_enabled);
    }
}

pub struct SkyPasses {
    passes: [Pass; 2],
    ambient: Option<AmbientSky>,
    tinted: Vec<TintedLight>,
    late: Option<LateToneMapping>,
    /// Which of the passes are.
    are_drawn: [bool; 2],
}

impl SkyPasses {
    pub fn new(world: &Gd<World3D>) -> Self {
        Self {
            passes: SHADERS.map(|shader| Pass::new(world, shader)),
            ambient: None,
            tinted: Vec::new(),
            late: None,
            are_drawn: [true; 2],
        }
    }

    pub fn show(&mut self, world: &Gd<World3D>, picture: &Picture) {
        let (options, environment) =
            (picture.settings.options, picture.settings.environment.as_ref());
        let draws_stars =
            options.draws_stars.unwrap_or_else(|| environment.is_none_or(ambient::is_plain));
        self.ambient.take_if(|known| !draws_stars || !known.is_for(environment));
        if draws_stars {
            self.ambient
                .get_or_insert_with(|| AmbientSky::new(world, environment))
                .show(&picture.lighting);
        }
        self.tint_lights(world, picture);
        let are_drawn = [!picture.lighting.bodies.is_empty(), picture.has_veils];
        if std::mem::replace(&mut self.are_drawn, are_drawn) != are_drawn {
            for (pass, is_drawn) in self.passes.iter().zip(are_drawn) {
                RenderingServer::singleton().instance_set_visible(pass.instance, is_drawn);
            }
        }

        let compatible = environment.filter(|_| is_renderer("gl_compatibility"));
        let early = compatible.filter(|own| {
            own.get_tonemapper() != ToneMapper::LINEAR && !own.is_adjustment_enabled()
        });
        self.late.take_if(|late| Some(&late.0) != early);
        self.late = self.late.take().or_else(|| early.map(LateToneMapping::new));

        let blocks = picture.lighting.bodies.iter().flat_map(|body| body.block);
        let blocks =
            pack_fours(blocks.chain(std::iter::repeat(DVec4::ZERO)).take(MOST_BODIES * SLOTS));
        let waves = picture
            .lighting
            .bodies
            .iter()
            .enumerate()
            .find_map(|(index, body)| Some((index as i32, body.waves?)));
        let (wave_body, waves) = waves.unwrap_or((-1, Default::default()));
        let is_multisampled = picture
            .camera
            .get_viewport()
            .is_some_and(|viewport| viewport.get_msaa_3d() != Msaa::DISABLED);
        for Pass { material, uniforms, .. } in &mut self.passes {
            let material = material.get_rid();
            picture.settings.set_uniforms(material, uniforms);
            uniforms.set(material, "sky_bodies", blocks.clone());
            uniforms.set(material, "body_count", picture.lighting.bodies.len() as i32);
            uniforms.set(material, "camera_daylight", picture.lighting.openness);
            uniforms.set(material, "wave_body", wave_body);
            uniforms.set(material, "sky_waves", pack_fours(waves));
            uniforms.set(
                material,
                "star_brightness",
                if draws_stars && !picture.has_galaxy { options.star_brightness } else { -1.0 },
            );
            uniforms.set(material, "lets_through", picture.has_points);
            uniforms.set(material, "stars_from_scene", narrow_basis(picture.stars_from_scene));
            uniforms.set(
                material,
                "screen_gain",
                compatible.map_or(1.0, |own| own.get_tonemap_exposure().max(1e-3)),
            );
            uniforms.set(material, "is_multisampled", is_multisampled);
        }
    }

    fn tint_lights(&mut self, world: &Gd<World3D>, picture: &Picture) {
        let mut before = std::mem::take(&mut self.tinted);
        let tints = picture.settings.options.tint_sunlight;
        let suns = picture.suns.iter().zip(&picture.lighting.sunlight);
        for ((light, sun), color) in suns.filter(|((_, sun), _)| sun.is_star || tints) {
            let known = before
                .iter()
                .position(|tinted| tinted.light.instance_id_unchecked() == light.instance_id());
            let mut tinted = known.map_or_else(
                || TintedLight::new(light.clone(), world),
                |index| before.swap_remove(index),
            );
            tinted.set(if tints { *color } else { sun.color });
            self.tinted.push(tinted);
        }
    }
}
