use std::cmp::Ordering;
use std::ops::RangeInclusive;

use super::{Ending, Rules, Trainable, Turn};
use crate::{Chance, Error, require};

/// A network picks among the bids that cut its purse into at most this many equal steps.
const MOST_STEPS: u32 = 24;

/// Two teams, the even seats and the odd, bid for a number of lots. For each lot every seat bids
/// at once, any part of what is left in its own purse; the team with the higher total takes the
/// lot, and all bids are spent. The team with more lots wins together.
#[derive(Clone, Copy, Debug)]
pub struct SealedBid {
    team: usize,
    lots: u32,
    purse: u32,
}

/// Every purse, and the lots so far.
#[derive(Clone, Debug)]
pub struct Auction {
    purses: Vec<u32>,
    taken: [u32; 2],
    lots_left: u32,
}

/// What one bidder knows. The other purses are secret.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct BidderView {
    /// What it can still bid.
    pub purse: u32,
    /// The lots taken by its own team, and by the other.
    pub taken: [u32; 2],
    /// The lots to come, this one included.
    pub lots_left: u32,
}

impl SealedBid {
    /// The game with `team` seats a side, each starting with `purse`.
    ///
    /// # Errors
    ///
    /// If `team` or `lots` is 0.
    pub fn new(team: usize, lots: u32, purse: u32) -> Result<Self, Error> {
        require!(team > 0 && lots > 0, "the game needs at least one seat a team and one lot");
        Ok(Self { team, lots, purse })
    }
}

/// The team with the larger amount.
fn leader<T: Ord>(amounts: [T; 2]) -> Option<usize> {
    match amounts[0].cmp(&amounts[1]) {
        Ordering::Greater => Some(0),
        Ordering::Less => Some(1),
        Ordering::Equal => None,
    }
}

impl Rules for SealedBid {
    type State = Auction;
    type View = BidderView;
    type Choices = RangeInclusive<u32>;

    fn seats(&self) -> usize {
        2 * self.team
    }

    fn start(&self) -> Auction {
        Auction { purses: vec![self.purse; self.seats()], taken: [0; 2], lots_left: self.lots }
    }

    fn turn(&self, auction: &Auction) -> Turn {
        let seats = 0..self.seats();
        if auction.lots_left > 0 {
            return Turn::Seats(seats.collect());
        }
        let winning_team = leader(auction.taken);
        let won = |seat: usize| winning_team.map(|team| team == seat % 2);
        let payoff = |seat: usize| match won(seat) {
            Some(true) => 1.0,
            Some(false) => -1.0,
            None => 0.0,
        };
        Turn::Over(Ending {
            returns: seats.clone().map(payoff).collect(),
            winners: seats.filter(|&seat| won(seat) == Some(true)).collect(),
        })
    }

    fn view(&self, auction: &Auction, seat: usize) -> BidderView {
        let taken = [auction.taken[seat % 2], auction.taken[1 - seat % 2]];
        BidderView { purse: auction.purses[seat], taken, lots_left: auction.lots_left }
    }

    fn choices(&self, auction: &Auction, seat: usize) -> RangeInclusive<u32> {
        0..=auction.purses[seat]
    }

    fn advance(&self, auction: &mut Auction, bids: &[u32], _: &mut Chance) {
        let mut totals = [0; 2];
        for (seat, &bid) in bids.iter().enumerate() {
            auction.purses[seat] -= bid;
            totals[seat % 2] += u64::from(bid);
        }
        if let Some(team) = leader(totals) {
            auction.taken[team] += 1;
        }
        auction.lots_left -= 1;
    }
}

/// The inputs are shares, so that one network can play with any purse, lots and seats.
impl Trainable for SealedBid {
    const DETERMINISTIC: bool = true;

    fn inputs(&self) -> usize {
        8
    }

    fn actions(&self, view: &BidderView) -> Vec<u32> {
        let steps = view.purse.min(MOST_STEPS);
        let bid = |step| u64::from(view.purse) * u64::from(step) / u64::from(steps.max(1));
        (0..=steps).map(|step| bid(step) as u32).collect()
    }

    fn encode(&self, view: &BidderView, bid: &u32, mut emit: impl FnMut(usize, f32)) {
        let share = |part: u32, whole: u32| part as f32 / whole.max(1) as f32;
        let [own_lots, other_lots] = view.taken;
        let spent = share(*bid, view.purse);
        let even_spending = share(1, view.lots_left);
        let lead = share(own_lots, self.lots) - share(other_lots, self.lots);
        let inputs = [
            spent,
            // The terms in which a network without hidden units can prefer a middling bid.
            (spent - even_spending).abs(),
            spent * even_spending,
            spent * lead,
            share(*bid, self.purse),
            share(view.purse, self.purse),
            share(view.lots_left, self.lots),
            lead,
        ];
        inputs.into_iter().enumerate().for_each(|(input, value)| emit(input, value));
    }

    fn stake(&self) -> f64 {
        self.team as f64
    }

    fn deals(&self) -> Option<Vec<Auction>> {
        (self.purse <= MOST_STEPS).then(|| vec![self.start()])
    }
}
