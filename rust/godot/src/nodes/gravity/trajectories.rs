//! Asks for predictions when the world has changed, and draws the latest as lines.

use std::sync::Arc;
use std::time::{Duration, Instant};

use glam::DVec3;
use godot::classes::mesh::{ArrayType, PrimitiveType};
use godot::classes::{ArrayMesh, MeshInstance3D};
use godot::prelude::*;
use starloom_gravity::playback::{Moment, Playback};
use starloom_gravity::trajectory::{Prediction, Predictor, Request};
use starloom_gravity::{BodyId, Rules};

use super::body::GravityBody;
use super::members::Members;
use crate::render::shaders::material_of;
use crate::render::{Canvas, add_surface};
use crate::schedule::workers;
use crate::values::convert::{flatten, narrow};
use crate::values::in_editor;

const SHADER: &str = "trajectory";
/// In a game, where the world changes at every tick, this long passes between two requests.
const PAUSE: Duration = Duration::from_millis(100);
/// A path fades to this towards its end, which shows the way that the body moves.
const LAST_OPACITY: f32 = 0.25;

pub struct TrajectoryRequest {
    pub duration_s: f64,
    pub centre: Option<Gd<GravityBody>>,
}

/// All that a prediction depends on.
#[derive(PartialEq)]
struct Question {
    moment: Moment,
    revision: u64,
    rules: Rules,
    duration_s: f64,
    relative_to: Option<BodyId>,
}

#[derive(Default)]
pub struct Trajectories {
    predictor: Predictor,
    asked: Option<(Question, Instant)>,
    prediction: Prediction,
    node: Option<Gd<MeshInstance3D>>,
    /// What the mesh was built with: its origin in the prediction's frame, its scale and colours.
    anchor: DVec3,
    scale: f64,
    colors: Vec<Color>,
}

impl Trajectories {
    pub fn path(&self, id: BodyId) -> PackedFloat64Array {
        let path = self.prediction.paths.iter().find(|(other, _)| *other == id);
        path.map(|(_, points)| flatten(points)).unwrap_or_default()
    }

    /// Returns whether there is a new prediction.
    pub fn update(
        &mut self,
        canvas: &mut Canvas,
        request: Option<TrajectoryRequest>,
        playback: &Playback,
        members: &Members,
        rules: &Rules,
    ) -> bool {
        let Some((request, pool)) = request
            .filter(|_| !members.is_empty())
            .and_then(|request| Some((request, workers::spawner()?)))
        else {
            std::mem::take(self).node.filter(Gd::is_instance_valid).into_iter().for_each(Gd::free);
            return false;
        };
        if in_editor() || self.asked.as_ref().is_none_or(|(_, when)| when.elapsed() >= PAUSE) {
            self.ask(&request, playback, members, rules);
        }
        let result = self.predictor.poll(&pool).and_then(|result| {
            result.inspect_err(|error| godot_error!("NBodyWorld has no trajectories: {error}")).ok()
        });
        let is_new = result.map(|prediction| self.prediction = prediction).is_some();
        let color = |(id, _): &(BodyId, _)| {
            members.node(*id).map_or(Color::TRANSPARENT_BLACK, |node| node.bind().trajectory_color)
        };
        let colors: Vec<Color> = self.prediction.paths.iter().map(color).collect();
        if is_new
            || colors != self.colors
            || (canvas.scale() - self.scale).abs() > 1e-6 * self.scale
        {
            (self.colors, self.scale) = (colors, canvas.scale());
            self.anchor = canvas.anchor() - self.centre(playback.now());
            self.draw(canvas);
        }
        is_new
    }

    fn ask(
        &mut self,
        request: &TrajectoryRequest,
        playback: &Playback,
        members: &Members,
        rules: &Rules,
    ) {
        let question = Question {
            moment: playback.now().clone(),
            revision: playback.revision(),
            rules: *rules,
            duration_s: request.duration_s,
            relative_to: request.centre.as_ref().and_then(|centre| members.id_of(centre)),
        };
        if self.asked.as_ref().is_none_or(|(asked, _)| *asked != question) {
            let ([_, latest], _) = playback.ends(1.0);
            self.predictor.request(Request {
                moment: question.moment.clone(),
                arrays: Arc::clone(latest),
                rules: *rules,
                duration_s: question.duration_s,
                relative_to: question.relative_to,
            });
            self.asked = Some((question, Instant::now()));
        }
    }

    fn centre(&self, moment: &Moment) -> DVec3 {
        self.prediction.relative_to.and_then(|id| moment.get(id)).unwrap_or_default().position
    }

    fn draw(&mut self, canvas: &mut Canvas) {
        let (mut points, mut colors, mut ends) = (Vec::new(), Vec::new(), Vec::new());
        for ((_, path), color) in
            self.prediction.paths.iter().zip(&self.colors).filter(|(_, color)| color.a > 0.0)
        {
            for (index, point) in path.iter().enumerate() {
                ends.extend(
                    (index > 0)
                        .then(|| [points.len() as i32 - 1, points.len() as i32])
                        .into_iter()
                        .flatten(),
                );
                points.push(narrow((point - self.anchor) * self.scale));
                let faded = (1.0 - LAST_OPACITY) * index as f32 / path.len() as f32;
                colors.push(color.with_alpha(color.a * (1.0 - faded)));
            }
        }
        let mut mesh = ArrayMesh::new_gd();
        if !ends.is_empty() {
            let parts = [
                (ArrayType::VERTEX, PackedVector3Array::from(points).to_variant()),
                (ArrayType::COLOR, PackedColorArray::from(colors).to_variant()),
                (ArrayType::INDEX, PackedInt32Array::from(ends).to_variant()),
            ];
            add_surface(&mut mesh, PrimitiveType::LINES, &parts);
        }
        self.node.take_if(|node| !node.is_instance_valid());
        let node = self.node.get_or_insert_with(|| {
            let mut node = MeshInstance3D::new_alloc();
            node.set_material_override(&material_of(SHADER));
            canvas.add("Trajectories", node.clone().upcast());
            node
        });
        node.set_mesh(&mesh);
    }

    pub fn place(&mut self, canvas: &Canvas, shown: &Moment) {
        let anchor = self.anchor + self.centre(shown);
        if let Some(node) = self.node.as_mut().filter(|node| node.is_instance_valid()) {
            canvas.place(node, anchor);
        }
    }
}
