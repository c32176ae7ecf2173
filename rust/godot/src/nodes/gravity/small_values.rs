//! Saves numbers that Godot would lose.
//!
//! Godot leaves a property out of a scene file if it is within 1e-5 of its default. In solar
//! masses the Earth is closer than that to 0. Such values are saved in a hidden dictionary.

use godot::prelude::*;

const WITHIN: f64 = 1e-4;

/// Each property's name, value and default.
pub type Properties<const COUNT: usize> = [(&'static str, f64, f64); COUNT];

pub fn collect<const COUNT: usize>(properties: Properties<COUNT>) -> VarDictionary {
    let mut saved = VarDictionary::new();
    for (name, value, default) in properties {
        if value != default && (value - default).abs() < WITHIN {
            saved.set(name, value);
        }
    }
    saved
}

pub fn restore<const COUNT: usize>(
    node: &mut Node3D,
    properties: Properties<COUNT>,
    saved: &VarDictionary,
) {
    for (name, ..) in properties {
        match saved.get(name) {
            Some(value) if value.get_type() == VariantType::FLOAT => node.set(name, &value),
            Some(value) => godot_error!("hidden_values: {name} is {value}, but must be a float."),
            None => {}
        }
    }
}
