//! A planet's edits at one moment, and the searches among them.

use std::fmt;
use std::sync::Arc;

use glam::{DVec3, I64Vec3};

use crate::cell::{Cell, VOXELS};
use crate::edit::overlap;
use crate::index::{Entry, Node, Shared};
use crate::recent::{MANY_EDITS, key_of};
use crate::{Action, Block, Edit};

/// Points that are farther apart than this many voxels are looked up apart.
const GROUP_VOXELS: f64 = 24.0;

/// Densities among many edits are kept in bricks with this many points a side.
const BRICK: i64 = 8;
/// Answers for more points than this are not kept.
const MOST_POINTS_KEPT: usize = 64;

/// Cheap to copy, and never changes. The default has none.
#[derive(Clone, Default)]
pub struct Edits {
    shared: Option<Arc<Shared>>,
    version: u64,
}

/// Both ends included.
fn points_between(low: I64Vec3, high: I64Vec3) -> impl Iterator<Item = I64Vec3> {
    let rows = (low.z..=high.z).flat_map(move |z| (low.y..=high.y).map(move |y| (y, z)));
    rows.flat_map(move |(y, z)| (low.x..=high.x).map(move |x| I64Vec3::new(x, y, z)))
}

impl fmt::Debug for Edits {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "Edits(version {})", self.version)
    }
}

impl PartialEq for Edits {
    fn eq(&self, other: &Self) -> bool {
        self.continues(other) && other.continues(self)
    }
}

impl Edits {
    pub(crate) fn new(shared: Arc<Shared>, version: u64) -> Self {
        Self { shared: Some(shared), version }
    }

    /// Whether no edit was ever made. With an archive it is false, whatever that holds.
    pub fn is_empty(&self) -> bool {
        self.version == 0 && self.shared.as_ref().is_none_or(|shared| shared.archive.is_none())
    }

    pub(crate) fn voxel_m(&self) -> f64 {
        self.shared.as_ref().map_or(1.0, |shared| shared.filing.voxel_m())
    }

    /// Whether [`Self::changes_since`] tells all that differs from `earlier`.
    pub fn continues(&self, earlier: &Self) -> bool {
        let archive = |edits: &Self| edits.shared.as_ref().is_some_and(|it| it.archive.is_some());
        let journal = |edits: &Self| edits.shared.as_ref().map(Arc::as_ptr);
        earlier.version <= self.version
            && (journal(self) == journal(earlier) || earlier.is_empty() && !archive(self))
    }

    /// The length of [`Self::changes_since`], without gathering them.
    pub fn count_changes_since(&self, earlier: &Self) -> usize {
        self.version.saturating_sub(earlier.version) as usize
    }

    /// What has been added or undone since a state that this one [continues](Self::continues).
    pub fn changes_since(&self, earlier: &Self) -> Vec<Arc<Edit>> {
        let versions = earlier.version as usize..self.version as usize;
        let changes = |shared: &Arc<Shared>| shared.state().changes.get(versions).map(Vec::from);
        self.shared.as_ref().and_then(changes).unwrap_or_default()
    }

    /// Calls `visit` for the edits of each cell that `enter` accepts, as it did all cells above.
    fn walk(&self, mut enter: impl FnMut(Cell, [DVec3; 2]) -> bool, mut visit: impl FnMut(&Entry)) {
        let Some(shared) = self.shared.as_ref().filter(|_| !self.is_empty()) else { return };
        let mut read = |cell: Cell, node: &Node, open: &mut Vec<Cell>| {
            let entries = node.entries.iter();
            entries.filter(|entry| entry.versions.contains(&self.version)).for_each(&mut visit);
            let octants = (0..8).filter(|octant| node.children >> octant & 1 == 1);
            let children = octants.map(|octant| shared.filing.child(cell, octant));
            open.extend(children.filter(|&child| enter(child, shared.filing.bounds(child))));
        };
        // The lock is not held while the archive is read, so an edit never waits for the disk.
        let mut open = Vec::from_iter(shared.archive.as_ref().map(|_| shared.filing.root()));
        while let Some(cell) = open.pop() {
            read(cell, &shared.archived(cell), &mut open);
        }
        let state = shared.state();
        open.push(shared.filing.root());
        while let Some(cell) = open.pop() {
            state.nodes.get(&cell).into_iter().for_each(|node| read(cell, node, &mut open));
        }
    }

