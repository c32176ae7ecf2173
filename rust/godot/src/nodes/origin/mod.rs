//! Keeps the viewer near the scene's origin, where single precision is good to a fraction of a
//! millimetre.

mod body_frame;
mod falling;
mod frame_change;
mod joints;
mod navigation;
mod orbit_forces;
mod parking;
mod particles;
mod shift;
mod travel;

use std::cell::RefCell;
use std::rc::Rc;

use glam::{DAffine3, DMat3, DQuat, DVec3};
use godot::classes::notify::Node3DNotification;
use godot::prelude::*;
use starloom_settings::{godot_settings, script_api};

use crate::nodes::gravity::{GravityBody, NBodyWorld};
use crate::nodes::planet::OctreePlanet;
use crate::registry::origins::{self, carries};
use crate::registry::{Role, Viewers, role, roles};
use crate::schedule::{Phase, Scheduled, Step, WorldStep};
use crate::values::convert::{narrow, to_exact};
use crate::values::{ALTITUDE_M, Call, Coordinates, Problem, exact, in_editor};
use crate::{registry, schedule};
use body_frame::{BodyFrame, Occasion};

/// Moves its [Node3D] siblings, so that the focus stays near the origin however far it travels.
///
/// Shifts happen between physics steps, and keep velocities and sleeping bodies as they are. A
/// sibling that is left far behind keeps its place in double precision. A global position that a
/// script has stored must follow [signal origin_shifted].
///
/// Beside an [NBodyWorld], it also keeps the scene in the frame of the [GravityBody] that the focus
/// is near. That body's ground then stands still, however fast it orbits, and the sky moves.
#[godot_settings]
#[derive(GodotClass)]
#[class(tool, init, base = Node3D)]
pub struct FloatingOrigin {
    /// The node to keep near the origin: a sibling, or a descendant of one. Empty: the main
    /// [StarloomViewer]; with none, the current camera.
    #[export(node_path = ("Node3D"))]
    #[setting(then = review_focus)]
    focus: NodePath,
    /// How far the focus may stray before a shift.
    #[setting(default = 256.0, range = 2..=1e5, slider = 2..=2000, step = 1, unit = "m")]
    shift_distance: f64,
    /// Whether the scene moves and turns with the [GravityBody] that the focus is near.
    #[export]
    #[init(val = true)]
    use_body_frames: bool,
    body_frame: Rc<RefCell<BodyFrame>>,
    problem: Problem,
    base: Base<Node3D>,
}

#[godot_api]
impl INode3D for FloatingOrigin {
    fn on_notification(&mut self, what: Node3DNotification) {
        schedule::join(self, what);
        if let Ok(mut body_frame) = self.body_frame.try_borrow_mut() {
            match what {
                Node3DNotification::EXIT_TREE => body_frame.leave_tree(),
                Node3DNotification::PREDELETE => body_frame.release_all(),
                _ => {}
            }
        }
    }

    fn get_configuration_warnings(&self) -> PackedStringArray {
        let has_children = self.base().get_children().iter_shared().any(|it| it.is_class("Node3D"));
        let advice = "A FloatingOrigin moves the nodes beside it, and not its children: make them its siblings.";
        let problem = self.find_focus().err();
        problem
            .as_deref()
            .into_iter()
            .chain(has_children.then_some(advice))
            .map(GString::from)
            .collect()
    }
}

#[script_api]
impl FloatingOrigin {
    /// Every sibling has just moved by `offset`. Add it to any global position that you keep.
    #[signal]
    fn origin_shifted(offset: Vector3);

    /// The scene has entered or left a body's frame. Nothing has moved, and the velocities of rigid
    /// and character bodies have been converted.
    #[signal]
    fn frame_changed();

    /// The body that the scene moves with; null between the planets, or with no [NBodyWorld].
    #[func(gd_self)]
    fn get_frame_body(this: Gd<Self>) -> Option<Gd<GravityBody>> {
        Self::with_body_frame(&this, |body_frame| body_frame.frame_body())?
    }

    /// Whether the scene also turns with that body, as it does within [member GravityBody.frame_radius].
    #[func(gd_self)]
    fn is_frame_rotating(this: Gd<Self>) -> bool {
        Self::with_body_frame(&this, |body_frame| body_frame.is_rotating()) == Some(true)
    }

