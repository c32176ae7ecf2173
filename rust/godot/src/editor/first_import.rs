//! Keeps Godot from crashing at the end of a project's first `--headless --import`.
//!
//! When the editor finds a new extension, it reloads its help on a thread, which ends by deferring a
//! call to the main thread. If the editor quits first, that call finds the help freed (Godot's bug
//! 111048). So an editor with no window waits for that thread, while deferred calls still run.

use godot::classes::object::ConnectFlags;
use godot::classes::{EditorInterface, Engine, GDScript};
use godot::prelude::*;

/// `wait` calls [`wait_for_help`].
pub fn guard(wait: &Callable) {
    // By their names, since gdext would compile all of these classes for one call.
    let [server, extensions] =
        ["DisplayServer", "GDExtensionManager"].map(|name| Engine::singleton().get_singleton(name));
    if server.is_some_and(|mut it| it.call("get_name", &[]) == "headless".to_variant()) {
        wait.call_deferred(&[]);
        extensions
            .map(|mut it| it.connect_flags("extensions_reloaded", wait, ConnectFlags::DEFERRED));
    }
}

/// No method does only that. This one waits before it removes a script's help, which is not there.
pub fn wait_for_help() {
    let mut script = GDScript::new_gd();
    script.set_source_code("extends Object");
    script.reload();
    let scripts = EditorInterface::singleton().call("get_script_editor", &[]);
    if !scripts.is_nil() {
        scripts.call("clear_docs_from_script", vslice![script]);
    }
}
