//! The body nodes of a world: finding them, and noticing what scripts have done to them.

use std::rc::Rc;

use glam::{DAffine3, DMat3, DVec3};
use godot::classes::DirectionalLight3D;
use godot::prelude::*;
use rustc_hash::FxHashMap;
use starloom_gravity::bodies::FIRST_FOLLOWED;
use starloom_gravity::playback::{Moment, Playback};
use starloom_gravity::{Body, BodyId, GravityError};

use super::NBodyWorld;
use super::body::{GravityBody, Shared, Traits, tree_revision};
use crate::registry::roles::Globe;
use crate::values::{exact, in_editor};

/// Parents come before their children. Another world's bodies are left out.
pub fn bodies_below(world: &Gd<Node>) -> Vec<Gd<GravityBody>> {
    let (mut found, mut unvisited) = (Vec::new(), vec![world.clone()]);
    while let Some(node) = unvisited.pop() {
        if node == *world || node.clone().try_cast::<NBodyWorld>().is_err() {
            let children: Vec<Gd<Node>> = node.get_children().iter_shared().collect();
            unvisited.extend(children.into_iter().rev());
            found.extend(node.try_cast().ok());
        }
    }
    found
}

#[derive(Clone, Copy, PartialEq)]
enum Status {
    New,
    /// New, and its error has been reported.
    Refused,
    /// In the simulation, or merged away.
    Admitted,
}

pub struct Member {
    pub id: BodyId,
    pub node: Gd<GravityBody>,
    pub planet: Option<DynGd<Node3D, dyn Globe>>,
    pub lights: Vec<Gd<DirectionalLight3D>>,
    pub traits: Traits,
    pub shared: Rc<Shared>,
    /// Its basis in the world's frame at `epoch_s`.
    axes: DMat3,
    epoch_s: f64,
    /// The node's transform and velocity as they were left. Any others are a script's doing.
    pub left_at: DAffine3,
    pub left_moving: DVec3,
    status: Status,
}

impl Member {
    /// Radians a second, along its axis, in the world's frame.
    pub fn spin(&self) -> DVec3 {
        self.axes.y_axis.normalize_or_zero() * self.traits.spin
    }

    pub fn axes_at(&self, time_s: f64) -> DMat3 {
        if self.traits.spin == 0.0 {
            return self.axes;
        }
        let angle = self.traits.spin * (time_s - self.epoch_s);
        DMat3::from_axis_angle(self.axes.y_axis.normalize_or(DVec3::Y), angle) * self.axes
    }

    /// The body with the changes to its node since `shown`, if there are any.
    fn revise(
        &mut self,
        place: &Place,
        shown: &Moment,
        now: &Moment,
        constant: f64,
    ) -> Option<Body> {
        let is_new = self.status != Status::Admitted;
        let before = if is_new { Body::default() } else { now.get(self.id)? };
        let transform = exact::transform(self.node.upcast_ref());
        let velocity =
            self.shared.motion.get().unwrap_or_else(|| self.node.bind().present_velocity());
        let may_differ = self.shared.is_dirty.take() || is_new || self.planet.is_some();
        let traits = if may_differ {
            self.node.bind().traits(self.planet.as_ref(), constant)
        } else {
            self.traits
        };
        // In the editor nothing is written back, so a body follows its parent's changes too.
        let rereads = is_new || in_editor();
        let in_world = || place.parent_of(self.node.upcast_ref()) * transform;

        let mut body = before;
        if is_new || (traits.mass, traits.radius) != (self.traits.mass, self.traits.radius) {
            (body.mass, body.radius) = (traits.mass, traits.radius);
        }
        if rereads || velocity != self.left_moving {
            let since =
                shown.get(self.id).map_or(DVec3::ZERO, |then| before.velocity - then.velocity);
            body.velocity = velocity + since;
        }
        if rereads || transform.translation != self.left_at.translation {
            // What a script sees may lie between two ticks.
            body.position = in_world().translation + body.velocity * (now.time_s - shown.time_s);
        }
        if (rereads || transform.matrix3 != self.left_at.matrix3) && transform.matrix3.is_finite() {
            (self.axes, self.epoch_s) = (in_world().matrix3, shown.time_s);
        } else if traits.spin != self.traits.spin {
            (self.axes, self.epoch_s) = (self.axes_at(shown.time_s), shown.time_s);
        }
        (self.traits, self.left_at, self.left_moving) = (traits, transform, velocity);
        (is_new || body != before).then_some(body)
    }
}

/// A world's node, and its global transform when its top-level bodies were last placed.
pub struct Place {
    pub world: Gd<Node3D>,
    pub to_scene: DAffine3,
}

