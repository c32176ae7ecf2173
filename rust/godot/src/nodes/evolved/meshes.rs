//! Shapes as Godot's meshes.

use glam::Vec3;
use godot::classes::ArrayMesh;
use godot::classes::mesh::{ArrayType, PrimitiveType};
use godot::prelude::*;
use starloom_evolve::fitness::color_of;
use starloom_evolve::{Mesh, Survey};

use crate::render::add_surface;
use crate::values::convert::pack_vectors;

/// One vertex in this many gets a line for its gravity, of this length.
const LINE_EVERY: usize = 11;
const LINE_LENGTH: f32 = 0.14;

/// Godot's triangles run clockwise.
pub fn upload(mesh: &Mesh, extra: Option<(ArrayType, Variant)>) -> Gd<ArrayMesh> {
    let indices: PackedInt32Array =
        mesh.triangles.iter().flat_map(|&[a, b, c]| [a, c, b].map(|it| it as i32)).collect();
    let mut parts = vec![
        (ArrayType::VERTEX, pack_vectors(&mesh.positions).to_variant()),
        (ArrayType::NORMAL, pack_vectors(&mesh.normals).to_variant()),
        (ArrayType::INDEX, indices.to_variant()),
    ];
    parts.extend(extra);
    let mut uploaded = ArrayMesh::new_gd();
    add_surface(&mut uploaded, PrimitiveType::TRIANGLES, &parts);
    uploaded
}

pub fn with_gravity(Survey { mesh, pulls, .. }: &Survey) -> Gd<ArrayMesh> {
    let ups: Vec<Vec3> = pulls.iter().map(|pull| -pull.as_vec3().normalize_or_zero()).collect();
    let color = |(up, normal): (&Vec3, &Vec3)| {
        let color = color_of(up.dot(*normal));
        Color::from_rgb(color.x, color.y, color.z)
    };
    let colors: PackedColorArray = ups.iter().zip(&mesh.normals).map(color).collect();
    let mut uploaded = upload(mesh, Some((ArrayType::COLOR, colors.to_variant())));
    let lines = mesh.positions.iter().zip(ups).step_by(LINE_EVERY);
    let ends: Vec<Vec3> = lines.flat_map(|(&foot, up)| [foot, foot + up * LINE_LENGTH]).collect();
    add_surface(
        &mut uploaded,
        PrimitiveType::LINES,
        &[(ArrayType::VERTEX, pack_vectors(&ends).to_variant())],
    );
    uploaded
}
