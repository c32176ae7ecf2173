//! Draws what has no ground: bodies as points, the belt, the comet's tail and the lines of orbits.
//!
//! Everything is given from the eye, along the system's axes.

use glam::{DMat3, DVec3, Vec3};
use godot::classes::mesh::{ArrayType, PrimitiveType};
use godot::classes::{ArrayMesh, PlaneMesh};
use godot::prelude::*;
use starloom_galaxy::points::FLOATS;
use starloom_galaxy::system::{Kind, State, System, sights};

use super::Surroundings;
use crate::render::{Exposure, Sprites, add_surface, shaders};
use crate::values::convert::narrow;

const SEGMENTS: usize = 360;

pub struct Scene<'a> {
    pub system: &'a System,
    pub states: Vec<State>,
    pub living: Vec<usize>,
    pub axes: DMat3,
    pub eye: DVec3,
    pub time_s: f64,
    pub show_orbits: bool,
}

pub struct Drawing {
    dots: Sprites,
    belt: Sprites,
    tail: Sprites,
    lines: Sprites,
}

/// Each vertex has its share of the way around in x.
fn loop_of_lines() -> Gd<ArrayMesh> {
    let vertices: PackedVector3Array =
        (0..=SEGMENTS).map(|index| Vector3::RIGHT * (index as f32 / SEGMENTS as f32)).collect();
    let mut mesh = ArrayMesh::new_gd();
    add_surface(
        &mut mesh,
        PrimitiveType::LINE_STRIP,
        &[(ArrayType::VERTEX, vertices.to_variant())],
    );
    mesh
}

fn rows(columns: [Vec3; 4]) -> [f32; FLOATS] {
    std::array::from_fn(|index| columns[index % 4][index / 4])
}

impl Drawing {
    pub fn new(owner: &Gd<Node3D>, system: &System) -> Self {
        shaders::load_for_systems();
        let mut belt = Sprites::quads(owner, "Belt", "galaxy/belt");
        belt.fill(
            &sights::belt(system)
                .flat_map(|[a, b]| rows([a, Vec3::Y, Vec3::Z, b]))
                .collect::<Vec<_>>(),
        );
        let mut strip = PlaneMesh::new_gd();
        strip.set_subdivide_depth(23);
        Self {
            dots: Sprites::quads(owner, "Dots", "galaxy/dots"),
            belt,
            tail: Sprites::new(owner, "Tail", "galaxy/tail", strip.upcast())
                .behind_the_sky()
                .single(),
            lines: Sprites::new(owner, "Orbits", "galaxy/orbits", loop_of_lines().upcast()),
        }
    }

    pub fn free(self) {
        [self.dots, self.belt, self.tail, self.lines].into_iter().for_each(Sprites::free);
    }

    pub fn present(&mut self, scene: &Scene, surroundings: Surroundings, night: f64) {
        let Scene { system, states, eye, .. } = scene;
        let exposure = Exposure {
            brightness: surroundings.exposure.brightness * night,
            ..surroundings.exposure
        };
        if self.dots.show(exposure.brightness > 0.0) {
            let dot = |&index: &usize| {
                let dot = sights::dot(system, states, index, *eye, surroundings.light_year);
                let is_star = f32::from(index == 0);
                let sizes =
                    Vec3::new(dot.flux.min(1e20) as f32, dot.angular_radius as f32, is_star);
                // A moon is only marked once it stands clear of its planet.
                let marks = if scene.show_orbits { dot.angle_from_parent as f32 } else { 0.0 };
                rows([dot.color, sizes, Vec3::new(marks, 0.0, 1.0), dot.direction.as_vec3()])
            };
            self.dots.refill(scene.living.iter().flat_map(dot).collect());
            self.dots.set_axes(scene.axes);
            self.dots.set_exposure(exposure);
        }

        let belt_eye = (eye - states[0].position) / system.belt_m[1];
        if self.belt.show(night > 0.0 && belt_eye.length() < 300.0) {
            self.belt.set_axes(scene.axes);
            self.belt.set("eye", narrow(belt_eye));
            self.belt.set("turn", sights::belt_turn(system, scene.time_s));
            self.belt.set(
                "brightness",
                exposure.brightness * if scene.show_orbits { 12.0 } else { 1.0 },
            );
        }

        let comet = scene.living.iter().find(|&&index| system.bodies[index].kind == Kind::Comet);
        let tail =
            comet.map(|&index| (states[index].position, sights::tail(system, states, index)));
        let tail = tail.filter(|(head, tail)| {
            night * tail.brightness > 0.0 && head.distance(*eye) < 3000.0 * tail.length_m
        });
        if let Some((head, tail)) = tail.as_ref().filter(|_| self.tail.show(true)) {
            self.tail.set_axes(scene.axes);
            self.tail.set("head", narrow((head - eye) / tail.length_m));
            self.tail.set("away", narrow(tail.away));
            self.tail.set("lag", narrow(tail.lag));
            self.tail.set("brightness", exposure.brightness * tail.brightness);
        } else {
            self.tail.show(false);
        }

        if self.lines.show(scene.show_orbits) {
            let line = |&index: &usize| {
                let [here, to_body, ahead] = sights::ellipse(system, states, index)?;
                let (size_m, kind) =
                    (to_body.length().max(ahead.length()), system.bodies[index].kind);
                let columns =
                    [to_body, ahead, DVec3::ZERO, here - eye].map(|part| (part / size_m).as_vec3());
                let color = match kind {
                    Kind::Planet => Vec3::new(0.16, 0.4, 0.85),
                    Kind::Moon => Vec3::new(0.2, 0.3, 0.38),
                    _ => Vec3::new(0.07, 0.06, 0.05),
                };
                Some(rows([columns[0], columns[1], color, columns[3]]))
            };
            self.lines.refill(scene.living.iter().filter_map(line).flatten().collect());
            self.lines.set_axes(scene.axes);
        }
    }
}
