//! Evolutionary programming (Messerschmidt 2005, §3.2.1): the pool is scored, its worse half is
//! dropped, and each survivor has one mutant child.

use m2ical_montecarlo::{Invalid, Seed, Stream};
use serde::{Deserialize, Serialize};

use crate::pool::MOST_MEMBERS;
use crate::selection::ranked;
use crate::{Learner, Network, NetworkArena, Pool};

/// What is added to each weight of a child.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Mutation {
    /// Uniform noise between these two.
    Uniform(f32, f32),
    /// Gaussian noise with this standard deviation.
    Gaussian(f32),
    /// Gaussian noise with a deviation for each weight, which starts at this and is itself
    /// mutated (Chellapilla and Fogel's log-normal rule).
    SelfAdaptive(f32),
}

/// The defaults are the thesis's.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// Members of the population.
    pub size: usize,
    /// The mutation.
    pub mutation: Mutation,
    /// How members are scored.
    pub pool: Pool,
}

impl Default for Settings {
    fn default() -> Self {
        Self { size: 50, mutation: Mutation::Gaussian(1.0), pool: Pool::default() }
    }
}

/// The learner.
pub struct Ep<'a> {
    arena: &'a dyn NetworkArena,
    settings: Settings,
}

/// A population, with the survivors first and the best of them in front.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct State {
    members: Vec<Member>,
    games: u64,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Member {
    network: Network,
    /// Empty until self-adaptation changes them.
    deviations: Vec<f32>,
}

impl<'a> Ep<'a> {
    /// Checks the settings.
    ///
    /// # Errors
    /// Names the first setting that is out of range.
    pub fn new(arena: &'a dyn NetworkArena, settings: Settings) -> Result<Self, Invalid> {
        Invalid::outside("size", settings.size, 2..=MOST_MEMBERS)?;
        settings.pool.check()?;
        match settings.mutation {
            Mutation::Uniform(low, high) => {
                Invalid::outside("mutation", low, -1000.0..=1000.0)?;
                Invalid::outside("mutation", high, -1000.0..=1000.0)?;
                Invalid::unless(
                    low < high,
                    "mutation",
                    format_args!("the range from {low} to {high} is empty"),
                )?;
            }
            Mutation::Gaussian(size) | Mutation::SelfAdaptive(size) => {
                Invalid::outside("mutation", size, 0.0..=1000.0)?
            }
        }
        Ok(Self { arena, settings })
    }

    fn child(&self, parent: &Member, stream: &mut Stream) -> Member {
        let mut deviations = Vec::new();
        // The learning rate of self-adaptation: τ = 1 / √(2 √n), for n weights.
        let tau = 1.0 / (2.0 * (parent.network.weights().len() as f64).sqrt()).sqrt();
        let network = parent.network.map(|index, weight| {
            let noise = match self.settings.mutation {
                Mutation::Uniform(low, high) => low + (high - low) * stream.uniform() as f32,
                Mutation::Gaussian(deviation) => deviation * stream.normal() as f32,
                Mutation::SelfAdaptive(first) => {
                    let inherited = parent.deviations.get(index).unwrap_or(&first);
                    let factor = libm::exp(tau * stream.normal()) as f32;
                    let deviation = (inherited * factor).min(1000.0);
                    deviations.push(deviation);
                    deviation * stream.normal() as f32
                }
            };
            weight + noise
        });
        Member { network, deviations }
    }
}

impl Learner for Ep<'_> {
    type Candidate = Network;
    type State = State;

    fn start(&self, seed: Seed) -> State {
        let member =
            |index| Member { network: self.arena.draw(seed.at(index)), deviations: Vec::new() };
        State { members: (0..self.settings.size as u64).map(member).collect(), games: 0 }
    }

    fn step(&self, state: &mut State, seed: Seed) {
        let networks: Vec<&Network> = state.members.iter().map(|member| &member.network).collect();
        let scores = self.settings.pool.scores(self.arena, &networks, seed.at(0), &mut state.games);
        let order = ranked(&scores);
        let dropped = order.len() / 2;
        let mut stream = seed.at(1).stream();
        let survivors =
            order[..order.len() - dropped].iter().map(|&index| state.members[index].clone());
        let children =
            order[..dropped].iter().map(|&index| self.child(&state.members[index], &mut stream));
        state.members = survivors.chain(children).collect();
    }

    fn champion(&self, state: &State) -> Network {
        state.members[0].network.clone()
    }

    fn games(&self, state: &State) -> u64 {
        state.games
    }
}
