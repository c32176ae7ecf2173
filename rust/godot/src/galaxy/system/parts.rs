//! The nodes of a system: a world, a body for everything in it, and ground for those that are near.

use glam::{DAffine3, DMat3, DVec3};
use godot::classes::node::InternalMode;
use godot::prelude::*;
use starloom_galaxy::system::{Body, Kind, State, System};

use super::Surroundings;
use super::drawing::{Drawing, Scene};
use crate::convert::to_exact;
use crate::evolved::EvolvedWorld;
use crate::gravity::{GravityBody, NBodyWorld};
use crate::planet::{OctreePlanet, current_camera};
use crate::settings::PlanetSettings;
use crate::sky::StarSphere;
use crate::{exact, look};

/// A body gets its ground when its radius is this many pixels, long before its point fades into it,
/// and loses it at half of that.
const LOAD_PX: f64 = 0.16;
/// How far away a good view of a body is, in its radii, and where its sun is then.
const VIEW_RADII: f64 = 3.0;
const VIEW_SUN: DVec3 = DVec3::new(0.72, 0.0, 0.69);
const FRAME_RADII: f64 = 4.0;
/// An evolved world's far ends are about this many of its mean radii out.
const ODDITY_RADII: f64 = 2.0;

#[derive(Clone, Copy, PartialEq)]
pub struct Recipe {
    pub seed: i64,
    pub scale: f64,
    pub starts_at_home: bool,
}

pub struct Part {
    pub node: Gd<GravityBody>,
    pub planet: Option<Gd<OctreePlanet>>,
    /// In place of a planet.
    pub oddity: Option<Gd<EvolvedWorld>>,
    pub is_kept: bool,
}

pub struct Parts {
    owner: Gd<Node3D>,
    pub recipe: Recipe,
    pub system: System,
    pub world: Gd<NBodyWorld>,
    /// The system's clock, less its world's.
    epoch_s: f64,
    pub parts: Vec<Part>,
    star: Gd<StarSphere>,
    drawing: Drawing,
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

fn placement(body: &Body, state: State, time_s: f64) -> DAffine3 {
    DAffine3 { matrix3: body.axes_at(time_s), translation: state.position }
}

impl Parts {
    pub fn new(mut owner: Gd<Node3D>, recipe: Recipe, time_s: f64) -> Self {
        look::load_shaders();
        let (system, mut world) = (System::new(recipe.seed, recipe.scale), NBodyWorld::new_alloc());
        world.set_name("World");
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
            Part { node, planet: None, oddity: None, is_kept: false }
        };
        let mut parts: Vec<Part> =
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
        parts[0].node.add_child(&star);
        owner.add_child_ex(&world).internal(InternalMode::BACK).done();

        let (drawing, arrived, left) = (Drawing::new(&owner, &system), Vec::new(), Vec::new());
        let mut parts = Self {
            owner,
            recipe,
            system,
            world,
            epoch_s: time_s,
            parts,
            star,
            drawing,
            arrived,
            left,
        };
        if recipe.starts_at_home {
            let view = parts.view_of(parts.system.home());
            exact::set_transform(parts.world.upcast_mut(), view);
        }
        parts
    }

    pub fn free(self) {
        self.drawing.free();
        Some(self.world).filter(Gd::is_instance_valid).into_iter().for_each(Gd::free);
    }

