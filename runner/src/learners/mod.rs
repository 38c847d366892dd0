//! The learners that a file can name. A new one is a module here and its line in the registry.

mod backprop;
mod climbers;
mod coevolution;
mod es;
mod ga;
mod rule;
mod swarms;
mod td;
mod tuners;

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
        backprop::Backprop,
        es::Es,
        tuners::Spsa,
        tuners::Tuner,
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

#[cfg(test)]
mod tests {
    use std::fmt::Debug;

    use m2ical_games::Search;
    use m2ical_learners::td::Settings as TdSettings;

    use super::*;
    use crate::player;
    use crate::syntax::Convert;

    #[track_caller]
    fn assert_is_default<T: Default + PartialEq + Debug>(of_file: impl Convert<T>) {
        assert_eq!(of_file.convert(), T::default());
    }

    #[test]
    fn a_files_defaults_are_the_librarys() {
        assert_is_default(swarms::Pool::default());
        assert_is_default(swarms::Ep::default());
        assert_is_default(swarms::Pso::default());
        assert_is_default(swarms::Guarantee::default());
        assert_is_default(coevolution::Coevolution::default());
        assert_is_default(coevolution::Breeding::default());
        assert_is_default(ga::Ga::default());
        assert_is_default(backprop::Backprop::default());
        assert_is_default(es::Es::default());
        assert_is_default::<Search>(player::Search::default());
    }

    #[test]
    fn tds_defaults_differ_in_the_rate_alone() {
        assert_eq!(td::Td::default().rate, 0.1);
        assert_eq!(TdSettings::default().rate, 0.03);
        assert_is_default(td::Td { rate: 0.03, ..Default::default() });
    }
}
