//! Games beyond two alternating seats (Horner 2011, ch. 2): any number of seats, hidden
//! information, chance, simultaneous moves, choices too many to list, and several winners.
//!
//! This driver allocates freely. A [`Game`] joins it through [`Alternating`], and is otherwise
//! untouched by it.

mod duel;
mod kuhn;
mod sealed_bid;
mod sequence_form;
mod trainable;

use std::fmt::Debug;
use std::ops::RangeInclusive;

pub use duel::{Duel, Hand, Strategy, duel};
pub use kuhn::{Bet, KuhnPoker, KuhnState, KuhnView};
pub use sealed_bid::{Auction, BidderView, SealedBid};
pub use sequence_form::SequenceForm;
pub use trainable::Trainable;

use crate::{Chance, Error, Game, Outcome, require};

/// What a seat may do.
pub trait Choices {
    /// One thing that it may do.
    type Action: Debug;

    /// Whether `action` is among them.
    fn allows(&self, action: &Self::Action) -> bool;

    /// One of them, each as likely as any other. There is always at least one.
    fn random(&self, chance: &mut Chance) -> Self::Action;
}

impl<A: Clone + Debug + PartialEq> Choices for Vec<A> {
    type Action = A;

    fn allows(&self, action: &A) -> bool {
        self.contains(action)
    }

    fn random(&self, chance: &mut Chance) -> A {
        self[chance.below(self.len())].clone()
    }
}

impl Choices for RangeInclusive<u32> {
    type Action = u32;

    fn allows(&self, action: &u32) -> bool {
        self.contains(action)
    }

    fn random(&self, chance: &mut Chance) -> u32 {
        self.start() + chance.below((self.end() - self.start()) as usize + 1) as u32
    }
}

/// The type of an action under the rules `R`.
pub type Action<R> = <<R as Rules>::Choices as Choices>::Action;

/// How a game ended.
#[derive(Clone, Debug, PartialEq)]
pub struct Ending {
    /// What each seat gains.
    pub returns: Vec<f64>,
    /// The seats that won: none in a draw, and several in a team.
    pub winners: Vec<usize>,
}

/// What happens next.
#[derive(Clone, Debug, PartialEq)]
pub enum Turn {
    /// Chance acts.
    Chance,
    /// These seats act at once, and none sees the others' actions first.
    Seats(Vec<usize>),
    /// The game is over.
    Over(Ending),
}

/// The rules of any game. Seats are numbered from 0.
pub trait Rules {
    /// The whole truth about a game in progress.
    type State;
    /// What one seat knows of it.
    type View;
    /// A description of what a seat may do.
    type Choices: Choices;

    /// The number of seats.
    fn seats(&self) -> usize;

    /// The state before anything has happened.
    fn start(&self) -> Self::State;

    /// What happens next.
    fn turn(&self, state: &Self::State) -> Turn;

    /// What `seat` knows.
    fn view(&self, state: &Self::State, seat: usize) -> Self::View;

    /// What `seat` may do on its turn.
    fn choices(&self, state: &Self::State, seat: usize) -> Self::Choices;

    /// Ends a turn. `actions` are legal, in the order of [`Turn::Seats`], and empty on chance's turn.
    fn advance(&self, state: &mut Self::State, actions: &[Action<Self>], chance: &mut Chance);
}

/// Whoever sits in a seat.
pub trait Agent<R: Rules + ?Sized> {
    /// Picks an action.
    fn act(&mut self, view: &R::View, choices: &R::Choices, chance: &mut Chance) -> Action<R>;
}

impl<R: Rules> Agent<R> for crate::RandomMover {
    fn act(&mut self, _: &R::View, choices: &R::Choices, chance: &mut Chance) -> Action<R> {
        choices.random(chance)
    }
}

