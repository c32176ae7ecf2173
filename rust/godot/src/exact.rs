//! Double-precision positions for ordinary nodes.
//!
//! Godot rounds a position to `f32`. The unrounded one is kept in the node's metadata, so it is
//! saved, duplicated and freed with the node. An axis counts for as long as it still rounds to the
//! node's own coordinate; once a script moves the node, that coordinate is the truth.

use glam::{DAffine3, DMat3, DVec3};
use godot::prelude::*;

use crate::convert::{narrow, narrow_basis, to_exact, widen, widen_basis};

const KEY: &str = "_starloom_exact_position";
/// The metadata, as Godot lists it among properties.
pub const PROPERTY: &str = "metadata/_starloom_exact_position";
/// A basis this close to a rotation is one, rounded.
const ROUNDING: f64 = 1e-5;

/// The position in the parent's frame.
pub fn position(node: &Node3D) -> DVec3 {
    let rounded = widen(node.get_position());
    let kept = node.has_meta(KEY).then(|| node.get_meta(KEY).try_to::<PackedFloat64Array>().ok());
    match kept.flatten().as_ref().map(PackedFloat64Array::as_slice) {
        Some(&[x, y, z]) => {
            let exact = DVec3::new(x, y, z);
            DVec3::select(exact.as_vec3().as_dvec3().cmpeq(rounded), exact, rounded)
        }
        _ => rounded,
    }
}

pub fn set_position(node: &mut Node3D, position: DVec3) {
    if widen(narrow(position)) != position {
        node.set_meta(KEY, &to_exact(position).to_variant());
    } else if node.has_meta(KEY) {
        node.remove_meta(KEY);
    }
    node.set_position(narrow(position));
}

/// The rotation that keeps the direction of the x axis, and the plane of x and y.
pub fn rotation_of(matrix: DMat3) -> DMat3 {
    let x = matrix.x_axis.normalize_or(DVec3::X);
    let y = matrix
        .y_axis
        .reject_from_normalized(x)
        .try_normalize()
        .unwrap_or_else(|| x.any_orthonormal_vector());
    DMat3::from_cols(x, y, x.cross(y))
}

/// The global transform of the frame that `node`'s own position is in.
pub fn parent_transform(node: &Node3D) -> DAffine3 {
    let parent = node.get_parent().and_then(|parent| parent.try_cast::<Node3D>().ok());
    parent
        .filter(|_| !node.is_set_as_top_level())
        .map_or(DAffine3::IDENTITY, |parent| global_transform(&parent))
}

pub fn global_transform(node: &Node3D) -> DAffine3 {
    let basis = widen_basis(node.get_basis());
    // A rounded rotation is skewed by a part in ten million: half a metre at Earth's radius.
    let rotation = rotation_of(basis);
    let matrix3 = if rotation.abs_diff_eq(basis, ROUNDING) { rotation } else { basis };
    parent_transform(node) * DAffine3 { matrix3, translation: position(node) }
}

/// The global transform without its scale.
pub fn pose(node: &Node3D) -> DAffine3 {
    let transform = global_transform(node);
    let translation =
        if transform.translation.is_finite() { transform.translation } else { DVec3::ZERO };
    DAffine3 { matrix3: rotation_of(transform.matrix3), translation }
}

pub fn is_scaled(node: &Node3D) -> bool {
    !global_transform(node).matrix3.abs_diff_eq(pose(node).matrix3, 100.0 * ROUNDING)
}

pub fn set_global_transform(node: &mut Node3D, transform: DAffine3) {
    let local = parent_transform(node).inverse() * transform;
    if local.is_finite() {
        node.set_basis(narrow_basis(local.matrix3));
        set_position(node, local.translation);
    }
}
