//! The node that fills an N-body world with a galaxy.

use glam::{DAffine3, DVec3};
use godot::classes::notify::Node3DNotification;
use godot::prelude::*;
use starloom_galaxy::model::{self, Model, Placed};
use starloom_jobs::Priority;
use starloom_settings::{godot_settings, script_api};
use starloom_space::pose::rotation_of;

use super::NBodyWorld;
use super::simulation::Simulation;
use crate::properties::Holds;
use crate::registry::Registry;
use crate::schedule;
use crate::schedule::{Phase, Scheduled, WorldStep, workers};
use crate::values::convert::{narrow, widen};
use crate::values::{Call, Coordinates, Problem, exact, in_editor};

const CALL: Call = Call("SimulatedGalaxy");

/// A galaxy that moves by its own gravity: a disc, a bulge and an unseen halo, in equilibrium.
///
/// Make it a child of an [NBodyWorld]. The world's array bodies are then those of its galaxies: their
/// stars first, and then their halos. They are made on a worker, and anew after any change. A world
/// with no softening is given a tenth of the scale length.
#[godot_settings]
#[derive(GodotClass)]
#[class(tool, init, base = Node3D)]
pub struct SimulatedGalaxy {
    #[settings]
    model: Model,
    /// The disc thins by a factor of e over this, and ends at seven times it.
    #[setting(default = 1.0, range = 0.001..=1e21, scientific, unit = "m", after = star_count)]
    scale_length: f64,
    /// One turn, where half of the disc lies farther out. Its mass follows.
    #[setting(default = 40.0, range = 0.001..=1e18, scientific, unit = "s", after = scale_length)]
    rotation_period: f64,
    /// Of the whole galaxy, along the world's axes.
    #[setting(internal, after = rotation_period)]
    #[export]
    #[var(set, hint = NONE, hint_string = "suffix:m/s")]
    initial_velocity: Vector3,
    problem: Problem,
    base: Base<Node3D>,
}

#[godot_api]
impl INode3D for SimulatedGalaxy {
    fn on_notification(&mut self, what: Node3DNotification) {
        schedule::join(self, what);
    }

    fn get_configuration_warnings(&self) -> PackedStringArray {
        self.problem.warnings()
    }
}

#[script_api]
impl SimulatedGalaxy {
    /// Its bodies have been given to the world.
    #[signal]
    fn started();

    #[func]
    fn set_initial_velocity(&mut self, velocity: Vector3) {
        let velocity = CALL.accept(velocity.within("initial_velocity", 1e20));
        self.initial_velocity = velocity.map_or(self.initial_velocity, narrow);
    }
}

impl Scheduled for SimulatedGalaxy {
    const WORLD_STEPS: &[WorldStep] =
        &[WorldStep { name: "simulated galaxies", phase: Phase::Systems, run: fill_worlds }];
}

impl SimulatedGalaxy {
    fn placed(&self) -> Result<(Gd<NBodyWorld>, Placed), String> {
        let world =
            self.base().get_parent().and_then(|parent| parent.try_cast::<NBodyWorld>().ok());
        let mut world = world.ok_or("it only works as the child of an NBodyWorld")?;
        let law = world.bind().rules().law;
        let softening = if law.softening > 0.0 {
            law.softening
        } else {
            Model::default().softening * self.scale_length
        };
        if law.softening == 0.0 && !in_editor() {
            world.set("softening", &softening.to_variant());
        }
        let transform = exact::transform(&self.base());
        let placed = Placed {
            model: Model { softening: softening / self.scale_length, ..self.read() },
            scale_length: self.scale_length,
            period_s: self.rotation_period,
            gravitational_constant: law.gravitational_constant,
            pose: DAffine3 {
                matrix3: rotation_of(transform.matrix3),
                translation: Some(transform.translation)
                    .filter(|at| at.is_finite())
                    .unwrap_or(DVec3::ZERO),
            },
            velocity: widen(self.initial_velocity),
        };
        placed.model.check().map_err(|cause| cause.to_string())?;
        Ok((world, placed))
    }

    /// Reports a problem once.
    fn review(mut this: Gd<Self>) -> Option<(Gd<NBodyWorld>, Placed)> {
        let placed = this.bind().placed();
        let problem = placed.as_ref().err().map(|cause| format!("SimulatedGalaxy: {cause}."));
        if this.bind_mut().problem.set(problem) {
            this.update_configuration_warnings();
        }
        placed.ok()
    }
}

/// Keeps the array bodies of each `NBodyWorld` those of the galaxies below it.
fn fill_worlds(registry: &Registry) {
    let review = |node: Gd<SimulatedGalaxy>| Some((SimulatedGalaxy::review(node.clone())?, node));
    let all: Vec<_> = registry.members().into_iter().filter_map(review).collect();
    for world in registry.members::<NBodyWorld>() {
        let own = || all.iter().filter(|((parent, _), _)| *parent == world);
        let galaxies = own().map(|((_, placed), _)| *placed).collect();
        if NBodyWorld::with_simulation(&world, |it| fill(it, galaxies)).flatten().is_some() {
            own().for_each(|(_, node)| schedule::emit_deferred(node, "started", &[]));
        }
    }
}

/// `Some` if the bodies have just been replaced.
fn fill(simulation: &mut Simulation, wanted: Vec<Placed>) -> Option<()> {
    let (galaxies, job) = &mut simulation.galaxies;
    // While a galaxy is dragged, one filling is finished before the next is started.
    if job.is_none() && wanted != *galaxies {
        galaxies.clone_from(&wanted);
        *job = Some(workers::spawner()?.spawn(Priority::Visible, move || model::assemble(&wanted)));
    }
    let result = job.as_mut()?.try_take()?;
    *job = None;
    let (bodies, colors) = CALL.accept(CALL.accept(result)?)?;
    simulation.set_arrays(bodies, colors);
    Some(())
}
