//! The node of an evolved world: its properties, its part in a frame, and what scripts can ask it.

mod attraction;
mod collider;
mod ground;
mod instance;
mod snapshot;

use std::cell::Cell;
use std::sync::Arc;

use glam::{DAffine3, DVec3};
use godot::classes::notify::Node3DNotification;
use godot::classes::{Material, RigidBody3D};
use godot::prelude::*;
use starloom_evolve::Ground;
use starloom_jobs::{Priority, Task};
use starloom_settings::{godot_settings, script_api};
use starloom_space::sphere;

use super::shape::SplineShape;
use crate::physics::REACH_IN_RADII;
use crate::registry::roles::Surface;
use crate::registry::{Role, Viewers, role, roles};
use crate::schedule::{Phase, Scheduled, Step, workers};
use crate::values::convert::narrow_transform;
use crate::values::{Call, Problem, exact, in_editor, threads};
use crate::{registry, schedule};
use collider::ColliderPieces;
use ground::{LazyGround, Source};
use instance::Instance;
use snapshot::Snapshot;

/// A small world of any shape, whose gravity is that of its own mass, and not towards its centre.
///
/// It has a collider, and pulls rigid bodies and the bundled player. It is built on a worker in a few
/// seconds. Queries wait for that, but for [method is_ground_ready]. It ignores scale.
///
/// A value out of range is refused with an error, and the last good one stays.
#[godot_settings]
#[derive(GodotClass)]
#[class(tool, init, base = Node3D)]
pub struct EvolvedWorld {
    /// Empty: a strange shape that follows from [member seed].
    #[export]
    shape: Option<Gd<SplineShape>>,
    /// Used while there is no [member shape].
    #[export]
    seed: i64,
    /// That of a sphere of its volume. Its far ends lie about twice as far out.
    #[setting(default = 100.0, range = 1..=2000, step = 0.1, exponential, unit = "m")]
    radius: f64,
    /// On such a sphere. It replaces the project's gravity out to four times its far ends.
    #[setting(default = 9.81, range = 0..=1e4, slider = 0..=30, unit = "m/s²")]
    surface_gravity: f64,
    /// In place of the bundled one. `UV.x` is the cosine between the normal and up, and `UV.y` the
    /// strength of gravity, as a share of [member surface_gravity].
    #[export]
    material: Option<Gd<Material>>,
    /// The physics layers that the ground is in.
    #[export(flags_3d_physics)]
    #[init(val = 1)]
    collision_layer: u32,

    lazy: Option<(Arc<LazyGround>, Option<Task<()>>)>,
    instance: Option<Instance>,
    /// The collider of the next instance, while it is being made.
    coming: Option<ColliderPieces>,
    /// For other threads, which Godot does not tell.
    last_pose: Cell<DAffine3>,
    problem: Problem,
    base: Base<Node3D>,
}

#[godot_api]
impl INode3D for EvolvedWorld {
    fn on_notification(&mut self, what: Node3DNotification) {
        if schedule::join(self, what) {
            self.pose();
        } else if what == Node3DNotification::EXIT_TREE {
            self.coming = None;
            self.instance.iter_mut().for_each(Instance::leave_world)
        }
    }

    fn get_configuration_warnings(&self) -> PackedStringArray {
        self.problem.warnings()
    }
}

#[script_api]
impl EvolvedWorld {
    /// Its mesh and its collider are there.
    #[signal]
    fn ground_ready();

    /// Whether nothing is left to build.
    #[func]
    pub fn is_settled(&mut self) -> bool {
        self.is_ground_ready(Vector3::ZERO)
            && self.instance.as_ref().is_some_and(Instance::is_complete)
    }

    /// Whether it has its collider, which is the same everywhere. Hold a character still until then.
    #[func]
    fn is_ground_ready(&mut self, global_position: Vector3) -> bool {
        let call = Call("EvolvedWorld.is_ground_ready");
        if call.position("global_position", &global_position).is_none() {
            return false;
        }
        self.is_shown()
            && (in_editor() || self.instance.as_ref().is_some_and(Instance::has_collider))
    }

    /// The global acceleration at a point of the scene, inside it too. It is within 3% of
    /// [member surface_gravity] of the exact one on the ground, and far closer above it.
    #[func(gd_self)]
    #[any_thread]
    fn get_gravity_at(this: Gd<Self>, global_position: Vector3) -> Vector3 {
        let world = Snapshot::of(this, "EvolvedWorld.get_gravity_at");
        let pull = world.ask(global_position, Ground::pull).unwrap_or_default();
        world.vector_to_scene(pull * world.surface_gravity)
    }

