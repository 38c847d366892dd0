//! Backgammon against other programs' answers and a plain generator.

mod reference;

use std::collections::BTreeSet;

use approx::assert_abs_diff_eq;
use m2ical_games::backgammon::{Backgammon, Dice, Inputs, Opening, Position, Pubeval};
use m2ical_games::{Chance, Encoding, Game, Notation, Outcome, Player, Roll, conformance, play};
use proptest::prelude::*;

type Board = [[u8; 25]; 2];

fn game() -> Backgammon {
    Backgammon::default()
}

/// Every way to play one die, straight from the rules. Index 24 is the bar.
fn plain_steps([own, other]: Board, die: usize) -> Vec<Board> {
    let mut boards = Vec::new();
    for from in (0..25).filter(|&from| own[from] > 0 && (own[24] == 0 || from == 24)) {
        let mut mine = own;
        let mut theirs = other;
        mine[from] -= 1;
        if from >= die {
            let to = from - die;
            if other[23 - to] >= 2 {
                continue;
            }
            theirs[24] += std::mem::take(&mut theirs[23 - to]);
            mine[to] += 1;
        } else if own[6..].iter().any(|&n| n > 0)
            || (from + 1 < die && own[from + 1..].iter().any(|&n| n > 0))
        {
            continue;
        }
        boards.push([mine, theirs]);
    }
    boards
}

fn plain_results(position: &Position, dice: Dice) -> Vec<Board> {
    let after = |dice: &[u8]| {
        dice.iter().fold(BTreeSet::from([position.checkers()]), |boards, &die| {
            boards.into_iter().flat_map(|board| plain_steps(board, die.into())).collect()
        })
    };
    let (high, low) = dice.pips();
    let preferences = match high == low {
        true => (1..=4).rev().map(|steps| after(&vec![high; steps])).collect(),
        false => vec![&after(&[high, low]) | &after(&[low, high]), after(&[high]), after(&[low])],
    };
    preferences.into_iter().find(|boards| !boards.is_empty()).into_iter().flatten().collect()
}

fn agrees_with_the_plain_generator(position: &Position) {
    for (high, low) in (1..=6).flat_map(|high| (1..=high).map(move |low| (high, low))) {
        let dice = Dice::new(high, low).unwrap();
        let mut found: Vec<Board> = game()
            .results(position, dice)
            .iter()
            .map(|after| game().pass(after).checkers())
            .collect();
        found.sort();
        assert_eq!(found, plain_results(position, dice), "{position:?} {dice:?}");
    }
}

/// Any legal position. A short reach makes the bear-offs that random play seldom meets.
fn positions() -> impl Strategy<Value = Position> {
    let side = |reach: usize| prop::collection::vec(0..reach, 1..=15);
    (prop_oneof![side(25), side(6), side(8)], side(25), any::<bool>()).prop_map(
        |(own, other, crowd_home)| {
            let mut board = [[0; 25]; 2];
            own.iter().for_each(|&slot| board[0][slot] += 1);
            for slot in other.iter().map(|&slot| if crowd_home { 16 + slot % 9 } else { slot }) {
                board[1][if slot < 24 && board[0][23 - slot] > 0 { 24 } else { slot }] += 1;
            }
            Position::new(board[0], board[1]).unwrap()
        },
    )
}

fn position(own: &[(usize, u8)], other: &[(usize, u8)]) -> Position {
    let side = |piles: &[(usize, u8)]| {
        std::array::from_fn(|i| piles.iter().find(|p| p.0 == i + 1).map_or(0, |p| p.1))
    };
    Position::new(side(own), side(other)).unwrap()
}

fn moves(position: &Position, dice: &str) -> Vec<String> {
    let dice = Dice::read(dice).unwrap();
    game()
        .results(position, dice)
        .iter()
        .map(|after| game().write_move(position, dice, after))
        .collect()
}

#[test]
fn every_row_of_legal_moves() {
    let rows = reference::rows(include_str!("data/backgammon-moves.tsv"));
    assert_eq!(rows.len(), 600);
    for row in rows {
        let results =
            game().results(&game().read_position(row[0]).unwrap(), Dice::read(row[1]).unwrap());
        let mut ids: Vec<String> =
            results.iter().map(|after| game().write_position(after)).collect();
        ids.sort();
        assert_eq!(ids.join(" "), row[3], "{} {}", row[0], row[1]);
    }
}

#[test]
fn every_row_of_pubevals_choices() {
    let rows = reference::rows(include_str!("data/pubeval-choices.tsv"));
    assert_eq!(rows.len(), 200);
    for row in rows {
        let before = game().read_position(row[0]).unwrap();
        let after = Pubeval
            .choose(&game(), &before, Dice::read(row[1]).unwrap(), &mut Chance::new(0))
            .unwrap();
        assert_eq!(game().write_position(&after), row[2], "{row:?}");
        assert_abs_diff_eq!(
            Pubeval.score(&before, &after),
            row[3].parse::<f32>().unwrap(),
            epsilon = 1e-4
        );
    }
}

#[test]
fn positions_from_play_agree_with_the_plain_generator() {
    conformance::each_move(&game(), 20, |position, _, _| agrees_with_the_plain_generator(position));
}

