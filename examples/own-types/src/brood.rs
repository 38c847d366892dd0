//! A learner: a parent and its mutants play the same random opponents, and the best takes over.

use m2ical_learners::{Learner, Network, NetworkArena};
use m2ical_montecarlo::{Invalid, Seed};
use m2ical_runner::LearnerSettings;
use serde::{Deserialize, Serialize};

/// Each is played from both seats.
const OPPONENTS: usize = 10;

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Brood {
    challengers: u64,
    step: f32,
}

impl Default for Brood {
    fn default() -> Self {
        Self { challengers: 4, step: 0.2 }
    }
}

impl LearnerSettings for Brood {
    const NAME: &str = "Brood";
    type Learner<'a> = Breeder<'a>;

    fn build<'a>(&self, arena: &'a dyn NetworkArena) -> Result<Breeder<'a>, Invalid> {
        Invalid::outside("challengers", self.challengers, 1..=1000)?;
        Invalid::outside("step", self.step, 0.0..=10.0)?;
        Ok(Breeder { arena, settings: *self })
    }

    fn games_an_iteration(&self) -> f64 {
        (self.challengers + 1) as f64 * 2.0 * OPPONENTS as f64
    }
}

pub struct Breeder<'a> {
    arena: &'a dyn NetworkArena,
    settings: Brood,
}

/// All that a checkpoint holds. Chance comes from each step's seed, so there is no generator in it.
#[derive(Serialize, Deserialize)]
pub struct State {
    parent: Network,
    games: u64,
}

impl Learner for Breeder<'_> {
    type Candidate = Network;
    type State = State;

    fn start(&self, seed: Seed) -> State {
        State { parent: self.arena.draw(seed), games: 0 }
    }

    fn step(&self, state: &mut State, seed: Seed) {
        let score = |network: &Network| self.arena.strength(network, OPPONENTS, seed.of("games"));
        let parent = state.parent.clone();
        let mut best_score = score(&parent);
        for number in 0..self.settings.challengers {
            let mut stream = seed.at(number).stream();
            let mutate = |weight: &f32| weight + stream.within(self.settings.step);
            let weights: Vec<f32> = parent.weights().iter().map(mutate).collect();
            let mutant = Network::new(parent.shape(), &weights).expect("the shape is the parent's");
            let mutant_score = score(&mutant);
            if mutant_score > best_score {
                best_score = mutant_score;
                state.parent = mutant;
            }
        }
        state.games += self.settings.games_an_iteration() as u64;
    }

    fn champion(&self, state: &State) -> Network {
        state.parent.clone()
    }

    fn games(&self, state: &State) -> u64 {
        state.games
    }
}
