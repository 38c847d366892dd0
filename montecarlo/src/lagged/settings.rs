use crate::Invalid;

/// The range of a measure. A forecast keeps within it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Scale {
    /// From the first to the second, as a score is. Either may be infinite.
    Between(f64, f64),
    /// A count, or a loss.
    AtLeast(f64),
    /// A rating.
    Unbounded,
}

impl Scale {
    /// The least and the greatest value.
    pub fn bounds(self) -> [f64; 2] {
        match self {
            Self::Between(low, high) => [low, high],
            Self::AtLeast(low) => [low, f64::INFINITY],
            Self::Unbounded => [f64::NEG_INFINITY, f64::INFINITY],
        }
    }
}

/// Whether the learner may change with age, so that its strength is not its whole state.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ageing {
    /// It may: the chain is one course among several.
    Auto,
    /// Never: the chain alone. Its interval then covers the luck of the pilots, not a wrong model.
    Never,
}

/// How to read the pilots.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// The chain's classes, of equal width over the strengths in the pilots' later half.
    pub classes: usize,
    /// The iterations in one step of the chain (τ).
    pub lag: u64,
    /// Whether the learner may change with age.
    pub ageing: Ageing,
    /// Says that the measure is a loss. Targets and comparisons then look downward, and a curve
    /// that has not clearly moved is expected to fall.
    pub lower_is_better: bool,
    /// Whether the curve may be of any kind. A hill climber's pilots are neither self-play Elo nor all
    /// noise, however they look.
    pub(crate) reads_signs: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            classes: 20,
            lag: 25,
            ageing: Ageing::Auto,
            lower_is_better: false,
            reads_signs: true,
        }
    }
}

impl Settings {
    /// Checks the settings.
    pub fn check(&self) -> Result<(), Invalid> {
        Invalid::outside("classes", self.classes, 1..=500)?;
        Invalid::outside("lag", self.lag, 1..=1_000_000_000_000)
    }
}
