//! The kinds of plant that there are meshes for, and the strata that they fall into.

/// Plants of one stratum keep their distance from each other.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Stratum {
    Trees,
    Bushes,
    Rocks,
}

impl Stratum {
    /// In the order of every array that has an entry for each.
    pub const ALL: [Self; 3] = [Self::Trees, Self::Bushes, Self::Rocks];
}

/// Which generator makes a plant's mesh. It also decides the stratum.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::VariantArray, strum::VariantNames)]
pub enum Form {
    Oak,
    Birch,
    Spruce,
    Pine,
    Palm,
    Acacia,
    Kapok,
    Bush,
    Shrub,
    Fern,
    Cactus,
    Boulder,
    Slab,
}

impl Form {
    /// Scenes store places in this list, so new ones go at the end.
    pub const ALL: [Self; 13] = *<Self as strum::VariantArray>::VARIANTS.first_chunk().unwrap();

    /// The plants that it keeps its distance from, and is drawn with.
    pub fn stratum(self) -> Stratum {
        match self {
            Self::Bush | Self::Shrub | Self::Fern | Self::Cactus => Stratum::Bushes,
            Self::Boulder | Self::Slab => Stratum::Rocks,
            _ => Stratum::Trees,
        }
    }
}
