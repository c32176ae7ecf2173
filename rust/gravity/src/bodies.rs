//! The state of a system, and the checks on what users put into it.

use glam::DVec3;
use starloom_settings::{Limit, OutOfRange};

/// In a world's arrays. Followed bodies come on top.
pub const MAX_BODIES: usize = 10_000_000;
/// The range of [`Body::mass`]. With 0, a body is pulled and pulls nothing.
pub const MASS: Limit = Limit::new("mass", 0.0, 1e60);
/// The range of [`Body::radius`].
pub const RADIUS: Limit = Limit::new("radius", 0.0, 1e30);
/// The range of each coordinate. A step that leaves it is a [`GravityError::Runaway`].
pub const POSITION: Limit = Limit::new("position", -1e30, 1e30);
/// The range of each component.
pub const VELOCITY: Limit = Limit::new("velocity", -1e30, 1e30);

/// Stays with a body when others are removed.
pub type BodyId = u32;
/// Bodies from this id on are followed one by one, at every moment. Those of arrays come before.
pub const FIRST_FOLLOWED: BodyId = MAX_BODIES as BodyId;

/// Why bodies or settings were refused, or why a world could not go on.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum GravityError {
    #[error("body {id}: {cause}")]
    Body { id: BodyId, cause: OutOfRange },
    #[error(
        "{name} has {given} numbers, but must have {each} for each of the {bodies} bodies: {}",
        mismatch(*given, *each, *bodies)
    )]
    Length { name: &'static str, given: usize, each: usize, bodies: usize },
    #[error("there are {0} bodies, but the most allowed is {MAX_BODIES}")]
    TooMany(usize),
    #[error("body {0} would be flung beyond ±1e30: use a shorter step, or some softening")]
    Runaway(BodyId),
    #[error(transparent)]
    Job(#[from] starloom_jobs::JobFailed),
    #[error(transparent)]
    Setting(#[from] OutOfRange),
}

fn mismatch(given: usize, each: usize, bodies: usize) -> String {
    if given < each * bodies {
        format!("body {} lacks its own", given / each)
    } else {
        format!("there is no body {bodies}")
    }
}

/// A point mass in the world's inertial frame. With the default law, its units are SI.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Body {
    pub mass: f64,
    /// For collisions alone.
    pub radius: f64,
    pub position: DVec3,
    pub velocity: DVec3,
}

impl Body {
    /// Names the first value that is out of range, or NaN.
    pub fn check(&self) -> Result<(), OutOfRange> {
        MASS.check(self.mass)?;
        RADIUS.check(self.radius)?;
        (0..3).try_for_each(|axis| {
            POSITION.check(self.position[axis]).and(VELOCITY.check(self.velocity[axis])).map(|_| ())
        })
    }
}

/// Columns of equal length, in the order of rising ids.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Bodies {
    pub ids: Vec<BodyId>,
    pub masses: Vec<f64>,
    pub radii: Vec<f64>,
    pub positions: Vec<DVec3>,
    pub velocities: Vec<DVec3>,
}

/// Refuses a flat list of `given` numbers unless it has `each` for every body.
pub fn check_length(
    name: &'static str,
    given: usize,
    each: usize,
    bodies: usize,
) -> Result<(), GravityError> {
    if given == each * bodies {
        Ok(())
    } else {
        Err(GravityError::Length { name, given, each, bodies })
    }
}

impl Bodies {
    /// From flat lists of x, y and z. The ids count from 0.
    pub fn from_flat(
        masses: &[f64],
        positions: &[f64],
        velocities: &[f64],
    ) -> Result<Self, GravityError> {
        let count = masses.len();
        if count > MAX_BODIES {
            return Err(GravityError::TooMany(count));
        }
        check_length("positions", positions.len(), 3, count)?;
        check_length("velocities", velocities.len(), 3, count)?;
        let vectors = |flat: &[f64]| flat.chunks_exact(3).map(DVec3::from_slice).collect();
        let bodies = Self {
            ids: (0..count as BodyId).collect(),
            masses: masses.to_vec(),
            radii: vec![0.0; count],
            positions: vectors(positions),
            velocities: vectors(velocities),
        };
        for (id, body) in bodies.iter() {
            body.check().map_err(|cause| GravityError::Body { id, cause })?;
        }
        Ok(bodies)
    }