/// Plays one game.
///
/// # Errors
///
/// If there is not one agent for each seat, or an agent picks an illegal action.
///
/// # Example
///
/// ```
/// use m2ical_games::RandomMover;
/// use m2ical_games::general::{KuhnPoker, play};
///
/// let ending = play(&KuhnPoker::new(2)?, &mut [&mut RandomMover, &mut RandomMover], 1)?;
/// assert_eq!(ending.winners.len(), 1);
/// assert_eq!(ending.returns[0], -ending.returns[1]);
/// # Ok::<(), m2ical_games::Error>(())
/// ```
pub fn play<R: Rules>(
    rules: &R,
    agents: &mut [&mut dyn Agent<R>],
    seed: u64,
) -> Result<Ending, Error> {
    require!(
        agents.len() == rules.seats(),
        "the game has {} seats, not {}",
        rules.seats(),
        agents.len()
    );
    // Two streams, so that the agents' random choices do not change the cards or dice.
    let mut rules_chance = Chance::new(seed);
    let mut agents_chance = Chance::new(!seed);
    let mut state = rules.start();
    loop {
        let seats = match rules.turn(&state) {
            Turn::Over(ending) => return Ok(ending),
            Turn::Chance => Vec::new(),
            Turn::Seats(seats) => seats,
        };
        let mut actions = Vec::new();
        for seat in seats {
            let choices = rules.choices(&state, seat);
            let action = agents[seat].act(&rules.view(&state, seat), &choices, &mut agents_chance);
            require!(choices.allows(&action), "seat {seat} chose {action:?}, which is illegal");
            actions.push(action);
        }
        rules.advance(&mut state, &actions, &mut rules_chance);
    }
}

/// Any [`Game`] as [`Rules`]. An action is a result, and a blocked seat's only choice is to pass.
#[derive(Clone, Debug)]
pub struct Alternating<G>(pub G);

/// The state of an [`Alternating`] game, all of which both seats see.
#[derive(Clone, Debug)]
pub struct Progress<G: Game> {
    /// The position.
    pub position: G::Position,
    /// The roll, once it is made.
    pub roll: Option<G::Roll>,
    /// The moves made so far.
    pub plies: u32,
}

impl<G: Game> Rules for Alternating<G> {
    type State = Progress<G>;
    type View = Progress<G>;
    type Choices = Vec<G::Position>;

    fn seats(&self) -> usize {
        2
    }

    fn start(&self) -> Progress<G> {
        Progress { position: self.0.start(), roll: None, plies: 0 }
    }

    fn turn(&self, state: &Progress<G>) -> Turn {
        let seat = state.plies as usize % 2;
        let capped = (state.plies == self.0.ply_cap()).then_some(Outcome::Draw);
        let Some(outcome) = self.0.outcome(&state.position).or(capped) else {
            return if state.roll.is_some() { Turn::Seats(vec![seat]) } else { Turn::Chance };
        };
        let outcomes = [0, 1].map(|each| if each == seat { outcome } else { outcome.reversed() });
        Turn::Over(Ending {
            returns: outcomes.iter().map(|outcome| 2.0 * outcome.score() - 1.0).collect(),
            winners: (0..2).filter(|&each| outcomes[each] == Outcome::Win).collect(),
        })
    }

    fn view(&self, state: &Progress<G>, _: usize) -> Progress<G> {
        state.clone()
    }

    fn choices(&self, state: &Progress<G>, _: usize) -> Vec<G::Position> {
        let results = state.roll.map(|roll| self.0.results(&state.position, roll));
        results
            .filter(|results| !results.is_empty())
            .unwrap_or_else(|| vec![self.0.pass(&state.position)])
    }

    fn advance(&self, state: &mut Progress<G>, actions: &[G::Position], chance: &mut Chance) {
        match actions.first() {
            Some(&position) => *state = Progress { position, roll: None, plies: state.plies + 1 },
            None => state.roll = Some(self.0.roll(state.plies, chance)),
        }
    }
}

/// Seats a [`Player`](crate::Player) at an [`Alternating`] game.
#[derive(Clone, Debug)]
pub struct Seated<G, P>(pub G, pub P);

impl<G: Game, P: crate::Player<G>> Agent<Alternating<G>> for Seated<G, P> {
    fn act(
        &mut self,
        view: &Progress<G>,
        choices: &Vec<G::Position>,
        chance: &mut Chance,
    ) -> G::Position {
        let Self(game, player) = self;
        view.roll
            .and_then(|roll| player.choose(game, &view.position, roll, chance))
            .unwrap_or(choices[0])
    }
}
