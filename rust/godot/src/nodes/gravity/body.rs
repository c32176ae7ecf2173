//! The body node: its properties, and what it tells its world.

use std::cell::Cell;
use std::rc::Rc;
use std::sync::atomic::{AtomicU64, Ordering};

use glam::DVec3;
use godot::classes::notify::Node3DNotification;
use godot::prelude::*;
use starloom_gravity::bodies::{MASS, POSITION, RADIUS, VELOCITY};
use starloom_settings::Limit;
use starloom_settings::{godot_settings, script_api};

use super::{NBodyWorld, small_values};
use crate::registry::roles::Globe;
use crate::values::convert::{narrow, to_exact};
use crate::values::{Call, Coordinates, ancestor, exact};

const ROTATION_PERIOD: Limit = Limit::new("rotation_period", -1e30, 1e30);
/// A faster spin would overflow its angle.
const SHORTEST_PERIOD_S: f64 = 1e-9;
const FRAME_IN_RADII: f64 = 4.0;

static TREE_REVISION: AtomicU64 = AtomicU64::new(1);

/// Counts the changes of the scene tree after which worlds must look for their bodies again.
pub fn tree_revision() -> u64 {
    TREE_REVISION.load(Ordering::Relaxed)
}

/// A body that the nearest [NBodyWorld] above it moves, with all its children.
///
/// Give it an [OctreePlanet] as a child for a planet that orbits and turns, or a
/// [DirectionalLight3D] for a star: the light then shines from the body towards the camera. Below
/// another [GravityBody], it starts with that one's velocity added to its own.
///
/// Scripts may move it at any time. In a game with a [FloatingOrigin] it becomes
/// [member Node3D.top_level], so use [member exact_position] for its place in the world.
#[godot_settings(accept = accept)]
#[derive(GodotClass)]
#[class(tool, init, base = Node3D)]
pub struct GravityBody {
    /// 0: that of its [OctreePlanet]; with none, it feels gravity but has none. Up to 1e60.
    #[setting(limit = MASS, scientific, unit = "kg", then = touch)]
    mass: f64,
    /// For [member NBodyWorld.merge_on_collision]. 0: that of its [OctreePlanet]. Up to 1e30.
    #[setting(limit = RADIUS, scientific, unit = "m", then = touch)]
    radius: f64,
    /// Along the world's axes, and relative to the [GravityBody] above it, if there is one. Setting
    /// it in a running game sets the velocity anew.
    #[export]
    #[var(get, set, hint = NONE, hint_string = "suffix:m/s")]
    initial_velocity: PhantomVar<Vector3>,
    /// The inspector's button for [method orbit_around], with undo.
    #[var(get, no_set, usage_flags = [EDITOR], hint = TOOL_BUTTON, hint_string = "Circular Orbit,RotateRight")]
    circular_orbit: PhantomVar<Callable>,
    /// The time of one turn about its own y axis, towards the east; negative for the west. 0: none.
    #[export]
    #[var(set, hint = NONE, hint_string = "scientific:s")]
    rotation_period: f64,
    /// Within this distance of its centre, a [FloatingOrigin] moves and turns with the body. 0: four radii
    /// of its [OctreePlanet]; with none, never.
    #[export_group(name = "Advanced")]
    #[setting(range = 0..=1e30, scientific, unit = "m", then = touch)]
    frame_radius: f64,
    /// Of its predicted path. A transparent one is not drawn.
    #[export]
    #[var(set)]
    #[init(val = Color::from_rgba(0.45, 0.75, 1.0, 0.9))]
    pub(super) trajectory_color: Color,
    /// Whether it is freed after [signal absorbed]. If not, it stays where it was, and pulls no more.
    #[export]
    #[init(val = true)]
    free_when_absorbed: bool,

    /// The present velocity, in the world's frame.
    #[var(get, set, usage_flags = [NONE])]
    velocity: PhantomVar<Vector3>,
    /// [member velocity] as three doubles.
    #[var(get, set, usage_flags = [NONE])]
    exact_velocity: PhantomVar<PackedFloat64Array>,
    /// The position in the world's frame, as three doubles.
    #[var(get, set, usage_flags = [NONE])]
    exact_position: PhantomVar<PackedFloat64Array>,
    /// Saves values that are too near their defaults for Godot, and the velocity that a body has
    /// reached. Not for scripts.
    #[var(get, set, usage_flags = [STORAGE, INTERNAL])]
    hidden_values: PhantomVar<VarDictionary>,

