//! The node that fills an N-body world with a galaxy.

use std::cell::RefCell;

use glam::{DAffine3, DVec3};
use godot::classes::notify::Node3DNotification;
use godot::prelude::*;
use rustc_hash::FxHashMap;
use starloom_galaxy::model::{
    self, Assembly, BULGE_MASS, HALO_MASS, Model, Placed, STABILITY, STAR_COUNT,
};
use starloom_jobs::{Priority, Task};
use starloom_settings::Limit;

use crate::arguments::{Call, Coordinates};
use crate::convert::{narrow, widen};
use crate::gravity::NBodyWorld;
use crate::stage::{self, Role};
use crate::{exact, workers};

const CALL: Call = Call("SimulatedGalaxy");
const SCALE_LENGTH: Limit = Limit::new("scale_length", 1e-3, 1e21);
const ROTATION_PERIOD: Limit = Limit::new("rotation_period", 1e-3, 1e18);

/// A galaxy that moves by its own gravity: a disc, a bulge and an unseen halo, in equilibrium.
///
/// Make it a child of an [NBodyWorld]. The world's array bodies are then those of its galaxies: their
/// stars first, and then their halos. They are made on a worker, and anew after any change. A world
/// with no softening is given a tenth of the scale length.
#[derive(GodotClass)]
#[class(tool, init, base = Node3D)]
pub struct SimulatedGalaxy {
    /// Where the stars start.
    #[export]
    seed: i64,
    /// The halo has half as many bodies again. From 100 to 2 million.
    #[export(range = (100.0, 2000000.0, 1.0, exp))]
    #[var(set)]
    #[init(val = Model::default().star_count as i64)]
    star_count: i64,
    /// The disc thins by a factor of e over this, and ends at seven times it. From 0.001 to 1e21.
    #[export]
    #[var(set, hint = NONE, hint_string = "scientific:m")]
    #[init(val = 1.0)]
    scale_length: f64,
    /// One turn, where half of the disc lies farther out. Its mass follows. From 0.001 to 1e18.
    #[export]
    #[var(set, hint = NONE, hint_string = "scientific:s")]
    #[init(val = 40.0)]
    rotation_period: f64,
    /// Of the whole galaxy, along the world's axes.
    #[export]
    #[var(set, hint = NONE, hint_string = "suffix:m/s")]
    initial_velocity: Vector3,
    /// In masses of the disc. From 0 to 2.
    #[export(range = (0.0, 2.0, 0.01))]
    #[var(set)]
    #[init(val = Model::default().bulge_mass)]
    bulge_mass: f64,
    /// In masses of the disc. From 2 to 50.
    #[export(range = (2.0, 50.0, 0.1))]
    #[var(set)]
    #[init(val = Model::default().halo_mass)]
    halo_mass: f64,
    /// Toomre's Q. Near 1 the disc grows strong arms, and above 2 none. From 1 to 3.
    #[export(range = (1.0, 3.0, 0.01))]
    #[var(set)]
    #[init(val = Model::default().stability)]
    stability: f64,
    problem: Option<String>,
    base: Base<Node3D>,
}

#[godot_api]
impl INode3D for SimulatedGalaxy {
    fn on_notification(&mut self, what: Node3DNotification) {
        if what == Node3DNotification::ENTER_TREE {
            stage::join(Role::Simulated, &self.to_gd().upcast());
        }
    }

    fn get_configuration_warnings(&self) -> PackedStringArray {
        self.problem.iter().map(GString::from).collect()
    }
}

#[godot_api]
impl SimulatedGalaxy {
    /// Its bodies have been given to the world.
    #[signal]
    fn started();

    #[func]
    fn set_star_count(&mut self, count: i64) {
        self.star_count = CALL.number(STAR_COUNT, count as f64).map_or(self.star_count, |_| count);
    }

    #[func]
    fn set_scale_length(&mut self, length: f64) {
        CALL.assign(SCALE_LENGTH, length, &mut self.scale_length);
    }

