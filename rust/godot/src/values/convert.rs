//! Between `glam`'s types and Godot's.

use glam::{DAffine3, DMat3, DVec3, DVec4, Vec3};
use godot::prelude::*;

pub fn widen(vector: Vector3) -> DVec3 {
    DVec3::new(vector.x.into(), vector.y.into(), vector.z.into())
}

pub fn narrow(vector: DVec3) -> Vector3 {
    Vector3::from_array(vector.as_vec3().to_array())
}

pub fn widen_basis(basis: Basis) -> DMat3 {
    DMat3::from_cols(widen(basis.col_a()), widen(basis.col_b()), widen(basis.col_c()))
}

pub fn narrow_basis(matrix: DMat3) -> Basis {
    Basis::from_cols(narrow(matrix.x_axis), narrow(matrix.y_axis), narrow(matrix.z_axis))
}

pub fn narrow_transform(transform: DAffine3) -> Transform3D {
    Transform3D::new(narrow_basis(transform.matrix3), narrow(transform.translation))
}

/// Linear, from sRGB.
pub fn from_color(color: Color) -> DVec3 {
    let linear = color.srgb_to_linear();
    let parts = DVec3::new(linear.r.into(), linear.g.into(), linear.b.into());
    // Rounding must not take white out of range.
    parts.map(|part| if (1.0..1.00001).contains(&part) { 1.0 } else { part })
}

pub fn to_color(linear: DVec3) -> Color {
    Color::from_rgb(linear.x as f32, linear.y as f32, linear.z as f32).linear_to_srgb()
}

/// As `0xRRGGBB`, in sRGB.
pub fn to_rgb(color: Color) -> u32 {
    let [r, g, b] = [color.r, color.g, color.b].map(|part| (255.0 * part + 0.5) as u8);
    u32::from_be_bytes([0, r, g, b])
}

pub fn from_rgb(rgb: u32) -> Color {
    let [_, r, g, b] = rgb.to_be_bytes();
    Color::from_rgba8(r, g, b, u8::MAX)
}

pub fn pack_fours(fours: impl IntoIterator<Item = DVec4>) -> PackedVector4Array {
    let narrow = |four: DVec4| Vector4::from_array(four.as_vec4().to_array());
    fours.into_iter().map(narrow).collect()
}

pub fn to_exact(vector: DVec3) -> PackedFloat64Array {
    PackedFloat64Array::from(&vector.to_array()[..])
}

pub fn flatten(vectors: &[DVec3]) -> PackedFloat64Array {
    let mut flat = PackedFloat64Array::new();
    flat.resize(3 * vectors.len());
    let slots = flat.as_mut_slice().chunks_exact_mut(3);
    slots.zip(vectors).for_each(|(slot, vector)| vector.write_to_slice(slot));
    flat
}

pub fn pack_vectors(vectors: &[Vec3]) -> PackedVector3Array {
    let vectors: Vec<Vector3> =
        vectors.iter().map(|vector| Vector3::from_array(vector.to_array())).collect();
    PackedVector3Array::from(&vectors[..])
}
