//! Something that is wrong with a node for a while, and is reported once.

use godot::prelude::*;

use super::in_editor;

/// A game gets an error when it appears. The editor shows it as a configuration warning instead,
/// since half-made scenes are usual there.
#[derive(Default)]
pub struct Problem(Option<String>);

impl Problem {
    /// Returns whether it has changed, after which the node must update its warnings.
    pub fn set(&mut self, message: Option<String>) -> bool {
        let has_changed = message != self.0;
        if let Some(message) = message.as_ref().filter(|_| has_changed && !in_editor()) {
            godot_error!("{message}");
        }
        self.0 = message;
        has_changed
    }

    pub fn message(&self) -> Option<&str> {
        self.0.as_deref()
    }

    pub fn warnings(&self) -> PackedStringArray {
        self.0.iter().map(GString::from).collect()
    }
}
