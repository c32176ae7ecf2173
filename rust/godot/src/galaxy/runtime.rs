//! What a galaxy node builds and keeps while it is in a scene.

use std::sync::Arc;

use glam::{DAffine3, DVec3};
use godot::prelude::*;
use starloom_galaxy::sight::{Sight, flux_of};
use starloom_galaxy::system::TIME_S;
use starloom_galaxy::{COORDINATE_LY, Galaxy, Settings, Star};

use super::StarSystem;
use super::field::{Exposure, Field};
use super::frame::Frame;
use super::glow::Glow;
use super::system::Surroundings;
use super::visits::{Rules, Visits};
use crate::budget::Budget;
use crate::planet::current_camera;
use crate::{exact, look, sky, stage};

/// The glow has its plain brightness where the faintest star has this magnitude, as near the Sun.
pub const USUAL_MAGNITUDE: f64 = 8.0;
/// The sight is worked out again after a move of this many light years.
const SIGHT_STEP_LY: f64 = 0.5;

/// The node's properties at one moment.
#[derive(Clone, Copy)]
pub struct Orders {
    pub settings: Settings,
    pub own_frame: Frame,
    pub was_moved: bool,
    pub time_s: f64,
    pub clock_was_set: bool,
    pub star_brightness: f64,
    pub glow_brightness: f64,
    pub neighbor_brightness: f64,
    pub rules: Rules,
}

pub struct Runtime {
    node: Gd<Node3D>,
    orders: Orders,
    pub galaxy: Arc<Galaxy>,
    pub frame: Frame,
    pub time_s: f64,
    sight: Sight,
    pub field: Field,
    glow: Glow,
    pub visits: Visits,
    /// Their signals are still to be sent.
    pub arrived: Vec<Gd<StarSystem>>,
    pub left: Vec<Gd<StarSystem>>,
    was_settled: bool,
}

impl Runtime {
    pub fn new(node: Gd<Node3D>, orders: Orders) -> Option<Self> {
        let galaxy = Arc::new(Galaxy::new(orders.settings).ok()?);
        if orders.rules.reach_ly > 0.0 {
            look::load_shaders();
        }
        Some(Self {
            sight: galaxy.sight_from(orders.own_frame.anchor_ly),
            field: Field::new(&node),
            glow: Glow::new(&node),
            node,
            orders,
            galaxy,
            frame: orders.own_frame,
            time_s: orders.time_s,
            visits: Visits::default(),
            arrived: Vec::new(),
            left: Vec::new(),
            was_settled: false,
        })
    }

    pub fn take_orders(&mut self, orders: Orders) {
        let before = std::mem::replace(&mut self.orders, orders);
        self.frame = self.visits.frame(orders.own_frame);
        let galaxy =
            (orders.settings != before.settings).then(|| Galaxy::new(orders.settings).ok());
        if let Some(galaxy) = galaxy.flatten() {
            (self.sight, self.was_settled) = (galaxy.sight_from(self.sight.eye), false);
            self.galaxy = Arc::new(galaxy);
            self.field.forget();
            self.visits.forget_neighbors();
            self.visit(&[]);
        }
        if orders.was_moved {
            self.frame = orders.own_frame;
        }
        if orders.was_moved || orders.rules.scale != before.rules.scale {
            self.visit(&[]);
        }
        if orders.clock_was_set {
            self.time_s = orders.time_s;
            self.visits
                .loaded
                .iter()
                .for_each(|visit| StarSystem::set_clock(&visit.system, self.time_s));
            self.frame = self.visits.frame(self.frame);
        }
    }

    /// The camera's pose; with none, the scene's origin.
    pub fn viewer(&self) -> DAffine3 {
        current_camera(&self.node).map_or(DAffine3::IDENTITY, |camera| exact::pose(&camera))
    }

    pub fn place_of(&self, point: DVec3) -> DVec3 {
        self.frame
            .in_galaxy(point)
            .clamp(DVec3::splat(COORDINATE_LY.min), DVec3::splat(COORDINATE_LY.max))
    }

    /// Puts the node and the systems where `frame` has them.
    pub fn set_frame(&mut self, frame: Frame) {
        let home = self.visits.loaded.first().map(|home| home.star.position);
        self.frame = home.map_or(frame, |home| frame.anchored_at(home));
        exact::set_global_transform(&mut self.node, self.frame.pose);
        self.visits.place(&self.frame, 0);
    }

    /// Loads the systems of these stars, and no others.
    fn visit(&mut self, stars: &[Star]) {
        if self.visits.loaded.iter().map(|visit| &visit.star).eq(stars) {
            return;
        }
        let gone = self.visits.loaded.extract_if(.., |visit| !stars.contains(&visit.star));
        self.left.extend(gone.map(|visit| visit.system));
        for star in stars {
            if self.visits.loaded.iter().all(|visit| visit.star != *star) {
                let system =
                    self.visits.load(&mut self.node, *star, &self.orders.rules, self.time_s);
                self.arrived.push(system);
            }
        }
        self.visits.loaded.sort_by_key(|visit| stars.iter().position(|star| *star == visit.star));
        self.set_frame(self.frame);
    }

