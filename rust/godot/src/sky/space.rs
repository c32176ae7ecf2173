//! The node that sets what belongs to a whole scene's sky.

use godot::classes::World3D;
use godot::classes::notify::Node3DNotification;
use godot::prelude::*;
use starloom_settings::Limit;

use crate::arguments::Call;
use crate::stage::{self, Role};

const CALL: Call = Call("SpaceEnvironment");
const EXPOSURE: Limit = Limit::new("exposure", 1e-3, 1e3);
const STAR_BRIGHTNESS: Limit = Limit::new("star_brightness", 0.0, 100.0);
/// Through the air, the clouds and the waves, at each quality.
const STEPS: [[f32; 3]; 3] = [[7.0, 20.0, 4.0], [12.0, 36.0, 8.0], [24.0, 96.0, 16.0]];

const GLOW_STEPS: [f32; 3] = [16.0, 28.0, 48.0];

#[derive(Clone, Copy)]
pub struct Options {
    pub steps: Vector3,
    pub glow_steps: f32,
    /// `None`: unless the scene has a sky of its own.
    pub draws_stars: Option<bool>,
    pub star_brightness: f64,
    pub auto_exposure: bool,
    pub exposure: f64,
    pub tint_sunlight: bool,
}

/// The quality, exposure and background of the skies in its scene. A scene needs none: without
/// one, these defaults hold.
#[derive(GodotClass)]
#[class(tool, init, base = Node3D)]
pub struct SpaceEnvironment {
    /// How many steps the shaders take: one of the `QUALITY_` constants.
    #[export(enum = (Low, Medium, High))]
    #[var(set)]
    #[init(val = 1)]
    quality: i64,
    /// What lies behind the air: one of the `BACKGROUND_` constants.
    #[export(enum = (Automatic, Stars, Keep))]
    #[var(set)]
    background: i64,
    /// Of the field of distant stars. From 0 to 100.
    #[export(range = (0.0, 4.0, 0.01, or_greater))]
    #[var(set)]
    #[init(val = 1.0)]
    star_brightness: f64,
    /// Brightens dusk, night and deep water, by the light that there is at the camera.
    #[export]
    #[init(val = true)]
    auto_exposure: bool,
    /// Multiplies all sunlight. From 0.001 to 1,000.
    #[export(range = (0.01, 8.0, 0.01, or_greater, exp))]
    #[var(set)]
    #[init(val = 1.0)]
    exposure: f64,
    /// Gives your own objects the sunlight that comes through the air: warm at dusk, and none at
    /// night. The light's own properties stay as they are.
    #[export]
    #[init(val = true)]
    tint_sunlight: bool,
    base: Base<Node3D>,
}

#[godot_api]
impl INode3D for SpaceEnvironment {
    fn on_notification(&mut self, what: Node3DNotification) {
        if what == Node3DNotification::ENTER_TREE {
            stage::join(Role::Space, &self.to_gd().upcast());
        }
    }

    fn get_configuration_warnings(&self) -> PackedStringArray {
        let (world, spaces) = (self.base().get_world_3d(), stage::members::<Node3D>(Role::Space));
        let first = spaces.into_iter().find(|space| space.get_world_3d() == world);
        let message = "Only one SpaceEnvironment counts in a scene: remove this one.";
        let is_second = first.is_some_and(|first| first != self.to_gd().upcast());
        is_second.then(|| GString::from(message)).into_iter().collect()
    }
}

#[godot_api]
impl SpaceEnvironment {
    /// Up to 7 steps through air, 20 through clouds, 4 over waves and 16 through a galaxy. Water mirrors no clouds.
    #[constant]
    const QUALITY_LOW: i32 = 0;
    /// Up to 12, 36, 8 and 28.
    #[constant]
    const QUALITY_MEDIUM: i32 = 1;
    /// Up to 24, 96, 16 and 48.
    #[constant]
    const QUALITY_HIGH: i32 = 2;
    /// Stars, unless the scene's [Environment] has a colour, a panorama or a sky shader of its own.
    #[constant]
    const BACKGROUND_AUTOMATIC: i32 = 0;
    /// Always stars.
    #[constant]
    const BACKGROUND_STARS: i32 = 1;
    /// The scene's own background and ambient light. The air is drawn over it.
    #[constant]
    const BACKGROUND_KEEP: i32 = 2;

    #[func]
    fn set_quality(&mut self, quality: i64) {
        if CALL.choice("quality", quality, STEPS.len()) {
            self.quality = quality;
        }
    }

    #[func]
    fn set_background(&mut self, background: i64) {
        if CALL.choice("background", background, 3) {
            self.background = background;
        }
    }

    #[func]
    fn set_star_brightness(&mut self, brightness: f64) {
        CALL.assign(STAR_BRIGHTNESS, brightness, &mut self.star_brightness);
    }

    #[func]
    fn set_exposure(&mut self, exposure: f64) {
        CALL.assign(EXPOSURE, exposure, &mut self.exposure);
    }
}

impl Options {
    /// Those of the world's first `SpaceEnvironment`, or the defaults.
    pub fn of(world: Option<&Gd<World3D>>) -> Self {
        let spaces = stage::members::<SpaceEnvironment>(Role::Space);
        let Some(space) = spaces.iter().find(|space| space.get_world_3d().as_ref() == world) else {
            let steps = Vector3::from_array(STEPS[1]);
            return Self {
                steps,
                glow_steps: GLOW_STEPS[1],
                draws_stars: None,
                star_brightness: 1.0,
                auto_exposure: true,
                exposure: 1.0,
                tint_sunlight: true,
            };
        };
        let space = space.bind();
        Self {
            steps: Vector3::from_array(STEPS[space.quality as usize]),
            glow_steps: GLOW_STEPS[space.quality as usize],
            draws_stars: [None, Some(true), Some(false)][space.background as usize],
            star_brightness: space.star_brightness,
            auto_exposure: space.auto_exposure,
            exposure: space.exposure,
            tint_sunlight: space.tint_sunlight,
        }
    }
}
