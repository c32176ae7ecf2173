//! Shows planets beyond the camera's far plane, under any material.
//!
//! The renderer's copy of the far plane is pushed out as far as Godot allows, and a planet that
//! lies wholly beyond the camera's own is scaled towards it. No property of any node changes.

use std::cell::RefCell;

use glam::DVec3;
use godot::classes::camera_3d::ProjectionType;
use godot::classes::{Camera3D, RenderingServer};
use godot::prelude::*;
use starloom_space::depth::{self, Extent};

use super::{OctreePlanet, current_camera};
use crate::convert::widen;
use crate::exact;
use crate::look::Placement;

thread_local! {
    /// The cameras whose far plane is pushed out.
    static EXTENDED: RefCell<Vec<InstanceId>> = RefCell::default();
}

/// The planets that one camera draws.
struct View {
    camera: Gd<Camera3D>,
    eye: DVec3,
    planets: Vec<(Gd<OctreePlanet>, Extent)>,
}

fn draw_with_far(camera: &Gd<Camera3D>, far: f32) {
    let (mut renderer, rid, near) =
        (RenderingServer::singleton(), camera.get_camera_rid(), camera.get_near());
    match camera.get_projection() {
        ProjectionType::PERSPECTIVE => {
            renderer.camera_set_perspective(rid, camera.get_fov(), near, far)
        }
        ProjectionType::FRUSTUM => renderer.camera_set_frustum(
            rid,
            camera.get_size(),
            camera.get_frustum_offset(),
            near,
            far,
        ),
        _ => {}
    }
}

/// Where a planet's ground is drawn, and how far that reaches from the camera.
pub struct Drawn {
    pub planet: Gd<OctreePlanet>,
    pub placement: Placement,
    pub far_m: f64,
}

fn place(planet: &Gd<OctreePlanet>, scale: f64, eye: DVec3, far_m: f64, is_drawing: bool) -> Drawn {
    let pose = exact::pose(planet.upcast_ref());
    let placement =
        if scale < 1.0 { Placement { pose, scale, about: eye } } else { Placement::unscaled(pose) };
    OctreePlanet::with_runtime(planet, |runtime| runtime.place(placement, is_drawing));
    Drawn { planet: planet.clone(), placement, far_m }
}

/// Culls `planet`, and adds it to the views of its cameras.
fn cull(planet: &Gd<OctreePlanet>, views: &mut Vec<View>) -> Option<()> {
    let to_planet = exact::pose(planet.upcast_ref()).inverse();
    let named = OctreePlanet::with_runtime(planet, |runtime| runtime.viewer_nodes())?;
    let mut watchers: Vec<Gd<Node3D>> =
        current_camera(planet.upcast_ref()).into_iter().map(Gd::upcast).collect();
    let current = watchers.first().cloned();
    watchers.extend(named.into_iter().filter(|node| Some(node) != current.as_ref()));

    let camera_of = |node: &Gd<Node3D>| node.clone().try_cast::<Camera3D>().ok();
    let eye_of = |node: &Gd<Node3D>| {
        widen(camera_of(node).map_or_else(
            || node.get_global_position(),
            |camera| camera.get_camera_transform().origin,
        ))
    };
    watchers.retain(|node| eye_of(node).is_finite());
    let cameras: Vec<Gd<Camera3D>> = watchers.iter().filter_map(camera_of).collect();
    // An orthogonal camera has no eye, and so no horizon.
    let has_horizon =
        cameras.iter().all(|camera| camera.get_projection() != ProjectionType::ORTHOGONAL);
    let eyes = watchers
        .iter()
        .filter(|_| has_horizon)
        .map(|node| to_planet.transform_point3(eye_of(node)))
        .collect();
    let is_visible = planet.is_visible_in_tree();
    let mut extent = OctreePlanet::with_runtime(planet, |runtime| {
        runtime.chunks.cull(is_visible.then_some(eyes))
    })??;
    if !(has_horizon && planet.bind().draw_beyond_far_plane) || cameras.is_empty() {
        return None;
    }
    // A scale suits one eye only. With more, the planet keeps its true place, as if underfoot.
    if cameras.len() > 1 || watchers[0] != cameras[0].clone().upcast() {
        extent = Extent { nearest_m: 0.0, farthest_m: f64::MAX, ..extent };
    }
    for camera in cameras {
        let index = views.iter().position(|view| view.camera == camera).unwrap_or_else(|| {
            views.push(View { eye: eye_of(&camera.clone().upcast()), camera, planets: Vec::new() });
            views.len() - 1
        });
        views[index].planets.push((planet.clone(), extent));
    }
    Some(())
}

/// Decides what is drawn of each planet, and where.
pub fn present(planets: &[Gd<OctreePlanet>], is_drawing: bool) -> Vec<Drawn> {
    let (mut views, mut drawn) = (Vec::new(), Vec::new());
    for planet in planets {
        if planet.is_instance_valid() && cull(planet, &mut views).is_none() {
            drawn.push(place(planet, 1.0, DVec3::ZERO, f64::MAX, is_drawing));
        }
    }
    let mut extended = Vec::new();
    for View { camera, eye, planets } in views {
        let extents: Vec<Extent> = planets.iter().map(|(_, extent)| *extent).collect();
        let layout = depth::lay_out(&extents, camera.get_near().into(), camera.get_far().into());
        for ((planet, extent), scale) in planets.iter().zip(layout.scales) {
            // One that several cameras see is not scaled, and has one sky for them all.
            if drawn.iter().all(|known: &Drawn| known.planet != *planet) {
                drawn.push(place(planet, scale, eye, extent.farthest_m * scale, is_drawing));
            }
        }
        if layout.far_m > camera.get_far().into() {
            // Between frames, this call would keep an idle editor drawing.
            if is_drawing {
                draw_with_far(&camera, layout.far_m as f32);
            }
            extended.push(camera.instance_id());
        }
    }
    for id in EXTENDED.replace(extended.clone()).into_iter().filter(|id| !extended.contains(id)) {
        if let Ok(camera) = Gd::<Camera3D>::try_from_instance_id(id) {
            draw_with_far(&camera, camera.get_far());
        }
    }
    drawn
}
