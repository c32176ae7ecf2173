//! What scripts can ask a planet.

use glam::DVec3;
use godot::prelude::*;
use starloom_gravity::G;
use starloom_gravity::fall::point_gravity;
use starloom_space::sphere;

use super::OctreePlanet;
use super::chunk_node::PlanetChunk;
use crate::registry;
use crate::registry::roles::Surface;
use crate::schedule::workers;
use crate::values::convert::{narrow, to_exact};
use crate::values::{Call, Coordinates, LATITUDE, LONGITUDE, exact};

#[godot_api(secondary)]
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
    #[func]
    fn get_surface_radius(&mut self, direction: Vector3) -> f64 {
        self.surface_radius(Call("OctreePlanet.get_surface_radius"), &direction).unwrap_or(0.0)
    }

    /// As [method get_surface_radius], with a direction of three doubles.
    #[func]
    fn get_surface_radius_exact(&mut self, direction: PackedFloat64Array) -> f64 {
        self.surface_radius(Call("OctreePlanet.get_surface_radius_exact"), &direction)
            .unwrap_or(0.0)
    }

    /// Negative in rock, and about metres near the surface. Needs no chunk. 0 after an error.
    #[func]
    fn get_density(&mut self, position: Vector3) -> f64 {
        self.density(Call("OctreePlanet.get_density").position("position", &position))
    }

    /// As [method get_density], with a position of three doubles.
    #[func]
    fn get_density_exact(&mut self, position: PackedFloat64Array) -> f64 {
        self.density(Call("OctreePlanet.get_density_exact").position("position", &position))
    }

    /// About how far a point of the scene is above the ground; negative in rock. Needs no chunk.
    #[func]
    fn get_altitude(&mut self, global_position: Vector3) -> f64 {
        self.to_own_frame("OctreePlanet.get_altitude", "global_position", global_position)
            .map_or(0.0, |position| self.altitude(position))
    }

    /// The global unit vector that points away from the centre, at a point of the scene.
    #[func]
    fn get_up(&self, global_position: Vector3) -> Vector3 {
        let position = self.to_own_frame("OctreePlanet.get_up", "global_position", global_position);
        position.map_or(Vector3::ZERO, |position| self.to_scene(position.normalize_or(DVec3::Y)))
    }

    /// The global acceleration that this planet gives, at a point of the scene.
    #[func]
    fn get_gravity_at(&self, global_position: Vector3) -> Vector3 {
        let position =
            self.to_own_frame("OctreePlanet.get_gravity_at", "global_position", global_position);
        position.map_or(Vector3::ZERO, |position| {
            self.to_scene(point_gravity(position, self.radius, self.surface_gravity))
        })
    }

    /// In kilograms, from [member surface_gravity] and [member radius].
    #[func]
    fn get_mass(&self) -> f64 {
        self.surface_gravity * self.radius * self.radius / G
    }

    /// The first ground between two points of the scene, as its global `position` and `normal`,
    /// and its `distance`; empty if there is none. Needs no collider. It may miss rock thinner than
    /// half a voxel, or than an 8,000th of the ray.
    #[func]
    fn intersect_ray(&mut self, global_from: Vector3, global_to: Vector3) -> VarDictionary {
        const METHOD: &str = "OctreePlanet.intersect_ray";
        let hit = self.to_own_frame(METHOD, "global_from", global_from).and_then(|from| {
            let to = self.to_own_frame(METHOD, "global_to", global_to)?;
            self.edited()?.cast_ray(from, to)
        });
        let Some(hit) = hit else { return VarDictionary::new() };
        let position = narrow(exact::pose(&self.base()).transform_point3(hit.position));
        vdict! { "position" => position, "normal" => self.to_scene(hit.normal), "distance" => hit.distance_m }
    }

    /// The global point of the floor under a point of the scene, in a cave or tunnel too; from within
    /// rock, the nearest floor above. Needs no collider.
    #[func]
    fn find_floor(&mut self, global_position: Vector3) -> Vector3 {
        let point =
            self.to_own_frame("OctreePlanet.find_floor", "global_position", global_position);
        let floor =
            point.zip(self.edited()).map(|(point, lattice)| match lattice.density(point) < 0.0 {
                true => lattice.floor_above(point),
                false => lattice.ground_below(point),
            });
        floor.map_or(Vector3::ZERO, |floor| {
            narrow(exact::pose(&self.base()).transform_point3(floor))
        })
    }

    /// The share of the sky's light that reaches the camera: 1 in the open, and 0 deep in a cave or tunnel.
    #[func(gd_self)]
    fn get_daylight(this: Gd<Self>) -> f64 {
        Self::with_visuals(&this, |visuals| visuals.look.borrow().daylight()).unwrap_or(1.0)
    }

    /// The cave that is nearest to a direction; empty if none is within a dozen of their spacings. It has
    /// its mouth's `exact_position`, as three doubles, and a `path` along its floor to its largest
    /// chamber, as offsets from the mouth. Both are in the planet's frame.
    #[func]
    fn find_cave(&mut self, direction: Vector3) -> VarDictionary {
        let up = Call("OctreePlanet.find_cave").direction(&direction);
        let cave = up.zip(self.solid()).and_then(|(up, lattice)| lattice.nearest_cave(up));
        let Some(cave) = cave else { return VarDictionary::new() };
        let path: PackedVector3Array =
            cave.way().map(|point| narrow(point - cave.mouth())).collect();
        vdict! { "exact_position" => &to_exact(cave.mouth()), "path" => &path }
    }

    /// The direction of a good place to start: low, level ground above the sea, with a view.
    #[func]
    fn find_dry_site(&mut self) -> Vector3 {
        self.solid().map_or(Vector3::UP, |lattice| narrow(lattice.field().dry_site()))
    }

    /// The direction at these degrees north and east, as three doubles.
    #[func]
    fn get_direction_exact(latitude: f64, longitude: f64) -> PackedFloat64Array {
        let call = Call("OctreePlanet.get_direction_exact");
        let site = call.number(LATITUDE, latitude).and_then(|latitude| {
            Some(sphere::direction_at(latitude, call.number(LONGITUDE, longitude)?))
        });
        site.map(to_exact).unwrap_or_default()
    }

    /// The latitude and the longitude under a point of the scene, in degrees, as two doubles: what a
    /// [SurfaceAnchor] needs to stand there.
    #[func]
    fn get_coordinates(&self, global_position: Vector3) -> PackedFloat64Array {
        let call = Call("OctreePlanet.get_coordinates");
        let coordinates = call.position("global_position", &global_position).map(|global| {
            let point = exact::to_local(&self.base(), global);
            <[f64; 2]>::from(sphere::coordinates_of(point.normalize_or(DVec3::Y)))
        });
        coordinates.map(PackedFloat64Array::from).unwrap_or_default()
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

impl OctreePlanet {
    /// From above all ground, it does not wait for the maps.
    fn altitude(&mut self, position: DVec3) -> f64 {
        let Some(lattice) = self.solid() else { return 0.0 };
        if lattice.field().is_ready() || position.length() < lattice.field().outer_radius_m() {
            self.with_edits(lattice).density(position).into()
        } else {
            position.length() - lattice.field().radius_m()
        }
    }

    pub(super) fn to_own_frame(
        &self,
        method: &'static str,
        name: &str,
        global: Vector3,
    ) -> Option<DVec3> {
        Some(exact::to_local(&self.base(), Call(method).position(name, &global)?))
    }

    fn to_scene(&self, vector: DVec3) -> Vector3 {
        narrow(exact::pose(&self.base()).transform_vector3(vector))
    }

    fn surface_radius(&mut self, call: Call, direction: &impl Coordinates) -> Option<f64> {
        let up = call.direction(direction)?;
        Some(self.edited()?.surface_radius_m(up))
    }

    fn density(&mut self, position: Option<DVec3>) -> f64 {
        position
            .zip(self.edited())
            .map_or(0.0, |(position, lattice)| lattice.density(position).into())
    }
}

#[godot_dyn]
impl Surface for OctreePlanet {
    fn clearance_m(&mut self, point: DVec3) -> Option<f64> {
        let position = exact::to_local(&self.base(), point);
        Some(self.altitude(position))
    }
}
