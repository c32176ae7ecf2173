//! A node that stands at a latitude and longitude.

mod groups;

use std::sync::Arc;

use glam::{DAffine3, DMat3};
use godot::classes::notify::Node3DNotification;
use godot::prelude::*;
use godot::register::info::{PropertyInfo, PropertyUsageFlags};
use rustc_hash::FxHashMap;
use starloom_settings::{godot_settings, script_api};
use starloom_space::sphere;
use starloom_terrain::Lattice;

use crate::nodes::planet::OctreePlanet;
use crate::registry::{self, Registry, Viewers};
use crate::schedule;
use crate::schedule::{Phase, Scheduled, WorldStep};
use crate::values::convert::widen;
use crate::values::{ALTITUDE_M, LATITUDE, LONGITUDE, Novelty, ancestor, exact, in_editor};
use groups::{Footing, Groups, footing_of};

const NO_PLANET: &str =
    "SurfaceAnchor has no planet: make it a child of an OctreePlanet, or set its planet.";

/// Holds its children at an exact place on a planet, upright.
///
/// A plain child of a large planet is only placed to within half a metre, and trembles as the
/// origin moves. An anchor computes its place in double precision, and follows the ground when the
/// terrain changes. Scripts cannot set its transform. In the editor, a new one starts on the ground
/// in view, and can be dragged over it and turned.
#[godot_settings]
#[derive(GodotClass)]
#[class(tool, init, base = Node3D)]
pub struct SurfaceAnchor {
    /// Empty: the nearest [OctreePlanet] above this node in the tree.
    #[export(node_path = ("OctreePlanet"))]
    #[setting(then = loosen)]
    planet: NodePath,
    /// Degrees north, towards the planet's +y. From -90 to 90.
    #[setting(limit = LATITUDE, step = 1e-7, unit = "°", then = move_site)]
    latitude: f64,
    /// Degrees east: 0 is the planet's +z, and 90 its +x. From -360 to 360.
    #[setting(limit = LONGITUDE, slider = -180..=180, step = 1e-7, unit = "°", then = move_site)]
    longitude: f64,
    /// Above the ground.
    #[setting(limit = ALTITUDE_M, slider = -100..=1000, step = 0.001, unit = "m", then = move_site)]
    altitude: f64,
    /// Where -z points, in degrees clockwise from north.
    #[setting(range = -360..=360, slider = -180..=180, step = 0.1, unit = "°", then = move_site)]
    heading: f64,
    /// The place in the planet's frame, and the terrain that it was found on.
    site: Option<(DAffine3, Arc<Lattice>)>,
    /// The transform that it last gave itself.
    placed: Option<Transform3D>,
    novelty: Novelty,
    is_lost: bool,
    /// It is waiting to be placed again, or is being placed.
    is_loose: bool,
    base: Base<Node3D>,
}

#[godot_api]
impl INode3D for SurfaceAnchor {
    fn on_notification(&mut self, what: Node3DNotification) {
        schedule::join(self, what);
        if what == Node3DNotification::ENTER_TREE {
            self.base_mut().set_as_top_level(true);
            self.base_mut().set_notify_local_transform(true);
            self.start_in_view();
            self.is_loose = false;
            self.loosen();
            self.stand(&mut FxHashMap::default());
        } else if what == Node3DNotification::LOCAL_TRANSFORM_CHANGED
            || what == Node3DNotification::EXIT_TREE
        {
            self.loosen();
        }
    }

    fn on_validate_property(&self, property: &mut PropertyInfo) {
        let derived = ["transform", "position", "rotation", "scale", "top_level", exact::PROPERTY];
        if derived.iter().any(|name| property.property_name == *name) {
            property.usage = PropertyUsageFlags::NONE;
        }
    }

    fn get_configuration_warnings(&self) -> PackedStringArray {
        self.is_lost.then(|| GString::from(NO_PLANET)).into_iter().collect()
    }
}

#[script_api]
impl SurfaceAnchor {}

impl Scheduled for SurfaceAnchor {
    const WORLD_STEPS: &[WorldStep] = &[
        WorldStep { name: "anchors", phase: Phase::Follow, run: Self::follow_planets },
        WorldStep { name: "anchors", phase: Phase::Agents, run: Self::follow_planets },
    ];
}

impl SurfaceAnchor {
    /// Whether this node is an anchor that a shift need not move, since it follows its planet.
    pub fn follows_planet(registry: &Registry, node: InstanceId) -> bool {
        registry.with_state(|groups: &mut Groups| groups.has(node))
    }

    fn move_site(&mut self) {
        self.site = None;
        self.novelty.rule_out();
        if self.base().is_inside_tree() {
            self.loosen();
            self.stand(&mut FxHashMap::default());
        }
    }

