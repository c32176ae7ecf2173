//! Carries what is left behind on a body, while the scene lives in another frame.
//!
//! Parked physics bodies are static for the physics engine. They wake when the focus is back, and
//! near enough for single precision.

use glam::{DAffine3, DVec3};
use godot::classes::physics_server_3d::BodyMode;
use godot::classes::{DirectionalLight3D, PhysicsBody3D, PhysicsServer3D};
use godot::prelude::*;
use rustc_hash::FxHashMap;
use starloom_gravity::BodyId;
use starloom_gravity::frames::Frame;

use super::frame_change::FrameChange;
use super::navigation::{self, Target};
use super::{root_of, shift};
use crate::nodes::anchor::SurfaceAnchor;
use crate::nodes::gravity::{GravityBody, Simulation};
use crate::physics::Velocities;
use crate::physics::{REACH_IN_RADII, is_posed, own_mode};
use crate::registry;
use crate::registry::roles::Globe;
use crate::registry::{Registry, roles};
use crate::values::{ancestor, exact};

const WAKE_WITHIN_M: f64 = 4000.0;
/// A script that moves a parked node by less than this is overruled. Far away, its positions are
/// little more than rounding.
const LEAST_MOVE_M: f64 = 100.0;

/// What a parked node keeps its place on.
#[derive(Clone, Copy, PartialEq)]
enum Home {
    Body(BodyId),
    /// The world's own frame, for a planet that does not orbit, and what is on it. It is let go within
    /// this distance of the origin.
    Stars(f64),
}

impl Home {
    fn frame(self) -> Frame {
        match self {
            Self::Body(id) => Frame::Rotating(id),
            Self::Stars(_) => Frame::Inertial,
        }
    }
}

/// A node that follows no parent, with all below it.
struct Parked {
    root: Gd<Node3D>,
    home: Home,
    /// Its transform in its home's frame. `None` for a node that places itself.
    place: Option<DAffine3>,
    left_at: DVec3,
    /// With their velocities in the home's frame.
    bodies: Vec<(Gd<PhysicsBody3D>, Velocities)>,
    /// Navigation agents, with their targets in the root's frame.
    targets: Vec<Target>,
}

impl Parked {
    fn release(self, home: DAffine3) {
        if self.root.is_instance_valid() && self.root.is_inside_tree() {
            shift::settle_after_teleport(&self.root);
            let pose = exact::pose(&self.root);
            let in_scene = |(agent, target)| (agent, pose.transform_point3(target));
            navigation::set_targets(&self.root, self.targets.into_iter().map(in_scene));
        }
        for (body, velocities) in self.bodies.iter().filter(|(body, _)| body.is_instance_valid()) {
            PhysicsServer3D::singleton().body_set_mode(body.get_rid(), own_mode(body));
            velocities.turned(home.matrix3).give_to(body);
        }
    }

    fn is_within_reach(&self) -> bool {
        let is_near = |body: &Gd<PhysicsBody3D>| {
            body.is_instance_valid() && exact::pose(body).translation.length() < WAKE_WITHIN_M
        };
        self.bodies.is_empty() || self.bodies.iter().any(|(body, _)| is_near(body))
    }

    /// Returns whether it stays parked.
    fn follow(&mut self, home: DAffine3, simulation: &Simulation) -> bool {
        if !(self.root.is_instance_valid() && self.root.is_inside_tree()) {
            return false;
        }
        if let Some(place) = &mut self.place {
            let transform = exact::global_transform(&self.root);
            let slack_m = LEAST_MOVE_M + 4.0 * f64::from(f32::EPSILON) * self.left_at.length();
            if transform.translation.distance(self.left_at) > slack_m {
                let point = simulation.to_scene().inverse().transform_point3(transform.translation);
                if home_at(point, simulation) != self.home.frame().body() {
                    return false;
                }
                *place = home.inverse() * transform;
            }
            let wanted = home * *place;
            if !wanted.abs_diff_eq(transform, 1e-6) {
                exact::set_global_transform(&mut self.root, wanted);
            }
            self.left_at = wanted.translation;
        }
        let is_back = matches!(self.home, Home::Stars(reach_m) if self.left_at.length() < reach_m);
        !(is_back || simulation.frame == self.home.frame() && self.is_within_reach())
    }
}

fn home_at(point: DVec3, simulation: &Simulation) -> Option<BodyId> {
    Frame::rotating_at(point, &simulation.hosts()).body()
}

/// The middle and the reach of each planet that does not orbit, and that the focus is not at.
fn still_planets(registry: &Registry) -> Vec<(DVec3, f64)> {
    let place = |planet: DynGd<Node3D, dyn Globe>| {
        let (centre, reach_m) =
            (exact::pose(&planet).translation, REACH_IN_RADII * planet.dyn_bind().radius_m());
        let is_left = ancestor::<GravityBody>(&planet).is_none() && centre.length() > 2.0 * reach_m;
        is_left.then_some((centre, reach_m))
    };
    registry.implementing::<dyn Globe>().filter_map(place).collect()
}

