//! Networks against a plain forward pass in 64 bits.

use std::sync::{Arc, Mutex};

use approx::assert_abs_diff_eq;
use m2ical_games::backgammon::{Backgammon, Inputs};
use m2ical_games::checkers::{self, Checkers, DrawRule};
use m2ical_games::tictactoe::{Position, Sensor, TicTacToe};
use m2ical_games::{
    Chance, Encoding, Game, Marks, Outcome, Player, Scorer, best_move, conformance, play_opened,
};
use m2ical_learners::{Design, Layout, Network, NetworkArena, Networks, Vary, Vectors};
use m2ical_montecarlo::stats::Moments;
use m2ical_montecarlo::{Arena, Seed};

fn plain_score<G: Game>(
    network: &Network,
    encoding: &impl Encoding<G>,
    after: &G::Position,
) -> f64 {
    let mut inputs = vec![0.0; encoding.inputs()];
    encoding.encode(after, |input, value| inputs[input] = f64::from(value));
    let mut weights = network.weights().iter().map(|&weight| f64::from(weight));
    let mut next = || weights.next().unwrap();
    let (units, bias) = match network.shape().layout() {
        Layout::Layered { hidden } => (hidden.max(1), hidden > 0),
        Layout::Complete { nodes, bias } => (nodes, bias),
        _ => unreachable!(),
    };
    let mut sums = vec![0.0; units];
    for value in inputs.into_iter().chain(bias.then_some(1.0)) {
        sums.iter_mut().for_each(|sum| *sum += value * next());
    }
    let sigmoid = |x: f64| 1.0 / (1.0 + libm::exp(-x));
    if let Layout::Layered { hidden: 1.. } = network.shape().layout() {
        return sums.into_iter().map(|sum| sigmoid(sum) * next()).sum();
    }
    for node in 1..units {
        let output = sigmoid(sums[node - 1]);
        sums[node..].iter_mut().for_each(|sum| *sum += output * next());
    }
    sums[units - 1]
}

fn layouts() -> impl Iterator<Item = Layout> {
    let complete =
        [(1, false), (10, true), (25, false)].map(|(nodes, bias)| Layout::Complete { nodes, bias });
    [0, 1, 3, 4, 5, 8, 9, 12, 13, 16, 17, 20, 21, 25, 36, 40, 41, 80, 81, 128, 129]
        .map(|hidden| Layout::Layered { hidden })
        .into_iter()
        .chain(complete)
}

fn agrees_with_the_plain_pass<G: Game>(game: G, encoding: impl Encoding<G>) {
    for layout in layouts() {
        let arena = Networks::new(game.clone(), encoding.clone(), Design::new(layout)).unwrap();
        let network = arena.draw(Seed::new(1));
        conformance::each_move(&game, 4, |position, roll, after| {
            let plain = |after: &G::Position| plain_score(&network, &encoding, after);
            let on = |vectors: Vectors| {
                vectors.set_limit();
                let player = arena.player(&network);
                let choice = player.choose(&game, position, roll, &mut Chance::new(0)).unwrap();
                (network.score(&encoding, after).to_bits(), choice)
            };
            let portable = on(Vectors::Portable);
            for &vectors in &Vectors::present()[1..] {
                assert_eq!(on(vectors), portable, "{layout:?} {vectors:?}");
            }
            assert_abs_diff_eq!(
                f64::from(f32::from_bits(portable.0)),
                plain(after),
                epsilon = 1e-4
            );
            let best = game.results(position, roll).iter().map(plain).fold(f64::MIN, f64::max);
            assert!(best - plain(&portable.1) < 1e-4, "{layout:?} {position:?} {roll:?}");
        });
    }
}

/// One test, since the choice of instructions holds for the whole process.
#[test]
fn carried_sums_agree_with_a_plain_pass_and_all_paths_give_the_same_bits() {
    agrees_with_the_plain_pass(Backgammon::default(), Inputs::Race);
    agrees_with_the_plain_pass(Backgammon::default(), Inputs::Turn);
    agrees_with_the_plain_pass(Checkers::default(), Marks::Turned);
    agrees_with_the_plain_pass(TicTacToe, Sensor::Canonical);
    agrees_with_the_plain_pass(TicTacToe, Marks::Colours);
    batches_have_the_bits_of_single_scores();
}

/// Gives each result of tic-tac-toe in batches of every length, with repeats to make ties.
#[derive(Clone)]
struct Batches(Arc<Mutex<Vec<u32>>>);

impl Encoding<TicTacToe> for Batches {
    fn inputs(&self) -> usize {
        10
    }

    fn encode(&self, after: &Position, emit: impl FnMut(usize, f32)) {
        Encoding::<TicTacToe>::encode(&Marks::Sides, after, emit);
    }

    fn best<S: Scorer>(
        &self,
        game: &TicTacToe,
        position: &Position,
        (): (),
        scorer: &S,
    ) -> Option<Position> {
        let results = game.results(position, ());
        let mut batch = Vec::new();
        let mut best = (0, f32::NEG_INFINITY);
        for (after, label) in results.iter().cycle().zip(0..20) {
            let mut sums = scorer.empty();
            self.encode(after, |input, value| sums = scorer.add(sums, input, value));
            let score = scorer.score(sums);
            if score > best.1 {
                best = (label, score);
            }
            batch.push((sums, label));
            assert_eq!(scorer.first_best(&batch), Some(best));
            self.0.lock().unwrap().push(score.to_bits());
        }
        results.first().copied()
    }
}

