//! What a galaxy node builds and keeps while it is in a scene.

use std::sync::Arc;

use glam::{DAffine3, DVec3};
use godot::prelude::*;
use starloom_galaxy::sight::Sight;
use starloom_galaxy::system::TIME_S;
use starloom_galaxy::{COORDINATE_LY, Frame, Galaxy, Settings, Star};

use super::glow::Glow;
use super::loaded_systems::LoadedSystems;
use super::star_field::StarField;
use crate::nodes::sky;
use crate::nodes::system::{StarSystem, Surroundings, SystemRules};
use crate::registry::{Viewer, Viewers};
use crate::render::{Exposure, shaders};
use crate::schedule::Budget;
use crate::values::{exact, in_editor};

/// The sight is worked out again after a move of this many light years.
const SIGHT_STEP_LY: f64 = 0.5;

/// The node's properties at one moment.
#[derive(Clone, Copy)]
pub struct GalaxyConfig {
    pub settings: Settings,
    pub own_frame: Frame,
    pub was_moved: bool,
    pub time_s: f64,
    pub clock_was_set: bool,
    pub star_brightness: f64,
    pub glow_brightness: f64,
    pub neighbor_brightness: f64,
    pub rules: SystemRules,
}

pub struct Runtime {
    node: Gd<Node3D>,
    config: GalaxyConfig,
    pub galaxy: Arc<Galaxy>,
    pub frame: Frame,
    pub time_s: f64,
    sight: Sight,
    /// `None` while no viewer wants visuals.
    drawn: Option<(StarField, Glow)>,
    pub systems: LoadedSystems,
    /// Their signals are still to be sent.
    pub arrived: Vec<Gd<StarSystem>>,
    pub left: Vec<Gd<StarSystem>>,
    was_settled: bool,
}

impl Runtime {
    pub fn new(node: Gd<Node3D>, config: GalaxyConfig) -> Option<Self> {
        let galaxy = Arc::new(Galaxy::for_generator(config.rules.generator, config.settings).ok()?);
        Some(Self {
            sight: galaxy.sight_from(config.own_frame.anchor_ly),
            drawn: None,
            node,
            config,
            galaxy,
            frame: config.own_frame,
            time_s: config.time_s,
            systems: LoadedSystems::default(),
            arrived: Vec::new(),
            left: Vec::new(),
            was_settled: false,
        })
    }

    pub fn apply(&mut self, config: GalaxyConfig) {
        let before = std::mem::replace(&mut self.config, config);
        self.frame = self.systems.frame(config.own_frame);
        let has_changed =
            (config.settings, config.rules.generator) != (before.settings, before.rules.generator);
        let galaxy = has_changed
            .then(|| Galaxy::for_generator(config.rules.generator, config.settings).ok());
        if let Some(galaxy) = galaxy.flatten() {
            (self.sight, self.was_settled) = (galaxy.sight_from(self.sight.eye), false);
            self.galaxy = Arc::new(galaxy);
            self.drawn.iter_mut().for_each(|(field, _)| field.forget());
            self.systems.forget_neighbors();
            self.load_only(&[]);
        }
        if config.was_moved {
            self.frame = config.own_frame;
        }
        if config.was_moved || config.rules.scale != before.rules.scale {
            self.load_only(&[]);
        }
        if config.clock_was_set {
            self.time_s = config.time_s;
            self.systems
                .loaded
                .iter()
                .for_each(|loaded| StarSystem::set_clock(&loaded.system, self.time_s));
            self.frame = self.systems.frame(self.frame);
        }
    }

    /// The main viewer's pose; with none, the scene's origin.
    pub fn viewer(&self) -> DAffine3 {
        Viewers::of(&self.node).main_pose()
    }

    pub fn place_of(&self, point: DVec3) -> DVec3 {
        self.frame
            .in_galaxy(point)
            .clamp(DVec3::splat(COORDINATE_LY.min), DVec3::splat(COORDINATE_LY.max))
    }

    /// Puts the node and the systems where `frame` has them.
    pub fn set_frame(&mut self, frame: Frame) {
        let home = self.systems.loaded.first().map(|home| home.star.position);
        self.frame = home.map_or(frame, |home| frame.anchored_at(home));
        exact::set_global_transform(&mut self.node, self.frame.pose);
        self.systems.place(&self.frame, 0);
    }

    /// Loads the systems of these stars, and no others.
    fn load_only(&mut self, stars: &[Star]) {
        if self.systems.loaded.iter().map(|loaded| &loaded.star).eq(stars) {
            return;
        }
        let gone = self.systems.loaded.extract_if(.., |loaded| !stars.contains(&loaded.star));
        self.left.extend(gone.map(|loaded| loaded.system));
        for star in stars {
            if self.systems.loaded.iter().all(|loaded| loaded.star != *star) {
                let system =
                    self.systems.load(&mut self.node, *star, &self.config.rules, self.time_s);
                self.arrived.push(system);
            }
        }
        self.systems
            .loaded
            .sort_by_key(|loaded| stars.iter().position(|star| *star == loaded.star));
        self.set_frame(self.frame);
    }

