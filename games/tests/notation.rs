//! Positions as other programs write them, and text that is no position at all.

use m2ical_games::backgammon::{Backgammon, Dice, Position};
use m2ical_games::checkers::Checkers;
use m2ical_games::modnim::ModNim;
use m2ical_games::tictactoe::TicTacToe;
use m2ical_games::{Game, Notation};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

const XGID: &str = "XGID=-b----E-C---eE---c-e----B-:0:0:1:31:0:0:0:0:10";

#[test]
fn ids_are_read_as_they_are_pasted() {
    let game = Backgammon::default();
    for (text, dice) in [
        ("4HPwATDgc/ABMA:cAkAAAAAAAAA", None),
        ("cAkAAAAAAAAA 4HPwATDgc/ABMA", None),
        ("GNUbg ID: 4HPwATDgc/ABMA:QYkqASAAIAAA", Dice::new(5, 2).ok()),
        ("Position ID: 4HPwATDgc/ABMA\n Match ID   : QYkqASAAIAAA", Dice::new(5, 2).ok()),
        (XGID, Dice::new(3, 1).ok()),
        ("-b----E-C---eE---c-e----B-:1:-1:-1:D:2:4:0:7:10", None),
    ] {
        assert_eq!(game.read_position(text), Ok(game.start()), "{text}");
        assert_eq!(game.roll_in_position(text), dice, "{text}");
    }
}

#[test]
fn an_xgid_is_seen_from_the_side_on_roll() {
    let mut bottom = [0; 25];
    bottom[0] = 3;
    bottom[24] = 1;
    let mut top = [0; 25];
    top[1] = 4;
    top[24] = 2;
    let read = |turn: i32| {
        let text = format!("XGID=bC---------------------d-A:0:0:{turn}:00:0:0:0:0:10");
        Backgammon::default().read_position(&text)
    };
    assert_eq!(read(1).unwrap(), Position::new(bottom, top).unwrap());
    assert_eq!(read(-1).unwrap(), Position::new(top, bottom).unwrap());
}

#[test]
fn bad_ids_are_refused_with_their_cause() {
    for (text, expected) in [
        (XGID.replace(":1:31", ":0:31"), "turn is 1 or -1"),
        (XGID.replace("31", "71"), "not 7"),
        (XGID.replace("=-b", "=Ab"), "character 1"),
        (XGID.replace("=-b", "=b"), "26 characters"),
        (XGID.replace(":0:0:0:0:10", ""), "10 fields"),
        ("4HPwATDgc/ABMA:cAkAAAAA".into(), "a Match ID has 12 characters"),
        ("4HPwATDgc/ABMA 4HPwATDgc/ABMA".into(), "a Match ID has 12 characters"),
    ] {
        let cause = Backgammon::default().read_position(&text).unwrap_err().to_string();
        assert!(cause.contains(expected), "{text}: {cause}");
    }
}

#[test]
fn no_two_squares_of_a_fen_run_together() {
    let game = Checkers::default();
    let clean = game.read_position("W:WK20,K21:B1,2,K3").unwrap();
    for text in [
        "W:WK20 K21:B1 2 K3",
        "w : b 1 - 2, k 3 : w k20-21.",
        "[FEN \"W:WK20-K21:B1,\n2,K3:H12:F40\"]",
    ] {
        assert_eq!(game.read_position(text), Ok(clean), "{text}");
    }
    for text in ["B:W21:B1\"2", "B:W21:B1]2", "B:W21:B1.2", "B:W21:B1:B2", "B:W21:B1:H"] {
        assert!(game.read_position(text).is_err(), "{text}");
    }
    let international = game.read_position("W:W31-50:B1-10").unwrap_err().to_string();
    assert!(international.contains("English draughts"));
}

/// Text is refused, or is a position that reads back from how it is written.
fn check_any<G: Notation>(game: &G, text: &str) {
    if let Ok(position) = game.read_position(text) {
        assert_eq!(game.read_position(&game.write_position(&position)), Ok(position), "{text}");
    } else {
        assert!(game.roll_in_position(text).is_none(), "{text}");
    }
}

proptest! {
    #![proptest_config(Config {
        cases: 5000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn no_damaged_position_panics(
        text in prop::sample::select(vec![
            XGID,
            "4HPwATDgc/ABMA:QYkqASAAIAAA",
            "[FEN \"B:W21-30,K31:B1-12:H0:F1\"]",
            "XO./.X./..O",
            "37",
        ]),
        at: prop::sample::Index,
        cut in 0..4usize,
        damage in "([-0-9:,=/ \"ABKOPWXabpéß]|////////|99999999999999999999){0,3}",
    ) {
        let mut text = text.to_string();
        let at = at.index(text.len());
        text.replace_range(at..text.len().min(at + cut), &damage);
        check_any(&Backgammon::default(), &text);
        check_any(&Checkers::default(), &text);
        check_any(&TicTacToe, &text);
        check_any(&ModNim::new(100, 3).unwrap(), &text);
    }
}
