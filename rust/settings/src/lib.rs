//! What users set: ranges, and numbers as they are typed.

mod limit;
pub mod quantity;
mod shared;

pub use limit::{Limit, OutOfRange};
pub use shared::Shared;
