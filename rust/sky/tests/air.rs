//! The tables against a path tracer, which shares nothing with them but the air's coefficients.
//!
//! The rendered tests read its results from `REFERENCE`. To write that anew after a change to the
//! default air, run these tests with `STARLOOM_WRITE_REFERENCE` set.

use std::f64::consts::{PI, TAU};

use fastrand::Rng;
use glam::DVec3;
use serde_json::{Value, json};
use starloom_sky::air::{Air, GROUND_ALBEDO, Medium, Tables};
use starloom_sky::daylight::{Daylight, Spot};

const REFERENCE: &str =
    concat!(env!("CARGO_MANIFEST_DIR"), "/../../godot_project/tests/rendered/sky_reference.json");
const EARTH_M: f64 = 6.371e6;
const PATHS: usize = 30_000;
/// A name, the altitude, and in degrees the sun's elevation, the view's, and the azimuth between
/// them. Last is the tolerance, as a share of the brightest channel.
const CASES: [(&str, f64, f64, f64, f64, f64); 9] = [
    ("noon, near the sun", 100.0, 60.0, 40.0, 0.0, 0.1),
    ("noon, square to the sun", 100.0, 60.0, 30.0, 180.0, 0.1),
    ("noon, the horizon", 100.0, 60.0, 3.0, 90.0, 0.15),
    ("sunset, near the sun", 100.0, 2.0, 6.0, 20.0, 0.15),
    ("sunset, the zenith", 100.0, 2.0, 80.0, 0.0, 0.15),
    ("sunset, away from the sun", 100.0, 2.0, 15.0, 180.0, 0.15),
    ("orbit, the low limb", 4e5, 50.0, -19.5, 90.0, 0.1),
    ("orbit, the high limb", 4e5, 50.0, -19.15, 90.0, 0.1),
    ("orbit, the limb against the light", 4e5, 10.0, -19.2, 0.0, 0.1),
];

struct Tracer {
    air: Medium,
    channel: usize,
    sun: DVec3,
}

fn around(axis: DVec3, cosine: f64, random: &mut Rng) -> DVec3 {
    let ((x, y), (sine, turn)) = (axis.any_orthonormal_pair(), (TAU * random.f64()).sin_cos());
    axis * cosine + (x * sine + y * turn) * (1.0 - cosine * cosine).max(0.0).sqrt()
}

fn direction(elevation_deg: f64, azimuth_deg: f64) -> DVec3 {
    let ((up, level), (sine, cosine)) =
        (elevation_deg.to_radians().sin_cos(), azimuth_deg.to_radians().sin_cos());
    DVec3::new(level * cosine, up, level * sine)
}

impl Tracer {
    /// Scattering by gas and by dust, and extinction.
    fn at(&self, point: DVec3) -> [f64; 3] {
        let (air, height) = (&self.air, (point.length() - EARTH_M).max(0.0));
        let gas = air.gas[self.channel] * (-height / 8000.0).exp();
        let dust = air.dust * (-height / air.dust_height_m).exp();
        let ozone = air.ozone[self.channel] * (1.0 - (height - 25e3).abs() / 15e3).max(0.0);
        [gas, dust * air.dust_albedo[self.channel], gas + dust + ozone]
    }

    /// Where a ray is in the air, and whether it ends on the ground.
    fn stretch(&self, from: DVec3, way: DVec3) -> (f64, f64, bool) {
        let along = -from.dot(way);
        let chord = |radius: f64| (along * along - from.length_squared() + radius * radius).sqrt();
        let (top, ground) = (chord(EARTH_M + self.air.top_m), along - chord(EARTH_M));
        ((along - top).max(0.0), if ground > 0.0 { ground } else { along + top }, ground > 0.0)
    }

    fn sunlight(&self, point: DVec3) -> f64 {
        let (_, end, is_shaded) = self.stretch(point, self.sun);
        let depth = |step: u8| {
            let share = (f64::from(step) + 0.5) / 32.0;
            self.at(point + self.sun * end * share * share)[2] * end * share / 16.0
        };
        if is_shaded { 0.0 } else { PI * (-(0..32).map(depth).sum::<f64>()).exp() }
    }

    /// One path's estimate of the radiance, by delta tracking.
    fn trace(&self, mut point: DVec3, mut way: DVec3, random: &mut Rng) -> f64 {
        let g = self.air.anisotropy[self.channel];
        let henyey =
            |cosine: f64| (1.0 - g * g) / (4.0 * PI * (1.0 + g * g - 2.0 * g * cosine).powf(1.5));
        let (mut light, mut weight) = (0.0, 1.0);
        let most = self.at(DVec3::Y * EARTH_M)[2] + self.air.ozone[self.channel];
        loop {
            let (mut t, end, ends_on_ground) = self.stretch(point, way);
            let collision = loop {
                t -= (1.0 - random.f64()).ln() / most;
                let air = self.at(point + way * t.min(end));
                if t >= end || random.f64() * most < air[2] {
                    break (t < end).then_some(air);
                }
            };
            point += way * t.min(end);
            if let Some([gas, dust, extinction]) = collision {
                let (cosine, is_dust) = (way.dot(self.sun), random.f64() * (gas + dust) < dust);
                let lobes = |cosine: f64| {
                    1.5 * (1.0 + cosine * cosine) / if is_dust { 2.0 + g * g } else { 2.0 }
                };
                weight *= (gas + dust) / extinction;
                light += weight
                    * self.sunlight(point)
                    * lobes(cosine)
                    * if is_dust { henyey(cosine) } else { 0.25 / PI };
                let even = 2.0 * random.f64() - 1.0;
                let turn = if is_dust {
                    (1.0 + g * g - ((1.0 - g * g) / (1.0 + g * even)).powi(2)) / (2.0 * g)
                } else {
                    even
                };
                (way, weight) = (around(way, turn, random), weight * lobes(turn));
            } else if ends_on_ground {
                let up = point.normalize();
                (point, weight) = (up * (EARTH_M + 0.01), weight * GROUND_ALBEDO);
                light += weight * self.sunlight(point) * up.dot(self.sun).max(0.0) / PI;
                way = around(up, random.f64().sqrt(), random);
            } else {
                return light;
            }
        }
    }
}

