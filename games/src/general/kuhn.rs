use super::{Ending, Rules, Turn};
use crate::{Chance, Error, require};

/// Kuhn poker. Each seat pays 1 and gets one card from a pack with one card to spare. Seats pass
/// or bet 1 in turn; after the first bet, each other seat calls or folds once. The highest card
/// still in takes the pot.
#[derive(Clone, Copy, Debug)]
pub struct KuhnPoker {
    seats: usize,
}

/// An action in Kuhn poker.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bet {
    /// Check or fold.
    Pass,
    /// Bet or call.
    Bet,
}

/// Every card, and the betting so far.
#[derive(Clone, Debug, Default)]
pub struct KuhnState {
    cards: Vec<usize>,
    bets: Vec<Bet>,
}

/// What one seat knows.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct KuhnView {
    /// Its own card, once dealt; 0 is the lowest.
    pub card: Option<usize>,
    /// The betting so far, from seat 0.
    pub bets: Vec<Bet>,
}

impl KuhnPoker {
    /// The game for two or three seats.
    ///
    /// # Errors
    ///
    /// For any other number of seats.
    pub fn new(seats: usize) -> Result<Self, Error> {
        require!((2..=3).contains(&seats), "Kuhn poker is for 2 or 3 seats, not {seats}");
        Ok(Self { seats })
    }

    /// The state after dealing `cards`, one for each seat.
    ///
    /// # Errors
    ///
    /// Unless each seat gets a different card, from 0 to the number of seats.
    pub fn dealt(&self, cards: &[usize]) -> Result<KuhnState, Error> {
        let distinct = (0..=self.seats).filter(|card| cards.contains(card)).count();
        require!(cards.len() == self.seats && distinct == self.seats, "{cards:?} is not a deal");
        Ok(KuhnState { cards: cards.to_vec(), bets: Vec::new() })
    }

    /// Gives the pot to the highest card among the seats that bet, or among all if none did.
    fn showdown(&self, cards: &[usize], bets: &[Bet]) -> Ending {
        let has_bet =
            |seat: usize| bets.iter().skip(seat).step_by(self.seats).any(|&bet| bet == Bet::Bet);
        let stakes: Vec<f64> =
            (0..self.seats).map(|seat| if has_bet(seat) { 2.0 } else { 1.0 }).collect();
        let winner = (0..self.seats).max_by_key(|&seat| (has_bet(seat), cards[seat]));
        let pot: f64 = stakes.iter().sum();
        let winnings = |seat: usize| if winner == Some(seat) { pot } else { 0.0 };
        let returns = (0..self.seats).map(|seat| winnings(seat) - stakes[seat]);
        Ending { returns: returns.collect(), winners: winner.into_iter().collect() }
    }
}

impl Rules for KuhnPoker {
    type State = KuhnState;
    type View = KuhnView;
    type Choices = Vec<Bet>;

    fn seats(&self) -> usize {
        self.seats
    }

    fn start(&self) -> KuhnState {
        KuhnState::default()
    }

    fn turn(&self, KuhnState { cards, bets }: &KuhnState) -> Turn {
        if cards.is_empty() {
            return Turn::Chance;
        }
        let opener = bets.iter().position(|&bet| bet == Bet::Bet);
        if bets.len() < opener.unwrap_or(0) + self.seats {
            return Turn::Seats(vec![bets.len() % self.seats]);
        }
        Turn::Over(self.showdown(cards, bets))
    }

    fn view(&self, state: &KuhnState, seat: usize) -> KuhnView {
        KuhnView { card: state.cards.get(seat).copied(), bets: state.bets.clone() }
    }

    fn choices(&self, _: &KuhnState, _: usize) -> Vec<Bet> {
        vec![Bet::Pass, Bet::Bet]
    }

    fn advance(&self, state: &mut KuhnState, actions: &[Bet], chance: &mut Chance) {
        if state.cards.is_empty() {
            let mut pack: Vec<usize> = (0..=self.seats).collect();
            state.cards = (0..self.seats).map(|_| pack.remove(chance.below(pack.len()))).collect();
        }
        state.bets.extend(actions);
    }
}
