//! A planet as a file that is safe to take from a stranger.

mod json;
mod versions;

use godot::classes::FileAccess;
use godot::classes::file_access::ModeFlags;
use godot::global::{Error, error_string};
use godot::prelude::*;
use serde_json::{Value, json};
use starloom_settings::godot_settings;
use starloom_space::Generator;

use super::OctreePlanet;
use crate::resources::PlanetSettings;
use crate::values::{Call, paths};
use json::Refusal;
use versions::VERSION;

const FORMAT: &str = "starloom planet";
const MOST_BYTES: usize = 4 << 20;
const KEYS: [&str; 7] = ["format", "version", "name", "kind", "seed", "radius", "settings"];

type Failure = (Error, String);

/// A planet's seed, radius and settings, as JSON that players can exchange.
///
/// Unlike a `.tres` file, it is plain data: loading one never runs a script, or opens another file.
/// So it cannot hold a material, a heightmap or a plant's mesh. A load that fails changes nothing.
/// [codeblock]
/// var file := PlanetFile.new()
/// if file.load("user://tarn.planet") == OK:
///     file.apply_to(planet)
/// [/codeblock]
#[godot_settings(script_only)]
#[derive(GodotClass)]
#[class(tool, init, base = RefCounted)]
pub struct PlanetFile {
    /// What its maker calls it.
    #[var]
    name: GString,
    /// A word for your game's own use, such as the preset that it was made from.
    #[var]
    kind: GString,
    /// See [member OctreePlanet.seed].
    #[var]
    seed: i64,
    /// See [member OctreePlanet.radius].
    #[setting(default = 1000.0, limit = starloom_terrain::recipe::RADIUS_M)]
    radius: f64,
    /// Null is written as the "earthlike" preset of generator 1.
    #[var]
    settings: Option<Gd<PlanetSettings>>,
    failure: String,
}

#[godot_api]
impl PlanetFile {
    /// Reads a file of at most 4 MiB, and checks every value in it.
    #[func]
    fn load(&mut self, path: GString) -> Error {
        let read = || {
            let mut file = FileAccess::open(&path, ModeFlags::READ).ok_or_else(|| {
                let error = FileAccess::get_open_error();
                (error, error_string(error.ord().into()).to_string().to_lowercase())
            })?;
            let length = file.get_length().min(MOST_BYTES as u64 + 1);
            Self::parse(file.get_buffer(length as i64).as_slice())
        };
        let result =
            read().map_err(|(error, cause)| (error, format!("\"{path}\" cannot be read: {cause}")));
        self.take(Call("PlanetFile.load"), result)
    }

    /// `path` is absolute or starts with `user://`. After an error, any earlier file is as it was.
    #[func]
    fn save(&mut self, path: GString) -> Error {
        let write = || {
            let file =
                paths::file_at("path", &path).map_err(|cause| (Error::ERR_FILE_BAD_PATH, cause))?;
            starloom_formats::write_whole(&file, self.text()?.as_bytes()).map_err(|cause| {
                (Error::ERR_FILE_CANT_WRITE, format!("\"{path}\" cannot be written: {cause}"))
            })
        };
        self.answer(Call("PlanetFile.save"), write())
    }

    /// As [method load], from the text of a file.
    #[func]
    fn decode(&mut self, text: GString) -> Error {
        self.take(Call("PlanetFile.decode"), Self::parse(text.to_string().as_bytes()))
    }

    /// The text that [method save] writes. Empty after an error.
    #[func]
    fn encode(&mut self) -> GString {
        let text = self.text();
        self.answer(Call("PlanetFile.encode"), text.clone().map(drop));
        GString::from(&text.unwrap_or_default())
    }

    /// Why the last of those four calls failed, for the player; empty if it did not.
    #[func]
    fn get_failure(&self) -> GString {
        GString::from(&self.failure)
    }

    /// Gives `planet` its seed, radius and settings.
    #[func]
    fn apply_to(&self, planet: Option<Gd<OctreePlanet>>) {
        let Some(mut planet) = planet else {
            Call("PlanetFile.apply_to").refuse::<()>("planet is null, but must be an OctreePlanet");
            return;
        };
        planet.set("seed", &self.seed.to_variant());
        planet.set("radius", &self.radius.to_variant());
        planet.set("settings", &self.settings.to_variant());
    }
}