    pub fn len(&self) -> usize {
        self.ids.len()
    }

    pub fn is_empty(&self) -> bool {
        self.ids.is_empty()
    }

    /// How many have mass.
    pub fn sources(&self) -> usize {
        self.masses.iter().filter(|&&mass| mass > 0.0).count()
    }

    /// How many come before the followed ones.
    pub fn array_len(&self) -> usize {
        self.ids.partition_point(|&id| id < FIRST_FOLLOWED)
    }

    /// Copies of those from [`FIRST_FOLLOWED`] on.
    pub fn followed(&self) -> Vec<(BodyId, Body)> {
        (self.array_len()..self.len()).map(|index| (self.ids[index], self.get(index))).collect()
    }

    /// The indices of the heaviest with mass among the `first` bodies, heaviest first.
    pub(crate) fn heaviest(&self, count: usize, first: usize) -> Vec<usize> {
        let (mut found, mut floor) = (Vec::<usize>::new(), 0.0);
        for (index, &mass) in self.masses[..first].iter().enumerate() {
            if mass > floor {
                found.insert(found.partition_point(|&other| self.masses[other] >= mass), index);
                found.truncate(count);
                floor = found.get(count - 1).map_or(0.0, |&last| self.masses[last]);
            }
        }
        found
    }

    /// Its place in the columns, which changes as others come and go. `None` if it is not here.
    pub fn index_of(&self, id: BodyId) -> Option<usize> {
        self.ids.binary_search(&id).ok()
    }

    /// By its place in the columns, and not by its id. It panics beyond the end.
    pub fn get(&self, index: usize) -> Body {
        Body {
            mass: self.masses[index],
            radius: self.radii[index],
            position: self.positions[index],
            velocity: self.velocities[index],
        }
    }

    /// Copies, in the order of their ids.
    pub fn iter(&self) -> impl Iterator<Item = (BodyId, Body)> {
        (0..self.len()).map(|index| (self.ids[index], self.get(index)))
    }

    /// Adds the body, or replaces the one with this id.
    pub fn put(&mut self, id: BodyId, body: Body) {
        let index = self.ids.binary_search(&id).unwrap_or_else(|index| {
            self.ids.insert(index, id);
            [&mut self.masses, &mut self.radii].into_iter().for_each(|all| all.insert(index, 0.0));
            self.positions.insert(index, DVec3::ZERO);
            self.velocities.insert(index, DVec3::ZERO);
            index
        });
        (self.masses[index], self.radii[index]) = (body.mass, body.radius);
        (self.positions[index], self.velocities[index]) = (body.position, body.velocity);
    }

    /// By its place in the columns, and not by its id. Those after it move up.
    pub fn remove(&mut self, index: usize) {
        self.ids.remove(index);
        self.masses.remove(index);
        self.radii.remove(index);
        self.positions.remove(index);
        self.velocities.remove(index);
    }

    /// Keeps the bodies whose entry in `kept` is true.
    pub fn retain(&mut self, kept: &[bool]) {
        fn sift<T>(column: &mut Vec<T>, kept: &[bool]) {
            let mut kept = kept.iter();
            column.retain(|_| kept.next() == Some(&true));
        }
        sift(&mut self.ids, kept);
        sift(&mut self.masses, kept);
        sift(&mut self.radii, kept);
        sift(&mut self.positions, kept);
        sift(&mut self.velocities, kept);
    }

    /// The sum of ½ m v², in the world's frame.
    pub fn kinetic_energy(&self) -> f64 {
        let doubled = |(mass, velocity): (&f64, &DVec3)| mass * velocity.length_squared();
        0.5 * self.masses.iter().zip(&self.velocities).map(doubled).sum::<f64>()
    }
}

/// The ids count from 0.
impl FromIterator<Body> for Bodies {
    fn from_iter<I: IntoIterator<Item = Body>>(all: I) -> Self {
        let mut bodies = Self::default();
        for (id, body) in (0..).zip(all) {
            bodies.ids.push(id);
            bodies.masses.push(body.mass);
            bodies.radii.push(body.radius);
            bodies.positions.push(body.position);
            bodies.velocities.push(body.velocity);
        }
        bodies
    }
}
