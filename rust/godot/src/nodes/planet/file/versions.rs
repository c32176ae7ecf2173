//! The versions of planet files, and the chain of migrations by which every released one is read.

use serde_json::Value;
use starloom_space::Generator;

use super::json::{Refusal, whole_of};

/// Each takes a document from one version to the next, starting at 1. Add one whenever a release
/// writes a key, or a value, that the release before it does not know.
const MIGRATIONS: [fn(&mut Value); 1] = [add_generator];
/// The version that is written.
pub const VERSION: usize = MIGRATIONS.len() + 1;

/// Version 1 had only generator 1, and no key for it.
fn add_generator(document: &mut Value) {
    if let Some(settings) = document["settings"].as_object_mut() {
        settings.entry("generator_version").or_insert(1.into());
    }
}

/// Brings a document of any released version to the newest.
pub fn migrate(document: &mut Value) -> Result<(), Refusal> {
    let version = whole_of(&document["version"]).filter(|&version| version > 0);
    let version = version.ok_or(match document["version"].is_null() {
        true => "it must have the key \"version\", in lower case",
        false => "version must be a whole number, 1 or more",
    })?;
    let steps = usize::try_from(version - 1).ok().and_then(|done| MIGRATIONS.get(done..));
    let newer =
        |cause| Refusal::Newer(format!("it was made by a newer version of Starloom: {cause}"));
    let steps = steps.ok_or_else(|| {
        newer(format!("its version is {version}, and this one reads up to {VERSION}"))
    })?;
    steps.iter().for_each(|step| step(document));
    match whole_of(&document["settings"]["generator_version"]).map(Generator::from_number) {
        Some(Err(unknown)) if unknown.is_newer() => Err(newer(format!(
            "its generator_version is {}, and this one has up to {}",
            unknown.number,
            Generator::NEWEST.number()
        ))),
        _ => Ok(()),
    }
}
