//! Networks at Kuhn poker and the sealed bid.

use std::collections::{HashMap, HashSet};

use approx::assert_abs_diff_eq;
use m2ical_games::Chance;
use m2ical_games::general::{
    Bet, BidderView, KuhnPoker, KuhnState, KuhnView, Rules, SealedBid, SequenceForm, Trainable,
    Turn,
};
use m2ical_learners::{Design, Network, NetworkArena, Policies, Policy};
use m2ical_montecarlo::stats::Moments;
use m2ical_montecarlo::{Arena, Seed};

fn kuhn() -> KuhnPoker {
    KuhnPoker::new(2).unwrap()
}

/// Of networks whose weights are the log-odds of a bet.
fn tables() -> Policies<KuhnPoker> {
    let mut design = Design::layered(0);
    design.style.temperature = 1.0;
    Policies::new(kuhn(), design).unwrap()
}

/// The input of one of OpenSpiel's information states, such as `1pb`.
fn input_of(state: &str) -> usize {
    let (card, bets) = state.split_at(1);
    let bets = bets.chars().map(|letter| if letter == 'b' { Bet::Bet } else { Bet::Pass });
    let view = KuhnView { card: card.parse().ok(), bets: bets.collect() };
    let mut found = 0;
    kuhn().encode(&view, &Bet::Bet, |input, _| found = input);
    found
}

#[test]
fn exploitability_agrees_with_open_spiel() {
    let arena = tables();
    let table = include_str!("data/kuhn-exploitability.tsv");
    let lines = table.lines().filter(|line| !line.starts_with('#'));
    let rows: Vec<Vec<&str>> = lines.map(|line| line.split('\t').collect()).collect();
    let (header, policies) = rows.split_first().unwrap();
    assert_eq!(policies.len(), 100);
    let mut largest_gap: f64 = 0.0;
    for row in policies {
        let (expected, log_odds) = row.split_last().unwrap();
        let mut weights = [0.0; 12];
        for (state, units) in header.iter().zip(log_odds) {
            weights[input_of(state)] = units.parse::<f32>().unwrap() / 64.0;
        }
        let network = Network::new(arena.network_shape(), &weights).unwrap();
        let found = arena.exploitability(&network).unwrap();
        let expected: f64 = expected.parse().unwrap();
        assert_abs_diff_eq!(found, expected, epsilon = 1e-9);
        largest_gap = largest_gap.max((found - expected).abs());
    }
    println!("the largest gap is {largest_gap:e}");
}

#[test]
fn the_score_of_duels_is_linear_in_chips() {
    let arena = tables();
    let coin_tosses = Network::new(arena.network_shape(), &[0.0; 12]).unwrap();
    let scores = Moments::of((0..20_000).map(|game| {
        f64::from(arena.duel(&coin_tosses, &coin_tosses, Seed::new(1).at(game)).points()) / 2.0
    }));
    // The first seat expects 1/8 of a chip, of a stake of 2. It takes 9/16 of the pots.
    assert_abs_diff_eq!(scores.mean(), 0.5 + 0.125 / 4.0, epsilon = 4.0 * scores.error());
}

#[test]
fn at_a_temperature_of_zero_a_network_takes_the_first_of_its_best_actions() {
    let mut weights = [0.0; 12];
    weights[input_of("2")] = 0.01;
    let network = Network::new(tables().network_shape(), &weights).unwrap();
    let policy = Policy::new(&kuhn(), network, Default::default()).unwrap();
    let opening = |card| policy.probabilities(&kuhn(), &KuhnView { card, bets: Vec::new() });
    assert_eq!(opening(Some(2)), [0.0, 1.0]);
    assert_eq!(opening(Some(1)), [1.0, 0.0]);
}

