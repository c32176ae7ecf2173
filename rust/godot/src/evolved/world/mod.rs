//! The node of an evolved world: its properties, its part in a frame, and what scripts can ask it.

mod ground;
mod hold;
mod pieces;
mod presence;

use std::sync::Arc;

use glam::{DAffine3, DVec3};
use godot::classes::notify::Node3DNotification;
use godot::classes::{Material, RigidBody3D};
use godot::prelude::*;
use starloom_jobs::{Priority, Task};
use starloom_settings::Limit;
use starloom_space::sphere;

use super::shape::SplineShape;
use crate::arguments::Call;
use crate::budget::Budget;
use crate::convert::{narrow, narrow_transform};
use crate::planet::{REACH_IN_RADII, SURFACE_GRAVITY, current_camera};
use crate::stage::{self, Role};
use crate::{exact, workers};
use ground::{Ground, Plan, Source};
use pieces::Pieces;
use presence::Presence;

const CALL: Call = Call("EvolvedWorld");
const RADIUS_M: Limit = Limit::new("radius", 1.0, 2000.0);

/// A small world of any shape, whose gravity is that of its own mass, and not towards its centre.
///
/// It has a collider, and pulls rigid bodies and the bundled player. It is built on a worker in a few
/// seconds. Queries wait for that, but for [method is_ground_ready]. It ignores scale.
///
/// A value out of range is refused with an error, and the last good one stays.
#[derive(GodotClass)]
#[class(tool, init, base = Node3D)]
pub struct EvolvedWorld {
    /// Empty: a strange shape that follows from [member seed].
    #[export]
    shape: Option<Gd<SplineShape>>,
    /// Used while there is no [member shape].
    #[export]
    seed: i64,
    /// That of a sphere of its volume. Its far ends lie about twice as far out. From 1 to 2,000 m.
    #[export(range = (1.0, 2000.0, 0.1, exp, suffix = "m"))]
    #[var(set)]
    #[init(val = 100.0)]
    radius: f64,
    /// On such a sphere. It replaces the project's gravity out to four times its far ends. From 0 to 10,000.
    #[export(range = (0.0, 30.0, 0.01, or_greater, suffix = "m/s²"))]
    #[var(set)]
    #[init(val = 9.81)]
    surface_gravity: f64,
    /// In place of the bundled one. `UV.x` is the cosine between the normal and up, and `UV.y` the
    /// strength of gravity, as a share of [member surface_gravity].
    #[export]
    material: Option<Gd<Material>>,
    /// The physics layers that the ground is in.
    #[export(flags_3d_physics)]
    #[init(val = 1)]
    collision_layer: u32,

    plan: Option<(Arc<Plan>, Option<Task<()>>)>,
    presence: Option<Presence>,
    /// The collider of the next presence, while it is being made.
    coming: Option<Pieces>,
    problem: Option<String>,
    base: Base<Node3D>,
}

#[godot_api]
impl INode3D for EvolvedWorld {
    fn on_notification(&mut self, what: Node3DNotification) {
        match what {
            Node3DNotification::ENTER_TREE => stage::join(Role::Evolved, &self.to_gd().upcast()),
            Node3DNotification::EXIT_TREE => {
                self.coming = None;
                self.presence.iter_mut().for_each(Presence::leave_world)
            }
            _ => {}
        }
    }

    fn get_configuration_warnings(&self) -> PackedStringArray {
        self.problem.iter().map(GString::from).collect()
    }
}

#[godot_api]
impl EvolvedWorld {
    /// Its mesh and its collider are there.
    #[signal]
    fn ground_ready();

    #[func]
    fn set_radius(&mut self, radius: f64) {
        CALL.assign(RADIUS_M, radius, &mut self.radius);
    }

    #[func]
    fn set_surface_gravity(&mut self, gravity: f64) {
        CALL.assign(SURFACE_GRAVITY, gravity, &mut self.surface_gravity);
    }

    /// Whether nothing is left to build.
    #[func]
    pub fn is_settled(&mut self) -> bool {
        self.is_ground_ready(Vector3::ZERO)
            && self.presence.as_ref().is_some_and(|it| it.has_textures)
    }

    /// Whether it has its collider, which is the same everywhere. Hold a character still until then.
    #[func]
    fn is_ground_ready(&mut self, global_position: Vector3) -> bool {
        let call = Call("EvolvedWorld.is_ground_ready");
        if call.position("global_position", &global_position).is_none() {
            return false;
        }
        self.is_shown()
            && (stage::in_editor() || self.presence.as_ref().is_some_and(Presence::has_collider))
    }

    /// The global acceleration at a point of the scene, inside it too. It is within 3% of
    /// [member surface_gravity] of the exact one on the ground, and far closer above it.
    #[func]
    fn get_gravity_at(&mut self, global_position: Vector3) -> Vector3 {
        let pull = self.ask("EvolvedWorld.get_gravity_at", global_position, Ground::pull);
        narrow(self.pose().transform_vector3(pull.unwrap_or_default()) * self.surface_gravity)
    }

