//! Drives all of Starloom's nodes in a fixed order, from the scene tree's own signals.
//!
//! Nodes do not use `_process`. So a user's script on one of them can define it, planets keep
//! streaming while the tree is paused, and one time budget and one depth layout serve them all.

use std::cell::RefCell;
use std::time::{Duration, Instant};

use godot::classes::{CharacterBody3D, DirectionalLight3D, Engine, RenderingServer, RigidBody3D};
use godot::prelude::*;
use rustc_hash::FxHashSet;

use crate::anchor::SurfaceAnchor;
use crate::budget::Budget;
use crate::chunk::PlanetChunk;
use crate::crowd::SurfaceCrowd;
use crate::evolved::EvolvedWorld;
use crate::gravity::{NBodyWorld, Simulation};
use crate::monitors::{self, Costs};
use crate::origin::FloatingOrigin;
use crate::planet::{self, OctreePlanet};
use crate::{galaxy, sky};

/// The kinds of node that the stage keeps a list of.
#[derive(Clone, Copy)]
pub enum Role {
    Planet,
    LoneChunk,
    Evolved,
    Origin,
    Anchor,
    Crowd,
    World,
    Star,
    Space,
    Galaxy,
    System,
    Simulated,
    /// A user's rigid or character body.
    Body,
    Sun,
}

#[derive(Default)]
struct Stage {
    members: [FxHashSet<InstanceId>; Role::Sun as usize + 1],
    connections: Vec<(Signal, Callable)>,
    last_frame: Option<Instant>,
    /// Since the start of this frame, and in the frame before.
    has_drawn: [bool; 2],
    frame_s: f64,
    /// Of the last budget's frame, without `spent`.
    costs: Costs,
    /// On work outside the budget, since the last one.
    spent: Duration,
}

thread_local! {
    static STAGE: RefCell<Stage> = RefCell::default();
}

/// Call when a node enters the tree. It is dropped from the list once it has left.
pub fn join(role: Role, node: &Gd<Node>) {
    let is_first = STAGE.with_borrow_mut(|stage| {
        stage.members[role as usize].insert(node.instance_id());
        stage.connections.is_empty()
    });
    if is_first {
        open(&node.get_tree());
    }
}

/// The members of `role` that are in the tree, oldest first.
pub fn members<T: Inherits<Node>>(role: Role) -> Vec<Gd<T>> {
    let mut found = Vec::new();
    STAGE.with_borrow_mut(|stage| {
        stage.members[role as usize].retain(|&id| {
            let node = Gd::<T>::try_from_instance_id(id)
                .ok()
                .filter(|node| node.upcast_ref().is_inside_tree());
            node.map(|node| found.push(node)).is_some()
        });
    });
    found.sort_by_key(|node| node.instance_id_unchecked().to_i64());
    found
}

/// Calls `act` on each member that is still there when its turn comes, and is not disabled.
pub fn each<T: Inherits<Node>>(role: Role, mut act: impl FnMut(Gd<T>)) {
    for member in members::<T>(role) {
        let runs = |node: &Node| {
            node.is_inside_tree() && (node.can_process() || node.get_tree().is_paused())
        };
        if member.is_instance_valid() && runs(member.upcast_ref()) {
            act(member);
        }
    }
}

/// Emits a signal once our own work is done, so that a handler may call or even free the node.
pub fn announce<T: Inherits<Object>>(node: &Gd<T>, signal: &str, arguments: &[Variant]) {
    let arguments = [vslice![StringName::from(signal)], arguments].concat();
    node.clone().upcast::<Object>().call_deferred("emit_signal", &arguments);
}

pub fn in_editor() -> bool {
    Engine::singleton().is_editor_hint()
}

/// Whether the last frame was drawn.
pub fn is_drawing() -> bool {
    STAGE.with_borrow(|stage| stage.has_drawn[1])
}

/// The length of this frame, whatever the engine's time scale.
pub fn frame_s() -> f64 {
    STAGE.with_borrow(|stage| stage.frame_s)
}

fn open(tree: &Gd<SceneTree>) {
    let on_node_added = Callable::from_fn("starloom_node_added", |arguments| {
        if let Some(Ok(node)) = arguments.first().map(|argument| argument.try_to::<Gd<Node>>()) {
            notice(&node);
        }
    });
    let renderer = RenderingServer::singleton();
    let connections = vec![
        (Signal::from_object_signal(tree, "node_added"), on_node_added),
        (
            Signal::from_object_signal(tree, "physics_frame"),
            Callable::from_fn("starloom_physics", |_| timed(physics_frame)),
        ),
        (
            Signal::from_object_signal(tree, "process_frame"),
            Callable::from_fn("starloom_process", |_| process_frame()),
        ),
        (
            Signal::from_object_signal(&renderer, "frame_pre_draw"),
            Callable::from_fn("starloom_draw", |_| timed(before_drawing)),
        ),
    ];
    for (signal, callable) in &connections {
        // `close` disconnects these. After a typed `connect`, gdext would warn of it as the editor exits.
        signal.to_variant().call("connect", &[callable.to_variant()]);
    }
    STAGE.with_borrow_mut(|stage| stage.connections = connections);
    monitors::open();

    let mut unvisited: Vec<Gd<Node>> = tree.get_root().into_iter().map(Gd::upcast).collect();
    while let Some(node) = unvisited.pop() {
        notice(&node);
        unvisited.extend(node.get_children().iter_shared());
    }
}