fn pose_of(home: Home, simulation: &Simulation) -> Option<DAffine3> {
    let Home::Body(home) = home else { return Some(simulation.to_scene()) };
    let member = simulation.members.get(home).filter(|_| simulation.shown.get(home).is_some())?;
    Some(exact::pose(member.node.upcast_ref()))
}

#[derive(Default)]
pub struct Parking {
    parked: FxHashMap<InstanceId, Parked>,
}

impl Parking {
    /// After the frame has changed: parks what belongs to another, and converts the velocities of
    /// the rest. The `jumpers` keep their own.
    pub fn review(
        &mut self,
        origin: &Gd<Node>,
        focus: &Gd<Node3D>,
        simulation: &Simulation,
        change: FrameChange,
        jumpers: &[Gd<Node3D>],
    ) {
        let mut bodies: FxHashMap<InstanceId, Vec<Gd<PhysicsBody3D>>> = FxHashMap::default();
        let registry = registry::of(origin);
        let all = registry.playing::<roles::Body, PhysicsBody3D>().into_iter();
        for body in all.filter(|body| !is_posed(body)) {
            bodies
                .entry(root_of(origin, &body.clone().upcast()).instance_id())
                .or_default()
                .push(body);
        }
        let (focus_root, hosts) = (root_of(origin, focus), simulation.hosts());
        if let Some(parked) = self.parked.remove(&focus_root.instance_id()) {
            let home = pose_of(parked.home, simulation).unwrap_or_default();
            parked.release(home);
        }
        let planets = still_planets(&registry);
        for root in shift::roots_beside(origin) {
            if self.parked.contains_key(&root.instance_id()) {
                continue;
            }
            let bodies = bodies.remove(&root.instance_id()).unwrap_or_default();
            let nearby = || {
                let body = Frame::rotating_at(change.in_world(&root), &hosts).body();
                let point = exact::pose(&root).translation;
                let planet =
                    planets.iter().find(|(centre, reach_m)| centre.distance(point) < *reach_m);
                body.map(Home::Body).or(planet.map(|&(_, reach_m)| Home::Stars(reach_m)))
            };
            let (home, is_placed) = match_class! { root.clone(),
                _ @ DirectionalLight3D => (None, false),
                body @ GravityBody => (simulation.members.id_of(&body).map(Home::Body), false),
                _ @ SurfaceAnchor => (nearby(), false),
                _ => match registry.has::<roles::Celestial>(root.instance_id()) {
                    true => (None, false),
                    false => (nearby(), true),
                },
            };
            let is_left = |home: &Home| root != focus_root && simulation.frame != home.frame();
            let home =
                home.filter(is_left).and_then(|home| Some((home, pose_of(home, simulation)?)));
            let frame = home.map_or(simulation.frame, |(home, _)| home.frame());
            let motion = simulation.motion(frame, simulation.rate).unwrap_or_default();
            let change = if jumpers.contains(&root) { change.without_history() } else { change };
            let bodies = bodies.into_iter().map(|body| (change.velocities(&body, motion), body));
            match home {
                Some((home, pose)) if is_placed || bodies.len() > 0 => {
                    let hold = |(velocities, body): (Velocities, Gd<PhysicsBody3D>)| {
                        PhysicsServer3D::singleton()
                            .body_set_mode(body.get_rid(), BodyMode::STATIC);
                        (body, velocities.turned(pose.matrix3.transpose()))
                    };
                    let transform = exact::global_transform(&root);
                    let in_root = |(agent, target)| (agent, exact::to_local(&root, target));
                    let parked = Parked {
                        home,
                        targets: shift::navigation_targets(&root)
                            .into_iter()
                            .map(in_root)
                            .collect(),
                        place: is_placed.then(|| pose.inverse() * transform),
                        left_at: transform.translation,
                        bodies: bodies.map(hold).collect(),
                        root,
                    };
                    self.parked.insert(parked.root.instance_id(), parked);
                }

                _ => bodies.for_each(|(velocities, body)| {
                    // Setting a velocity would wake a body that it does not change.
                    if velocities.linear != Velocities::of(&body).linear {
                        velocities.give_to(&body);
                    }
                }),
            }
        }
    }

    /// Moves each parked node with its home, and releases those whose time has come.
    pub fn follow(&mut self, simulation: &Simulation) {
        let leaves = |_: &InstanceId, parked: &mut Parked| {
            pose_of(parked.home, simulation).is_none_or(|home| !parked.follow(home, simulation))
        };
        for (_, parked) in self.parked.extract_if(leaves) {
            let home = pose_of(parked.home, simulation).unwrap_or_default();
            parked.release(home);
        }
    }

    /// The node has been put somewhere on purpose.
    pub fn release(&mut self, node: &Gd<Node3D>) {
        self.parked
            .remove(&node.instance_id())
            .into_iter()
            .for_each(|parked| parked.release(DAffine3::IDENTITY));
    }

    pub fn release_all(self) {
        self.parked.into_values().for_each(|parked| parked.release(DAffine3::IDENTITY));
    }

    pub fn shift(&mut self, offset: DVec3) {
        self.parked.values_mut().for_each(|parked| parked.left_at += offset);
    }
}
