//! Crossing distances that no velocity of Godot's could.

use godot::prelude::*;
use starloom_settings::Limit;

use super::rider::Occasion;
use super::{FloatingOrigin, carries, root_of};
use crate::arguments::Call;
use crate::evolved::EvolvedWorld;
use crate::planet::OctreePlanet;
use crate::sky::StarSphere;
use crate::stage::{self, Role};
use crate::{exact, galaxy};

/// Ten billion light years.
const DISTANCE_M: Limit = Limit::new("distance", 0.0, 1e26);

#[godot_api(secondary)]
impl FloatingOrigin {
    /// Takes the focus `distance` metres along a global `direction`, by shifting all else the other
    /// way. Call it in every frame for flight that is too fast for physics, up to 1e26 m at a time.
    /// Nothing is collided with: see [method get_clearance].
    #[func(gd_self)]
    fn advance(mut this: Gd<Self>, direction: Vector3, distance: f64) {
        let call = Call("FloatingOrigin.advance");
        let offset = call
            .direction(&direction)
            .and_then(|direction| Some(direction * call.number(DISTANCE_M, distance)?));
        let is_ready =
            call.in_tree("the origin", Some(this.clone())).is_some() && !stage::in_editor();
        if let Some((offset, focus)) = offset
            .filter(|_| is_ready)
            .and_then(|offset| Some((offset, Self::checked_focus(&mut this)?)))
        {
            stage::timed(|| {
                stage::gather_worlds();
                Self::shift(&this, -offset, Some(&root_of(&this.clone().upcast(), &focus)));
            });
        }
    }

    /// The origin that moves `node`; null if there is none.
    #[func]
    fn find_for(node: Option<Gd<Node3D>>) -> Option<Gd<Self>> {
        let node = Call("FloatingOrigin.find_for").in_tree("node", node)?.upcast();
        stage::members::<Self>(Role::Origin)
            .into_iter()
            .find(|origin| carries(&origin.clone().upcast(), &node))
    }

    /// How far `node` is from the nearest ground or star, loaded or not; INF if there is none. A speed
    /// in proportion to it leaves one planet and reaches another in seconds, and never overshoots.
    #[func]
    fn get_clearance(node: Option<Gd<Node3D>>) -> f64 {
        let Some(node) = Call("FloatingOrigin.get_clearance").in_tree("node", node) else {
            return f64::NAN;
        };
        let (world, point) = (node.get_world_3d(), exact::pose(&node).translation);
        let planets = stage::members::<OctreePlanet>(Role::Planet).into_iter();
        let stars = stage::members::<StarSphere>(Role::Star).into_iter();
        let grounds = planets
            .filter(|planet| planet.get_world_3d() == world)
            .map(|mut planet| planet.bind_mut().altitude_of(point));
        let surfaces = stars
            .filter(|star| star.get_world_3d() == world)
            .map(|star| star.bind().height_of(point));
        let oddities = stage::members::<EvolvedWorld>(Role::Evolved).into_iter();
        let oddities =
            oddities.filter(|it| it.get_world_3d() == world).map(|it| it.bind().clearance_m(point));
        grounds
            .chain(surfaces)
            .chain(oddities)
            .fold(galaxy::clearance_m(world.as_ref(), point), f64::min)
            .max(0.0)
    }
}

impl FloatingOrigin {
    /// Call when the worlds around a focus have been replaced, so that it is in its new frame at once.
    pub fn arrive(beside: &Gd<Node>) {
        let origins = stage::members::<Self>(Role::Origin).into_iter();
        for mut origin in origins.filter(|origin| carries(&origin.clone().upcast(), beside)) {
            if let Some(focus) = Self::checked_focus(&mut origin) {
                Self::follow_focus(origin, Occasion::Teleport(&focus));
            }
        }
    }
}
