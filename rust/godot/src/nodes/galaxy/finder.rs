//! The node that searches a galaxy.

use std::cell::Cell;

use glam::DVec3;
use godot::classes::notify::NodeNotification;
use godot::prelude::*;
use starloom_galaxy::search::{RADIUS_LY, TOLERANCE_DEG};
use starloom_galaxy::sight::Sight;
use starloom_galaxy::{COORDINATE_LY, Galaxy, Settings};
use starloom_settings::{godot_settings, script_api};

use super::GalaxyChunkSpawner;
use crate::nodes::system::StarInfo;
use crate::values::{Call, Coordinates, threads};

/// Finds the stars of a [GalaxyChunkSpawner], whether or not they are drawn.
///
/// Places are three doubles, in light years from the galaxy's centre, each within ±1e12. Directions
/// are along the galaxy's axes. After an error, a search returns null or an empty array.
#[godot_settings]
#[derive(GodotClass)]
#[class(tool, init, base = Node)]
pub struct StarFinder {
    /// Empty: the scene's first [GalaxyChunkSpawner]; with none, the default galaxy.
    #[export(node_path = ("GalaxyChunkSpawner"))]
    #[setting(then = review_warnings)]
    spawner: NodePath,
    /// How far from its ray [method pick] looks. From 1e-6 to 45.
    #[setting(default = 1.0, limit = TOLERANCE_DEG, slider = 0.01..=45, exponential, unit = "°")]
    angular_tolerance: f64,
    /// Whether [method pick] also takes the stars within about 50 light years that are too faint to
    /// see. [member GalaxyChunkSpawner.neighbor_brightness] shows them.
    #[export]
    #[init(val = true)]
    pick_neighbors: bool,
    /// What `spawner` last led to, for other threads, which cannot follow a path.
    last_spawner: Cell<Option<InstanceId>>,
    base: Base<Node>,
}

#[godot_api]
impl INode for StarFinder {
    fn on_notification(&mut self, what: NodeNotification) {
        if what == NodeNotification::READY {
            self.named_spawner();
        }
    }

    fn get_configuration_warnings(&self) -> PackedStringArray {
        self.galaxy().err().iter().map(|cause| GString::from(&format!("{cause}."))).collect()
    }
}

#[script_api]
impl StarFinder {
    /// The stars within `radius` light years, nearest first. More than 250,000 are an error.
    #[func]
    #[any_thread]
    fn find_in_radius(&self, centre: PackedFloat64Array, radius: f64) -> Array<Gd<StarInfo>> {
        let call = Call("StarFinder.find_in_radius");
        let found = self.prepare(call, "centre", &centre).and_then(|(galaxy, centre)| {
            call.accept(galaxy.find_in_radius(centre, call.number(RADIUS_LY, radius)?))
        });
        found.into_iter().flatten().map(StarInfo::of).collect()
    }

    /// The star that is nearest to `centre`, however far that is.
    #[func]
    #[any_thread]
    fn find_nearest(&self, centre: PackedFloat64Array) -> Option<Gd<StarInfo>> {
        let (galaxy, centre) = self.prepare(Call("StarFinder.find_nearest"), "centre", &centre)?;
        galaxy.find_nearest(centre, 1).pop().map(StarInfo::of)
    }

    /// In any letter case and spacing. Null, with no error, if no star has that name.
    #[func]
    #[any_thread]
    fn find_by_name(&self, name: GString) -> Option<Gd<StarInfo>> {
        let galaxy = Call("StarFinder.find_by_name").accept(self.galaxy())?;
        galaxy.find_by_name(&name.to_string()).map(StarInfo::of)
    }

    /// Of the stars that are visible from `origin`, the one at the least angle from `direction`. Null
    /// if none is within [member angular_tolerance].
    #[func]
    #[any_thread]
    fn pick(&self, origin: PackedFloat64Array, direction: Vector3) -> Option<Gd<StarInfo>> {
        let call = Call("StarFinder.pick");
        let (galaxy, origin) = self.prepare(call, "origin", &origin)?;
        let (direction, sight) = (call.direction(&direction)?, galaxy.sight_from(origin));
        let near_ly = if self.pick_neighbors { sight.near_ly } else { 0.0 };
        galaxy.pick(Sight { near_ly, ..sight }, direction, self.angular_tolerance).map(StarInfo::of)
    }
}

impl StarFinder {
    fn named_spawner(&self) -> Option<Gd<GalaxyChunkSpawner>> {
        if !threads::is_foreign(&self.base()) {
            let node = self.base().try_get_node_as::<Node>(&self.spawner);
            self.last_spawner.set(node.map(|node| node.instance_id()));
        }
        Gd::try_from_instance_id(self.last_spawner.get()?).ok()
    }

    fn review_warnings(&mut self) {
        if self.base().is_inside_tree() {
            self.named_spawner();
        }
        self.base_mut().update_configuration_warnings();
    }

    fn galaxy(&self) -> Result<Galaxy, String> {
        let spawner = if self.spawner.is_empty() {
            let all = GalaxyChunkSpawner::all_in_tree();
            let is_beside = |other: &&Gd<GalaxyChunkSpawner>| {
                other.get_viewport() == self.base().get_viewport()
            };
            all.iter().find(is_beside).or(all.first()).cloned()
        } else {
            let missing =
                || format!("spawner is \"{}\", but no GalaxyChunkSpawner is there", self.spawner);
            Some(self.named_spawner().ok_or_else(missing)?)
        };
        let default = || Galaxy::new(Settings::default());
        spawner
            .map_or_else(default, |spawner| threads::read(&spawner, GalaxyChunkSpawner::galaxy))
            .map_err(|cause| cause.to_string())
    }

    fn prepare(
        &self,
        call: Call,
        name: &str,
        place: &PackedFloat64Array,
    ) -> Option<(Galaxy, DVec3)> {
        Some((call.accept(self.galaxy())?, call.accept(place.within(name, COORDINATE_LY.max))?))
    }
}
