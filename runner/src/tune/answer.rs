//! From a finished tune to its answer.

use m2ical_learners::tuner::Search;
use m2ical_montecarlo::{Outcome, Tally};
use m2ical_results::answers::{Gain, More, PathPoint, TuneAnswer, TunedParameter};
use m2ical_results::{Warning, WarningKind, Warnings};

use super::settings::Tune;

/// So many pairs that all end alike are hardly chance.
const MANY_PAIRS: usize = 20;

pub(super) struct Findings {
    pub(super) search: Search,
    /// The search's last values, which take a fit to work out.
    pub(super) tuned: Vec<f64>,
    /// The games so far and the values, at the start and after each round.
    pub(super) path: Vec<(u64, Vec<f64>)>,
    pub(super) tuning: Tally,
    /// The tuned values' outcomes against the start.
    pub(super) check: Vec<[Outcome; 2]>,
}

impl Findings {
    pub(super) fn answer(&self, tune: &Tune) -> TuneAnswer {
        let path_values: Vec<Vec<f64>> =
            self.path.iter().map(|(_, values)| values.clone()).collect();
        let assessment = self.search.assess(&path_values);
        let parameter =
            |(given, estimate): (&m2ical_input::Parameter, &m2ical_learners::tuner::Estimate)| {
                let mut tuned = TunedParameter::default();
                tuned.name = given.name.clone();
                tuned.start = given.start;
                tuned.range = [given.low, given.high];
                tuned.is_whole = given.is_whole;
                tuned.value = estimate.value;
                tuned.interval = estimate.interval;
                tuned.matters = estimate.matters;
                [tuned.stake, tuned.most_stake] = estimate.stake;
                tuned.at_bound = estimate.is_at_bound;
                tuned
            };
        let point = |((games, values), &(elo, interval)): (&(u64, Vec<f64>), _)| {
            let mut point = PathPoint::default();
            point.games = *games;
            point.values = values.clone();
            point.elo = elo;
            point.interval = interval;
            point
        };
        let mut more = More::default();
        more.games = self.tuning.games();
        more.elo = assessment.more;
        more.interval = assessment.more_interval;

        let mut check = Tally::default();
        self.check.iter().for_each(|pair| check.add(pair));
        let mut answer = TuneAnswer::default();
        answer.format = m2ical_files::FORMAT;
        answer.seed = tune.seed;
        answer.games = self.tuning.games();
        answer.parameters =
            tune.parameters.list().iter().zip(&assessment.estimates).map(parameter).collect();
        answer.gain = Gain::from(&check);
        answer.more = more;
        answer.path = self.path.iter().zip(&assessment.path_gains).map(point).collect();
        answer.tuned = tune.parameters.with_values(&self.tuned);
        answer.notes = tune.parameters.notes().to_vec();
        answer.warnings = self.warnings();
        answer
    }

    fn warnings(&self) -> Warnings {
        let all_level = self.tuning.error() == 0.0 && self.tuning.score() == 0.5;
        let all_alike =
            self.check.len() >= MANY_PAIRS && self.check.iter().all(|pair| *pair == self.check[0]);
        let warning = if all_level {
            let message =
                "Every pair of games ended level, whatever the values. Does the program use them?";
            Some(Warning::new(WarningKind::LevelPairs, message))
        } else if all_alike {
            let message = "Every pair of the check ended alike. If the program ignores `seed`, they are \
                           one pair, and the gain is not measured.";
            Some(Warning::new(WarningKind::RepeatedGames, message))
        } else {
            None
        };
        warning.into_iter().collect()
    }
}