    /// The global unit vector against gravity, at a point of the scene.
    #[func]
    fn get_up(&mut self, global_position: Vector3) -> Vector3 {
        let pull = self.ask("EvolvedWorld.get_up", global_position, Ground::pull);
        narrow(
            self.pose()
                .transform_vector3(pull.map(|it| (-it).normalize_or(DVec3::Y)).unwrap_or_default()),
        )
    }

    /// From a point of the scene to the nearest ground; negative in rock.
    #[func]
    fn get_altitude(&mut self, global_position: Vector3) -> f64 {
        self.ask("EvolvedWorld.get_altitude", global_position, altitude).unwrap_or(0.0)
            * self.radius
    }

    /// The global point of the ground that is nearest to a point of the scene.
    #[func]
    fn find_floor(&mut self, global_position: Vector3) -> Vector3 {
        let nearest = |ground: &Ground, at: DVec3| {
            ground.tree.nearest(at.clamp_length_max(1e3).as_vec3a()).0.as_dvec3()
        };
        let point = self.ask("EvolvedWorld.find_floor", global_position, nearest);
        point.map_or(Vector3::ZERO, |point| {
            narrow(self.pose().transform_point3(point * self.radius))
        })
    }

    /// The first ground between two points of the scene, as its global `position` and `normal`, and its
    /// `distance`; empty if there is none.
    #[func]
    fn intersect_ray(&mut self, global_from: Vector3, global_to: Vector3) -> VarDictionary {
        const METHOD: &str = "EvolvedWorld.intersect_ray";
        let ends = self
            .locate(METHOD, "global_from", global_from)
            .and_then(|from| Some((from, self.locate(METHOD, "global_to", global_to)?)));
        let plan = self.plan();
        let hit = ends
            .and_then(|ends| Some((ends, Call(METHOD).accept(plan.ground().as_ref())?)))
            .and_then(|((from, to), ground)| {
                // Only the part that is near it fits single precision.
                let (way, length) = (to - from).normalize_and_length();
                let [start, end] = [-1.0, 1.0]
                    .map(|side| (side * ground.extent - from.dot(way)).clamp(0.0, length));
                let (share, normal) = ground.tree.cast(
                    (from + way * start).as_vec3a(),
                    (way * (end - start)).as_vec3a(),
                    |_| true,
                )?;
                let along = start + f64::from(share) * (end - start);
                Some((from + way * along, normal.as_dvec3(), along))
            });
        let Some((point, normal, along)) = hit else { return VarDictionary::new() };
        vdict! {
            "position" => narrow(self.pose().transform_point3(point * self.radius)),
            "normal" => narrow(self.pose().transform_vector3(normal)),
            "distance" => along * self.radius,
        }
    }

    /// A global transform that stands upright on its most level ground under the open sky.
    #[func]
    fn find_landing_site(&mut self) -> Transform3D {
        let plan = self.plan();
        let Ok(ground) = plan.ground() else { return self.base().get_transform() };
        let point = ground.mesh.positions[ground.landing].as_dvec3();
        let matrix3 = sphere::standing_axes((-ground.pull(point)).normalize_or(DVec3::Y));
        narrow_transform(self.pose() * DAffine3 { matrix3, translation: point * self.radius })
    }

    /// The nearest one in the same world that is built, and whose gravity reaches `node`; or null.
    #[func]
    fn find_nearest(node: Option<Gd<Node3D>>) -> Option<Gd<Self>> {
        let node = Call("EvolvedWorld.find_nearest").in_tree("node", node)?;
        let (point, world) = (exact::pose(&node).translation, node.get_world_3d());
        let distance = |it: &Gd<Self>| exact::pose(it.upcast_ref()).translation.distance(point);
        let holds = |it: &Gd<Self>| {
            it.get_world_3d() == world
                && it.bind().with_built(|ground, radius_m| {
                    distance(it) < REACH_IN_RADII * ground.extent * radius_m
                }) == Some(true)
        };
        stage::members(Role::Evolved)
            .into_iter()
            .filter(holds)
            .min_by(|a, b| distance(a).total_cmp(&distance(b)))
    }
}

fn altitude(ground: &Ground, point: DVec3) -> f64 {
    let near = point.clamp_length_max(1e3);
    f64::from(ground.tree.nearest(near.as_vec3a()).1) + point.distance(near)
}

impl EvolvedWorld {
    fn pose(&self) -> DAffine3 {
        exact::pose(&self.base())
    }

    fn plan(&mut self) -> Arc<Plan> {
        let shape = self.shape.as_ref().map(|shape| Arc::clone(&shape.bind().specimen));
        let source = shape.map_or(Source::Seed(self.seed), Source::Shape);
        self.plan.take_if(|(plan, _)| !plan.is_of(&source));
        let (plan, _) = self.plan.get_or_insert_with(|| {
            let plan = Plan::new(source);
            let copy = Arc::clone(&plan);
            (
                plan,
                workers::spawner()
                    .map(|pool| pool.spawn(Priority::Visible, move || _ = copy.ground())),
            )
        });
        Arc::clone(plan)
    }

