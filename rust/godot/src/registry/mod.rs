//! What is in each `World3D`: its members by role, its viewers, its origins, and the state that
//! nodes keep for it. It names none of Starloom's classes.

pub mod origins;
pub mod roles;
mod slots;
mod viewers;

use std::any::TypeId;
use std::cell::RefCell;
use std::collections::BTreeSet;
use std::rc::Rc;

use godot::classes::{Viewport, World3D};
use godot::prelude::*;
use rustc_hash::FxHashMap;

use slots::Slots;
pub use viewers::{MAX_VIEWERS, Viewer, Viewers};

/// A part that nodes play in a world. Any type is one: a node's own class, or one of [`roles`].
pub type Role = TypeId;

pub const fn role<T: ?Sized + 'static>() -> Role {
    TypeId::of::<T>()
}

/// That of one `World3D`. It lasts as long as that does.
#[derive(Default)]
pub struct Registry {
    world: Option<InstanceId>,
    /// By instance id, which is oldest first. A node that has left is dropped when it is next met.
    members: RefCell<FxHashMap<Role, BTreeSet<i64>>>,
    states: Slots,
}

/// The way from a node to its registry.
#[derive(Default)]
struct Index {
    registries: Vec<Rc<Registry>>,
    by_viewport: FxHashMap<InstanceId, Rc<Registry>>,
    shared: Rc<Slots>,
}

thread_local! {
    static INDEX: RefCell<Index> = RefCell::default();
}

fn in_tree<T: Inherits<Node>>(id: i64) -> Option<Gd<T>> {
    let node = Gd::<T>::try_from_instance_id(InstanceId::try_from_i64(id)?).ok();
    node.filter(|node| node.upcast_ref().is_inside_tree())
}

impl Registry {
    pub fn world(&self) -> Option<Gd<World3D>> {
        Gd::try_from_instance_id(self.world?).ok()
    }

    /// The nodes of a class, oldest first.
    pub fn members<T: Inherits<Node>>(&self) -> Vec<Gd<T>> {
        self.playing::<T, T>()
    }

    /// The nodes that play the role `R`, oldest first. `T` is a class that all of them have.
    pub fn playing<R: ?Sized + 'static, T: Inherits<Node>>(&self) -> Vec<Gd<T>> {
        let mut found = Vec::new();
        if let Some(ids) = self.members.borrow_mut().get_mut(&role::<R>()) {
            ids.retain(|&id| in_tree(id).map(|node| found.push(node)).is_some());
        }
        found
    }

    /// The same for a role that is a trait, through which the nodes can then be asked.
    pub fn implementing<R: ?Sized + 'static>(
        &self,
    ) -> impl Iterator<Item = DynGd<Node3D, R>> + use<R> {
        self.playing::<R, Node3D>().into_iter().flat_map(Gd::try_dynify)
    }

    pub fn has<R: ?Sized + 'static>(&self, node: InstanceId) -> bool {
        self.members.borrow().get(&role::<R>()).is_some_and(|ids| ids.contains(&node.to_i64()))
    }

    /// Runs `work` on this world's one value of a type, which starts as its default.
    pub fn with_state<T: Default + 'static, R>(&self, work: impl FnOnce(&mut T) -> R) -> R {
        self.states.with(work)
    }

    fn insert(&self, role: Role, id: i64) {
        let mut members = self.members.borrow_mut();
        let ids = members.entry(role).or_default();
        // Some roles are never listed, and would otherwise grow for ever.
        if ids.insert(id) && ids.len().is_power_of_two() {
            ids.retain(|&id| InstanceId::from_i64(id).lookup_validity());
        }
    }
}

/// That of the world that `node` is in. Outside the tree, an empty one.
pub fn of(node: &Node) -> Rc<Registry> {
    let Some(viewport) = node.get_viewport() else { return Rc::default() };
    INDEX.with_borrow_mut(|Index { registries, by_viewport, .. }| {
        let find = || {
            let world = world_of(&viewport);
            registries.iter().find(|known| known.world == world).cloned().unwrap_or_else(|| {
                let registry = Rc::new(Registry { world, ..Registry::default() });
                registries.push(Rc::clone(&registry));
                registry
            })
        };
        Rc::clone(by_viewport.entry(viewport.instance_id()).or_insert_with(find))
    })
}

pub fn all() -> Vec<Rc<Registry>> {
    INDEX.with_borrow(|index| index.registries.clone())
}

/// The nodes of a class in all worlds.
pub fn everywhere<T: Inherits<Node>>() -> Vec<Gd<T>> {
    all().iter().flat_map(|registry| registry.members()).collect()
}

fn world_of(viewport: &Viewport) -> Option<InstanceId> {
    viewport.find_world_3d().map(|world| world.instance_id())
}

/// Gives `node` a role in its world, or takes that away. Call again whenever it enters a world.
pub fn set_role(node: &Gd<Node>, role: Role, plays: bool) {
    let id = node.instance_id().to_i64();
    for registry in all() {
        registry.members.borrow_mut().get_mut(&role).map(|ids| ids.remove(&id));
    }
    if node.get_viewport().is_some_and(|viewport| of(node).world != world_of(&viewport)) {
        refresh();
    }
    if plays {
        of(node).insert(role, id);
    }
}

/// Follows viewports that have been given another world, and drops the worlds that are gone.
pub fn refresh() {
    let (mut has_moved, registries) = (false, all());
    INDEX.with_borrow_mut(|index| {
        index.registries.retain(|registry| registry.world.is_some_and(InstanceId::lookup_validity));
        index.by_viewport.retain(|id, registry| {
            let Some(viewport) = in_tree::<Viewport>(id.to_i64()) else { return false };
            has_moved |= world_of(&viewport) != registry.world;
            world_of(&viewport) == registry.world
        });
    });
    for registry in registries.iter().filter(|_| has_moved) {
        for (role, ids) in registry.members.take() {
            let nodes = ids.into_iter().filter_map(in_tree::<Node>);
            nodes.for_each(|node| of(&node).insert(role, node.instance_id().to_i64()));
        }
    }
}

/// As [`Registry::with_state`], for what all worlds share, such as shaders and textures.
pub fn with_shared<T: Default + 'static, R>(work: impl FnOnce(&mut T) -> R) -> R {
    INDEX.with_borrow(|index| Rc::clone(&index.shared)).with(work)
}

/// Lets go of every Godot object, before the library is unloaded.
pub fn close() {
    drop(INDEX.take());
}
