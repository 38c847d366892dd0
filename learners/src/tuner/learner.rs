//! The tuner as a learner of weights.

use m2ical_montecarlo::{Invalid, Seed};
use serde::{Deserialize, Serialize};

use super::ascent::Ascent;
use super::{PAIRS, Parameter, Search};
use crate::mirrored::{check_start, first_ranges, pair_scores};
use crate::{Learner, Network, NetworkArena};

/// A longer vector is taken for a network's weights.
const MOST_MODELLED: usize = 100;

/// The learner. An iteration is 50 games.
pub struct Tuner<'a> {
    arena: &'a dyn NetworkArena,
    start: Option<Network>,
    has_parameters: bool,
}

/// Everything that a run remembers.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct State(Method);

#[derive(Clone, Debug, Serialize, Deserialize)]
enum Method {
    Ascent(Ascent),
    /// With the first network, for its shape.
    Model(Search, Network),
}

impl<'a> Tuner<'a> {
    /// The games of one iteration.
    pub const GAMES: u64 = 2 * PAIRS as u64;

    /// For a network's weights. It starts from random ones.
    pub fn new(arena: &'a dyn NetworkArena) -> Self {
        Self { arena, start: None, has_parameters: false }
    }

    /// For an arena whose candidates are vectors of separate parameters. Up to 100 are tuned by a
    /// [`Search`], which may leave the range of random candidates.
    pub fn of_parameters(arena: &'a dyn NetworkArena) -> Self {
        Self { has_parameters: true, ..Self::new(arena) }
    }

    /// The same, starting from a given network.
    ///
    /// # Errors
    /// If that is not of the arena's shape.
    pub fn starting_from(self, start: Network) -> Result<Self, Invalid> {
        check_start(self.arena, &start)?;
        Ok(Self { start: Some(start), ..self })
    }

    fn step_search(&self, search: &mut Search, first: &Network, seed: Seed) {
        let end = search.pairs() + PAIRS;
        while search.pairs() < end {
            let numbers = search.pairs()..end.min(search.round_end());
            let seed = seed.at(numbers.start as u64);
            let networks = |number| search.pair(number).map(|values| with_values(first, &values));
            let pairs: Vec<[Network; 2]> = numbers.map(networks).collect();
            for score in pair_scores(self.arena, &pairs, seed) {
                search.record(score);
            }
        }
    }
}

fn with_values(network: &Network, values: &[f64]) -> Network {
    network.map(|index, _| values[index] as f32)
}

impl Learner for Tuner<'_> {
    type Candidate = Network;
    type State = State;

    fn start(&self, seed: Seed) -> State {
        let first = self.start.clone().unwrap_or_else(|| self.arena.draw(seed));
        let ranges = first_ranges(self.arena, seed.of("ranges"));
        let widths: Vec<f32> = ranges.iter().map(|[low, high]| high - low).collect();
        if self.has_parameters && widths.len() <= MOST_MODELLED {
            let parameter =
                |(&start, &width): (&f32, &f32)| Parameter::unbounded(start.into(), width.into());
            let parameters = first.weights().iter().zip(&widths).map(parameter).collect();
            if let Ok(search) = Search::new(parameters, seed.of("search")) {
                return State(Method::Model(search, first));
            }
        }
        State(Method::Ascent(Ascent::new(first, widths)))
    }

    fn step(&self, State(method): &mut State, seed: Seed) {
        match method {
            Method::Ascent(ascent) => ascent.step(self.arena, seed),
            Method::Model(search, first) => self.step_search(search, first, seed),
        }
    }

    fn champion(&self, State(method): &State) -> Network {
        match method {
            Method::Ascent(ascent) => ascent.average.clone(),
            Method::Model(search, first) => with_values(first, &search.values()),
        }
    }

    fn games(&self, State(method): &State) -> u64 {
        match method {
            Method::Ascent(ascent) => Self::GAMES * ascent.iterations,
            Method::Model(search, _) => 2 * search.pairs() as u64,
        }
    }
}
