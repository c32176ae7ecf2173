//! Keeps a chosen site under the origin, so the editor's camera is never in rock and editing is
//! steady on a planet of any size.

use std::sync::Arc;

use glam::{DAffine3, DVec3};
use godot::builtin::math::ApproxEq;
use godot::prelude::*;
use starloom_jobs::{Priority, Task};
use starloom_space::pose::rotation_of;
use starloom_space::sphere;
use starloom_terrain::Lattice;

use super::OctreePlanet;
use crate::resources::PlanetSettings;
use crate::schedule::workers;
use crate::values::convert::{narrow_basis, widen_basis};
use crate::values::{Novelty, exact, in_editor, once_in_scene, threads};

/// How far the ground lies below the origin.
const CLEARANCE_M: f64 = 1.0;

/// A site that has been asked for.
#[derive(Clone)]
pub struct Site {
    lattice: Arc<Lattice>,
    /// `None` for dry land.
    coordinates: Option<(f64, f64)>,
    /// The planet's transform until the site is found: at sea level.
    provisional: DAffine3,
}

/// The transform that puts the point `radius_m` from the centre under the origin.
fn transform_for(up: DVec3, radius_m: f64) -> DAffine3 {
    // The rounded rotation is the one that counts from here on.
    let matrix3 = widen_basis(narrow_basis(sphere::standing_axes(up).transpose()));
    DAffine3 {
        matrix3,
        translation: DVec3::NEG_Y * CLEARANCE_M - rotation_of(matrix3) * up * radius_m,
    }
}

fn straight(transform: DAffine3) -> DAffine3 {
    DAffine3 { matrix3: rotation_of(transform.matrix3), ..transform }
}

impl Site {
    /// Its coordinates and the planet's transform. It waits for the maps.
    fn find(&self) -> ((f64, f64), DAffine3) {
        let field = self.lattice.field();
        let at = self.coordinates.unwrap_or_else(|| sphere::coordinates_of(field.dry_site()));
        let up = sphere::direction_at(at.0, at.1);
        (at, transform_for(up, field.surface_radius_m(up)))
    }

    /// The pose that the planet will have, given its provisional one.
    pub fn final_pose(&self, pose: DAffine3) -> DAffine3 {
        pose * straight(self.provisional).inverse() * straight(self.find().1)
    }
}

/// What the transform was last set for.
#[derive(Default)]
pub struct Pin {
    held: Option<(Arc<Lattice>, i64, [f64; 2])>,
    transform: Transform3D,
    /// The mode and the transform from before the planet was dragged away, for when that is undone.
    let_go: Option<(i64, Transform3D)>,
    /// In the last frame it had no site, and was not where it was let go.
    was_away: bool,
    novelty: Novelty,
    /// With the job that finds it, and where the planet was put meanwhile.
    pending: Option<(Site, Task<()>, DVec3)>,
}

impl Pin {
    pub fn pending(&self) -> Option<Site> {
        self.pending.as_ref().map(|(site, ..)| site.clone())
    }
}

/// A script that reads or sets the transform must find the final one there.
pub fn finish_before_use(mut planet: Gd<OctreePlanet>, property: &StringName) {
    let name = property.to_string();
    let parts = ["position", "transform", "basis", "rotation", "rotation_degrees", "quaternion"];
    if parts.contains(&name.trim_start_matches("global_")) {
        planet.bind_mut().finish_site();
    }
}

impl OctreePlanet {
    /// A planet that is added in the editor starts with a site, and with the newest generator.
    pub(super) fn start_if_new_in_editor(&mut self) {
        let node = self.to_gd().upcast::<Node3D>();
        if !self.pin.novelty.is_new(&node) {
            return;
        }
        if self.site_mode == 0
            && self.body().is_none()
            && node.get_transform() == Transform3D::IDENTITY
        {
            self.site_mode = Self::SITE_DRY_LAND.into();
        }
        once_in_scene(node.instance_id(), PlanetSettings::give_newest);
    }

    /// Itself, or the world that it orbits in. `None` while it has a site.
    pub fn node_that_a_site_would_move(&self) -> Option<Gd<Node3D>> {
        (self.site_mode == i64::from(Self::SITE_OFF)).then(|| self.site_node())
    }

    pub(super) fn accept_site_mode(&mut self) {
        self.pin.novelty.rule_out();
        self.base_mut().notify_property_list_changed();
    }

    fn follow_dragging(&mut self) {
        let (now, off) = (self.base().get_transform(), Self::SITE_OFF.into());
        // Undoing a turn goes through angles, and rounds.
        let is_at = |it: Transform3D| now.origin == it.origin && now.basis.approx_eq(&it.basis);
        if self.site_mode != off && self.pin.held.is_some() && !is_at(self.pin.transform) {
            self.pin.let_go = Some((self.site_mode, self.pin.transform));
            self.set_site_mode(off);
        }
        let let_go = self.pin.let_go.filter(|_| self.site_mode == off);
        let is_away = let_go.is_some_and(|(_, place)| !is_at(place));
        if std::mem::replace(&mut self.pin.was_away, is_away) && !is_away {
            let_go.inspect(|&(mode, _)| self.set_site_mode(mode));
        }
    }

