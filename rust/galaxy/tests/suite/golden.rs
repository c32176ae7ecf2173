//! Generator 1 gives the same stars and systems for a seed, bit for bit, on every machine.
//!
//! People settle these places. A change that alters these hashes alters their galaxies.

use std::collections::BTreeSet;

use glam::DVec3;
use starloom_galaxy::sector::Visitor;
use starloom_galaxy::star::{TIER, TIERS, seed_in};
use starloom_galaxy::system::{Body, Look, System};
use starloom_galaxy::{Galaxy, Physique, Sector, Settings, Star};
use starloom_sky::{Scenery, sea};
use starloom_space::{Generator, Seed};
use starloom_terrain::Preset;

use crate::{SUN, disc, field};

const STARS: [u64; 4] =
    [0x60d1_32ed_5979_c0a1, 0x480a_6e94_61d1_6ed2, 0x92f6_1e22_16c6_f8e7, 0xbef3_811e_7514_3cd6];
const SYSTEMS: u64 = 0xf3dc_0cd1_f0f4_e167;
const SCENERIES: [u64; 7] = [
    0x2fd2_9865_8a0a_251f,
    0x667a_913d_5b58_06b6,
    0x1133_c392_cf17_e891,
    0xcdab_9731_d658_80f1,
    0xcbd3_7ad2_9b93_b094,
    0xcbd3_7ad2_9b93_b094,
    0x178f_9aef_3827_4cc2,
];

/// Takes each value by its name, so that the order of a struct's fields does not matter.
struct Hasher(Seed);

impl Hasher {
    fn hash(add: impl FnOnce(&mut Self)) -> u64 {
        let mut hasher = Self(Seed::new(0));
        add(&mut hasher);
        hasher.0.bits()
    }

    fn integer(&mut self, value: i64) {
        self.0 = self.0.child(value as u64);
    }

    fn numbers(&mut self, values: &[f64]) {
        values.iter().for_each(|value| self.integer(value.to_bits() as i64));
    }

    fn vectors(&mut self, values: &[DVec3]) {
        values.iter().for_each(|value| self.numbers(&value.to_array()));
    }

    fn text(&mut self, text: &str) {
        self.0 = self.0.named(text).child(text.len() as u64);
    }

    fn optional<T>(&mut self, value: Option<T>, add: impl FnOnce(&mut Self, T)) {
        self.integer(value.is_some().into());
        if let Some(value) = value {
            add(self, value);
        }
    }

    fn physique(&mut self, star: Physique) {
        self.numbers(&[star.mass, star.kelvin, star.luminosity, star.visual, star.radius()]);
        self.text(&star.class());
    }

    fn stars(&mut self, galaxy: &Galaxy) {
        // The Sun's place, the core, the rim, the halo, and a place far outside.
        let places = [SUN, DVec3::ZERO, DVec3::X * 45e3, DVec3::Y * 12e3, DVec3::splat(-3e5)];
        let near = places.into_iter().flat_map(|place| galaxy.find_nearest(place, 40));
        let of_each_mass = (0..TIERS).flat_map(|tier| stars_of_tier(galaxy, tier));
        for star in near.chain(of_each_mass) {
            let Sector { tier, level, cell } = star.sector;
            for part in [tier.into(), level.into(), cell.x, cell.y, cell.z, star.index.into()] {
                self.integer(part);
            }
            self.vectors(&[star.position]);
            self.integer(star.seed);
            self.text(&star.name());
            self.physique(star.physique());
        }
    }

    fn scenery(&mut self, scenery: Scenery) {
        self.optional(scenery.air, |hasher, air| {
            hasher.numbers(&[air.height_m, air.density, air.ozone_density, air.haze]);
            hasher.numbers(&[air.dust_density, air.dust_height, air.dust_anisotropy]);
            hasher.vectors(&[air.wavelengths_nm, air.dust_color, air.ozone_color]);
        });
        self.optional(scenery.sea, |hasher, sea| {
            hasher.text(match sea.kind {
                sea::Kind::Water => "water",
                sea::Kind::Lava => "lava",
                sea::Kind::Ice => "ice",
            });
            hasher.vectors(&[sea.deep_color, sea.shallow_color]);
            hasher.numbers(&[sea.clarity_m, sea.wave_height_m, sea.wave_length_m]);
            hasher.numbers(&[sea.foam, sea.glow, sea.pack_ice]);
        });
        self.optional(scenery.clouds, |hasher, clouds| {
            hasher.numbers(&[clouds.coverage, clouds.altitude_m, clouds.thickness_m]);
            hasher.numbers(&[clouds.density, clouds.wind_m_s]);
            hasher.vectors(&[clouds.color]);
        });
        self.optional(scenery.rings, |hasher, rings| {
            hasher.numbers(&[rings.inner_radius, rings.outer_radius, rings.density]);
            hasher.vectors(&[rings.color]);
        });
        self.optional(scenery.bands, |hasher, bands| {
            hasher.vectors(&[bands.zone_color, bands.belt_color]);
            hasher.vectors(&[bands.storm_color, bands.pole_color]);
            hasher.numbers(&[bands.count, bands.turbulence, bands.storminess]);
        });
    }

