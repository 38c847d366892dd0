//! Tuning a few parameters: which pairs to play, and where to move after them.

use m2ical_montecarlo::{Invalid, Seed, Stream};
use serde::{Deserialize, Serialize};

use super::centre::Centre;
use super::interaction::{Interactions, Products};
use super::likelihood::Guess;
use super::parameter::Parameter;
use super::posterior::{self, Posterior};
use super::round::{Round, USUAL_VARIANCE, Window, draw_levels};

pub(super) const MOST_PARAMETERS: usize = 1000;
/// The first rounds have so many pairs, or so many for each parameter if that is more.
const FEWEST_PAIRS: usize = 25;
const PAIRS_A_PARAMETER: usize = 4;
/// A later round adds this share to all the pairs so far.
const GROWTH: f64 = 0.12;
/// With fewer rounds, the steps have not yet found their size.
const FEWEST_ROUNDS: usize = 4;
const FIRST_GUESS: Guess = Guess { place: 0.0, error: 0.3, curvature: 100.0 };
const FIRST_STEP: f64 = 0.4;
const LONGEST_STEP: f64 = 0.8;
/// A step changes by at most this factor from round to round.
const STEP_CHANGE: f64 = 2.0;
/// The skew's square is taken to be this, and 1 more for each so much curvature: a narrow bowl has
/// its steep side nearer.
const USUAL_SQUARED_SKEW: f64 = 1.3;
const CURVATURE_A_SQUARED_SKEW: f64 = 200.0;

/// A tune of named parameters. The caller plays its pairs, in any order and on any threads.
///
/// Its rounds do not depend on a budget, so a tune that goes on equals one that never stopped.
///
/// # Example
/// ```
/// use m2ical_learners::tuner::{Parameter, Search};
/// use m2ical_montecarlo::Seed;
///
/// // The best value is 70, and 20 is 125 Elo worse.
/// let elo = |values: &[f64]| -0.05 * (values[0] - 70.0) * (values[0] - 70.0);
/// let mut luck = Seed::new(2).stream();
/// let mut search = Search::new(vec![Parameter::whole(20, 0, 100)?], Seed::new(1))?;
/// while search.pairs() < 2000 {
///     let [one, other] = search.pair(search.pairs());
///     let chance = 1.0 / (1.0 + libm::exp10((elo(&other) - elo(&one)) / 400.0));
///     let wins = f64::from(luck.chance(chance)) + f64::from(luck.chance(chance));
///     search.record(wins / 2.0);
/// }
/// assert!(elo(&search.values()) > -2.0);
/// # Ok::<(), m2ical_montecarlo::Invalid>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Search {
    pub(super) parameters: Vec<Parameter>,
    seed: u64,
    rounds: Vec<Round>,
    /// The pairs of those.
    finished_pairs: usize,
    products: Products,
    pub(super) guesses: Vec<Guess>,
    centre: Centre,
    /// Before the bounds cut them.
    steps: Vec<f64>,
    /// Of the present round.
    scores: Vec<f64>,
}

/// The model, fitted to the finished rounds and the present one.
pub(super) struct Fit {
    rounds: Vec<Round>,
    products: Products,
    pub(super) interactions: Interactions,
    /// Of each parameter, with the others held where they are.
    pub(super) posteriors: Vec<Posterior>,
    pub(super) guesses: Vec<Guess>,
}

impl Search {
    /// A tune that has played nothing.
    ///
    /// # Errors
    /// Unless there are from 1 to 1,000 `parameters`.
    pub fn new(parameters: Vec<Parameter>, seed: Seed) -> Result<Self, Invalid> {
        Invalid::outside("parameters", parameters.len(), 1..=MOST_PARAMETERS)?;
        Ok(Self {
            seed: seed.get(),
            rounds: Vec::new(),
            finished_pairs: 0,
            products: Products::new(parameters.len()),
            guesses: vec![FIRST_GUESS; parameters.len()],
            steps: parameters.iter().map(|each| FIRST_STEP.max(each.least_step())).collect(),
            centre: Centre::new(parameters.len()),
            scores: Vec::new(),
            parameters,
        })
    }

    /// With fewer pairs than this, the answer is mostly the prior's.
    pub fn fewest_pairs(&self) -> usize {
        FEWEST_ROUNDS * self.first_round()
    }

    /// The pairs that have been recorded.
    pub fn pairs(&self) -> usize {
        self.finished_pairs + self.scores.len()
    }