#[test]
fn the_tables_and_the_rendered_tests_reference_agree_with_a_path_tracer() {
    let air = Air::EARTH.around(EARTH_M).unwrap();
    let (tables, mut random) = (Tables::new(air), Rng::with_seed(1));
    let traced = CASES.map(|(_, altitude_m, sun, view, azimuth, _)| {
        DVec3::from_array([0, 1, 2].map(|channel| {
            let tracer = Tracer { air, channel, sun: direction(sun, 0.0) };
            let path = |_| {
                tracer.trace(
                    DVec3::Y * (EARTH_M + altitude_m),
                    direction(view, azimuth),
                    &mut random,
                )
            };
            (0..PATHS).map(path).sum::<f64>() / PATHS as f64
        }))
    });
    if std::env::var_os("STARLOOM_WRITE_REFERENCE").is_some() {
        let line = |((name, altitude, sun, view, azimuth, tolerance), light): (_, DVec3)| {
            let radiance = light.to_array().map(|part| (part * 1e6).round() / 1e6);
            json!({"name": name, "altitude": altitude, "sun": sun, "view": view, "azimuth": azimuth, "tolerance": tolerance, "radiance": radiance}).to_string()
        };
        let lines: Vec<String> = CASES.into_iter().zip(traced).map(line).collect();
        std::fs::write(REFERENCE, format!("[\n{}\n]\n", lines.join(",\n"))).unwrap();
    }
    let stored: Value = serde_json::from_str(&std::fs::read_to_string(REFERENCE).unwrap()).unwrap();
    for (index, ((name, altitude_m, sun, view, azimuth, tolerance), traced)) in
        CASES.into_iter().zip(traced).enumerate()
    {
        let miss = |light: DVec3| (light - traced).abs().max_element() / traced.max_element();
        let stored = DVec3::from_array(
            [0, 1, 2].map(|channel| stored[index]["radiance"][channel].as_f64().unwrap()),
        );
        assert!(miss(stored) < 0.04, "{name}: {stored} is stored, but {traced} is traced");
        if altitude_m < air.top_m {
            let light = tables.radiance(
                altitude_m,
                view.to_radians().sin(),
                sun.to_radians().sin(),
                azimuth.to_radians().cos(),
            );
            println!("{name}: {:.3}", miss(light));
            assert!(miss(light) < tolerance, "{name}: {light}, but {traced} is traced");
        }
    }
}

#[test]
fn noon_is_blue_sunset_is_red_and_night_is_dark_at_any_radius() {
    for radius_m in [200.0, 2e4, EARTH_M] {
        let tables = Tables::new(Air::EARTH.around(radius_m).unwrap());
        let at = |sun| {
            Daylight::at(&Spot {
                radius_m,
                altitude_m: 0.0,
                sun,
                tables: Some(&tables),
                sea: None,
                clouds: None,
            })
        };
        let (noon, sunset, night) = (at(0.9), at(0.02), at(-0.9));
        assert!(noon.sky[0].z > 2.0 * noon.sky[0].x && noon.sun.min_element() > 0.6, "{noon:?}");
        assert!(
            sunset.sun.x > 10.0 * sunset.sun.z && sunset.sky[1].x > sunset.sky[1].z,
            "{sunset:?}"
        );
        assert!(night.sun == DVec3::ZERO && night.sky[0].z < 1e-3 * noon.sky[0].z, "{night:?}");
        assert!(noon.gain < sunset.gain && sunset.gain < night.gain);
    }
}

#[test]
fn any_air_within_the_limits_gives_finite_light() {
    let mut random = Rng::with_seed(2);
    let mut pick = |values: [f64; 3]| values[random.usize(..3)];
    for _ in 0..16 {
        let air = Air {
            height_m: pick([100.0, 8e4, 1e8]),
            density: pick([0.0, 1.0, 100.0]),
            wavelengths_nm: DVec3::new(200.0, 550.0, 2000.0),
            dust_density: pick([0.0, 1.0, 300.0]),
            dust_color: DVec3::new(0.0, pick([0.0, 0.5, 1.0]), pick([0.0, 1.0, 1.0])),
            dust_height: pick([0.05, 0.2, 1.0]),
            dust_anisotropy: pick([0.0, 0.7, 0.95]),
            ..Air::EARTH
        };
        assert_eq!(air.check(), Ok(()));
        let bytes = Tables::new(air.around(pick([1.0, 200.0, EARTH_M])).unwrap()).bytes();
        let is_sane = |half: &[u8]| {
            (0.0..4.0).contains(&half::f16::from_le_bytes([half[0], half[1]]).to_f32())
        };
        assert!(bytes.chunks(2).all(is_sane), "{air:?}");
    }
    assert_eq!(Air { height_m: 0.0, ..Air::EARTH }.around(EARTH_M), None);
}