impl Place {
    fn parent_of(&self, node: &Node3D) -> DAffine3 {
        if node.is_set_as_top_level() {
            self.to_scene.inverse()
        } else {
            exact::parent_transform_in(node, &self.world)
        }
    }
}

#[derive(Default)]
pub struct Members {
    /// In the order of the tree.
    all: Vec<Member>,
    indices: FxHashMap<BodyId, usize>,
    ids: FxHashMap<InstanceId, BodyId>,
    ids_used: BodyId,
    revision: u64,
}

impl Members {
    pub fn is_empty(&self) -> bool {
        self.all.is_empty()
    }

    /// Those whose node has not been freed.
    pub fn iter(&self) -> impl Iterator<Item = &Member> {
        self.all.iter().filter(|member| member.node.is_instance_valid())
    }

    pub fn iter_mut(&mut self) -> impl Iterator<Item = &mut Member> {
        self.all.iter_mut().filter(|member| member.node.is_instance_valid())
    }

    pub fn get(&self, id: BodyId) -> Option<&Member> {
        Some(&self.all[*self.indices.get(&id)?]).filter(|member| member.node.is_instance_valid())
    }

    pub fn get_mut(&mut self, id: BodyId) -> Option<&mut Member> {
        Some(&mut self.all[*self.indices.get(&id)?])
            .filter(|member| member.node.is_instance_valid())
    }

    pub fn node(&self, id: BodyId) -> Option<Gd<GravityBody>> {
        self.get(id).map(|member| member.node.clone())
    }

    pub fn id_of(&self, node: &Gd<GravityBody>) -> Option<BodyId> {
        self.ids.get(&node.instance_id()).copied()
    }

    /// The id that the next body will get.
    pub fn next_id(&self) -> BodyId {
        FIRST_FOLLOWED + self.ids_used
    }

    /// The error's message, with a node's name in place of its id.
    pub fn explain(&self, error: &GravityError) -> String {
        let (GravityError::Body { id, .. } | GravityError::Runaway(id)) = error else {
            return error.to_string();
        };
        let name = self.node(*id).map(|node| format!("\"{}\"", node.get_name()));
        error.to_string().replacen(&id.to_string(), &name.unwrap_or_else(|| id.to_string()), 1)
    }

    /// Returns the ids of those that have left.
    fn find_bodies(&mut self, world: &Gd<Node3D>) -> Vec<BodyId> {
        let revision = tree_revision();
        // Outside the tree there are no notifications.
        if std::mem::replace(&mut self.revision, revision) == revision && world.is_inside_tree() {
            return Vec::new();
        }
        let key = |member: &Member| member.node.instance_id_unchecked();
        let mut known: FxHashMap<_, _> =
            self.all.drain(..).map(|member| (key(&member), member)).collect();
        for node in bodies_below(&world.clone().upcast()) {
            let mut member = known.remove(&node.instance_id()).unwrap_or_else(|| {
                let id = self.next_id();
                self.ids_used += 1;
                Member {
                    id,
                    node: node.clone(),
                    planet: None,
                    lights: Vec::new(),
                    traits: Traits::default(),
                    shared: Rc::clone(&node.bind().shared),
                    axes: DMat3::IDENTITY,
                    epoch_s: 0.0,
                    left_at: DAffine3::IDENTITY,
                    left_moving: DVec3::ZERO,
                    status: Status::New,
                }
            });
            member.planet = node.bind().planet();
            member.shared.is_dirty.set(true);
            member.lights = node
                .get_children()
                .iter_shared()
                .filter_map(|child| child.try_cast().ok())
                .collect();
            self.all.push(member);
        }
        self.indices =
            self.all.iter().enumerate().map(|(index, member)| (member.id, index)).collect();
        self.ids = self.all.iter().map(|member| (key(member), member.id)).collect();
        known.into_values().map(|member| member.id).collect()
    }

    /// Hands every change of the nodes to `playback`. Returns whether there was one.
    pub fn gather(
        &mut self,
        place: &Place,
        shown: &Moment,
        playback: &mut Playback,
        constant: f64,
    ) -> bool {
        let gone = self.find_bodies(&place.world);
        let mut has_changed = !gone.is_empty();
        gone.into_iter().for_each(|id| playback.remove(id));
        for member in self.iter_mut() {
            member.planet.take_if(|planet| !planet.is_instance_valid());
            let Some(body) = member.revise(place, shown, playback.now(), constant) else {
                continue;
            };
            has_changed = true;
            let result = playback.put(member.id, body);
            if result.is_ok() {
                member.status = Status::Admitted;
            } else if member.status != Status::Refused {
                member.node.bind().accept(result);
                if member.status == Status::New || in_editor() {
                    playback.remove(member.id);
                    member.status = Status::Refused;
                }
            }
        }
        has_changed
    }
}
