//! What scripts can ask a planet.

use std::sync::Arc;

use glam::DVec3;
use godot::prelude::*;
use starloom_gravity::G;
use starloom_gravity::fall::point_gravity;
use starloom_settings::script_api;
use starloom_space::sphere;
use starloom_terrain::Lattice;

use super::OctreePlanet;
use super::chunk_node::PlanetChunk;
use super::snapshot::Snapshot;
use crate::registry;
use crate::registry::roles::Surface;
use crate::schedule::workers;
use crate::values::convert::{narrow, to_exact};
use crate::values::{Call, Coordinates, LATITUDE, LONGITUDE, exact};

#[script_api(secondary)]
impl OctreePlanet {
    /// Whether nothing is left to build for the viewers' present places.
    #[func(gd_self)]
    pub fn is_settled(mut this: Gd<Self>) -> bool {
        let config = this.bind_mut().config();
        config
            .and_then(|config| Self::with_runtime(&this, |runtime| runtime.is_settled(&config)))
            .unwrap_or(false)
    }

    /// Whether the ground at or under this point has its colliders; with collision off, its finest
    /// chunks. It is only built near a viewer or a body, so hold a character still until then.
    #[func(gd_self)]
    fn is_ground_ready(mut this: Gd<Self>, global_position: Vector3) -> bool {
        let position = this.bind().to_own_frame(
            "OctreePlanet.is_ground_ready",
            "global_position",
            global_position,
        );
        let config = this.bind_mut().config();
        let ready = config.zip(position).and_then(|(config, position)| {
            Self::with_runtime(&this, |runtime| {
                runtime.has_ground(&config, position, config.collision_layer.is_some())
            })
        });
        ready.unwrap_or(false)
    }

    /// The distance from the centre to the outermost ground. Needs no chunk. 0 after an error.
    #[func(gd_self)]
    #[any_thread]
    fn get_surface_radius(this: Gd<Self>, direction: Vector3) -> f64 {
        Snapshot::of(this, "OctreePlanet.get_surface_radius")
            .and_then(|it| surface_radius(&it, &direction))
            .unwrap_or(0.0)
    }

    /// As [method get_surface_radius], with a direction of three doubles.
    #[func(gd_self)]
    #[any_thread]
    fn get_surface_radius_exact(this: Gd<Self>, direction: PackedFloat64Array) -> f64 {
        Snapshot::of(this, "OctreePlanet.get_surface_radius_exact")
            .and_then(|it| surface_radius(&it, &direction))
            .unwrap_or(0.0)
    }

    /// Negative in rock, and about metres near the surface. Needs no chunk. 0 after an error.
    #[func(gd_self)]
    #[any_thread]
    fn get_density(this: Gd<Self>, position: Vector3) -> f64 {
        Snapshot::of(this, "OctreePlanet.get_density")
            .and_then(|it| density(&it, &position))
            .unwrap_or(0.0)
    }

    /// As [method get_density], with a position of three doubles.
    #[func(gd_self)]
    #[any_thread]
    fn get_density_exact(this: Gd<Self>, position: PackedFloat64Array) -> f64 {
        Snapshot::of(this, "OctreePlanet.get_density_exact")
            .and_then(|it| density(&it, &position))
            .unwrap_or(0.0)
    }

    /// About how far a point of the scene is above the ground; negative in rock. Needs no chunk.
    #[func(gd_self)]
    #[any_thread]
    fn get_altitude(this: Gd<Self>, global_position: Vector3) -> f64 {
        let altitude = |(planet, point): (Snapshot, DVec3)| {
            altitude(planet.life.lattice(), point, || planet.edited())
        };
        Snapshot::at(this, "OctreePlanet.get_altitude", global_position)
            .and_then(altitude)
            .unwrap_or(0.0)
    }

    /// The global unit vector that points away from the centre, at a point of the scene.
    #[func(gd_self)]
    #[any_thread]
    fn get_up(this: Gd<Self>, global_position: Vector3) -> Vector3 {
        Snapshot::at(this, "OctreePlanet.get_up", global_position)
            .map_or(Vector3::ZERO, |(planet, point)| {
                planet.vector_to_scene(point.normalize_or(DVec3::Y))
            })
    }

    /// The global acceleration that this planet gives, at a point of the scene.
    #[func(gd_self)]
    #[any_thread]
    fn get_gravity_at(this: Gd<Self>, global_position: Vector3) -> Vector3 {
        Snapshot::at(this, "OctreePlanet.get_gravity_at", global_position).map_or(
            Vector3::ZERO,
            |(planet, point)| {
                planet.vector_to_scene(point_gravity(
                    point,
                    planet.radius_m,
                    planet.surface_gravity,
                ))
            },
        )
    }

