//! Steers many small walkers over a planet's ground, with no colliders.
//!
//! They read the density field, all in one batch, so they need no chunk and see every edit. They go
//! around posts and each other, follow the foot of a cliff, and swim. They plan no path.

mod thickets;
mod walker;

pub use crate::post::Post;
use glam::DVec3;
use starloom_terrain::Lattice;

pub use thickets::Thickets;
use walker::Rest;
pub use walker::{Goal, Walker};

/// A longer step is cut into several.
const LONGEST_STEP_S: f64 = 1.0 / 25.0;
/// Each walker looks for fresh water once in this many steps.
const WATER_STEPS: usize = 8;
/// A walker feels for cliffs this many of its radii ahead.
const FEELER_RADII: f64 = 3.0;

/// How all walkers of a crowd move.
#[derive(Clone, Copy, Debug)]
pub struct Gait {
    /// In m/s.
    pub speed: f64,
    /// Of one walker. They keep about twice this apart.
    pub radius_m: f64,
    /// The steepest rise that is climbed, as a tangent.
    pub steepest: f64,
    /// In m/s², towards the planet's centre.
    pub gravity: f64,
}

/// What [`Crowd::advance`] reports of a walker.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
    /// It was in the air, and has reached ground or water.
    Landed,
    /// It has stopped at its goal, or behind others who have.
    Arrived,
}

/// What a crowd walks on and among.
pub struct Ground<'a> {
    pub lattice: &'a Lattice,
    pub thickets: &'a Thickets,
    /// The game's own, beside those of the thickets. Every walker tests them all.
    pub posts: &'a [Post],
}

impl Ground<'_> {
    fn posts_at(&self, point: DVec3) -> impl Iterator<Item = &Post> {
        self.thickets.around(point).iter().chain(self.posts)
    }
}

/// Walkers that make room for each other. They may be added and removed between steps.
#[derive(Default)]
pub struct Crowd {
    pub walkers: Vec<Walker>,
    steps: usize,
}

impl Crowd {
    /// Returns what has happened, and to which walker.
    pub fn advance(&mut self, ground: &Ground, gait: &Gait, dt: f64) -> Vec<(usize, Event)> {
        let (count, mut events) = ((dt / LONGEST_STEP_S).ceil(), Vec::new());
        for _ in 0..count as usize {
            self.steps += 1;
            self.steer(ground, gait, dt / count);
            let pushes = self.jostle(gait, &mut events);
            self.stride(ground, gait, &pushes, dt / count, &mut events);
        }
        events
    }

    fn steer(&mut self, ground: &Ground, gait: &Gait, dt: f64) {
        let feeler_m = FEELER_RADII * gait.radius_m;
        let (mut headings, mut probes) = (Vec::new(), Vec::new());
        for walker in &mut self.walkers {
            let pair = walker.headings(gait, ground.posts_at(walker.position), dt);
            let raised = walker.position + walker.up() * feeler_m * gait.steepest;
            probes.extend(pair.iter().flatten().map(|heading| raised + heading * feeler_m));
            headings.push(pair.map(|[ahead, _]| ahead));
        }
        let densities = ground.lattice.densities_at(&probes);
        let mut felt = densities.chunks_exact(2).map(|pair| [pair[0] < 0.0, pair[1] < 0.0]);
        for (walker, heading) in self.walkers.iter_mut().zip(headings) {
            let mut wish = DVec3::ZERO;
            if let Some((heading, barred)) = heading.and_then(|it| Some((it, felt.next()?))) {
                walker.feel(barred, dt);
                wish = if barred[0] { wish } else { heading * gait.speed };
            }
            if !walker.is_airborne {
                walker.steer(wish, dt);
            }
        }
    }

