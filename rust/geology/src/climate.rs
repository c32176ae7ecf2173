//! Yearly means of temperature, wind and rain.

use glam::{DVec3, Vec3};
use starloom_settings::Settings;
use starloom_space::{Seed, sphere};

use crate::Grid;

/// How much colder the air is for each metre of height, on Earth.
pub const LAPSE_PER_M: f64 = 0.0065;
/// Earth's temperature without its air.
const BARE_EARTH_K: f64 = 255.0;
/// Moisture is carried on a grid of its own, so that finer maps take no more sweeps to settle.
const AIR_CELLS: usize = 40_000;
const LAPS: usize = 4;
/// Air takes up the sea's moisture over this many radians.
const SOAKING: f32 = 0.1;
/// Air that climbs this far keeps 1/e of its moisture.
const WRINGING_M: f32 = 3600.0;
/// Gusts from all sides, in m/s. They carry moisture where belts meet and the mean wind is nil.
const EDDIES: f32 = 0.45;

/// Every 7.5° of latitude: wind to the east and to the pole in m/s; how readily the air rains; and
/// how much of its moisture it loses in a radian over land. Air rises at the equator and along the
/// storm tracks, and sinks over the subtropics.
const BELTS: [[f64; 4]; 13] = [
    [-4.5, 0.0, 1.55, 0.5],
    [-5.5, -2.0, 1.3, 0.8],
    [-6.0, -2.5, 0.75, 2.4],
    [-4.0, -1.5, 0.45, 4.6],
    [0.0, 0.0, 0.55, 4.2],
    [4.5, 1.2, 1.1, 2.2],
    [7.5, 1.8, 1.65, 1.4],
    [7.0, 1.5, 1.8, 1.1],
    [3.0, 0.3, 1.6, 1.0],
    [-1.5, -1.0, 1.25, 1.0],
    [-3.0, -1.5, 0.9, 1.0],
    [-2.0, -1.0, 0.7, 1.0],
    [0.0, 0.0, 0.6, 1.0],
];

/// The rain of a whole planet, for those who need nothing else of its maps.
pub trait RainMap {
    /// In a year, in this unit direction from the centre.
    fn rain_mm_at(&self, up: glam::DVec3) -> f64;
}

/// What a user asks of the climate.
#[derive(Clone, Copy, Debug, PartialEq, Settings)]
#[settings(touches = Ground)]
pub struct Climate {
    /// As a share of what Earth gets.
    #[setting(default = 1.0, range = 0..=100, slider = 0..=3)]
    pub starlight: f64,
    /// Tilt evens out the year's light. Between 55° and 125° the poles are the warmer.
    #[setting(name = axial_tilt, default = 23.4, range = 0..=180, step = 0.1, unit = "°")]
    pub axial_tilt_deg: f64,
    /// What the air adds to the mean temperature.
    #[setting(default = 33.0, range = 0..=500, slider = 0..=100, step = 0.1, unit = "K")]
    pub greenhouse: f64,
    /// Multiplies all rain.
    #[setting(default = 1.0, range = 0..=10, slider = 0..=3)]
    pub rainfall: f64,
}

impl Climate {
    /// Its 33 K of greenhouse bring the mean to about 15 °C.
    pub const EARTH: Self = Self::defaults();

    /// With the starlight that gives about this mean temperature.
    pub fn with_mean_kelvin(self, kelvin: f64) -> Self {
        let share = (kelvin - self.greenhouse).max(0.0) / BARE_EARTH_K;
        Self { starlight: (share * share * share * share).min(100.0), ..self }
    }

    /// At sea level, where the sine of the latitude is `y`. The year's sunlight goes as
    /// 1 − ⅝ P₂(cos tilt) P₂(y), and winds even out much of the difference (North, 1975).
    fn celsius(&self, y: f64) -> f64 {
        let legendre = |x: f64| 1.5 * x * x - 0.5;
        let bare_k = BARE_EARTH_K * self.starlight.sqrt().sqrt();
        let contrast = -0.625 * legendre(libm::cos(self.axial_tilt_deg.to_radians()));
        // Polar ice mirrors the light, which deepens the cold.
        let shape = legendre(y) + 0.45 * (libm::pow(y, 10.0) - 1.0 / 11.0);
        bare_k * (1.0 + 0.185 * contrast * shape) + self.greenhouse - 273.15
    }
}

/// For each cell.
#[derive(Debug)]
pub struct Weather {
    /// At sea level.
    pub celsius: Vec<f32>,
    /// In a year.
    pub rain_mm: Vec<f32>,
    /// In m/s.
    pub winds: Vec<Vec3>,
}

/// The wind, the readiness to rain and the drying at `up`, where the belts have strayed by `wobble`.
fn belt(up: DVec3, wobble: f32) -> (DVec3, f64, f64) {
    let latitude = libm::asin(up.y).to_degrees() + 14.0 * f64::from(wobble) * (1.0 - up.y * up.y);
    let place = (latitude.abs() / 7.5).min(11.999);
    let (from, to, share) = (BELTS[place as usize], BELTS[place as usize + 1], place.fract());
    let [east, poleward, raininess, drying] =
        std::array::from_fn(|i| from[i] + (to[i] - from[i]) * share);
    let wind = sphere::standing_axes(up) * DVec3::new(east, 0.0, -poleward * latitude.signum());
    (wind, raininess, drying)
}

