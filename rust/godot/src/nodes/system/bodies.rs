//! The nodes of a system: a world, a body for everything in it, and ground for those that are near.

use glam::{DAffine3, DVec3};
use godot::classes::node::InternalMode;
use godot::prelude::*;
use starloom_galaxy::system::{Body, Kind, State, System, sights};
use starloom_space::Generator;

use super::Surroundings;
use super::drawing::{Drawing, Scene};
use crate::nodes::evolved::EvolvedWorld;
use crate::nodes::gravity::{GravityBody, NBodyWorld};
use crate::nodes::planet::OctreePlanet;
use crate::nodes::sky;
use crate::nodes::sky::StarSphere;
use crate::registry::{Viewer, Viewers};
use crate::resources::PlanetSettings;
use crate::values::alive;
use crate::values::convert::to_exact;
use crate::values::exact;

/// A body gets its ground when its radius is this many pixels, long before its point fades into it,
/// and loses it at half of that.
const LOAD_PX: f64 = 0.16;
/// For a viewer that wants only collision, it gets its ground within this many radii.
const COLLISION_RADII: f64 = 100.0;
/// That of a viewer with no camera.
const USUAL_FOV_DEG: f32 = 75.0;
const FRAME_RADII: f64 = 4.0;
/// An evolved world's far ends are about this many of its mean radii out.
const EVOLVED_RADII: f64 = 2.0;

#[derive(Clone, Copy, PartialEq)]
pub struct Recipe {
    pub generator: Generator,
    pub seed: i64,
    pub scale: f64,
    pub starts_at_home: bool,
}

pub struct BodyNodes {
    pub node: Gd<GravityBody>,
    pub planet: Option<Gd<OctreePlanet>>,
    /// In place of a planet.
    pub evolved: Option<Gd<EvolvedWorld>>,
    pub is_kept: bool,
}

pub struct SystemBodies {
    owner: Gd<Node3D>,
    pub recipe: Recipe,
    pub system: System,
    pub world: Gd<NBodyWorld>,
    /// In the order of the system's bodies.
    pub all: Vec<BodyNodes>,
    star: Gd<StarSphere>,
    /// `None` while no viewer wants visuals.
    drawing: Option<Drawing>,
    /// Their signals are still to be sent.
    pub arrived: Vec<(usize, Gd<OctreePlanet>)>,
    pub left: Vec<(usize, Gd<OctreePlanet>)>,
}

fn set_all(node: &mut Node, properties: &[(&str, Variant)]) {
    properties.iter().for_each(|(name, value)| node.set(*name, value));
}

/// 0 if it does not turn.
pub fn turning_s(body: &Body) -> f64 {
    if body.day_s.is_finite() { body.day_s } else { 0.0 }
}

/// Within how many of its radii a body gets its ground for this viewer.
fn loading_radii(viewer: &Viewer) -> f64 {
    let camera = viewer.camera.as_ref();
    let height_px =
        camera.and_then(|it| it.get_viewport()).map_or(0.0, |it| it.get_visible_rect().size.y);
    let fov = f64::from(camera.map_or(USUAL_FOV_DEG, |camera| camera.get_fov())).to_radians();
    match viewer.wants_visuals {
        true => 0.5 * f64::from(height_px).max(720.0) / (0.5 * fov).tan() / LOAD_PX,
        false => COLLISION_RADII * f64::from(viewer.wants_collision),
    }
}

fn placement(body: &Body, state: State, time_s: f64) -> DAffine3 {
    DAffine3 { matrix3: body.axes_at(time_s), translation: state.position }
}

impl SystemBodies {
    pub fn new(mut owner: Gd<Node3D>, recipe: Recipe, time_s: f64) -> Self {
        let (system, mut world) = (
            System::for_generator(recipe.generator, recipe.seed, recipe.scale),
            NBodyWorld::new_alloc(),
        );
        world.set_name("World");
        world.bind_mut().epoch_s = time_s;
        world.set("trajectory_mode", &NBodyWorld::TRAJECTORIES_NEVER.to_variant());
        let add = |(body, state): (&Body, State)| {
            let mut node = GravityBody::new_alloc();
            let frame_m = if body.look.is_some() { FRAME_RADII * body.radius_m } else { 0.0 };
            // With none at all, a body would take the mass of its ground.
            let mass_kg = body.pulling_mass_kg().max(1.0);
            set_all(
                node.upcast_mut(),
                &[
                    ("name", body.name.to_variant()),
                    ("mass", mass_kg.to_variant()),
                    ("radius", body.radius_m.to_variant()),
                    ("rotation_period", turning_s(body).to_variant()),
                    ("frame_radius", frame_m.to_variant()),
                    ("exact_velocity", to_exact(state.velocity).to_variant()),
                ],
            );
            exact::set_transform(node.upcast_mut(), placement(body, state, time_s));
            world.add_child(&node);
            BodyNodes { node, planet: None, evolved: None, is_kept: false }
        };
        let mut all: Vec<BodyNodes> =
            system.bodies.iter().zip(system.states_at(time_s)).map(add).collect();
        let (body, mut star) = (&system.bodies[0], StarSphere::new_alloc());
        set_all(
            star.upcast_mut(),
            &[
                ("name", "Sphere".to_variant()),
                ("radius", body.radius_m.to_variant()),
                ("temperature", body.kelvin.to_variant()),
                ("seed", body.seed.to_variant()),
            ],
        );
        star.bind_mut().has_point = true;
        all[0].node.add_child(&star);
        owner.add_child_ex(&world).internal(InternalMode::BACK).done();

        let (drawing, arrived, left) = Default::default();
        let mut bodies = Self { owner, recipe, system, world, all, star, drawing, arrived, left };
        if recipe.starts_at_home {
            let view = bodies.view_of(bodies.system.home());
            exact::set_transform(bodies.world.upcast_mut(), view);
        }
        bodies
    }

