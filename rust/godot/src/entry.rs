//! The library's entry point, and its clean-up at exit.
#![expect(unsafe_code, reason = "the entry point is a C function, and gdext's trait is unsafe")]

use std::ffi::{CStr, c_void};

use godot::init::{InitLevel, InitStage};
use godot::prelude::*;
use godot::sys;

use crate::resources::save;
use crate::schedule::workers;
use crate::values::exact;
use crate::{monitors, registry, schedule};

const DOUBLE_PRECISION: &CStr =
    c"Starloom is not loaded: this Godot is built with double precision. Use a standard build. \
    Starloom keeps its own positions in double precision there.";

/// The first of our code to run. gdext would panic in a double-precision Godot, so this looks first.
///
/// # Safety
///
/// The arguments are those that Godot gives to an extension's entry point.
#[unsafe(no_mangle)]
unsafe extern "C" fn gdext_rust_init(
    get_function: sys::GDExtensionInterfaceGetProcAddress,
    library: sys::GDExtensionClassLibraryPtr,
    init: *mut sys::GDExtensionInitialization,
) -> sys::GDExtensionBool {
    extern "C" fn do_nothing(_: *mut c_void, _: sys::GDExtensionInitializationLevel) {}
    // SAFETY: the arguments are Godot's own, and `init` is there to be written.
    unsafe {
        if refuse_double_precision(get_function).is_none() {
            return starloom_init(get_function, library, init);
        }
        // A failure would add three errors of Godot's to ours.
        init.write(sys::GDExtensionInitialization {
            minimum_initialization_level: sys::GDEXTENSION_INITIALIZATION_SCENE,
            userdata: std::ptr::null_mut(),
            initialize: Some(do_nothing),
            deinitialize: Some(do_nothing),
        });
    }
    true.into()
}

/// Has Godot make a `Vector2`, and sees how much memory that fills. Returns `Some` after the error.
///
/// # Safety
///
/// `get_function` is Godot's.
unsafe fn refuse_double_precision(
    get_function: sys::GDExtensionInterfaceGetProcAddress,
) -> Option<()> {
    use sys::{GDExtensionInterfacePrintError, GDExtensionInterfaceVariantGetPtrConstructor};
    // SAFETY: each function is cast to the type that Godot's interface gives for its name. The
    // constructor has no arguments, and `vector` has room for two doubles.
    unsafe {
        let get = |name: &CStr| get_function?(name.as_ptr());
        let get_constructor: Option<GDExtensionInterfaceVariantGetPtrConstructor> =
            std::mem::transmute(get(c"variant_get_ptr_constructor"));
        let mut vector = [f64::MAX; 2];
        let construct = get_constructor?(sys::GDEXTENSION_VARIANT_TYPE_VECTOR2, 0)?;
        construct(vector.as_mut_ptr().cast(), std::ptr::null());
        (vector[1] == 0.0).then_some(())?;
        let print: Option<GDExtensionInterfacePrintError> =
            std::mem::transmute(get(c"print_error"));
        print?(DOUBLE_PRECISION.as_ptr(), c"Starloom".as_ptr(), c"".as_ptr(), 0, true.into());
    }
    Some(())
}

struct Starloom;

#[gdextension(entry_symbol = starloom_init)]
unsafe impl ExtensionLibrary for Starloom {
    /// gdext calls this before anything else.
    fn min_level() -> InitLevel {
        // One library serves the editor, which needs the class help, and exported games, in which
        // gdext would warn players of it.
        const VARIABLE: &str = "GDRUST_SUPPRESSED_WARNINGS";
        // The editor gets no such warning, and may load the library while its threads run.
        let starts = ["--editor", "--import", "--export-", "--doctool"];
        let opens_editor =
            |it: &str| it == "-e" || starts.iter().any(|start| it.starts_with(start));
        let is_editor = std::env::args_os().any(|it| opens_editor(&it.to_string_lossy()));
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
