//! The followed bodies at any moment between steps, and changes to them.

use std::collections::VecDeque;

use crate::{Bodies, Body, BodyId, World};

/// The followed bodies at one moment, in the order of their ids.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Moment {
    pub time_s: f64,
    pub bodies: Vec<(BodyId, Body)>,
}

/// A moment, and when it is shown.
pub struct Key {
    pub at: f64,
    pub moment: Moment,
    /// Several steps lie between it and the key before: too many to interpolate over.
    pub follows_gap: bool,
}

/// A body that is added, changed or removed at one time.
#[derive(Clone, Copy)]
pub struct Edit {
    pub id: BodyId,
    pub time_s: f64,
    pub before: Option<Body>,
    pub after: Option<Body>,
}

impl Moment {
    /// Copies the world's time and its followed bodies.
    pub fn of(world: &World) -> Self {
        Self { time_s: world.time_s, bodies: world.bodies().followed() }
    }

    /// The world of this moment's bodies, after `arrays`.
    pub(super) fn with_arrays(&self, mut arrays: Bodies) -> World {
        self.bodies.iter().for_each(|&(id, body)| arrays.put(id, body));
        let mut world = World::new(arrays);
        world.time_s = self.time_s;
        world
    }

    fn find(&self, id: BodyId) -> Result<usize, usize> {
        self.bodies.binary_search_by_key(&id, |(id, _)| *id)
    }

    /// `None` if no followed body has this id at this moment.
    pub fn get(&self, id: BodyId) -> Option<Body> {
        self.find(id).ok().map(|index| self.bodies[index].1)
    }

    pub(super) fn apply(&mut self, edit: &Edit) {
        match (self.find(edit.id), edit.carried(self.get(edit.id), self.time_s)) {
            (Ok(index), Some(body)) => self.bodies[index].1 = body,
            (Ok(index), None) => _ = self.bodies.remove(index),
            (Err(index), Some(body)) => self.bodies.insert(index, (edit.id, body)),
            (Err(_), None) => {}
        }
    }

    /// By Hermite's cubic, which meets the positions and velocities at both ends.
    fn towards(&self, next: &Self, share: f64) -> Self {
        let (span_s, rest) = (next.time_s - self.time_s, 1.0 - share);
        let blend = |&(id, mut body): &(BodyId, Body)| {
            match next.get(id).filter(|end| end.mass == body.mass && span_s != 0.0) {
                Some(end) => {
                    let mean = (end.position - body.position) / span_s;
                    let (early, late) = (body.velocity - mean, end.velocity - mean);
                    body.position += share * span_s * (mean + rest * (rest * early - share * late));
                    body.velocity = mean
                        + rest * (1.0 - 3.0 * share) * early
                        + share * (3.0 * share - 2.0) * late;
                }
                // It is about to merge.
                None => body.position += body.velocity * (share * span_s),
            }
            (id, body)
        };
        Self {
            time_s: self.time_s + share * span_s,
            bodies: self.bodies.iter().map(blend).collect(),
        }
    }
}

impl Edit {
    /// What becomes of the body as it is at another time: the change has coasted there.
    fn carried(&self, body: Option<Body>, time_s: f64) -> Option<Body> {
        let (before, body) = match self.before {
            Some(before) => (before, body?),
            None => Default::default(),
        };
        let after = self.after?;
        let coasted = (after.velocity - before.velocity) * (time_s - self.time_s);
        Some(Body {
            mass: (after.mass + (body.mass - before.mass)).max(0.0),
            radius: (after.radius + (body.radius - before.radius)).max(0.0),
            position: after.position + (body.position - before.position) + coasted,
            velocity: after.velocity + (body.velocity - before.velocity),
        })
    }

    pub fn apply(&self, world: &mut World) {
        let time_s = world.time_s;
        world.edit_followed(|bodies| {
            let index = bodies.index_of(self.id);
            match self.carried(index.map(|index| bodies.get(index)), time_s) {
                Some(body) => bodies.put(self.id, body),
                None => index.into_iter().for_each(|index| bodies.remove(index)),
            }
        });
    }
}

/// Keys in the order of their ticks. There is always one.
pub struct Timeline(VecDeque<Key>);

impl Timeline {
    pub fn new(at: f64, moment: Moment) -> Self {
        Self([Key { at, moment, follows_gap: false }].into())
    }

    pub fn push(&mut self, key: Key) {
        self.0.push_back(key);
    }

    pub fn forget_before(&mut self, tick: f64) {
        while self.0.get(1).is_some_and(|next| next.at <= tick) {
            self.0.pop_front();
        }
    }

    pub fn at(&self, tick: f64) -> Moment {
        let index = self.0.partition_point(|key| key.at <= tick).max(1);
        let last = &self.0[index - 1];
        match self.0.get(index).filter(|next| tick > last.at && !next.follows_gap) {
            Some(next) => last.moment.towards(&next.moment, (tick - last.at) / (next.at - last.at)),
            None => last.moment.clone(),
        }
    }

    pub fn apply_after(&mut self, tick: f64, edit: &Edit) {
        self.0.iter_mut().filter(|key| key.at > tick).for_each(|key| key.moment.apply(edit));
    }
}