    /// In kilograms, from [member surface_gravity] and [member radius].
    #[func]
    #[any_thread]
    fn get_mass(&self) -> f64 {
        self.surface_gravity * self.radius * self.radius / G
    }

    /// The first ground between two points of the scene, as its global `position` and `normal`,
    /// and its `distance`; empty if there is none. Needs no collider. It may miss rock thinner than
    /// half a voxel, or than an 8,000th of the ray.
    #[func(gd_self)]
    #[any_thread]
    fn intersect_ray(this: Gd<Self>, global_from: Vector3, global_to: Vector3) -> VarDictionary {
        let cast = |planet: Snapshot| {
            let from = planet.to_own_frame("global_from", global_from)?;
            let to = planet.to_own_frame("global_to", global_to)?;
            let hit = planet.edited()?.cast_ray(from, to)?;
            let (position, normal) =
                (planet.point_to_scene(hit.position), planet.vector_to_scene(hit.normal));
            Some(
                vdict! { "position" => position, "normal" => normal, "distance" => hit.distance_m },
            )
        };
        Snapshot::of(this, "OctreePlanet.intersect_ray").and_then(cast).unwrap_or_default()
    }

    /// The global point of the floor under a point of the scene, in a cave or tunnel too; from within
    /// rock, the nearest floor above. Needs no collider.
    #[func(gd_self)]
    #[any_thread]
    fn find_floor(this: Gd<Self>, global_position: Vector3) -> Vector3 {
        let floor = |(planet, point): (Snapshot, DVec3)| {
            let lattice = planet.edited()?;
            Some(planet.point_to_scene(match lattice.density(point) < 0.0 {
                true => lattice.floor_above(point),
                false => lattice.ground_below(point),
            }))
        };
        Snapshot::at(this, "OctreePlanet.find_floor", global_position)
            .and_then(floor)
            .unwrap_or_default()
    }

    /// The share of the sky's light that reaches the camera: 1 in the open, and 0 deep in a cave or tunnel.
    #[func(gd_self)]
    fn get_daylight(this: Gd<Self>) -> f64 {
        Self::with_visuals(&this, |visuals| visuals.look.borrow().daylight()).unwrap_or(1.0)
    }

    /// The cave that is nearest to a direction; empty if none is within a dozen of their spacings. It has
    /// its mouth's `exact_position`, as three doubles, and a `path` along its floor to its largest
    /// chamber, as offsets from the mouth. Both are in the planet's frame.
    #[func(gd_self)]
    #[any_thread]
    fn find_cave(this: Gd<Self>, direction: Vector3) -> VarDictionary {
        let cave = Snapshot::of(this, "OctreePlanet.find_cave")
            .and_then(|it| it.life.lattice().nearest_cave(it.call.direction(&direction)?));
        let Some(cave) = cave else { return VarDictionary::new() };
        let path: PackedVector3Array =
            cave.way().map(|point| narrow(point - cave.mouth())).collect();
        vdict! { "exact_position" => &to_exact(cave.mouth()), "path" => &path }
    }

    /// The direction of a good place to start: low, level ground above the sea, with a view.
    #[func(gd_self)]
    #[any_thread]
    fn find_dry_site(this: Gd<Self>) -> Vector3 {
        Snapshot::of(this, "OctreePlanet.find_dry_site")
            .map_or(Vector3::UP, |it| narrow(it.life.field().dry_site()))
    }

    /// The direction at these degrees north and east, as three doubles.
    #[func]
    #[any_thread]
    fn get_direction_exact(latitude: f64, longitude: f64) -> PackedFloat64Array {
        let call = Call("OctreePlanet.get_direction_exact");
        let site = call.number(LATITUDE, latitude).and_then(|latitude| {
            Some(sphere::direction_at(latitude, call.number(LONGITUDE, longitude)?))
        });
        site.map(to_exact).unwrap_or_default()
    }

    /// The latitude and the longitude under a point of the scene, in degrees, as two doubles: what a
    /// [SurfaceAnchor] needs to stand there.
    #[func(gd_self)]
    #[any_thread]
    fn get_coordinates(this: Gd<Self>, global_position: Vector3) -> PackedFloat64Array {
        let coordinates = |(_, point): (Snapshot, DVec3)| {
            <[f64; 2]>::from(sphere::coordinates_of(point.normalize_or(DVec3::Y))).into()
        };
        Snapshot::at(this, "OctreePlanet.get_coordinates", global_position)
            .map(coordinates)
            .unwrap_or_default()
    }

