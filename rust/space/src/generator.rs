//! Which rules turn a seed into a world.

/// A version of the rules that turn a seed and settings into a world.
///
/// Users build and dig on generated ground, so a released generator never changes its output, and
/// better worlds arrive as the next one. A function that takes no generator uses [`Self::V1`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Generator {
    /// Released, and pinned by golden hashes.
    #[default]
    V1 = 1,
    /// Not released yet, so its worlds may still change.
    V2 = 2,
}

/// A number that is no generator's. Its message is fit to show to a user.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error(
    "generator_version is {number}, but must be from 1 to {}{}",
    Generator::NEWEST.number(),
    if self.is_newer() { ": a higher one needs a newer version of Starloom" } else { "" }
)]
#[non_exhaustive]
pub struct UnknownGenerator {
    pub number: i64,
}

impl UnknownGenerator {
    /// Whether a later Starloom may know it.
    pub fn is_newer(self) -> bool {
        self.number > Generator::NEWEST.number().into()
    }
}

impl Generator {
    /// What scripts and scenes get unless they ask for another.
    pub const FIRST: Self = Self::V1;
    /// What new projects should use.
    pub const NEWEST: Self = Self::V2;
    /// Oldest first.
    pub const ALL: &[Self] = &[Self::V1, Self::V2];

    /// As scenes and files store it, from 1.
    pub const fn number(self) -> u32 {
        self as u32
    }

    /// The inverse of [`Self::number`].
    pub fn from_number(number: i64) -> Result<Self, UnknownGenerator> {
        let known = Self::ALL.iter().find(|it| i64::from(it.number()) == number);
        known.copied().ok_or(UnknownGenerator { number })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn versions_count_from_one_and_only_a_higher_number_is_newer() {
        for (generator, number) in Generator::ALL.iter().zip(1..) {
            assert_eq!(Generator::from_number(number), Ok(*generator));
        }
        assert_eq!(Generator::ALL.last(), Some(&Generator::NEWEST));
        for (number, is_newer) in [(0, false), (-1, false), (99, true), (i64::MAX, true)] {
            let error = Generator::from_number(number).unwrap_err();
            assert_eq!(error.to_string().contains("newer"), is_newer, "{error}");
        }
    }
}
