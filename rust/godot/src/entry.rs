//! The library's entry point, and its clean-up at exit.
#![expect(unsafe_code, reason = "gdext requires the entry point to be an unsafe impl")]

use godot::init::{InitLevel, InitStage};
use godot::prelude::*;

use crate::resources::save;
use crate::schedule::workers;
use crate::values::exact;
use crate::{monitors, registry, schedule};

struct Starloom;

#[gdextension]
unsafe impl ExtensionLibrary for Starloom {
    /// The first of our code to run.
    fn min_level() -> InitLevel {
        // One library serves the editor, which needs the class help, and exported games, in which
        // gdext would warn players of it.
        const VARIABLE: &str = "GDRUST_SUPPRESSED_WARNINGS";
        if std::env::var_os(VARIABLE).is_none() {
            // SAFETY: Godot loads a project's extensions before it starts any thread that reads
            // the environment, and gdext offers no other switch.
            unsafe { std::env::set_var(VARIABLE, "RegisterDocsInExport") };
        }
        InitLevel::Scene
    }

    fn on_stage_init(stage: InitStage) {
        match stage {
            InitStage::Scene => schedule::project_settings::register(),
            InitStage::MainLoop => monitors::open(),
            _ => {}
        }
    }

    fn on_stage_deinit(stage: InitStage) {
        if matches!(stage, InitStage::MainLoop | InitStage::Scene) {
            schedule::close();
            registry::close();
            workers::stop();
            save::close();
            exact::close();
        }
        if stage == InitStage::MainLoop {
            monitors::close();
            workers::drain_engine_queue();
        }
    }
}