    pub fn free(self) {
        self.drawing.into_iter().for_each(Drawing::free);
        Some(self.world).filter(Gd::is_instance_valid).into_iter().for_each(Gd::free);
    }

    pub fn time_s(&self) -> Option<f64> {
        let world = Some(&self.world).filter(|world| world.is_instance_valid())?;
        let epoch_s = world.bind().epoch_s;
        NBodyWorld::with_simulation(world, |simulation| epoch_s + simulation.shown.time_s)
    }

    pub fn pose(&self) -> DAffine3 {
        exact::pose(self.world.upcast_ref())
    }

    pub fn set_pose(&mut self, pose: DAffine3) {
        let now = self.pose();
        let slack_m = 1e-14 * pose.translation.length();
        if !(now.translation.abs_diff_eq(pose.translation, slack_m)
            && now.matrix3.abs_diff_eq(pose.matrix3, 1e-14))
        {
            exact::set_global_transform(self.world.upcast_mut(), pose);
            NBodyWorld::gather(self.world.clone());
        }
    }

    /// Those whose node a script has not freed.
    fn living(&self) -> impl Iterator<Item = (usize, &BodyNodes)> {
        self.all.iter().enumerate().filter(|(_, nodes)| nodes.node.is_instance_valid())
    }

    /// Each body in the world's frame. One that is gone is at the centre.
    pub fn states(&self) -> Vec<State> {
        let read = |simulation: &mut crate::nodes::gravity::Simulation| {
            if simulation.shown.bodies.is_empty() {
                simulation.gather();
            }
            let state = |nodes: &BodyNodes| {
                let id = simulation
                    .members
                    .id_of(Some(&nodes.node).filter(|node| node.is_instance_valid())?)?;
                simulation
                    .shown
                    .get(id)
                    .map(|body| State { position: body.position, velocity: body.velocity })
            };
            self.all.iter().map(|nodes| state(nodes).unwrap_or_default()).collect()
        };
        NBodyWorld::with_simulation(&self.world, read)
            .unwrap_or_else(|| vec![State::default(); self.all.len()])
    }

    /// The world's pose in the frame of a camera that has a good view of this body.
    pub fn view_of(&self, index: usize) -> DAffine3 {
        sights::view_of(&self.system, &self.states(), index)
    }

    pub fn set_time(&mut self, time_s: f64) {
        let jump_s = time_s - self.time_s().unwrap_or(time_s);
        self.world.bind_mut().epoch_s += jump_s;
        let states = self.system.states_at(time_s);
        let places: Vec<_> = self
            .system
            .bodies
            .iter()
            .zip(&states)
            .map(|(body, state)| placement(body, *state, time_s))
            .collect();
        let eye = Viewers::of(&self.owner).main_pose().translation;
        if let Some((index, _)) = self.nearest(eye, |nodes| nodes.planet.is_some()) {
            self.set_pose(exact::pose(self.all[index].node.upcast_ref()) * places[index].inverse());
        }
        let pose = self.pose();
        for (index, nodes) in self.living() {
            let mut node = nodes.node.clone();
            exact::set_global_transform(node.upcast_mut(), pose * places[index]);
            node.set("exact_velocity", &to_exact(states[index].velocity).to_variant());
        }
        NBodyWorld::gather(self.world.clone());
    }

    /// The body whose surface is nearest to a point of the scene, and how far that is.
    pub fn nearest(
        &self,
        point: DVec3,
        counts: impl Fn(&BodyNodes) -> bool,
    ) -> Option<(usize, f64)> {
        let (states, point) = (self.states(), self.pose().inverse().transform_point3(point));
        let height = |index: usize| {
            states[index].position.distance(point) - self.system.bodies[index].radius_m
        };
        let heights = self
            .living()
            .filter(|(_, nodes)| counts(nodes))
            .map(|(index, _)| (index, height(index)));
        heights.min_by(|a, b| a.1.total_cmp(&b.1))
    }

    pub fn planets(&self) -> impl Iterator<Item = (usize, Gd<OctreePlanet>)> {
        let planet = |(index, nodes): (usize, &BodyNodes)| {
            Some((index, nodes.planet.as_ref().and_then(alive)?))
        };
        self.all.iter().enumerate().filter_map(planet)
    }

