//! Exact values of modulo nim and tic-tac-toe.

use approx::assert_abs_diff_eq;
use m2ical_games::checkers::Checkers;
use m2ical_games::modnim::{ModNim, Perfect};
use m2ical_games::tictactoe::{Position, Sensor, SixRules, TicTacToe};
use m2ical_games::{Chance, Encoding, Game, Notation, Outcome, RandomMover, Seat, Solved, play};

#[test]
fn exact_strengths_of_the_extreme_tables() {
    let game = ModNim::new(100, 3).unwrap();
    for (most, expected) in [(1, 0.6111111111), (3, 0.3666651525)] {
        let table = game.table((1..=100).map(|left: u8| left.min(most)).collect()).unwrap();
        assert_abs_diff_eq!(
            game.win_chances(&table).iter().sum::<f64>() / 2.0,
            expected,
            epsilon = 1e-10
        );
    }
}

#[test]
fn there_are_two_times_three_to_the_98_tables() {
    let game = ModNim::new(100, 3).unwrap();
    let choices: Vec<usize> = (1..=100).map(|left| game.results(&left, ()).len()).collect();
    assert_eq!(choices, [vec![1, 2], vec![3; 98]].concat());
}

#[test]
fn games_against_random_tables_agree_with_the_exact_strength() {
    let pairs = 20_003;
    let mut chance = Chance::new(1);
    for (sticks, max_take) in [(100, 3), (37, 5), (1, 1), (2, 4), (9, 1)] {
        let game = ModNim::new(sticks, max_take).unwrap();
        let table = game.random_table(&mut chance);
        let fast = game.wins_against_random(&table, pairs, &mut chance);
        let mut plain = [0, 0];
        for _ in 0..pairs {
            let opponent = game.random_table(&mut chance);
            plain[0] += usize::from(play(&game, &table, &opponent, 0).outcome == Outcome::Win);
            plain[1] += usize::from(play(&game, &opponent, &table, 0).outcome == Outcome::Loss);
        }
        for (seat, p) in game.win_chances(&table).into_iter().enumerate() {
            let error = (p * (1.0 - p) / pairs as f64).sqrt();
            for wins in [fast[seat], plain[seat]] {
                assert_abs_diff_eq!(wins as f64 / pairs as f64, p, epsilon = 4.0 * error);
            }
        }
    }
}

#[test]
fn the_perfect_nim_player_never_loses_a_won_game() {
    for sticks in 1..30 {
        let game = ModNim::new(sticks, 3).unwrap();
        let solved = Solved::new(&game).unwrap();
        let seat = if sticks % 4 == 1 { Seat::Second } else { Seat::First };
        let games = solved.graph().against_every_reply(&[seat], solved.choices(&game, &Perfect));
        assert_eq!(games.losses, 0.0);
        assert!(games.wins > 0.0, "no game was played with {sticks} sticks");
    }
}

/// Folds the game tree: `leaf` gets X's outcome, and `join` whether X is to move.
fn fold(
    position: &Position,
    x_to_move: bool,
    leaf: &impl Fn(Outcome) -> f64,
    join: &impl Fn(bool, Vec<f64>) -> f64,
) -> f64 {
    match TicTacToe.outcome(position) {
        Some(outcome) => leaf(if x_to_move { outcome } else { outcome.reversed() }),
        None => join(
            x_to_move,
            TicTacToe
                .results(position, ())
                .iter()
                .map(|after| fold(after, !x_to_move, leaf, join))
                .collect(),
        ),
    }
}

fn mean(values: Vec<f64>) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

#[test]
fn tic_tac_toe_has_its_known_games_and_odds() {
    let start = TicTacToe.start();
    assert_eq!(fold(&start, true, &|_| 1.0, &|_, counts| counts.iter().sum()), 255_168.0);
    for (ending, expected) in [
        (Outcome::Win, 737.0 / 1260.0),
        (Outcome::Loss, 121.0 / 420.0),
        (Outcome::Draw, 8.0 / 63.0),
    ] {
        assert_abs_diff_eq!(
            fold(&start, true, &|outcome| f64::from(outcome == ending), &|_, p| mean(p)),
            expected,
            epsilon = 1e-12
        );
    }
}

#[test]
fn the_most_that_can_be_won_from_a_random_mover() {
    // A loss that costs this much is never risked.
    for (loss, as_o) in [(0.0, 887.0 / 945.0), (-1e9, 866.0 / 945.0)] {
        for (is_x, expected) in [(true, 191.0 / 192.0), (false, as_o)] {
            let leaf = |outcome: Outcome| {
                [loss, 0.0, 1.0][if is_x { outcome } else { outcome.reversed() } as usize]
            };
            let join = |x: bool, p: Vec<f64>| {
                if x == is_x { p.into_iter().fold(f64::MIN, f64::max) } else { mean(p) }
            };
            assert_abs_diff_eq!(
                fold(&TicTacToe.start(), true, &leaf, &join),
                expected,
                epsilon = 1e-12
            );
        }
    }
}

#[test]
fn the_lowest_empty_square_and_the_six_rules() {
    let solved = Solved::new(&TicTacToe).unwrap();
    let graph = solved.graph();
    let lowest = |node| graph.results(node)[0];
    let lost_of_all =
        |games: m2ical_games::Odds| (games.losses, games.wins + games.draws + games.losses);
    assert_eq!(graph.nodes(), 5478);
    assert_eq!(lost_of_all(graph.against_every_reply(&[Seat::First], lowest)), (58.0, 157.0));
    assert_eq!(lost_of_all(graph.against_every_reply(&[Seat::Second], lowest)), (429.0, 665.0));
    let wins = graph.against_random(Seat::First, lowest).wins
        + graph.against_random(Seat::Second, lowest).wins;
    assert_abs_diff_eq!(wins - 0.873, 0.348462, epsilon = 2e-5);
    assert_eq!(
        lost_of_all(
            graph.against_every_reply(&[Seat::Second], solved.choices(&TicTacToe, &SixRules))
        ),
        (8.0, 489.0)
    );
}

#[test]
fn the_perfect_player_never_loses() {
    let perfect = Solved::new(&TicTacToe).unwrap();
    for seed in 0..3000 {
        assert_eq!(play(&TicTacToe, &perfect, &perfect, seed).outcome, Outcome::Draw);
        assert_ne!(play(&TicTacToe, &RandomMover, &perfect, seed).outcome, Outcome::Win);
    }
}

#[test]
fn the_canonical_sensor_sees_the_765_boards_up_to_symmetry() {
    let solved = Solved::new(&TicTacToe).unwrap();
    let inputs = |sensor: Sensor, position: &Position| {
        let mut set = Vec::new();
        sensor.encode(position, |input, _| set.push(input));
        set
    };
    let distinct = |sensor| {
        solved
            .positions()
            .iter()
            .map(|p| inputs(sensor, p))
            .collect::<std::collections::HashSet<_>>()
            .len()
    };
    assert_eq!((distinct(Sensor::Raw), distinct(Sensor::Canonical)), (5478, 765));
    assert_eq!(inputs(Sensor::Raw, &TicTacToe.read_position("XO......X").unwrap()), [1, 2, 10, 12]);
}

#[test]
fn checkers_is_too_large_to_enumerate() {
    assert!(Solved::new(&Checkers::default()).unwrap_err().to_string().contains("too large"));
}
