//! N-body worlds: their nodes, the simulation behind them, and how it is drawn.

mod body;
mod drawing;
mod kepler;
mod launch;
mod members;
mod methods;
mod simulation;
mod small_values;
mod swarm;
mod trajectories;
mod world;

pub use body::GravityBody;
pub use drawing::{Canvas, everywhere};
pub use members::note_roster_change;
pub use simulation::Simulation;
pub use world::{NBodyWorld, TIME_SCALE};