    /// Moves the galaxy until the viewer has a view of a body of this star.
    pub fn jump_to(&mut self, star: Star, body: i64) -> Result<Gd<StarSystem>, String> {
        if self.config.rules.reach_ly == 0.0 {
            return Err("no system can be loaded: see load_systems".into());
        }
        if !self.galaxy.stars_in(star.sector).contains(&star) {
            return Err(format!("star is {}, which is not of this galaxy", star.name()));
        }
        let body = StarSystem::choose_body(self.galaxy.generator(), star.seed, body)?;
        self.load_only(&[star]);
        let system = self.systems.loaded[0].system.clone();
        let pose = StarSystem::galactic_view_of(&system, body).ok_or("the system is busy")?;
        self.set_frame(self.frame.moved(star.position, self.viewer() * pose));
        StarSystem::gather(&system);
        Ok(system)
    }

    /// The stars whose systems the viewers need; with no viewer, those of the scene's origin.
    fn wanted(&mut self) -> Vec<Star> {
        let viewers = Viewers::of(&self.node);
        let others = viewers.all.iter().skip(1).filter(|it| it.wants_visuals || it.wants_collision);
        let poses = [viewers.main_pose()].into_iter().chain(others.map(Viewer::pose));
        let places: Vec<DVec3> = poses.map(|pose| self.place_of(pose.translation)).collect();
        self.systems.wanted(&self.galaxy, &places, &self.config.rules)
    }

    /// Loads and unloads systems for where the viewers are now.
    pub fn follow_viewers(&mut self) {
        let wanted = self.wanted();
        self.load_only(&wanted);
    }

    fn draw(&mut self, budget: &Budget) {
        if !Viewers::of(&self.node).want_visuals() {
            if let Some((field, glow)) = self.drawn.take() {
                field.free();
                glow.free();
            }
            return;
        }
        let (field, glow) = self.drawn.get_or_insert_with(|| {
            if self.config.rules.reach_ly > 0.0 {
                shaders::load_for_systems();
            }
            (StarField::new(&self.node), Glow::new(&self.node))
        });
        field.update(&self.galaxy, self.sight, budget);
        glow.update(&self.galaxy, self.config.glow_brightness > 0.0);
    }

    pub fn star_count(&self) -> usize {
        self.drawn.as_ref().map_or(0, |(field, _)| field.count())
    }

    fn look_around(&mut self) {
        let place = self.place_of(self.viewer().translation);
        if place.distance(self.sight.eye) > SIGHT_STEP_LY {
            self.sight = self.galaxy.sight_from(place);
        }
    }

    /// Returns whether it has just settled.
    pub fn stream(&mut self, budget: &Budget) -> bool {
        let runs = self.node.can_process() && !in_editor();
        let passed_s = if runs {
            self.node.get_process_delta_time() * self.config.rules.time_scale
        } else {
            0.0
        };
        let home_s = self.systems.loaded.first().map(|home| home.system.bind().clock_s());
        self.time_s = home_s.unwrap_or(self.time_s + passed_s).clamp(TIME_S.min, TIME_S.max);
        self.follow_viewers();
        self.systems.place(&self.frame, 1);
        self.look_around();
        self.draw(budget);
        self.light_systems(self.config.star_brightness);
        let is_settled = self.is_settled();
        !std::mem::replace(&mut self.was_settled, is_settled) && is_settled
    }

    pub fn is_settled(&mut self) -> bool {
        self.look_around();
        let (wanted, is_done) = (self.wanted(), |(field, glow): &(StarField, Glow)| {
            field.is_settled(&self.sight) && glow.is_settled()
        });
        self.drawn.as_ref().map_or_else(|| !Viewers::of(&self.node).want_visuals(), is_done)
            && self.systems.loaded.iter().map(|loaded| &loaded.star).eq(&wanted)
    }

    pub fn faintest_flux(&self) -> f64 {
        self.sight.least_flux
    }

    fn light_systems(&self, brightness: f64) {
        let surroundings = Surroundings {
            exposure: Exposure { least_flux: self.sight.least_flux, brightness },
            light_year: self.frame.light_year,
            light: 1.0,
            casts_shadows: true,
        };
        self.systems.update_systems(
            &self.frame,
            self.viewer().translation,
            &self.config.rules,
            surroundings,
        );
    }

    pub fn present(&mut self) {
        let Some((field, glow)) = &mut self.drawn else { return };
        let night = sky::night_of(&self.node);
        let (config, least_flux) = (self.config, self.sight.least_flux);
        let exposure =
            Exposure { least_flux, brightness: config.star_brightness * night.brightness };
        let hidden: Vec<DVec3> =
            self.systems.loaded.iter().map(|loaded| loaded.star.position).collect();
        let neighbors = Vector2::new(self.sight.near_ly as f32, config.neighbor_brightness as f32);
        field.present(&self.frame, exposure, neighbors, &hidden);
        // The eye adapts to the glow less than to the stars.
        let adaptation = (Exposure::usual().least_flux / least_flux).sqrt();
        let brightness = config.glow_brightness * night.brightness * adaptation;
        glow.present(&self.galaxy, &self.frame, brightness, night.steps);
    }

    /// To the nearest star whose system is not loaded, given the node's present pose.
    pub fn clearance_m(&mut self, own_pose: DAffine3, point: DVec3) -> Option<f64> {
        self.frame = self.systems.frame(self.frame.moved(self.frame.anchor_ly, own_pose));
        let place = self.place_of(point);
        let stars = self.systems.neighbors(&self.galaxy, place).to_vec();
        let is_bare = |star: &&Star| self.systems.loaded.iter().all(|loaded| loaded.star != **star);
        let nearest = stars.iter().find(is_bare)?;
        Some(self.frame.offset_from(nearest.position, point).length() * self.frame.light_year)
    }
}
