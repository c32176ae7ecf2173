//! What scripts can ask about a planet's climate, rivers and plants.

use glam::DVec3;
use godot::classes::Image;
use godot::prelude::*;
use starloom_life::spots::{Spot, dry_spots};
use starloom_life::{Item, Stratum};
use starloom_settings::Limit;
use starloom_settings::script_api;
use starloom_terrain::field::River;
use starloom_terrain::views::View;

use super::OctreePlanet;
use super::snapshot::Snapshot;
use crate::render::image_of;
use crate::values::convert::{flatten, narrow, to_exact};
use crate::values::{Call, Coordinates};

const MAP_WIDTH: Limit = Limit::new("width", 16.0, 4096.0);
/// In spacings of the closest stratum.
const MOST_SPACINGS: f64 = 300.0;
const SPOT_SPACING_M: Limit = Limit::new("spacing", 0.1, 1e8);
const MOST_SPOT_SPACINGS: f64 = 50.0;

#[script_api(secondary)]
impl OctreePlanet {
    /// The yearly means in a direction: the ground's `elevation` in metres above sea level,
    /// `temperature` in °C, `precipitation` in mm, `wind` in m/s in the planet's frame, the name of
    /// the main `biome` ("" with none), and the number of the `plate`. Empty after an error. It waits
    /// for the planet's maps.
    #[func(gd_self)]
    #[any_thread]
    fn get_climate(this: Gd<Self>, direction: Vector3) -> VarDictionary {
        Snapshot::of(this, "OctreePlanet.get_climate")
            .and_then(|it| it.climate(&direction))
            .unwrap_or_default()
    }

    /// As [method get_climate], with a direction of three doubles.
    #[func(gd_self)]
    #[any_thread]
    fn get_climate_exact(this: Gd<Self>, direction: PackedFloat64Array) -> VarDictionary {
        Snapshot::of(this, "OctreePlanet.get_climate_exact")
            .and_then(|it| it.climate(&direction))
            .unwrap_or_default()
    }

    /// An equirectangular picture of one of the MAP constants, with north up and longitude 0 in the
    /// middle. `width` is an even number from 16 to 4,096. It paints about a million pixels a second,
    /// on the calling thread. Null after an error.
    #[func(gd_self)]
    #[any_thread]
    fn get_map_image(
        this: Gd<Self>,
        view: i64,
        #[opt(default = 1024)] width: i64,
    ) -> Option<Gd<Image>> {
        let call = Call("OctreePlanet.get_map_image");
        let view = call.number(Limit::new("view", 1.0, View::ALL.len() as f64), view as f64)?;
        let width = call.even(MAP_WIDTH, width)?;
        let bytes = View::ALL[view as usize - 1].paint(
            Snapshot::of(this, call.0)?.drawn.field(),
            width,
            0..width / 2,
        );
        image_of(width, &bytes)
    }

    /// Every river, the longest first, from its spring down to the sea, a last lake, or a wider
    /// river. Each has `points`, on its surface, as a flat list of doubles in the planet's frame, and
    /// one of `widths` in metres for each. It winds between them.
    #[func(gd_self)]
    #[any_thread]
    fn get_rivers(this: Gd<Self>) -> Array<VarDictionary> {
        let describe = |River { points, widths_m }| {
            vdict! { "points" => &flatten(&points), "widths" => &PackedFloat64Array::from(widths_m) }
        };
        let rivers =
            Snapshot::of(this, "OctreePlanet.get_rivers").map(|it| it.drawn.field().rivers());
        rivers.into_iter().flatten().map(describe).collect()
    }

    /// The trees, bushes and rocks within `radius` metres of the ground under a point of the scene,
    /// drawn or not. Each has its foot's global `position` and its `exact_position` in the planet's
    /// frame, its `size` and `form`, and the indices of its `biome` and of its `plant` in that.
    /// `radius` is at most 300 times the least spacing: 540 m by default.
    #[func(gd_self)]
    #[any_thread]
    fn get_plants(this: Gd<Self>, global_position: Vector3, radius: f64) -> Array<VarDictionary> {
        Snapshot::at(this, "OctreePlanet.get_plants", global_position)
            .and_then(|(it, point)| it.plants(point, radius))
            .unwrap_or_default()
    }

    /// Places for your own things: on dry ground no steeper than 25°, at least `spacing` metres apart,
    /// and within `radius` of a point of the scene, nearest first. They follow from the terrain and
    /// `seed` alone. Each has a lasting `id` of 48 bits, its global `position` and `normal`, and its `exact_position`
    /// in the planet's frame. `radius` is at most 50 spacings. Both are measured at sea level.
    #[func(gd_self)]
    #[any_thread]
    fn find_dry_spots(
        this: Gd<Self>,
        global_position: Vector3,
        radius: f64,
        spacing: f64,
        #[opt(default = 0)] seed: i64,
    ) -> Array<VarDictionary> {
        let Some((planet, point)) =
            Snapshot::at(this, "OctreePlanet.find_dry_spots", global_position)
        else {
            return Array::new();
        };
        let describe = |spot: Spot| {
            vdict! {
                "id" => (spot.seed.bits() >> 16) as i64,
                "position" => planet.point_to_scene(spot.position),
                "normal" => planet.vector_to_scene(spot.normal),
                "exact_position" => &to_exact(spot.position),
            }
        };
        let spots = planet.call.number(SPOT_SPACING_M, spacing).and_then(|spacing_m| {
            let limit = Limit::new("radius", 0.0, MOST_SPOT_SPACINGS * spacing_m);
            let (up, reach_m) = (point.normalize_or(DVec3::Y), planet.call.number(limit, radius)?);
            Some(dry_spots(&planet.drawn, up, reach_m, spacing_m, seed))
        });
        spots.into_iter().flatten().map(describe).collect()
    }
}

impl Snapshot {
    fn climate(&self, direction: &impl Coordinates) -> Option<VarDictionary> {
        let (up, field) = (self.call.direction(direction)?, self.drawn.field());
        let (_, land) = field.lands_towards(&[up]).pop()?;
        let biome = land.biomes.main().map_or("", |biome| &field.recipe().biomes[biome].name);
        Some(vdict! {
            "elevation" => field.surface_radius_m(up) - field.radius_m(),
            "temperature" => land.celsius,
            "precipitation" => land.rain_mm,
            "wind" => narrow(field.wind(up)),
            "biome" => biome,
            "plate" => i64::from(field.maps().plates.of_cell[land.place.spot.nearest()]),
        })
    }

    fn plants(&self, point: DVec3, reach_m: f64) -> Option<Array<VarDictionary>> {
        let (up, lattice, life) = (point.normalize_or(DVec3::Y), self.edited()?, &self.life);
        let least_m = life.ecology().rules.spacings_m.into_iter().fold(f64::MAX, f64::min);
        let most_m = (MOST_SPACINGS * least_m * life.scale()).ceil();
        let reach_m = self.call.number(Limit::new("radius", 0.0, most_m), reach_m)?;
        let (ground, pose) = (up * life.field().surface_radius_m(up), self.pose);
        let describe = |item: Item| {
            vdict! {
                "position" => narrow(pose.transform_point3(item.position)),
                "exact_position" => &to_exact(item.position),
                "size" => item.size_m,
                "form" => life.plant(&item).shape.form as i64,
                "biome" => item.biome,
                "plant" => item.plant,
            }
        };
        let around =
            |stratum| life.standing(&lattice, &life.items_around(stratum, ground, reach_m));
        let items = Stratum::ALL.into_iter().flat_map(around);
        Some(items.filter(|item| item.position.distance(ground) <= reach_m).map(describe).collect())
    }
}
