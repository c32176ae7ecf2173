//! Symplectic integrators, each a sequence of kicks and drifts.

/// A step kicks by the first weight of each pair and then drifts by the second.
type Stages = &'static [(f64, f64)];

const EULER: Stages = &[(1.0, 1.0)];
const LEAPFROG: Stages = &[(0.5, 1.0), (0.5, 0.0)];

/// SRKN₁₁ᵇ of Blanes and Moan (2002). It takes 11 forces a step, to the 7 of Yoshida's, and errs
/// far less for the same work.
const SIXTH_ORDER: Stages = &{
    let mut kicks = [
        0.0414649985182624,
        0.198128671918067,
        -0.0400061921041533,
        0.0752539843015807,
        -0.0115113874206879,
        0.5,
    ];
    let mut drifts = [
        0.123229775946271,
        0.290553797799558,
        -0.127049212625417,
        -0.246331761062075,
        0.357208872795928,
        1.0,
    ];
    let mut stages = [(0.0, 0.0); 12];
    let mut index = 0;
    while index < 6 {
        (stages[index].0, stages[11 - index].0) = (kicks[index], kicks[index]);
        (stages[index].1, stages[10 - index].1) = (drifts[index], drifts[index]);
        // The middle weights make each sum 1.
        kicks[5] -= kicks[index];
        drifts[5] -= 2.0 * drifts[index];
        index += 1;
    }
    stages
};

/// A system is small while its bodies, times those with mass, are at most this.
const SMALL_PAIRS: usize = 256 * 256;

/// How a step is taken. All are symplectic, and a higher order allows longer steps.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, strum::VariantArray, strum::VariantNames)]
#[strum(serialize_all = "title_case")]
pub enum Integrator {
    /// Sixth order for small systems, and leapfrog for large ones.
    #[default]
    Automatic,
    /// Semi-implicit, and of first order: one force a step.
    Euler,
    /// Kick, drift, kick, of second order: one force a step.
    Leapfrog,
    /// That of Blanes and Moan (2002): 11 forces a step.
    SixthOrder,
}

#[derive(Clone, Copy)]
pub(crate) struct Scheme {
    pub stages: Stages,
    /// The longest step that keeps an orbit, as a share of the time in which it turns a radian.
    pub longest_share: f64,
}

impl Integrator {
    /// Its kicks and drifts for this many `bodies`, of which `sources` have mass.
    pub(crate) fn scheme(self, sources: usize, bodies: usize) -> Scheme {
        let (stages, longest_share) = match self {
            Self::Automatic if sources * bodies > SMALL_PAIRS => (LEAPFROG, 0.04),
            Self::Automatic | Self::SixthOrder => (SIXTH_ORDER, 0.2),
            Self::Leapfrog => (LEAPFROG, 0.04),
            Self::Euler => (EULER, 0.005),
        };
        Scheme { stages, longest_share }
    }
}

impl Scheme {
    /// Forces in each step. The last of one step serves the next.
    pub fn evaluations(self) -> usize {
        self.stages.iter().filter(|(_, drift)| *drift != 0.0).count()
    }
}