    pub fn time_s(&self) -> Option<f64> {
        let world = Some(&self.world).filter(|world| world.is_instance_valid())?;
        NBodyWorld::with_simulation(world, |simulation| self.epoch_s + simulation.shown.time_s)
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
    fn living(&self) -> impl Iterator<Item = (usize, &Part)> {
        self.parts.iter().enumerate().filter(|(_, part)| part.node.is_instance_valid())
    }

    /// Each body in the world's frame. One that is gone is at the centre.
    pub fn states(&self) -> Vec<State> {
        let read = |simulation: &mut crate::gravity::Simulation| {
            if simulation.shown.bodies.is_empty() {
                simulation.gather();
            }
            let state = |part: &Part| {
                let id = simulation
                    .members
                    .id_of(Some(&part.node).filter(|node| node.is_instance_valid())?)?;
                simulation
                    .shown
                    .get(id)
                    .map(|body| State { position: body.position, velocity: body.velocity })
            };
            self.parts.iter().map(|part| state(part).unwrap_or_default()).collect()
        };
        NBodyWorld::with_simulation(&self.world, read)
            .unwrap_or_else(|| vec![State::default(); self.parts.len()])
    }

    /// The world's pose in the frame of a camera that has a good view of this body.
    pub fn view_of(&self, index: usize) -> DAffine3 {
        let states = self.states();
        let sunwards = (states[0].position - states[index].position).normalize_or(DVec3::Z);
        let axes = |sun: DVec3| {
            let side = DVec3::Y.cross(sun).normalize_or(DVec3::X);
            DMat3::from_cols(side, sun.cross(side), sun)
        };
        let matrix3 =
            DMat3::from_rotation_x(0.25) * axes(VIEW_SUN.normalize()) * axes(sunwards).transpose();
        let ahead = DVec3::NEG_Z * VIEW_RADII * self.system.bodies[index].radius_m;
        DAffine3 { matrix3, translation: ahead - matrix3 * states[index].position }
    }

    pub fn set_time(&mut self, time_s: f64) {
        self.epoch_s += time_s - self.time_s().unwrap_or(time_s);
        let states = self.system.states_at(time_s);
        let places: Vec<_> = self
            .system
            .bodies
            .iter()
            .zip(&states)
            .map(|(body, state)| placement(body, *state, time_s))
            .collect();
        let eye = current_camera(&self.owner).map(|camera| exact::pose(&camera).translation);
        if let Some((index, _)) =
            self.nearest(eye.unwrap_or_default(), |part| part.planet.is_some())
        {
            self.set_pose(
                exact::pose(self.parts[index].node.upcast_ref()) * places[index].inverse(),
            );
        }
        let pose = self.pose();
        for (index, part) in self.living() {
            let mut node = part.node.clone();
            exact::set_global_transform(node.upcast_mut(), pose * places[index]);
            node.set("exact_velocity", &to_exact(states[index].velocity).to_variant());
        }
        NBodyWorld::gather(self.world.clone());
    }

    /// The body whose surface is nearest to a point of the scene, and how far that is.
    pub fn nearest(&self, point: DVec3, counts: impl Fn(&Part) -> bool) -> Option<(usize, f64)> {
        let (states, point) = (self.states(), self.pose().inverse().transform_point3(point));
        let height = |index: usize| {
            states[index].position.distance(point) - self.system.bodies[index].radius_m
        };
        let heights =
            self.living().filter(|(_, part)| counts(part)).map(|(index, _)| (index, height(index)));
        heights.min_by(|a, b| a.1.total_cmp(&b.1))
    }

    pub fn planets(&self) -> impl Iterator<Item = (usize, Gd<OctreePlanet>)> {
        let planet = |(index, part): (usize, &Part)| {
            Some((index, part.planet.clone().filter(Gd::is_instance_valid)?))
        };
        self.parts.iter().enumerate().filter_map(planet)
    }

    /// `None` for any other body.
    pub fn load_oddity(&mut self, index: usize) -> Option<Gd<EvolvedWorld>> {
        let (body, part) = (&self.system.bodies[index], &mut self.parts[index]);
        part.oddity.take_if(|oddity| !oddity.is_instance_valid());
        if body.kind == Kind::Evolved && part.node.is_instance_valid() && part.oddity.is_none() {
            let mut oddity = EvolvedWorld::new_alloc();
            let properties = [
                ("name", "Ground".to_variant()),
                ("seed", body.seed.to_variant()),
                ("radius", (body.radius_m / ODDITY_RADII).to_variant()),
                ("surface_gravity", (body.surface_gravity() * ODDITY_RADII.powi(2)).to_variant()),
            ];
            set_all(oddity.upcast_mut(), &properties);
            part.node.add_child(&oddity);
            part.oddity = Some(oddity);
        }
        part.oddity.clone()
    }

    /// `None` for the star, and for an evolved world.
    pub fn load(&mut self, index: usize) -> Option<Gd<OctreePlanet>> {
        let (body, part) = (&self.system.bodies[index], &mut self.parts[index]);
        let look =
            body.look.filter(|_| part.node.is_instance_valid() && body.kind != Kind::Evolved)?;
        if !part.planet.as_ref().is_some_and(Gd::is_instance_valid) {
            let mut planet = OctreePlanet::new_alloc();
            set_all(
                planet.upcast_mut(),
                &[
                    ("name", "Ground".to_variant()),
                    ("seed", body.seed.to_variant()),
                    ("radius", body.radius_m.to_variant()),
                    ("surface_gravity", body.surface_gravity().to_variant()),
                    ("settings", PlanetSettings::of_look(&look).to_variant()),
                    ("save_key", format!("{}/{index}", self.recipe.seed).to_variant()),
                    ("fallback_sun", false.to_variant()),
                ],
            );
            planet.bind_mut().is_generated = true;
            part.node.add_child(&planet);
            self.arrived.push((index, planet.clone()));
            part.planet = Some(planet);
        }
        part.planet.clone()
    }

    /// The next body whose ground must be loaded, or unloaded.
    pub fn next_change(&self) -> Option<usize> {
        let camera = current_camera(&self.owner);
        let view = camera.and_then(|camera| {
            let height_px = f64::from(camera.get_viewport()?.get_visible_rect().size.y).max(720.0);
            let focal_px = 0.5 * height_px / (0.5 * f64::from(camera.get_fov()).to_radians()).tan();
            Some((
                self.pose().inverse().transform_point3(exact::pose(&camera).translation),
                focal_px,
            ))
        });
        let states = self.states();
        let is_due = |(index, part): &(usize, &Part)| {
            let (body, is_loaded) = (
                &self.system.bodies[*index],
                part.planet.as_ref().is_some_and(Gd::is_instance_valid)
                    || part.oddity.as_ref().is_some_and(Gd::is_instance_valid),
            );
            let size_px = view.map(|(eye, focal_px)| {
                focal_px * body.radius_m / states[*index].position.distance(eye)
            });
            // With no camera, what is loaded stays.
            let is_near = size_px
                .map_or(is_loaded, |size| size > if is_loaded { 0.5 * LOAD_PX } else { LOAD_PX });
            body.look.is_some() && (is_near || part.is_kept) != is_loaded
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
            match self.parts[index].planet.take().filter(Gd::is_instance_valid) {
                Some(planet) => self.left.push((index, planet)),
                None => match self.parts[index].oddity.take().filter(Gd::is_instance_valid) {
                    Some(mut oddity) => oddity.queue_free(),
                    None => _ = (self.load(index), self.load_oddity(index)),
                },
            }
        }
    }

    pub fn present(&mut self, eye: DVec3, show_orbits: bool, surroundings: Surroundings) {
        let pose = self.pose();
        let scene = Scene {
            system: &self.system,
            states: self.states(),
            living: self.living().map(|(index, _)| index).collect(),
            axes: pose.matrix3,
            eye: pose.inverse().transform_point3(eye),
            time_s: self.time_s().unwrap_or(self.epoch_s),
            show_orbits,
        };
        self.drawing.present(&scene, surroundings, crate::sky::night_of(&self.owner).brightness);
    }
}