    /// Waits for a site that is being found, and moves the planet there. Other threads cannot.
    pub fn finish_site(&mut self) {
        if self.pin.pending.is_none() || threads::is_foreign(&self.base()) {
            return;
        }
        let Some((site, _, put_at)) = self.pin.pending.take() else { return };
        // The origin may have shifted meanwhile.
        let shift = exact::parent_transform(&self.site_node())
            .inverse()
            .transform_vector3(exact::pose(&self.base()).translation - put_at);
        let is_current = self.pin.held.as_ref().is_some_and(|(_, mode, asked)| {
            (*mode, *asked) == (self.site_mode, [self.site_latitude, self.site_longitude])
        });
        self.place_at(&site, shift, is_current);
    }

    /// Call before using the transform of a node that may be a planet.
    pub fn finish_site_of(node: &Gd<Node3D>) {
        node.clone().try_cast::<Self>().into_iter().for_each(|mut it| it.bind_mut().finish_site());
    }

    /// The node that a site moves.
    fn site_node(&self) -> Gd<Node3D> {
        let world = self.body().and_then(|body| body.bind().world());
        world.map_or_else(|| self.to_gd().upcast(), Gd::upcast)
    }

    fn place_at(&mut self, site: &Site, shift: DVec3, takes_coordinates: bool) {
        let (coordinates, transform) = site.find();
        self.put(DAffine3 { translation: transform.translation + shift, ..transform });
        if takes_coordinates {
            (self.site_latitude, self.site_longitude) = coordinates;
            self.pin.held = Some((Arc::clone(&site.lattice), self.site_mode, coordinates.into()));
        }
    }

    pub(super) fn hold_site(&mut self) {
        if self.pin.pending.as_mut().is_some_and(|(_, job, _)| job.try_take().is_some()) {
            self.finish_site();
        }
        if in_editor() {
            self.follow_dragging();
        }
        let lattice = (self.site_mode != i64::from(Self::SITE_OFF)).then(|| self.solid()).flatten();
        let Some(lattice) = lattice else {
            self.pin.held = None;
            return;
        };
        // In a game, new terrain must not pull the planet out from under the player. The editor
        // follows it once its maps are made.
        let asked = (self.site_mode, [self.site_latitude, self.site_longitude]);
        if self.pin.held.as_ref().is_some_and(|(known, mode, site)| {
            (!in_editor() || Arc::ptr_eq(known, &lattice) || !lattice.field().is_ready())
                && (*mode, *site) == asked
        }) {
            return;
        }
        let given = (self.site_latitude, self.site_longitude);
        let provisional =
            transform_for(sphere::direction_at(given.0, given.1), lattice.field().radius_m());
        let coordinates = (self.site_mode != i64::from(Self::SITE_DRY_LAND)).then_some(given);
        let site = Site { lattice: Arc::clone(&lattice), coordinates, provisional };
        self.pin.pending = None;
        // A script on the planet reads its transform without telling it, and so may one on its child,
        // or one that uses the world that it orbits in.
        let is_unwatched = self.base().get_script().is_none()
            && self.base().get_child_count() == 0
            && self.body().is_none();
        let Some(pool) = workers::spawner()
            .filter(|_| is_unwatched && !in_editor() && !lattice.field().is_ready())
        else {
            return self.place_at(&site, DVec3::ZERO, true);
        };
        self.put(provisional);
        let (copy, put_at) = (site.clone(), exact::pose(&self.base()).translation);
        self.pin.pending =
            Some((site, pool.spawn(Priority::Urgent, move || _ = copy.find()), put_at));
        self.pin.held = Some((lattice, asked.0, asked.1));
    }

    fn put(&mut self, DAffine3 { matrix3, translation }: DAffine3) {
        let basis = narrow_basis(matrix3);
        match self.body().and_then(|body| Some((body.clone().bind().world()?.upcast(), body))) {
            Some((mut world, body)) => {
                let in_world = exact::transform_in(body.upcast_ref(), &world);
                let in_world = DAffine3 { matrix3: rotation_of(in_world.matrix3), ..in_world };
                let matrix3 = rotation_of(widen_basis(basis));
                exact::set_transform(&mut self.base_mut(), DAffine3::IDENTITY);
                exact::set_transform(
                    &mut world,
                    DAffine3 { matrix3, translation } * in_world.inverse(),
                );
            }
            None => {
                let mut node = self.base_mut();
                node.set_basis(basis);
                exact::set_position(&mut node, translation);
            }
        }
        self.pin.transform = self.base().get_transform();
        let pose = exact::pose(&self.base());
        self.last_pose = pose;
    }
}