proptest! {
    #![proptest_config(reference::seeded(3000))]

    #[test]
    fn arbitrary_positions_agree_with_the_plain_generator(position in positions()) {
        agrees_with_the_plain_generator(&position);
    }

    #[test]
    fn ids_and_moves_read_back(position in positions(), seed: u64) {
        prop_assert_eq!(game().read_position(&game().write_position(&position)), Ok(position));
        let mut chance = Chance::new(seed);
        let dice = Dice::throw(&mut chance);
        if let Some(after) = game().random_move(&position, dice, &mut chance) {
            prop_assert_eq!(game().read_move(&position, dice, &game().write_move(&position, dice, &after)), Ok(after));
        }
    }

    #[test]
    fn any_text_is_refused_or_reads_back(id in "[A-Za-z0-9+/]{13}A|[AABCEIQg]{14}|.{0,16}", text in "([0-9/* ()-]|bar|off|é){0,14}") {
        if let Ok(position) = game().read_position(&id) {
            prop_assert_eq!(game().write_position(&position), id.trim());
        }
        let start = game().start();
        let dice = Dice::new(6, 5).unwrap();
        if let Ok(after) = game().read_move(&start, dice, &text) {
            prop_assert!(game().results(&start, dice).contains(&after));
        }
    }

    #[test]
    fn inputs_follow_their_definition(after in positions()) {
        let [opponent, mover] = after.checkers();
        let mut expected = Vec::new();
        for &n in mover[..24].iter().chain(&opponent[..24]) {
            expected.extend([1, 2, 3].map(|least| f32::from(n >= least)));
            expected.push(f32::from(n.saturating_sub(3)) / 2.0);
        }
        expected.extend([mover, opponent].map(|side| f32::from(side[24]) / 2.0));
        expected.extend([mover, opponent].map(|side| f32::from(15 - side.iter().sum::<u8>()) / 15.0));
        let contact = (0..25).any(|a| (0..25).any(|b| mover[a] > 0 && opponent[b] > 0 && a + b > 23));
        expected.push(f32::from(!contact));
        let mut found = vec![0.0; 197];
        Inputs::Race.encode(&after, |input, value| found[input] = value);
        approx::assert_abs_diff_eq!(&found[..], &expected[..], epsilon = 1e-6);
    }
}

#[test]
fn must_play_the_larger_die_when_only_one_fits() {
    assert_eq!(moves(&position(&[(24, 1)], &[(12, 2)]), "65"), ["24/18"]);
}

#[test]
fn moves_are_written_the_usual_way() {
    assert_eq!(moves(&position(&[(25, 1)], &[(6, 1)]), "61"), ["bar/19*/18", "bar/18"]);
    assert_eq!(moves(&position(&[(2, 2)], &[(6, 1)]), "66"), ["2/off(2)"]);
    assert!(
        moves(&position(&[(24, 1), (13, 1)], &[(14, 1)]), "62").contains(&"24/18 13/11*".into())
    );
}

#[test]
fn the_first_move_is_that_of_oon_10_1() {
    assert_eq!(moves(&game().start(), "41")[0], "24/23 24/20");
}

#[test]
fn gammons_and_backgammons_are_reported() {
    let margin = |loser: &[(usize, u8)]| game().margin(&position(loser, &[]));
    assert_eq!([margin(&[(6, 14)]), margin(&[(18, 15)]), margin(&[(6, 14), (19, 1)])], [1, 2, 3]);
}

#[test]
fn the_standard_opening_is_never_a_double() {
    let doubles = |opening| {
        (0..600)
            .map(|seed| Backgammon::new(opening).roll(0, &mut Chance::new(seed)).pips())
            .filter(|(a, b)| a == b)
            .count()
    };
    assert_eq!(doubles(Opening::Standard), 0);
    // 100 expected, with a standard error of 9.1.
    assert!(doubles(Opening::AnyRoll).abs_diff(100) < 37);
}

#[test]
fn a_game_that_cannot_end_is_capped() {
    struct Passer;
    impl Player<Backgammon> for Passer {
        fn choose(
            &self,
            _: &Backgammon,
            _: &Position,
            _: Dice,
            _: &mut Chance,
        ) -> Option<Position> {
            None
        }
    }
    let record = play(&game(), &Passer, &Passer, 1);
    assert_eq!((record.outcome, record.plies, record.capped), (Outcome::Draw, 10_000, true));
}

#[test]
fn the_random_mover_is_uniform_over_distinct_results() {
    let start = game().start();
    let dice = Dice::new(2, 1).unwrap();
    let mut chance = Chance::new(1);
    let draws: Vec<_> =
        (0..15_000).map(|_| game().random_move(&start, dice, &mut chance).unwrap()).collect();
    for after in game().results(&start, dice) {
        // 15 results: 1,000 each, with a standard error of 30.6.
        assert!(draws.iter().filter(|&&drawn| drawn == after).count().abs_diff(1000) < 123);
    }
}

#[test]
fn impossible_input_is_refused_with_its_cause() {
    let side = |slot: usize, count: u8| std::array::from_fn(|i| if i == slot { count } else { 0 });
    assert!(
        Position::new(side(0, 16), side(0, 1)).unwrap_err().to_string().contains("16 checkers")
    );
    assert!(Position::new(side(0, 1), side(23, 1)).unwrap_err().to_string().contains("both sides"));
    assert!(game().read_position("4HPwATDgc").unwrap_err().to_string().contains("14 characters"));
    assert!(Dice::read("71").unwrap_err().to_string().contains("not 7"));
}
