//! Who looks at a planet, from where, and how fast they move.

use std::time::{Duration, Instant};

use glam::{DAffine3, DVec3};
use godot::classes::{Camera3D, EditorInterface};
use godot::prelude::*;
use starloom_terrain::octree::Viewer;

use crate::{exact, stage};

const MAX_VIEWERS: usize = 64;
/// Long enough to span a physics step, at whatever frame rate.
const SPEED_WINDOW: Duration = Duration::from_millis(50);

/// The camera that draws `node`; in the editor, the editor's.
pub fn current_camera(node: &Node3D) -> Option<Gd<Camera3D>> {
    let viewport = if stage::in_editor() {
        EditorInterface::singleton().get_editor_viewport_3d()?.upcast()
    } else {
        node.get_viewport()?
    };
    viewport.get_camera_3d().filter(|camera| camera.is_inside_tree())
}

/// Finds the nodes of the `viewers` property, and reports a bad one once.
#[derive(Default)]
pub struct Paths {
    problem: Option<String>,
}

impl Paths {
    /// `None` if viewers are named and none of them is there.
    pub fn resolve(
        &mut self,
        planet: &Gd<Node3D>,
        paths: &Array<NodePath>,
    ) -> Option<Vec<Gd<Node3D>>> {
        let mut problem = (paths.len() > MAX_VIEWERS).then(|| {
            format!(
                "OctreePlanet: viewers has {} entries, but the most allowed is {MAX_VIEWERS}.",
                paths.len()
            )
        });
        let mut nodes = Vec::new();
        for (index, path) in paths.iter_shared().take(MAX_VIEWERS).enumerate() {
            match planet.try_get_node_as::<Node3D>(&path) {
                Some(node) => nodes.push(node),
                None => {
                    _ = problem.get_or_insert_with(|| {
                        format!(
                            "OctreePlanet: viewers[{index}] is \"{path}\", but no Node3D is there. Pick another, or remove the entry."
                        )
                    })
                }
            }
        }
        if problem != self.problem && !stage::in_editor() {
            problem.iter().for_each(|message| godot_error!("{message}"));
        }
        self.problem = problem;
        if paths.is_empty() || stage::in_editor() {
            return Some(current_camera(planet).into_iter().map(Gd::upcast).collect());
        }
        Some(nodes).filter(|nodes| !nodes.is_empty())
    }

    pub fn problem(&self) -> Option<&str> {
        self.problem.as_deref()
    }
}

struct Track {
    position: DVec3,
    /// In the last two windows. A teleport shows in only one of them.
    speeds_m_s: [f64; 2],
}

#[derive(Default)]
pub struct Tracker {
    last: Vec<Viewer>,
    tracks: Vec<Track>,
    window_start: Option<Instant>,
}

impl Tracker {
    /// The viewers in the planet's frame, at rest. With no nodes, they stay where they last were.
    pub fn locate(&self, nodes: Option<&[Gd<Node3D>]>, pose: DAffine3) -> Vec<Viewer> {
        let to_planet = pose.inverse();
        let locate = |node: &Gd<Node3D>| {
            let frame = to_planet * exact::global_transform(node);
            frame.is_finite().then(|| Viewer {
                position: frame.translation,
                forward: -frame.z_axis.normalize_or_zero(),
                speed_m_s: 0.0,
            })
        };
        nodes.map_or_else(|| self.last.clone(), |nodes| nodes.iter().filter_map(locate).collect())
    }

    /// As [`Self::locate`], with speeds.
    pub fn track(&mut self, nodes: Option<&[Gd<Node3D>]>, pose: DAffine3) -> Vec<Viewer> {
        self.last = self.locate(nodes, pose);
        if self.tracks.len() != self.last.len() {
            self.tracks = self
                .last
                .iter()
                .map(|viewer| Track { position: viewer.position, speeds_m_s: [0.0; 2] })
                .collect();
        }
        let elapsed = self.window_start.get_or_insert_with(Instant::now).elapsed();
        if elapsed >= SPEED_WINDOW {
            self.window_start = Some(Instant::now());
            for (track, viewer) in self.tracks.iter_mut().zip(&self.last) {
                let speed_m_s = track.position.distance(viewer.position) / elapsed.as_secs_f64();
                *track = Track {
                    position: viewer.position,
                    speeds_m_s: [track.speeds_m_s[1], speed_m_s],
                };
            }
        }
        let with_speed = |(viewer, track): (&Viewer, &Track)| Viewer {
            speed_m_s: track.speeds_m_s[0].min(track.speeds_m_s[1]),
            ..*viewer
        };
        self.last.iter().zip(&self.tracks).map(with_speed).collect()
    }
}
