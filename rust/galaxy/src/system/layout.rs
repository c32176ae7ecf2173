//! The planets of a system, spaced so that they stay where they are.

use std::f64::consts::PI;

use glam::DQuat;
use starloom_gravity::G;
use starloom_gravity::kepler::Elements;
use starloom_space::Seed;

use super::{Body, Kind, Look, System, moons};
use crate::draws::Draws;
use crate::mechanics::{EARTH_KG, EARTH_M, ball_kg, orbit, period_s, roche_limit_m};
use crate::{AU_M, Physique, SUN_MASS_KG, SUN_RADIUS_M};

const HOUR_S: f64 = 3600.0;
/// In astronomical units, around a star as bright as the Sun.
const FROST_LINE: f64 = 2.7;
/// A system grows with the root of its star's luminosity, up to this many times. Beyond that its
/// planets are hotter instead, since it would reach to the next star.
const LARGEST_SIZE: f64 = 10.0;
/// In mutual Hill radii. Ten keep planets apart for billions of orbits (Chambers et al., 1996).
const LEAST_SPACING: f64 = 11.0;
const HEAVIEST_SHARE: f64 = 9e-4;
/// Giants that circle in about these ratios of time pump up each other's eccentricity.
const RESONANCES: [f64; 3] = [1.5, 2.0, 3.0];
/// Of systems, that have an evolved world; and the gravity at its far ends, in m/s².
const EVOLVED_SHARE: f64 = 0.3;
const EVOLVED_GRAVITY: f64 = 2.0;
const ASTEROIDS: usize = 3;

fn tilted(draws: &mut Draws, most: f64) -> DQuat {
    DQuat::from_rotation_y(draws.angle()) * DQuat::from_rotation_z(draws.between(0.0, most))
}

struct Plan {
    star: Physique,
    star_kg: f64,
    frost_line_m: f64,
    draws: Draws,
}

impl Plan {
    /// That of a planet that keeps warmth as Earth does.
    fn kelvin_at(&self, axis_m: f64) -> f64 {
        288.0 * (self.star.luminosity.sqrt() * AU_M / axis_m).sqrt()
    }

    /// The mass, the radius, and whether it is a giant.
    fn size(&mut self, axis_m: f64, is_home: bool) -> (f64, f64, bool) {
        let is_giant = axis_m > self.frost_line_m && self.draws.chance(0.8);
        let earths = match (is_giant, is_home) {
            (true, _) => {
                self.draws.log_between(12.0, 400.0).min(HEAVIEST_SHARE * self.star_kg / EARTH_KG)
            }
            (_, true) => self.draws.log_between(0.65, 1.4),
            _ => self.draws.log_between(0.04, 2.5),
        };
        // After Chen and Kipping (2017). Above Saturn's mass, giants hardly grow.
        let radii = if is_giant {
            (0.81 * libm::pow(earths, 0.55)).min(self.draws.between(9.5, 11.5))
        } else {
            libm::pow(earths, 0.279)
        };
        (earths * EARTH_KG, radii * EARTH_M, is_giant)
    }

    /// The ratio of two neighbours' distances: `wanted`, or more if they need it.
    fn ratio(&self, masses_kg: f64, wanted: f64) -> f64 {
        let half = 0.5 * LEAST_SPACING * libm::cbrt(masses_kg / (3.0 * self.star_kg));
        let ratio = wanted.max((1.0 + half) / (1.0 - half));
        let periods = ratio * ratio.sqrt();
        if RESONANCES.iter().any(|resonance| (periods / resonance - 1.0).abs() < 0.04) {
            ratio * 1.06
        } else {
            ratio
        }
    }

    /// The distances and sizes, innermost first. They are laid out both ways from one in the warm zone.
    fn ladder(&mut self) -> Vec<(f64, (f64, f64, bool))> {
        let count = self.draws.count(3, 8);
        let is_home = self.draws.chance(0.7);
        let share =
            if is_home { self.draws.between(0.9, 1.1) } else { self.draws.log_between(0.55, 1.6) };
        let first_m = share * self.star.luminosity.sqrt().min(LARGEST_SIZE) * AU_M;
        let mut rungs = vec![(first_m, self.size(first_m, is_home))];
        for _ in 0..self.draws.count(usize::from(count > 4), (count - 2).min(3)) {
            let (last_m, (last_kg, ..)) = rungs[0];
            let (size, wanted) = (self.size(0.0, false), self.draws.between(1.5, 2.3));
            let axis_m = last_m / self.ratio(last_kg + size.0, wanted);
            let star_m = self.star.radius() * SUN_RADIUS_M;
            if axis_m > (1.5 * roche_limit_m(self.star_kg, size.0, size.1)).max(6.0 * star_m) {
                rungs.insert(0, (axis_m, size));
            }
        }
        while let Some(&(last_m, (last_kg, ..))) = rungs.last().filter(|_| rungs.len() < count) {
            let mut wanted = self.draws.between(1.5, 2.1);
            // The last planet of a small system lies beyond the frost line, if that is in reach.
            if rungs.len() + 1 == count && last_m * 4.0 > self.frost_line_m {
                wanted = wanted.max(1.15 * self.frost_line_m / last_m);
            }
            let size = self.size(last_m * wanted, false);
            rungs.push((last_m * self.ratio(last_kg + size.0, wanted), size));
        }
        rungs
    }

