//! Checks on what scripts pass in. Each failure pushes one error that names the cause.

use glam::DVec3;
use godot::prelude::*;
use starloom_settings::{Limit, OutOfRange};
use starloom_space::Generator;

use crate::values::convert::widen;
use crate::values::threads;

pub const LATITUDE: Limit = Limit::new("latitude", -90.0, 90.0);
pub const LONGITUDE: Limit = Limit::new("longitude", -360.0, 360.0);
pub const ALTITUDE_M: Limit = Limit::new("altitude", -1e8, 1e13);
pub const GENERATOR: Limit =
    Limit::new("generator_version", 1.0, Generator::NEWEST.number() as f64);
/// Squares of larger coordinates would overflow a single-precision result.
const FARTHEST_M: f64 = 1e18;

/// A `Vector3`, or its `Exact` twin.
pub trait Coordinates {
    fn numbers(&self) -> Vec<f64>;

    fn within(&self, name: &str, most: f64) -> Result<DVec3, String> {
        match self.numbers()[..] {
            [x, y, z] if [x, y, z].iter().all(|part| part.abs() <= most) => Ok(DVec3::new(x, y, z)),
            [x, y, z] => Err(format!(
                "{name} is ({x:?}, {y:?}, {z:?}), but must be finite and within ±{most:e}"
            )),
            ref other => Err(format!("{name} has {} numbers, but must have 3", other.len())),
        }
    }
}

impl Coordinates for Vector3 {
    fn numbers(&self) -> Vec<f64> {
        widen(*self).to_array().into()
    }
}

impl Coordinates for PackedFloat64Array {
    fn numbers(&self) -> Vec<f64> {
        self.to_vec()
    }
}

/// Its parts may be over 1, for glow, but not so far that a shader overflows.
pub fn check_color(name: &'static str, color: Color) -> Result<Color, OutOfRange> {
    let parts = [color.r, color.g, color.b, color.a].map(|part| (name, part.into(), 0.0, 100.0));
    Limit::check_all(parts).map(|()| color)
}

/// The method or property being called, such as `OctreePlanet.get_density`.
#[derive(Clone, Copy)]
pub struct Call(pub &'static str);

impl Call {
    pub fn refuse<T>(self, cause: impl std::fmt::Display) -> Option<T> {
        godot_error!("{}: {cause}.", self.0);
        None
    }

    pub fn accept<T>(self, result: Result<T, impl std::fmt::Display>) -> Option<T> {
        result.map_or_else(|cause| self.refuse(cause), Some)
    }

    pub fn number(self, limit: Limit, value: f64) -> Option<f64> {
        self.accept(limit.check(value))
    }

    /// Sets `field` if `value` is a sound colour.
    pub fn assign_color(self, name: &'static str, value: Color, field: &mut Color) {
        *field = self.accept(check_color(name, value)).unwrap_or(*field);
    }

    pub fn even(self, limit: Limit, value: i64) -> Option<usize> {
        let count = self.number(limit, value as f64)? as usize;
        let refuse = || self.refuse(format!("{} is {value}, but must be even", limit.name));
        count.is_multiple_of(2).then_some(count).or_else(refuse)
    }

    pub fn generator(self, version: i64) -> Option<Generator> {
        self.accept(Generator::from_number(version))
    }

    /// Whether `value` is one of `count` numbered choices.
    pub fn choice(self, name: &'static str, value: i64, count: usize) -> bool {
        self.number(Limit::new(name, 0.0, count as f64 - 1.0), value as f64).is_some()
    }

    /// The choice with this name, in any letter case.
    pub fn named<T>(
        self,
        name: &GString,
        choices: impl IntoIterator<Item = (&'static str, T)>,
    ) -> Option<T> {
        let (name, mut names) = (name.to_string(), Vec::new());
        let mut choices = choices.into_iter().inspect(|(known, _)| names.push(*known));
        let found = choices.find(|(known, _)| known.eq_ignore_ascii_case(name.trim()));
        found.map(|(_, choice)| choice).or_else(|| {
            self.refuse(format!("name is {name:?}, but must be one of {}", names.join(", ")))
        })
    }

    pub fn position(self, name: &str, value: &impl Coordinates) -> Option<DVec3> {
        self.accept(value.within(name, FARTHEST_M))
    }

    /// The unit vector along `value`.
    pub fn direction(self, value: &impl Coordinates) -> Option<DVec3> {
        let direction = self.position("direction", value)?;
        direction
            .try_normalize()
            .or_else(|| self.refuse("direction is (0, 0, 0), but must not be zero"))
    }

    pub fn in_tree<T: Inherits<Node>>(self, name: &str, node: Option<Gd<T>>) -> Option<Gd<T>> {
        match node {
            Some(node) if node.is_instance_valid() && threads::refuses(&node, self.0) => None,
            Some(node) if node.is_instance_valid() && node.upcast_ref().is_inside_tree() => {
                Some(node)
            }
            Some(_) => self
                .refuse(format!("{name} is not in the scene tree, but must be added to it first")),
            None => self.refuse(format!("{name} is null, but must be a node")),
        }
    }
}
