//! A world's running state, and where it puts its nodes.

use glam::{DAffine3, DMat3, DVec3, Vec3};
use godot::classes::Engine;
use godot::classes::node::PhysicsInterpolationMode;
use godot::prelude::*;
use starloom_galaxy::model::{Assembly, Placed};
use starloom_gravity::frames::{Frame, Host, Motion, pull_of};
use starloom_gravity::playback::{Moment, Playback};
use starloom_gravity::{Bodies, BodyId, Merger, Rules};
use starloom_jobs::Task;
use starloom_space::pose::rotation_of;

use super::NBodyWorld;
use super::body::GravityBody;
use super::members::{Member, Members, Place};
use super::points::{Points, Style};
use super::trajectories::{Trajectories, TrajectoryRequest};
use crate::registry::Viewers;
use crate::render::{Canvas, draw_now};
use crate::schedule::{Budget, workers};
use crate::values::{exact, in_editor};

/// Each turn of a light makes Godot draw the sky's lighting again, so a smaller one is left out.
const LEAST_TURN: f64 = 1e-4;

pub struct Simulation {
    node: Gd<NBodyWorld>,
    pub rules: Rules,
    pub playback: Playback,
    pub members: Members,
    /// What the nodes stand at: a tick, or a moment between two.
    pub shown: Moment,
    fraction: f64,
    /// The time scale of the last tick.
    pub rate: f64,
    /// The frame that stands still in the scene. The world's node moves to keep it so.
    pub frame: Frame,
    /// A floating origin carries the world, so its bodies are placed in the scene's frame, each
    /// with the precision of its own distance.
    floats: bool,
    /// The world's global transform when its bodies were last placed.
    to_scene: Option<DAffine3>,
    /// Bodies from this id on have not been through a tick.
    pub first_new: BodyId,
    pub(super) trajectories: Trajectories,
    pub(super) points: Points,
    /// The galaxies that its array bodies are of, or will be once the job is done.
    pub(super) galaxies: (Vec<Placed>, Option<Task<Assembly>>),
}

impl Simulation {
    pub fn new(node: Gd<NBodyWorld>) -> Self {
        Self {
            node,
            rules: Rules::default(),
            playback: Playback::new(workers::compute_pool()),
            members: Members::default(),
            shown: Moment::default(),
            fraction: 1.0,
            rate: 0.0,
            frame: Frame::Inertial,
            floats: false,
            to_scene: None,
            first_new: 0,
            trajectories: Trajectories::default(),
            points: Points::default(),
            galaxies: Default::default(),
        }
    }

    pub fn to_scene(&self) -> DAffine3 {
        exact::global_transform(self.node.upcast_ref())
    }

    /// Takes in what scripts have done to the world and its bodies.
    pub fn gather(&mut self) {
        self.rules = self.node.bind().rules();
        let to_scene = self.to_scene();
        let before = self.to_scene.filter(|_| self.floats).unwrap_or(to_scene);
        let place = Place { world: self.node.clone().upcast(), to_scene: before };
        let constant = self.rules.law.gravitational_constant;
        let has_changed = self.members.gather(&place, &self.shown, &mut self.playback, constant);
        if has_changed || before != to_scene {
            // The world's node says where everything is, whichever of them was moved.
            self.show(self.fraction, Frame::Inertial);
        }
    }

    /// A shift of the origin has moved the nodes, and is no script's doing.
    pub fn accept_shift(&mut self) {
        self.to_scene = Some(self.to_scene());
        for member in self.members.iter_mut() {
            member.left_at = exact::transform(member.node.upcast_ref());
        }
    }

    pub fn set_floats(&mut self, floats: bool) {
        if std::mem::replace(&mut self.floats, floats) != floats {
            self.show(self.fraction, Frame::Inertial);
        }
    }

    /// Returns whether the clock has just fallen behind.
    pub fn tick(&mut self, time_scale: f64, delta_s: f64) -> Result<bool, String> {
        let tick_s = f64::from(Engine::singleton().get_physics_ticks_per_second()).recip();
        let was_behind = self.playback.is_behind();
        let result = self.playback.tick(&self.rules, time_scale * delta_s, tick_s);
        self.rate = if delta_s > 0.0 { self.playback.achieved_s() / delta_s } else { 0.0 };
        self.first_new = self.members.next_id();
        self.show_now();
        result.map_err(|error| self.members.explain(&error))?;
        Ok(self.playback.is_behind() && !was_behind)
    }

    /// Replaces the array bodies. With `colors`, only as many as it has are drawn.
    pub fn set_arrays(&mut self, bodies: Bodies, colors: Vec<Vec3>) {
        self.playback.set_arrays(bodies);
        self.points.set_colors(colors);
        self.show_now();
    }

    pub fn show_now(&mut self) {
        self.show(1.0, self.frame);
    }

    pub fn interpolate(&mut self, fraction: f64) {
        self.gather();
        if self.rate != 0.0 {
            self.show(fraction, self.frame);
        }
    }

