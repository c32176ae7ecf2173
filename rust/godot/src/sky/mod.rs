//! Draws the air, seas, clouds, rings and stars of a scene, and lights it to match.
//!
//! All of it goes straight to the renderer, so no node or resource of the user's is changed.

mod holdings;
mod layers;
mod outlook;
mod space;
mod star;
mod suns;
mod surroundings;
mod tinted;
mod view;

use std::cell::{Cell, RefCell};

use godot::classes::{Engine, World3D};
use godot::prelude::*;
use rustc_hash::FxHashMap;
use starloom_sky::luminance;

use crate::planet::Drawn;
use crate::stage::{self, Role};
pub use holdings::{Holdings, billows, poll as has_noise};
pub use outlook::light_alone;
pub use star::StarSphere;
use view::View;

/// A sky this bright lets no star through.
const DAYLIGHT: f64 = 0.14;

/// What one world has in its sky.
#[derive(Default)]
struct Contents {
    planets: Vec<Drawn>,
    stars: Vec<Gd<StarSphere>>,
    galaxies: Vec<Gd<Node3D>>,
}

/// How to draw what lies behind a sky.
#[derive(Clone, Copy, Default)]
pub struct Night {
    /// 0 while none of it can be seen.
    pub brightness: f64,
    /// Through a galaxy's glow.
    pub steps: f32,
}

thread_local! {
    static NIGHTS: RefCell<FxHashMap<InstanceId, Night>> = RefCell::default();
    /// One for each world that has a sky.
    static VIEWS: RefCell<FxHashMap<InstanceId, View>> = RefCell::default();
    static CLOCK_S: Cell<f64> = const { Cell::new(0.0) };
}

/// The time of waves and weather. It stands while the tree is paused, and in the editor.
pub fn clock_s() -> f64 {
    CLOCK_S.get()
}

/// As of the last picture.
pub fn night_of(node: &Node3D) -> Night {
    let known =
        |world: Gd<World3D>| NIGHTS.with_borrow(|nights| nights.get(&world.instance_id()).copied());
    node.get_world_3d().and_then(known).unwrap_or_default()
}

pub fn process_frame() {
    let tree =
        Engine::singleton().get_main_loop().and_then(|tree| tree.try_cast::<SceneTree>().ok());
    let root = tree
        .filter(|tree| !tree.is_paused() && !stage::in_editor())
        .and_then(|tree| tree.get_root());
    CLOCK_S.set(clock_s() + root.map_or(0.0, |root| root.get_process_delta_time()));
    stage::members(Role::Star).into_iter().for_each(StarSphere::process_frame);
}

/// Call once the planets have been placed for this picture.
pub fn present(planets: Vec<Drawn>, is_drawing: bool) {
    let mut worlds: FxHashMap<Gd<World3D>, Contents> = FxHashMap::default();
    let world_of = |node: &Node3D| node.get_world_3d().filter(|_| node.is_visible_in_tree());
    for drawn in planets.into_iter().filter(|drawn| drawn.planet.is_instance_valid()) {
        if let Some(world) = world_of(drawn.planet.upcast_ref()) {
            worlds.entry(world).or_default().planets.push(drawn);
        }
    }
    for star in stage::members::<StarSphere>(Role::Star) {
        if let Some(world) = world_of(star.upcast_ref()) {
            worlds.entry(world).or_default().stars.push(star);
        }
    }
    for galaxy in stage::members::<Node3D>(Role::Galaxy) {
        if let Some(world) = world_of(&galaxy) {
            worlds.entry(world).or_default().galaxies.push(galaxy);
        }
    }
    NIGHTS.with_borrow_mut(FxHashMap::clear);
    let mut before = VIEWS.take();
    let show = |(world, contents): (Gd<World3D>, Contents)| {
        let outlook = outlook::Outlook::of(&world, &contents)?;
        let options = outlook.shared.options;
        let is_day = luminance(outlook.ambient[0]) > DAYLIGHT;
        let night = Night {
            brightness: if is_day { 0.0 } else { options.star_brightness },
            steps: options.glow_steps,
        };
        NIGHTS.with_borrow_mut(|nights| nights.insert(world.instance_id(), night));
        // A server needs no view, and Godot leaks a sky that is freed before it was ever drawn.
        let mut view = before
            .remove(&world.instance_id())
            .or_else(|| is_drawing.then(|| View::new(&world)))?;
        if is_drawing {
            view.show(&world, &outlook);
        }
        Some((world.instance_id(), view))
    };
    VIEWS.set(worlds.into_iter().filter_map(show).collect());
}

pub fn close() {
    VIEWS.take();
    holdings::release();
}
