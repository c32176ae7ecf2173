//! Runs all of Starloom's nodes in named phases, from the scene tree's own signals.
//!
//! Nodes do not use `_process`. So a user's script on one of them can define it, planets keep
//! streaming while the tree is paused, and one time budget serves them all. A node joins by
//! implementing [`Scheduled`]; the schedule names none of their classes.

mod budget;
mod phase;
pub mod project_settings;
pub mod workers;

use std::cell::RefCell;
use std::rc::Rc;
use std::time::{Duration, Instant};

use godot::classes::notify::Node3DNotification;
use godot::classes::{
    CharacterBody3D, CpuParticles3D, DirectionalLight3D, Engine, GpuParticles3D, Joint3D,
    PhysicalBone3D, RenderingServer, RigidBody3D, SoftBody3D,
};
use godot::obj::WithBaseField;
use godot::prelude::*;

use crate::registry::{self, Registry, Role, role, roles};
use crate::values::{in_editor, scene_tree};
pub use budget::Budget;
pub use phase::Phase;

/// Work for one node. It is left out while the node is disabled, but not while the tree is paused.
pub type Step<T> = (Phase, fn(Gd<T>));

/// Work for a whole world. Several classes may list it: it runs once, by its name.
pub struct WorldStep {
    pub name: &'static str,
    pub phase: Phase,
    pub run: fn(&Registry),
}

/// A node that takes part in frames. Its `on_notification` must call [`join`].
pub trait Scheduled: Inherits<Node> + WithBaseField {
    /// Beside its own class.
    const ROLES: &[Role] = &[];
    const STEPS: &[Step<Self>] = &[];
    const WORLD_STEPS: &[WorldStep] = &[];
}

/// What is known of the present frame.
#[derive(Clone, Copy, Default)]
pub struct Frame {
    /// Whatever the engine's time scale.
    pub length_s: f64,
    /// The time of waves and weather. It stands while the tree is paused, and in the editor.
    pub clock_s: f64,
    /// Whether the renderer is about to draw it. False until the phases of a picture.
    pub is_drawn: bool,
    pub last_was_drawn: bool,
    /// What the last frame took on the main thread, and the part of that which was in the budget.
    pub last_cost: Duration,
    pub last_uploads: Duration,
}

type Run = Rc<dyn Fn(&Registry)>;

