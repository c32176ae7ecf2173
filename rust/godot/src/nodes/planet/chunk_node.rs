//! The node that holds one chunk's mesh, or a whole small planet.

use std::sync::Arc;

use glam::DVec3;
use godot::classes::notify::Node3DNotification;
use godot::classes::{IMeshInstance3D, MeshInstance3D};
use godot::prelude::*;
use godot::register::info::{PropertyInfo, PropertyUsageFlags};
use starloom_jobs::{Priority, Task};
use starloom_settings::{godot_settings, script_api};
use starloom_sky::Scenery;
use starloom_space::pose::Placement;
use starloom_terrain::whole::{RESOLUTION, WholePlanet};
use starloom_terrain::{Lattice, recipe};

use super::fallback_sun::FallbackSun;
use crate::nodes::sky;
use crate::registry::Viewers;
use crate::render::PlanetLook;
use crate::resources::{Appearance, PlanetSettings, SettingsReader};
use crate::schedule::{Phase, Scheduled, Step, workers};
use crate::values::{Novelty, exact, once_in_scene};
use crate::{render, schedule};

/// What a chunk placed by itself needs.
struct Lone {
    look: PlanetLook,
    sun: FallbackSun,
    /// What the mesh, or the job, is for.
    target: Option<(Arc<Lattice>, i64)>,
    job: Option<Task<WholePlanet>>,
}

/// One piece of an [OctreePlanet]'s surface; or, placed by itself, a whole small planet in one
/// mesh, with no levels of detail, collider, gravity, air or clouds. For a planet to walk on, add
/// an [OctreePlanet].
///
/// The mesh is built on a worker thread, and is never saved into the scene.
#[godot_settings]
#[derive(GodotClass)]
#[class(tool, init, base = MeshInstance3D)]
pub struct PlanetChunk {
    /// The same seed, radius and settings give the shape of an [OctreePlanet] that has them.
    #[export]
    seed: i64,
    /// From 1 m to 100,000 km.
    #[setting(default = 1000.0, limit = recipe::RADIUS_M, slider = 1..=1e5, step = 0.001, exponential, unit = "m")]
    radius: f64,
    /// Cells across the diameter. From 4 to 256.
    #[setting(default = 96, limit = RESOLUTION)]
    resolution: i64,
    /// Terrain layers and colours. Empty: the "earthlike" preset of generator 1.
    #[setting(then = accept_settings)]
    settings: Option<Gd<PlanetSettings>>,
    /// The level of detail within an [OctreePlanet]: 0 is the finest, and each is twice as coarse.
    #[var(no_set)]
    lod: i64,
    is_part_of_planet: bool,
    reader: SettingsReader,
    novelty: Novelty,
    lone: Option<Box<Lone>>,
    base: Base<MeshInstance3D>,
}

#[godot_api]
impl IMeshInstance3D for PlanetChunk {
    fn on_notification(&mut self, what: Node3DNotification) {
        let node = (!self.is_part_of_planet && schedule::join(self, what)).then(|| self.to_gd());
        if let Some(node) = node.filter(|node| self.novelty.is_new(node.upcast_ref())) {
            once_in_scene(node.instance_id(), PlanetSettings::give_newest);
        }
    }

    fn on_validate_property(&self, property: &mut PropertyInfo) {
        if property.property_name == "mesh" {
            property.usage = PropertyUsageFlags::NONE;
        }
    }

    fn get_configuration_warnings(&self) -> PackedStringArray {
        self.reader.problem.warnings()
    }
}

#[script_api]
impl PlanetChunk {
    /// Whether the mesh is that of the present properties.
    #[func]
    fn is_settled(&mut self) -> bool {
        let lattice = self.lattice();
        let is_done = |lone: &Lone| {
            lone.job.is_none()
                && lone.look.is_complete()
                && lattice.is_none_or(|lattice| self.is_target(lone, &lattice))
        };
        self.is_part_of_planet
            || self.lone.as_deref().is_some_and(is_done)
            || !Viewers::of(&self.base()).want_visuals()
    }
}

