//! Carries what is left behind on a body, while the scene lives in another frame.
//!
//! Parked physics bodies are static for the physics engine. They wake when the focus is back, and
//! near enough for single precision.

use glam::{DAffine3, DVec3};
use godot::classes::physics_server_3d::BodyMode;
use godot::classes::rigid_body_3d::FreezeMode;
use godot::classes::{DirectionalLight3D, PhysicsBody3D, PhysicsServer3D, RigidBody3D};
use godot::prelude::*;
use rustc_hash::FxHashMap;
use starloom_gravity::BodyId;
use starloom_gravity::frames::Frame;

use super::rider::Change;
use super::velocities::Velocities;
use super::{root_of, shift};
use crate::anchor::SurfaceAnchor;
use crate::exact;
use crate::galaxy::{GalaxyChunkSpawner, StarSystem};
use crate::gravity::{GravityBody, NBodyWorld, Simulation};
use crate::stage::{self, Role};

const WAKE_WITHIN_M: f64 = 4000.0;
/// A script that moves a parked node by less than this is overruled. Far away, its positions are
/// little more than rounding.
const LEAST_MOVE_M: f64 = 100.0;

/// A node that follows no parent, with all below it.
struct Parked {
    root: Gd<Node3D>,
    home: BodyId,
    /// Its transform in its home's frame. `None` for a node that places itself.
    place: Option<DAffine3>,
    left_at: DVec3,
    /// With their velocities in the home's frame.
    bodies: Vec<(Gd<PhysicsBody3D>, Velocities)>,
}

fn own_mode(body: &Gd<PhysicsBody3D>) -> BodyMode {
    match body.clone().try_cast::<RigidBody3D>() {
        Ok(rigid) if rigid.is_freeze_enabled() && rigid.get_freeze_mode() == FreezeMode::STATIC => {
            BodyMode::STATIC
        }
        Ok(rigid) if rigid.is_freeze_enabled() => BodyMode::KINEMATIC,
        Ok(rigid) if rigid.is_lock_rotation_enabled() => BodyMode::RIGID_LINEAR,
        Ok(_) => BodyMode::RIGID,
        Err(_) => BodyMode::KINEMATIC,
    }
}

/// Whether a rigid or character body is held on a body that the scene is not in the frame of.
pub fn is_parked(body: &Gd<PhysicsBody3D>) -> bool {
    PhysicsServer3D::singleton().body_get_mode(body.get_rid()) == BodyMode::STATIC
        && own_mode(body) != BodyMode::STATIC
}

impl Parked {
    fn release(self, home: DAffine3) {
        if self.root.is_instance_valid() && self.root.is_inside_tree() {
            shift::settle_after_teleport(&self.root);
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
                if home_at(point, simulation) != Some(self.home) {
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
        !(simulation.frame == Frame::Rotating(self.home) && self.is_within_reach())
    }
}

fn home_at(point: DVec3, simulation: &Simulation) -> Option<BodyId> {
    Frame::rotating_at(point, &simulation.hosts()).body()
}

fn pose_of(home: BodyId, simulation: &Simulation) -> Option<DAffine3> {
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
        change: Change,
        jumpers: &[Gd<Node3D>],
    ) {
        let mut bodies: FxHashMap<InstanceId, Vec<Gd<PhysicsBody3D>>> = FxHashMap::default();
        for body in stage::members::<PhysicsBody3D>(Role::Body) {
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
        for root in shift::roots_beside(origin) {
            if self.parked.contains_key(&root.instance_id()) {
                continue;
            }
            let bodies = bodies.remove(&root.instance_id()).unwrap_or_default();
            let nearby = || Frame::rotating_at(change.in_world(&root), &hosts).body();
            let (home, is_placed) = match_class! { root.clone(),
                _ @ NBodyWorld => (None, false),
                _ @ StarSystem => (None, false),
                _ @ GalaxyChunkSpawner => (None, false),
                _ @ DirectionalLight3D => (None, false),
                body @ GravityBody => (simulation.members.id_of(&body), false),
                _ @ SurfaceAnchor => (nearby(), false),
                _ => (nearby(), true),
            };
            let is_left =
                |&home: &BodyId| root != focus_root && simulation.frame != Frame::Rotating(home);
            let home =
                home.filter(is_left).and_then(|home| Some((home, pose_of(home, simulation)?)));
            let frame = home.map_or(simulation.frame, |(home, _)| Frame::Rotating(home));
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
                    let parked = Parked {
                        home,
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