/// A choice of move would hide a difference in a score's last bit.
fn batches_have_the_bits_of_single_scores() {
    for hidden in 0..=128 {
        let scores = Batches(Arc::default());
        let arena = Networks::new(TicTacToe, scores.clone(), Design::layered(hidden)).unwrap();
        let network = arena.draw(Seed::new(2));
        let on = |vectors: Vectors| {
            vectors.set_limit();
            arena.player(&network).choose(&TicTacToe, &TicTacToe.start(), (), &mut Chance::new(0));
            std::mem::take(&mut *scores.0.lock().unwrap())
        };
        let portable = on(Vectors::Portable);
        assert_eq!(portable.len(), 20);
        for vectors in Vectors::present() {
            assert_eq!(on(vectors), portable, "{hidden} {vectors:?}");
        }
    }
}

fn hc_gammon() -> Networks<Backgammon, Inputs> {
    Networks::new(Backgammon::default(), Inputs::Race, Design::layered(20)).unwrap()
}

#[test]
fn the_all_zero_network_plays_the_first_move() {
    let game = Backgammon::default();
    let arena = hc_gammon();
    let zero = arena.draw_within(0.0, Seed::new(1));
    assert_eq!(zero.weights(), [0.0; 3980]);
    conformance::each_move(&game, 5, |position, dice, _| {
        assert_eq!(
            arena.player(&zero).choose(&game, position, dice, &mut Chance::new(0)),
            Some(game.results(position, dice)[0])
        );
    });
}

#[test]
fn a_mutation_has_its_root_mean_square_and_a_blend_its_share() {
    let arena = hc_gammon();
    let zero = arena.draw_within(0.0, Seed::new(1));
    let mutant = arena.mutate(&zero, 0.05, Seed::new(2));
    approx::assert_relative_eq!(mutant.mean_square().sqrt(), 0.05, max_relative = 1e-6);
    approx::assert_relative_eq!(
        arena.blend(&zero, &mutant, 0.05).mean_square().sqrt(),
        0.0025,
        max_relative = 1e-6
    );
}

fn plain_losses(player: &impl Player<TicTacToe>, position: &Position, own_turn: bool) -> f64 {
    match TicTacToe.outcome(position) {
        Some(outcome) => f64::from(own_turn && outcome == Outcome::Loss),
        None if own_turn => plain_losses(
            player,
            &player.choose(&TicTacToe, position, (), &mut Chance::new(0)).unwrap(),
            false,
        ),
        None => TicTacToe
            .results(position, ())
            .iter()
            .map(|after| plain_losses(player, after, true))
            .sum(),
    }
}

#[test]
fn the_count_of_losses_agrees_with_a_plain_recursion() {
    for (layout, sensor) in
        layouts().flat_map(|layout| [(layout, Sensor::Raw), (layout, Sensor::Canonical)])
    {
        let arena = Networks::new(TicTacToe, sensor, Design::new(layout)).unwrap();
        let census = arena.census().unwrap();
        let network = arena.draw(Seed::new(3));
        let plain: f64 = [true, false]
            .map(|first| plain_losses(&arena.player(&network), &TicTacToe.start(), first))
            .iter()
            .sum();
        assert_eq!(census.losses(&network), plain, "{layout:?}");
    }
}

#[test]
fn a_sampling_player_draws_in_proportion_to_its_outputs() {
    let mut design = Design::layered(0);
    design.style.temperature = 1.0;
    design.range = 3.0;
    let arena = Networks::new(TicTacToe, Marks::Sides, design).unwrap();
    let network = arena.draw(Seed::new(1));
    let start = TicTacToe.start();
    let mut chance = Chance::new(1);
    let output = |after: &_| {
        1.0 / (1.0 + libm::exp(-plain_score::<TicTacToe>(&network, &Marks::Sides, after)))
    };
    let draws: Vec<_> = (0..20_000)
        .map(|_| arena.player(&network).choose(&TicTacToe, &start, (), &mut chance).unwrap())
        .collect();
    let results = TicTacToe.results(&start, ());
    for after in &results {
        let seen = Moments::of(draws.iter().map(|drawn| f64::from(drawn == after)));
        assert_abs_diff_eq!(
            seen.mean(),
            output(after) / results.iter().map(output).sum::<f64>(),
            epsilon = 4.0 * seen.error()
        );
    }
}

/// Scores each result by itself, and lets every game run to its end.
struct OneByOne<'a>(&'a Network, Marks);

impl Player<Checkers> for OneByOne<'_> {
    fn choose(
        &self,
        game: &Checkers,
        position: &checkers::Position,
        (): (),
        _: &mut Chance,
    ) -> Option<checkers::Position> {
        best_move(game, position, (), |after| self.0.score::<Checkers, _>(&self.1, after))
    }
}

#[test]
fn checkers_games_go_as_if_each_result_were_scored_alone_and_no_circle_cut_short() {
    let rules = [DrawRule::Plies(200), DrawRule::NoProgress(30), DrawRule::Plies(20_000)];
    let views = [Marks::Sides, Marks::Turned, Marks::Colours];
    for (game, marks) in rules.map(Checkers::new).into_iter().zip(views) {
        let mut draws = 0;
        for (hidden, seed) in [0, 5, 12, 20, 30].into_iter().cycle().zip(0..30) {
            let arena = Networks::new(game, marks, Design::layered(hidden)).unwrap();
            let [first, second] = [0, 1].map(|seat| arena.draw(Seed::new(seed).at(seat)));
            let opening = (seed % 3 * 20) as u32;
            let fast =
                play_opened(&game, &arena.player(&first), &arena.player(&second), seed, opening);
            let plain = play_opened(
                &game,
                &OneByOne(&first, marks),
                &OneByOne(&second, marks),
                seed,
                opening,
            );
            assert_eq!(fast, plain, "{game:?} {hidden} {seed}");
            draws += u32::from(plain.outcome == Outcome::Draw);
        }
        assert!((1..30).contains(&draws), "{game:?}");
    }
}
