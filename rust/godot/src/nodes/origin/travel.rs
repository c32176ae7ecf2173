//! Crossing distances that no velocity of Godot's could.

use godot::prelude::*;
use starloom_settings::Limit;
use starloom_settings::script_api;

use super::body_frame::Occasion;
use super::{FloatingOrigin, root_of};
use crate::nodes::gravity::NBodyWorld;
use crate::registry::origins;
use crate::registry::roles::Surface;
use crate::values::{Call, exact, in_editor};
use crate::{registry, schedule};

/// Ten billion light years.
const DISTANCE_M: Limit = Limit::new("distance", 0.0, 1e26);

#[script_api(secondary)]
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
        let is_ready = call.in_tree("the origin", Some(this.clone())).is_some() && !in_editor();
        if let Some((offset, focus)) = offset
            .filter(|_| is_ready)
            .and_then(|offset| Some((offset, Self::checked_focus(&mut this)?)))
        {
            schedule::timed(|| {
                NBodyWorld::gather_all(&registry::of(this.upcast_ref()));
                Self::shift(&this, -offset, Some(&root_of(&this.clone().upcast(), &focus)));
            });
        }
    }

    /// The origin that moves `node`; null if there is none.
    #[func]
    fn find_for(node: Option<Gd<Node3D>>) -> Option<Gd<Self>> {
        let node = Call("FloatingOrigin.find_for").in_tree("node", node)?.upcast();
        origins::of(&node).next()?.try_cast().ok()
    }

    /// How far `node` is from the nearest ground or star, loaded or not; INF if there is none. A speed
    /// in proportion to it leaves one planet and reaches another in seconds, and never overshoots.
    #[func]
    fn get_clearance(node: Option<Gd<Node3D>>) -> f64 {
        let Some(node) = Call("FloatingOrigin.get_clearance").in_tree("node", node) else {
            return f64::NAN;
        };
        let (surfaces, point) =
            (registry::of(&node).implementing::<dyn Surface>(), exact::pose(&node).translation);
        surfaces
            .filter_map(|mut it| it.dyn_bind_mut().clearance_m(point))
            .fold(f64::INFINITY, f64::min)
            .max(0.0)
    }
}

impl FloatingOrigin {
    /// Call when the worlds around a focus have been replaced, so that it is in its new frame at once.
    pub fn arrive(beside: &Gd<Node>) {
        for mut origin in origins::of(beside).flat_map(Gd::try_cast::<Self>) {
            if let Some(focus) = Self::checked_focus(&mut origin) {
                Self::follow_focus(origin, Occasion::Teleport(&focus));
            }
        }
    }
}
