//! Two-body orbits in closed form: ellipses, parabolas and hyperbolas.
//!
//! The reference plane is x-z and north is +y. Longitude 0 is +z and 90° is +x, as on a planet.
//! Motion is solved in the universal anomaly χ from periapsis, which is smooth through e = 1.

use std::f64::consts::{PI, TAU};

use glam::{DQuat, DVec3};
use starloom_settings::{Limit, OutOfRange};

/// The range of μ, which is G times the sum of both masses.
pub const PARAMETER: Limit = Limit::new("gravitational_parameter", 1e-60, 1e60);
/// The range of times for [`Orbit::state_at`], which leaves the check to its caller.
pub const TIME_S: Limit = Limit::new("time", -1e30, 1e30);
/// An eccentricity, or the sine of an inclination, below this is rounding.
const ROUNDING: f64 = 1e-13;

/// Why a state or some elements give no orbit.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum OrbitError {
    #[error("the velocity is zero or along the position, so the orbit has no plane")]
    Radial,
    #[error(
        "eccentricity is 1, which no semi-major axis describes: use a state, or a value beside 1"
    )]
    Parabolic,
    #[error(transparent)]
    Element(#[from] OutOfRange),
}

/// Angles are in radians. A hyperbola has a negative semi-major axis.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Elements {
    pub semi_major_axis: f64,
    pub eccentricity: f64,
    pub inclination: f64,
    /// Its longitude.
    pub ascending_node: f64,
    pub argument_of_periapsis: f64,
    /// At time zero.
    pub mean_anomaly: f64,
}

/// A conic about a primary at the origin, and where the body is on it at time zero.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Orbit {
    /// G times the sum of both masses.
    parameter: f64,
    periapsis: f64,
    /// 1 / the semi-major axis.
    alpha: f64,
    eccentricity: f64,
    /// Inclination, ascending node and argument of periapsis.
    angles: [f64; 3],
    since_periapsis_s: f64,
}

/// Stumpff's C(z) and S(z).
fn stumpff(z: f64) -> (f64, f64) {
    let root = z.abs().sqrt();
    if root < 1.0 {
        let series = |first: f64| {
            (0..9).rev().fold(1.0, |sum, k| {
                1.0 - z * sum / ((2.0 * f64::from(k) + first) * (2.0 * f64::from(k) + first + 1.0))
            })
        };
        (series(3.0) / 2.0, series(4.0) / 6.0)
    } else if z > 0.0 {
        ((1.0 - root.cos()) / z, (root - root.sin()) / (z * root))
    } else {
        ((1.0 - root.cosh()) / z, (root - root.sinh()) / (z * root))
    }
}

/// Of a circle through `offset` from its centre. It lies in the plane of `heading` and turns that
/// way; if `heading` names no plane, it is as level as can be, and turns east.
pub fn circular_velocity(parameter: f64, softening: f64, offset: DVec3, heading: DVec3) -> DVec3 {
    let across = |axis: DVec3| axis.cross(offset.normalize_or_zero()).try_normalize();
    let normal = Some(offset.normalize_or_zero().cross(heading.normalize_or_zero()))
        .filter(|normal| normal.length() > 1e-6);
    let direction = normal.and_then(across).or_else(|| across(DVec3::Y)).unwrap_or(DVec3::X);
    let square = offset.length_squared();
    direction * (parameter * square / (square + softening * softening).powf(1.5)).sqrt()
}

impl Orbit {
    /// `parameter` is G times the sum of both masses. An eccentricity of exactly 1 is refused.
    pub fn from_elements(parameter: f64, elements: Elements) -> Result<Self, OrbitError> {
        PARAMETER.check(parameter)?;
        let eccentricity = Limit::new("eccentricity", 0.0, 1e12).check(elements.eccentricity)?;
        let (least, most) = match eccentricity {
            1.0 => return Err(OrbitError::Parabolic),
            ..1.0 => (1e-30, 1e30),
            _ => (-1e30, -1e-30),
        };
        let axis = Limit::new("semi_major_axis", least, most).check(elements.semi_major_axis)?;
        let angle = |name, value| Limit::new(name, -1e12, 1e12).check(value);
        Ok(Self {
            parameter,
            periapsis: axis * (1.0 - eccentricity),
            alpha: axis.recip(),
            eccentricity,
            angles: [
                angle("inclination", elements.inclination)?,
                angle("ascending_node", elements.ascending_node)?,
                angle("argument_of_periapsis", elements.argument_of_periapsis)?,
            ],
            since_periapsis_s: angle("mean_anomaly", elements.mean_anomaly)?
                * (axis.abs().powi(3) / parameter).sqrt(),
        })
    }

