//! Which model suits a learner and its measure.

use m2ical_montecarlo::drift;

use crate::learner::LearnerEntry;
use crate::measure::{Measure, RANDOM_CANDIDATES};
use crate::task::CellToCheck;
use crate::trainer::{Sampled, Trainer};

#[derive(Clone, Copy)]
pub(super) enum Choice<'a> {
    Rated(&'a dyn Sampled),
    Drift(&'a dyn Sampled),
    /// With the reason why neither of those serves.
    Lagged(&'static str),
}

impl<'a> Choice<'a> {
    /// It depends on neither the budget nor the horizon.
    pub(super) fn of(cell: &CellToCheck<'a>) -> Self {
        let Some(climber) = cell.trainer.and_then(Trainer::climber) else {
            return Self::Lagged("the learner is not one incumbent and its challenger");
        };
        if cell.setup.learner.is_some_and(LearnerEntry::draws_afresh) {
            return match cell.setup.measure {
                Measure::Strength(strength) if strength.panel == [RANDOM_CANDIDATES] => {
                    Self::Rated(climber)
                }
                _ => Self::Lagged("ratings give only the score against random candidates"),
            };
        }
        let anneals = cell.setup.learner.is_some_and(LearnerEntry::anneals);
        match climber.check_drift(drift::Settings::default()) {
            Ok(_) => Self::Drift(climber),
            Err(_) if anneals => Self::Lagged("the climber anneals its step"),
            Err(_) => Self::Lagged("Drift cannot model these rules between deterministic players"),
        }
    }

    /// As in `forecast.estimator`.
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Rated(_) => "rated",
            Self::Drift(_) => "drift",
            Self::Lagged(_) => "lagged",
        }
    }

    /// A clause that follows "as".
    pub(super) fn reason(self) -> &'static str {
        match self {
            Self::Rated(_) => "each challenger is a random candidate",
            Self::Drift(_) => "each challenger is a mutant of the incumbent",
            Self::Lagged(reason) => reason,
        }
    }
}
