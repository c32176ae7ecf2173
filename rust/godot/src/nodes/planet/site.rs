//! Keeps a chosen site under the origin, so the editor's camera is never in rock and editing is
//! steady on a planet of any size.

use std::sync::Arc;

use glam::{DAffine3, DVec3};
use godot::builtin::math::ApproxEq;
use godot::prelude::*;
use starloom_space::pose::rotation_of;
use starloom_space::sphere;
use starloom_terrain::Lattice;

use super::OctreePlanet;
use crate::resources::PlanetSettings;
use crate::values::convert::{narrow_basis, widen_basis};
use crate::values::{Novelty, exact, in_editor, once_in_scene};

/// How far the ground lies below the origin.
const CLEARANCE_M: f64 = 1.0;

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
        let world = self.body().and_then(|body| body.bind().world());
        (self.site_mode == i64::from(Self::SITE_OFF))
            .then(|| world.map_or_else(|| self.to_gd().upcast(), Gd::upcast))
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

    pub(super) fn hold_site(&mut self) {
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
        let field = lattice.field();
        if self.site_mode == i64::from(Self::SITE_DRY_LAND) {
            (self.site_latitude, self.site_longitude) = sphere::coordinates_of(field.dry_site());
        }
        let up = sphere::direction_at(self.site_latitude, self.site_longitude);
        let basis = narrow_basis(sphere::standing_axes(up).transpose());
        // The rounded rotation is the one that counts from here on.
        let ground = rotation_of(widen_basis(basis)) * up * field.surface_radius_m(up);
        let translation = DVec3::NEG_Y * CLEARANCE_M - ground;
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
        self.pin.held = Some((lattice, self.site_mode, [self.site_latitude, self.site_longitude]));
    }
}
