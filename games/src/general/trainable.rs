//! What it takes to train networks on some [`Rules`].

use std::hash::Hash;

use super::{Action, Rules};

/// A zero-sum game that networks can play. A network scores each action from the seat's view, and
/// is given nothing else.
///
/// # Example
///
/// ```
/// use m2ical_games::general::{Bet, KuhnPoker, KuhnView, Trainable};
///
/// let game = KuhnPoker::new(2)?;
/// let view = KuhnView { card: Some(2), bets: vec![Bet::Pass] };
/// assert_eq!(game.actions(&view), [Bet::Pass, Bet::Bet]);
/// game.encode(&view, &Bet::Bet, |input, _| assert!(input < game.inputs()));
/// # Ok::<(), m2ical_games::Error>(())
/// ```
pub trait Trainable:
    Rules<State: Clone, View: Clone + Eq + Hash + Send + Sync> + Clone + Send + Sync + 'static
{
    /// Whether the actions alone decide a [`duel`](super::duel): chance never acts, and a side's
    /// return is always 0 or the whole stake.
    const DETERMINISTIC: bool;

    /// The number of a network's inputs.
    fn inputs(&self) -> usize;

    /// The legal actions that a network picks among; at least one.
    fn actions(&self, view: &Self::View) -> Vec<Action<Self>>;

    /// Gives `(input, value)` in ascending order of input. Inputs that are 0 may be left out.
    fn encode(&self, view: &Self::View, action: &Action<Self>, emit: impl FnMut(usize, f32));

    /// The most that the even seats together can gain or lose in one game.
    fn stake(&self) -> f64;

    /// The equally likely states once chance has done all that it will. `None` if they cannot be
    /// listed, or if [`actions`](Self::actions) ever leaves out a legal one.
    fn deals(&self) -> Option<Vec<Self::State>>;
}
