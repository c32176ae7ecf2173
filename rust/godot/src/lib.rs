//! Starloom's nodes and resources. Algorithms live in the engine-free crates; this one turns
//! properties into recipes, hands jobs to the pool, and uploads the results.

mod anchor;
mod arguments;
mod budget;
mod chunk;
mod convert;
mod crowd;
mod editor;
mod entry;
mod evolved;
mod exact;
mod galaxy;
mod gravity;
mod look;
mod monitors;
mod origin;
mod planet;
mod save;
mod settings;
mod sky;
mod stage;
mod text;
mod workers;
