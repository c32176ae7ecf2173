//! Loads the systems of the stars that the viewer is near, and keeps the galaxy's frame with them.

use glam::{DAffine3, DVec3};
use godot::classes::node::InternalMode;
use godot::prelude::*;
use starloom_galaxy::{Galaxy, Star};
use starloom_space::smoothstep;

use super::StarSystem;
use super::frame::Frame;
use super::system::Surroundings;

const MOST_SYSTEMS: usize = 2;
/// A system is unloaded this much farther out than it is loaded.
const HYSTERESIS: f64 = 1.25;

pub struct Visit {
    pub star: Star,
    pub system: Gd<StarSystem>,
}

/// What all of a galaxy's systems are made with.
#[derive(Clone, Copy, PartialEq)]
pub struct Rules {
    /// 0 while none are loaded.
    pub reach_ly: f64,
    pub scale: f64,
    pub time_scale: f64,
    pub show_orbits: bool,
}

#[derive(Default)]
pub struct Visits {
    /// The first is the nearest. While there is one, it says where the galaxy is.
    pub loaded: Vec<Visit>,
    /// The nearest stars, and where they were searched from.
    neighbors: Option<(DVec3, Vec<Star>)>,
}

impl Visits {
    pub fn forget_neighbors(&mut self) {
        self.neighbors = None;
    }

    /// Nearest first. They are searched for again once the place has moved by a part of their distance.
    pub fn neighbors(&mut self, galaxy: &Galaxy, place: DVec3) -> &[Star] {
        self.neighbors.take_if(|(from, stars)| {
            stars
                .last()
                .is_none_or(|last| from.distance(place) > 0.05 * last.position.distance(*from))
        });
        let search = || (place, galaxy.find_nearest(place, MOST_SYSTEMS + 1));
        let (_, stars) = self.neighbors.get_or_insert_with(search);
        stars.sort_by(|a, b| a.position.distance(place).total_cmp(&b.position.distance(place)));
        &stars[..stars.len().min(MOST_SYSTEMS)]
    }

    /// The frame, given that of the spawner's own node.
    pub fn frame(&mut self, own: Frame) -> Frame {
        self.loaded.retain(|visit| visit.system.is_instance_valid());
        let of_home = |home: &Visit| {
            Some(Frame {
                anchor_ly: home.star.position,
                pose: StarSystem::galactic_pose(&home.system)?,
                ..own
            })
        };
        self.loaded.first().and_then(of_home).unwrap_or(own)
    }

    /// Puts the systems from `first` on where `frame` has their stars.
    pub fn place(&self, frame: &Frame, first: usize) {
        for Visit { star, system } in self.loaded.iter().skip(first) {
            let pose = DAffine3 { translation: frame.in_scene(star.position), ..frame.pose };
            StarSystem::set_galactic_pose(system, pose);
        }
    }

    /// The stars whose systems belong in the scene, nearest first.
    pub fn wanted(&mut self, galaxy: &Galaxy, place: DVec3, rules: &Rules) -> Vec<Star> {
        if rules.reach_ly == 0.0 {
            return Vec::new();
        }
        let mut stars = self.neighbors(galaxy, place).to_vec();
        stars.retain(|star| {
            let is_loaded = self.loaded.iter().any(|visit| visit.star == *star);
            star.position.distance(place)
                < rules.reach_ly * if is_loaded { HYSTERESIS } else { 1.0 }
        });
        stars
    }

    pub fn load(
        &mut self,
        owner: &mut Gd<Node3D>,
        star: Star,
        rules: &Rules,
        time_s: f64,
    ) -> Gd<StarSystem> {
        let system = StarSystem::of_star(star, rules, time_s);
        owner.add_child_ex(&system).internal(InternalMode::BACK).done();
        self.loaded.push(Visit { star, system: system.clone() });
        system
    }

    pub fn tell(&self, frame: &Frame, eye: DVec3, rules: &Rules, surroundings: Surroundings) {
        for (index, Visit { star, system }) in self.loaded.iter().enumerate() {
            let distance_ly = frame.offset_from(star.position, eye).length();
            // Its light must not switch on when it is loaded.
            let light = smoothstep(rules.reach_ly.max(1e-9), 0.5 * rules.reach_ly, distance_ly);
            let surroundings = Surroundings { light, casts_shadows: index == 0, ..surroundings };
            system.clone().bind_mut().follow(rules.time_scale, rules.show_orbits, surroundings);
        }
    }
}
