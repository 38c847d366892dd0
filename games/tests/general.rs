//! The general driver, on Kuhn poker and sealed bids.

use std::ops::RangeInclusive;

use approx::assert_abs_diff_eq;
use m2ical_games::general::{
    Agent, Bet, BidderView, KuhnPoker, KuhnState, Rules, SealedBid, Turn, play,
};
use m2ical_games::{Chance, RandomMover};

/// OpenSpiel's expected returns under uniform random play.
const RETURNS: [&[f64]; 2] = [&[0.125, -0.125], &[0.234375, -0.046875, -0.1875]];

fn after(game: &KuhnPoker, state: &KuhnState, bet: Bet) -> KuhnState {
    let mut next = state.clone();
    game.advance(&mut next, &[bet], &mut Chance::new(0));
    next
}

fn expected_return(game: &KuhnPoker, state: &KuhnState, seat: usize) -> f64 {
    match game.turn(state) {
        Turn::Over(ending) => ending.returns[seat],
        _ => [Bet::Pass, Bet::Bet]
            .map(|bet| expected_return(game, &after(game, state, bet), seat) / 2.0)
            .iter()
            .sum(),
    }
}

#[test]
fn kuhn_poker_under_random_play_exactly() {
    for returns in RETURNS {
        let game = KuhnPoker::new(returns.len()).unwrap();
        let hands =
            (0..4usize.pow(returns.len() as u32)).map(|code| [code % 4, code / 4 % 4, code / 16]);
        let deals: Vec<_> =
            hands.filter_map(|cards| game.dealt(&cards[..returns.len()]).ok()).collect();
        for (seat, &expected) in returns.iter().enumerate() {
            let total: f64 = deals.iter().map(|deal| expected_return(&game, deal, seat)).sum();
            assert_abs_diff_eq!(total / deals.len() as f64, expected, epsilon = 1e-12);
        }
    }
}

#[test]
fn kuhn_poker_through_the_driver() {
    let game = KuhnPoker::new(3).unwrap();
    let games = 40_000;
    let endings: Vec<_> = (0..games)
        .map(|seed| {
            play(&game, &mut [&mut RandomMover, &mut RandomMover, &mut RandomMover], seed).unwrap()
        })
        .collect();
    for (seat, expected) in RETURNS[1].iter().enumerate() {
        let moment = |f: fn(f64) -> f64| {
            endings.iter().map(|ending| f(ending.returns[seat])).sum::<f64>() / games as f64
        };
        assert_abs_diff_eq!(
            moment(|x| x),
            expected,
            epsilon = 4.0 * (moment(|x| x * x) / games as f64).sqrt()
        );
    }
}

#[test]
fn a_view_is_the_same_whatever_card_the_other_holds() {
    let game = KuhnPoker::new(2).unwrap();
    let mut states = [[1, 0], [1, 2]].map(|cards| game.dealt(&cards).unwrap());
    for bet in [Bet::Pass, Bet::Bet, Bet::Bet] {
        assert_eq!(game.view(&states[0], 0), game.view(&states[1], 0));
        assert_ne!(game.view(&states[0], 1), game.view(&states[1], 1));
        states = states.map(|state| after(&game, &state, bet));
    }
}

struct Bids(u32);

impl Agent<SealedBid> for Bids {
    fn act(&mut self, _: &BidderView, _: &RangeInclusive<u32>, _: &mut Chance) -> u32 {
        self.0
    }
}

#[test]
fn a_team_wins_together() {
    let ending = play(
        &SealedBid::new(2, 3, 30).unwrap(),
        &mut [&mut Bids(10), &mut Bids(6), &mut Bids(1), &mut Bids(6)],
        0,
    )
    .unwrap();
    assert_eq!((ending.winners, ending.returns), (vec![1, 3], vec![-1.0, 1.0, -1.0, 1.0]));
}

#[test]
fn an_illegal_action_is_an_error() {
    let game = SealedBid::new(1, 2, u32::MAX).unwrap();
    let error = play(&game, &mut [&mut RandomMover, &mut Bids(3_000_000_000)], 0).unwrap_err();
    assert_eq!(error.to_string(), "seat 1 chose 3000000000, which is illegal");
    assert!(play(&game, &mut [&mut RandomMover], 0).is_err());
}