    /// Moves the galaxy until the viewer has a view of a body of this star.
    pub fn jump_to(&mut self, star: Star, body: i64) -> Result<Gd<StarSystem>, String> {
        if self.orders.rules.reach_ly == 0.0 {
            return Err("no system can be loaded: see load_systems".into());
        }
        if !self.galaxy.stars_in(star.sector).contains(&star) {
            return Err(format!("star is {}, which is not of this galaxy", star.name()));
        }
        let body = StarSystem::choose_body(star.seed, body)?;
        self.visit(&[star]);
        let system = self.visits.loaded[0].system.clone();
        let pose = StarSystem::galactic_view_of(&system, body).ok_or("the system is busy")?;
        self.set_frame(Frame {
            anchor_ly: star.position,
            pose: self.viewer() * pose,
            ..self.frame
        });
        StarSystem::gather(&system);
        Ok(system)
    }

    /// Loads and unloads systems for where the viewer is now.
    pub fn follow_viewer(&mut self) {
        let place = self.place_of(self.viewer().translation);
        let wanted = self.visits.wanted(&self.galaxy, place, &self.orders.rules);
        self.visit(&wanted);
    }

    fn look_around(&mut self) {
        let place = self.place_of(self.viewer().translation);
        if place.distance(self.sight.eye) > SIGHT_STEP_LY {
            self.sight = self.galaxy.sight_from(place);
        }
    }

    /// Returns whether it has just settled.
    pub fn process_frame(&mut self, budget: &Budget) -> bool {
        let runs = self.node.can_process() && !stage::in_editor();
        let passed_s = if runs {
            self.node.get_process_delta_time() * self.orders.rules.time_scale
        } else {
            0.0
        };
        let home_s = self.visits.loaded.first().map(|home| home.system.bind().clock_s());
        self.time_s = home_s.unwrap_or(self.time_s + passed_s).clamp(TIME_S.min, TIME_S.max);
        self.follow_viewer();
        self.visits.place(&self.frame, 1);
        self.look_around();
        self.field.update(&self.galaxy, self.sight, budget);
        self.glow.update(&self.galaxy, self.orders.glow_brightness > 0.0);
        self.tell_systems(self.orders.star_brightness);
        let is_settled = self.is_settled();
        !std::mem::replace(&mut self.was_settled, is_settled) && is_settled
    }

    pub fn is_settled(&mut self) -> bool {
        self.look_around();
        let place = self.place_of(self.viewer().translation);
        let wanted = self.visits.wanted(&self.galaxy, place, &self.orders.rules);
        self.field.is_settled(&self.sight)
            && self.glow.is_settled()
            && self.visits.loaded.iter().map(|visit| &visit.star).eq(&wanted)
    }

    pub fn faintest_flux(&self) -> f64 {
        self.sight.least_flux
    }

    fn tell_systems(&self, brightness: f64) {
        let surroundings = Surroundings {
            exposure: Exposure { least_flux: self.sight.least_flux, brightness },
            light_year: self.frame.light_year,
            light: 1.0,
            casts_shadows: true,
        };
        self.visits.tell(&self.frame, self.viewer().translation, &self.orders.rules, surroundings);
    }

    pub fn present(&mut self) {
        let night = sky::night_of(&self.node);
        let (orders, least_flux) = (self.orders, self.sight.least_flux);
        let exposure =
            Exposure { least_flux, brightness: orders.star_brightness * night.brightness };
        let hidden: Vec<DVec3> =
            self.visits.loaded.iter().map(|visit| visit.star.position).collect();
        let neighbors = Vector2::new(self.sight.near_ly as f32, orders.neighbor_brightness as f32);
        self.field.present(&self.frame, exposure, neighbors, &hidden);
        // The eye adapts to the glow less than to the stars.
        let adaptation = (flux_of(USUAL_MAGNITUDE) / least_flux).sqrt();
        let brightness = orders.glow_brightness * night.brightness * adaptation;
        self.glow.present(&self.galaxy, &self.frame, brightness, night.steps);
    }

    /// To the nearest star whose system is not loaded, given the node's present pose.
    pub fn clearance_m(&mut self, own_pose: DAffine3, point: DVec3) -> Option<f64> {
        self.frame = self.visits.frame(Frame { pose: own_pose, ..self.frame });
        let place = self.place_of(point);
        let stars = self.visits.neighbors(&self.galaxy, place).to_vec();
        let is_bare = |star: &&Star| self.visits.loaded.iter().all(|visit| visit.star != **star);
        let nearest = stars.iter().find(is_bare)?;
        Some(self.frame.offset_from(nearest.position, point).length() * self.frame.light_year)
    }
}
