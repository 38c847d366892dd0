use super::{Ending, Rules, Trainable, Turn};
use crate::{Chance, Error, require};

/// Kuhn poker. Each seat pays 1 and gets one card from a pack with one card to spare. Seats pass
/// or bet 1 in turn; after the first bet, each other seat calls or folds once. The highest card
/// still in takes the pot.
#[derive(Clone, Copy, Debug)]
pub struct KuhnPoker {
    seats: usize,
}

/// An action in Kuhn poker.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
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
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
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

    /// Numbers the seats × 2^(seats − 1) ways that the betting can stand when a seat is to act.
    fn betting_index(&self, bets: &[Bet]) -> usize {
        let ways_an_opener = 1 << (self.seats - 1);
        let Some(opener) = bets.iter().position(|&bet| bet == Bet::Bet) else {
            return bets.len() * ways_an_opener;
        };
        // The opening bet and the replies to it, as a binary number from 1 up.
        let replies =
            bets[opener..].iter().fold(0, |bits, &bet| 2 * bits + usize::from(bet == Bet::Bet));
        opener * ways_an_opener + replies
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

/// There is an input for each card at each point of the betting: +1 to bet there, and −1 to pass.
/// So without hidden units a network is a table, and each weight is one bet's log-odds times the
/// temperature.
impl Trainable for KuhnPoker {
    const DETERMINISTIC: bool = false;

    fn inputs(&self) -> usize {
        (self.seats << (self.seats - 1)) * (self.seats + 1)
    }

    fn actions(&self, _: &KuhnView) -> Vec<Bet> {
        vec![Bet::Pass, Bet::Bet]
    }

    fn encode(&self, view: &KuhnView, action: &Bet, mut emit: impl FnMut(usize, f32)) {
        let input = self.betting_index(&view.bets) * (self.seats + 1) + view.card.unwrap_or(0);
        emit(input, if *action == Bet::Bet { 1.0 } else { -1.0 });
    }

    fn stake(&self) -> f64 {
        2.0 * (self.seats - 1) as f64
    }

    fn deals(&self) -> Option<Vec<KuhnState>> {
        let pack = self.seats + 1;
        // Each number below pack^seats is a card for each seat; those with a repeat are no deal.
        let hands = (0..pack.pow(self.seats as u32)).map(|number| {
            let cards = (0..self.seats as u32).map(|seat| number / pack.pow(seat) % pack);
            cards.collect::<Vec<_>>()
        });
        Some(hands.filter_map(|cards| self.dealt(&cards).ok()).collect())
    }
}
