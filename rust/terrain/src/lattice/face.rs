//! The sides of a cube.

/// One side of a cube.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Face {
    /// 0 for x, 1 for y and 2 for z.
    pub axis: usize,
    /// Whether it is at the high end of that axis.
    pub upper: bool,
}

impl Face {
    /// The six, in the order of their [bits](Self::bit).
    pub fn all() -> impl Iterator<Item = Self> {
        (0..6).map(|index| Self { axis: index / 2, upper: index % 2 == 1 })
    }

    /// Its place in a set of faces.
    pub fn bit(self) -> u8 {
        1 << (2 * self.axis + usize::from(self.upper))
    }
}
