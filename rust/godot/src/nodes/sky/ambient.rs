//! Gives ordinary materials the ambient light and the reflections of the sky that is drawn.

use glam::DVec3;
use godot::classes::environment::BgMode;
use godot::classes::rendering_server::EnvironmentBg;
use godot::classes::sky::{ProcessMode, RadianceSize};
use godot::classes::{Environment, Material, RenderingServer, Sky, World3D};
use godot::prelude::*;
use starloom_sky::view::ViewLighting;

use crate::render::Uniforms;
use crate::render::shaders::material_of;
use crate::values::convert::{narrow, pack_fours};

const SHADER: &str = "sky/surroundings";
/// Each change makes Godot draw the sky's lighting again, so one below this share is left out.
const LEAST_CHANGE: f64 = 0.01;

/// Whether `environment` has only the background that Godot starts a scene with.
pub fn is_plain(environment: &Gd<Environment>) -> bool {
    let material = environment.get_sky().and_then(|sky| sky.get_material());
    let is_stock = |material: Gd<Material>| {
        ["ProceduralSkyMaterial", "PhysicalSkyMaterial"].iter().any(|name| material.is_class(*name))
    };
    environment.get_background() == BgMode::CLEAR_COLOR
        || (environment.get_background() == BgMode::SKY && material.is_none_or(is_stock))
}

/// Stands in for an environment's sky, or for a missing environment. Dropping it ends that.
pub struct AmbientSky {
    sky: Gd<Sky>,
    uniforms: Uniforms,
    shown: [DVec3; 6],
    environment: Gd<Environment>,
    /// The world whose environment is ours, since it has none.
    lent_to: Option<InstanceId>,
    /// The environment's own background when ours was set: changing that undoes ours.
    replaced: Option<(BgMode, Option<Gd<Sky>>)>,
}

impl AmbientSky {
    pub fn new(world: &Gd<World3D>, own: Option<&Gd<Environment>>) -> Self {
        let mut sky = Sky::new_gd();
        sky.set_radiance_size(RadianceSize::SIZE_32);
        sky.set_process_mode(ProcessMode::QUALITY);
        sky.set_material(&material_of(SHADER));
        let environment = own.cloned().unwrap_or_else(Environment::new_gd);
        if own.is_none() {
            RenderingServer::singleton()
                .scenario_set_fallback_environment(world.get_scenario(), environment.get_rid());
        }
        let lent_to = own.is_none().then(|| world.instance_id());
        Self {
            sky,
            uniforms: Uniforms::default(),
            shown: [DVec3::NAN; 6],
            environment,
            lent_to,
            replaced: None,
        }
    }

    pub fn is_for(&self, own: Option<&Gd<Environment>>) -> bool {
        own.map_or(self.lent_to.is_some(), |own| *own == self.environment)
    }

    pub fn show(&mut self, lighting: &ViewLighting) {
        let own = Some((self.environment.get_background(), self.environment.get_sky()));
        if self.replaced != own {
            self.replaced = own;
            let mut renderer = RenderingServer::singleton();
            renderer.environment_set_background(self.environment.get_rid(), EnvironmentBg::SKY);
            renderer.environment_set_sky(self.environment.get_rid(), self.sky.get_rid());
        }
        let ([up, sun], [above, towards, away, below]) = (lighting.axes, lighting.ambient);
        let wanted = [up, sun, above, towards, away, below];
        let is_close = |(a, b): (&DVec3, &DVec3)| a.distance(*b) <= LEAST_CHANGE * b.length();
        if let Some(material) =
            self.sky.get_material().filter(|_| !self.shown.iter().zip(&wanted).all(is_close))
        {
            self.shown = wanted;
            self.uniforms.set(material.get_rid(), "up", narrow(up));
            self.uniforms.set(material.get_rid(), "towards_sun", narrow(sun));
            self.uniforms.set(
                material.get_rid(),
                "lights",
                pack_fours(lighting.ambient.map(|light| light.extend(1.0))),
            );
        }
    }
}

impl Drop for AmbientSky {
    fn drop(&mut self) {
        let (mut renderer, rid) = (RenderingServer::singleton(), self.environment.get_rid());
        renderer.environment_set_background(
            rid,
            EnvironmentBg::from_ord(self.environment.get_background().ord()),
        );
        renderer.environment_set_sky(
            rid,
            self.environment.get_sky().map_or(Rid::Invalid, |sky| sky.get_rid()),
        );
        if let Some(world) =
            self.lent_to.and_then(|id| Gd::<World3D>::try_from_instance_id(id).ok())
        {
            let own = world.get_fallback_environment().map_or(Rid::Invalid, |own| own.get_rid());
            renderer.scenario_set_fallback_environment(world.get_scenario(), own);
        }
    }
}
