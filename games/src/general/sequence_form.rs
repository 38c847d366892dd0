//! Exact best responses in a small game of two seats.
//!
//! A *sequence* is all that one seat has seen and done, up to one of its actions. A game's ending
//! is reached by one sequence of each seat, so against a fixed policy every sequence has a value,
//! and one backward pass finds the best of them.

use std::collections::HashMap;
use std::ops::Range;

use super::{Trainable, Turn};
use crate::{Chance, Error, require};

/// The most turns and endings that are listed.
const MOST_STATES: usize = 300_000;
/// The sequence of a seat that has not yet acted.
const EMPTY: usize = 0;

/// A small zero-sum game of two seats, listed in full.
///
/// # Example
///
/// ```
/// use m2ical_games::general::{KuhnPoker, SequenceForm};
///
/// let game = SequenceForm::new(&KuhnPoker::new(2)?)?;
/// let of_coin_tosses = game.exploitability(|_view| vec![0.5, 0.5]);
/// assert!((of_coin_tosses - 11.0 / 24.0).abs() < 1e-12);
/// # Ok::<(), m2ical_games::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct SequenceForm<V> {
    /// Each distinct view from which a seat acts.
    views: Vec<V>,
    /// For each seat. An information set comes after the one that leads to it.
    information_sets: [Vec<InformationSet>; 2],
    endings: Vec<Leaf>,
}

/// A point at which a seat acts, as far as it can tell from all that it has seen and done.
#[derive(Clone, Debug)]
struct InformationSet {
    /// The sequence that leads here.
    parent: usize,
    /// Its index in `views`.
    view: usize,
    /// One for each action.
    sequences: Range<usize>,
}

#[derive(Clone, Debug)]
struct Leaf {
    /// Of each seat.
    sequences: [usize; 2],
    /// Each seat's return, times the probability of the deal.
    returns: [f64; 2],
}

impl<V> SequenceForm<V> {
    /// Lists every way that the game can go.
    ///
    /// # Errors
    ///
    /// Unless the game has two seats, lists its [deals](Trainable::deals), and has at most 300,000
    /// states.
    pub fn new<R: Trainable<View = V>>(rules: &R) -> Result<Self, Error> {
        require!(rules.seats() == 2, "this game has {} seats, not 2", rules.seats());
        let deals = rules.deals().ok_or_else(too_large)?;
        let mut listing = Listing {
            rules,
            form: Self {
                views: Vec::new(),
                information_sets: Default::default(),
                endings: Vec::new(),
            },
            view_indices: HashMap::new(),
            known_sets: Default::default(),
            deal_probability: 1.0 / deals.len() as f64,
            states: 0,
        };
        for deal in &deals {
            listing.visit(deal, [EMPTY; 2])?;
        }
        Ok(listing.form)
    }

    /// What a best response gains a game against `policy`, averaged over the two seats: half of
    /// NashConv, and 0 at an equilibrium. The responder remembers all its own views and actions.
    ///
    /// `policy` gives the probability of each of a view's [actions](Trainable::actions).
    pub fn exploitability(&self, policy: impl FnMut(&V) -> Vec<f64>) -> f64 {
        let policy: Vec<Vec<f64>> = self.views.iter().map(policy).collect();
        let nash_conv = self.best_return(0, &policy) + self.best_return(1, &policy);
        // Rounding can take an equilibrium just below 0.
        (nash_conv / 2.0).max(0.0)
    }

    fn sequence_count(&self, seat: usize) -> usize {
        self.information_sets[seat].last().map_or(EMPTY + 1, |set| set.sequences.end)
    }

    /// For each of the seat's sequences, the product of its actions' probabilities.
    fn realisation_plan(&self, seat: usize, policy: &[Vec<f64>]) -> Vec<f64> {
        let mut plan = vec![0.0; self.sequence_count(seat)];
        plan[EMPTY] = 1.0;
        for set in &self.information_sets[seat] {
            for (sequence, probability) in set.sequences.clone().zip(&policy[set.view]) {
                plan[sequence] = plan[set.parent] * probability;
            }
        }
        plan
    }

    /// The most that `seat` can expect while the other follows `policy`.
    fn best_return(&self, seat: usize, policy: &[Vec<f64>]) -> f64 {
        let other = 1 - seat;
        let plan = self.realisation_plan(other, policy);
        let mut values = vec![0.0; self.sequence_count(seat)];
        for Leaf { sequences, returns } in &self.endings {
            values[sequences[seat]] += plan[sequences[other]] * returns[seat];
        }
        for set in self.information_sets[seat].iter().rev() {
            let best = values[set.sequences.clone()].iter().copied().fold(f64::MIN, f64::max);
            values[set.parent] += best;
        }
        values[EMPTY]
    }
}

fn too_large() -> Error {
    Error::new("this game is too large to enumerate")
}

/// A [`SequenceForm`] in the making.
struct Listing<'a, R: Trainable> {
    rules: &'a R,
    form: SequenceForm<R::View>,
    view_indices: HashMap<R::View, usize>,
    /// For each seat, an information set's index by its parent and its view.
    known_sets: [HashMap<[usize; 2], usize>; 2],
    deal_probability: f64,
    states: usize,
}

impl<R: Trainable> Listing<'_, R> {
    /// Lists all that can follow `state`, which the seats have reached by these `sequences`.
    fn visit(&mut self, state: &R::State, sequences: [usize; 2]) -> Result<(), Error> {
        self.states += 1;
        if self.states > MOST_STATES {
            return Err(too_large());
        }
        match self.rules.turn(state) {
            Turn::Over(ending) => {
                let returns = [0, 1].map(|seat| ending.returns[seat] * self.deal_probability);
                self.form.endings.push(Leaf { sequences, returns });
                Ok(())
            }
            Turn::Seats(seats) => self.branch(state, &seats, &mut Vec::new(), sequences),
            Turn::Chance => Err(Error::new("chance acts after the deal")),
        }
    }

    /// Tries each action of the `waiting` seats, after those already `chosen` in this turn.
    fn branch(
        &mut self,
        state: &R::State,
        waiting: &[usize],
        chosen: &mut Vec<super::Action<R>>,
        mut sequences: [usize; 2],
    ) -> Result<(), Error> {
        let Some((&seat, later)) = waiting.split_first() else {
            let mut next = state.clone();
            self.rules.advance(&mut next, chosen, &mut Chance::new(0));
            return self.visit(&next, sequences);
        };
        let view = self.rules.view(state, seat);
        let actions = self.rules.actions(&view);
        let longer = self.sequences_after(seat, sequences[seat], view, actions.len());
        for (action, sequence) in actions.into_iter().zip(longer) {
            sequences[seat] = sequence;
            chosen.push(action);
            self.branch(state, later, chosen, sequences)?;
            chosen.pop();
        }
        Ok(())
    }

    /// The sequences of the information set that `seat` is in when it sees `view` after `parent`.
    fn sequences_after(
        &mut self,
        seat: usize,
        parent: usize,
        view: R::View,
        actions: usize,
    ) -> Range<usize> {
        let form = &mut self.form;
        let view = *self.view_indices.entry(view).or_insert_with_key(|view| {
            form.views.push(view.clone());
            form.views.len() - 1
        });
        let first = form.sequence_count(seat);
        let sets = &mut form.information_sets[seat];
        let index = *self.known_sets[seat].entry([parent, view]).or_insert_with(|| {
            sets.push(InformationSet { parent, view, sequences: first..first + actions });
            sets.len() - 1
        });
        sets[index].sequences.clone()
    }
}
