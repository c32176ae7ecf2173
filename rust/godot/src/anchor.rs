//! A node that stands at a latitude and longitude.

use std::sync::Arc;

use glam::{DAffine3, DMat3};
use godot::classes::notify::Node3DNotification;
use godot::prelude::*;
use godot::register::info::{PropertyInfo, PropertyUsageFlags};
use starloom_settings::Limit;
use starloom_space::sphere;
use starloom_terrain::Lattice;

use crate::arguments::Call;
use crate::convert::widen;
use crate::exact;
use crate::planet::{OctreePlanet, current_camera};
use crate::stage::{self, Role};

pub const LATITUDE: Limit = Limit::new("latitude", -90.0, 90.0);
pub const LONGITUDE: Limit = Limit::new("longitude", -360.0, 360.0);
pub const ALTITUDE_M: Limit = Limit::new("altitude", -1e8, 1e13);
const HEADING: Limit = Limit::new("heading", -360.0, 360.0);
const CALL: Call = Call("SurfaceAnchor");
const NO_PLANET: &str =
    "SurfaceAnchor has no planet: make it a child of an OctreePlanet, or set its planet.";

/// Holds its children at an exact place on a planet, upright.
///
/// A plain child of a large planet is only placed to within half a metre, and trembles as the
/// origin moves. An anchor computes its place in double precision, and follows the ground when the
/// terrain changes. Scripts cannot set its transform. In the editor, a new one starts on the ground
/// in view, and can be dragged over it and turned.
#[derive(GodotClass)]
#[class(tool, init, base = Node3D)]
pub struct SurfaceAnchor {
    /// Empty: the nearest [OctreePlanet] above this node in the tree.
    #[export(node_path = ("OctreePlanet"))]
    planet: NodePath,
    /// Degrees north, towards the planet's +y. From -90 to 90.
    #[export(range = (-90.0, 90.0, 0.0000001, degrees))]
    #[var(set)]
    latitude: f64,
    /// Degrees east: 0 is the planet's +z, and 90 its +x. From -360 to 360.
    #[export(range = (-180.0, 180.0, 0.0000001, degrees))]
    #[var(set)]
    longitude: f64,
    /// Above the ground.
    #[export(range = (-100.0, 1000.0, 0.001, or_greater, or_less, suffix = "m"))]
    #[var(set)]
    altitude: f64,
    /// Where -z points, in degrees clockwise from north. From -360 to 360.
    #[export(range = (-180.0, 180.0, 0.1, degrees))]
    #[var(set)]
    heading: f64,
    /// The place in the planet's frame, and the terrain that it was found on.
    site: Option<(DAffine3, Arc<Lattice>)>,
    /// The transform that it last gave itself.
    placed: Option<Transform3D>,
    /// It has been given some, as every copy of an anchor is.
    has_coordinates: bool,
    is_lost: bool,
    base: Base<Node3D>,
}

#[godot_api]
impl INode3D for SurfaceAnchor {
    fn on_notification(&mut self, what: Node3DNotification) {
        if what == Node3DNotification::ENTER_TREE {
            self.base_mut().set_as_top_level(true);
            stage::join(Role::Anchor, &self.to_gd().upcast());
            self.start_in_view();
            self.stand();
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

#[godot_api]
impl SurfaceAnchor {
    #[func]
    fn set_latitude(&mut self, latitude: f64) {
        CALL.assign(LATITUDE, latitude, &mut self.latitude);
        self.move_site();
    }

    #[func]
    fn set_longitude(&mut self, longitude: f64) {
        CALL.assign(LONGITUDE, longitude, &mut self.longitude);
        self.move_site();
    }

    #[func]
    fn set_altitude(&mut self, altitude: f64) {
        CALL.assign(ALTITUDE_M, altitude, &mut self.altitude);
        self.move_site();
    }

    #[func]
    fn set_heading(&mut self, heading: f64) {
        CALL.assign(HEADING, heading, &mut self.heading);
        self.move_site();
    }
}

impl SurfaceAnchor {
    fn move_site(&mut self) {
        (self.site, self.has_coordinates) = (None, true);
        if self.base().is_inside_tree() {
            self.stand();
        }
    }

    fn find_planet(&self) -> Option<Gd<OctreePlanet>> {
        if self.planet.is_empty() {
            std::iter::successors(self.base().get_parent(), |node| node.get_parent())
                .find_map(|node| node.try_cast().ok())
        } else {
            self.base().try_get_node_as(&self.planet)
        }
    }

    /// A node from a scene file has its owner before it enters the tree. A new one gets it after.
    fn start_in_view(&mut self) -> Option<()> {
        let is_new = self.base().get_owner().is_none()
            && self.base().get_scene_file_path().is_empty()
            && !std::mem::replace(&mut self.has_coordinates, true);
        let mut planet = self.find_planet().filter(|_| is_new && stage::in_editor())?;
        let camera = current_camera(&self.base())?.get_global_transform();
        let far = camera.origin.distance_to(planet.get_global_position());
        let ray = vslice![camera.origin, camera * (Vector3::FORWARD * far)];
        let hit = planet.call("intersect_ray", ray).try_to::<VarDictionary>().ok()?;
        let seen = hit.get("position").map_or(camera.origin, |position| position.to());
        let point = exact::pose(planet.upcast_ref()).inverse().transform_point3(widen(seen));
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

    /// Returns whether there is a planet to stand on.
    fn stand(&mut self) -> bool {
        let Some(mut planet) = self.find_planet() else { return false };
        let Some(lattice) = planet.bind_mut().lattice() else { return true };
        if stage::in_editor() {
            self.follow_dragging(exact::pose(planet.upcast_ref()));
        }
        // The editor does not wait for new maps.
        let waits = stage::in_editor() && !lattice.field().is_ready();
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
                lattice,
            )
        });
        let wanted = exact::pose(planet.upcast_ref()) * *site;
        // Setting a transform wakes the bodies around it, so rounding alone must not do it.
        if !exact::global_transform(&self.base()).abs_diff_eq(wanted, 1e-5) {
            exact::set_global_transform(&mut self.base_mut(), wanted);
        }
        self.placed = stage::in_editor().then(|| self.base().get_transform());
        true
    }

    pub fn follow_planet(mut this: Gd<Self>) {
        let mut anchor = this.bind_mut();
        let is_lost = !anchor.stand();
        if std::mem::replace(&mut anchor.is_lost, is_lost) != is_lost {
            anchor.base_mut().update_configuration_warnings();
            if is_lost && !stage::in_editor() {
                godot_warn!("{NO_PLANET}");
            }
        }
    }
}