    /// `None` for any other body.
    pub fn load_evolved(&mut self, index: usize) -> Option<Gd<EvolvedWorld>> {
        let (body, nodes) = (&self.system.bodies[index], &mut self.all[index]);
        nodes.evolved.take_if(|evolved| !evolved.is_instance_valid());
        if body.kind == Kind::Evolved && nodes.node.is_instance_valid() && nodes.evolved.is_none() {
            let mut evolved = EvolvedWorld::new_alloc();
            let properties = [
                ("name", "Ground".to_variant()),
                ("seed", body.seed.to_variant()),
                ("radius", (body.radius_m / EVOLVED_RADII).to_variant()),
                ("surface_gravity", (body.surface_gravity() * EVOLVED_RADII.powi(2)).to_variant()),
            ];
            set_all(evolved.upcast_mut(), &properties);
            nodes.node.add_child(&evolved);
            nodes.evolved = Some(evolved);
        }
        nodes.evolved.clone()
    }

    /// `None` for the star, and for an evolved world.
    pub fn load(&mut self, index: usize) -> Option<Gd<OctreePlanet>> {
        let (body, nodes) = (&self.system.bodies[index], &mut self.all[index]);
        nodes.planet.take_if(|planet| !planet.is_instance_valid());
        let look =
            body.look.filter(|_| nodes.node.is_instance_valid() && body.kind != Kind::Evolved)?;
        if !nodes.planet.as_ref().is_some_and(Gd::is_instance_valid) {
            let mut planet = OctreePlanet::new_alloc();
            set_all(
                planet.upcast_mut(),
                &[
                    ("name", "Ground".to_variant()),
                    ("seed", body.seed.to_variant()),
                    ("radius", body.radius_m.to_variant()),
                    ("surface_gravity", body.surface_gravity().to_variant()),
                    (
                        "settings",
                        PlanetSettings::of_look(self.recipe.generator, &look).to_variant(),
                    ),
                    ("save_key", format!("{}/{index}", self.recipe.seed).to_variant()),
                    ("fallback_sun", false.to_variant()),
                ],
            );
            planet.bind_mut().is_generated = true;
            nodes.node.add_child(&planet);
            self.arrived.push((index, planet.clone()));
            nodes.planet = Some(planet);
        }
        nodes.planet.clone()
    }

    /// The next body whose ground must be loaded, or unloaded.
    pub fn next_change(&self) -> Option<usize> {
        let (viewers, to_system) = (Viewers::of(&self.owner).all, self.pose().inverse());
        let eye = |viewer: &Viewer| {
            (to_system.transform_point3(viewer.pose().translation), loading_radii(viewer))
        };
        let eyes: Vec<(DVec3, f64)> = viewers.iter().map(eye).collect();
        let states = self.states();
        let is_due = |(index, nodes): &(usize, &BodyNodes)| {
            let (body, is_loaded) = (
                &self.system.bodies[*index],
                nodes.planet.as_ref().is_some_and(Gd::is_instance_valid)
                    || nodes.evolved.as_ref().is_some_and(Gd::is_instance_valid),
            );
            let reach_m = body.radius_m * if is_loaded { 2.0 } else { 1.0 };
            let sees = |(eye, radii): &(DVec3, f64)| {
                states[*index].position.distance(*eye) < radii * reach_m
            };
            // With no viewer, what is loaded stays.
            let is_near = if eyes.is_empty() { is_loaded } else { eyes.iter().any(sees) };
            body.look.is_some() && (is_near || nodes.is_kept) != is_loaded
        };
        self.living().find(is_due).map(|(index, _)| index)
    }

    pub fn set_time_scale(&mut self, time_scale: f64) {
        self.world.set("time_scale", &time_scale.to_variant());
    }

    pub fn process_frame(&mut self, time_scale: f64, surroundings: Surroundings) {
        self.set_time_scale(time_scale);
        if self.star.is_instance_valid() {
            self.star.bind_mut().set_light(surroundings.light, surroundings.casts_shadows);
        }
        // One a frame.
        if let Some(index) = self.next_change() {
            match self.all[index].planet.take().filter(Gd::is_instance_valid) {
                Some(planet) => self.left.push((index, planet)),
                None => match self.all[index].evolved.take().filter(Gd::is_instance_valid) {
                    Some(mut evolved) => evolved.queue_free(),
                    None => _ = (self.load(index), self.load_evolved(index)),
                },
            }
        }
    }

    pub fn present(&mut self, show_orbits: bool, surroundings: Surroundings) {
        let viewers = Viewers::of(&self.owner);
        if !viewers.want_visuals() {
            return self.drawing.take().into_iter().for_each(Drawing::free);
        }
        let eye = viewers.eye().unwrap_or_default();
        let pose = self.pose();
        let scene = Scene {
            system: &self.system,
            states: self.states(),
            living: self.living().map(|(index, _)| index).collect(),
            axes: pose.matrix3,
            eye: pose.inverse().transform_point3(eye),
            time_s: self.time_s().unwrap_or_default(),
            show_orbits,
        };
        let drawing = self.drawing.get_or_insert_with(|| Drawing::new(&self.owner, &self.system));
        drawing.present(&scene, surroundings, sky::night_of(&self.owner).brightness);
    }
}
