//! What users set: ranges, numbers as they are typed, and settings that are declared once.
//!
//! A setting is a field with a `#[setting(...)]` attribute. From that come its default and its range
//! check, and in Godot its property, help, inspector hint and key in a planet file.
//!
//! ```
#![doc = include_str!("../examples/declared.rs")]
//! ```
//!
//! | Key | Meaning |
//! | --- | --- |
//! | `default = 1.0` | Never changes once it is released: Godot leaves defaults out of scenes. |
//! | `range = 0..=10` | What is allowed. The help ends with a sentence that states it. |
//! | `unit = "m"` | For the help and the inspector. |
//! | `name = altitude` | The property's name, if it is not the field's. |
//! | `touches = Looks` | The [`Change`] that it makes, if that is less than the struct's. |
//! | `slider = 0..=3`, `step = 0.1`, `exponential` | The inspector's slider. By default it spans the range, in steps of 0.01, or of 1 for a whole number. |
//! | `scientific` | A field for numbers such as 5.97e24, in place of the slider. |
//! | `at_least = inner_radius` | Another setting is the lower end of the range. |
//! | `color` | A colour: linear as a `DVec3` or `Vec3`, and sRGB as a `Vec4` or as `0xRRGGBB`. |
//! | `choices = Kind` | One variant of a [`Choice`]. A node may list names instead: `"Low,High"`. |
//! | `group = "Size"`, `prefix = "size_"` | Starts a group in the inspector. |
//! | `help = "..."` | For the elements of an array, which has one attribute for each. |
//! | `internal` | No property is made for it. |
//! | `nested` | It holds other settings, which say themselves what they touch. |
//! | `limit = RADIUS_M` | On a node: a range that a function of a core crate checks too. State it in the help. |
//! | `then = method` | On a node: called once the value is set. |
//! | `after = seed` | On a node or resource: its place among included settings. |

mod change;
mod limit;
pub mod quantity;
mod shared;
mod value;

pub use change::{Change, Touches};
pub use limit::{Limit, OutOfRange};
pub use shared::Shared;
pub use starloom_settings_macros::{Settings, godot_settings, include_settings, script_api};
pub use value::{Choice, Numbers};
