//! Finds a cell's best hillside, and drives tunnels into it for as long as rock covers them.

use std::collections::VecDeque;
use std::f64::consts::TAU;

use glam::{DVec2, DVec3};
use starloom_space::{Seed, sphere};

use super::cells::Cell;
use super::shape::{Cave, Part, Pillar, Site, Station};
use super::{DEEPEST_M, SPARED_M, Stratum};
use crate::Field;
use crate::field::Land;

const MOUTHS_TRIED: u64 = 16;
/// The next four are in tunnel widths.
const STEP: f64 = 1.5;
const FALL: f64 = 7.0;
const ROOF: f64 = 0.45;
/// Between a floor and the sea.
const FREEBOARD: f64 = 0.5;
/// Steps from the mouth that may be open to the sky.
const OPEN_STEPS: usize = 4;
/// A cave of fewer stations is not worth having.
const FEWEST_STATIONS: usize = 10;
const BRANCHING: f64 = 0.2;
/// Ways to turn when rock runs out, in radians.
const TURNS: [f64; 5] = [0.0, 0.5, -0.5, 1.0, -1.0];
/// A mouth keeps this many widths from where players start.
const GLADE: f64 = 12.0;

struct Node {
    station: Station,
    parent: usize,
    steps: usize,
    heading: f64,
    is_covered: bool,
}

struct Growth<'a> {
    field: &'a Field,
    stratum: &'a Stratum,
    cell: Cell,
    site: Site,
    nodes: Vec<Node>,
}

fn towards(heading: f64) -> DVec2 {
    let (sin, cos) = libm::sincos(heading);
    DVec2::new(cos, sin)
}

fn is_by_water(land: &Land, within_m: f64) -> bool {
    land.shore.is_some_and(|shore| shore.distance_m < within_m)
}

/// The site, and the heading that leads uphill from it.
fn find_mouth(field: &Field, stratum: &Stratum, cell: Cell, seed: Seed) -> Option<(Site, f64)> {
    let (radius_m, width_m) = (field.radius_m(), stratum.width_m);
    let place = |index| {
        stratum
            .cells
            .point(cell, [0, 1].map(|side| 0.5 + 0.3 * seed.child(index).child(side).signed()))
    };
    let ups: Vec<DVec3> = (0..MOUTHS_TRIED).map(place).collect();
    let span_m = 2.0 * STEP * width_m;
    let around = |&up: &DVec3| {
        let axes = sphere::standing_axes(up);
        [DVec3::ZERO, axes.x_axis, axes.z_axis]
            .map(|way| (up + way * span_m / radius_m).normalize())
    };
    let heights_m = field.elevations(ups.iter().flat_map(around));
    let mut mouths: Vec<(f64, DVec3, f64, DVec2)> = (ups.iter().zip(heights_m.chunks(3)))
        .filter(|(_, heights_m)| heights_m[0] > (1.0 + FREEBOARD) * width_m)
        .map(|(&up, h)| {
            let slope = DVec2::new(h[1] - h[0], h[2] - h[0]) / span_m;
            // Steep enough to give a roof soon, and gentle enough to walk up to.
            let score = (h[0] / width_m).min(FALL) / FALL - 2.0 * (slope.length() - 0.45).abs();
            (score, up, h[0], slope)
        })
        .collect();
    mouths.sort_by(|a, b| b.0.total_cmp(&a.0));
    let suits = |&(_, up, height_m, _): &(f64, DVec3, f64, DVec2)| {
        let land = field.ground_maps().and_then(|_| field.lands_towards(&[up]).pop());
        let fits = |(_, land): (f64, Land)| {
            let share = stratum.biome.map_or(1.0, |biome| land.biomes.of(biome));
            share >= 0.5 && !is_by_water(&land, 3.0 * width_m)
        };
        land.is_none_or(fits)
            && f64::from(field.density(up * (radius_m + height_m)).abs()) < 0.05 * width_m
            && up.distance(field.dry_site()) * radius_m > GLADE * width_m
    };
    let (_, up, height_m, slope) = mouths.into_iter().take(4).find(suits)?;
    let fall_m = (height_m - FREEBOARD * width_m).min(FALL * width_m);
    let site = Site { axes: sphere::standing_axes(up), radius_m: radius_m + height_m, fall_m };
    Some((site, libm::atan2(slope.y, slope.x)))
}

