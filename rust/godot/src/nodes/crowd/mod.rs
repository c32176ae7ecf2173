//! The crowd node: its properties and its part in a frame.

mod drawing;
mod methods;

use std::time::Instant;

use glam::DAffine3;
use godot::classes::notify::Node3DNotification;
use godot::classes::{Material, Mesh};
use godot::prelude::*;
use rustc_hash::FxHashMap;
use starloom_life::crowd::{Crowd, Event, Gait, Ground, Post, Thickets};
use starloom_settings::{godot_settings, script_api};

use crate::nodes::planet::OctreePlanet;
use crate::registry::Viewers;
use crate::registry::roles::Globe;
use crate::schedule::{Phase, Scheduled, Step, workers};
use crate::values::exact;
use crate::{registry, schedule};
use drawing::Drawing;

/// A slower frame moves agents no farther.
const LONGEST_FRAME_S: f64 = 0.2;

/// What a walker has in Godot.
struct Agent {
    id: i64,
    leader: Option<InstanceId>,
    color: Color,
    value: f32,
}

/// Steers and draws up to 4,096 small creatures on a planet. They are not nodes, and need no colliders.
///
/// Agents walk over curved ground and in caves. They go around trees, rocks, cliffs, each other and
/// your own obstacles, swim, and can be thrown. They plan no path, so a maze will hold them.
/// [codeblock]
/// var agent := crowd.add_agent(player.global_position)
/// crowd.follow(agent, player, 2.0)
/// [/codeblock]
#[godot_settings]
#[derive(GodotClass)]
#[class(tool, init, base = Node3D)]
pub struct SurfaceCrowd {
    /// Empty: the [OctreePlanet] that is nearest to this node when the first agent is added.
    #[export]
    planet: Option<Gd<OctreePlanet>>,
    /// How fast agents walk.
    #[export_group(name = "Walking")]
    #[setting(default = 5.0, range = 0..=100, slider = 0..=20, step = 0.1, unit = "m/s")]
    speed: f64,
    /// The room that each keeps.
    #[setting(default = 0.3, range = 0.01..=20, slider = 0.01..=2, unit = "m")]
    agent_radius: f64,
    /// Steeper rises are walked around.
    #[setting(default = 55.0, range = 1..=80, step = 0.1, unit = "°")]
    max_slope: f64,
    /// Drawn for each agent, with its origin at the feet, facing -z. A shader's `INSTANCE_CUSTOM` has
    /// the metres walked, from 0 to 8 and again; the speed; 1 in the air; and [method set_agent_value].
    /// Empty: nothing is drawn.
    #[export_group(name = "Look")]
    #[export]
    mesh: Option<Gd<Mesh>>,
    /// Replaces the mesh's own.
    #[export]
    material: Option<Gd<Material>>,

    /// The planet whose frame the walkers are in.
    home: Option<InstanceId>,
    crowd: Crowd,
    /// One for each walker, by rising id.
    agents: Vec<Agent>,
    next_id: i64,
    obstacles: FxHashMap<InstanceId, f64>,
    thickets: Thickets,
    drawing: Option<Drawing>,
    step_ms: f64,
    base: Base<Node3D>,
}

#[godot_api]
impl INode3D for SurfaceCrowd {
    fn on_notification(&mut self, what: Node3DNotification) {
        if !schedule::join(self, what) && what == Node3DNotification::EXIT_WORLD {
            self.drawing = None;
        }
    }

    fn get_configuration_warnings(&self) -> PackedStringArray {
        let advice = [
            registry::of(&self.base())
                .members::<OctreePlanet>()
                .is_empty()
                .then_some("A SurfaceCrowd needs ground to walk on: add an OctreePlanet."),
            self.mesh.is_none().then_some("A SurfaceCrowd draws nothing until you set its mesh."),
        ];
        advice.into_iter().flatten().map(GString::from).collect()
    }
}

#[script_api]
impl SurfaceCrowd {
    /// It has reached its goal, or the back of those who have. One that follows a node arrives again
    /// each time that it catches up.
    #[signal]
    fn agent_arrived(agent: i64);

    /// It has come down on ground or water: after being added, thrown, or after a fall.
    #[signal]
    fn agent_landed(agent: i64);
}