/// Disconnects from the engine, which must hold no callable of ours once we are unloaded.
pub fn close() {
    planet::cancel_exports();
    let connections = STAGE.take().connections;
    if !connections.is_empty() {
        monitors::close();
    }
    for (signal, callable) in connections {
        if signal.object().is_some() && signal.is_connected(&callable) {
            signal.disconnect(&callable);
        }
    }
}

fn notice(node: &Gd<Node>) {
    fn is<T: Inherits<Node>>(node: &Gd<Node>) -> bool {
        node.clone().try_cast::<T>().is_ok()
    }
    if is::<DirectionalLight3D>(node) {
        join(Role::Sun, node);
    } else if !in_editor() && (is::<RigidBody3D>(node) || is::<CharacterBody3D>(node)) {
        join(Role::Body, node);
    }
}

/// Moves what depends on a planet's place. Call after planets have been moved.
pub fn follow_planets() {
    each(Role::Planet, OctreePlanet::follow_own_transform);
    each(Role::Evolved, EvolvedWorld::follow_own_transform);
    each(Role::Anchor, SurfaceAnchor::follow_planet);
}

/// Call before an origin shifts or changes frame.
pub fn gather_worlds() {
    members(Role::World).into_iter().for_each(NBodyWorld::gather);
}

/// Call when an origin has shifted.
pub fn accept_shift() {
    for world in members(Role::World) {
        NBodyWorld::with_simulation(&world, Simulation::accept_shift);
    }
}

/// Counts `work` against the next frame's budget.
pub fn timed(work: impl FnOnce()) {
    let start = Instant::now();
    work();
    STAGE.with_borrow_mut(|stage| stage.spent += start.elapsed());
}

fn physics_frame() {
    if !in_editor() {
        gather_worlds();
        each(Role::Origin, FloatingOrigin::before_tick);
        each(Role::World, NBodyWorld::physics_frame);
        each(Role::Origin, FloatingOrigin::after_tick);
        follow_planets();
        each(Role::Planet, OctreePlanet::physics_frame);
        each(Role::Evolved, EvolvedWorld::physics_frame);
        each(Role::World, NBodyWorld::end_physics_frame);
    }
}

/// Closes the books of the last frame.
fn start_frame(now: Instant) -> Budget {
    let engine = Engine::singleton();
    let tree = engine.get_main_loop().and_then(|tree| tree.try_cast::<SceneTree>().ok());
    let delta_s = tree.and_then(|tree| tree.get_root()).map(|root| root.get_process_delta_time());
    let unscaled_s = delta_s.map(|delta_s| delta_s / engine.get_time_scale());
    STAGE.with_borrow_mut(|stage| {
        let real = now - stage.last_frame.replace(now).unwrap_or(now);
        let spent = std::mem::take(&mut stage.spent);
        stage.has_drawn = [false, stage.has_drawn[0]];
        stage.frame_s = unscaled_s.filter(|&length| length > 0.0).unwrap_or(real.as_secs_f64());
        monitors::LAST_FRAME.set(Costs { all: stage.costs.all + spent, ..stage.costs });
        Budget::start(real, spent)
    })
}

fn process_frame() {
    let now = Instant::now();
    let budget = start_frame(now);
    sky::process_frame();
    each(Role::World, NBodyWorld::interpolate);
    each(Role::Origin, FloatingOrigin::between_ticks);
    galaxy::process_frame(&budget);
    each(Role::World, |world| NBodyWorld::process_frame(world, &budget));
    each(Role::Planet, |planet| OctreePlanet::process_frame(planet, &budget));
    each(Role::LoneChunk, PlanetChunk::process_frame);
    each(Role::Evolved, |world| EvolvedWorld::process_frame(world, &budget));
    each(Role::Anchor, SurfaceAnchor::follow_planet);
    each(Role::Crowd, SurfaceCrowd::process_frame);
    planet::advance_exports();
    STAGE.with_borrow_mut(|stage| {
        stage.costs = Costs { all: now.elapsed(), uploads: budget.used() }
    });
    if !is_drawing() {
        timed(|| present(false));
    }
}

/// Scripts and tweens have moved the camera by now.
fn before_drawing() {
    STAGE.with_borrow_mut(|stage| stage.has_drawn[0] = true);
    present(true);
}

fn present(is_drawing: bool) {
    let drawn = planet::present(&members(Role::Planet), is_drawing);
    each(Role::LoneChunk, PlanetChunk::present);
    each(Role::Evolved, EvolvedWorld::present);
    each(Role::Crowd, SurfaceCrowd::present);
    each(Role::World, NBodyWorld::present);
    sky::present(drawn, is_drawing);
    galaxy::present();
}
