//! Why a brush or an edit was refused.

use starloom_settings::OutOfRange;

/// Why a brush or an edit was refused.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum EditError {
    #[error(transparent)]
    Size(#[from] OutOfRange),
    #[error("{0}")]
    Malformed(&'static str),
    #[error(
        "the brush is {distance_m:.2} m from the planet's centre, but must be within twice its \
         radius, {most_m} m"
    )]
    TooFar { distance_m: f64, most_m: f64 },
}