#[derive(Default)]
struct Schedule {
    /// Each with the name of its class or of its world step.
    steps: Vec<(&'static str, Phase, Run)>,
    background: Vec<Box<dyn FnMut() -> bool>>,
    connections: Vec<(Signal, Callable)>,
    frame: Frame,
    frame_start: Option<Instant>,
    budget: Rc<Budget>,
    /// On the phases of this frame, and on other work since it began.
    spent: [Duration; 2],
}

thread_local! {
    static SCHEDULE: RefCell<Schedule> = RefCell::default();
}

/// Enters a node in its world's registry and in the schedule. Returns whether `what` was the
/// notification for that. Nothing need be done when it leaves.
pub fn join<T: Scheduled>(node: &T, what: Node3DNotification) -> bool {
    if what != Node3DNotification::ENTER_WORLD {
        return false;
    }
    let node = node.to_gd().upcast::<Node>();
    T::ROLES.iter().chain([&role::<T>()]).for_each(|&it| registry::set_role(&node, it, true));
    let of_nodes = T::STEPS.iter().map(|&(phase, step)| {
        let run: Run = Rc::new(move |registry: &Registry| each(registry, step));
        (std::any::type_name::<T>(), phase, run)
    });
    let of_worlds = T::WORLD_STEPS.iter().map(|it| (it.name, it.phase, Rc::new(it.run) as Run));
    let is_first = SCHEDULE.with_borrow_mut(|Schedule { steps, connections, .. }| {
        for new in of_nodes.chain(of_worlds) {
            if steps.iter().all(|known| (known.0, known.1) != (new.0, new.1)) {
                steps.push(new);
            }
        }
        connections.is_empty()
    });
    if is_first {
        open(&node.get_tree());
    }
    true
}

/// An earlier step may have freed, removed or disabled a later node.
fn each<T: Inherits<Node>>(registry: &Registry, step: fn(Gd<T>)) {
    let runs =
        |node: &Node| node.is_inside_tree() && (node.can_process() || node.get_tree().is_paused());
    let members = registry.members::<T>().into_iter();
    members.filter(|it| it.is_instance_valid() && runs(it.upcast_ref())).for_each(step);
}

/// Runs some phases in some worlds. Outside the schedule, only an origin that shifts needs this.
pub fn run(phases: &[Phase], registries: &[Rc<Registry>]) {
    for phase in phases {
        let steps: Vec<Run> = SCHEDULE.with_borrow(|schedule| {
            schedule.steps.iter().filter(|it| it.1 == *phase).map(|it| Rc::clone(&it.2)).collect()
        });
        steps.iter().for_each(|step| registries.iter().for_each(|registry| step(registry)));
    }
}

pub fn frame() -> Frame {
    SCHEDULE.with_borrow(|schedule| schedule.frame)
}

/// The time that is left for uploading and freeing in this frame.
pub fn budget() -> Rc<Budget> {
    SCHEDULE.with_borrow(|schedule| Rc::clone(&schedule.budget))
}

/// Calls `poll` in each frame for as long as it returns true, whatever becomes of any node.
pub fn in_background(poll: impl FnMut() -> bool + 'static) {
    SCHEDULE.with_borrow_mut(|schedule| schedule.background.push(Box::new(poll)));
}

/// Emits a signal once our own work is done, so that a handler may call or even free the node.
pub fn emit_deferred<T: Inherits<Object>>(node: &Gd<T>, signal: &str, arguments: &[Variant]) {
    let arguments = [vslice![StringName::from(signal)], arguments].concat();
    node.clone().upcast::<Object>().call_deferred("emit_signal", &arguments);
}

/// Counts `work` against the next frame's budget.
pub fn timed(work: impl FnOnce()) {
    let start = Instant::now();
    work();
    SCHEDULE.with_borrow_mut(|schedule| schedule.spent[1] += start.elapsed());
}

fn open(tree: &Gd<SceneTree>) {
    let node_added = |arguments: &[&Variant]| {
        arguments.iter().flat_map(|it| it.try_to()).for_each(|it| notice(&it))
    };
    let renderer = RenderingServer::singleton();
    let connections = vec![
        (
            Signal::from_object_signal(tree, "node_added"),
            Callable::from_fn("starloom_node_added", node_added),
        ),
        (
            Signal::from_object_signal(tree, "physics_frame"),
            Callable::from_fn("starloom_physics", |_| timed(tick)),
        ),
        (
            Signal::from_object_signal(tree, "process_frame"),
            Callable::from_fn("starloom_process", |_| process_frame()),
        ),
        (
            Signal::from_object_signal(&renderer, "frame_pre_draw"),
            Callable::from_fn("starloom_draw", |_| picture(true)),
        ),
    ];
    for (signal, callable) in &connections {
        // `close` disconnects these. After a typed `connect`, gdext would warn of it as the editor exits.
        signal.to_variant().call("connect", &[callable.to_variant()]);
    }
    SCHEDULE.with_borrow_mut(|schedule| schedule.connections = connections);
    let mut unvisited: Vec<Gd<Node>> = tree.get_root().into_iter().map(Gd::upcast).collect();
    while let Some(node) = unvisited.pop() {
        notice(&node);
        unvisited.extend(node.get_children().iter_shared());
    }
}

/// Disconnects from the engine, which must hold no callable of ours once we are unloaded.
pub fn close() {
    for (signal, callable) in SCHEDULE.take().connections {
        if signal.object().is_some() && signal.is_connected(&callable) {
            signal.disconnect(&callable);
        }
    }
}

/// Gives Godot's own nodes their roles, since they cannot join by themselves.
fn notice(node: &Gd<Node>) {
    fn is<T: Inherits<Node>>(node: &Gd<Node>) -> bool {
        node.clone().try_cast::<T>().is_ok()
    }
    let role = match () {
        () if is::<DirectionalLight3D>(node) => role::<roles::Light>(),
        () if in_editor() || !is::<Node3D>(node) => return,
        () if is::<RigidBody3D>(node) || is::<CharacterBody3D>(node) => role::<roles::Body>(),
        () if is::<PhysicalBone3D>(node) => role::<roles::Body>(),
        () if is::<SoftBody3D>(node) => role::<roles::SoftBody>(),
        () if is::<Joint3D>(node) => role::<roles::Joint>(),
        () if is::<CpuParticles3D>(node) || is::<GpuParticles3D>(node) => {
            role::<roles::Particles>()
        }
        () => return,
    };
    registry::set_role(node, role, true);
}

fn tick() {
    if !in_editor() {
        registry::refresh();
        run(Phase::TICK, &registry::all());
    }
}

/// Publishes the last frame's timings, and starts the clocks and the budget of this one.
fn start_frame(now: Instant) {
    let tree = scene_tree();
    let root = tree.as_ref().and_then(|tree| tree.get_root());
    let delta_s = root.map_or(0.0, |root| root.get_process_delta_time());
    let is_running = tree.is_some_and(|tree| !tree.is_paused()) && !in_editor();
    let unscaled_s = delta_s / Engine::singleton().get_time_scale();
    SCHEDULE.with_borrow_mut(|schedule| {
        let real = now - schedule.frame_start.replace(now).unwrap_or(now);
        let [in_phases, elsewhere] = std::mem::take(&mut schedule.spent);
        schedule.frame = Frame {
            length_s: if unscaled_s > 0.0 { unscaled_s } else { real.as_secs_f64() },
            clock_s: schedule.frame.clock_s + if is_running { delta_s } else { 0.0 },
            is_drawn: false,
            last_was_drawn: schedule.frame.is_drawn,
            last_cost: in_phases + elsewhere,
            last_uploads: schedule.budget.used(),
        };
        schedule.budget = Rc::new(Budget::start(real, elsewhere));
    });
}

fn process_frame() {
    let now = Instant::now();
    start_frame(now);
    registry::refresh();
    run(Phase::FRAME, &registry::all());
    let mut polls = SCHEDULE.with_borrow_mut(|schedule| std::mem::take(&mut schedule.background));
    polls.retain_mut(|poll| poll());
    SCHEDULE.with_borrow_mut(|schedule| {
        schedule.background.extend(polls);
        schedule.spent[0] = now.elapsed();
    });
    if !frame().last_was_drawn {
        picture(false);
    }
}

fn picture(is_drawn: bool) {
    SCHEDULE.with_borrow_mut(|schedule| schedule.frame.is_drawn = is_drawn);
    timed(|| run(Phase::PICTURE, &registry::all()));
}
