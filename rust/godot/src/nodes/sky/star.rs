//! A star that can be seen, and that lights its planets.

use glam::{DAffine3, DMat3, DQuat, DVec3};
use godot::classes::DirectionalLight3D;
use godot::classes::directional_light_3d::ShadowMode;
use godot::classes::light_3d::Param;
use godot::classes::node::{InternalMode, PhysicsInterpolationMode};
use godot::classes::notify::Node3DNotification;
use godot::prelude::*;
use starloom_settings::{godot_settings, script_api};
use starloom_sky::star::{self, SUN_K, TEMPERATURE_K};
use starloom_sky::sun::Sun;
use starloom_space::Seed;

use crate::registry::roles::{Globe, Surface};
use crate::registry::{Role, Viewers, role};
use crate::render::{SHADOW_DISTANCE_M, sky_textures};
use crate::schedule::{Phase, Scheduled, WorldStep};
use crate::values::alive;
use crate::values::convert::to_color;
use crate::values::exact;
use crate::{registry, schedule};

/// A smaller turn of its light is left out, since each makes shadows shimmer.
const LEAST_TURN: f64 = 1e-4;

/// A star: a glowing surface with spots and a corona, drawn at any distance.
///
/// It lights each planet from that planet's own direction, and the objects around the camera with a
/// [DirectionalLight3D] of its own. For planets to orbit it, make it the child of a [GravityBody].
#[godot_settings]
#[derive(GodotClass)]
#[class(tool, init, base = Node3D)]
pub struct StarSphere {
    /// The Sun's is 6.957e8.
    #[setting(default = 1000.0, range = 0.001..=1e13, scientific, unit = "m")]
    radius: f64,
    /// Sets its colour, and that of its light. From 1,000 to 100,000.
    #[setting(default = SUN_K, limit = TEMPERATURE_K, step = 1, exponential, unit = "K")]
    temperature: f64,
    /// How many spots and prominences it has.
    #[setting(default = 0.5, range = 0..=1)]
    activity: f64,
    /// Where they are.
    #[export]
    seed: i64,
    /// Its light is this strong at any distance, as it is to an eye that adapts.
    #[export_group(name = "Light")]
    #[setting(default = 1.0, range = 0..=100, slider = 0..=4)]
    light_energy: f64,
    /// Whether things near the camera cast shadows in its light.
    #[export]
    #[init(val = true)]
    shadow_enabled: bool,
    /// From afar, its system draws it as a point of light.
    pub has_point: bool,
    light: Option<Gd<DirectionalLight3D>>,
    base: Base<Node3D>,
}

#[godot_api]
impl INode3D for StarSphere {
    fn on_notification(&mut self, what: Node3DNotification) {
        schedule::join(self, what);
    }

    fn get_configuration_warnings(&self) -> PackedStringArray {
        let touches = |planet: &DynGd<Node3D, dyn Globe>| {
            self.height_of(exact::pose(planet).translation) < planet.dyn_bind().radius_m()
        };
        let warning = |planet: DynGd<Node3D, dyn Globe>| {
            let name = planet.get_name();
            GString::from(&format!(
                "This star touches the planet \"{name}\": move it away, or lower its radius."
            ))
        };
        registry::of(&self.base()).implementing().filter(touches).map(warning).collect()
    }
}

#[script_api]
impl StarSphere {
    /// The colour of a black body at its temperature.
    #[func]
    fn get_color(&self) -> Color {
        to_color(star::color(self.temperature))
    }
}

impl Scheduled for StarSphere {
    const ROLES: &[Role] = &[role::<dyn Surface>()];
    const WORLD_STEPS: &[WorldStep] = &[
        super::STEP,
        WorldStep {
            name: "starlight",
            phase: Phase::Interpolation,
            run: |registry| registry.members().into_iter().for_each(Self::keep_light),
        },
    ];
}

impl StarSphere {
    fn keep_light(mut this: Gd<Self>) {
        if !Viewers::of(this.upcast_ref()).want_visuals() {
            return;
        }
        sky_textures::poll();
        let known = this.bind().light.as_ref().and_then(alive);
        let mut light = known.unwrap_or_else(|| {
            let mut light = DirectionalLight3D::new_alloc();
            light.set_name("Light");
            light.set_as_top_level(true);
            light.set_physics_interpolation_mode(PhysicsInterpolationMode::OFF);
            light.set_shadow_mode(ShadowMode::PARALLEL_2_SPLITS);
            light.set_param(Param::SHADOW_SPLIT_1_OFFSET, 0.125);
            light.set_param(Param::SHADOW_MAX_DISTANCE, SHADOW_DISTANCE_M);
            this.add_child_ex(&light).internal(InternalMode::BACK).done();
            light
        });
        if light.has_shadow() != this.bind().shadow_enabled {
            light.set_shadow(this.bind().shadow_enabled);
        }
        this.bind_mut().light = Some(light);
    }

    pub fn set_light(&mut self, energy: f64, casts_shadows: bool) {
        (self.light_energy, self.shadow_enabled) = (energy, casts_shadows);
    }

    /// From a point of the scene to its surface.
    fn height_of(&self, point: DVec3) -> f64 {
        exact::pose(&self.base()).translation.distance(point) - self.radius
    }

    /// Whether it is large enough to be seen in front of its planets.
    pub(super) fn fills_view_from(&self, eye: DVec3) -> bool {
        self.radius > 0.01 * exact::pose(&self.base()).translation.distance(eye)
    }

    /// Also turns its light to shine at `eye`.
    pub(super) fn sun(&self, eye: DVec3) -> Option<(Gd<DirectionalLight3D>, Sun)> {
        let (mut light, pose) = (self.light.as_ref().and_then(alive)?, exact::pose(&self.base()));
        let (before, towards) =
            (exact::pose(&light).matrix3, (pose.translation - eye).normalize_or(DVec3::Y));
        if before.z_axis.distance(towards) > LEAST_TURN {
            let turn = DMat3::from_quat(DQuat::from_rotation_arc(before.z_axis, towards));
            exact::set_transform(&mut light, DAffine3::from_mat3(turn * before));
        }
        let mut sun = Sun::star(pose, self.radius, self.temperature, self.light_energy);
        (sun.activity, sun.seed, sun.has_point) =
            (self.activity, Seed::new(self.seed), self.has_point);
        Some((light, sun))
    }
}

#[godot_dyn]
impl Surface for StarSphere {
    fn clearance_m(&mut self, point: DVec3) -> Option<f64> {
        Some(self.height_of(point))
    }
}
