//! Shapes as Godot's meshes.

use glam::Vec3;
use godot::classes::ArrayMesh;
use godot::classes::mesh::{ArrayType, PrimitiveType};
use godot::prelude::*;
use starloom_evolve::fitness::SAFE_COSINE;
use starloom_evolve::{Mesh, Survey};
use starloom_texture::color::linear;

use crate::convert::pack_vectors;

/// One vertex in this many gets a line for its gravity, of this length.
const LINE_EVERY: usize = 11;
const LINE_LENGTH: f32 = 0.14;

fn add_surface(
    mesh: &mut Gd<ArrayMesh>,
    primitive: PrimitiveType,
    parts: Vec<(ArrayType, Variant)>,
) {
    let mut arrays = VarArray::new();
    arrays.resize(ArrayType::MAX.ord() as usize, &Variant::nil());
    parts.iter().for_each(|(kind, part)| arrays.set(kind.ord() as usize, part));
    mesh.add_surface_from_arrays(primitive, &arrays);
}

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
    add_surface(&mut uploaded, PrimitiveType::TRIANGLES, parts);
    uploaded
}

pub fn with_gravity(Survey { mesh, pulls, .. }: &Survey) -> Gd<ArrayMesh> {
    let ups: Vec<Vec3> = pulls.iter().map(|pull| -pull.as_vec3().normalize_or_zero()).collect();
    let [safe, leaning, sideways, lifting] = [0x4fb868, 0xd9c98f, 0xe0702e, 0x8a3fd1].map(linear);
    let color = |(up, normal): (&Vec3, &Vec3)| {
        let cosine = up.dot(*normal);
        let color = if cosine < 0.0 {
            sideways.lerp(lifting, (-2.0 * cosine).min(1.0))
        } else {
            sideways.lerp(leaning, cosine)
        };
        let color = color.lerp(safe, (0.5 + 40.0 * (cosine - SAFE_COSINE as f32)).clamp(0.0, 1.0));
        Color::from_rgb(color.x, color.y, color.z)
    };
    let colors: PackedColorArray = ups.iter().zip(&mesh.normals).map(color).collect();
    let mut uploaded = upload(mesh, Some((ArrayType::COLOR, colors.to_variant())));
    let lines = mesh.positions.iter().zip(ups).step_by(LINE_EVERY);
    let ends: Vec<Vec3> = lines.flat_map(|(&foot, up)| [foot, foot + up * LINE_LENGTH]).collect();
    add_surface(
        &mut uploaded,
        PrimitiveType::LINES,
        vec![(ArrayType::VERTEX, pack_vectors(&ends).to_variant())],
    );
    uploaded
}