    /// In their order, those filed at `level` or above whose reach passes `test`.
    fn find(
        &self,
        level: u8,
        test: impl Fn([DVec3; 2]) -> bool,
        wanted: impl Fn(&Entry) -> bool,
    ) -> Vec<Arc<Edit>> {
        let level = self.shared.as_ref().map_or(0, |it| level.min(it.filing.root().level - 1));
        let mut found = Vec::new();
        self.walk(
            |cell, bounds| cell.level >= level && test(bounds),
            |entry| {
                if test(entry.reach) && wanted(entry) {
                    found.push((entry.order, Arc::clone(&entry.edit)));
                }
            },
        );
        // Each cell's are in order already, which this sort makes use of.
        found.sort_by_key(|&(order, _)| order);
        found.dedup_by_key(|&mut (order, _)| order);
        found.into_iter().map(|(_, edit)| edit).collect()
    }

    /// In their order, all that reach into a box.
    pub fn within(&self, bounds: [DVec3; 2]) -> Vec<Arc<Edit>> {
        self.find(0, |other| overlap(bounds, other), |_| true)
    }

    /// In their order, all that reach a point of `block`.
    pub fn on_block(&self, block: Block) -> Vec<Arc<Edit>> {
        let (voxel_m, bounds) = (self.voxel_m(), block.bounds(self.voxel_m()));
        let has_point = |entry: &Entry| block.part_within(entry.reach, voxel_m).is_some();
        self.find(block.level, |other| overlap(bounds, other), has_point)
    }

    /// Where a segment may pass through added rock, as shares of its length, by their starts.
    pub fn additions_along(&self, from: DVec3, to: DVec3) -> Vec<[f64; 2]> {
        let span = |[min, max]: [DVec3; 2]| {
            let way = (to - from).map(|part| if part == 0.0 { 1e-300 } else { part });
            let (a, b) = ((min - from) / way, (max - from) / way);
            let (enter, leave) = (a.min(b).max_element().max(0.0), a.max(b).min_element().min(1.0));
            (enter <= leave).then_some([enter, leave])
        };
        let Some(shared) = self.shared.as_ref().filter(|_| !self.is_empty()) else {
            return Vec::new();
        };
        let key = key_of(self.version, [from, to].iter().flat_map(DVec3::to_array));
        if let Some(known) = shared.recent.additions.get(&key) {
            return known;
        }
        let (mut spans, mut visited) = (Vec::new(), 0);
        self.walk(
            |_, bounds| span(bounds).is_some(),
            |entry| {
                visited += 1;
                spans.extend(entry.edit.adds_rock().then(|| span(entry.reach)).flatten());
            },
        );
        spans.sort_by(|a, b| a[0].total_cmp(&b[0]));
        if visited >= MANY_EDITS {
            spans.dedup_by(|next, last| {
                let overlaps = next[0] <= last[1];
                last[1] = if overlaps { last[1].max(next[1]) } else { last[1] };
                overlaps
            });
            spans.shrink_to_fit();
            shared.recent.additions.keep(key, spans.clone());
        }
        spans
    }