    /// The planet in the same world whose sea level is nearest to `node`; null if there is none.
    #[func]
    pub fn find_nearest(node: Option<Gd<Node3D>>) -> Option<Gd<Self>> {
        let node = Call("OctreePlanet.find_nearest").in_tree("node", node)?;
        let position = exact::global_transform(&node).translation;
        let distance = |planet: &Gd<Self>| {
            exact::pose(planet.upcast_ref()).translation.distance(position) - planet.bind().radius
        };
        let planets = registry::of(&node).members::<Self>().into_iter();
        planets.min_by(|a, b| distance(a).total_cmp(&distance(b)))
    }

    /// The chunks in use, hidden ones too. Together they are a closed surface. The planet frees
    /// them as the viewers move, so do not keep them.
    #[func(gd_self)]
    fn get_chunks(this: Gd<Self>) -> Array<Gd<PlanetChunk>> {
        let pose = exact::pose(this.upcast_ref());
        Self::with_visuals(&this, |visuals| visuals.chunks.nodes(pose)).unwrap_or_default()
    }

    /// Counts of `chunks`, `visible_chunks`, `triangles`, `visible_triangles`, `pending_chunks`,
    /// `plants`, `grass_blades`, `birds`, `sky_textures` and `queued_jobs`; of `colliders`, and of all
    /// `colliders_built` so far; of `edits`, the `unsaved_edits` among them, and the `edits_read` from its
    /// save; whether it `has_maps`, or needs none; the `voxel_size` in use; and the configuration
    /// `warnings`. It never waits, so edits count only once `has_maps` is true.
    #[func(gd_self)]
    fn get_stats(mut this: Gd<Self>) -> VarDictionary {
        let drawn = Self::with_visuals(&this, |it| {
            let (chunks, life, visible) = (&it.chunks, it.plants.counts(), it.chunks.visible());
            let sky = it.look.borrow().sky_textures.count();
            (
                [chunks.count(), visible.0, chunks.triangles(), visible.1, it.pending_chunks()],
                [life.plants, life.blades, life.birds, sky],
            )
        });
        let (chunks, life) = drawn.unwrap_or_default();
        let colliders = Self::with_runtime(&this, |it| Some(it.physics.as_ref()?.counts()));
        let mut planet = this.bind_mut();
        let lattice = planet.lattice();
        let mut stats = vdict! {
        "has_maps" => lattice.as_ref().is_some_and(|lattice| lattice.field().is_ready()),
        "queued_jobs" => workers::if_started().map_or(0, |pool| pool.queued() as i64),
        "voxel_size" => lattice.map_or(0.0, |lattice| lattice.cell_m(0)),
        "warnings" => &planet.get_configuration_warnings(),
        };
        let mut add = |names: &[&str], counts: &[usize]| {
            names.iter().zip(counts).for_each(|(name, count)| stats.set(*name, *count as i64))
        };
        add(
            &["chunks", "visible_chunks", "triangles", "visible_triangles", "pending_chunks"],
            &chunks,
        );
        add(&["plants", "grass_blades", "birds", "sky_textures"], &life);
        add(&["colliders", "colliders_built"], &colliders.flatten().unwrap_or_default());
        add(&["edits", "unsaved_edits", "edits_read"], &planet.save_link.counts());
        stats
    }
}

/// From above all ground, it does not wait for the maps.
fn altitude(
    plain: &Lattice,
    point: DVec3,
    edited: impl FnOnce() -> Option<Arc<Lattice>>,
) -> Option<f64> {
    match plain.field().is_ready() || point.length() < plain.field().outer_radius_m() {
        true => Some(edited()?.density(point).into()),
        false => Some(point.length() - plain.field().radius_m()),
    }
}

fn surface_radius(planet: &Snapshot, direction: &impl Coordinates) -> Option<f64> {
    let up = planet.call.direction(direction)?;
    Some(planet.edited()?.surface_radius_m(up))
}

fn density(planet: &Snapshot, position: &impl Coordinates) -> Option<f64> {
    let point = planet.call.position("position", position)?;
    Some(planet.edited()?.density(point).into())
}

impl OctreePlanet {
    pub(super) fn to_own_frame(
        &self,
        method: &'static str,
        name: &str,
        global: Vector3,
    ) -> Option<DVec3> {
        Some(exact::to_local(&self.base(), Call(method).position(name, &global)?))
    }
}

#[godot_dyn]
impl Surface for OctreePlanet {
    fn clearance_m(&mut self, point: DVec3) -> Option<f64> {
        self.finish_site();
        let position = exact::to_local(&self.base(), point);
        altitude(&*self.solid()?, position, || self.edited())
    }
}