    /// Places the nodes at `fraction` of the last tick, such that `still` stays where it is.
    fn show(&mut self, fraction: f64, still: Frame) {
        (self.shown, self.fraction) = (self.playback.moment(fraction), fraction);
        if in_editor() {
            return;
        }
        let (time_s, mut to_scene) = (self.shown.time_s, self.to_scene());
        let held = still.body().and_then(|id| Some((self.members.get(id)?, self.shown.get(id)?)));
        // One point, in the world's frame and in the scene's. Offsets from it lose no precision.
        let mut pivot = [DVec3::ZERO, to_scene.translation];
        if let Some((member, body)) = held {
            let pose = exact::pose(member.node.upcast_ref());
            if matches!(still, Frame::Rotating(_)) {
                to_scene.matrix3 = pose.matrix3 * rotation_of(member.axes_at(time_s)).transpose();
            }
            pivot = [body.position, pose.translation];
            to_scene.translation = pose.translation - to_scene.matrix3 * body.position;
            exact::set_global_transform(self.node.upcast_mut(), to_scene);
        }
        self.to_scene = Some(self.to_scene());

        let world = self.node.clone().upcast::<Node3D>();
        for member in self.members.iter_mut() {
            let Some(body) = self.shown.get(member.id) else { continue };
            let (axes, mut node) = (member.axes_at(time_s), member.node.clone().upcast::<Node3D>());
            if node.get_physics_interpolation_mode() != PhysicsInterpolationMode::OFF {
                node.set_physics_interpolation_mode(PhysicsInterpolationMode::OFF);
            }
            if node.is_set_as_top_level() != self.floats {
                node.set_as_top_level(self.floats);
            }
            let wanted = if self.floats {
                let translation = pivot[1] + to_scene.matrix3 * (body.position - pivot[0]);
                DAffine3 { matrix3: to_scene.matrix3 * axes, translation }
            } else {
                exact::parent_transform_in(&node, &world).inverse()
                    * DAffine3 { matrix3: axes, translation: body.position }
            };
            let is_held = self.frame == Frame::Rotating(member.id);
            // What moves anyway need not be read first.
            if is_held || self.rate == 0.0 {
                member.left_at = exact::transform(&node);
            }
            // Ground that is moved by rounding alone would wake the bodies on it.
            let is_ground = is_held
                && wanted.matrix3.abs_diff_eq(member.left_at.matrix3, 1e-12)
                && wanted.translation.abs_diff_eq(
                    member.left_at.translation,
                    1e-14 * (body.position.length() + wanted.translation.length()),
                );
            if !is_ground && (wanted != member.left_at || self.rate != 0.0) {
                member.left_at = exact::replace_transform(&mut node, wanted);
            }
            member.left_moving = body.velocity;
            member.shared.motion.set(Some(body.velocity));
        }
    }

    /// The next merger, with the nodes of its survivor and of the body that it absorbed.
    pub fn next_merger(&mut self) -> Option<(Merger, [Option<Gd<GravityBody>>; 2])> {
        let merger = self.playback.next_merger()?;
        if let Some((member, body)) =
            self.members.get_mut(merger.survivor).zip(self.playback.now().get(merger.survivor))
        {
            member.node.bind_mut().grow_to(body.mass, body.radius);
            (member.traits.mass, member.traits.radius) = (body.mass, body.radius);
        }
        Some((merger, [merger.survivor, merger.absorbed].map(|id| self.members.node(id))))
    }

    pub fn gravity_at(&mut self, point: DVec3) -> DVec3 {
        let ([_, latest], _) = self.playback.ends(1.0);
        latest.gravity_of_arrays_at(&self.rules.law, point)
            + pull_of(&self.rules.law, &self.shown.bodies, point)
    }

    /// The bodies that have frames.
    pub fn hosts(&self) -> Vec<Host> {
        let host = |member: &Member| {
            let reach_m = Some(member.traits.frame_radius).filter(|&reach_m| reach_m > 0.0)?;
            Some(Host { id: member.id, body: self.shown.get(member.id)?, reach_m })
        };
        self.members.iter().filter_map(host).collect()
    }

    /// How `frame` moves in a second of the game. `None` if its body is gone.
    pub fn motion(&self, frame: Frame, rate: f64) -> Option<Motion> {
        let Some(id) = frame.body() else { return Some(Motion::default()) };
        let (member, body) = (self.members.get(id)?, self.shown.get(id)?);
        let spin = if frame == Frame::Rotating(id) { member.spin() * rate } else { DVec3::ZERO };
        Some(Motion { centre: body.position, velocity: body.velocity * rate, spin })
    }

    /// Returns whether there are new trajectories.
    pub fn upload(
        &mut self,
        request: Option<TrajectoryRequest>,
        style: Style,
        budget: &Budget,
    ) -> bool {
        let mut canvas = Canvas::of(self.node.clone().upcast());
        self.points.upload(&mut canvas, &self.playback, style, budget);
        let Self { playback, members, rules, .. } = self;
        self.trajectories.update(&mut canvas, request, playback, members, rules)
    }

    /// Places what is drawn, now that the camera has been moved.
    pub fn present(&mut self) {
        let canvas = Canvas::of(self.node.clone().upcast());
        self.points.place(&canvas, self.shown.time_s);
        self.trajectories.place(&canvas, &self.shown);
        self.aim_lights();
    }

    fn aim_lights(&mut self) {
        // Turning a light in the editor would change the user's scene.
        let Some(eye) = Viewers::of(self.node.upcast_ref()).eye().filter(|_| !in_editor()) else {
            return;
        };
        for member in self.members.iter_mut() {
            for light in member.lights.iter_mut().filter(|light| light.is_instance_valid()) {
                let (centre, pose) =
                    (exact::pose(member.node.upcast_ref()).translation, exact::pose(light));
                let Some(back) = (centre - eye).try_normalize() else { continue };
                if !light.is_set_as_top_level() || back.distance(pose.z_axis) > LEAST_TURN {
                    let turn = DMat3::from_quat(glam::DQuat::from_rotation_arc(pose.z_axis, back));
                    light.set_as_top_level(true);
                    exact::set_transform(light, DAffine3::from_mat3(turn * pose.matrix3));
                    draw_now(light);
                }
            }
        }
    }
}
