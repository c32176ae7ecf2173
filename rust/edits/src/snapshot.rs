//! A planet's edits at one moment, and the searches among them.

use std::fmt;
use std::sync::Arc;

use glam::DVec3;

use crate::cell::{Cell, VOXELS};
use crate::edit::overlap;
use crate::index::{Entry, Node, Shared};
use crate::{Action, Block, Edit};

/// Points that are farther apart than this many voxels are looked up apart.
const GROUP_VOXELS: f64 = 24.0;

/// Cheap to copy, and never changes. The default has none.
#[derive(Clone, Default)]
pub struct Edits {
    shared: Option<Arc<Shared>>,
    version: u64,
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
        let mut spans = Vec::new();
        self.walk(
            |_, bounds| span(bounds).is_some(),
            |entry| spans.extend(entry.edit.adds_rock().then(|| span(entry.reach)).flatten()),
        );
        spans.sort_by(|a, b| a[0].total_cmp(&b[0]));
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
        let voxel_m = self.voxel_m();
        self.for_groups(points, |group, edits| {
            for edit in edits.iter().filter(|edit| edit.shapes_ground()) {
                for &index in group {
                    densities[index] = edit.apply(points[index], densities[index], voxel_m);
                }
            }
        });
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
