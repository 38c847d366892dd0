//! Simultaneous perturbation stochastic approximation (Spall 1992), with fishtest's schedule and
//! defaults. An iteration is one seat-swapped pair between two mirrored mutants.

use m2ical_montecarlo::{Invalid, Seed};
use serde::{Deserialize, Serialize};

use crate::mirrored::{check_start, first_ranges, pair_scores, signs};
use crate::{Learner, Network, NetworkArena};

/// Spall's exponents: of the gain, α, and of the step, γ.
const GAIN_DECAY: f64 = 0.602;
const STEP_DECAY: f64 = 0.101;
/// His A, as a share of the iterations.
const STABILITY: f64 = 0.1;

/// The defaults are fishtest's. The range of the first weights stands for a parameter's.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// The games that the schedule is made for.
    pub games: u64,
    /// The last step, `c_end`, as a share of the range.
    pub step: f64,
    /// The last rate, `r_end`: a move over the step, for each win more than the losses.
    pub rate: f64,
    /// Whether weights are kept within the range, as fishtest keeps parameters.
    pub bounded: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self { games: 60_000, step: 0.05, rate: 0.002, bounded: false }
    }
}

/// The learner.
pub struct Spsa<'a> {
    arena: &'a dyn NetworkArena,
    settings: Settings,
    start: Option<Network>,
}

/// The weights, and the range of the first ones.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct State {
    network: Network,
    ranges: Vec<[f32; 2]>,
    pairs: u64,
}

impl<'a> Spsa<'a> {
    /// Checks the settings. It starts from random weights.
    ///
    /// # Errors
    /// Names the first setting that is out of range.
    pub fn new(arena: &'a dyn NetworkArena, settings: Settings) -> Result<Self, Invalid> {
        Invalid::outside("games", settings.games, 2..=1_000_000_000_000)?;
        Invalid::outside("step", settings.step, 1e-9..=10.0)?;
        Invalid::outside("rate", settings.rate, 0.0..=10.0)?;
        Ok(Self { arena, settings, start: None })
    }

    /// The same, starting from a given network.
    ///
    /// # Errors
    /// If that is not of the arena's shape.
    pub fn starting_from(self, start: Network) -> Result<Self, Invalid> {
        check_start(self.arena, &start)?;
        Ok(Self { start: Some(start), ..self })
    }

    /// The step, c_k, and the move for one net win, a_k / c_k, as shares of the range.
    fn schedule(&self, iteration: u64) -> [f64; 2] {
        let Settings { games, step: last_step, rate, .. } = self.settings;
        let last = (games / 2) as f64;
        let now = iteration as f64;
        let step = last_step * libm::pow(last / now, STEP_DECAY);
        let delay = STABILITY * last;
        let gain =
            rate * last_step * last_step * libm::pow((delay + last) / (delay + now), GAIN_DECAY);
        [step, gain / step]
    }

    /// The network, with each weight moved by this `share` of its range in the direction of its sign.
    fn moved(&self, state: &State, signs: &[f32], share: f64) -> Network {
        state.network.map(|index, weight| {
            let [low, high] = state.ranges[index];
            let moved = weight + share as f32 * (high - low) * signs[index];
            if self.settings.bounded { moved.max(low).min(high) } else { moved }
        })
    }
}

impl Learner for Spsa<'_> {
    type Candidate = Network;
    type State = State;

    fn start(&self, seed: Seed) -> State {
        let network = self.start.clone().unwrap_or_else(|| self.arena.draw(seed));
        State { network, ranges: first_ranges(self.arena, seed.of("ranges")), pairs: 0 }
    }

    fn step(&self, state: &mut State, seed: Seed) {
        state.pairs += 1;
        let [step, move_a_win] = self.schedule(state.pairs);
        let signs = signs(state.ranges.len(), &mut seed.at(0).stream());
        let mutants = [step, -step].map(|share| self.moved(state, &signs, share));
        let net_wins = 4.0 * (pair_scores(self.arena, &[mutants], seed.at(1))[0] - 0.5);
        if net_wins != 0.0 {
            state.network = self.moved(state, &signs, move_a_win * net_wins);
        }
    }

    fn champion(&self, state: &State) -> Network {
        state.network.clone()
    }

    fn games(&self, state: &State) -> u64 {
        2 * state.pairs
    }
}