#[test]
fn exploitability_of_sealed_bids_agrees_with_a_plain_recursion() {
    // Against a bid that is uniform on 0 to 4, bidding 4 wins four times in five and else draws.
    let uniform =
        |view: &BidderView| vec![1.0 / f64::from(view.purse + 1); view.purse as usize + 1];
    let one_lot = SequenceForm::new(&SealedBid::new(1, 1, 4).unwrap()).unwrap();
    assert_abs_diff_eq!(one_lot.exploitability(uniform), 0.8, epsilon = 1e-12);

    let three_lots = SealedBid::new(1, 3, 5).unwrap();
    let found = SequenceForm::new(&three_lots).unwrap().exploitability(uniform);
    let expected = best_return(&[Rival { purse: 5, weight: 1.0 }], 5, 0, 3);
    assert_abs_diff_eq!(found, expected, epsilon = 1e-12);
}

/// A purse that a uniform bidder may have, with the probability of that and of the lots so far.
struct Rival {
    purse: u32,
    weight: f64,
}

/// A best response to a uniform bidder, by plain recursion over what the responder learns.
fn best_return(rivals: &[Rival], purse: u32, lead: i32, lots: u32) -> f64 {
    if lots == 0 {
        return f64::from(lead.signum()) * rivals.iter().map(|rival| rival.weight).sum::<f64>();
    }
    let after = |bid: u32, gain: i32| {
        let mut left = Vec::new();
        for rival in rivals {
            let weight = rival.weight / f64::from(rival.purse + 1);
            let bids = (0..=rival.purse).filter(|other| bid.cmp(other) as i32 == gain);
            left.extend(bids.map(|other| Rival { purse: rival.purse - other, weight }));
        }
        best_return(&left, purse - bid, lead + gain, lots - 1)
    };
    (0..=purse).map(|bid| (-1..=1).map(|gain| after(bid, gain)).sum()).fold(f64::MIN, f64::max)
}

/// Every sequence of bets, up to the longest that three seats can make.
fn all_bettings() -> impl Iterator<Item = Vec<Bet>> {
    let bet = |bits: u32, turn: u32| if bits >> turn & 1 == 1 { Bet::Bet } else { Bet::Pass };
    (0..=4).flat_map(move |length| {
        (0..1 << length).map(move |bits| (0..length).map(|turn| bet(bits, turn)).collect())
    })
}

#[test]
fn a_network_tells_its_own_cards_and_the_bets_apart_and_never_a_hidden_card() {
    for seats in [2, 3] {
        let game = KuhnPoker::new(seats).unwrap();
        let mut design = Design::layered(3);
        design.style.temperature = 1.0;
        let network = Policies::new(game, design).unwrap().draw(Seed::new(1));
        let policy = Policy::new(&game, network, design.style).unwrap();
        let mut seen: HashMap<_, HashSet<u64>> = HashMap::new();
        for deal in game.deals().unwrap() {
            for bets in all_bettings() {
                let Some((state, seat)) = turn_after(&game, &deal, &bets) else { continue };
                let own_card = game.view(&deal, seat).card;
                let to_bet = policy.probabilities(&game, &game.view(&state, seat))[1];
                seen.entry((own_card, bets)).or_default().insert(to_bet.to_bits());
            }
        }
        assert!(seen.values().all(|probabilities| probabilities.len() == 1));
        // OpenSpiel counts 12 information states with two seats, and 48 with three.
        let distinct: HashSet<_> = seen.values().flatten().collect();
        assert_eq!(distinct.len(), if seats == 2 { 12 } else { 48 });
    }
}

/// The state after `bets`, and the seat to act; `None` if the game is over by then.
fn turn_after(game: &KuhnPoker, deal: &KuhnState, bets: &[Bet]) -> Option<(KuhnState, usize)> {
    let to_act = |state: &KuhnState| match game.turn(state) {
        Turn::Seats(seats) => Some(seats[0]),
        _ => None,
    };
    let mut state = deal.clone();
    for &bet in bets {
        to_act(&state)?;
        game.advance(&mut state, &[bet], &mut Chance::new(0));
    }
    to_act(&state).map(|seat| (state, seat))
}
