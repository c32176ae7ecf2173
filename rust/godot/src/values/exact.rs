//! Double-precision transforms for ordinary nodes.
//!
//! Godot rounds a position to `f32`. The unrounded one is kept in the node's metadata, so it is
//! saved, duplicated and freed with the node. An axis counts for as long as it still rounds to the
//! node's own coordinate; once a script moves the node, that coordinate is the truth. The basis is
//! kept in the same way, as a whole: its rounding is ten kilometres at the Sun's distance.

use std::cell::RefCell;

use glam::{DAffine3, DMat3, DVec3};
use godot::prelude::*;
use starloom_space::pose::rotation_of;

use crate::values::convert::{narrow, narrow_basis, narrow_transform, widen, widen_basis};

const KEY: &str = "_starloom_exact_position";
/// The metadata, as Godot lists it among properties.
pub const PROPERTY: &str = "metadata/_starloom_exact_position";
/// A basis this close to a rotation is one, rounded.
const ROUNDING: f64 = 1e-5;

thread_local! {
    /// Making a name costs more than all else that reading a transform does.
    static NAME: RefCell<Option<StringName>> = RefCell::default();
}

fn key() -> StringName {
    if !godot::init::is_main_thread() {
        return KEY.into();
    }
    NAME.with_borrow_mut(|name| name.get_or_insert_with(|| KEY.into()).clone())
}

pub fn close() {
    NAME.take();
}

/// Three numbers of the position, and nine more of the basis if that is kept too.
fn kept(node: &Node3D) -> PackedFloat64Array {
    // A default of nil would be an error where there is none.
    let absent = false.to_variant();
    let kept = node.get_meta_ex(&key()).default(&absent).done();
    if kept.get_type() == VariantType::BOOL {
        Default::default()
    } else {
        kept.try_to().unwrap_or_default()
    }
}

fn position_among(rounded: Vector3, kept: &[f64]) -> DVec3 {
    let rounded = widen(rounded);
    let exact = kept.get(..3).map_or(rounded, DVec3::from_slice);
    DVec3::select(exact.as_vec3().as_dvec3().cmpeq(rounded), exact, rounded)
}

fn basis_among(rounded: Basis, kept: &[f64]) -> Option<DMat3> {
    kept.get(3..12).map(DMat3::from_cols_slice).filter(|&exact| narrow_basis(exact) == rounded)
}

fn keep(node: &mut Node3D, position: DVec3, basis: Option<DMat3>) {
    let basis = basis.filter(|&basis| widen_basis(narrow_basis(basis)) != basis);
    if basis.is_some() || widen(narrow(position)) != position {
        let mut numbers = [0.0; 12];
        position.write_to_slice(&mut numbers);
        basis.inspect(|basis| basis.write_cols_to_slice(&mut numbers[3..]));
        let numbers = &numbers[..if basis.is_some() { 12 } else { 3 }];
        node.set_meta(&key(), &PackedFloat64Array::from(numbers).to_variant());
    } else if node.has_meta(&key()) {
        node.remove_meta(&key());
    }
}

/// The position in the parent's frame.
pub fn position(node: &Node3D) -> DVec3 {
    position_among(node.get_position(), kept(node).as_slice())
}

pub fn set_position(node: &mut Node3D, position: DVec3) {
    keep(node, position, basis_among(node.get_basis(), kept(node).as_slice()));
    node.set_position(narrow(position));
}

/// The transform in the parent's frame.
pub fn transform(node: &Node3D) -> DAffine3 {
    let kept = kept(node);
    let Transform3D { basis, origin } = node.get_transform();
    let matrix3 = basis_among(basis, kept.as_slice()).unwrap_or_else(|| straightened(basis));
    DAffine3 { matrix3, translation: position_among(origin, kept.as_slice()) }
}

/// A rounded rotation is skewed by a part in ten million: half a metre at Earth's radius.
fn straightened(basis: Basis) -> DMat3 {
    let basis = widen_basis(basis);
    let rotation = rotation_of(basis);
    if rotation.abs_diff_eq(basis, ROUNDING) { rotation } else { basis }
}

/// Does nothing with a transform that is not finite.
pub fn set_transform(node: &mut Node3D, transform: DAffine3) {
    if transform.is_finite() {
        keep(node, transform.translation, Some(transform.matrix3));
        node.set_transform(narrow_transform(transform));
    }
}

/// Sets it, and returns what [`transform`] now gives, for less than asking would cost.
pub fn replace_transform(node: &mut Node3D, wanted: DAffine3) -> DAffine3 {
    set_transform(node, wanted);
    let is_kept = widen_basis(narrow_basis(wanted.matrix3)) != wanted.matrix3;
    if wanted.is_finite() && is_kept { wanted } else { transform(node) }
}

/// A point of the scene in the frame of `node`, whose scale is ignored.
pub fn to_local(node: &Node3D, point: DVec3) -> DVec3 {
    pose(node).inverse().transform_point3(point)
}

/// The node that `node`'s own position is relative to: none if it is top-level.
pub fn spatial_parent(node: &Node3D) -> Option<Gd<Node3D>> {
    node.get_parent_node_3d()
}

/// The global transform of the frame that `node`'s own position is in.
pub fn parent_transform(node: &Node3D) -> DAffine3 {
    spatial_parent(node).map_or(DAffine3::IDENTITY, |parent| global_transform(&parent))
}

/// As [`parent_transform`], in the frame of `ancestor`. With nothing top-level between the two,
/// the ancestor's own transform has no part in it, and adds no rounding.
pub fn parent_transform_in(node: &Node3D, ancestor: &Gd<Node3D>) -> DAffine3 {
    match spatial_parent(node) {
        Some(parent) if parent == *ancestor => DAffine3::IDENTITY,
        Some(parent) => parent_transform_in(&parent, ancestor) * transform(&parent),
        None => global_transform(ancestor).inverse(),
    }
}

pub fn transform_in(node: &Node3D, ancestor: &Gd<Node3D>) -> DAffine3 {
    parent_transform_in(node, ancestor) * transform(node)
}

pub fn global_transform(node: &Node3D) -> DAffine3 {
    parent_transform(node) * transform(node)
}

/// The global transform without its scale.
pub fn pose(node: &Node3D) -> DAffine3 {
    let transform = global_transform(node);
    let translation =
        if transform.translation.is_finite() { transform.translation } else { DVec3::ZERO };
    DAffine3 { matrix3: rotation_of(transform.matrix3), translation }
}

pub fn is_scaled(node: &Node3D) -> bool {
    let matrix = global_transform(node).matrix3;
    !matrix.abs_diff_eq(rotation_of(matrix), 100.0 * ROUNDING)
}

pub fn set_global_transform(node: &mut Node3D, transform: DAffine3) {
    set_transform(node, parent_transform(node).inverse() * transform);
}
