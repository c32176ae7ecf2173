//! The node that sets what belongs to a whole scene's sky.

use godot::classes::notify::Node3DNotification;
use godot::prelude::*;
use starloom_settings::{godot_settings, script_api};

use crate::registry::Registry;
use crate::schedule::Scheduled;
use crate::{registry, schedule};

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
#[godot_settings]
#[derive(GodotClass)]
#[class(tool, init, base = Node3D)]
pub struct SpaceEnvironment {
    /// How many steps the shaders take: one of the `QUALITY_` constants.
    #[setting(default = 1, choices = "Low,Medium,High")]
    quality: i64,
    /// What lies behind the air: one of the `BACKGROUND_` constants.
    #[setting(choices = "Automatic,Stars,Keep")]
    background: i64,
    /// Of the field of distant stars.
    #[setting(default = 1.0, range = 0..=100, slider = 0..=4)]
    star_brightness: f64,
    /// Brightens dusk, night and deep water, by the light that there is at the camera.
    #[export]
    #[init(val = true)]
    auto_exposure: bool,
    /// Multiplies all sunlight.
    #[setting(default = 1.0, range = 0.001..=1000, slider = 0.01..=8, exponential)]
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
        schedule::join(self, what);
    }

    fn get_configuration_warnings(&self) -> PackedStringArray {
        let first = registry::of(&self.base()).members::<Self>().into_iter().next();
        let message = "Only one SpaceEnvironment counts in a scene: remove this one.";
        let is_second = first.is_some_and(|first| first != self.to_gd());
        is_second.then(|| GString::from(message)).into_iter().collect()
    }
}

#[script_api]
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
}

impl Scheduled for SpaceEnvironment {}

impl Options {
    /// Those of the world's first `SpaceEnvironment`, or the defaults.
    pub fn of(registry: &Registry) -> Self {
        let spaces = registry.members::<SpaceEnvironment>();
        let Some(space) = spaces.first() else {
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