    fn is_shown(&mut self) -> bool {
        let plan = self.plan();
        self.presence
            .as_ref()
            .is_some_and(|it| Arc::ptr_eq(&it.plan, &plan) && it.radius_m == self.radius)
    }

    /// A point of the scene in the world's own frame, in radii.
    fn locate(&self, method: &'static str, name: &str, global: Vector3) -> Option<DVec3> {
        let global = Call(method).position(name, &global)?;
        Some(self.pose().inverse().transform_point3(global) / self.radius)
    }

    /// `question` gets the point as [`Self::locate`] gives it.
    fn ask<T>(
        &mut self,
        method: &'static str,
        global: Vector3,
        question: impl FnOnce(&Ground, DVec3) -> T,
    ) -> Option<T> {
        let point = self.locate(method, "global_position", global)?;
        let plan = self.plan();
        Some(question(Call(method).accept(plan.ground().as_ref())?, point))
    }

    /// With the ground that is shown, and its radius.
    fn with_built<T>(&self, work: impl FnOnce(&Ground, f64) -> T) -> Option<T> {
        let presence = self.presence.as_ref()?;
        Some(work(presence.plan.made()?.as_ref().ok()?, presence.radius_m))
    }

    /// From a point of the scene to its ground, without waiting for it.
    pub fn clearance_m(&self, point: DVec3) -> f64 {
        let point = self.pose().inverse().transform_point3(point);
        let built =
            self.with_built(|ground, radius_m| altitude(ground, point / radius_m) * radius_m);
        built.unwrap_or(point.length() - 2.0 * self.radius)
    }

    pub fn process_frame(mut this: Gd<Self>, budget: &Budget) {
        let (mut node, plan) = (this.clone().upcast::<Node3D>(), this.bind_mut().plan());
        let problem = plan.made().and_then(|made| made.as_ref().err());
        let problem = problem.map(|cause| format!("EvolvedWorld cannot use its shape: {cause}."));
        let before = std::mem::replace(&mut this.bind_mut().problem, problem.clone());
        if before != problem {
            problem.filter(|_| !stage::in_editor()).inspect(|message| godot_error!("{message}"));
            node.update_configuration_warnings();
        }
        let is_shown = this.bind_mut().is_shown();
        let radius_m = this.bind().radius;
        let coming = this.bind_mut().coming.take();
        if let Some(Ok(ground)) = plan.made().filter(|_| !is_shown) {
            let world = node.get_world_3d().filter(|_| !stage::in_editor());
            let pieces = world.map(|world| world.get_space()).map(|space| {
                let known = coming.filter(|pieces| pieces.are_for(&plan, radius_m, space));
                let mut pieces = known.unwrap_or_else(|| Pieces::new(&plan, radius_m, space));
                budget.spend(|| pieces.make_one(ground, node.instance_id()));
                pieces
            });
            if pieces.as_ref().is_some_and(|pieces| !pieces.are_complete(ground)) {
                this.bind_mut().coming = pieces;
                return;
            }
            let presence = Presence::new(&mut node, &plan, ground, radius_m, pieces);
            let old = this.bind_mut().presence.replace(presence);
            old.into_iter().for_each(Presence::free);
            Self::follow_own_transform(this.clone());
            stage::announce(&node, "ground_ready", &[]);
        }
        let world = &mut *this.bind_mut();
        world.presence.iter_mut().for_each(|presence| presence.dress(world.material.as_ref()));
    }

    pub fn follow_own_transform(mut this: Gd<Self>) {
        let (node, world) = (this.clone().upcast::<Node3D>(), &mut *this.bind_mut());
        let Some(presence) = world.presence.as_mut().filter(|_| !stage::in_editor()) else {
            return;
        };
        if let Ok(ground) = Arc::clone(&presence.plan).ground() {
            presence.follow(&node, ground, exact::pose(&node), world.collision_layer);
        }
    }

    pub fn physics_frame(mut this: Gd<Self>) {
        let (space, pose) = (this.get_world_3d(), exact::pose(this.upcast_ref()));
        let gravity = this.bind().surface_gravity;
        let hold = this.bind_mut().presence.as_mut().map(|it| it.hold(pose, gravity));
        let bodies = stage::members::<Node3D>(Role::Body).into_iter();
        let bodies = bodies.filter_map(|body| body.try_cast::<RigidBody3D>().ok());
        if let Some(hold) = hold {
            bodies.filter(|body| body.get_world_3d() == space).for_each(|body| hold.serve(body));
        }
    }

    pub fn present(mut this: Gd<Self>) {
        let (camera, world) = (current_camera(this.upcast_ref()), &mut *this.bind_mut());
        let (pose, extent_m) =
            (world.pose(), world.with_built(|ground, radius_m| ground.extent * radius_m));
        if let (Some(presence), Some(extent_m), Some(camera)) =
            (&mut world.presence, extent_m, camera)
        {
            presence.place(pose, extent_m, &camera);
        }
    }
}