    #[func]
    fn set_rotation_period(&mut self, period: f64) {
        CALL.assign(ROTATION_PERIOD, period, &mut self.rotation_period);
    }

    #[func]
    fn set_initial_velocity(&mut self, velocity: Vector3) {
        let velocity = CALL.accept(velocity.within("initial_velocity", 1e20));
        self.initial_velocity = velocity.map_or(self.initial_velocity, narrow);
    }

    #[func]
    fn set_bulge_mass(&mut self, mass: f64) {
        CALL.assign(BULGE_MASS, mass, &mut self.bulge_mass);
    }

    #[func]
    fn set_halo_mass(&mut self, mass: f64) {
        CALL.assign(HALO_MASS, mass, &mut self.halo_mass);
    }

    #[func]
    fn set_stability(&mut self, stability: f64) {
        CALL.assign(STABILITY, stability, &mut self.stability);
    }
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
        if law.softening == 0.0 && !stage::in_editor() {
            world.set("softening", &softening.to_variant());
        }
        let transform = exact::transform(&self.base());
        let placed = Placed {
            model: Model {
                seed: self.seed,
                star_count: self.star_count as usize,
                bulge_mass: self.bulge_mass,
                halo_mass: self.halo_mass,
                stability: self.stability,
                softening: softening / self.scale_length,
            },
            scale_length: self.scale_length,
            period_s: self.rotation_period,
            gravitational_constant: law.gravitational_constant,
            pose: DAffine3 {
                matrix3: exact::rotation_of(transform.matrix3),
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
        if std::mem::replace(&mut this.bind_mut().problem, problem.clone()) != problem {
            this.update_configuration_warnings();
            problem.filter(|_| !stage::in_editor()).inspect(|message| godot_error!("{message}"));
        }
        placed.ok()
    }
}

/// What a world has been, or is being, filled with.
#[derive(Default)]
struct Filling {
    galaxies: Vec<Placed>,
    job: Option<Task<Assembly>>,
}

thread_local! {
    static FILLINGS: RefCell<FxHashMap<InstanceId, Filling>> = RefCell::default();
}

pub fn process_frame() {
    let mut wanted: FxHashMap<InstanceId, (Vec<Placed>, Vec<Gd<SimulatedGalaxy>>)> =
        FxHashMap::default();
    for node in stage::members::<SimulatedGalaxy>(Role::Simulated) {
        if let Some((world, placed)) = SimulatedGalaxy::review(node.clone()) {
            let (galaxies, nodes) = wanted.entry(world.instance_id()).or_default();
            galaxies.push(placed);
            nodes.push(node);
        }
    }
    FILLINGS.with_borrow_mut(|fillings| {
        wanted.keys().for_each(|id| _ = fillings.entry(*id).or_default());
        fillings.retain(|id, filling| {
            let Ok(world) = Gd::<NBodyWorld>::try_from_instance_id(*id) else { return false };
            let (galaxies, nodes) = wanted.remove(id).unwrap_or_default();
            if world.is_inside_tree() {
                filling.update(&world, galaxies, nodes);
            }
            filling.job.is_some() || !filling.galaxies.is_empty()
        });
    });
}

impl Filling {
    fn update(
        &mut self,
        world: &Gd<NBodyWorld>,
        galaxies: Vec<Placed>,
        nodes: Vec<Gd<SimulatedGalaxy>>,
    ) -> Option<()> {
        // While a galaxy is dragged, one filling is finished before the next is started.
        if self.job.is_none() && galaxies != self.galaxies {
            self.galaxies.clone_from(&galaxies);
            self.job = Some(
                workers::spawner()?.spawn(Priority::Visible, move || model::assemble(&galaxies)),
            );
        }
        let result = self.job.as_mut()?.try_take()?;
        self.job = None;
        let (bodies, colors) = CALL.accept(CALL.accept(result)?)?;
        NBodyWorld::with_simulation(world, |simulation| simulation.set_arrays(bodies, colors));
        nodes.into_iter().for_each(|node| stage::announce(&node, "started", &[]));
        Some(())
    }
}
