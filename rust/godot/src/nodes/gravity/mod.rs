//! The node that moves bodies by their gravity: its properties, and its part in a frame.
//!
//! The work is done on a [`Simulation`] outside the node, which is only ever bound for a moment. So a
//! script that Godot calls back meanwhile may use the world freely.

mod body;
mod kepler;
mod members;
mod methods;
mod orbits;
mod points;
mod simulated_galaxy;
mod simulation;
mod small_values;
mod trajectories;

use std::cell::RefCell;
use std::rc::Rc;

use godot::classes::Engine;
use godot::classes::notify::Node3DNotification;
use godot::prelude::*;
use starloom_gravity::force::{GRAVITATIONAL_CONSTANT, SOFTENING, TOLERANCE};
use starloom_gravity::motion::MAX_STEP_S;
use starloom_gravity::trajectory::DURATION_S;
use starloom_gravity::{G, Integrator, Law, Method, Rules};
use starloom_settings::Limit;
use starloom_settings::script_api;
use starloom_settings::{Choice, godot_settings};

use crate::registry::{Registry, Role, Viewers, role, roles};
use crate::schedule;
use crate::schedule::{Phase, Scheduled, Step, WorldStep};
use crate::values::{Call, Problem, in_editor};
pub use body::GravityBody;
use points::Style;
pub use simulation::Simulation;

const CALL: Call = Call("NBodyWorld");
pub const TIME_SCALE: Limit = Limit::new("time_scale", -1e20, 1e20);
/// More mergers than this are announced over the next ticks.
const MERGERS_A_TICK: usize = 256;

/// Moves bodies by their gravity: from two to millions.
///
/// Bodies are the [GravityBody] nodes below it, and those given to [method set_bodies]. Positions
/// and velocities are doubles in the world's own frame, unless named global. The world steps with
/// the physics ticks, on worker threads if that takes over a millisecond, and never in the editor.
///
/// A value out of range is refused with an error, and the last good one stays.
#[godot_settings]
#[derive(GodotClass)]
#[class(tool, init, base = Node3D)]
pub struct NBodyWorld {
    /// Whether the clock runs by itself. [method step] works either way.
    #[export]
    #[init(val = true)]
    running: bool,
    /// Simulated seconds in each second of the game. Steps are divided until no orbit is lost; if that is
    /// too much work, the clock slows and [signal fell_behind] says so. From -1e20 to 1e20.
    #[setting(default = 1.0, limit = TIME_SCALE, slider = 0..=1e6, step = 0.001, exponential)]
    time_scale: f64,
    /// In SI units by default. From 0 to 1e30.
    #[setting(default = G, limit = GRAVITATIONAL_CONSTANT, scientific, unit = "N·m²/kg²")]
    gravitational_constant: f64,
    /// Plummer's: a body at distance d pulls as one at √(d² + softening²). Crowds need some, or close
    /// passes fling bodies out. From 0 to 1e30.
    #[setting(limit = SOFTENING, scientific, unit = "m")]
    softening: f64,
    /// Bodies whose radii touch become one, which keeps their mass, momentum and volume.
    #[export]
    merge_on_collision: bool,

    /// One of the `INTEGRATOR_` constants.
    #[export_group(name = "Accuracy")]
    #[setting(choices = Integrator)]
    integrator: i64,
    /// One of the `METHOD_` constants.
    #[setting(choices = Method)]
    method: i64,
    /// About the median relative error of the tree's accelerations. From 1e-5 to 0.01.
    #[setting(default = Law::default().tolerance, limit = TOLERANCE, step = 1e-5, exponential)]
    tolerance: f64,
    /// The longest step that the running clock takes. 0: as long as the orbits allow.
    #[setting(limit = MAX_STEP_S, scientific, unit = "s")]
    max_step: f64,

    /// When the future paths of [GravityBody] nodes are predicted and drawn: one of the `TRAJECTORIES_`
    /// constants.
    #[export_group(name = "Trajectories", prefix = "trajectory_")]
    #[setting(choices = "In Editor,Always,Never")]
    trajectory_mode: i64,
    /// How far ahead they reach. 0: one turn of the slowest orbit, or of the slowest around [member
    /// trajectory_relative_to]. From 0 to 1e30.
    #[setting(limit = DURATION_S, scientific, unit = "s")]
    trajectory_duration: f64,
    /// Paths are drawn as seen from this [GravityBody]. Empty: in the world's frame.
    #[export(node_path = ("GravityBody"))]
    trajectory_relative_to: NodePath,

