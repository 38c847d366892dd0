//! Backgammon inputs by colour, against a plain encoding of a game that knows whose turn it is.

use m2ical_games::backgammon::{Backgammon, Dice, Inputs, Position};
use m2ical_games::{Chance, Player, best_move, conformance, play};
use m2ical_learners::td::{Settings, Td};
use m2ical_learners::{
    ByColour, Design, Layout, Learner, Network, NetworkPlayer, SecondSeat, Style, for_first_seat,
};
use m2ical_montecarlo::{Arena, Reading, Seed};

const READINGS: [SecondSeat; 2] = [SecondSeat::Maximises, SecondSeat::Minimises];

/// The inputs of Oon (2007, §7.3), where white has the first seat.
fn plain_inputs(after: &Position, white_has_moved: bool) -> Vec<f64> {
    let [opponent, mover] = after.checkers();
    let colours = if white_has_moved { [mover, opponent] } else { [opponent, mover] };
    let mut inputs = Vec::new();
    for &checkers in colours.iter().flat_map(|colour| &colour[..24]) {
        inputs.extend([1, 2, 3].map(|least| f64::from(checkers >= least)));
        inputs.push(f64::from(checkers.saturating_sub(3)) / 2.0);
    }
    inputs.extend(colours.map(|colour| f64::from(colour[24]) / 2.0));
    inputs.extend(colours.map(|colour| f64::from(15 - colour.iter().sum::<u8>()) / 15.0));
    inputs.push(f64::from(after.is_race()));
    inputs
}

/// The output before its sigmoid, with the weights in the order that `Layout` states.
fn plain_score(network: &Network, inputs: Vec<f64>) -> f64 {
    let mut weights = network.weights().iter().map(|&weight| f64::from(weight));
    let mut next = || weights.next().unwrap();
    let sigmoid = |sum: f64| 1.0 / (1.0 + libm::exp(-sum));
    let (units, has_bias) = match network.shape().layout() {
        Layout::Layered { hidden } => (hidden.max(1), hidden > 0),
        Layout::Complete { nodes, bias } => (nodes, bias),
        _ => unreachable!(),
    };
    let mut sums = vec![0.0; units];
    for value in inputs.into_iter().chain(has_bias.then_some(1.0)) {
        sums.iter_mut().for_each(|sum| *sum += value * next());
    }
    if let Layout::Layered { hidden: 1.. } = network.shape().layout() {
        return sums.into_iter().map(|sum| sigmoid(sum) * next()).sum();
    }
    for node in 1..units {
        let output = sigmoid(sums[node - 1]);
        sums[node..].iter_mut().for_each(|sum| *sum += output * next());
    }
    sums[units - 1]
}

struct PlainPlayer<'a> {
    network: &'a Network,
    is_white: bool,
    second_seat: SecondSeat,
}

impl PlainPlayer<'_> {
    fn value(&self, after: &Position) -> f64 {
        let score = plain_score(self.network, plain_inputs(after, self.is_white));
        if self.is_white || self.second_seat == SecondSeat::Maximises { score } else { -score }
    }
}

impl Player<Backgammon> for PlainPlayer<'_> {
    fn choose(
        &self,
        game: &Backgammon,
        position: &Position,
        dice: Dice,
        _: &mut Chance,
    ) -> Option<Position> {
        best_move(game, position, dice, |after| self.value(after) as f32)
    }
}

fn arena(second_seat: SecondSeat, layout: Layout) -> ByColour {
    let mut design = Design::new(layout);
    // Saturated units would make ties, which rounding breaks either way.
    design.range = 0.2;
    ByColour::new(Backgammon::default(), second_seat, design).unwrap()
}

#[test]
fn the_second_seats_scores_are_those_of_a_plain_encoding() {
    let layered = [0, 1, 20].map(|hidden| Layout::Layered { hidden });
    let complete =
        [(1, false), (4, false), (5, true)].map(|(nodes, bias)| Layout::Complete { nodes, bias });
    for second_seat in READINGS {
        for layout in layered.into_iter().chain(complete) {
            let network = arena(second_seat, layout).draw(Seed::new(1));
            let plain = PlainPlayer { network: &network, is_white: false, second_seat };
            let fast = second_seat.network(&network).unwrap();
            conformance::each_move(&Backgammon::default(), 3, |_, _, after| {
                let score = f64::from(fast.score(&Inputs::Race, after));
                approx::assert_abs_diff_eq!(score, plain.value(after), epsilon = 1e-5);
            });
        }
    }
}

#[test]
fn duels_end_as_those_of_plain_players_do() {
    for second_seat in READINGS {
        let arena = arena(second_seat, Layout::Layered { hidden: 3 });
        for seed in (0..20).map(Seed::new) {
            let [white, red] = [0, 1].map(|index| arena.draw(seed.at(index)));
            let first = PlainPlayer { network: &white, is_white: true, second_seat };
            let second = PlainPlayer { network: &red, is_white: false, second_seat };
            let record = play(&Backgammon::default(), &first, &second, seed.get());
            assert_eq!(arena.duel(&white, &red, seed), for_first_seat(&record));
        }
    }
}

#[test]
fn self_play_learns_both_seats_if_the_second_minimises() {
    const GAMES: u64 = 200;
    let game = Backgammon::default();
    let arena = arena(SecondSeat::Minimises, Layout::Layered { hidden: 10 });
    let mut settings = Settings::default();
    settings.rate = 0.1;
    let td = Td::new(&arena, settings).unwrap();
    let mut state = td.start(Seed::new(0));
    (1..=2000).for_each(|iteration| td.step(&mut state, Seed::new(iteration)));

    let as_first = td.champion(&state);
    let as_second = SecondSeat::Minimises.network(&as_first).unwrap();
    // Each plays on inputs from the mover's side, and so can be tried from any seat.
    for network in [as_first, as_second] {
        let player = NetworkPlayer::new(network, Inputs::Race, Style::default()).unwrap();
        let score = |seed| play(&game, &player, &m2ical_games::RandomMover, seed).outcome.score();
        let reading = Reading::share((0..GAMES).map(score).sum::<f64>() / GAMES as f64, GAMES);
        assert!(reading.value > 0.8 + 3.0 * reading.error, "{reading:?}");
    }
}
