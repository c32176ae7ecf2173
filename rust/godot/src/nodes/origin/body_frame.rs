//! Keeps the scene in the frame of the body that the focus is near, so that its ground stands still
//! for the physics engine, and the sky moves.

use glam::{DAffine3, DMat3, DVec3};
use godot::classes::PhysicsBody3D;
use godot::prelude::*;
use starloom_gravity::frames::Frame;

use super::frame_change::FrameChange;
use super::orbit_forces::OrbitForces;
use super::parking::Parking;
use super::root_of;
use crate::nodes::gravity::{GravityBody, NBodyWorld, Simulation};
use crate::physics::Velocities;
use crate::registry;
use crate::registry::origins::carries;
use crate::registry::roles;
use crate::values::exact;

/// A focus that ends a tick this far from where its velocity could take it has been teleported.
const JUMP_M: f64 = 100.0;

/// When the frame is looked at.
#[derive(Clone, Copy, PartialEq)]
pub enum Occasion<'a> {
    /// The worlds are about to move. Only a focus that has appeared somewhere changes frame.
    BeforeTick,
    AfterTick,
    /// This node has been put somewhere.
    Teleport(&'a Gd<Node3D>),
}

#[derive(Default)]
pub struct BodyFrame {
    world: Option<Gd<NBodyWorld>>,
    /// The world's rotation in the scene when the lights last turned with it.
    sky: DMat3,
    focus_was_at: DVec3,
    parking: Parking,
    forces: OrbitForces,
}

fn body_around(node: &Gd<Node3D>) -> Option<Gd<GravityBody>> {
    std::iter::successors(Some(node.clone().upcast::<Node>()), |node| node.get_parent())
        .find_map(|node| node.try_cast().ok())
}

/// The frame for `focus`, and how far it is from that frame's ground. `None` if the world has none.
fn choose(simulation: &Simulation, focus: &Gd<Node3D>) -> Option<(Frame, f64)> {
    let hosts = simulation.hosts();
    let vehicle = body_around(focus).and_then(|body| simulation.members.id_of(&body));
    let is_bare =
        |&id: &_| simulation.shown.get(id).is_some() && hosts.iter().all(|host| host.id != id);
    if let Some(id) = vehicle.filter(is_bare) {
        return Some((Frame::Following(id), f64::MIN));
    }
    let point = simulation.to_scene().inverse().transform_point3(exact::pose(focus).translation);
    let heights = hosts.iter().map(|host| host.body.position.distance(point) - host.body.radius);
    let height_m = heights.min_by(f64::total_cmp)?;
    Some((simulation.frame.next(point, &hosts, &simulation.shown.bodies), height_m))
}

impl BodyFrame {
    pub fn with_simulation<R>(&self, work: impl FnOnce(&mut Simulation) -> R) -> Option<R> {
        NBodyWorld::with_simulation(
            self.world.as_ref().filter(|world| world.is_instance_valid())?,
            work,
        )
    }

    pub fn frame_body(&self) -> Option<Gd<GravityBody>> {
        self.with_simulation(|simulation| simulation.members.node(simulation.frame.body()?))?
    }

    pub fn is_rotating(&self) -> bool {
        self.with_simulation(|simulation| matches!(simulation.frame, Frame::Rotating(_)))
            == Some(true)
    }

    /// Lets go of all that it holds, where it is.
    fn leave_frame(&mut self) {
        self.with_simulation(|simulation| simulation.frame = Frame::Inertial);
        std::mem::take(self).parking.release_all();
    }

    pub fn release_all(&mut self) {
        std::mem::take(&mut self.parking).release_all();
    }

    fn has_jumped(&mut self, origin: &Gd<Node>, focus: &Gd<Node3D>) -> bool {
        let position = exact::pose(focus).translation;
        let body = root_of(origin, focus).try_cast::<PhysicsBody3D>();
        let speed = body.map_or(0.0, |body| Velocities::of(&body).linear.length());
        let reach_m = 2.0 * speed * focus.get_physics_process_delta_time() + JUMP_M;
        std::mem::replace(&mut self.focus_was_at, position).distance(position) > reach_m
    }