    /// The bodies of [method set_bodies] are drawn as glowing points, at least this many pixels wide, and
    /// wider if their radius is. 0 draws none.
    #[export_group(name = "Points", prefix = "point_")]
    #[setting(default = 3.0, range = 0..=256, slider = 0..=32, step = 0.1, unit = "px")]
    point_size: f64,
    /// The points' light adds up, so that of each is dimmed in a crowd.
    #[export]
    #[var(set)]
    #[init(val = Color::from_rgb(1.0, 0.86, 0.7))]
    point_color: Color,

    /// Holds values that are too near their defaults for Godot to save. Not for scripts.
    #[var(get, set, usage_flags = [STORAGE, INTERNAL])]
    hidden_values: PhantomVar<VarDictionary>,

    /// The time of its star system at which its own was zero.
    pub epoch_s: f64,
    simulation: Option<Rc<RefCell<Simulation>>>,
    problem: Problem,
    base: Base<Node3D>,
}

#[godot_api]
impl INode3D for NBodyWorld {
    fn on_notification(&mut self, what: Node3DNotification) {
        schedule::join(self, what);
    }

    fn get_configuration_warnings(&self) -> PackedStringArray {
        self.problem.warnings()
    }
}

#[script_api]
impl NBodyWorld {
    /// Sixth order up to 256 bodies with mass, and leapfrog in a crowd.
    #[constant]
    const INTEGRATOR_AUTOMATIC: i32 = 0;
    /// Symplectic Euler: first order, one force a step.
    #[constant]
    const INTEGRATOR_EULER: i32 = 1;
    /// Second order, one force a step.
    #[constant]
    const INTEGRATOR_LEAPFROG: i32 = 2;
    /// Sixth order, eleven forces a step.
    #[constant]
    const INTEGRATOR_SIXTH_ORDER: i32 = 3;
    /// The faster of the two for this many bodies with mass.
    #[constant]
    const METHOD_AUTOMATIC: i32 = 0;
    /// Every pair: in double precision up to 256 bodies with mass, and to about 1e-5 above.
    #[constant]
    const METHOD_DIRECT: i32 = 1;
    /// A Barnes-Hut tree, as accurate as [member tolerance].
    #[constant]
    const METHOD_TREE: i32 = 2;
    /// Trajectories show in the editor only.
    #[constant]
    const TRAJECTORIES_IN_EDITOR: i32 = 0;
    /// Trajectories show in the game too.
    #[constant]
    const TRAJECTORIES_ALWAYS: i32 = 1;
    /// Trajectories are not predicted.
    #[constant]
    pub const TRAJECTORIES_NEVER: i32 = 2;

    /// The body with the id `absorbed` has become part of `survivor`. See [method get_body_ids].
    #[signal]
    fn bodies_merged(survivor: i64, absorbed: i64);

    /// [method is_keeping_up] has become false.
    #[signal]
    fn fell_behind();

    /// A new prediction is drawn, and [method GravityBody.get_trajectory] returns it.
    #[signal]
    fn trajectories_updated();

    #[func]
    fn set_point_color(&mut self, color: Color) {
        CALL.assign_color("point_color", color, &mut self.point_color);
    }

    #[func(rename = _get_hidden_values)]
    fn get_hidden_values(&self) -> VarDictionary {
        small_values::collect(self.fine_properties())
    }

    #[func(rename = _set_hidden_values)]
    fn set_hidden_values(&mut self, saved: VarDictionary) {
        let properties = self.fine_properties();
        small_values::restore(&mut self.base_mut(), properties, &saved);
    }
}

impl Scheduled for NBodyWorld {
    const ROLES: &[Role] = &[role::<roles::Celestial>()];
    const STEPS: &[Step<Self>] = &[
        (Phase::Gravity, Self::tick),
        (Phase::Signals, |this| Self::emit_mergers(&this, MERGERS_A_TICK)),
        (Phase::Interpolation, Self::interpolate),
        (Phase::Streaming, Self::upload),
        (Phase::Drawing, |this| _ = Self::with_simulation(&this, Simulation::present)),
    ];
    const WORLD_STEPS: &[WorldStep] =
        &[WorldStep { name: "gather", phase: Phase::Gather, run: Self::gather_all }];
}

impl NBodyWorld {
    fn fine_properties(&self) -> small_values::Properties<5> {
        [
            ("gravitational_constant", self.gravitational_constant, G),
            ("softening", self.softening, 0.0),
            ("tolerance", self.tolerance, Law::default().tolerance),
            ("max_step", self.max_step, 0.0),
            ("trajectory_duration", self.trajectory_duration, 0.0),
        ]
    }