fn in_scene<T: Inherits<Node>>(id: InstanceId) -> Option<Gd<T>> {
    Gd::<T>::try_from_instance_id(id).ok().filter(|node| node.upcast_ref().is_inside_tree())
}

impl Scheduled for SurfaceCrowd {
    const STEPS: &[Step<Self>] = &[(Phase::Agents, Self::walk), (Phase::Drawing, Self::place)];
}

impl SurfaceCrowd {
    fn home_pose(&self) -> Option<DAffine3> {
        in_scene::<Node3D>(self.home?).map(|planet| exact::pose(&planet))
    }

    fn advance(&mut self) -> Option<Vec<(i64, Event)>> {
        let mut planet =
            in_scene::<OctreePlanet>(self.home?).filter(|_| !self.agents.is_empty())?;
        planet.bind_mut().lattice().filter(|lattice| lattice.field().is_ready())?;
        let to_planet = exact::pose(planet.upcast_ref()).inverse();
        let mut places = FxHashMap::default();
        let mut place_of = |id: InstanceId| {
            let find = || {
                Some(to_planet.transform_point3(exact::pose(&*in_scene::<Node3D>(id)?).translation))
            };
            *places.entry(id).or_insert_with(find)
        };
        for (walker, agent) in self.crowd.walkers.iter_mut().zip(&self.agents) {
            if let Some((goal, point)) =
                walker.goal.as_mut().zip(agent.leader.and_then(&mut place_of))
            {
                goal.point = point;
            }
        }
        self.obstacles.retain(|id, _| id.lookup_validity());
        let post = |(&id, &radius_m)| Some(Post { foot: place_of(id)?, radius_m });
        let posts: Vec<Post> = self.obstacles.iter().filter_map(post).collect();
        let lattice = planet.bind_mut().edited()?;
        let life = planet.bind().solid_life();
        match life.zip(workers::spawner()) {
            Some((life, pool)) => {
                let standing = self.crowd.walkers.iter().filter(|walker| !walker.is_airborne);
                self.thickets.follow(
                    (&life, &lattice),
                    standing.map(|walker| walker.position),
                    &pool,
                );
            }
            None => self.thickets = Thickets::default(),
        }
        let gait = Gait {
            speed: self.speed,
            radius_m: self.agent_radius,
            steepest: self.max_slope.to_radians().tan(),
            gravity: planet.bind().surface_gravity(),
        };
        let dt = self.base().get_process_delta_time().min(LONGEST_FRAME_S);
        let ground = Ground { lattice: &lattice, thickets: &self.thickets, posts: &posts };
        let events = self.crowd.advance(&ground, &gait, dt);
        Some(events.into_iter().map(|(index, event)| (self.agents[index].id, event)).collect())
    }

    fn draw(&mut self) {
        let mesh = self.mesh.as_ref().filter(|_| Viewers::of(&self.base()).want_visuals());
        let Some((mesh, world)) = mesh.zip(self.base().get_world_3d()) else {
            self.drawing = None;
            return;
        };
        let drawing = self.drawing.get_or_insert_with(|| Drawing::new(world.get_scenario()));
        drawing.fill(mesh, self.material.as_ref(), &self.crowd.walkers, &self.agents);
    }

    fn walk(mut this: Gd<Self>) {
        let start = Instant::now();
        let events = this.can_process().then(|| this.bind_mut().advance()).flatten();
        this.bind_mut().draw();
        for (id, event) in events.into_iter().flatten() {
            let signal = if event == Event::Landed { "agent_landed" } else { "agent_arrived" };
            // A handler may have freed the node, or removed the agent.
            if this.is_instance_valid() && this.bind().has_agent(id) {
                this.emit_signal(signal, vslice![id]);
            }
        }
        if this.is_instance_valid() {
            this.bind_mut().step_ms = 1000.0 * start.elapsed().as_secs_f64();
        }
    }

    fn place(this: Gd<Self>) {
        let (shows, crowd) = (this.is_visible_in_tree(), this.bind());
        crowd.drawing.iter().for_each(|drawing| drawing.place(crowd.home_pose().filter(|_| shows)));
    }
}
