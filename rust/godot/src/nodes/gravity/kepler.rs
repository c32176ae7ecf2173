//! Two-body orbits, for scripts.

use glam::DVec3;
use godot::prelude::*;
use starloom_gravity::bodies::{POSITION, VELOCITY};
use starloom_gravity::kepler::{Elements, Orbit, TIME_S};

use crate::values::convert::to_exact;
use crate::values::{Call, Coordinates};

/// An ellipse or a hyperbola around one centre: Kepler's elements to and from a state.
///
/// Angles are in degrees. The reference plane is x-z and north is +y; longitude 0 is +z, and 90 is
/// +x. The `gravitational_parameter` is the gravitational constant times the sum of both masses.
/// Positions and velocities are three doubles, relative to the centre.
#[derive(GodotClass)]
#[class(tool, no_init, base = RefCounted)]
pub struct KeplerOrbit {
    orbit: Orbit,
}

#[godot_api]
impl KeplerOrbit {
    /// A hyperbola has an eccentricity over 1, and a negative semi-major axis. Null after an error.
    #[func]
    fn from_elements(
        gravitational_parameter: f64,
        semi_major_axis: f64,
        #[opt(default = 0.0)] eccentricity: f64,
        #[opt(default = 0.0)] inclination: f64,
        #[opt(default = 0.0)] ascending_node: f64,
        #[opt(default = 0.0)] argument_of_periapsis: f64,
        #[opt(default = 0.0)] mean_anomaly: f64,
    ) -> Option<Gd<Self>> {
        let elements = Elements {
            semi_major_axis,
            eccentricity,
            inclination: inclination.to_radians(),
            ascending_node: ascending_node.to_radians(),
            argument_of_periapsis: argument_of_periapsis.to_radians(),
            mean_anomaly: mean_anomaly.to_radians(),
        };
        let orbit = Orbit::from_elements(gravitational_parameter, elements);
        Call("KeplerOrbit.from_elements").accept(orbit).map(Self::of)
    }

    /// A level orbit gets its ascending node at 0, and a circle its periapsis at that node. Null
    /// after an error.
    #[func]
    fn from_state(
        gravitational_parameter: f64,
        position: PackedFloat64Array,
        velocity: PackedFloat64Array,
    ) -> Option<Gd<Self>> {
        let call = Call("KeplerOrbit.from_state");
        let position = call.accept(position.within("position", POSITION.max))?;
        let velocity = call.accept(velocity.within("velocity", VELOCITY.max))?;
        call.accept(Orbit::from_state(gravitational_parameter, position, velocity)).map(Self::of)
    }

    /// Where the body is, `time` seconds after the moment that the orbit was given for.
    #[func]
    fn get_position(&self, #[opt(default = 0.0)] time: f64) -> PackedFloat64Array {
        let state = self.state_at(Call("KeplerOrbit.get_position"), time);
        state.map(|(position, _)| to_exact(position)).unwrap_or_default()
    }

    /// Its velocity at that time.
    #[func]
    fn get_velocity(&self, #[opt(default = 0.0)] time: f64) -> PackedFloat64Array {
        let state = self.state_at(Call("KeplerOrbit.get_velocity"), time);
        state.map(|(_, velocity)| to_exact(velocity)).unwrap_or_default()
    }

    /// Negative for a hyperbola.
    #[func]
    fn get_semi_major_axis(&self) -> f64 {
        self.orbit.elements().semi_major_axis
    }

    /// 0 for a circle, and over 1 for a hyperbola.
    #[func]
    fn get_eccentricity(&self) -> f64 {
        self.orbit.elements().eccentricity
    }

    /// Against the x-z plane, from 0 to 180, whatever angle was given. Over 90, the body circles west.
    #[func]
    fn get_inclination(&self) -> f64 {
        self.orbit.elements().inclination.to_degrees()
    }

    /// The longitude at which the body rises through the x-z plane.
    #[func]
    fn get_ascending_node(&self) -> f64 {
        self.orbit.elements().ascending_node.to_degrees()
    }

    /// The angle from the ascending node to the nearest point.
    #[func]
    fn get_argument_of_periapsis(&self) -> f64 {
        self.orbit.elements().argument_of_periapsis.to_degrees()
    }

    /// At time 0. On an ellipse, 360 times the share of the period since the nearest point.
    #[func]
    fn get_mean_anomaly(&self) -> f64 {
        self.orbit.elements().mean_anomaly.to_degrees()
    }

    /// The least distance from the centre.
    #[func]
    fn get_periapsis(&self) -> f64 {
        self.orbit.periapsis()
    }

    /// The greatest distance from the centre; infinite for a hyperbola.
    #[func]
    fn get_apoapsis(&self) -> f64 {
        self.orbit.apoapsis()
    }

    /// In seconds; infinite for a hyperbola.
    #[func]
    fn get_period(&self) -> f64 {
        self.orbit.period_s()
    }
}

impl KeplerOrbit {
    pub fn of(orbit: Orbit) -> Gd<Self> {
        Gd::from_object(Self { orbit })
    }

    fn state_at(&self, call: Call, time_s: f64) -> Option<(DVec3, DVec3)> {
        call.number(TIME_S, time_s).map(|time_s| self.orbit.state_at(time_s))
    }
}
