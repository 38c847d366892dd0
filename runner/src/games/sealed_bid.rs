//! The sealed bid, as an experiment file names it.

use std::ops::RangeInclusive;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use m2ical_games::Chance;
use m2ical_games::general::{self, Auction, BidderView, Rules, Strategy};
use m2ical_montecarlo::Invalid;

use crate::game::{AnyGame, Defaults, GameEntry};
use crate::host::{GeneralHost, Named, Narrated, usual_network};
use crate::measure::Measure;
use crate::player::Player;
use crate::syntax::settings;

const MOST_SEATS: usize = 100;
const MOST_LOTS: u32 = 100;

settings! { struct SealedBid { seats: usize = 2, lots: u32 = 3, purse: u32 = 10 } }

impl GameEntry for SealedBid {
    fn title(&self) -> String {
        let Self { seats, lots, purse } = self;
        format!("the sealed bid (seats {seats}, lots {lots}, purse {purse})")
    }

    fn defaults(&self) -> Defaults {
        let bids = self.seats as f64 * f64::from(self.lots);
        Defaults {
            player: Player::Network(Default::default()),
            network: Some(usual_network(5)),
            measure: Measure::Strength(Default::default()),
            games_a_second: 1e6 / bids.max(1.0),
        }
    }

    fn exact_measure(&self) -> Option<Measure> {
        (self.seats == 2).then_some(Measure::Exploitability)
    }

    fn counts_a_second(&self) -> f64 {
        1500.0
    }

    fn game(&self, _: &Arc<AtomicBool>) -> Result<Box<dyn AnyGame>, Invalid> {
        Invalid::outside("seats", self.seats, 2..=MOST_SEATS)?;
        Invalid::unless(
            self.seats.is_multiple_of(2),
            "seats",
            format_args!("two equal teams cannot fill {} seats", self.seats),
        )?;
        Invalid::outside("lots", self.lots, 1..=MOST_LOTS)?;
        let rules = general::SealedBid::new(self.seats / 2, self.lots, self.purse)
            .map_err(|cause| Invalid::new("", cause))?;
        let players = vec![Named { name: "even", strategy: Arc::new(EvenSpender) }];
        Ok(Box::new(GeneralHost { rules, name: "sealedbid", players }))
    }
}

/// Spreads its purse evenly over the lots.
struct EvenSpender;

impl Strategy<general::SealedBid> for EvenSpender {
    fn pick(
        &self,
        _: &general::SealedBid,
        view: &BidderView,
        _: &RangeInclusive<u32>,
        _: &mut Chance,
    ) -> u32 {
        view.purse / view.lots_left
    }

    fn is_mixed(&self) -> bool {
        false
    }
}

fn lots_taken(view: &BidderView) -> String {
    let [own, other] = view.taken;
    format!("Lots taken: {own} by your side, {other} by theirs.")
}

impl Narrated for general::SealedBid {
    fn introduce(&self, seat: usize) -> String {
        let teams = if self.seats() > 2 { " Odd seats play against even ones." } else { "" };
        format!(
            "You are in seat {} of {}.{teams} The side that bids more takes the lot, all bids are \
             spent, and the side with more lots wins.",
            seat + 1,
            self.seats()
        )
    }

    fn describe(&self, view: &BidderView) -> String {
        format!("{} Lots left: {}. Your purse: {}.", lots_taken(view), view.lots_left, view.purse)
    }

    fn prompt(&self, view: &BidderView) -> String {
        format!("Your move (0 to {}): ", view.purse)
    }

    fn read_action(&self, view: &BidderView, text: &str) -> Result<u32, String> {
        let bid = text.parse().ok().filter(|&bid| bid <= view.purse);
        bid.ok_or_else(|| format!("You can play a whole number from 0 to {}, or quit.", view.purse))
    }

    fn reveal(&self, auction: &Auction, seat: usize) -> String {
        lots_taken(&self.view(auction, seat))
    }
}