impl Scheduled for PlanetChunk {
    const STEPS: &[Step<Self>] = &[(Phase::Streaming, Self::build), (Phase::Drawing, Self::place)];
}

impl PlanetChunk {
    /// A chunk that an `OctreePlanet` fills, places and frees.
    pub fn for_planet(level: u8) -> Gd<Self> {
        let mut chunk = Self::new_alloc();
        let mut fields = chunk.bind_mut();
        (fields.lod, fields.is_part_of_planet) = (level.into(), true);
        drop(fields);
        chunk
    }

    fn accept_settings(&mut self) {
        self.novelty.rule_out();
    }

    fn lattice(&mut self) -> Option<Arc<Lattice>> {
        self.reader.lattice(self.seed, self.radius, 1.0, self.settings.as_ref())
    }

    fn is_target(&self, lone: &Lone, lattice: &Arc<Lattice>) -> bool {
        lone.target.as_ref().is_some_and(|(known, resolution)| {
            Arc::ptr_eq(known, lattice) && *resolution == self.resolution
        })
    }

    /// Starts a job if the properties have changed.
    fn follow_properties(&mut self, lone: &mut Lone) {
        let problem = self.reader.problem.message().map(str::to_owned);
        let lattice = self.lattice();
        if problem.as_deref() != self.reader.problem.message() {
            self.base_mut().update_configuration_warnings();
        }
        // A running job cannot be stopped, so while a slider is dragged only one is started.
        if let Some(lattice) =
            lattice.filter(|lattice| lone.job.is_none() && !self.is_target(lone, lattice))
        {
            let (field, resolution) = (lattice.field().clone(), self.resolution as u32);
            lone.job = workers::spawner().map(|pool| {
                pool.spawn(Priority::Visible, move || WholePlanet::build(field, resolution))
            });
            lone.target = Some((lattice, self.resolution));
        }
    }

    fn build(mut this: Gd<Self>) {
        let viewers = Viewers::of(this.upcast_ref());
        if !viewers.want_visuals() {
            return;
        }
        let new = || {
            Box::new(Lone {
                look: PlanetLook::new(),
                sun: FallbackSun::default(),
                target: None,
                job: None,
            })
        };
        let mut lone = this.bind_mut().lone.take().unwrap_or_else(new);
        this.bind_mut().follow_properties(&mut lone);
        let appearance = this.bind().reader.appearance.clone();
        let scenery = Scenery { air: None, clouds: None, rings: None, ..appearance.scenery };
        let target = lone.target.as_ref().map(|(lattice, _)| lattice);
        let mut needs_material = target
            .is_some_and(|lattice| lone.look.update(Appearance { scenery, ..appearance }, lattice));

        if let Some(result) = lone.job.as_mut().and_then(Task::try_take) {
            lone.job = None;
            match result {
                Ok(whole) => {
                    if let Some(lattice) = target {
                        lone.look.set_ground(lattice.field().recipe(), whole.peak_elevation_m);
                    }
                    let mesh = (whole.mesh.triangles() > 0).then(|| render::upload(&whole.packed));
                    this.set("mesh", &mesh.to_variant());
                    needs_material = true;
                }
                Err(failure) => godot_error!("PlanetChunk: {failure}"),
            }
        }
        if needs_material && let Some(mut mesh) = this.get_mesh() {
            mesh.surface_set_material(0, &lone.look.material());
        }
        let mut node = this.clone().upcast::<Node3D>();
        let up = viewers.eye().and_then(|eye| exact::to_local(&node, eye).try_normalize());
        lone.sun.update(&mut node, true, up.unwrap_or(DVec3::Y));
        this.bind_mut().lone = Some(lone);
    }

    fn place(mut this: Gd<Self>) {
        let pose = exact::pose(this.upcast_ref());
        let scale = exact::global_transform(this.upcast_ref()).matrix3.x_axis.length().max(1e-12);
        let (node, radius_m) = (this.clone().upcast(), this.bind().radius);
        if let Some(lone) = &mut this.bind_mut().lone {
            let placement = Placement::new(pose, scale, pose.translation);
            lone.look.place(placement);
            sky::light_alone(&node, &mut lone.look, radius_m, placement);
        }
    }
}
