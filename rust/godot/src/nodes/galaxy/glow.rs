//! Draws the light of the stars that are too faint to see one by one, with the dust and the nebulae.

use std::cell::RefCell;
use std::rc::{Rc, Weak};
use std::sync::Arc;

use glam::DVec3;
use godot::classes::image::Format;
use godot::classes::{Image, ImageTexture};
use godot::prelude::*;
use starloom_galaxy::Frame;
use starloom_galaxy::Galaxy;
use starloom_galaxy::shape::glow::{self, SIZE};
use starloom_galaxy::shape::{Disc, SOLAR_DENSITY};
use starloom_jobs::{Priority, Task};
use starloom_space::Seed;
use starloom_texture::mipmaps;

use crate::registry;
use crate::render::{Sprites, sky_textures};
use crate::schedule::workers;
use crate::values::convert::{narrow, pack_fours};

/// Each is a job, short enough not to hold up the ground.
const STRIPS: usize = 32;
/// The endless field's clouds repeat after this, as in glow.gdshader.
const WRAP_LY: f64 = 48_000.0;

/// A disc from above, shared by the nodes that show it.
struct Map {
    disc: Disc,
    /// The last is the next.
    strips: Vec<Task<Vec<u8>>>,
    done: Vec<Vec<u8>>,
    whole: Option<Task<Vec<u8>>>,
    texture: Option<Gd<ImageTexture>>,
    is_finished: bool,
}

/// Those that are in use.
#[derive(Default)]
struct Maps(Vec<Weak<RefCell<Map>>>);

impl Map {
    fn of(disc: &Disc) -> Option<Rc<RefCell<Self>>> {
        registry::with_shared(|Maps(maps)| {
            maps.retain(|map| map.strong_count() > 0);
            let known =
                maps.iter().filter_map(Weak::upgrade).find(|map| map.borrow().disc == *disc);
            known.or_else(|| {
                let (spawner, shared) = (workers::spawner()?, Arc::new(disc.clone()));
                let strip = |index: usize| {
                    let (disc, rows) =
                        (Arc::clone(&shared), index * SIZE / STRIPS..(index + 1) * SIZE / STRIPS);
                    spawner.spawn(Priority::Refinement, move || glow::bake_rows(&disc, rows))
                };
                let mut strips: Vec<_> = (0..STRIPS).map(strip).collect();
                strips.reverse();
                let map = Self {
                    disc: disc.clone(),
                    strips,
                    done: Vec::new(),
                    whole: None,
                    texture: None,
                    is_finished: false,
                };
                let map = Rc::new(RefCell::new(map));
                maps.push(Rc::downgrade(&map));
                Some(map)
            })
        })
    }

    fn poll(&mut self) -> Option<()> {
        let report = |failure: &_| godot_error!("Starloom: {failure}");
        while let Some(strip) = self.strips.last_mut() {
            self.done.push(strip.try_take()?.inspect_err(report).unwrap_or_default());
            self.strips.pop();
        }
        if self.whole.is_none() {
            let strips = std::mem::take(&mut self.done);
            self.whole = Some(workers::spawner()?.spawn(Priority::Visible, move || {
                let mut bytes = strips.concat();
                mipmaps::append::<2>(&mut bytes, SIZE, 4);
                bytes
            }));
        }
        let result = self.whole.as_mut()?.try_take()?;
        self.is_finished = true;
        let bytes = PackedByteArray::from(&result.inspect_err(report).ok()?[..]);
        let image = Image::create_from_data(SIZE as i32, SIZE as i32, true, Format::RGBA8, &bytes)?;
        self.texture = ImageTexture::create_from_image(&image);
        Some(())
    }
}

pub struct Glow {
    sprites: Sprites,
    map: Option<Rc<RefCell<Map>>>,
    /// That of the last disc, until the new one's is ready.
    texture: Option<Gd<ImageTexture>>,
    is_ready: bool,
}

impl Glow {
    pub fn new(owner: &Gd<Node3D>) -> Self {
        let sprites = Sprites::quads(owner, "Glow", "galaxy/glow").single();
        Self { sprites, map: None, texture: None, is_ready: false }
    }

    pub fn update(&mut self, galaxy: &Galaxy, is_wanted: bool) {
        let disc = galaxy.disc.as_ref().filter(|_| is_wanted);
        self.map.take_if(|map| Some(&map.borrow().disc) != disc);
        self.map = self.map.take().or_else(|| Map::of(disc?));
        self.is_ready = sky_textures::poll();
        if let Some(mut map) = self.map.as_deref().map(RefCell::borrow_mut) {
            map.poll();
            self.texture = map.texture.clone().or(self.texture.take());
            self.is_ready &= map.is_finished;
        }
    }

    pub fn free(self) {
        self.sprites.free();
    }

    pub fn is_settled(&self) -> bool {
        self.is_ready
    }

    pub fn present(&mut self, galaxy: &Galaxy, frame: &Frame, brightness: f64, steps: f32) {
        let (sprites, origin) = (&mut self.sprites, frame.in_galaxy(DVec3::ZERO));
        let has_map = galaxy.disc.is_none() || self.texture.is_some();
        let Some(billows) =
            sky_textures::billows().filter(|_| sprites.show(brightness > 0.0 && has_map))
        else {
            sprites.show(false);
            return;
        };
        sprites.set("billows", billows);
        sprites.set("brightness", brightness);
        sprites.set("steps", steps);
        sprites.set("light_year", frame.light_year);
        sprites.set("shuffle", narrow(Seed::new(galaxy.settings().seed).direction()));
        sprites.set_axes(frame.pose.matrix3);
        let Some((disc, texture)) = galaxy.disc.as_ref().zip(self.texture.as_ref()) else {
            sprites.set("scene_origin", narrow(origin.rem_euclid(DVec3::splat(WRAP_LY))));
            sprites.set("disc", Vector3::new(0.0, 0.0, galaxy.settings().density as f32));
            return;
        };
        sprites.set("map", texture.get_rid());
        sprites.set("scene_origin", narrow(origin));
        sprites.set(
            "disc",
            narrow(DVec3::new(disc.radius_ly, disc.height_ly, disc.peak / SOLAR_DENSITY)),
        );
        let blobs = disc.blobs.map(|blob| blob.widths_ly.extend(blob.peak / SOLAR_DENSITY));
        sprites.set("blobs", pack_fours(blobs));
    }
}
