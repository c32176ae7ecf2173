//! The moving frames that a scene can live in, and which of them suits a place.

use glam::DVec3;

use crate::force::Source;
use crate::{Body, BodyId, Law};

/// A frame is left only this much farther out than it is entered.
const HYSTERESIS: f64 = 1.05;

/// What a scene takes to be at rest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Frame {
    /// The world's own, in which bodies are computed.
    #[default]
    Inertial,
    /// Moves with a body, and keeps its axes.
    Following(BodyId),
    /// Moves and turns with a body, so that its ground stands still.
    Rotating(BodyId),
}

/// A body that has frames.
#[derive(Clone, Copy)]
pub struct Host {
    pub id: BodyId,
    pub body: Body,
    /// How far its rotating frame reaches.
    pub reach_m: f64,
}

/// How a frame moves at one moment, in inertial terms.
#[derive(Clone, Copy, Debug, Default)]
pub struct Motion {
    pub centre: DVec3,
    pub velocity: DVec3,
    /// Radians a second, along the axis.
    pub spin: DVec3,
}

/// The heavier body that `body` orbits: the one whose tide on it is strongest.
pub fn primary_of(
    body: &Body,
    all: impl IntoIterator<Item = (BodyId, Body)>,
) -> Option<(BodyId, Body)> {
    let tide = |other: &Body| other.mass / other.position.distance(body.position).powi(3);
    let others = all.into_iter().filter(|(_, other)| {
        other.mass >= body.mass && other.mass > 0.0 && other.position != body.position
    });
    others.max_by(|a, b| tide(&a.1).total_cmp(&tide(&b.1)))
}

impl Host {
    /// Laplace's sphere of influence. A body that orbits nothing rules everywhere. One that is too
    /// light to have a sphere gets room all the same, or it could never be caught up with.
    fn influence_m(&self, all: &[(BodyId, Body)]) -> f64 {
        primary_of(&self.body, all.iter().copied()).map_or(f64::INFINITY, |(_, primary)| {
            let apart_m = primary.position.distance(self.body.position);
            let sphere_m = apart_m * (self.body.mass / primary.mass).powf(0.4);
            if sphere_m > self.reach_m {
                sphere_m
            } else {
                (1000.0 * self.reach_m).min(0.01 * apart_m)
            }
        })
    }
}

fn least(frames: impl Iterator<Item = (f64, Frame)>) -> Option<Frame> {
    frames.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, frame)| frame)
}

impl Frame {
    /// The one that it moves with. `None` for the inertial frame.
    pub fn body(self) -> Option<BodyId> {
        match self {
            Self::Inertial => None,
            Self::Following(id) | Self::Rotating(id) => Some(id),
        }
    }

    /// The rotating frame that reaches `point`; inertial if none does.
    pub fn rotating_at(point: DVec3, hosts: &[Host]) -> Self {
        Self::Inertial.next_rotating(point, hosts).unwrap_or_default()
    }

    fn distance(self, point: DVec3, host: &Host, frame: Self) -> f64 {
        host.body.position.distance(point) / if frame == self { HYSTERESIS } else { 1.0 }
    }

    fn next_rotating(self, point: DVec3, hosts: &[Host]) -> Option<Self> {
        least(hosts.iter().filter_map(|host| {
            let frame = Self::Rotating(host.id);
            let distance = self.distance(point, host, frame);
            (distance < host.reach_m).then_some((distance - host.body.radius, frame))
        }))
    }

    /// The frame to go on in at `point`, after this one.
    pub fn next(self, point: DVec3, hosts: &[Host], all: &[(BodyId, Body)]) -> Self {
        let following = hosts.iter().filter_map(|host| {
            let (frame, influence_m) = (Self::Following(host.id), host.influence_m(all));
            (self.distance(point, host, frame) < influence_m).then_some((influence_m, frame))
        });
        self.next_rotating(point, hosts).or_else(|| least(following)).unwrap_or_default()
    }
}

impl Motion {
    /// The velocity of what rests in the frame at `point`.
    pub fn velocity_at(&self, point: DVec3) -> DVec3 {
        self.velocity + self.spin.cross(point - self.centre)
    }

    /// The centrifugal and the Coriolis acceleration, for a `velocity` within the frame.
    pub fn apparent_acceleration(&self, point: DVec3, velocity: DVec3) -> DVec3 {
        -self.spin.cross(self.spin.cross(point - self.centre) + 2.0 * velocity)
    }
}

/// The pull of `bodies` at `point`.
pub fn pull_of<'a>(
    law: &Law,
    bodies: impl IntoIterator<Item = &'a (BodyId, Body)>,
    point: DVec3,
) -> DVec3 {
    let pull = |(_, body): &(BodyId, Body)| {
        Source { position: body.position, mass: body.mass }.pull(point, law.softening)
    };
    law.gravitational_constant * bodies.into_iter().map(pull).sum::<DVec3>()
}