    /// Stands `node` upright, `altitude` metres above the ground in `direction` from the centre of
    /// `planet`, in the planet's frame. If that takes the focus far away, the origin follows at once.
    #[func(gd_self)]
    fn place_on_surface(
        this: Gd<Self>,
        node: Option<Gd<Node3D>>,
        planet: Option<Gd<OctreePlanet>>,
        direction: Vector3,
        altitude: f64,
    ) {
        Self::place(
            this,
            Call("FloatingOrigin.place_on_surface"),
            node,
            planet,
            &direction,
            altitude,
        );
    }

    /// As [method place_on_surface], with a direction of three doubles.
    #[func(gd_self)]
    fn place_on_surface_exact(
        this: Gd<Self>,
        node: Option<Gd<Node3D>>,
        planet: Option<Gd<OctreePlanet>>,
        direction: PackedFloat64Array,
        altitude: f64,
    ) {
        Self::place(
            this,
            Call("FloatingOrigin.place_on_surface_exact"),
            node,
            planet,
            &direction,
            altitude,
        );
    }

    /// Where `node` is in the frame of `relative_to`, whose scale is ignored, as three doubles.
    #[func]
    fn get_exact_position(
        &self,
        node: Option<Gd<Node3D>>,
        relative_to: Option<Gd<Node3D>>,
    ) -> PackedFloat64Array {
        let call = Call("FloatingOrigin.get_exact_position");
        let position = call.in_tree("node", node).and_then(|node| {
            let frame = call.in_tree("relative_to", relative_to)?;
            [&node, &frame].into_iter().for_each(OctreePlanet::finish_site_of);
            Some(
                exact::pose(&frame)
                    .inverse()
                    .transform_point3(exact::global_transform(&node).translation),
            )
        });
        position.map(to_exact).unwrap_or_default()
    }

    /// Moves `node` to `position`, three doubles in the frame of `relative_to`. If that takes the
    /// focus far away, the origin follows at once.
    #[func(gd_self)]
    fn set_exact_position(
        this: Gd<Self>,
        node: Option<Gd<Node3D>>,
        relative_to: Option<Gd<Node3D>>,
        position: PackedFloat64Array,
    ) {
        let call = Call("FloatingOrigin.set_exact_position");
        let Some(node) = call.in_tree("node", node) else { return };
        let Some(frame) = call.in_tree("relative_to", relative_to) else { return };
        let Some(position) = call.position("position", &position) else { return };
        [&node, &frame].into_iter().for_each(OctreePlanet::finish_site_of);
        let translation = exact::pose(&frame).transform_point3(position);
        let transform = DAffine3 { translation, ..exact::global_transform(&node) };
        Self::teleport(this, node, transform);
    }
}

/// The node, `node` itself or one above it, that a shift of `origin` moves it with.
fn root_of(origin: &Gd<Node>, node: &Gd<Node3D>) -> Gd<Node3D> {
    let scene = origin.get_parent();
    let parent =
        |node: &Gd<Node3D>| exact::spatial_parent(node).filter(|_| node.get_parent() != scene);
    std::iter::successors(Some(node.clone()), parent).last().unwrap_or_else(|| node.clone())
}

impl Scheduled for FloatingOrigin {
    const ROLES: &[Role] = &[role::<roles::Origin>()];
    const STEPS: &[Step<Self>] = &[
        (Phase::BodyFrames, |this| Self::follow_focus(this, Occasion::BeforeTick)),
        (Phase::Origin, |this| Self::follow_focus(this, Occasion::AfterTick)),
        (Phase::Parking, Self::between_ticks),
    ];
    const WORLD_STEPS: &[WorldStep] =
        &[WorldStep { name: "particles", phase: Phase::Gather, run: particles::count_ages }];
}

impl FloatingOrigin {
    fn review_focus(&mut self) {
        self.base_mut().update_configuration_warnings();
    }

    fn find_focus(&self) -> Result<Option<Gd<Node3D>>, String> {
        let parent = self.base().get_parent();
        let is_beside = |origin: &Gd<Node>| origin.get_parent() == parent;
        let first =
            registry::of(&self.base()).playing::<roles::Origin, Node>().into_iter().find(is_beside);
        if first.is_some_and(|first| first != self.to_gd().upcast()) {
            return Err("A FloatingOrigin beside another does nothing: remove one of them.".into());
        }
        let focus = if self.focus.is_empty() {
            let first = Viewers::of(&self.base()).all.into_iter().next();
            first.filter(|_| !in_editor()).map(|viewer| viewer.node)
        } else {
            let missing = || {
                format!(
                    "FloatingOrigin: focus is \"{}\", but no Node3D is there. Pick another, or clear it to follow the camera or the main viewer.",
                    self.focus
                )
            };
            Some(self.base().try_get_node_as::<Node3D>(&self.focus).ok_or_else(missing)?)
        };
        match focus {
            Some(focus) if !carries(&self.to_gd().upcast(), &focus.clone().upcast()) => {
                Err(format!(
                    "FloatingOrigin cannot move its focus, \"{}\": make the two siblings.",
                    focus.get_name()
                ))
            }
            focus => Ok(focus),
        }
    }

