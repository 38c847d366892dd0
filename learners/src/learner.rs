use m2ical_montecarlo::Seed;
use serde::Serialize;
use serde::de::DeserializeOwned;

/// An algorithm that improves a player step by step. Measuring, stopping and checkpoints are its
/// caller's business.
///
/// # Example
/// ```
/// use m2ical_games::{Marks, tictactoe::TicTacToe};
/// use m2ical_learners::{Design, Learner, Networks, td};
/// use m2ical_montecarlo::Seed;
///
/// let arena = Networks::new(TicTacToe, Marks::Sides, Design::layered(4))?;
/// let learner = td::Td::new(&arena, td::Settings::default())?;
/// let seed = Seed::new(1);
///
/// // A run that stops after 9 iterations and goes on is the same as one that never stopped.
/// let mut state = learner.train(9, seed);
/// learner.step(&mut state, seed.at(10));
/// assert_eq!(learner.champion(&state), learner.champion(&learner.train(10, seed)));
/// # Ok::<(), m2ical_montecarlo::Invalid>(())
/// ```
pub trait Learner: Send + Sync {
    /// What it trains.
    type Candidate;
    /// Everything that a run remembers.
    type State: Serialize + DeserializeOwned + Send + Sync;

    /// The state before the first iteration.
    fn start(&self, seed: Seed) -> Self::State;

    /// Runs one iteration.
    fn step(&self, state: &mut Self::State, seed: Seed);

    /// The player that it would put forward now.
    fn champion(&self, state: &Self::State) -> Self::Candidate;

    /// The games played so far.
    fn games(&self, state: &Self::State) -> u64;

    /// Whether it has met a stopping rule of its own.
    fn finished(&self, _state: &Self::State) -> bool {
        false
    }

    /// What else there is to report.
    fn notes(&self, _state: &Self::State) -> Notes {
        Notes::default()
    }

    /// A whole run. The start takes `seed.at(0)`, and iteration t takes `seed.at(t)`.
    fn train(&self, iterations: u64, seed: Seed) -> Self::State {
        let mut state = self.start(seed.at(0));
        for iteration in 1..=iterations {
            if self.finished(&state) {
                break;
            }
            self.step(&mut state, seed.at(iteration));
        }
        state
    }
}

/// Figures that only some learners keep.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Notes {
    /// The challengers that have succeeded.
    pub successes: Option<u64>,
    /// The index of the match rule in force, where there are several.
    pub stage: Option<usize>,
    /// How many newcomers have entered at each rank, the best first.
    pub ranks: Vec<u64>,
    /// The species in the champion's population.
    pub species: Option<usize>,
    /// Of two populations, the iterations that ended with nearly all of one winning no match.
    pub disengaged: Option<u64>,
    /// The sum of squared errors on the training set, where that is what is minimised. Never NaN.
    pub squared_error: Option<f64>,
}

// Equality is reflexive, because `squared_error` is never NaN.
impl Eq for Notes {}
