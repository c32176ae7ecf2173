//! Writes a whole planet, as it was generated, to a model or a map. Workers do all of it.

mod portrait;

use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

use glam::Vec3;
use starloom_formats::gltf::{Form, Model};
use starloom_formats::{picture, write_whole};
use starloom_jobs::{Priority, Spawner, Task};
use starloom_settings::Limit;
use starloom_texture::color::srgb;

use crate::Lattice;
use crate::views::{View, row_of_directions};
use crate::whole::WholePlanet;
pub use portrait::Portrait;

/// Cells across the planet's diameter.
pub const RESOLUTION: Limit = Limit::new("resolution", 4.0, 512.0);
/// Pixels around the equator. A map is half as high.
pub const WIDTH: Limit = Limit::new("width", 16.0, 8192.0);
const STRIP_PIXELS: usize = 32_768;
/// So few are queued at a time that the planet's own chunks get their turn.
const STRIPS_IN_FLIGHT: usize = 16;

/// What an exported picture shows.
#[derive(Clone, Copy, Debug)]
pub enum Map {
    /// The ground and the sea, as a [`Portrait`] colours them.
    Color,
    /// Elevations in grey. The [`Outcome`] gives their range.
    Height,
    /// One of the planet's own maps, in false colour.
    View(View),
}

/// The heights of black and of white, for a map of heights.
pub type Outcome = Result<Option<[f32; 2]>, String>;

struct Canvas {
    map: Map,
    width: usize,
    next_row: usize,
    strips: Vec<Task<Vec<u8>>>,
    /// Three bytes a pixel; or for heights, the four of a float.
    painted: Vec<Vec<u8>>,
}

/// Dropping it cancels what has not started.
pub struct Export {
    subject: (Arc<Lattice>, Portrait),
    path: PathBuf,
    spawner: Spawner,
    canvas: Option<Canvas>,
    writing: Option<Task<Outcome>>,
}

fn paint(
    (lattice, portrait): &(Arc<Lattice>, Portrait),
    map: Map,
    width: usize,
    rows: Range<usize>,
) -> Vec<u8> {
    let field = lattice.field();
    let ups = || rows.clone().flat_map(|row| row_of_directions(width, row));
    match map {
        Map::View(view) => view.paint(field, width, rows),
        Map::Height => {
            field.elevations(ups()).iter().flat_map(|&m| (m as f32).to_le_bytes()).collect()
        }
        Map::Color => {
            let pixel_m = std::f64::consts::TAU * field.radius_m() / width as f64;
            portrait
                .colors(lattice, &Vec::from_iter(ups()), pixel_m)
                .into_iter()
                .flat_map(srgb)
                .collect()
        }
    }
}

/// A sea is part of the one closed mesh: the ground under it is raised to its level.
fn model((lattice, portrait): &(Arc<Lattice>, Portrait), resolution: u32, form: Form) -> Vec<u8> {
    let (field, radius_m) = (lattice.field(), lattice.field().radius_m());
    let mut mesh = WholePlanet::build(field.clone(), resolution).mesh;
    let ups = Vec::from_iter(mesh.positions.iter().map(|at| at.normalize_or(Vec3::Y).as_dvec3()));
    for ((position, normal), up) in mesh.positions.iter_mut().zip(&mut mesh.normals).zip(&ups) {
        if field.recipe().has_sea && f64::from(position.length()) < radius_m {
            (*position, *normal) = ((up * radius_m).as_vec3(), up.as_vec3());
        }
        *normal = normal.normalize_or(up.as_vec3());
    }
    let pixel_m = 2.0 * radius_m / f64::from(resolution);
    let colors = ups.chunks(STRIP_PIXELS).flat_map(|ups| portrait.colors(lattice, ups, pixel_m));
    let colors = Vec::from_iter(colors.map(|color| color.clamp(Vec3::ZERO, Vec3::ONE)));
    let triangles = Vec::from_iter(mesh.indices.chunks_exact(3).map(|it| [it[0], it[2], it[1]]));
    Model {
        positions: &mesh.positions,
        normals: &mesh.normals,
        colors: &colors,
        triangles: &triangles,
    }
    .encode(form)
}

impl Export {
    /// `resolution` is within [`RESOLUTION`].
    pub fn model(
        subject: (Arc<Lattice>, Portrait),
        path: PathBuf,
        spawner: Spawner,
        resolution: u32,
        form: Form,
    ) -> Self {
        let mut export =
            Self { subject: subject.clone(), path, spawner, canvas: None, writing: None };
        export.write(move || Ok((model(&subject, resolution, form), None)));
        export
    }

    /// `width` is even, and within [`WIDTH`].
    pub fn map(
        subject: (Arc<Lattice>, Portrait),
        path: PathBuf,
        spawner: Spawner,
        map: Map,
        width: usize,
    ) -> Self {
        let canvas = Canvas { map, width, next_row: 0, strips: Vec::new(), painted: Vec::new() };
        Self { subject, path, spawner, canvas: Some(canvas), writing: None }
    }

    fn write(
        &mut self,
        make: impl FnOnce() -> Result<(Vec<u8>, Option<[f32; 2]>), String> + Send + 'static,
    ) {
        let path = self.path.clone();
        self.writing = Some(self.spawner.spawn(Priority::Refinement, move || {
            let (bytes, range) = make()?;
            let explain = |cause| format!("\"{}\" cannot be written: {cause}", path.display());
            write_whole(&path, &bytes).map(|()| range).map_err(explain)
        }));
    }

    /// From 0 to 1. A model is made in one piece.
    pub fn progress(&self) -> f64 {
        self.canvas.as_ref().map_or(0.0, |it| 1.9 * it.next_row as f64 / it.width as f64)
    }

    /// Call it in every frame. It gives the outcome once.
    pub fn poll(&mut self) -> Option<Outcome> {
        if let Some(writing) = &mut self.writing {
            return Some(writing.try_take()?.unwrap_or_else(|failure| Err(failure.to_string())));
        }
        let canvas = self.canvas.as_mut()?;
        while let Some(strip) = canvas.strips.first_mut().and_then(Task::try_take) {
            drop(canvas.strips.remove(0));
            match strip {
                Ok(bytes) => canvas.painted.push(bytes),
                Err(failure) => return Some(Err(failure.to_string())),
            }
        }
        let Canvas { map, width, .. } = *canvas;
        while canvas.strips.len() < STRIPS_IN_FLIGHT && canvas.next_row < width / 2 {
            let rows = canvas.next_row..(canvas.next_row + STRIP_PIXELS / width).min(width / 2);
            canvas.next_row = rows.end;
            let subject = self.subject.clone();
            let work = move || paint(&subject, map, width, rows);
            canvas.strips.push(self.spawner.spawn(Priority::Refinement, work));
        }
        if canvas.strips.is_empty() {
            let painted = std::mem::take(&mut canvas.painted);
            self.write(move || encode(map, width, &painted.concat()));
        }
        None
    }
}

fn encode(map: Map, width: usize, bytes: &[u8]) -> Result<(Vec<u8>, Option<[f32; 2]>), String> {
    let file = match map {
        Map::Height => {
            let heights =
                Vec::from_iter(bytes.as_chunks().0.iter().copied().map(f32::from_le_bytes));
            picture::heights(width, &heights).map(|(file, range)| (file, Some(range)))
        }
        _ => picture::colors(width, bytes).map(|file| (file, None)),
    };
    file.map_err(|cause| cause.to_string())
}
