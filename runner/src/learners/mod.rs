//! The learners that a file can name. A new one is a module here and its line in the registry.

mod climbers;
mod coevolution;
mod exhaustive;
mod ga;
mod swarms;
mod td;

use crate::learner::LearnerEntry;
use crate::syntax::{Additions, Extensible, Open, registry};

registry! {
    enum BuiltInLearner: LearnerEntry {
        climbers::Scsa,
        climbers::HillClimber,
        swarms::Ep,
        swarms::Pso,
        coevolution::Coevolution,
        td::Td,
        ga::Ga,
        exhaustive::Backprop,
        exhaustive::Es,
    }
}

pub(crate) type Learner = Open<BuiltInLearner>;

impl Extensible for BuiltInLearner {
    const KIND: &str = "learner";

    fn additions() -> &'static Additions<dyn LearnerEntry> {
        static ADDITIONS: Additions<dyn LearnerEntry> = Additions::new();
        &ADDITIONS
    }
}