    /// The initial velocity, unrounded.
    pub(super) launch: DVec3,
    pub(super) shared: Rc<Shared>,
    base: Base<Node3D>,
}

/// What its world reads and writes several times in every frame. Binding a node takes system calls.
#[derive(Default)]
pub struct Shared {
    /// In the world's frame. `None` until it has moved, or has been given one.
    pub motion: Cell<Option<DVec3>>,
    /// Whether its traits may have changed since its world last read them.
    pub is_dirty: Cell<bool>,
}

/// What a body's properties say, with its planet's filled in.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Traits {
    pub mass: f64,
    pub radius: f64,
    pub frame_radius: f64,
    /// Radians a second.
    pub spin: f64,
}

#[godot_api]
impl INode3D for GravityBody {
    fn on_notification(&mut self, what: Node3DNotification) {
        use Node3DNotification::{CHILD_ORDER_CHANGED, ENTER_TREE, EXIT_TREE};
        if matches!(what, ENTER_TREE | EXIT_TREE | CHILD_ORDER_CHANGED) {
            TREE_REVISION.fetch_add(1, Ordering::Relaxed);
        }
    }

    fn get_configuration_warnings(&self) -> PackedStringArray {
        let is_lost = self.world().is_none() && self.base().get_owner().is_some();
        let message = "A GravityBody only moves below an NBodyWorld: make it a child of one.";
        is_lost.then(|| GString::from(message)).into_iter().collect()
    }
}

#[script_api]
impl GravityBody {
    /// It has become part of `survivor`, which is null for an array body.
    #[signal]
    fn absorbed(survivor: Option<Gd<GravityBody>>);

    #[func]
    fn set_rotation_period(&mut self, period: f64) {
        let Some(period) = self.accept(ROTATION_PERIOD.check(period)) else { return };
        let is_possible = period == 0.0 || period.abs() >= SHORTEST_PERIOD_S;
        let checked = is_possible.then_some(period).ok_or_else(|| {
            format!(
                "rotation_period is {period:e}, but must be 0, or {SHORTEST_PERIOD_S:e} or longer"
            )
        });
        self.touch();
        self.rotation_period = self.accept(checked).unwrap_or(self.rotation_period);
    }

    #[func]
    fn get_initial_velocity(&self) -> Vector3 {
        narrow(self.launch)
    }

    #[func]
    fn set_initial_velocity(&mut self, velocity: Vector3) {
        if let Some(velocity) = self.accept(velocity.within("initial_velocity", VELOCITY.max)) {
            self.launch = velocity;
            self.shared.motion.set(None);
        }
    }

    #[func]
    fn get_circular_orbit(&self) -> Callable {
        self.to_gd().callable("_orbit_with_undo")
    }

    #[func]
    fn get_velocity(&self) -> Vector3 {
        narrow(self.present_velocity())
    }

    #[func]
    fn set_velocity(&mut self, velocity: Vector3) {
        // A script that adds to it must not round away the rest.
        let before = self.present_velocity();
        let changed = |velocity| before + (velocity - before.as_vec3().as_dvec3());
        let velocity = self.accept(velocity.within("velocity", VELOCITY.max));
        let is_small = |&velocity: &DVec3| velocity.distance(before) < 0.01 * before.length();
        self.shared
            .motion
            .update(|before| velocity.filter(is_small).map(changed).or(velocity).or(before));
    }

    #[func]
    fn get_exact_velocity(&self) -> PackedFloat64Array {
        to_exact(self.present_velocity())
    }

    #[func]
    fn set_exact_velocity(&mut self, velocity: PackedFloat64Array) {
        let velocity = self.accept(velocity.within("exact_velocity", VELOCITY.max));
        self.shared.motion.update(|before| velocity.or(before));
    }

    #[func]
    fn get_exact_position(&self) -> PackedFloat64Array {
        to_exact(self.present_position())
    }

    #[func]
    fn set_exact_position(&mut self, position: PackedFloat64Array) {
        if let Some(position) = self.accept(position.within("exact_position", POSITION.max)) {
            let position = self.parent_in_world().inverse().transform_point3(position);
            exact::set_position(&mut self.base_mut(), position);
        }
    }

    #[func(rename = _get_hidden_values)]
    fn get_hidden_values(&self) -> VarDictionary {
        let mut saved = small_values::collect(self.fine_properties());
        self.shared
            .motion
            .get()
            .inspect(|&velocity| saved.set("exact_velocity", &to_exact(velocity)));
        saved
    }

    #[func]
    fn set_trajectory_color(&mut self, color: Color) {
        Call("GravityBody").assign_color("trajectory_color", color, &mut self.trajectory_color);
    }

