//! A star that can be seen, and that lights its planets.

use glam::{DAffine3, DMat3, DQuat, DVec3};
use godot::classes::DirectionalLight3D;
use godot::classes::directional_light_3d::ShadowMode;
use godot::classes::light_3d::Param;
use godot::classes::node::{InternalMode, PhysicsInterpolationMode};
use godot::classes::notify::Node3DNotification;
use godot::prelude::*;
use starloom_settings::Limit;
use starloom_sky::star::{self, SUN_K, TEMPERATURE_K};
use starloom_space::Seed;

use super::holdings;
use super::suns::{Disc, Sun};
use crate::arguments::Call;
use crate::convert::to_color;
use crate::exact;
use crate::look::SHADOW_DISTANCE_M;
use crate::planet::OctreePlanet;
use crate::stage::{self, Role};

const CALL: Call = Call("StarSphere");
const RADIUS: Limit = Limit::new("radius", 1e-3, 1e13);
const ENERGY: Limit = Limit::new("light_energy", 0.0, 100.0);
const ACTIVITY: Limit = Limit::new("activity", 0.0, 1.0);
/// A smaller turn of its light is left out, since each makes shadows shimmer.
const LEAST_TURN: f64 = 1e-4;

/// A star: a glowing surface with spots and a corona, drawn at any distance.
///
/// It lights each planet from that planet's own direction, and the objects around the camera with a
/// [DirectionalLight3D] of its own. For planets to orbit it, make it the child of a [GravityBody].
#[derive(GodotClass)]
#[class(tool, init, base = Node3D)]
pub struct StarSphere {
    /// The Sun's is 6.957e8. From 1 mm to 1e13 m.
    #[export]
    #[var(set, hint = NONE, hint_string = "scientific:m")]
    #[init(val = 1000.0)]
    radius: f64,
    /// Sets its colour, and that of its light. From 1,000 to 100,000.
    #[export(range = (1000.0, 100000.0, 1.0, exp, suffix = "K"))]
    #[var(set)]
    #[init(val = SUN_K)]
    temperature: f64,
    /// How many spots and prominences it has. From 0 to 1.
    #[export(range = (0.0, 1.0, 0.01))]
    #[var(set)]
    #[init(val = 0.5)]
    activity: f64,
    /// Where they are.
    #[export]
    seed: i64,
    /// Its light is this strong at any distance, as it is to an eye that adapts. From 0 to 100.
    #[export_group(name = "Light")]
    #[export(range = (0.0, 4.0, 0.01, or_greater))]
    #[var(set)]
    #[init(val = 1.0)]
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
        if what == Node3DNotification::ENTER_TREE {
            stage::join(Role::Star, &self.to_gd().upcast());
        }
    }

    fn get_configuration_warnings(&self) -> PackedStringArray {
        let touches = |planet: &Gd<OctreePlanet>| {
            self.height_of(exact::pose(planet.upcast_ref()).translation)
                < planet.bind().radius_and_gravity().0
        };
        let warning = |planet: Gd<OctreePlanet>| {
            let name = planet.get_name();
            GString::from(&format!(
                "This star touches the planet \"{name}\": move it away, or lower its radius."
            ))
        };
        stage::members(Role::Planet).into_iter().filter(touches).map(warning).collect()
    }
}

#[godot_api]
impl StarSphere {
    /// The colour of a black body at its temperature.
    #[func]
    fn get_color(&self) -> Color {
        to_color(star::color(self.temperature))
    }

    #[func]
    fn set_radius(&mut self, radius: f64) {
        CALL.assign(RADIUS, radius, &mut self.radius);
    }

    #[func]
    fn set_temperature(&mut self, kelvin: f64) {
        CALL.assign(TEMPERATURE_K, kelvin, &mut self.temperature);
    }

    #[func]
    fn set_activity(&mut self, activity: f64) {
        CALL.assign(ACTIVITY, activity, &mut self.activity);
    }

    #[func]
    fn set_light_energy(&mut self, energy: f64) {
        CALL.assign(ENERGY, energy, &mut self.light_energy);
    }
}

impl StarSphere {
    pub fn process_frame(mut this: Gd<Self>) {
        holdings::poll();
        let known = this.bind().light.clone().filter(Gd::is_instance_valid);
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
    pub fn height_of(&self, point: DVec3) -> f64 {
        exact::pose(&self.base()).translation.distance(point) - self.radius
    }

    /// Whether it is large enough to be seen in front of its planets.
    pub(super) fn fills_view_from(&self, eye: DVec3) -> bool {
        self.radius > 0.01 * exact::pose(&self.base()).translation.distance(eye)
    }

    /// Also turns its light to shine at `eye`.
    pub(super) fn sun(&self, eye: DVec3) -> Option<Sun> {
        let (mut light, pose) =
            (self.light.clone().filter(Gd::is_instance_valid)?, exact::pose(&self.base()));
        let (before, towards) =
            (exact::pose(&light).matrix3, (pose.translation - eye).normalize_or(DVec3::Y));
        if before.z_axis.distance(towards) > LEAST_TURN {
            let turn = DMat3::from_quat(DQuat::from_rotation_arc(before.z_axis, towards));
            exact::set_transform(&mut light, DAffine3::from_mat3(turn * before));
        }
        let disc = Disc {
            pose,
            radius_m: self.radius,
            kelvin: self.temperature,
            activity: self.activity,
            seed: Seed::new(self.seed),
            has_point: self.has_point,
        };
        Some(Sun {
            light,
            color: star::light(self.temperature) * self.light_energy,
            disc,
            is_star: true,
        })
    }
}
