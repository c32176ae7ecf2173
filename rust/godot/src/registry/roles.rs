//! The roles by which nodes know each other without naming each other's classes.

use glam::DVec3;

/// A user's rigid or character body, or a bone of a ragdoll.
pub enum Body {}

/// Any `SoftBody3D`.
pub enum SoftBody {}

/// Any `Joint3D`.
pub enum Joint {}

/// Any `CPUParticles3D` or `GPUParticles3D`.
pub enum Particles {}

/// Any `DirectionalLight3D`.
pub enum Light {}

/// A `Node3D` that shifts its siblings. See [`super::origins`].
pub enum Origin {}

/// A `Node3D` that is a viewer, and the same for those that want visuals, or collision.
pub enum AnyViewer {}
pub enum VisualViewer {}
pub enum CollisionViewer {}

/// A `Node3D` that is drawn behind the sky, and turns with it.
pub enum Backdrop {}

/// A `Node3D` that moves by rules of its own, so it never rests on a planet. Its internal children
/// with this role are part of the scene, and are shifted with it.
pub enum Celestial {}

/// Something that a fast traveller must not fly into.
pub trait Surface {
    /// From a point of the scene to it, without waiting for anything to be built.
    fn clearance_m(&mut self, point: DVec3) -> Option<f64>;
}

/// A round body with ground, which pulls towards its centre.
pub trait Globe {
    fn radius_m(&self) -> f64;

    /// In m/s².
    fn surface_gravity(&self) -> f64;

    /// Within this distance of its centre, nothing else pulls on physics bodies.
    fn ground_zone_m(&mut self) -> Option<f64>;
}