impl Growth<'_> {
    /// Whether rock covers the station; `None` if it must not be there at all.
    fn survey(&self, from: Station, station: Station) -> Option<bool> {
        let (field, site, width_m) = (self.field, &self.site, self.stratum.width_m);
        let reach_m = 1.6 * Part::reach_m(&station, width_m);
        let rim = |reach_m: f64| {
            [DVec2::ZERO, DVec2::X, DVec2::Y, DVec2::NEG_X, DVec2::NEG_Y]
                .map(|way| site.up(station.on_plan + way * reach_m))
        };
        let part = Part::new(site, [from, station], width_m);
        let is_inside =
            rim(reach_m).iter().all(|&up| self.stratum.cells.containing(up) == self.cell);
        if !is_inside || self.holds_spared_point(&part) {
            return None;
        }
        let ups = rim(0.7 * station.half_width_m);
        let floor_m = site.floor_m(station.on_plan) - field.radius_m();
        let covers_m = field.elevations(ups).into_iter().map(|height_m| height_m - floor_m);
        let (least_m, most_m) =
            covers_m.fold((f64::MAX, f64::MIN), |(a, b), it| (a.min(it), b.max(it)));
        let is_wet = field.ground_maps().is_some()
            && field.lands_towards(&ups[..1]).iter().any(|(_, land)| is_by_water(land, reach_m));
        (most_m < DEEPEST_M && least_m > -0.3 * width_m && !is_wet)
            .then_some(least_m > station.height_m + ROOF * width_m)
    }

    fn holds_spared_point(&self, part: &Part) -> bool {
        let (low, high) = ((part.bounds[0] / SPARED_M).ceil(), (part.bounds[1] / SPARED_M).floor());
        let corner = |bits: u32| {
            DVec3::select(glam::BVec3::new(bits & 1 != 0, bits & 2 != 0, bits & 4 != 0), low, high)
        };
        let is_inside = |point: DVec3| {
            let (on_plan, rise_m) = self.site.locate(point * SPARED_M);
            part.distance_m(on_plan, rise_m).max(-rise_m) < 0.35 * self.stratum.width_m
        };
        low.cmple(high).all() && (0..8).map(corner).any(is_inside)
    }

    /// One more station beyond `parent`, as near to `heading` as there is room.
    fn extend(&mut self, parent: usize, heading: f64, seed: Seed) -> Option<usize> {
        let (from, width_m) = (&self.nodes[parent], self.stratum.width_m);
        let (size, slimness) = (1.0 + 0.2 * seed.child(0).signed(), 0.15 * seed.child(1).signed());
        let side = seed.child(2).signed().signum();
        let attempt = |turn: f64| {
            let heading = heading + side * turn;
            let on_plan = from.station.on_plan + towards(heading) * STEP * width_m;
            let half_width_m = 0.5 * width_m * size * (1.0 - slimness);
            let station = Station {
                on_plan,
                half_width_m,
                height_m: 0.85 * width_m * size * (1.0 + slimness),
            };
            let is_crowded = |(index, node): (usize, &Node)| {
                index != parent && node.station.on_plan.distance(on_plan) < 1.4 * width_m
            };
            if self.nodes.iter().enumerate().any(is_crowded) {
                return None;
            }
            let is_covered = self.survey(from.station, station)?;
            (is_covered || !from.is_covered && from.steps < OPEN_STEPS).then_some(Node {
                station,
                parent,
                steps: from.steps + 1,
                heading,
                is_covered,
            })
        };
        let node = TURNS.into_iter().find_map(attempt)?;
        self.nodes.push(node);
        Some(self.nodes.len() - 1)
    }

    fn drive_tunnels(&mut self, seed: Seed) {
        let wanted = (self.stratum.length_m / (STEP * self.stratum.width_m)) as usize;
        let mut tips = VecDeque::from([(0, self.nodes[0].heading)]);
        for attempt in 0..2 * wanted as u64 {
            let seed = seed.child(attempt);
            // When all tunnels have ended, another sets out from the side of one.
            let sideways = |node: &Node| node.heading + 1.2 * seed.child(3).signed().signum();
            let fresh = (seed.child(4).unit() * self.nodes.len() as f64) as usize;
            let fresh = self.nodes[fresh].is_covered.then(|| (fresh, sideways(&self.nodes[fresh])));
            let Some((parent, heading)) = tips.pop_front().or(fresh) else { continue };
            let Some(index) = self.extend(parent, heading, seed) else { continue };
            let node = &self.nodes[index];
            let wander = if node.is_covered { 0.55 } else { 0.1 };
            tips.push_back((index, node.heading + wander * seed.child(5).signed()));
            if node.is_covered && node.steps > OPEN_STEPS && seed.child(6).unit() < BRANCHING {
                tips.push_back((index, sideways(node)));
            }
            if self.nodes.len() > wanted {
                break;
            }
        }
    }

    /// The largest that fits at a node, if any does.
    fn chamber(&self, node: &Node, seed: Seed) -> Option<[Station; 2]> {
        let width_m = self.stratum.width_m;
        let attempt = |size: f64| {
            let size = size * (1.0 + 0.15 * seed.child(0).signed());
            let along = towards(TAU * seed.child(1).unit()) * 0.35 * size * width_m;
            let ends = [-1.0, 1.0].map(|side| Station {
                on_plan: node.station.on_plan + along * side,
                half_width_m: size * width_m * (1.0 + 0.1 * side),
                height_m: (0.55 + 0.55 * size) * width_m,
            });
            (self.survey(ends[0], ends[1])? && self.survey(ends[1], ends[0])?).then_some(ends)
        };
        [2.3, 1.7, 1.2].into_iter().find_map(attempt)
    }

    /// Clear of every tunnel's middle, so that none is blocked.
    fn pillars(&self, ends: [Station; 2], seed: Seed) -> impl Iterator<Item = Pillar> {
        let width_m = self.stratum.width_m;
        let pillar = move |index: u64| {
            let (seed, end) = (seed.child(index), ends[index as usize % 2]);
            let aside_m = end.half_width_m * (0.35 + 0.45 * seed.child(0).unit());
            let roof = (1.0 - (aside_m / end.half_width_m).powi(2)).sqrt();
            Pillar {
                on_plan: end.on_plan + towards(TAU * seed.child(1).unit()) * aside_m,
                waist_m: width_m * if index.is_multiple_of(3) { -0.15 } else { 0.17 },
                height_m: end.height_m * (0.3 + 0.7 * roof),
            }
        };
        let is_clear = move |pillar: &Pillar| {
            self.nodes.iter().all(|node| {
                let (to, from) = (node.station.on_plan, self.nodes[node.parent].station.on_plan);
                [to, to.midpoint(from)]
                    .iter()
                    .all(|at| at.distance(pillar.on_plan) > 0.75 * width_m)
            })
        };
        (0..(3.5 * ends[0].half_width_m / width_m) as u64).map(pillar).filter(is_clear)
    }

    fn finish(self, seed: Seed) -> Cave {
        let (width_m, nodes) = (self.stratum.width_m, &self.nodes);
        let tunnel = |node: &Node| {
            Part::new(&self.site, [nodes[node.parent].station, node.station], width_m)
        };
        let (mut parts, mut pillars): (Vec<_>, Vec<_>) =
            (nodes[1..].iter().map(tunnel).collect(), Vec::new());
        let (mut chambers, mut goal) = (Vec::<DVec2>::new(), (0.0, nodes.len() - 1));
        for (index, node) in nodes.iter().enumerate().rev() {
            let (seed, on_plan) = (seed.child(index as u64), node.station.on_plan);
            let is_apart = chambers.iter().all(|other| other.distance(on_plan) > 6.0 * width_m);
            if node.steps > OPEN_STEPS + 2
                && is_apart
                && seed.child(2).unit() < self.stratum.chambers
                && let Some(ends) = self.chamber(node, seed)
            {
                chambers.push(on_plan);
                parts.push(Part::new(&self.site, ends, width_m));
                pillars.extend(self.pillars(ends, seed.child(3)));
                goal = if ends[0].half_width_m > goal.0 {
                    (ends[0].half_width_m, index)
                } else {
                    goal
                };
            }
        }
        let back = std::iter::successors(Some(goal.1), |&at| (at > 0).then(|| nodes[at].parent));
        let mut way: Vec<DVec2> = back.map(|at| nodes[at].station.on_plan).collect();
        way.reverse();
        Cave { site: self.site, width_m, parts, pillars, way }
    }
}

pub(super) fn grow(field: &Field, stratum: &Stratum, cell: Cell) -> Option<Cave> {
    let [u, v] = cell.index.map(|index| index as u64);
    let seed = stratum.seed.child(cell.face as u64).child(u).child(v);
    if seed.unit() >= stratum.coverage {
        return None;
    }
    let (site, heading) = find_mouth(field, stratum, cell, seed.named("mouth"))?;
    let width_m = stratum.width_m;
    let station = Station { on_plan: DVec2::ZERO, half_width_m: 0.7 * width_m, height_m: width_m };
    let nodes = vec![Node { station, parent: 0, steps: 0, heading, is_covered: false }];
    let mut growth = Growth { field, stratum, cell, site, nodes };
    growth.survey(Station { on_plan: towards(heading), ..station }, station)?;
    growth.drive_tunnels(seed.named("tunnels"));
    (growth.nodes.len() >= FEWEST_STATIONS).then(|| growth.finish(seed.named("chambers")))
}
