//! A generational genetic algorithm made of parts (Horner 2011, ch. 4).

mod genes;

pub use genes::{Coding, Mutation, Operator};
use m2ical_montecarlo::{Invalid, Seed};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::exact::ExactFigure;
use crate::pool::MOST_MEMBERS;
use crate::selection::ranked;
use crate::{Crossover, Learner, Network, NetworkArena, Pool, Selection, Shape};

/// What makes a member fit.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Fitness {
    /// Few losses when every reply is tried. They are counted once for each chromosome, and the
    /// run is finished at zero.
    Losses,
    /// Its results within the population, played anew in each generation.
    Pool(Pool),
    /// Low [`NetworkArena::exploitability`], likewise found once for each chromosome.
    Exploitability,
}

/// The defaults are the thesis's binary GA.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// Members of the population.
    pub size: usize,
    /// The share of them that children replace in each generation.
    pub replaced: f64,
    /// The chromosome.
    pub coding: Coding,
    /// The lowest weight and the highest.
    pub weights: (f32, f32),
    /// Each child is made by one of these, drawn at random.
    pub operators: Vec<Operator>,
    /// How parents are picked.
    pub parents: Selection,
    /// How those who stay are picked.
    pub survivors: Selection,
    /// The fitness.
    pub fitness: Fitness,
    /// The run is finished after this many generations without a better best.
    pub patience: Option<u64>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            size: 40,
            replaced: 0.5,
            coding: Coding::Gray(5),
            weights: (-1.0, 1.0),
            operators: vec![Operator {
                crossover: Some(Crossover::OnePoint),
                mutation: Some(Mutation::Flip(0.03)),
            }],
            parents: Selection::Rank,
            survivors: Selection::Best,
            fitness: Fitness::Losses,
            patience: None,
        }
    }
}

/// The learner.
pub struct Ga<'a> {
    arena: &'a dyn NetworkArena,
    shape: Shape,
    /// `None` if the fitness is from games.
    figure: Option<ExactFigure<'a>>,
    settings: Settings,
}

/// A population.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct State {
    chromosomes: Vec<Vec<f32>>,
    fitness: Vec<f64>,
    /// The best fitness of any generation so far.
    record: f64,
    /// Generations since `record` last rose.
    idle: u64,
    games: u64,
}

impl<'a> Ga<'a> {
    /// Checks the settings, and for an exact fitness that the game is small enough.
    ///
    /// # Errors
    /// If a setting is out of range, an operator does not suit the coding, or the arena cannot
    /// give the fitness.
    pub fn new(arena: &'a dyn NetworkArena, settings: Settings) -> Result<Self, Invalid> {
        Invalid::outside("size", settings.size, 2..=MOST_MEMBERS)?;
        Invalid::outside("replaced", settings.replaced, 0.0..=1.0)?;
        Invalid::outside("coding", settings.coding.genes_per_weight(), 1..=24)?;
        let (low, high) = settings.weights;
        Invalid::outside("weights", low, -1000.0..=1000.0)?;
        Invalid::outside("weights", high, -1000.0..=1000.0)?;
        Invalid::unless(
            low < high,
            "weights",
            format_args!("the range from {low} to {high} is empty"),
        )?;
        Invalid::unless(!settings.operators.is_empty(), "operators", "there must be at least one")?;
        for (index, operator) in settings.operators.iter().enumerate() {
            operator
                .check(settings.coding)
                .map_err(|fault| fault.within(&format!("operators.{index}")))?;
        }
        let figure = match settings.fitness {
            Fitness::Losses => Some(ExactFigure::losses(arena)),
            Fitness::Exploitability => Some(ExactFigure::exploitability(arena)),
            Fitness::Pool(pool) => pool.check().map(|()| None)?,
        };
        let figure = figure.transpose().map_err(|fault| fault.within("fitness"))?;
        Ok(Self { shape: arena.network_shape(), arena, figure, settings })
    }

    fn network(&self, genes: &[f32]) -> Network {
        let coding = self.settings.coding;
        let (low, high) = self.settings.weights;
        let length = coding.genes_per_weight();
        Network::from_fn(self.shape, |index| {
            low + (high - low) * coding.decode(&genes[index * length..][..length])
        })
    }

    /// The fitness of each chromosome; `known` gives the counts that need not be made again.
    fn evaluate(
        &self,
        chromosomes: &[Vec<f32>],
        known: &[Option<f64>],
        seed: Seed,
        games: &mut u64,
    ) -> Vec<f64> {
        if let Fitness::Pool(pool) = self.settings.fitness {
            let networks: Vec<Network> =
                chromosomes.iter().map(|genes| self.network(genes)).collect();
            return pool.scores(self.arena, &networks.iter().collect::<Vec<_>>(), seed, games);
        }
        let count = |genes: &[f32]| {
            self.figure.as_ref().map_or(0.0, |figure| -figure.of(&self.network(genes)))
        };
        chromosomes
            .par_iter()
            .zip(known)
            .map(|(genes, known)| known.unwrap_or_else(|| count(genes)))
            .collect()
    }
}

impl Learner for Ga<'_> {
    type Candidate = Network;
    type State = State;

    fn start(&self, seed: Seed) -> State {
        let Settings { size, coding, .. } = &self.settings;
        let mut stream = seed.stream();
        let mut games = 0;
        let length = self.shape.weights() * coding.genes_per_weight();
        let chromosomes: Vec<Vec<f32>> = (0..*size)
            .map(|_| (0..length).map(|_| coding.random_gene(&mut stream)).collect())
            .collect();
        let fitness = self.evaluate(&chromosomes, &vec![None; *size], seed.at(0), &mut games);
        State { record: fitness[ranked(&fitness)[0]], chromosomes, fitness, idle: 0, games }
    }

    fn step(&self, state: &mut State, seed: Seed) {
        let settings = &self.settings;
        let mut stream = seed.stream();
        let old = &state.chromosomes;
        let children = (settings.replaced * settings.size as f64).round() as usize;
        let survivors =
            settings.survivors.pick(&state.fitness, settings.size - children, &mut stream);
        let mut next: Vec<Vec<f32>> = survivors.iter().map(|&index| old[index].clone()).collect();
        let mut known: Vec<Option<f64>> =
            survivors.iter().map(|&index| Some(state.fitness[index])).collect();
        for parents in settings.parents.pick(&state.fitness, 2 * children, &mut stream).chunks(2) {
            let operator = settings.operators[stream.below(settings.operators.len())];
            let genes = operator.child(&old[parents[0]], &old[parents[1]], &mut stream);
            // A child that is a copy of a parent has that parent's exact figure.
            let twin = parents.iter().find(|&&parent| old[parent] == genes);
            known.push(twin.map(|&parent| state.fitness[parent]));
            next.push(genes);
        }
        state.chromosomes = next;
        state.fitness = self.evaluate(&state.chromosomes, &known, seed.at(0), &mut state.games);
        let best = state.fitness[ranked(&state.fitness)[0]];
        if best > state.record {
            state.record = best;
            state.idle = 0;
        } else {
            state.idle += 1;
        }
    }

    fn champion(&self, state: &State) -> Network {
        self.network(&state.chromosomes[ranked(&state.fitness)[0]])
    }

    fn games(&self, state: &State) -> u64 {
        state.games
    }

    fn finished(&self, state: &State) -> bool {
        (self.figure.is_some() && state.record == 0.0)
            || self.settings.patience.is_some_and(|patience| state.idle >= patience)
    }
}
