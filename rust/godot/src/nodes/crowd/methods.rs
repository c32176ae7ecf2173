//! What scripts can tell a crowd, and ask of it.

use glam::{DAffine3, DVec3};
use godot::prelude::*;
use starloom_life::crowd::{Goal, Walker};
use starloom_settings::Limit;
use starloom_settings::script_api;

use super::{Agent, SurfaceCrowd};
use crate::nodes::planet::OctreePlanet;
use crate::values::Call;
use crate::values::alive;
use crate::values::convert::narrow_transform;

const AGENTS: Limit = Limit::new("the number of agents", 0.0, 4096.0);
const OBSTACLES: Limit = Limit::new("the number of obstacles", 0.0, 1024.0);
const DISTANCE_M: Limit = Limit::new("distance", 0.0, 1e6);
const RADIUS_M: Limit = Limit::new("radius", 0.0, 1e4);
const THROW: Limit = Limit::new("the velocity's length", 0.0, 1e3);
const VALUE: Limit = Limit::new("value", -6e4, 6e4);

#[script_api(secondary)]
impl SurfaceCrowd {
    /// Returns the new agent's number, which is never used again; -1 after an error. It drops to the
    /// ground. The planet can only change while there is no agent.
    #[func]
    fn add_agent(&mut self, global_position: Vector3) -> i64 {
        let call = Call("SurfaceCrowd.add_agent");
        let mut add = || {
            call.number(AGENTS, self.agents.len() as f64 + 1.0)?;
            if self.agents.is_empty() {
                let node = call.in_tree("the crowd", Some(self.to_gd().upcast::<Node3D>()))?;
                let chosen = self.planet.as_ref().and_then(alive);
                self.home = chosen
                    .or_else(|| OctreePlanet::find_nearest(Some(node)))
                    .inspect(|it| it.clone().bind_mut().finish_site())
                    .map(|it| it.instance_id());
            }
            self.crowd.walkers.push(Walker::new(self.on_planet(call, global_position)?));
            self.agents.push(Agent {
                id: self.next_id,
                leader: None,
                color: Color::WHITE,
                value: 0.0,
            });
            self.next_id += 1;
            Some(self.next_id - 1)
        };
        add().unwrap_or(-1)
    }

    /// Its number is not given to another.
    #[func]
    fn remove_agent(&mut self, agent: i64) {
        if let Some(index) = self.index(Call("SurfaceCrowd.remove_agent"), agent) {
            self.agents.remove(index);
            self.crowd.walkers.remove(index);
        }
    }

    /// Removes every agent.
    #[func]
    fn clear(&mut self) {
        self.agents.clear();
        self.crowd.walkers.clear();
    }

    /// Whether it has been added, and not removed.
    #[func]
    pub(super) fn has_agent(&self, agent: i64) -> bool {
        self.agents.binary_search_by_key(&agent, |it| it.id).is_ok()
    }

    /// Their numbers, oldest first.
    #[func]
    fn get_agents(&self) -> PackedInt64Array {
        self.agents.iter().map(|agent| agent.id).collect()
    }

    /// Sends it to within `distance` metres of a place on the ground, or of what lies under one.
    #[func]
    fn walk_to(
        &mut self,
        agent: i64,
        global_position: Vector3,
        #[opt(default = 0.5)] distance: f64,
    ) {
        self.send(Call("SurfaceCrowd.walk_to"), agent, global_position, distance, None);
    }

    /// Keeps it within `distance` metres of a node; if that is freed, of where it last was.
    #[func]
    fn follow(
        &mut self,
        agent: i64,
        node: Option<Gd<Node3D>>,
        #[opt(default = 2.0)] distance: f64,
    ) {
        let call = Call("SurfaceCrowd.follow");
        if let Some(node) = call.in_tree("node", node) {
            self.send(call, agent, node.get_global_position(), distance, Some(node.instance_id()));
        }
    }

    /// It stays where it is, unless others push it.
    #[func]
    fn stop(&mut self, agent: i64) {
        if let Some(index) = self.index(Call("SurfaceCrowd.stop"), agent) {
            self.crowd.walkers[index].send(None);
        }
    }