    /// Reports a bad focus once. If that node has gone, as a player does, the main viewer stands in.
    fn checked_focus(this: &mut Gd<Self>) -> Option<Gd<Node3D>> {
        let found = this.bind().find_focus();
        this.bind_mut().problem.set(found.as_ref().err().cloned());
        found.unwrap_or_else(|_| {
            let viewers = Viewers::of(this.upcast_ref());
            let main = viewers.all.into_iter().next().filter(|_| viewers.has_nodes)?.node;
            let first = origins::of(&main.clone().upcast()).next();
            first.is_some_and(|first| first == this.clone().upcast()).then_some(main)
        })
    }

    /// Runs `work` while the node is not bound. `None` from within other work.
    fn with_body_frame<R>(this: &Gd<Self>, work: impl FnOnce(&mut BodyFrame) -> R) -> Option<R> {
        let body_frame = Rc::clone(&this.bind().body_frame);
        let mut body_frame = body_frame.try_borrow_mut().ok()?;
        Some(work(&mut body_frame))
    }

    fn between_ticks(this: Gd<Self>) {
        // Otherwise Godot moves what is parked between ticks by itself.
        if !this.get_tree().is_physics_interpolation_enabled() {
            Self::with_body_frame(&this, BodyFrame::follow);
        }
    }

    fn follow_focus(mut this: Gd<Self>, occasion: Occasion) {
        let Some(focus) = Self::checked_focus(&mut this) else { return };
        let (node, uses_frames) = (this.clone().upcast::<Node>(), this.bind().use_body_frames);
        let changed = Self::with_body_frame(&this, |body_frame| {
            joints::carried_through(&node, || {
                body_frame.update(&node, &focus, uses_frames, occasion)
            })
        });
        let position = exact::global_transform(&focus).translation;
        let has_strayed = position.is_finite() && position.length() > this.bind().shift_distance;
        if has_strayed && occasion != Occasion::BeforeTick {
            // Whole metres add to a nearby `f32` with little or no rounding.
            let offset = -position.round();
            Self::shift(&this, offset, None);
        }
        if changed == Some(true) && this.is_instance_valid() {
            schedule::emit_deferred(&this, "frame_changed", &[]);
        }
    }

    fn shift(this: &Gd<Self>, offset: DVec3, spared: Option<&Gd<Node3D>>) {
        let node = this.clone().upcast::<Node>();
        joints::carried_through(&node, || shift::shift_siblings(&node, offset, spared));
        Self::with_body_frame(this, |body_frame| body_frame.shift(offset, spared.is_none()));
        this.signals().origin_shifted().emit(narrow(offset));
    }

    fn place(
        this: Gd<Self>,
        call: Call,
        node: Option<Gd<Node3D>>,
        planet: Option<Gd<OctreePlanet>>,
        direction: &impl Coordinates,
        altitude: f64,
    ) -> Option<()> {
        let (node, mut planet) = (call.in_tree("node", node)?, call.in_tree("planet", planet)?);
        let (up, altitude) = (call.direction(direction)?, call.number(ALTITUDE_M, altitude)?);
        let lattice = planet.bind_mut().edited()?;
        let pose = exact::pose(planet.upcast_ref());
        let translation = pose.transform_point3(up * (lattice.surface_radius_m(up) + altitude));
        let basis = exact::global_transform(&node).matrix3;
        let upright = DQuat::from_rotation_arc(
            basis.y_axis.normalize_or(DVec3::Y),
            pose.transform_vector3(up),
        );
        Self::teleport(
            this,
            node,
            DAffine3 { matrix3: DMat3::from_quat(upright) * basis, translation },
        );
        Some(())
    }

    fn teleport(this: Gd<Self>, mut node: Gd<Node3D>, transform: DAffine3) {
        exact::set_global_transform(&mut node, transform);
        shift::settle_after_teleport(&node);
        if this.is_inside_tree() && !in_editor() {
            NBodyWorld::gather_all(&registry::of(this.upcast_ref()));
            Self::follow_focus(this, Occasion::Teleport(&node));
        }
    }
}
