//! Strangely shaped worlds: their resource, their evolution, and the node that stands them in a scene.

mod evolver;
mod gravity;
mod meshes;
mod run;
mod shape;
mod world;

pub use world::EvolvedWorld;