impl PlanetFile {
    fn answer(&mut self, call: Call, result: Result<(), Failure>) -> Error {
        let (error, cause) = result.err().unwrap_or((Error::OK, String::new()));
        if error != Error::OK {
            call.refuse::<()>(&cause);
        }
        self.failure = cause;
        error
    }

    fn take(&mut self, call: Call, read: Result<Self, Failure>) -> Error {
        let result = read.map(|read| *self = read);
        self.answer(call, result)
    }

    fn text(&self) -> Result<String, Failure> {
        let settings = self.settings.clone().unwrap_or_else(|| {
            PlanetSettings::of_preset(Generator::FIRST, Some(starloom_terrain::Preset::Earthlike))
        });
        let invalid = |cause| (Error::ERR_INVALID_DATA, cause);
        settings.bind().check(self.seed, self.radius).map_err(invalid)?;
        let document = json!({
            "format": FORMAT,
            "version": VERSION,
            "name": self.name.to_string(),
            "kind": self.kind.to_string(),
            "seed": self.seed,
            "radius": self.radius,
            "settings": json::write("settings", &settings.to_variant()).map_err(invalid)?,
        });
        let text = format!("{document:#}\n");
        (text.len() <= MOST_BYTES)
            .then_some(text)
            .ok_or_else(|| invalid("the planet comes to over 4 MiB".into()))
    }

    fn parse(bytes: &[u8]) -> Result<Self, Failure> {
        let foreign = |cause: &str| (Error::ERR_FILE_UNRECOGNIZED, cause.to_owned());
        if bytes.len() > MOST_BYTES {
            return Err(foreign("it is over 4 MiB"));
        }
        let text = starloom_formats::text::decode(bytes);
        let damaged = |cause: String| (Error::ERR_FILE_CORRUPT, cause);
        let is_meant = text.to_lowercase().contains(FORMAT);
        if let Some(slip) = is_meant.then(|| starloom_formats::json::find_slip(&text)).flatten() {
            return Err(damaged(slip));
        }
        if !text.trim_start().starts_with('{') {
            return Err(foreign("it is not a planet file"));
        }
        let mut document: Value = serde_json::from_str(&text).map_err(|cause| {
            damaged(match cause.is_eof() {
                true => "it is damaged: its end is missing".into(),
                false => format!("it is damaged: {cause}"),
            })
        })?;
        if document["format"] != FORMAT {
            let wanted = format!("\"format\": \"{FORMAT}\", in lower case");
            return Err(foreign(&format!("it is not a planet file: it must have {wanted}")));
        }
        versions::migrate(&mut document).and_then(|()| Self::read(&document)).map_err(|refusal| {
            match refusal {
                Refusal::Damaged(cause) => damaged(cause),
                Refusal::Newer(cause) => foreign(&cause),
            }
        })
    }

    /// `document` has the newest version.
    fn read(document: &Value) -> Result<Self, Refusal> {
        let mut keys = document.as_object().into_iter().flat_map(|members| members.keys());
        if let Some(key) = keys.find(|key| !KEYS.contains(&key.as_str())) {
            let cause = format!("the key \"{key:.40}\" is none of {}", KEYS.join(", "));
            return Err(Refusal::of_key(key, KEYS, cause));
        }
        if let Some(key) =
            ["seed", "radius", "settings"].iter().find(|it| document.get(it).is_none())
        {
            return Err(format!("{key} is missing").into());
        }
        let text = |key: &str| {
            let text = document.get(key).map_or(Some(GString::new()), json::text_of);
            text.ok_or_else(|| format!("{key} must be text"))
        };
        let seed = json::whole_of(&document["seed"]).ok_or(format!(
            "seed must be a whole number from {} to {}",
            i64::MIN,
            i64::MAX
        ))?;
        let radius = document["radius"].as_f64().ok_or("radius must be a number")?;
        let settings: Gd<PlanetSettings> =
            json::read("PlanetSettings", "settings", &document["settings"])?.to();
        settings.bind().check(seed, radius)?;
        let (name, kind, failure) = (text("name")?, text("kind")?, String::new());
        Ok(Self { name, kind, seed, radius, settings: Some(settings), failure })
    }
}
