//! Loads the systems of the stars that viewers are near, and keeps the galaxy's frame with them.

use std::collections::VecDeque;

use glam::{DAffine3, DVec3};
use godot::classes::node::InternalMode;
use godot::prelude::*;
use starloom_galaxy::{Frame, Galaxy, Star};
use starloom_space::smoothstep;

use crate::nodes::system::{StarSystem, Surroundings, SystemRules};
use crate::registry::MAX_VIEWERS;

/// For each viewer.
const MOST_SYSTEMS: usize = 2;
/// A system is unloaded this much farther out than it is loaded.
const HYSTERESIS: f64 = 1.25;

pub struct LoadedSystem {
    pub star: Star,
    pub system: Gd<StarSystem>,
}

#[derive(Default)]
pub struct LoadedSystems {
    /// The first is the nearest. While there is one, it says where the galaxy is.
    pub loaded: Vec<LoadedSystem>,
    /// The latest searches: where each was made, and the nearest stars that it found.
    neighbors: VecDeque<(DVec3, Vec<Star>)>,
}

impl LoadedSystems {
    pub fn forget_neighbors(&mut self) {
        self.neighbors.clear();
    }

    /// Nearest first. They are searched for again once the place has moved by a part of their distance.
    pub fn neighbors(&mut self, galaxy: &Galaxy, place: DVec3) -> &[Star] {
        let serves = |(from, stars): &(DVec3, Vec<Star>)| {
            stars
                .last()
                .is_some_and(|last| from.distance(place) <= 0.05 * last.position.distance(*from))
        };
        let known = self.neighbors.iter().position(serves).and_then(|at| self.neighbors.remove(at));
        self.neighbors.truncate(MAX_VIEWERS);
        self.neighbors.push_front(
            known.unwrap_or_else(|| (place, galaxy.find_nearest(place, MOST_SYSTEMS + 1))),
        );
        let (_, stars) = &mut self.neighbors[0];
        stars.sort_by(|a, b| a.position.distance(place).total_cmp(&b.position.distance(place)));
        &stars[..stars.len().min(MOST_SYSTEMS)]
    }

    /// The frame, given that of the spawner's own node.
    pub fn frame(&mut self, own: Frame) -> Frame {
        self.loaded.retain(|loaded| loaded.system.is_instance_valid());
        let of_home = |home: &LoadedSystem| {
            Some(own.moved(home.star.position, StarSystem::galactic_pose(&home.system)?))
        };
        self.loaded.first().and_then(of_home).unwrap_or(own)
    }

    /// Puts the systems from `first` on where `frame` has their stars.
    pub fn place(&self, frame: &Frame, first: usize) {
        for LoadedSystem { star, system } in self.loaded.iter().skip(first) {
            let pose = DAffine3 { translation: frame.in_scene(star.position), ..frame.pose };
            StarSystem::set_galactic_pose(system, pose);
        }
    }

    /// The stars whose systems belong in the scene: for each of these places in turn, nearest first.
    pub fn wanted(&mut self, galaxy: &Galaxy, places: &[DVec3], rules: &SystemRules) -> Vec<Star> {
        let mut wanted = Vec::new();
        for &place in places.iter().filter(|_| rules.reach_ly > 0.0) {
            for star in self.neighbors(galaxy, place).to_vec() {
                let is_loaded = self.loaded.iter().any(|loaded| loaded.star == star);
                let reach_ly = rules.reach_ly * if is_loaded { HYSTERESIS } else { 1.0 };
                if star.position.distance(place) < reach_ly && !wanted.contains(&star) {
                    wanted.push(star);
                }
            }
        }
        wanted
    }

    pub fn load(
        &mut self,
        owner: &mut Gd<Node3D>,
        star: Star,
        rules: &SystemRules,
        time_s: f64,
    ) -> Gd<StarSystem> {
        let system = StarSystem::of_star(star, rules, time_s);
        owner.add_child_ex(&system).internal(InternalMode::BACK).done();
        self.loaded.push(LoadedSystem { star, system: system.clone() });
        system
    }

    /// Hands each system its clock's pace, and its light as seen from `eye`.
    pub fn update_systems(
        &self,
        frame: &Frame,
        eye: DVec3,
        rules: &SystemRules,
        surroundings: Surroundings,
    ) {
        for (index, LoadedSystem { star, system }) in self.loaded.iter().enumerate() {
            let distance_ly = frame.offset_from(star.position, eye).length();
            // Its light must not switch on when it is loaded.
            let light = smoothstep(rules.reach_ly.max(1e-9), 0.5 * rules.reach_ly, distance_ly);
            let surroundings = Surroundings { light, casts_shadows: index == 0, ..surroundings };
            system.clone().bind_mut().follow(rules.time_scale, rules.show_orbits, surroundings);
        }
    }
}
