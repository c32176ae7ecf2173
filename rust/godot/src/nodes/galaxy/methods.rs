//! What scripts can ask of a galaxy node.

use glam::DAffine3;
use godot::prelude::*;
use starloom_galaxy::COORDINATE_LY;
use starloom_galaxy::sight::magnitude_of;
use starloom_settings::script_api;

use super::GalaxyChunkSpawner;
use super::runtime::Runtime;
use crate::nodes::origin::FloatingOrigin;
use crate::nodes::system::{StarInfo, StarSystem};
use crate::values::convert::{narrow, narrow_basis, to_exact};
use crate::values::{Call, Coordinates};

/// Ten billion light years.
const FARTHEST_M: f64 = 1e26;

#[script_api(secondary)]
impl GalaxyChunkSpawner {
    /// Whether the stars and the glow are complete for the main viewer's place, and the systems near all viewers are
    /// loaded. For their planets, see [method StarSystem.is_settled].
    #[func(gd_self)]
    fn is_settled(this: Gd<Self>) -> bool {
        this.is_inside_tree() && Self::with_runtime(&this, Runtime::is_settled) == Some(true)
    }

    /// The main viewer's place in the galaxy. That is the first [StarloomViewer], of those that want
    /// visuals if there are any; with none, the current camera.
    #[func(gd_self)]
    fn get_viewer_position(this: Gd<Self>) -> PackedFloat64Array {
        let place = |runtime: &mut Runtime| runtime.place_of(runtime.viewer().translation);
        Self::with_runtime(&this, place).map(to_exact).unwrap_or_default()
    }

    /// Moves the galaxy, so that the main viewer is at `position`, and from there by `offset`: three
    /// doubles in the scene's units and along its axes, or none.
    #[func(gd_self)]
    fn set_viewer_position(
        this: Gd<Self>,
        position: PackedFloat64Array,
        #[opt(default = &PackedFloat64Array::new())] offset: PackedFloat64Array,
    ) {
        let call = Call("GalaxyChunkSpawner.set_viewer_position");
        let Some(anchor_ly) = call.accept(position.within("position", COORDINATE_LY.max)) else {
            return;
        };
        let offset = if offset.is_empty() {
            Ok(Default::default())
        } else {
            offset.within("offset", FARTHEST_M)
        };
        let Some(offset) = call.accept(offset) else { return };
        Self::with_runtime(&this, |runtime| {
            let pose = DAffine3 {
                translation: runtime.viewer().translation - offset,
                ..runtime.frame.pose
            };
            let frame = runtime.frame.moved(anchor_ly, pose);
            runtime.set_frame(frame);
            runtime.follow_viewers();
            // A system that has been left has cost the frame its precision.
            runtime.set_frame(frame);
        });
    }

    /// From the main viewer to a place in the galaxy: in light years, along the scene's axes.
    #[func(gd_self)]
    fn get_offset_to(this: Gd<Self>, position: PackedFloat64Array) -> Vector3 {
        let place = position.within("position", COORDINATE_LY.max);
        let offset = Call("GalaxyChunkSpawner.get_offset_to").accept(place).and_then(|place| {
            Self::with_runtime(&this, |runtime| {
                runtime.frame.pose.matrix3
                    * -runtime.frame.offset_from(place, runtime.viewer().translation)
            })
        });
        narrow(offset.unwrap_or_default())
    }

    /// The galaxy's axes in the scene. They turn while the viewer stands on a planet. For
    /// [method StarFinder.pick], multiply a global direction by this from the left: `direction * axes`.
    #[func(gd_self)]
    fn get_axes(this: Gd<Self>) -> Basis {
        narrow_basis(
            Self::with_runtime(&this, |runtime| runtime.frame.pose.matrix3).unwrap_or_default(),
        )
    }

    /// Loads the system of `star` at once, and moves the galaxy until the main viewer looks at one of its
    /// bodies, from three radii away. -1 is [method StarSystem.get_home_index]. Null after an error.
    /// Only a [FloatingOrigin] keeps the body in view as it moves on.
    #[func(gd_self)]
    fn jump_to(
        this: Gd<Self>,
        star: Option<Gd<StarInfo>>,
        #[opt(default = -1)] body: i64,
    ) -> Option<Gd<StarSystem>> {
        let call = Call("GalaxyChunkSpawner.jump_to");
        let star =
            star.or_else(|| call.refuse("star is null, but must be a StarInfo"))?.bind().star;
        let system =
            call.accept(Self::with_runtime(&this, |runtime| runtime.jump_to(star, body))?)?;
        Some(this)
            .filter(Gd::is_instance_valid)
            .inspect(|this| FloatingOrigin::arrive(&this.clone().upcast()));
        Some(system).filter(Gd::is_instance_valid)
    }

    /// The loaded systems: the main viewer's, nearest first, and then those of the others.
    #[func(gd_self)]
    fn get_systems(this: Gd<Self>) -> Array<Gd<StarSystem>> {
        let systems = |runtime: &mut Runtime| {
            runtime.systems.loaded.iter().map(|loaded| loaded.system.clone()).collect()
        };
        Self::with_runtime(&this, systems).unwrap_or_default()
    }

    /// About how many stars the disc has; INF for the endless field.
    #[func]
    #[any_thread]
    fn get_star_count(&self) -> f64 {
        let disc = self.galaxy().ok().and_then(|galaxy| galaxy.disc);
        disc.map_or(f64::INFINITY, |disc| disc.star_count())
    }

    /// The `stars` in its meshes, the `faintest_magnitude` that is drawn, and the loaded `systems`.
    #[func(gd_self)]
    fn get_stats(this: Gd<Self>) -> VarDictionary {
        let stats = |runtime: &mut Runtime| {
            vdict! {
                "stars" => runtime.star_count() as i64,
                "faintest_magnitude" => magnitude_of(runtime.faintest_flux()),
                "systems" => runtime.systems.loaded.len() as i64,
            }
        };
        Self::with_runtime(&this, stats).unwrap_or_default()
    }
}