    /// Whether an edit may have made a surface in this cell.
    pub fn may_cut(&self, cell: Cell) -> bool {
        let Some(filing) = self.shared.as_ref().map(|shared| shared.filing) else { return false };
        let bounds = filing.bounds(cell);
        // Edits within the cell are not read: that there are some is enough.
        let (mut has_finer, mut is_cut) = (false, false);
        let margin_m = filing.step_m(cell.level) / VOXELS as f64;
        let inner = [bounds[0] + margin_m, bounds[1] - margin_m];
        self.walk(
            |other, bounds| {
                let is_on_the_way = overlap(bounds, inner);
                has_finer |= is_on_the_way && other.level < cell.level;
                is_on_the_way && other.level >= cell.level
            },
            |entry| is_cut = is_cut || overlap(entry.reach, bounds) && entry.edit.may_cut(bounds),
        );
        has_finer || is_cut
    }

    /// Calls `visit` with groups of points that lie together, and the edits that reach each group.
    fn for_groups(&self, points: &[DVec3], mut visit: impl FnMut(&[usize], &[Arc<Edit>])) {
        if self.is_empty() {
            return;
        }
        let mut indices: Vec<usize> = (0..points.len()).collect();
        let mut open = vec![&mut indices[..]];
        while let Some(group) = open.pop() {
            let grow =
                |[min, max]: [DVec3; 2], &i: &usize| [min.min(points[i]), max.max(points[i])];
            let [min, max] = group.iter().fold([DVec3::MAX, DVec3::MIN], grow);
            if group.len() > 1 && (max - min).max_element() > GROUP_VOXELS * self.voxel_m() {
                let (axis, half) = ((max - min).max_position(), group.len() / 2);
                group.select_nth_unstable_by(half, |&a, &b| {
                    points[a][axis].total_cmp(&points[b][axis])
                });
                open.extend(<[_; 2]>::from(group.split_at_mut(half)));
            } else {
                visit(group, &self.within([min, max]));
            }
        }
    }

    /// Turns the generated densities at `points` into the edited ones.
    pub fn carve(&self, points: &[DVec3], densities: &mut [f32]) {
        let Some(shared) = self.shared.as_ref().filter(|_| !self.is_empty()) else { return };
        let given =
            points.iter().flat_map(DVec3::to_array).chain(densities.iter().map(|&it| it.into()));
        let key = (points.len() <= MOST_POINTS_KEPT).then(|| key_of(self.version, given));
        if let Some(known) = key.and_then(|key| shared.recent.densities.get(&key)) {
            return densities.copy_from_slice(&known);
        }
        let voxel_m = self.voxel_m();
        self.for_groups(points, |group, edits| {
            for edit in edits.iter().filter(|edit| edit.shapes_ground()) {
                for &index in group {
                    densities[index] = edit.apply(points[index], densities[index], voxel_m);
                }
            }
        });
        // Even a point that few edits reach is looked for among all those of its cell.
        if let Some(key) =
            key.filter(|_| self.version >= MANY_EDITS as u64 || shared.archive.is_some())
        {
            shared.recent.densities.keep(key, densities.to_vec());
        }
    }

    /// What `edited` gives: the densities of a block with these edits. Where there are many, it is put
    /// together from bricks that are kept, and that take only the edits made since they were last used.
    pub fn densities_on(&self, block: Block, edited: impl Fn(Block) -> Vec<f32>) -> Vec<f32> {
        let Some(shared) = &self.shared else { return edited(block) };
        let last = block.min + I64Vec3::from_array(block.size.map(|side| side as i64 - 1));
        let [low, high] = [block.min, last].map(|at| at.div_euclid(I64Vec3::splat(BRICK)));
        let is_known = shared.recent.bricks.get(&(block.level, low * BRICK)).is_some();
        if !is_known && self.on_block(block).len() < MANY_EDITS {
            return edited(block);
        }
        let mut values = vec![0.0; block.size.iter().product()];
        for index in points_between(low, high) {
            let brick = Block { level: block.level, min: index * BRICK, size: [BRICK as usize; 3] };
            let own = self.brick(shared, brick, &edited);
            for at in points_between(block.min.max(brick.min), last.min(brick.min + BRICK - 1)) {
                values[block.index(at - block.min)] = own[brick.index(at - brick.min)];
            }
        }
        values
    }

