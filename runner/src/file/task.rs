//! What to find out, and how to measure it.

use m2ical_montecarlo::{classic, lagged};
use serde::{Deserialize, Serialize};

use super::{choices, settings};

/// In a panel, the arena's own random candidates.
pub(crate) const RANDOM_CANDIDATES: &str = "random-candidates";

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Measure {
    Strength(Strength),
    S(S),
    Losses,
}

settings! {
    /// The score against a panel, from both seats.
    struct Strength {
        panel: Vec<String> = vec![RANDOM_CANDIDATES.into()],
        games: u64 = 200,
        exact: bool = true,
    }
}

settings! {
    /// Messerschmidt's measure: the win rates against a random mover, less a random mover's own.
    struct S {
        games: u64 = 2000,
        exact: bool = true,
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Task {
    Forecast(Forecast),
    Train(Train),
    Tournament(Tournament),
}

settings! {
    struct Forecast {
        iterations: u64 = 1000,
        estimator: Estimator = Estimator::Lagged(Lagged::default()),
        validation_runs: u64 = 100,
        tolerance: f64 = 0.02,
        measure_every: Option<u64> = None,
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Estimator {
    Classic(Classic),
    Lagged(Lagged),
}

settings! {
    struct Classic => classic::Settings {
        classes: usize = 10,
        sample: usize = 200,
        class_size: Option<usize> = None,
        fill: usize = 0,
        pair_games: usize = 200,
        challengers: usize = 200,
        descendants: usize = 200,
        lag_successes: u64 = 0,
        relatives: bool = false,
        centred: bool = true;
        opponents: u64 = 100,
    }
}

settings! {
    struct Lagged => lagged::Settings {
        classes: usize = 20,
        lag: u64 = 25,
        ageing: Ageing = Ageing::Auto;
        pilots: u64 = 100,
        pilot_iterations: u64 = 300,
        target: Option<f64> = None,
    }
}

choices! { enum Ageing => lagged::Ageing { Auto, Never } }

settings! {
    /// With neither `iterations` nor `games`, it is 500 iterations.
    struct Train {
        iterations: Option<u64> = None,
        games: Option<u64> = None,
        runs: u64 = 1,
        measure_every: Option<u64> = None,
        final_games: Option<u64> = None,
    }
}

settings! {
    struct Tournament {
        players: Vec<String> = Vec::new(),
        champions: u64 = 0,
        iterations: Option<u64> = None,
        games: Option<u64> = None,
        match_games: Vec<u64> = vec![30, 200, 1000],
        predecessor_games: u64 = 10_000,
        alpha: f64 = 0.05,
    }
}

impl Task {
    /// A target is only a question, so changing it spoils no work.
    pub(crate) fn forget_target(&mut self) {
        if let Self::Forecast(Forecast { estimator: Estimator::Lagged(lagged), .. }) = self {
            lagged.target = None;
        }
    }

    /// The amounts that may be raised without spoiling work already done.
    pub(crate) fn amounts(&mut self) -> Vec<&mut u64> {
        match self {
            Self::Forecast(Forecast { iterations, validation_runs, estimator, .. }) => {
                match estimator {
                    Estimator::Classic(_) => vec![iterations, validation_runs],
                    Estimator::Lagged(lagged) => vec![
                        iterations,
                        validation_runs,
                        &mut lagged.pilots,
                        &mut lagged.pilot_iterations,
                    ],
                }
            }
            Self::Train(Train { iterations, games, runs, .. }) => {
                iterations.iter_mut().chain(games).chain([runs]).collect()
            }
            Self::Tournament(_) => Vec::new(),
        }
    }
}