    #[func(rename = _set_hidden_values)]
    fn set_hidden_values(&mut self, saved: VarDictionary) {
        let properties = self.fine_properties();
        small_values::restore(&mut self.base_mut(), properties, &saved);
        saved
            .get("exact_velocity")
            .inspect(|velocity| self.base_mut().set("exact_velocity", velocity));
    }
}

impl GravityBody {
    fn fine_properties(&self) -> small_values::Properties<3> {
        [
            ("mass", self.mass, 0.0),
            ("radius", self.radius, 0.0),
            ("rotation_period", self.rotation_period, 0.0),
        ]
    }

    fn touch(&self) {
        self.shared.is_dirty.set(true);
    }

    /// Refuses an error in this body's name.
    pub(super) fn accept<T>(&self, result: Result<T, impl std::fmt::Display>) -> Option<T> {
        let named = |cause| format!("body \"{}\": {cause}", self.base().get_name());
        Call("GravityBody").accept(result.map_err(named))
    }

    pub fn world(&self) -> Option<Gd<NBodyWorld>> {
        ancestor(&self.base())
    }

    /// The nearest body above it in the same world.
    pub(super) fn parent_body(&self) -> Option<Gd<Self>> {
        let is_inside = |node: &Gd<Node>| node.clone().try_cast::<NBodyWorld>().is_err();
        std::iter::successors(self.base().get_parent(), |node| node.get_parent())
            .take_while(is_inside)
            .find_map(|node| node.try_cast().ok())
    }

    pub(super) fn planet(&self) -> Option<DynGd<Node3D, dyn Globe>> {
        let children = self.base().get_children();
        children.iter_shared().find_map(|child| child.try_cast::<Node3D>().ok()?.try_dynify().ok())
    }

    /// A planet's mass is the one that gives its surface gravity under this `constant`.
    pub(super) fn traits(
        &self,
        planet: Option<&DynGd<Node3D, dyn Globe>>,
        constant: f64,
    ) -> Traits {
        let (radius, gravity) = planet
            .map(DynGd::dyn_bind)
            .map_or((0.0, 0.0), |it| (it.radius_m(), it.surface_gravity()));
        let or = |own: f64, fallback: f64| if own > 0.0 { own } else { fallback };
        let mass = if constant > 0.0 { gravity * radius * radius / constant } else { 0.0 };
        let period = self.rotation_period;
        Traits {
            mass: or(self.mass, mass.min(MASS.max)),
            radius: or(self.radius, radius),
            frame_radius: or(self.frame_radius, FRAME_IN_RADII * radius),
            spin: if period == 0.0 { 0.0 } else { std::f64::consts::TAU / period },
        }
    }

    fn parent_in_world(&self) -> glam::DAffine3 {
        let in_world =
            |world: Gd<NBodyWorld>| exact::parent_transform_in(&self.base(), &world.upcast());
        self.world().map(in_world).unwrap_or_default()
    }

    pub(super) fn present_position(&self) -> DVec3 {
        self.parent_in_world().transform_point3(exact::position(&self.base()))
    }

    pub(super) fn inherited_velocity(&self) -> DVec3 {
        self.parent_body().map_or(DVec3::ZERO, |parent| parent.bind().present_velocity())
    }

    pub(super) fn present_velocity(&self) -> DVec3 {
        self.shared.motion.get().unwrap_or_else(|| self.launch + self.inherited_velocity())
    }

    pub(super) fn grow_to(&mut self, mass: f64, radius: f64) {
        (self.mass, self.radius) = (mass, radius);
    }

    pub(super) fn emit_absorbed(mut this: Gd<Self>, survivor: Option<Gd<Self>>) {
        if this.is_instance_valid() {
            this.signals().absorbed().emit(survivor.filter(Gd::is_instance_valid).as_ref());
        }
        if !(this.is_instance_valid() && this.bind().free_when_absorbed) {
            return;
        }
        // Its moons are still in orbit, and must outlive it.
        let moons = this
            .get_children()
            .iter_shared()
            .filter_map(|child| child.try_cast::<Self>().ok())
            .collect::<Vec<_>>();
        for (mut moon, parent) in moons.into_iter().zip(std::iter::repeat(this.get_parent())) {
            let transform = exact::global_transform(moon.upcast_ref());
            parent.inspect(|parent| moon.reparent_ex(parent).keep_global_transform(false).done());
            exact::set_global_transform(moon.upcast_mut(), transform);
        }
        this.queue_free();
    }
}
