//! Shows planets beyond the camera's far plane, under any material.
//!
//! The renderer's copy of the far plane is pushed out as far as Godot allows, and a planet that
//! lies wholly beyond the camera's own is scaled towards it. No property of any node changes.

use std::rc::Rc;

use glam::DVec3;
use godot::classes::camera_3d::ProjectionType;
use godot::classes::{Camera3D, RenderingServer};
use godot::prelude::*;
use starloom_space::depth::{self, Extent};
use starloom_space::pose::Placement;

use super::OctreePlanet;
use crate::nodes::sky;
use crate::nodes::sky::SkyPlanet;
use crate::registry::{Registry, Viewer, Viewers};
use crate::schedule;
use crate::schedule::{Phase, WorldStep};
use crate::values::convert::widen;
use crate::values::exact;

pub const STEP: WorldStep = WorldStep { name: "planets", phase: Phase::Drawing, run: present };

/// A world's cameras whose far plane is pushed out.
#[derive(Default)]
struct Extended(Vec<InstanceId>);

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

/// Draws a planet scaled towards `eye`, and hands it to the sky. Its ground reaches `far_m` from there.
fn place(registry: &Registry, planet: &Gd<OctreePlanet>, scale: f64, eye: DVec3, far_m: f64) {
    let (node, pose) = (planet.clone().upcast(), exact::pose(planet.upcast_ref()));
    let placement =
        if scale < 1.0 { Placement::new(pose, scale, eye) } else { Placement::unscaled(pose) };
    let wave_time_s = planet.bind().wave_clock.time_s();
    OctreePlanet::with_visuals(planet, |visuals| {
        visuals.place(placement);
        let (look, lattice) = (Rc::clone(&visuals.look), visuals.lattice.clone()?);
        sky::add_planet(registry, SkyPlanet { node, look, lattice, placement, far_m, wave_time_s });
        Some(())
    });
}

/// Culls `planet`, and adds it to the views of its cameras.
fn cull(planet: &Gd<OctreePlanet>, views: &mut Vec<View>) -> Option<()> {
    let to_planet = exact::pose(planet.upcast_ref()).inverse();
    let mut viewers = OctreePlanet::with_visuals(planet, |visuals| visuals.viewers.all.clone())?;
    viewers
        .retain(|it| it.wants_visuals && it.node.is_instance_valid() && it.node.is_inside_tree());
    // A script may have made another camera current since then.
    let (mut cameras, world) = (Vec::new(), Viewers::of(planet.upcast_ref()));
    let eye_of = |camera: &Gd<Camera3D>| widen(camera.get_camera_transform().origin);
    let seen_through =
        |it: &Viewer| world.all.iter().find(|now| now.node == it.node).unwrap_or(it).camera.clone();
    for camera in world.camera.clone().into_iter().chain(viewers.iter().filter_map(seen_through)) {
        if camera.is_instance_valid()
            && camera.is_inside_tree()
            && eye_of(&camera).is_finite()
            && !cameras.contains(&camera)
        {
            cameras.push(camera);
        }
    }
    // An orthogonal camera has no eye, and so no horizon.
    let has_horizon =
        cameras.iter().all(|camera| camera.get_projection() != ProjectionType::ORTHOGONAL);
    let others = viewers.iter().filter(|viewer| viewer.camera.is_none());
    let eyes =
        cameras.iter().map(eye_of).chain(others.map(|it| widen(it.node.get_global_position())));
    let eyes = eyes
        .filter(|eye| has_horizon && eye.is_finite())
        .map(|eye| to_planet.transform_point3(eye))
        .collect();
    let is_visible = planet.is_visible_in_tree();
    let mut extent = OctreePlanet::with_visuals(planet, |visuals| {
        visuals.chunks.cull(is_visible.then_some(eyes))
    })??;
    if !(has_horizon && planet.bind().draw_beyond_far_plane) || cameras.is_empty() {
        return None;
    }
    // A scale suits one eye only. With more, the planet keeps its true place, as if underfoot.
    if cameras.len() > 1 {
        extent = Extent { nearest_m: 0.0, farthest_m: f64::MAX, ..extent };
    }
    for camera in cameras {
        let index = views.iter().position(|view| view.camera == camera).unwrap_or_else(|| {
            views.push(View { eye: eye_of(&camera), camera, planets: Vec::new() });
            views.len() - 1
        });
        views[index].planets.push((planet.clone(), extent));
    }
    Some(())
}

/// Decides what is drawn of each planet, and where.
fn present(registry: &Registry) {
    let (mut views, mut placed) = (Vec::new(), Vec::new());
    for planet in registry.members::<OctreePlanet>() {
        if planet.is_instance_valid() && cull(&planet, &mut views).is_none() {
            place(registry, &planet, 1.0, DVec3::ZERO, f64::MAX);
        }
    }
    let mut extended = Vec::new();
    for View { camera, eye, planets } in views {
        let extents: Vec<Extent> = planets.iter().map(|(_, extent)| *extent).collect();
        let layout = depth::lay_out(&extents, camera.get_near().into(), camera.get_far().into());
        for ((planet, extent), scale) in planets.iter().zip(layout.scales) {
            // One that several cameras see is not scaled, and has one sky for them all.
            if !placed.contains(planet) {
                place(registry, planet, scale, eye, extent.farthest_m * scale);
                placed.push(planet.clone());
            }
        }
        if layout.far_m > camera.get_far().into() {
            // Between frames, this call would keep an idle editor drawing.
            if schedule::frame().is_drawn {
                draw_with_far(&camera, layout.far_m as f32);
            }
            extended.push(camera.instance_id());
        }
    }
    let before = registry.with_state(|Extended(ids)| std::mem::replace(ids, extended.clone()));
    for id in before.into_iter().filter(|id| !extended.contains(id)) {
        if let Ok(camera) = Gd::<Camera3D>::try_from_instance_id(id) {
            draw_with_far(&camera, camera.get_far());
        }
    }
}