    /// Returns whether the frame has changed.
    pub fn update(
        &mut self,
        origin: &Gd<Node>,
        focus: &Gd<Node3D>,
        uses_frames: bool,
        occasion: Occasion,
    ) -> bool {
        if self.world.as_ref().is_some_and(|world| !world.is_instance_valid()) {
            self.leave_frame();
        }
        let has_jumped = self.has_jumped(origin, focus);
        let mut jumpers: Vec<_> = has_jumped.then(|| root_of(origin, focus)).into_iter().collect();
        if let Occasion::Teleport(node) = occasion {
            self.parking.release(node);
            jumpers.push(root_of(origin, node));
        }
        let offer = |world: Gd<NBodyWorld>| {
            let floats = !exact::is_scaled(world.upcast_ref());
            let choice = NBodyWorld::with_simulation(&world, |simulation| {
                simulation.set_floats(floats);
                (floats && uses_frames).then(|| choose(simulation, focus))?
            });
            Some((world, choice??))
        };
        let worlds = registry::of(origin).members::<NBodyWorld>().into_iter();
        let offers =
            worlds.filter(|world| carries(origin, &world.clone().upcast())).filter_map(offer);
        let Some((world, (frame, _))) = offers.min_by(|a, b| a.1.1.total_cmp(&b.1.1)) else {
            let had_frame = self.world.is_some();
            self.leave_frame();
            return had_frame;
        };

        let is_first = self.world.as_ref() != Some(&world);
        if is_first {
            self.leave_frame();
            (self.sky, self.focus_was_at) =
                (exact::pose(world.upcast_ref()).matrix3, exact::pose(focus).translation);
            self.world = Some(world.clone());
        }
        let work = |simulation: &mut Simulation| {
            let is_new = is_first || frame.body().is_some_and(|id| id >= simulation.first_new);
            let changes = frame != simulation.frame
                && (occasion != Occasion::BeforeTick || has_jumped || is_new);
            if changes || is_new || matches!(occasion, Occasion::Teleport(_)) {
                let from = simulation.motion(simulation.frame, simulation.rate).filter(|_| !is_new);
                let change = FrameChange { to_scene: simulation.to_scene(), from };
                simulation.frame = frame;
                self.parking.review(origin, focus, simulation, change, &jumpers);
            }
            self.parking.follow(simulation);
            if occasion == Occasion::AfterTick {
                self.turn_sky(origin, simulation.to_scene().matrix3);
                self.forces.apply(origin, simulation);
            }
            changes
        };
        NBodyWorld::with_simulation(&world, work).unwrap_or(false)
    }

    /// Keeps what is parked on its bodies between two ticks.
    pub fn follow(&mut self) {
        if let Some(world) = self.world.as_ref().filter(|world| world.is_instance_valid()) {
            NBodyWorld::with_simulation(world, |simulation| self.parking.follow(simulation));
        }
    }

    /// The frame and what is parked stay, so that a scene can leave the tree and come back.
    pub fn leave_tree(&mut self) {
        self.forces = OrbitForces::default();
    }

    pub fn shift(&mut self, offset: DVec3, moves_focus: bool) {
        self.focus_was_at += if moves_focus { offset } else { DVec3::ZERO };
        self.parking.shift(offset);
    }

    /// A galaxy, and a light that stands for a far-away star, must rise and set.
    fn turn_sky(&mut self, origin: &Gd<Node>, sky: DMat3) {
        let before = std::mem::replace(&mut self.sky, sky);
        if before == sky {
            return;
        }
        let registry = registry::of(origin);
        let lights = registry.playing::<roles::Light, Node3D>().into_iter();
        for mut node in lights.chain(registry.playing::<roles::Backdrop, Node3D>()) {
            // A galaxy follows its own systems by itself.
            if root_of(origin, &node) == node
                && body_around(&node).is_none()
                && !self.world.as_ref().is_some_and(|world| node.is_ancestor_of(world))
                && carries(origin, &node.clone().upcast())
            {
                let transform = exact::global_transform(&node);
                let matrix3 = sky * before.transpose() * transform.matrix3;
                exact::set_global_transform(&mut node, DAffine3 { matrix3, ..transform });
            }
        }
    }
}
