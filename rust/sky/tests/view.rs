//! The light of a picture, against what geometry says.

use glam::{DAffine3, DVec3};
use starloom_sky::Scenery;
use starloom_sky::air::{Air, Tables};
use starloom_sky::daylight::DAY_EXPOSURE;
use starloom_sky::sun::{self, Sun};
use starloom_sky::view::{Eye, MOST_BODIES, Planet, ViewLighting};
use starloom_space::Seed;
use starloom_space::pose::Placement;

fn ball(centre: DVec3, radius_m: f64, scenery: &Scenery) -> Planet<'_> {
    let placement = Placement::unscaled(DAffine3::from_translation(centre));
    Planet::new(placement, radius_m, Seed::new(0), scenery)
}

fn star(centre: DVec3) -> Sun {
    Sun::star(DAffine3::from_translation(centre), 7e8, 5772.0, 1.0)
}

#[test]
fn noon_is_day_dusk_is_red_and_midnight_has_no_sun() {
    let (radius_m, scenery) = (6.371e6, Scenery::of("earthlike"));
    let tables = (Tables::new(Air::EARTH.around(radius_m).unwrap()), 0);
    let mut planet = ball(DVec3::ZERO, radius_m, &scenery);
    planet.tables = Some(&tables);
    let eye = Eye::new(DVec3::Y * (radius_m + 2.0), 0.0);
    let under = |planet, sun: DVec3| ViewLighting::new(&eye, &[star(sun * 1.5e11)], &[planet]);
    let [noon, dusk, night] =
        [DVec3::Y, DVec3::new(1.0, 0.03, 0.0), DVec3::NEG_Y].map(|sun| under(planet, sun));
    let redness = |light: &ViewLighting| light.sunlight[0].x / light.sunlight[0].z;
    assert!(noon.is_day() && !night.is_day() && night.sunlight[0].length() < 1e-6);
    assert!(redness(&dusk) > 2.0 * redness(&noon));
    planet.openness = 0.25;
    assert_eq!(under(planet, DVec3::Y).ambient, noon.ambient.map(|light| 0.25 * light));
}

#[test]
fn a_second_star_gives_light_by_the_inverse_square() {
    let suns = [star(DVec3::X * 3e11), star(DVec3::Y * 1e11)];
    let light = ViewLighting::new(&Eye::new(DVec3::ZERO, 0.0), &suns, &[]);
    assert!(light.axes[1].abs_diff_eq(DVec3::Y, 1e-12));
    assert_eq!(light.sunlight[1], suns[1].color * DAY_EXPOSURE);
    assert!((9.0 * light.sunlight[0]).abs_diff_eq(light.sunlight[1], 1e-12));
}

#[test]
fn the_largest_bodies_and_the_sun_are_kept_front_to_back_and_only_the_nearest_has_waves() {
    let scenery = Scenery::of("earthlike");
    let planets = Vec::from_iter(
        (0..12).map(|at| ball(DVec3::X * 1e6 * f64::from(at * 5 % 12 + 1), 1e4, &scenery)),
    );
    let light = ViewLighting::new(&Eye::new(DVec3::ZERO, 0.0), &[star(DVec3::Y * 1e15)], &planets);
    // A block starts its fourth slot with the radius and the eye's altitude.
    let distances =
        Vec::from_iter(light.bodies.iter().map(|body| body.block[3].x + body.block[3].y));
    assert_eq!(distances, [1e6, 2e6, 3e6, 4e6, 5e6, 6e6, 7e6, 1e15][..MOST_BODIES]);
    assert_eq!(light.bodies.iter().rposition(|body| body.waves.is_some()), Some(0));
    assert_eq!((light.home, light.planets.len()), (Some(0), 12));
}

#[test]
fn a_sun_that_follows_never_sets_and_stays_while_it_is_high() {
    let mut towards = None;
    for up in (0..200).map(|step| Seed::new(step / 2).direction()) {
        towards = sun::follow(towards, up).map(|axes| axes.z_axis).or(towards);
        assert!(towards.unwrap().dot(up) > 0.6 && sun::follow(towards, up).is_none());
    }
}
