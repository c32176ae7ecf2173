//! Stated ranges for numbers that users supply, and the one message for breaking them.

/// The allowed range of a named value, ends included.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Limit {
    /// As the user knows it: the message starts with this.
    pub name: &'static str,
    pub min: f64,
    pub max: f64,
}

/// A value that broke its [`Limit`]. Its message is fit to show to a user.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{} is {}, but must be from {} to {}", limit.name, brief(*value), brief(limit.min), brief(limit.max))]
pub struct OutOfRange {
    pub limit: Limit,
    pub value: f64,
}

fn brief(value: f64) -> String {
    let plain = value.to_string();
    if plain.len() > 18 && !(1e-3..1e15).contains(&value.abs()) {
        format!("{value:e}")
    } else {
        plain
    }
}

impl Limit {
    pub const fn new(name: &'static str, min: f64, max: f64) -> Self {
        Self { name, min, max }
    }

    /// Checks each name's value against its least and its most.
    pub fn check_all(
        ranges: impl IntoIterator<Item = (&'static str, f64, f64, f64)>,
    ) -> Result<(), OutOfRange> {
        let check = |(name, value, min, max)| Self::new(name, min, max).check(value).map(drop);
        ranges.into_iter().try_for_each(check)
    }

    /// Passes `value` through if it is in range. NaN never is.
    pub fn check(self, value: f64) -> Result<f64, OutOfRange> {
        if (self.min..=self.max).contains(&value) {
            Ok(value)
        } else {
            Err(OutOfRange { limit: self, value })
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_refusal_names_the_value_and_the_range() {
        let limit = Limit::new("radius", 1.0, 50.0);
        assert_eq!(limit.check(50.0), Ok(50.0));
        let message = |value| limit.check(value).unwrap_err().to_string();
        assert_eq!(message(f64::NAN), "radius is NaN, but must be from 1 to 50");
        assert_eq!(message(1e300), "radius is 1e300, but must be from 1 to 50");
    }
}