    pub fn rules(&self) -> Rules {
        Rules {
            law: Law {
                gravitational_constant: self.gravitational_constant,
                softening: self.softening,
                method: Choice::at(self.method),
                tolerance: self.tolerance,
            },
            integrator: Choice::at(self.integrator),
            merges: self.merge_on_collision,
            max_step_s: self.max_step,
        }
    }

    /// Runs `work` while the node is not bound. `None` from within other work.
    pub fn with_simulation<R>(
        this: &Gd<Self>,
        work: impl FnOnce(&mut Simulation) -> R,
    ) -> Option<R> {
        let start = || Rc::new(RefCell::new(Simulation::new(this.clone())));
        let simulation = Rc::clone(this.clone().bind_mut().simulation.get_or_insert_with(start));
        let mut simulation = simulation.try_borrow_mut().ok()?;
        Some(work(&mut simulation))
    }

    /// The time that is shown, counted as its star system does, and the time scale: 0 while it is stopped.
    pub fn clock(this: &Gd<Self>) -> Option<(f64, f64)> {
        let world = this.bind();
        let time_s = world.simulation.as_ref()?.try_borrow().ok()?.shown.time_s;
        Some((world.epoch_s + time_s, world.time_scale * f64::from(world.running)))
    }

    /// Takes in what scripts have done to the nodes of all of a world's simulations, even disabled ones.
    pub fn gather_all(registry: &Registry) {
        registry.members().into_iter().for_each(Self::gather);
    }

    pub fn gather(this: Gd<Self>) {
        Self::with_simulation(&this, Simulation::gather);
    }

    fn tick(mut this: Gd<Self>) {
        let runs = this.bind().running && this.can_process();
        let scale = if runs { this.bind().time_scale } else { 0.0 };
        let delta_s = this.get_physics_process_delta_time();
        match Self::with_simulation(&this, |simulation| simulation.tick(scale, delta_s)) {
            Some(Err(cause)) => {
                Call("NBodyWorld has stopped running").refuse::<()>(cause);
                this.bind_mut().running = false;
            }
            Some(Ok(true)) => schedule::emit_deferred(&this, "fell_behind", &[]),
            _ => {}
        }
    }

    /// Handlers may call anything, so this comes after all other work.
    fn emit_mergers(this: &Gd<Self>, most: usize) {
        for _ in 0..most {
            let next = || Self::with_simulation(this, Simulation::next_merger).flatten();
            let Some((merger, nodes)) = this.is_instance_valid().then(next).flatten() else {
                return;
            };
            this.signals()
                .bodies_merged()
                .emit(i64::from(merger.survivor), i64::from(merger.absorbed));
            if let [survivor, Some(absorbed)] = nodes {
                GravityBody::emit_absorbed(absorbed, survivor);
            }
        }
    }

    /// Puts the nodes where they are in this picture, between two ticks.
    fn interpolate(this: Gd<Self>) {
        let fraction = Engine::singleton().get_physics_interpolation_fraction();
        Self::with_simulation(&this, |simulation| simulation.interpolate(fraction));
    }

    fn trajectory_request(&mut self) -> Option<trajectories::TrajectoryRequest> {
        let path = &self.trajectory_relative_to;
        let centre = self
            .base()
            .try_get_node_as::<GravityBody>(path)
            .filter(|body| body.bind().world().is_some_and(|world| world == self.to_gd()));
        let problem = (centre.is_none() && !path.is_empty()).then(|| {
            format!("NBodyWorld: trajectory_relative_to is \"{path}\", but no GravityBody of this world is there.")
        });
        let is_on = self.trajectory_mode == i64::from(Self::TRAJECTORIES_ALWAYS)
            || (self.trajectory_mode == i64::from(Self::TRAJECTORIES_IN_EDITOR) && in_editor());
        if self.problem.set(problem.filter(|_| is_on)) {
            self.base_mut().update_configuration_warnings();
        }
        is_on.then_some(trajectories::TrajectoryRequest {
            duration_s: self.trajectory_duration,
            centre,
        })
    }

    fn upload(mut this: Gd<Self>) {
        let is_seen = Viewers::of(this.upcast_ref()).want_visuals();
        let (request, style) = {
            let mut world = this.bind_mut();
            (
                world.trajectory_request(),
                Style {
                    size_px: if is_seen { world.point_size } else { 0.0 },
                    color: world.point_color,
                },
            )
        };
        let upload =
            |simulation: &mut Simulation| simulation.upload(request, style, &schedule::budget());
        if Self::with_simulation(&this, upload) == Some(true) {
            schedule::emit_deferred(&this, "trajectories_updated", &[]);
        }
    }
}