    /// A level orbit has its ascending node at 0, and a circle its periapsis at that node.
    pub fn from_state(
        parameter: f64,
        position: DVec3,
        velocity: DVec3,
    ) -> Result<Self, OrbitError> {
        PARAMETER.check(parameter)?;
        let (momentum, distance) = (position.cross(velocity), position.length());
        let is_planar = momentum.length() > ROUNDING * distance * velocity.length();
        let normal = momentum.try_normalize().filter(|_| is_planar).ok_or(OrbitError::Radial)?;
        let tilt = DVec3::Y.cross(normal);
        let node = if tilt.length() > ROUNDING { tilt.normalize() } else { DVec3::Z };
        let pointer = velocity.cross(momentum) / parameter - position / distance;
        let (eccentricity, alpha) =
            (pointer.length(), 2.0 / distance - velocity.length_squared() / parameter);
        let apse = if eccentricity > ROUNDING { pointer } else { node };
        let angle = |from: DVec3, to: DVec3| from.cross(to).dot(normal).atan2(from.dot(to));
        let periapsis = momentum.length_squared() / parameter / (1.0 + eccentricity);

        let (root, outwards) = (alpha.abs().sqrt(), position.dot(velocity) / parameter.sqrt());
        let chi = if alpha > 0.0 && eccentricity < 0.5 {
            // Near a circle only the angle from the chosen periapsis says where the body is.
            let (sine, cosine) = (0.5 * angle(apse, position)).sin_cos();
            2.0 * ((1.0 - eccentricity).sqrt() * sine).atan2((1.0 + eccentricity).sqrt() * cosine)
                / root
        } else if alpha > 0.0 {
            (outwards * root).atan2(1.0 - distance * alpha) / root
        } else if alpha < 0.0 {
            (outwards * root / eccentricity).asinh() / root
        } else {
            outwards
        };
        let angles = [tilt.length().atan2(normal.y), node.x.atan2(node.z), angle(node, apse)];
        let orbit =
            Self { parameter, periapsis, alpha, eccentricity, angles, since_periapsis_s: 0.0 };
        Ok(Self { since_periapsis_s: orbit.time_at(chi), ..orbit })
    }

    /// The inclination is from 0 to half a turn. The other angles are from 0 to a whole turn, but for a
    /// hyperbola's mean anomaly.
    pub fn elements(&self) -> Elements {
        let [tilt, node, argument] = self.angles;
        // Tilting the other way is the same as tilting about the opposite node.
        let tilt = if tilt.abs() > PI { (tilt + PI).rem_euclid(TAU) - PI } else { tilt };
        let turned = |angle: f64| (angle + if tilt < 0.0 { PI } else { 0.0 }).rem_euclid(TAU) % TAU;
        let (inclination, ascending_node, argument_of_periapsis) =
            (tilt.abs(), turned(node), turned(argument));
        let mean_anomaly =
            self.since_periapsis_s * (self.parameter * self.alpha.abs().powi(3)).sqrt();
        Elements {
            semi_major_axis: self.alpha.recip(),
            eccentricity: self.eccentricity,
            inclination,
            ascending_node,
            argument_of_periapsis,
            mean_anomaly: if self.alpha > 0.0 {
                mean_anomaly.rem_euclid(TAU) % TAU
            } else {
                mean_anomaly
            },
        }
    }

    /// The least distance from the primary's centre.
    pub fn periapsis(&self) -> f64 {
        self.periapsis
    }

    /// Infinite for an orbit that is not closed.
    pub fn apoapsis(&self) -> f64 {
        2.0 / self.alpha.max(0.0) - self.periapsis
    }

    /// Infinite for an orbit that is not closed.
    pub fn period_s(&self) -> f64 {
        TAU / (self.parameter * self.alpha.max(0.0).powi(3)).sqrt()
    }

    /// Kepler's equation: √μ t = q χ + e χ³ S(α χ²).
    fn time_at(&self, chi: f64) -> f64 {
        let (_, s) = stumpff(self.alpha * chi * chi);
        (self.periapsis * chi + self.eccentricity * chi.powi(3) * s) / self.parameter.sqrt()
    }

    /// The position and the velocity, `time_s` after the moment that the orbit was given for.
    pub fn state_at(&self, time_s: f64) -> (DVec3, DVec3) {
        let (mut since_s, period_s) = (self.since_periapsis_s + time_s, self.period_s());
        if period_s.is_finite() {
            since_s %= period_s;
            since_s -= period_s * (since_s / period_s).round();
        }
        // Time grows with χ, and the bits of a positive number with its value: 63 halvings find it.
        let bits = (0..63).rev().fold(0u64, |low, bit| {
            let trial = low | 1 << bit;
            if self.time_at(f64::from_bits(trial)) <= since_s.abs() { trial } else { low }
        });
        let chi = f64::from_bits(bits).copysign(since_s);
        let z = self.alpha * chi * chi;
        let (c, s) = stumpff(z);
        let (sine, root_latus) =
            (chi * (1.0 - z * s), (self.periapsis * (1.0 + self.eccentricity)).sqrt());
        let rate = self.parameter.sqrt() / (self.periapsis + self.eccentricity * chi * chi * c);
        let [inclination, node, argument] = self.angles;
        let turn = DQuat::from_rotation_y(node)
            * DQuat::from_rotation_z(inclination)
            * DQuat::from_rotation_y(argument);
        (
            turn * DVec3::new(root_latus * sine, 0.0, self.periapsis - chi * chi * c),
            turn * DVec3::new(root_latus * (1.0 - z * c), 0.0, -sine) * rate,
        )
    }
}
