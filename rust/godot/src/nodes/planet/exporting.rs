//! How scripts write a planet to a model or a map.

use std::path::PathBuf;
use std::sync::Arc;

use godot::global::Error;
use godot::prelude::*;
use starloom_formats::gltf::Form;
use starloom_jobs::Spawner;
use starloom_settings::script_api;
use starloom_terrain::Lattice;
use starloom_terrain::export::{Export, Map, Outcome, Portrait, RESOLUTION, WIDTH};
use starloom_terrain::views::View;

use super::OctreePlanet;
use crate::resources::Appearance;
use crate::schedule;
use crate::schedule::workers;
use crate::values::{Call, paths};

const MAPS: [(&str, Map); 7] = [
    ("color", Map::Color),
    ("height", Map::Height),
    ("biomes", Map::View(View::Biomes)),
    ("plates", Map::View(View::Plates)),
    ("temperature", Map::View(View::Temperature)),
    ("rain", Map::View(View::Rain)),
    ("wind", Map::View(View::Wind)),
];

/// A file that workers are writing for [method OctreePlanet.export_gltf] or
/// [method OctreePlanet.export_map]. It goes on whatever becomes of its planet. Quitting may cancel it.
/// [codeblock]
/// var error: Error = await planet.export_map("height", "user://height.png").finished
/// [/codeblock]
#[derive(GodotClass)]
#[class(tool, no_init, base = RefCounted)]
pub struct PlanetExport {
    export: Export,
    outcome: Option<Outcome>,
    base: Base<RefCounted>,
}

#[godot_api]
impl PlanetExport {
    /// The file is whole, or else any earlier one is as it was.
    #[signal]
    fn finished(error: i64);

    /// Whether it has ended, well or not.
    #[func]
    fn is_finished(&self) -> bool {
        self.outcome.is_some()
    }

    /// From 0 to 1. A model stays at 0 until it is done.
    #[func]
    fn get_progress(&self) -> f64 {
        if self.is_finished() { 1.0 } else { self.export.progress() }
    }

    /// Why it has failed; otherwise empty.
    #[func]
    fn get_failure(&self) -> GString {
        self.outcome
            .as_ref()
            .and_then(|it| it.as_ref().err())
            .map(GString::from)
            .unwrap_or_default()
    }

    /// For a finished map of heights: the metres above the radius of black, and of white.
    #[func]
    fn get_height_range(&self) -> Vector2 {
        Vector2::from_array(self.outcome.clone().and_then(|it| it.ok()?).unwrap_or_default())
    }
}

impl PlanetExport {
    /// Returns whether it goes on.
    fn advance(this: &mut Gd<Self>) -> bool {
        let Some(outcome) = this.bind_mut().export.poll() else { return true };
        let error = Call("PlanetExport")
            .accept(outcome.clone())
            .map_or(Error::ERR_FILE_CANT_WRITE, |_| Error::OK);
        this.bind_mut().outcome = Some(outcome);
        // The last argument keeps it alive until then.
        this.callable("emit_signal").unbind(1).call_deferred(vslice![
            StringName::from("finished"),
            error,
            *this
        ]);
        false
    }
}

#[script_api(secondary)]
impl OctreePlanet {
    /// Starts to write the whole planet as one closed mesh with vertex colours, to a `.glb` or `.gltf`
    /// file. `resolution` is its cells across, from 4 to 512. Seas are level, and edits are left out.
    /// `path` is absolute or starts with `user://`. Null after an error.
    #[func]
    fn export_gltf(
        &mut self,
        path: GString,
        #[opt(default = 128)] resolution: i64,
    ) -> Option<Gd<PlanetExport>> {
        let call = Call("OctreePlanet.export_gltf");
        let form = call.accept(Form::of_path(&path.to_string()))?;
        let resolution = call.number(RESOLUTION, resolution as f64)? as u32;
        self.start_export(call, &path, |subject, file, pool| {
            Export::model(subject, file, pool, resolution, form)
        })
    }

    /// As [method export_gltf], for a `.png` picture in the projection of [method get_map_image].
    /// `name` is "color", the ground without light or clouds; "height", in 16 bits of grey; "biomes",
    /// "plates", "temperature", "rain" or "wind". `width` is an even number from 16 to 8,192.
    #[func]
    fn export_map(
        &mut self,
        name: GString,
        path: GString,
        #[opt(default = 2048)] width: i64,
    ) -> Option<Gd<PlanetExport>> {
        let call = Call("OctreePlanet.export_map");
        let (map, width) = (call.named(&name, MAPS)?, call.even(WIDTH, width)?);
        if path.get_extension().to_lower() != "png" {
            return call.refuse(format!("path is \"{path}\", but must end in .png"));
        }
        self.start_export(call, &path, |subject, file, pool| {
            Export::map(subject, file, pool, map, width)
        })
    }
}

impl OctreePlanet {
    fn start_export(
        &mut self,
        call: Call,
        path: &GString,
        start: impl FnOnce((Arc<Lattice>, Portrait), PathBuf, Spawner) -> Export,
    ) -> Option<Gd<PlanetExport>> {
        let file = call.accept(paths::file_at("path", path))?;
        call.in_tree("the planet", Some(self.to_gd()))?;
        let lattice = self.lattice()?;
        let Appearance { palette, scenery, .. } = &self.reader.appearance;
        let sea = scenery.sea.unwrap_or(starloom_sky::sea::Sea::WATER);
        let portrait =
            palette.portrait([sea.shallow_color.as_vec3(), sea.deep_color.as_vec3()], sea.pack_ice);
        let export = start((lattice, portrait), file, workers::spawner()?);
        let job = Gd::from_init_fn(|base| PlanetExport { export, outcome: None, base });
        let mut running = job.clone();
        schedule::in_background(move || PlanetExport::advance(&mut running));
        Some(job)
    }
}