    /// The pairs from [`pairs`](Self::pairs) up to this number can be played at once.
    pub fn round_end(&self) -> usize {
        self.finished_pairs + self.first_round().max((GROWTH * self.finished_pairs as f64) as usize)
    }

    /// The values of the two sides in the pair with this `number`, which is of the present round.
    pub fn pair(&self, number: usize) -> [Vec<f64>; 2] {
        let mut levels = self.levels_stream(number);
        let mut rounding = self.seed().of("rounding").at(number as u64).stream();
        let mut sides = [Vec::new(), Vec::new()];
        for (parameter, window) in self.parameters.iter().zip(self.windows()) {
            for (side, level) in sides.iter_mut().zip(draw_levels(&mut levels)) {
                side.push(parameter.played_value(window.place(level), &mut rounding));
            }
        }
        sides
    }

    /// Takes the first side's mean `score`, from 0 to 1, in the next pair's two games. Any other
    /// number counts as the nearest of those, and NaN as ½.
    pub fn record(&mut self, score: f64) {
        self.scores.push(if score.is_nan() { 0.5 } else { score.clamp(0.0, 1.0) });
        if self.pairs() == self.round_end() {
            self.finish_round();
        }
    }

    /// The values with the least expected loss, by all the pairs so far.
    pub fn values(&self) -> Vec<f64> {
        let value = |(parameter, guess): (&Parameter, Guess)| parameter.nearest_value(guess.place);
        let guesses =
            if self.is_between_rounds() { self.guesses.clone() } else { self.fit().guesses };
        self.parameters.iter().zip(guesses).map(value).collect()
    }

    pub(super) fn is_between_rounds(&self) -> bool {
        self.scores.is_empty()
    }

    pub(super) fn seed(&self) -> Seed {
        Seed::new(self.seed)
    }

    fn first_round(&self) -> usize {
        FEWEST_PAIRS.max(PAIRS_A_PARAMETER * self.parameters.len())
    }

    fn levels_stream(&self, number: usize) -> Stream {
        self.seed().of("levels").at(number as u64).stream()
    }

    pub(super) fn windows(&self) -> impl Iterator<Item = Window> {
        (0..self.parameters.len()).map(|index| {
            Window::around(
                self.centre.places[index],
                self.steps[index],
                self.parameters[index].bounds(),
            )
        })
    }

    /// Of a pair's score, in Elo.
    pub(super) fn variance(&self) -> f64 {
        self.rounds.last().map_or(USUAL_VARIANCE, |round| round.variance)
    }

    /// By all the pairs so far, those of the present round included.
    pub(super) fn fit(&self) -> Fit {
        let stream_of = |index: usize| self.levels_stream(self.finished_pairs + index);
        let windows: Vec<Window> = self.windows().collect();
        let round = Round::new(&windows, &self.scores, stream_of, self.variance());
        let mut products = self.products.clone();
        products.add(&round, &self.scores, stream_of);
        let mut rounds = self.rounds.clone();
        rounds.push(round);

        let interactions = products.fit(&self.guesses);
        let posteriors = posterior::fit(&rounds, &self.guesses, &self.centre.places, &interactions);
        let guess =
            |(posterior, parameter): (&Posterior, &Parameter)| posterior.guess(parameter.bounds());
        let guesses = posteriors.iter().zip(&self.parameters).map(guess).collect();
        Fit { rounds, products, interactions, posteriors, guesses }
    }

    fn finish_round(&mut self) {
        let Fit { rounds, products, guesses, .. } = self.fit();
        self.rounds = rounds;
        self.products = products;
        self.centre.move_toward(&guesses);
        self.guesses = guesses;
        self.finished_pairs = self.pairs();
        self.scores.clear();
        for index in 0..self.steps.len() {
            let last = self.steps[index];
            let step = self.best_step(self.guesses[index].curvature);
            let step = step.clamp(last / STEP_CHANGE, last * STEP_CHANGE).min(LONGEST_STEP);
            self.steps[index] = step.max(self.parameters[index].least_step());
        }
    }

    /// With N pairs of variance v and a step s, the slope's noise costs v / (8 h s² N) Elo, and the
    /// bias of a skew k costs h k² s⁴ / 72. This minimises their sum.
    fn best_step(&self, curvature: f64) -> f64 {
        let squared_skew = USUAL_SQUARED_SKEW + curvature / CURVATURE_A_SQUARED_SKEW;
        let information = self.finished_pairs as f64 / self.variance();
        libm::pow(4.5 / (information * curvature * curvature * squared_skew), 1.0 / 6.0)
    }
}
