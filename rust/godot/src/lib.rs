//! Starloom's nodes and resources. Algorithms live in the engine-free crates; this one turns
//! properties into recipes, hands jobs to the pool, and uploads the results.
//!
//! Each folder imports only those before it in this list. See docs/architecture.md.
//!
//! 1. `values`: Godot's values to ours and back, and refusals of bad ones.
//! 2. `properties`: what turns a declared setting into a property.
//! 3. `registry`: what is in each `World3D`, and who views it.
//! 4. `schedule`: the phases of a frame, its budget, and the worker threads.
//! 5. `resources`: settings, turned into recipes; saves.
//! 6. `render` and `physics`: what nodes share of Godot's two servers.
//! 7. `nodes`: one folder for each.
//! 8. `editor` and `monitors`.

mod editor;
mod entry;
mod monitors;
mod nodes;
mod physics;
mod properties;
mod registry;
mod render;
mod resources;
mod schedule;
mod values;
