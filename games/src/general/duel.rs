//! Two players at a game of any number of seats.

use std::cell::Cell;

use super::{Action, Agent, Choices, Rules, Trainable, play};
use crate::{Chance, Error, Outcome, RandomMover};

/// An [`Agent`] without memory, which can therefore take several seats and play on many threads.
pub trait Strategy<R: Rules>: Send + Sync {
    /// Picks an action.
    fn pick(
        &self,
        rules: &R,
        view: &R::View,
        choices: &R::Choices,
        chance: &mut Chance,
    ) -> Action<R>;

    /// Whether it ever draws on `chance`.
    fn is_mixed(&self) -> bool;
}

impl<R: Rules> Strategy<R> for RandomMover {
    fn pick(&self, _: &R, _: &R::View, choices: &R::Choices, chance: &mut Chance) -> Action<R> {
        choices.random(chance)
    }

    fn is_mixed(&self) -> bool {
        true
    }
}

/// A strategy in one seat of one game.
struct Sitting<'a, R> {
    rules: &'a R,
    strategy: &'a dyn Strategy<R>,
    random_plies: u32,
    /// The actions so far, of all seats.
    plies: &'a Cell<u32>,
}

impl<R: Rules> Agent<R> for Sitting<'_, R> {
    fn act(&mut self, view: &R::View, choices: &R::Choices, chance: &mut Chance) -> Action<R> {
        let ply = self.plies.get();
        self.plies.set(ply.saturating_add(1));
        if ply < self.random_plies {
            return choices.random(chance);
        }
        self.strategy.pick(self.rules, view, choices, chance)
    }
}

/// One game between strategies.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Hand {
    /// What each seat gains.
    pub returns: Vec<f64>,
    /// The actions of all seats.
    pub plies: u32,
}

impl Hand {
    /// Plays with a strategy in each seat. The first `random_plies` actions are random.
    ///
    /// # Errors
    ///
    /// If there is not one strategy for each seat, or one picks an illegal action.
    pub fn play<R: Rules>(
        rules: &R,
        strategies: &[&dyn Strategy<R>],
        seed: u64,
        random_plies: u32,
    ) -> Result<Self, Error> {
        let plies = Cell::new(0);
        let mut seats: Vec<_> = strategies
            .iter()
            .map(|&strategy| Sitting { rules, strategy, random_plies, plies: &plies })
            .collect();
        let mut agents: Vec<_> = seats.iter_mut().map(|seat| seat as &mut dyn Agent<R>).collect();
        let ending = play(rules, &mut agents, seed)?;
        Ok(Self { returns: ending.returns, plies: plies.get() })
    }
}

/// How a [`duel`] ended, for its first player.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Duel {
    /// The sum of its seats' returns.
    pub gain: f64,
    /// A draw if the gain is 0, and else a win with probability ½ + gain / (2 × stake).
    pub outcome: Outcome,
    /// The actions of all seats.
    pub plies: u32,
}

/// Plays `first` in the even seats against `second` in the odd ones.
///
/// Learners and match rules count wins, but whoever takes the most pots at poker may still lose
/// chips. So the outcome is drawn by lot, with odds that make the expected score linear in the
/// return. Gaining the whole [stake](Trainable::stake) is a sure win.
///
/// # Errors
///
/// If a strategy picks an illegal action.
///
/// # Example
///
/// ```
/// use m2ical_games::general::{SealedBid, duel};
/// use m2ical_games::RandomMover;
///
/// let game = duel(&SealedBid::new(1, 3, 10)?, &RandomMover, &RandomMover, 7, 0)?;
/// assert_eq!(game.outcome.score(), 0.5 + game.gain / 2.0);
/// # Ok::<(), m2ical_games::Error>(())
/// ```
pub fn duel<R: Trainable>(
    rules: &R,
    first: &dyn Strategy<R>,
    second: &dyn Strategy<R>,
    seed: u64,
    random_plies: u32,
) -> Result<Duel, Error> {
    let strategies: Vec<_> = [first, second].into_iter().cycle().take(rules.seats()).collect();
    let hand = Hand::play(rules, &strategies, seed, random_plies)?;
    let gain: f64 = hand.returns.iter().step_by(2).sum();
    // A third stream, beside those of the cards and of the players.
    let lot = Chance::new(seed ^ 0x9e37_79b9_7f4a_7c15).uniform();
    let outcome = if gain == 0.0 {
        Outcome::Draw
    } else if lot < 0.5 + gain / (2.0 * rules.stake()) {
        Outcome::Win
    } else {
        Outcome::Loss
    };
    Ok(Duel { gain, outcome, plies: hand.plies })
}
