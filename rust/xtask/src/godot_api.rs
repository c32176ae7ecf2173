//! Godot's API, cut down to the classes that the binding names.
//!
//! gdext generates Rust for every class in `extension_api.json`. The binding uses under a tenth
//! of them, and the others would take a third of a first build. So gdext is given a
//! copy without them, through a variable in `.cargo/config.toml`.

use std::collections::{BTreeSet, HashMap};
use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result};
use serde_json::{Value, json};

use crate::progress::announce;
use crate::{paths, process};

/// The oldest Godot that the library loads in.
const VERSION: &str = "4.5";
const FOLDER: &str = "rust/godot/api";
const VARIABLE: &str = "GDRUST_GODOT_API_JSON";
/// The classes that gdext's own code names.
const FOR_GDEXT: &str = "ClassDB EditorPlugin Engine FileAccess GDScript MultiplayerAPI \
    MultiplayerPeer Node2D OS PackedScene ResourceLoader ResourceSaver SceneTree ScriptExtension \
    ScriptLanguageExtension Window";
/// The classes that the binding uses without naming them. A method that needs another is left out.
const UNNAMED: &str = "Shape3D SubViewport UndoRedo";
/// gdext reads none of these.
const UNREAD_KEYS: [&str; 5] =
    ["brief_description", "description", "hash_compatibility", "members", "properties"];

/// Writes the file anew, and points cargo to it.
pub fn update() -> Result<()> {
    let (name, text) = generate()?;
    let config = paths::root().join(".cargo/config.toml");
    let line = |line: &str| match line.starts_with(VARIABLE) {
        true => format!("{VARIABLE} = {{ value = \"{name}\", relative = true, force = true }}\n"),
        false => format!("{line}\n"),
    };
    let lines: String = fs::read_to_string(&config)?.lines().map(line).collect();
    paths::empty_folder(&paths::root().join(FOLDER))?;
    paths::replace_file(&paths::root().join(&name), text.as_bytes())?;
    paths::replace_file(&config, lines.as_bytes())?;
    announce(format!("Wrote {name}"));
    Ok(())
}

/// The file's path and text. gdext does not watch the file, so its name holds a hash of its text.
fn generate() -> Result<(String, String)> {
    let mut api: Value = serde_json::from_slice(&fs::read(whole_api()?)?)?;
    let source = paths::root().join("rust/godot/src");
    let mut code = format!("{FOR_GDEXT} {UNNAMED}");
    for file in paths::files_under(&source)? {
        code += &format!("\n{}", fs::read_to_string(source.join(file))?);
    }
    keep_only(&mut api, &type_names(&code))?;
    // With many short lines, a change is small in git.
    let text = api.to_string().replace("]},{\"name\":", "]},\n{\"name\":") + "\n";
    Ok((format!("{FOLDER}/godot-{VERSION}-{:08x}.json", crc32fast::hash(text.as_bytes())), text))
}

/// The crate `gdextension-api` holds it.
fn whole_api() -> Result<PathBuf> {
    let question = ["metadata", "--format-version", "1", "--filter-platform", "host-tuple"];
    let metadata: Value = serde_json::from_str(&process::output(process::cargo().args(question))?)?;
    let mut packages = metadata["packages"].as_array().into_iter().flatten();
    let manifest = packages
        .find(|package| package["name"] == "gdextension-api")
        .and_then(|package| package["manifest_path"].as_str())
        .context("the workspace does not depend on gdextension-api")?;
    Ok(PathBuf::from(manifest).with_file_name(format!("src/{VERSION}/extension_api.json")))
}

/// The capitalised words outside comments and strings, in lower case: Rust writes `ClassDb` for
/// `ClassDB`.
fn type_names(code: &str) -> BTreeSet<String> {
    let lines = code.lines().filter(|line| !line.trim_start().starts_with("//"));
    lines
        .flat_map(|line| line.split('"').step_by(2))
        .flat_map(words)
        .filter(|word| word.starts_with(char::is_uppercase))
        .map(str::to_lowercase)
        .collect()
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|letter: char| !letter.is_alphanumeric() && letter != '_')
}

fn name_of(item: &Value) -> &str {
    item["name"].as_str().unwrap_or_default()
}

/// Leaves the wanted classes and their bases, without the members that need any other class.
fn keep_only(api: &mut Value, wanted: &BTreeSet<String>) -> Result<()> {
    let classes = api["classes"].as_array().context("the API has no classes")?;
    let bases: HashMap<&str, Option<&str>> =
        classes.iter().map(|class| (name_of(class), class["inherits"].as_str())).collect();
    let mut dropped: BTreeSet<String> = bases.keys().map(|&name| name.into()).collect();
    for &name in bases.keys().filter(|name| wanted.contains(&name.to_lowercase())) {
        std::iter::successors(Some(name), |name| bases[name]).for_each(|it| _ = dropped.remove(it));
    }
    prune(api, &dropped);
    api["builtin_class_member_offsets"] = json!([]);
    Ok(())
}

fn prune(value: &mut Value, dropped: &BTreeSet<String>) {
    let names_dropped =
        |text: &Value| words(text.as_str().unwrap_or("")).any(|it| dropped.contains(it));
    match value {
        Value::Object(object) => {
            object.retain(|key, _| !UNREAD_KEYS.contains(&key.as_str()));
            object.values_mut().for_each(|value| prune(value, dropped));
        }
        Value::Array(items) => {
            items.retain(|item| {
                let arguments = item["arguments"].as_array().into_iter().flatten();
                let is_class = item.get("api_type").is_some();
                let is_singleton = item["type"] == item["name"];
                let mut types = arguments.chain([&item["return_value"]]).map(|it| &it["type"]);
                !((is_class || is_singleton) && names_dropped(&item["name"])
                    || names_dropped(&item["format"])
                    || types.any(names_dropped))
            });
            items.iter_mut().for_each(|item| prune(item, dropped));
        }
        _ => {}
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_committed_file_is_the_one_that_the_binding_calls_for() {
        let (name, text) = generate().unwrap();
        let read = |path: &str| fs::read_to_string(paths::root().join(path)).unwrap_or_default();
        let is_current = read(&name) == text && read(".cargo/config.toml").contains(&name);
        assert!(is_current, "the binding names other Godot classes now: run `cargo xtask api`");
    }

    #[test]
    fn a_class_keeps_its_bases_and_loses_what_needs_a_dropped_one() {
        let class = |name: &str, base: Option<&str>, types: &[&str]| {
            let method = |it: &&str| json!({"name": "get", "return_value": {"type": it}});
            let methods = Vec::from_iter(types.iter().map(method));
            json!({"name": name, "inherits": base, "api_type": "core", "methods": methods})
        };
        let types = ["int", "Gone", "typedarray::Gone", "enum::Gone.Mode", "Object"];
        let mut api = json!({"classes": [
            class("Object", None, &[]),
            class("ClassDB", Some("Object"), &types),
            class("Gone", Some("Object"), &[]),
        ]});
        keep_only(&mut api, &type_names("// Gone\nClassDb::new(\"Gone\")")).unwrap();
        let kept =
            [class("Object", None, &[]), class("ClassDB", Some("Object"), &["int", "Object"])];
        assert_eq!(api["classes"], json!(kept));
    }
}