    fn loosen(&mut self) {
        if self.base().is_inside_tree() && !std::mem::replace(&mut self.is_loose, true) {
            let id = self.base().instance_id();
            registry::of(&self.base()).with_state(|groups: &mut Groups| groups.loose.insert(id));
        }
    }

    fn find_planet(&self) -> Option<Gd<OctreePlanet>> {
        if self.planet.is_empty() {
            ancestor(&self.base())
        } else {
            self.base().try_get_node_as(&self.planet)
        }
    }

    fn start_in_view(&mut self) -> Option<()> {
        let node = self.to_gd().upcast::<Node>();
        let is_new = self.novelty.is_new(&node);
        let mut planet = self.find_planet().filter(|_| is_new)?;
        let camera = Viewers::of(&node).camera?.get_global_transform();
        let far = camera.origin.distance_to(planet.get_global_position());
        let ray = vslice![camera.origin, camera * (Vector3::FORWARD * far)];
        let hit = planet.call("intersect_ray", ray).try_to::<VarDictionary>().ok()?;
        let seen = hit.get("position").map_or(camera.origin, |position| position.to());
        let point = exact::to_local(planet.upcast_ref(), widen(seen));
        (self.latitude, self.longitude) = sphere::coordinates_of(point.try_normalize()?);
        Some(())
    }

    /// Takes its coordinates from where the editor's gizmo, or its undo, has put it.
    fn follow_dragging(&mut self, planet_pose: DAffine3) -> Option<()> {
        self.placed.filter(|&placed| placed != self.base().get_transform())?;
        let dragged = planet_pose.inverse() * exact::pose(&self.base());
        let up = dragged.translation.try_normalize()?;
        let forward = sphere::standing_axes(up).transpose() * -dragged.matrix3.z_axis;
        (self.latitude, self.longitude) = sphere::coordinates_of(up);
        self.heading = (forward.x.atan2(-forward.z).to_degrees() * 1e3).round() / 1e3;
        self.site = None;
        Some(())
    }

    /// Returns the planet that it stands on. `footings` saves asking a planet once for each anchor.
    fn stand(
        &mut self,
        footings: &mut FxHashMap<InstanceId, Option<Footing>>,
    ) -> Option<(InstanceId, Footing)> {
        let mut planet = self.find_planet()?;
        let id = planet.instance_id();
        let (pose, lattice) =
            footings.entry(id).or_insert_with(|| footing_of(&mut planet)).clone()?;
        if in_editor() {
            self.follow_dragging(pose);
        }
        // The editor does not wait for new maps.
        let waits = in_editor() && !lattice.field().is_ready();
        self.site.take_if(|(_, known)| !Arc::ptr_eq(known, &lattice) && !waits);
        let (site, _) = self.site.get_or_insert_with(|| {
            let up = sphere::direction_at(self.latitude, self.longitude);
            let matrix3 =
                sphere::standing_axes(up) * DMat3::from_rotation_y(-self.heading.to_radians());
            (
                DAffine3 {
                    matrix3,
                    translation: up * (lattice.field().surface_radius_m(up) + self.altitude),
                },
                Arc::clone(&lattice),
            )
        });
        let wanted = pose * *site;
        // Setting a transform wakes the bodies around it, so rounding alone must not do it.
        if !exact::global_transform(&self.base()).abs_diff_eq(wanted, 1e-5) {
            exact::set_global_transform(&mut self.base_mut(), wanted);
        }
        self.placed = in_editor().then(|| self.base().get_transform());
        Some((id, (pose, lattice)))
    }

    fn follow_planets(registry: &Registry) {
        let mut groups: Groups = registry.with_state(std::mem::take);
        let mut footings = FxHashMap::default();
        for id in groups.update() {
            let this = Gd::<Self>::try_from_instance_id(id).ok().filter(|it| it.is_inside_tree());
            let is_here = |it: &Gd<Self>| std::ptr::eq(&*registry::of(it), registry);
            let Some(mut this) = this.filter(is_here) else { continue };
            let node = this.clone().upcast::<Node3D>();
            let mut anchor = this.bind_mut();
            anchor.is_loose = true;
            let stands_on = anchor.stand(&mut footings);
            let is_lost = stands_on.is_none();
            // The editor's anchors wait for new maps, and are few.
            let place = stands_on.zip(anchor.site.as_ref()).filter(|_| !in_editor());
            let join = |((planet, footing), &(site, _))| groups.add(node, site, planet, footing);
            anchor.is_loose = !place.is_some_and(join);
            groups.loose.extend(anchor.is_loose.then_some(id));
            if std::mem::replace(&mut anchor.is_lost, is_lost) != is_lost {
                anchor.base_mut().update_configuration_warnings();
                if is_lost && !in_editor() {
                    godot_warn!("{NO_PLANET}");
                }
            }
        }
        registry.with_state(|since: &mut Groups| {
            groups.loose.extend(since.loose.drain());
            *since = groups;
        });
    }
}
