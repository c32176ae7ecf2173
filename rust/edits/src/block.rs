//! A box of grid points.

use glam::{DVec3, I64Vec3};

/// A box of grid points. Level 0 is the finest grid, and each level is twice as coarse.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Block {
    pub level: u8,
    /// In steps of this level, from the planet's centre.
    pub min: I64Vec3,
    /// Points along each axis.
    pub size: [usize; 3],
}

impl Block {
    /// The corners of `cells`³ cells, and one more layer all around for gradients.
    pub fn padded(level: u8, min: I64Vec3, cells: usize) -> Self {
        Self { level, min: min - 1, size: [cells + 3; 3] }
    }

    /// Between neighbouring points, where those of level 0 are `voxel_m` apart.
    pub fn step_m(&self, voxel_m: f64) -> f64 {
        voxel_m * (1u64 << self.level) as f64
    }

    /// Of a point that is counted from its first, with x changing fastest.
    #[inline(always)]
    pub fn index(&self, at: I64Vec3) -> usize {
        at.x as usize + self.size[0] * (at.y as usize + self.size[1] * at.z as usize)
    }

    fn max(&self) -> I64Vec3 {
        self.min + I64Vec3::from_array(self.size.map(|size| size as i64 - 1))
    }

    /// Its first and last points, in the planet's frame.
    pub fn bounds(&self, voxel_m: f64) -> [DVec3; 2] {
        [self.min, self.max()].map(|corner| corner.as_dvec3() * self.step_m(voxel_m))
    }

    /// With x changing fastest.
    pub fn points(&self, voxel_m: f64) -> Vec<DVec3> {
        let [width, height, depth] = self.size.map(|size| size as i64);
        let at =
            |i: i64| self.min + I64Vec3::new(i % width, i / width % height, i / width / height);
        (0..width * height * depth).map(|i| at(i).as_dvec3() * self.step_m(voxel_m)).collect()
    }

    /// The first and last of its points within a box, counted from its own first.
    #[inline]
    pub fn part_within(&self, [min, max]: [DVec3; 2], voxel_m: f64) -> Option<[I64Vec3; 2]> {
        let per_m = 1.0 / self.step_m(voxel_m);
        // Casts round towards zero, which is down once all is positive, and far cheaper than `floor`.
        let (first, last) = (self.min.as_dvec3() - 1.0, self.max().as_dvec3() + 1.0);
        let high = (max * per_m - first).as_i64vec3() - 1;
        let low = self.max() - self.min + 1 - (last - min * per_m).as_i64vec3();
        let (low, high) = (low.max(I64Vec3::ZERO), high.min(self.max() - self.min));
        low.cmple(high).all().then_some([low, high])
    }
}