    /// Puts it at a point of the scene, and lets it fly with a global `velocity` of up to 1,000 m/s,
    /// under the planet's surface gravity. It keeps its goal.
    #[func]
    fn launch(&mut self, agent: i64, global_position: Vector3, velocity: Vector3) {
        let call = Call("SurfaceCrowd.launch");
        let mut launch = || {
            let (index, position) =
                (self.index(call, agent)?, self.on_planet(call, global_position)?);
            call.number(THROW, velocity.length().into())?;
            let velocity =
                self.home_pose()?.matrix3.transpose() * call.position("velocity", &velocity)?;
            let walker = &mut self.crowd.walkers[index];
            let mut thrown = Walker::new(position);
            thrown.facing =
                velocity.reject_from_normalized(thrown.up()).normalize_or(thrown.facing);
            (thrown.velocity, thrown.goal) = (velocity, walker.goal);
            *walker = thrown;
            Some(())
        };
        launch();
    }

    /// Global, with the origin at its feet, and -z ahead.
    #[func]
    fn get_agent_transform(&self, agent: i64) -> Transform3D {
        let call = Call("SurfaceCrowd.get_agent_transform");
        let transform = self.index(call, agent).and_then(|index| {
            let walker = &self.crowd.walkers[index];
            Some(
                self.pose(call)?
                    * DAffine3 { matrix3: walker.axes(), translation: walker.position },
            )
        });
        narrow_transform(transform.unwrap_or_default())
    }

    /// Whether it rests at its goal, as [signal agent_arrived] tells.
    #[func]
    fn has_arrived(&self, agent: i64) -> bool {
        self.index(Call("SurfaceCrowd.has_arrived"), agent)
            .is_some_and(|index| self.crowd.walkers[index].has_arrived())
    }

    /// Multiplies the mesh's vertex colours.
    #[func]
    fn set_agent_color(&mut self, agent: i64, color: Color) {
        let call = Call("SurfaceCrowd.set_agent_color");
        if let Some(index) = self.index(call, agent) {
            call.assign_color("color", color, &mut self.agents[index].color);
        }
    }

    /// A number of your own within ±60,000, for a shader's `INSTANCE_CUSTOM.w`.
    #[func]
    fn set_agent_value(&mut self, agent: i64, value: f64) {
        let call = Call("SurfaceCrowd.set_agent_value");
        if let Some(index) = call.number(VALUE, value).and_then(|_| self.index(call, agent)) {
            self.agents[index].value = value as f32;
        }
    }

    /// Agents keep `radius` metres from `node`, wherever it goes, until it is freed. A radius of 0 takes
    /// it off the list, which has room for 1,024.
    #[func]
    fn set_obstacle(&mut self, node: Option<Gd<Node3D>>, radius: f64) {
        let call = Call("SurfaceCrowd.set_obstacle");
        let Some(node) = call.number(RADIUS_M, radius).and_then(|_| call.in_tree("node", node))
        else {
            return;
        };
        self.obstacles.retain(|id, _| id.lookup_validity() && *id != node.instance_id());
        if radius > 0.0 && call.number(OBSTACLES, self.obstacles.len() as f64 + 1.0).is_some() {
            self.obstacles.insert(node.instance_id(), radius);
        }
    }

    /// The number of `agents`, and `step_ms`: what the last frame cost, with drawing and your handlers.
    #[func]
    fn get_stats(&self) -> VarDictionary {
        vdict! { "agents" => self.agents.len() as i64, "step_ms" => self.step_ms }
    }
}

impl SurfaceCrowd {
    fn index(&self, call: Call, agent: i64) -> Option<usize> {
        let found = self.agents.binary_search_by_key(&agent, |it| it.id);
        found
            .ok()
            .or_else(|| call.refuse(format!("agent is {agent}, but must be one of get_agents()")))
    }

    fn pose(&self, call: Call) -> Option<DAffine3> {
        self.home_pose().or_else(|| {
            call.refuse(match self.agents.is_empty() {
                true => "the crowd has no planet, but needs an OctreePlanet in the scene",
                false => "its agents' planet has left the scene: call clear() to go to another",
            })
        })
    }

    fn on_planet(&self, call: Call, global: Vector3) -> Option<DVec3> {
        Some(
            self.pose(call)?.inverse().transform_point3(call.position("global_position", &global)?),
        )
    }

    fn send(
        &mut self,
        call: Call,
        agent: i64,
        global: Vector3,
        distance: f64,
        leader: Option<InstanceId>,
    ) -> Option<()> {
        let (index, point) = (self.index(call, agent)?, self.on_planet(call, global)?);
        self.crowd.walkers[index]
            .send(Some(Goal { point, within_m: call.number(DISTANCE_M, distance)? }));
        self.agents[index].leader = leader;
        Some(())
    }
}
