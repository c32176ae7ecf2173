//! What players type into a game's fields.

use godot::prelude::*;
use starloom_settings::quantity;
use starloom_space::Seed;

use crate::values::Call;

/// Reads seeds and numbers as people type them.
#[derive(GodotClass)]
#[class(tool, no_init, base = RefCounted)]
pub struct StarloomText;

#[godot_api]
impl StarloomText {
    /// A whole number is its own seed. Any other text gives one, the same on every machine, whatever
    /// its letter case and however many spaces part its words. Give it the `generator_version` of the
    /// world that the seed is for. 0 after an error.
    #[func]
    fn parse_seed(text: GString, #[opt(default = 1)] generator_version: i64) -> i64 {
        let generator = Call("StarloomText.parse_seed").generator(generator_version);
        generator.map_or(0, |generator| Seed::number_for(generator, &text.to_string()))
    }

    /// The `value` in `unit`, or else a `problem` to show to the player. It takes spaces, a decimal
    /// comma, the unit, other lengths for a length ("6371 km"), and a percentage where there is no unit.
    /// It pushes no error.
    #[func]
    fn parse_number(text: GString, #[opt(default = "")] unit: GString) -> VarDictionary {
        match quantity::parse(&text.to_string(), &unit.to_string()) {
            Ok(value) => vdict! { "value" => value },
            Err(problem) => vdict! { "problem" => problem.as_str() },
        }
    }
}