    /// How far each is pushed by the others. A walker arrives at its goal, or at the back of those who have.
    fn jostle(&mut self, gait: &Gait, events: &mut Vec<(usize, Event)>) -> Vec<DVec3> {
        let (walkers, room_m) = (&mut self.walkers, 2.0 * gait.radius_m);
        let left_m =
            Vec::from_iter(walkers.iter().map(|it| it.way().map_or(f64::MAX, |way| way.1)));
        let is_there = |(walker, &left_m): (&Walker, &f64)| {
            walker.goal.filter(|goal| left_m <= goal.within_m).map(|goal| goal.point)
        };
        let mut arrives = Vec::from_iter(walkers.iter().zip(&left_m).map(is_there));
        let mut pushes = vec![DVec3::ZERO; walkers.len()];
        // Sorted along one level axis, each need only look at the next few.
        let axis = walkers.first().map_or(DVec3::X, |it| it.up().any_orthonormal_vector());
        let standing = walkers.iter().enumerate().filter(|(_, it)| !it.is_airborne);
        let mut order = Vec::from_iter(standing.map(|(index, it)| (it.position.dot(axis), index)));
        order.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (rank, &(along_m, a)) in order.iter().enumerate() {
            for &(_, b) in order[rank + 1..].iter().take_while(|next| next.0 < along_m + room_m) {
                let apart = walkers[b].position - walkers[a].position;
                if apart.length_squared() >= room_m * room_m {
                    continue;
                }
                let up = walkers[a].up();
                let aside =
                    || glam::DQuat::from_axis_angle(up, b as f64) * up.any_orthonormal_vector();
                let way = apart.reject_from_normalized(up).try_normalize().unwrap_or_else(aside);
                // An overlap this slight is left, so that a crowd comes to rest.
                let push = way * 0.35 * (0.95 * room_m - apart.length()).max(0.0);
                pushes[a] -= push;
                pushes[b] += push;
                let (front, back) = if left_m[a] < left_m[b] { (a, b) } else { (b, a) };
                let rest =
                    walkers[front].rest.filter(|_| walkers[front].goal == walkers[back].goal);
                arrives[back] = arrives[back].or(rest.map(|rest| rest.point));
            }
        }
        for (index, walker) in walkers.iter_mut().enumerate() {
            if let Some((point, goal)) = arrives[index].zip(walker.goal)
                && !(walker.has_arrived() || walker.is_airborne)
            {
                walker.rest = Some(Rest { left_m: left_m[index].max(goal.within_m), point });
                events.push((index, Event::Arrived));
            }
        }
        pushes
    }

    fn stride(
        &mut self,
        ground: &Ground,
        gait: &Gait,
        pushes: &[DVec3],
        dt: f64,
        events: &mut Vec<(usize, Event)>,
    ) {
        let field = ground.lattice.field();
        let sea_m = if field.recipe().has_sea { field.radius_m() } else { 0.0 };
        let mut targets = Vec::with_capacity(self.walkers.len());
        for (index, (walker, push)) in self.walkers.iter_mut().zip(pushes).enumerate() {
            let up = walker.up();
            if (index + self.steps).is_multiple_of(WATER_STEPS) {
                // A river does not reach into a tunnel under it.
                let fresh_m =
                    field.fresh_water_m(up).filter(|_| field.density(walker.position) > -1.0);
                walker.water_m = fresh_m.map_or(0.0, |level_m| field.radius_m() + level_m);
            }
            walker.water_m = walker.water_m.max(sea_m);
            let fall = if walker.is_airborne { -up * gait.gravity * dt } else { DVec3::ZERO };
            let mut target = walker.position + (walker.velocity + 0.5 * fall) * dt + push;
            walker.velocity += fall;
            for post in ground
                .posts_at(target)
                .filter(|post| !walker.is_airborne && post.reaches(walker.position, up))
            {
                let (away, room_m) = (
                    (target - post.foot).reject_from_normalized(up),
                    post.radius_m + gait.radius_m,
                );
                if away.length_squared() < room_m * room_m {
                    target += away.normalize_or(walker.facing) * (room_m - away.length());
                }
            }
            targets.push(target);
        }
        let densities = ground.lattice.densities_at(&targets);
        for (index, (walker, (target, density))) in
            self.walkers.iter_mut().zip(targets.into_iter().zip(densities)).enumerate()
        {
            let afloat_m = target.length() - (walker.water_m - gait.radius_m);
            let (height_m, up) = (f64::from(density).min(afloat_m), target.normalize_or(DVec3::Y));
            let step_m = target.distance(walker.position);
            if walker.is_airborne && height_m > 0.0 {
                walker.position = target;
            } else if !walker.is_airborne && height_m > gait.radius_m + 2.0 * step_m {
                (walker.position, walker.is_airborne) = (target, true);
            } else {
                // In a tunnel the density is the distance to its wall, and rising by that may not leave it.
                let is_buried = f64::from(density) < -(2.0 * gait.radius_m + 4.0 * step_m);
                walker.position = if is_buried {
                    ground.lattice.floor_above(target)
                } else {
                    target - up * height_m
                };
                walker.walked_m += step_m;
                if std::mem::take(&mut walker.is_airborne) {
                    walker.velocity = DVec3::ZERO;
                    events.push((index, Event::Landed));
                }
            }
        }
    }
}