impl Weather {
    /// `heights_m` are as on Earth. With `has_sea`, what lies below 0 is water.
    pub fn new(
        grid: &Grid,
        seed: Seed,
        climate: &Climate,
        heights_m: &[f32],
        has_sea: bool,
    ) -> Self {
        let floor_m = if has_sea { 0.0 } else { f32::MIN };
        let mut ground_m: Vec<f32> = heights_m.iter().map(|height| height.max(floor_m)).collect();
        grid.blur(&mut ground_m, 1);
        let air = Grid::new(AIR_CELLS.min(grid.cells()));
        let wobbles = air.noise(seed.named("belts"), 0.8, 0.45);
        let spells = air.noise(seed.named("spells"), 0.45, 0.6);
        let under = |&up: &DVec3| {
            let spot = grid.locate(up);
            (spot.blend(&ground_m) as f32, has_sea && spot.blend(heights_m) < 0.0)
        };
        let moisture = carry(&air, &wobbles, &air.points().iter().map(under).collect::<Vec<_>>());

        let mut weather = Self { celsius: Vec::new(), rain_mm: Vec::new(), winds: Vec::new() };
        // Slopes are per radian, and a coarse grid has gentler ones.
        let steep_m = 500.0 / grid.spacing().max(0.012);
        for (cell, &up) in grid.points().iter().enumerate() {
            let spot = air.locate(up);
            let (wobble, spell) = (spot.blend(&wobbles), spot.blend(&spells));
            let (wind, raininess, _) = belt(up, wobble as f32);
            let celsius = climate.celsius(up.y) + 3.0 * (wobble * up.y - spell);
            let climb = grid.slope(&ground_m, cell).dot(wind) / (wind.length() + 1.0) / steep_m;
            // Warm air holds more water, until the seas boil.
            let holding = libm::exp(0.045 * (celsius.min(32.0) - 15.0) + 0.7 * spell);
            let lifting = libm::exp(0.9 * climb / (1.0 + climb.abs()));
            let rain_mm = 1150.0 * holding * raininess * lifting * (spot.blend(&moisture) + 0.04);
            weather.celsius.push(celsius.max(-273.15) as f32);
            weather.rain_mm.push((rain_mm * climate.rainfall) as f32);
            weather.winds.push(wind.as_vec3());
        }
        weather
    }
}

/// The air's moisture, from 0 to 1, in the steady state. Each cell takes its air from upwind, so
/// sweeps towards the four quarters carry it across the planet in a few laps.
fn carry(air: &Grid, wobbles: &[f32], ground: &[(f32, bool)]) -> Vec<f32> {
    let points = air.points();
    let step = air.spacing() as f32;
    let balance = |cell: usize| {
        let (wind, _, drying) = belt(points[cell], wobbles[cell]);
        let (height_m, is_sea) = ground[cell];
        let (mut shares, mut total) = ([0.0; 6], 0.0);
        for (share, next) in shares.iter_mut().zip(air.neighbours(cell)) {
            let inflow =
                wind.dot((points[cell] - points[next]).normalize()).max(0.0) as f32 + EDDIES;
            *share = inflow * libm::expf(-(height_m - ground[next].0).max(0.0) / WRINGING_M);
            total += inflow;
        }
        let change = step * if is_sea { 1.0 / SOAKING } else { 0.45 * drying as f32 };
        // Land gives back some of its rain, most of all where little is lost.
        let steady = if is_sea {
            1.0
        } else {
            (0.33 / drying as f32).min(0.6) * libm::expf(-height_m.max(0.0) / WRINGING_M)
        };
        let gained = steady * change / (1.0 + change);
        (shares.map(|share| share / (total * (1.0 + change))), gained)
    };
    let balances: Vec<([f32; 6], f32)> = (0..air.cells()).map(balance).collect();
    let places: Vec<(f64, f64)> = points.iter().map(|&up| sphere::coordinates_of(up)).collect();
    let sorted = |key: fn(&(f64, f64)) -> f64| {
        let mut cells: Vec<usize> = (0..air.cells()).collect();
        cells.sort_by(|&a, &b| key(&places[a]).total_cmp(&key(&places[b])));
        cells
    };
    let orders = [sorted(|place| place.1), sorted(|place| place.0)];
    let mut moisture: Vec<f32> = ground.iter().map(|&(_, is_sea)| f32::from(is_sea)).collect();
    for order in orders.iter().cycle().take(2 * LAPS) {
        for &cell in order.iter().chain(order.iter().rev()) {
            let (shares, gained) = &balances[cell];
            let brought =
                shares.iter().zip(air.neighbours(cell)).map(|(s, next)| s * moisture[next]);
            moisture[cell] = gained + brought.sum::<f32>();
        }
    }
    moisture
}
