//! Reasons to doubt an answer.

use std::fmt;
use std::ops::Deref;

use m2ical_montecarlo as montecarlo;
use serde::de::{Deserialize, Deserializer};
use serde::ser::{Serialize, SerializeStruct, Serializer};

/// Declares the kinds, each with the name that is stored.
macro_rules! kinds {
    ($($(#[$doc:meta])* $kind:ident = $name:literal,)*) => {
        /// What a [`Warning`] is about. It is stored as its [`name`](Self::name).
        #[derive(Clone, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum WarningKind {
            $($(#[$doc])* $kind,)*
            /// One that a later release has stored, with its name.
            Unknown(String),
        }

        impl WarningKind {
            /// As in `warning_kinds`, such as `few-lineages`.
            pub fn name(&self) -> &str {
                match self {
                    $(Self::$kind => $name,)*
                    Self::Unknown(name) => name,
                }
            }

            pub(crate) fn named(name: &str) -> Self {
                match name {
                    $($name => Self::$kind,)*
                    _ => Self::Unknown(name.into()),
                }
            }
        }
    };
}

kinds! {
    /// The forecast's interval is too wide to be of use.
    WideInterval = "wide-interval",
    /// The runs have not improved by more than their noise.
    NoProgress = "no-progress",
    /// The forecast goes many times as far as the runs.
    FarPastPilots = "far-past-pilots",
    /// The chain has levelled off, where other courses have not.
    MayStillChange = "may-still-change",
    /// The runs' early transitions do not fit the chain of their late ones.
    EarlyAndLateDiffer = "early-and-late-differ",
    /// Transitions over two lags do not fit two steps of the chain.
    ChapmanKolmogorov = "chapman-kolmogorov",
    /// The chain rests on few runs, or on closely related players.
    FewLineages = "few-lineages",
    /// Much of the forecast is in classes that were hardly sampled.
    Trap = "trap",
    /// A population of coevolution has long won no match.
    Disengaged = "disengaged",
    /// Most of the limit is in the top class.
    TopClass = "top-class",
    /// Most runs never get to the last rule of a dynamic schedule.
    RuleNotReached = "rule-not-reached",
    /// Strength is near the top of what its opponents can show.
    Ceiling = "ceiling",
    /// Strength is near the bottom of what its opponents can show.
    Floor = "floor",
    /// A mutation changes strength by less than the error of measuring it.
    StepsBelowNoise = "steps-below-noise",
    /// Challengers do differently against their parents than against strangers.
    RelatedChallengers = "related-challengers",
    /// The learner mutates far past the players that were sampled.
    FarPastSamples = "far-past-samples",
    /// The rule passes far more, or far fewer, mutants than any that pilots ran under.
    UnlikePilots = "unlike-pilots",
    /// The pilots are level, where their mutants promise a change.
    LevelPilots = "level-pilots",
    /// The samples leave a wide interval.
    FewSamples = "few-samples",
    /// The mutants' games do not explain how often the pilots' challengers passed.
    MutantsMisfit = "mutants-misfit",
    /// The games do not fit a model in which one rating for each player decides a game.
    NotOneRating = "not-one-rating",
    /// The most games that a budget allows did not give the precision that was asked for.
    PrecisionNotReached = "precision-not-reached",
    /// The forecast from the same samples disagrees with real runs.
    FailedVerdict = "failed-verdict",
    /// A sweep ranks cells whose runs play very unequal numbers of games.
    UnequalGames = "unequal-games",
    /// A forecast's runs play far more, or far fewer, games than its budget.
    MissedBudget = "missed-budget",
    /// Every pair of a tune ended level.
    LevelPairs = "level-pairs",
    /// Some of a chain's figures are past the range of floating-point numbers.
    OutOfRange = "out-of-range",
    /// A history has few tests.
    ShortHistory = "short-history",
    /// A history seems to lack its failed tests.
    PassedTestsOnly = "passed-tests-only",
    /// A history may lack its passed tests.
    FailedTestsOnly = "failed-tests-only",
    /// A history's errors are larger than its games would give.
    ErrorsTooLarge = "errors-too-large",
    /// The first player never loses, as if the winner were listed first.
    FirstNeverLoses = "first-never-loses",
    /// No two players swapped seats, so a seat's advantage could pass for a cycle.
    SeatsNeverSwapped = "seats-never-swapped",
    /// Players are deterministic, so that their games repeat.
    RepeatedGames = "repeated-games",
    /// The random opening ended some games of a match.
    EndedInOpening = "ended-in-opening",
    /// An external program drew every game of a run.
    AllDrawn = "all-drawn",
}

impl Serialize for WarningKind {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}

/// A reason to doubt an answer. It displays as its message.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Warning {
    /// For programs.
    pub kind: WarningKind,
    /// For people.
    pub message: String,
}

impl Warning {
    /// One of this `kind`.
    pub fn new(kind: WarningKind, message: impl ToString) -> Self {
        Self { kind, message: message.to_string() }
    }
}

impl From<&montecarlo::Warning> for Warning {
    fn from(warning: &montecarlo::Warning) -> Self {
        let kind = WarningKind::named(warning.kind());
        debug_assert!(!matches!(kind, WarningKind::Unknown(_)), "{kind:?} is not declared");
        Self::new(kind, warning)
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}

/// An answer's warnings. In JSON they are two lists: `warnings` and `warning_kinds`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Warnings(Vec<Warning>);

impl Warnings {
    /// Whether any is of this `kind`.
    pub fn has(&self, kind: &WarningKind) -> bool {
        self.iter().any(|warning| warning.kind == *kind)
    }
}

impl Deref for Warnings {
    type Target = [Warning];

    fn deref(&self) -> &[Warning] {
        &self.0
    }
}

impl FromIterator<Warning> for Warnings {
    fn from_iter<I: IntoIterator<Item = Warning>>(warnings: I) -> Self {
        Self(Vec::from_iter(warnings))
    }
}

impl Serialize for Warnings {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let messages: Vec<&str> = self.iter().map(|warning| warning.message.as_str()).collect();
        let kinds: Vec<&WarningKind> = self.iter().map(|warning| &warning.kind).collect();
        let mut lists = serializer.serialize_struct("Warnings", 2)?;
        lists.serialize_field("warnings", &messages)?;
        lists.serialize_field("warning_kinds", &kinds)?;
        lists.end()
    }
}

impl<'de> Deserialize<'de> for Warnings {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        #[derive(serde::Deserialize)]
        struct Lists {
            warnings: Vec<String>,
            warning_kinds: Vec<String>,
        }
        let lists = Lists::deserialize(deserializer)?;
        if lists.warnings.len() != lists.warning_kinds.len() {
            return Err(serde::de::Error::custom(
                "`warnings` and `warning_kinds` differ in length",
            ));
        }
        let both = lists.warning_kinds.iter().zip(lists.warnings);
        Ok(both.map(|(kind, message)| Warning::new(WarningKind::named(kind), message)).collect())
    }
}
