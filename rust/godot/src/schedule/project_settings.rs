//! Starloom's entries in the project's settings.

use godot::classes::ProjectSettings;
use godot::prelude::*;
use godot::register::info::PropertyHint;
use starloom_settings::Limit;

use crate::properties::slider;

/// A number that a project may set.
pub struct ProjectSetting {
    /// Its name is the setting's path.
    limit: Limit,
    default: f64,
    is_whole: bool,
}

pub const UPLOAD_BUDGET_MS: ProjectSetting = ProjectSetting {
    limit: Limit::new("starloom/upload_budget_ms", 0.0, 250.0),
    default: 2.0,
    is_whole: false,
};

/// With 0, there is one for each core but the main thread's.
pub const WORKER_THREADS: ProjectSetting = ProjectSetting {
    limit: Limit::new("starloom/worker_threads", 0.0, 256.0),
    default: 0.0,
    is_whole: true,
};

impl ProjectSetting {
    /// With the overrides of this build's features, such as `.dedicated_server`.
    pub fn get(&self) -> Result<f64, String> {
        let (name, value) = (
            self.limit.name,
            ProjectSettings::singleton().get_setting_with_override(self.limit.name),
        );
        match value.try_to_relaxed::<f64>() {
            _ if value.is_nil() => Ok(self.default),
            Ok(number) if self.is_whole && number.fract().abs() > 0.0 => {
                Err(format!("{name} is {number}, but must be a whole number"))
            }
            Ok(number) => Ok(number),
            Err(_) => Err(format!("{name} is \"{value}\", but must be a number")),
        }
    }

    /// As [`Self::get`]. A bad value gives an error and the default.
    pub fn checked(&self) -> f64 {
        let value = self.get().and_then(|it| self.limit.check(it).map_err(|it| it.to_string()));
        value
            .inspect_err(|cause| godot_error!("Project settings: {cause}."))
            .unwrap_or(self.default)
    }

    /// As [`Self::get`], within its range and with no error, for what is read in every frame.
    pub fn clamped(&self) -> f64 {
        self.get().unwrap_or(self.default).max(self.limit.min).min(self.limit.max)
    }
}

/// Shows them in the editor. One that has its default is not written to the project's file.
pub fn register() {
    let mut settings = ProjectSettings::singleton();
    for ProjectSetting { limit, default, is_whole } in [UPLOAD_BUDGET_MS, WORKER_THREADS] {
        let default = if is_whole { (default as i64).to_variant() } else { default.to_variant() };
        if !settings.has_setting(limit.name) {
            settings.set_setting(limit.name, &default);
        }
        settings.set_initial_value(limit.name, &default);
        settings.set_as_basic(limit.name, true);
        let info: VarDictionary = vdict! {
                    "name" => limit.name,
                    "type" => default.get_type().ord(),
                    "hint" => PropertyHint::RANGE,
                    "hint_string" => slider(limit, None, if is_whole { 1.0 } else { 0.1 }, false, ""),
        };
        settings.add_property_info(&info);
    }
}
