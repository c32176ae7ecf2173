//! The textures that skies need: baked on workers, and shared by all planets that can share them.

use std::sync::Arc;

use godot::classes::image::Format;
use godot::classes::{Image, ImageTexture, ImageTexture3D, Texture};
use godot::prelude::*;
use starloom_jobs::{Priority, Task};
use starloom_settings::Shared;
use starloom_sky::air::{self, Medium, Tables};
use starloom_sky::{Scenery, billows, ripples, weather};
use starloom_space::Seed;
use starloom_terrain::Lattice;

use super::texture_layers::{Layer, Layers};
use crate::registry;
use crate::render::Uniforms;
use crate::schedule::workers;

/// Clouds gather by a pattern that drifts, and by the rain, which stays.
#[derive(Clone, PartialEq)]
enum Weather {
    Drifting(Seed),
    Rain(Shared<Lattice>),
}

impl Weather {
    fn bake(self) -> ((), Vec<u8>) {
        match self {
            Self::Drifting(seed) => ((), weather::bake(seed)),
            Self::Rain(lattice) => ((), weather::bake_rain(lattice.0.field().maps())),
        }
    }
}

#[derive(Default)]
struct Store {
    tables: Layers<Medium, Tables>,
    weather: Layers<Weather, ()>,
    baking: Option<Task<[Vec<u8>; 2]>>,
    /// The billows and the ripples.
    noise: Option<[Gd<Texture>; 2]>,
}

fn square(size: usize, has_mipmaps: bool, format: Format, bytes: &[u8]) -> Option<Gd<Image>> {
    Image::create_from_data(size as i32, size as i32, has_mipmaps, format, &bytes.into())
}

fn volume(mut bytes: &[u8]) -> Option<Gd<Texture>> {
    let mut slices = Array::new();
    for size in (0..=billows::SIZE.ilog2()).map(|level| billows::SIZE >> level) {
        for _ in 0..size {
            slices.push(&square(size, false, Format::RGBA8, bytes.split_off(..4 * size * size)?)?);
        }
    }
    let (mut texture, size) = (ImageTexture3D::new_gd(), billows::SIZE as i32);
    texture.create(Format::RGBA8, size, size, size, true, &slices);
    Some(texture.upcast())
}

impl Store {
    fn poll(&mut self) -> Option<()> {
        self.tables.poll(|bytes| square(air::SIZE, false, Format::RGBAH, bytes));
        self.weather.poll(|bytes| square(weather::SIZE, true, Format::R8, bytes));
        if self.baking.is_none() {
            let bake = || [billows::bake(), ripples::bake()];
            self.baking = Some(workers::spawner()?.spawn(Priority::Visible, bake));
        }
        let result = self.baking.as_mut()?.try_take()?;
        let [billows, ripples] =
            result.inspect_err(|failure| godot_error!("Starloom: {failure}")).ok()?;
        let ripples = ImageTexture::create_from_image(&square(
            ripples::SIZE,
            true,
            Format::RGBA8,
            &ripples,
        )?)?;
        self.noise = Some([volume(&billows)?, ripples.upcast()]);
        Some(())
    }
}

/// Returns whether the noise that every sky needs is ready.
pub fn poll() -> bool {
    registry::with_shared(|store: &mut Store| {
        store.poll();
        store.noise.is_some()
    })
}

/// The volume of noise, once it is ready.
pub fn billows() -> Option<Rid> {
    registry::with_shared(|store: &mut Store| {
        store.noise.as_ref().map(|[billows, _]| billows.get_rid())
    })
}

pub fn give_textures(material: Rid, uniforms: &mut Uniforms) {
    let textures = registry::with_shared(|store: &mut Store| {
        let noise = |index: usize| store.noise.as_ref().map(|noise| noise[index].get_rid());
        [
            ("sky_tables", store.tables.rid()),
            ("sky_weather", store.weather.rid()),
            ("sky_billows", noise(0)),
            ("sky_ripples", noise(1)),
        ]
    });
    textures
        .into_iter()
        .for_each(|(name, rid)| rid.into_iter().for_each(|rid| uniforms.set(material, name, rid)));
}

/// The layer that is shown, which stays until the one that was asked for is baked.
struct Held<T> {
    shown: Option<Layer<T>>,
    asked: Option<Layer<T>>,
}

impl<T> Default for Held<T> {
    fn default() -> Self {
        Self { shown: None, asked: None }
    }
}

impl<T> Held<T> {
    /// While a slider is dragged, one bake is finished before the next is asked for. Returns whether
    /// what is wanted is shown.
    fn follow(&mut self, ask: impl FnOnce() -> Option<Layer<T>>) -> bool {
        if self.asked.as_ref().is_some_and(|asked| asked.get().is_none()) {
            return false;
        }
        self.shown = std::mem::replace(&mut self.asked, ask());
        let is_ready = self.asked.as_ref().is_none_or(|asked| asked.get().is_some());
        if is_ready {
            self.shown.clone_from(&self.asked);
        }
        is_ready
    }

    fn get(&self) -> Option<&(T, usize)> {
        self.shown.as_ref()?.get()
    }
}

/// One planet's share of the textures.
#[derive(Default)]
pub struct SkyTextures {
    tables: Held<Tables>,
    weather: Held<()>,
    rain: Held<()>,
    is_complete: bool,
}

impl SkyTextures {
    pub fn update(&mut self, scenery: &Scenery, seed: Seed, lattice: &Arc<Lattice>) {
        let radius_m = lattice.field().radius_m();
        let has_rain = lattice.field().recipe().needs_maps() && lattice.field().has_maps();
        let bake_air = |medium| {
            let tables = Tables::new(medium);
            let bytes = tables.bytes();
            (tables, bytes)
        };
        let has_noise = poll();
        self.is_complete = registry::with_shared(|store: &mut Store| {
            has_noise
                & self
                    .tables
                    .follow(|| Some(store.tables.ask(scenery.air?.around(radius_m)?, bake_air)))
                & self.weather.follow(|| {
                    scenery.clouds.map(|_| {
                        store.weather.ask(Weather::Drifting(seed.named("weather")), Weather::bake)
                    })
                })
                & self.rain.follow(|| {
                    let rain = Weather::Rain(Shared(Arc::clone(lattice)));
                    scenery
                        .clouds
                        .filter(|_| has_rain)
                        .map(|_| store.weather.ask(rain, Weather::bake))
                })
        });
    }

    pub fn is_complete(&self) -> bool {
        self.is_complete
    }

    pub fn tables(&self) -> Option<&(Tables, usize)> {
        self.tables.get()
    }

    /// The layers of its weather and of its rain.
    pub fn weather_layers(&self) -> [Option<usize>; 2] {
        [&self.weather, &self.rain].map(|held| held.get().map(|((), layer)| *layer))
    }

    /// How many layers it has.
    pub fn count(&self) -> usize {
        self.weather_layers().iter().flatten().count() + usize::from(self.tables().is_some())
    }
}