    fn look(&mut self, look: Look) {
        self.text(look.name());
        self.vectors(&[look.tint]);
        self.optional(look.polar_caps, |hasher, caps| hasher.numbers(&[caps]));
        self.scenery(look.scenery);
        let climate = look.climate;
        self.numbers(&[climate.starlight, climate.axial_tilt_deg]);
        self.numbers(&[climate.greenhouse, climate.rainfall]);
    }

    fn body(&mut self, body: &Body) {
        self.text(&body.name);
        self.text(body.kind.name());
        self.optional(body.parent, |hasher, parent| hasher.integer(parent as i64));
        self.integer(body.seed);
        self.numbers(&[body.mass_kg, body.radius_m, body.day_s, body.kelvin]);
        let orbit = body.orbit;
        self.numbers(&[orbit.semi_major_axis, orbit.eccentricity, orbit.inclination]);
        self.numbers(&[orbit.ascending_node, orbit.argument_of_periapsis, orbit.mean_anomaly]);
        self.numbers(&body.axes.to_array());
        self.optional(body.look, Self::look);
    }

    fn system(&mut self, system: &System) {
        self.physique(system.star);
        self.numbers(&[system.scale, system.belt_m[0], system.belt_m[1], system.frost_line_m]);
        self.numbers(&system.tilt.to_cols_array());
        self.integer(system.home() as i64);
        system.bodies.iter().for_each(|body| self.body(body));
    }
}

/// Some stars of one range of mass around the Sun's place. Heavy ones are too rare to be among the
/// nearest of all stars.
fn stars_of_tier(galaxy: &Galaxy, tier: usize) -> Vec<Star> {
    struct Within(f64, Vec<Star>);
    impl Visitor for Within {
        fn enters(&mut self, cube: &Sector) -> bool {
            cube.squared_distance(SUN) <= self.0 * self.0
        }
        fn wants(&mut self, star: &Star) -> bool {
            star.position.distance(SUN) <= self.0
        }
        fn take(&mut self, star: Star) {
            self.1.push(star);
        }
    }
    let mut within = Within(libm::cbrt(10_000.0 / TIER[tier].share), Vec::new());
    galaxy.visit(tier as u8, SUN, &mut within);
    assert!(!within.1.is_empty(), "found no star of tier {tier}");
    within.1.sort_by_key(|star| star.seed);
    within.1
}

/// Each shape of galaxy, with its default settings and with others.
fn galaxy_settings() -> [Settings; 4] {
    let unusual = Settings {
        seed: -3,
        is_infinite: false,
        density: 0.4,
        diameter_ly: 70_000.0,
        thickness_ly: 900.0,
        bulge: 0.7,
        arm_count: 5,
        arm_pitch_deg: 28.0,
    };
    [*disc(7).settings(), *field(7).settings(), unusual, Settings { is_infinite: true, ..unusual }]
}

/// Seeds as people type them and seeds of stars of every mass, at life size and at a game's size.
fn seeds_and_scales() -> impl Iterator<Item = (i64, f64)> {
    let of_stars = (0..320).map(|index| seed_in(index as u8 % TIERS as u8, Seed::new(index)));
    (-20..80).chain(of_stars).flat_map(|seed| [(seed, 1.0), (seed, 1e-4)])
}

#[test]
fn every_machine_gives_the_golden_stars() {
    let hash = |settings| Hasher::hash(|hasher| hasher.stars(&Galaxy::new(settings).unwrap()));
    let hashes = galaxy_settings().map(hash);
    assert_eq!(hashes, STARS, "{hashes:#x?}");
}

#[test]
fn every_machine_gives_the_golden_systems() {
    let systems = Vec::from_iter(seeds_and_scales().map(|(seed, scale)| System::new(seed, scale)));
    let bodies = || systems.iter().flat_map(|system| &system.bodies);
    let kinds = BTreeSet::from_iter(bodies().map(|body| body.kind.name()));
    let looks = BTreeSet::from_iter(bodies().filter_map(|body| Some(body.look?.name())));
    assert_eq!((kinds.len(), looks.len()), (6, 7), "the sample has {kinds:?} and {looks:?}");
    let hash = Hasher::hash(|hasher| systems.iter().for_each(|system| hasher.system(system)));
    assert_eq!(hash, SYSTEMS, "{hash:#x}");
}

#[test]
fn each_preset_has_its_golden_scenery() {
    use Preset::*;
    let presets = [Earthlike, Desert, Ice, Lava, Moon, Asteroid].map(Scenery::of);
    let sceneries = presets.into_iter().chain([Scenery::gas_giant()]);
    let hashes = Vec::from_iter(sceneries.map(|it| Hasher::hash(|hasher| hasher.scenery(it))));
    assert_eq!(hashes, SCENERIES, "{hashes:#x?}");
}

/// Generator 2 has no rules of its own yet. It leaves this test when it gets some.
#[test]
fn generators_1_and_2_give_the_golden_galaxy_when_asked_for_by_name() {
    for generator in [Generator::V1, Generator::V2] {
        let galaxies = galaxy_settings().map(|it| Galaxy::for_generator(generator, it).unwrap());
        let stars = galaxies.map(|galaxy| Hasher::hash(|hasher| hasher.stars(&galaxy)));
        let systems = Hasher::hash(|hasher| {
            for (seed, scale) in seeds_and_scales() {
                hasher.system(&System::for_generator(generator, seed, scale));
            }
        });
        assert_eq!((stars, systems), (STARS, SYSTEMS), "{generator:?}");
    }
}
