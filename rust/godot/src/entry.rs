//! The library's entry point, and its clean-up at exit.
#![expect(unsafe_code, reason = "gdext requires the entry point to be an unsafe impl")]

use godot::init::InitStage;
use godot::prelude::*;

use crate::{look, stage, workers};

struct Starloom;

#[gdextension]
unsafe impl ExtensionLibrary for Starloom {
    fn on_stage_deinit(stage: InitStage) {
        if matches!(stage, InitStage::MainLoop | InitStage::Scene) {
            stage::close();
            look::release_textures();
            workers::stop();
        }
    }
}