    /// The global unit vector against gravity, at a point of the scene.
    #[func(gd_self)]
    #[any_thread]
    fn get_up(this: Gd<Self>, global_position: Vector3) -> Vector3 {
        let world = Snapshot::of(this, "EvolvedWorld.get_up");
        let pull = world.ask(global_position, Ground::pull);
        world.vector_to_scene(pull.map(|it| (-it).normalize_or(DVec3::Y)).unwrap_or_default())
    }

    /// From a point of the scene to the nearest ground; negative in rock.
    #[func(gd_self)]
    #[any_thread]
    fn get_altitude(this: Gd<Self>, global_position: Vector3) -> f64 {
        let world = Snapshot::of(this, "EvolvedWorld.get_altitude");
        world.ask(global_position, |ground, at| ground.nearest(at).1).unwrap_or(0.0)
            * world.radius_m
    }

    /// The global point of the ground that is nearest to a point of the scene.
    #[func(gd_self)]
    #[any_thread]
    fn find_floor(this: Gd<Self>, global_position: Vector3) -> Vector3 {
        let world = Snapshot::of(this, "EvolvedWorld.find_floor");
        let point = world.ask(global_position, |ground, at| ground.nearest(at).0);
        point.map_or(Vector3::ZERO, |point| world.point_to_scene(point))
    }

    /// The first ground between two points of the scene, as its global `position` and `normal`, and its
    /// `distance`; empty if there is none.
    #[func(gd_self)]
    #[any_thread]
    fn intersect_ray(this: Gd<Self>, global_from: Vector3, global_to: Vector3) -> VarDictionary {
        let world = Snapshot::of(this, "EvolvedWorld.intersect_ray");
        let hit = || {
            let from = world.locate("global_from", global_from)?;
            let to = world.locate("global_to", global_to)?;
            world.ground()?.cast_ray(from, to)
        };
        let Some((point, normal, along)) = hit() else { return VarDictionary::new() };
        vdict! {
            "position" => world.point_to_scene(point),
            "normal" => world.vector_to_scene(normal),
            "distance" => along * world.radius_m,
        }
    }

    /// A global transform that stands upright on its most level ground under the open sky.
    #[func(gd_self)]
    #[any_thread]
    fn find_landing_site(this: Gd<Self>) -> Transform3D {
        let world = Snapshot::of(this, "EvolvedWorld.find_landing_site");
        let Ok(ground) = world.lazy.ground() else { return narrow_transform(world.pose) };
        let point = ground.mesh.positions[ground.landing].as_dvec3();
        let matrix3 = sphere::standing_axes((-ground.pull(point)).normalize_or(DVec3::Y));
        narrow_transform(world.pose * DAffine3 { matrix3, translation: point * world.radius_m })
    }

    /// The nearest one in the same world that is built, and whose gravity reaches `node`; or null.
    #[func]
    fn find_nearest(node: Option<Gd<Node3D>>) -> Option<Gd<Self>> {
        let node = Call("EvolvedWorld.find_nearest").in_tree("node", node)?;
        let point = exact::pose(&node).translation;
        let distance = |it: &Gd<Self>| exact::pose(it.upcast_ref()).translation.distance(point);
        let holds = |it: &Gd<Self>| {
            it.bind().with_built(|ground, radius_m| {
                distance(it) < REACH_IN_RADII * ground.extent * radius_m
            }) == Some(true)
        };
        registry::of(&node)
            .members()
            .into_iter()
            .filter(holds)
            .min_by(|a, b| distance(a).total_cmp(&distance(b)))
    }
}

impl Scheduled for EvolvedWorld {
    const ROLES: &[Role] = &[role::<dyn Surface>()];
    const STEPS: &[Step<Self>] = &[
        (Phase::Follow, Self::follow_own_transform),
        (Phase::Colliders, Self::pull_bodies),
        (Phase::Streaming, Self::build),
        (Phase::Drawing, Self::place),
    ];
}

impl EvolvedWorld {
    fn pose(&self) -> DAffine3 {
        if !threads::is_foreign(&self.base()) {
            self.last_pose.set(exact::pose(&self.base()));
        }
        self.last_pose.get()
    }

    fn lazy(&mut self) -> Arc<LazyGround> {
        let shape = self.shape.as_ref().map(|shape| Arc::clone(&shape.bind().specimen));
        let source = shape.map_or(Source::Seed(self.seed), Source::Shape);
        self.lazy.take_if(|(lazy, _)| !lazy.is_of(&source));
        let (lazy, _) = self.lazy.get_or_insert_with(|| {
            let lazy = LazyGround::new(source);
            let copy = Arc::clone(&lazy);
            (
                lazy,
                workers::spawner()
                    .map(|pool| pool.spawn(Priority::Visible, move || _ = copy.ground())),
            )
        });
        Arc::clone(lazy)
    }