    fn brick(&self, shared: &Shared, brick: Block, edited: impl Fn(Block) -> Vec<f32>) -> Vec<f32> {
        let (key, voxel_m) = ((brick.level, brick.min), self.voxel_m());
        let update = |(version, mut values): (u64, Vec<f32>)| {
            let state = shared.state();
            let since = state.changes.get(version as usize..self.version as usize)?;
            for edit in (state.last_reordered <= version).then_some(since)? {
                let part = brick.part_within(edit.reach(voxel_m), voxel_m);
                for at in part.into_iter().flat_map(|[low, high]| points_between(low, high)) {
                    let point = (brick.min + at).as_dvec3() * brick.step_m(voxel_m);
                    values[brick.index(at)] = edit.apply(point, values[brick.index(at)], voxel_m);
                }
            }
            Some(values)
        };
        let values =
            shared.recent.bricks.get(&key).and_then(update).unwrap_or_else(|| edited(brick));
        shared.recent.bricks.keep(key, (self.version, values.clone()));
        values
    }

    /// For each foot, whether the plant that stood there has been felled.
    pub fn felled(&self, feet: &[DVec3]) -> Vec<bool> {
        let mut felled = vec![false; feet.len()];
        self.for_groups(feet, |group, edits| {
            for edit in edits.iter().filter(|edit| *edit.action() == Action::Fell) {
                group.iter().for_each(|&i| felled[i] |= edit.brush().distance_m(feet[i]) <= 0.0);
            }
        });
        felled
    }
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use starloom_space::Seed;

    use super::*;
    use crate::cell::Filing;
    use crate::{Brush, Journal, Tier};

    #[test]
    fn kept_answers_are_those_of_every_edit_in_turn_and_a_stroke_reads_no_earlier_one() {
        let (mut journal, fresh_blocks) =
            (Journal::new(Filing::new(1000.0, 1.0), None), Cell::new(0));
        for number in 0..600 {
            let centre = 4.0 * Seed::new(number).direction();
            let action = if number % 2 == 0 { Action::Dig } else { Action::Fill };
            let edit = Arc::new(Edit::new(Brush::sphere(centre, 2.0).unwrap(), action));
            journal.push(if number == 200 { Tier::Shipped } else { Tier::Played }, edit);
            let block = Block { level: 0, min: centre.as_i64vec3() - 3, size: [7, 6, 5] };
            let in_turn = |block: Block| {
                let all = [Tier::Shipped, Tier::Played].map(|tier| journal.edits(tier)).concat();
                let at = |it: DVec3| {
                    all.iter().fold(it.y as f32, |value, edit| edit.apply(it, value, 1.0))
                };
                Vec::from_iter(block.points(1.0).into_iter().map(at))
            };
            let counted = |block| {
                fresh_blocks.set(fresh_blocks.get() + usize::from(number >= 300));
                in_turn(block)
            };
            assert_eq!(journal.snapshot().densities_on(block, counted), in_turn(block));
            for _ in 0..2 {
                let mut density = [block.min.y as f32];
                journal.snapshot().carve(&[block.min.as_dvec3()], &mut density);
                assert_eq!(density[0], in_turn(Block { size: [1; 3], ..block })[0]);
            }
        }
        assert_eq!(fresh_blocks.get(), 0);
        // An idle frame asks the same again. With the edits out of reach, it must still get its answers.
        let (edits, point) = (journal.snapshot(), DVec3::new(0.5, 1.0, 0.0));
        let ask = || {
            let mut density = [1.0];
            edits.carve(&[point], &mut density);
            (density, edits.additions_along(point, -9.0 * point))
        };
        let first = ask();
        assert!(first.0 != [1.0] && !first.1.is_empty());
        edits.shared.as_ref().unwrap().state_mut().nodes.clear();
        assert_eq!(ask(), first);
    }
}
