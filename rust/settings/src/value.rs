//! The kinds of value that a setting can have.

use glam::{DVec3, Vec4};
use strum::{VariantArray, VariantNames};

use crate::{Limit, OutOfRange};

/// A number, or a vector of them, that can be held to a range.
pub trait Numbers {
    /// The error has the first part that is out of range.
    fn check(&self, limit: Limit) -> Result<(), OutOfRange>;
}

macro_rules! plain_numbers {
    ($($kind:ty),*) => {$(
        impl Numbers for $kind {
            fn check(&self, limit: Limit) -> Result<(), OutOfRange> {
                limit.check(*self as f64).map(drop)
            }
        }
    )*};
}

plain_numbers!(f64, f32, i64, u32, usize);

impl Numbers for DVec3 {
    fn check(&self, limit: Limit) -> Result<(), OutOfRange> {
        self.to_array().iter().try_for_each(|part| part.check(limit))
    }
}

impl Numbers for Vec4 {
    fn check(&self, limit: Limit) -> Result<(), OutOfRange> {
        self.to_array().iter().try_for_each(|part| part.check(limit))
    }
}

/// An enum that derives `strum`'s `VariantArray` and `VariantNames`. Scenes store a variant's
/// number, so new variants go at the end.
pub trait Choice: VariantArray + VariantNames + Copy + PartialEq {
    /// With commas between them.
    fn names() -> String {
        <Self as VariantNames>::VARIANTS.join(",")
    }

    /// The variant with this number, or the nearest that there is.
    fn at(number: i64) -> Self {
        let all = <Self as VariantArray>::VARIANTS;
        all[number.clamp(0, all.len() as i64 - 1) as usize]
    }

    /// Counted from 0.
    fn number(self) -> i64 {
        <Self as VariantArray>::VARIANTS.iter().take_while(|it| **it != self).count() as i64
    }
}

impl<T: VariantArray + VariantNames + Copy + PartialEq> Choice for T {}