    fn is_shown(&mut self) -> bool {
        let lazy = self.lazy();
        self.instance
            .as_ref()
            .is_some_and(|it| Arc::ptr_eq(&it.lazy, &lazy) && it.radius_m == self.radius)
    }

    /// With the ground that is shown, and its radius.
    fn with_built<T>(&self, work: impl FnOnce(&Ground, f64) -> T) -> Option<T> {
        let instance = self.instance.as_ref()?;
        Some(work(instance.lazy.made()?.as_ref().ok()?, instance.radius_m))
    }

    fn build(mut this: Gd<Self>) {
        let (mut node, lazy) = (this.clone().upcast::<Node3D>(), this.bind_mut().lazy());
        let problem = lazy.made().and_then(|made| made.as_ref().err());
        let problem = problem.map(|cause| format!("EvolvedWorld cannot use its shape: {cause}."));
        if this.bind_mut().problem.set(problem) {
            node.update_configuration_warnings();
        }
        let is_shown = this.bind_mut().is_shown();
        let radius_m = this.bind().radius;
        let coming = this.bind_mut().coming.take();
        if let Some(Ok(ground)) = lazy.made().filter(|_| !is_shown) {
            let world = node.get_world_3d().filter(|_| !in_editor());
            let pieces = world.map(|world| world.get_space()).map(|space| {
                let known = coming.filter(|pieces| pieces.are_for(&lazy, radius_m, space));
                let mut pieces =
                    known.unwrap_or_else(|| ColliderPieces::new(&lazy, radius_m, space));
                schedule::budget().spend(|| pieces.make_one(ground, node.instance_id()));
                pieces
            });
            if pieces.as_ref().is_some_and(|pieces| !pieces.are_complete(ground)) {
                this.bind_mut().coming = pieces;
                return;
            }
            let instance = Instance::new(&lazy, radius_m, pieces);
            let old = this.bind_mut().instance.replace(instance);
            old.into_iter().for_each(|mut old| old.free_mesh());
            Self::follow_own_transform(this.clone());
            schedule::emit_deferred(&node, "ground_ready", &[]);
        }
        // Adding a child notifies the node, which must not be bound then.
        let mut instance = this.bind_mut().instance.take();
        let material = this.bind().material.clone();
        instance.iter_mut().for_each(|instance| instance.draw(&mut node, material.as_ref()));
        this.bind_mut().instance = instance;
    }

    fn follow_own_transform(mut this: Gd<Self>) {
        let (node, world) = (this.clone().upcast::<Node3D>(), &mut *this.bind_mut());
        let pose = world.pose();
        let Some(instance) = world.instance.as_mut().filter(|_| !in_editor()) else {
            return;
        };
        if let Ok(ground) = Arc::clone(&instance.lazy).ground() {
            instance.follow(&node, ground, pose, world.collision_layer);
        }
    }

    fn pull_bodies(mut this: Gd<Self>) {
        let pose = exact::pose(this.upcast_ref());
        let gravity = this.bind().surface_gravity;
        let attraction = this.bind_mut().instance.as_mut().map(|it| it.attraction(pose, gravity));
        let bodies = registry::of(this.upcast_ref()).playing::<roles::Body, Node3D>().into_iter();
        let bodies = bodies.filter_map(|body| body.try_cast::<RigidBody3D>().ok());
        if let Some(attraction) = attraction {
            bodies.for_each(|body| attraction.serve(body));
        }
    }

    fn place(mut this: Gd<Self>) {
        let (camera, world) = (Viewers::of(this.upcast_ref()).camera, &mut *this.bind_mut());
        let (pose, extent_m) =
            (world.pose(), world.with_built(|ground, radius_m| ground.extent * radius_m));
        if let (Some(instance), Some(extent_m), Some(camera)) =
            (&mut world.instance, extent_m, camera)
        {
            instance.place(pose, extent_m, &camera);
        }
    }
}

#[godot_dyn]
impl Surface for EvolvedWorld {
    fn clearance_m(&mut self, point: DVec3) -> Option<f64> {
        let point = exact::to_local(&self.base(), point);
        let built =
            self.with_built(|ground, radius_m| ground.nearest(point / radius_m).1 * radius_m);
        built.or(Some(point.length() - 2.0 * self.radius))
    }
}
