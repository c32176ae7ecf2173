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
        // The editor gets no such warning, and may load the library while its threads run.
        let is_editor = std::env::args_os().any(|it| it == "--editor" || it == "-e");
        if !is_editor && std::env::var_os(VARIABLE).is_none() {
            // SAFETY: this races only with a thread that reads the environment from C. When an
            // exported game loads its extensions, Godot has started no display, audio or network
            // thread, and its worker pool is idle. gdext offers no other switch.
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