    fn planet(&mut self, letter: char, axis_m: f64, size: (f64, f64, bool)) -> Body {
        let ((mass_kg, radius_m, is_giant), kelvin) = (size, self.kelvin_at(axis_m));
        let draws = &mut Draws::new(self.draws.seed());
        let hours = if is_giant { draws.between(9.0, 18.0) } else { draws.log_between(16.0, 44.0) };
        let (seed, orbit) = (moons::ground_seed(draws), orbit(draws, axis_m, 0.025, 0.04));
        let axes = tilted(draws, 0.5);
        Body {
            name: format!("Planet {letter}"),
            kind: Kind::Planet,
            parent: Some(0),
            seed,
            mass_kg,
            radius_m,
            orbit,
            day_s: hours * HOUR_S,
            axes,
            kelvin,
            look: Some(if is_giant {
                Look::giant(draws, mass_kg / EARTH_KG)
            } else {
                Look::rocky(draws, kelvin, mass_kg / EARTH_KG).under(kelvin, axes * glam::DVec3::Y)
            }),
        }
    }

    fn rubble(&mut self, name: String, kind: Kind, radius_m: f64, orbit: Elements) -> Body {
        Body {
            name,
            kind,
            parent: Some(0),
            seed: moons::ground_seed(&mut self.draws),
            mass_kg: ball_kg(radius_m, if kind == Kind::Comet { 600.0 } else { 2600.0 }),
            radius_m,
            orbit,
            day_s: self.draws.between(6.0, 14.0) * HOUR_S,
            axes: tilted(&mut self.draws, PI),
            kelvin: 0.95 * self.kelvin_at(orbit.semi_major_axis),
            look: Some(Look::rubble()),
        }
    }

    /// In the widest gap between the planets, if that has room. Otherwise beyond them.
    fn belt(&self, rungs: &[(f64, (f64, f64, bool))]) -> [f64; 2] {
        let clear = |mass_kg: f64| 1.12 + 6.0 * libm::cbrt(mass_kg / (3.0 * self.star_kg));
        let gaps = rungs
            .windows(2)
            .map(|pair| [pair[0].0 * clear(pair[0].1.0), pair[1].0 / clear(pair[1].1.0)]);
        let widest = gaps.max_by(|a, b| (a[1] / a[0]).total_cmp(&(b[1] / b[0])));
        let beyond = rungs.last().map_or(AU_M, |(axis_m, size)| 1.2 * axis_m * clear(size.0));
        let [inner, outer] =
            widest.filter(|gap| gap[1] > 1.15 * gap[0]).unwrap_or([beyond, 1.4 * beyond]);
        [inner, outer.min(1.5 * inner)]
    }

    /// Steeply inclined, with its periapsis far from the planets' plane, so that it misses them all.
    fn comet(&mut self) -> Body {
        let periapsis_m =
            self.draws.between(0.6, 1.0) * self.star.luminosity.sqrt().min(LARGEST_SIZE) * AU_M;
        let eccentricity = self.draws.between(0.8, 0.93);
        let orbit = Elements {
            semi_major_axis: periapsis_m / (1.0 - eccentricity),
            eccentricity,
            inclination: self.draws.between(0.9, 2.2),
            ascending_node: self.draws.angle(),
            argument_of_periapsis: self.draws.between(1.0, 2.1),
            mean_anomaly: -self.draws.between(0.0, 0.08),
        };
        let radius_m = self.draws.log_between(3e3, 2e4);
        self.rubble("Comet".into(), Kind::Comet, radius_m, orbit)
    }
}

pub fn system(star: Physique, seed: Seed) -> System {
    let (star_kg, frost_line_m) =
        (star.mass * SUN_MASS_KG, FROST_LINE * star.luminosity.sqrt() * AU_M);
    let mut plan = Plan { star, star_kg, frost_line_m, draws: Draws::new(seed) };
    let mut bodies = vec![Body {
        name: "Star".into(),
        kind: Kind::Star,
        parent: None,
        seed: moons::ground_seed(&mut plan.draws),
        mass_kg: star_kg,
        radius_m: star.radius() * SUN_RADIUS_M,
        orbit: Elements::default(),
        day_s: plan.draws.between(10.0, 40.0) * 24.0 * HOUR_S,
        axes: DQuat::IDENTITY,
        kelvin: star.kelvin,
        look: None,
    }];
    let rungs = plan.ladder();
    let shortest_year_s = period_s(star_kg, rungs[0].0);
    for (&(axis_m, size), letter) in rungs.iter().zip('b'..) {
        let planet = plan.planet(letter, axis_m, size);
        let host =
            moons::Host { planet: &planet, index: bodies.len(), letter, star_kg, shortest_year_s };
        let moons = host.moons(&mut Draws::new(plan.draws.seed()));
        bodies.push(planet);
        bodies.extend(moons);
    }
    let belt_m = plan.belt(&rungs);
    for number in 1..=ASTEROIDS {
        let axis_m = belt_m[0] + (belt_m[1] - belt_m[0]) * number as f64 / (ASTEROIDS + 1) as f64;
        let (orbit, radius_m) =
            (orbit(&mut plan.draws, axis_m, 0.04, 0.08), plan.draws.log_between(2e4, 2e5));
        bodies.push(plan.rubble(format!("Asteroid {number}"), Kind::Asteroid, radius_m, orbit));
    }
    let comet = plan.comet();
    if plan.draws.unit() < EVOLVED_SHARE {
        let axis_m = belt_m[0] + 0.1 * (belt_m[1] - belt_m[0]);
        let (orbit, radius_m) =
            (orbit(&mut plan.draws, axis_m, 0.02, 0.08), plan.draws.between(200.0, 400.0));
        let rock = plan.rubble("Oddity".into(), Kind::Evolved, radius_m, orbit);
        let mass_kg = EVOLVED_GRAVITY * radius_m * radius_m / G;
        bodies.push(Body { mass_kg, day_s: f64::INFINITY, ..rock });
    }
    bodies.push(comet);
    System { star, scale: 1.0, bodies, belt_m, frost_line_m, tilt: seed.named("tilt").rotation() }
}
