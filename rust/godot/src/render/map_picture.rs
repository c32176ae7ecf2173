//! The picture of a map view, painted in strips on workers.

use std::collections::VecDeque;
use std::sync::Arc;

use godot::classes::image::Format;
use godot::classes::{Image, ImageTexture};
use godot::prelude::*;
use starloom_jobs::{Priority, Task};
use starloom_terrain::Lattice;
use starloom_terrain::views::View;

use crate::schedule::workers;

const WIDTH: usize = 2048;
const STRIP_ROWS: usize = 16;

pub fn image_of(width: usize, bytes: &[u8]) -> Option<Gd<Image>> {
    Image::create_from_data(width as i32, width as i32 / 2, false, Format::RGB8, &bytes.into())
}

pub struct MapPicture {
    lattice: Arc<Lattice>,
    view: View,
    strips: VecDeque<Task<Vec<u8>>>,
    bytes: Vec<u8>,
}

impl MapPicture {
    pub fn start(lattice: &Arc<Lattice>, view: View) -> Option<Self> {
        let pool = workers::spawner()?;
        let strip = |row: usize| {
            let lattice = Arc::clone(lattice);
            let paint = move || view.paint(lattice.field(), WIDTH, row..row + STRIP_ROWS);
            pool.spawn(Priority::Refinement, paint)
        };
        let strips = (0..WIDTH / 2).step_by(STRIP_ROWS).map(strip).collect();
        Some(Self { lattice: Arc::clone(lattice), view, strips, bytes: Vec::new() })
    }

    pub fn is_of(&self, lattice: &Arc<Lattice>, view: Option<View>) -> bool {
        Arc::ptr_eq(&self.lattice, lattice) && Some(self.view) == view
    }

    pub fn is_done(&self) -> bool {
        self.strips.is_empty()
    }

    /// The texture, once.
    pub fn poll(&mut self) -> Option<Gd<ImageTexture>> {
        loop {
            match self.strips.front_mut()?.try_take()? {
                Ok(strip) => self.bytes.extend(strip),
                Err(failure) => {
                    godot_error!("OctreePlanet cannot paint its map: {failure}");
                    self.strips.clear();
                }
            }
            if self.strips.pop_front().is_some() && self.is_done() {
                let image = image_of(WIDTH, &std::mem::take(&mut self.bytes))?;
                return ImageTexture::create_from_image(&image);
            }
        }
    }
}
