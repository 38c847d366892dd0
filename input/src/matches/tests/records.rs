use proptest::prelude::*;

use super::{PGN, assert_is_the_three_games, read, read_with};
use crate::ResultOptions;

const SGF: &str = "(;GM[1]PB[Al]PW[Zoë]RE[B+R];B[ee])\n";

#[test]
fn an_odd_game_costs_that_game_at_most() {
    for (odd, note) in [
        (PGN.replace("e4 1-0", "e4 0-1"), "unclear or contradicts its moves, at line 7"),
        (PGN.replace("1-0", "adjourned"), "unclear"),
        (PGN.replace("1-0", "+/-"), "an unplayed game, at line 7"),
        (PGN.replace("Zoë", "Bye"), "a bye"),
        (PGN.replace("\n\n1. e4", "\n[Termination \"forfeit\"]\n\n"), "unplayed"),
        (PGN.replace("Zoë\"]", "Zoë"), "no tag pair, at line 8"),
    ] {
        let found = read(format!("{PGN}{odd}{PGN}")).unwrap();
        assert_eq!(found.totals, ["Al-Zoë +2 =0 -0"], "{odd}");
        assert!(found.notes.contains(note), "{}", found.notes);
    }
    let played = read(PGN.replace("\n\n1. e4", "\n[Termination \"forfeit\"]\n\n1. e4")).unwrap();
    assert!(played.totals.len() == 1 && played.notes.is_empty());
}

#[test]
fn only_a_game_with_the_same_time_and_moves_is_a_copy() {
    let timed = format!("[UTCTime \"10:01:17\"]\n{PGN}");
    let games = |text: String| read(text).unwrap().totals.join("");
    assert_eq!(games(timed.clone() + &timed.replace("1. e4", "1.\ne4")), "Al-Zoë +1 =0 -0");
    for text in [
        PGN.repeat(2),
        timed.replace("10:01:17", "??:??:??").repeat(2),
        timed.replace("UTCTime", "TimeControl").repeat(2),
        timed.clone() + &timed.replace("17", "18"),
        timed.clone() + &timed.replace("e4", "d4"),
    ] {
        assert_eq!(games(text), "Al-Zoë +2 =0 -0");
    }
}

#[test]
fn in_draughts_the_first_number_is_for_whoever_moves_first() {
    let [white_first, black_first] =
        ["[White \"w\"]\n[Black \"b\"]\n", "[Black \"b\"]\n[White \"w\"]\n"];
    for (text, expected, is_noted) in [
        (format!("[GameType \"21\"]\n{white_first}1. 11-15 1-0"), "b-w", false),
        (format!("[GameType \"21,W,8,8,N1,0\"]\n{black_first}1. 11-15 1-0"), "w-b", false),
        (format!("[GameType \"24\"]\n{black_first}1. 11-15 1-0"), "w-b", false),
        (format!("{black_first}1.11-15 1-0"), "b-w", true),
        (format!("{black_first}1. 32-28 2-0"), "w-b", false),
        (format!("{black_first}1. e4 1-0"), "w-b", false),
        (format!("{white_first}[Result \"B+3.5\"]\n"), "b-w", false),
    ] {
        let found = read(&text).unwrap();
        assert_eq!(found.totals, [format!("{expected} +1 =0 -0")], "{text}");
        assert_eq!(found.notes.contains("English draughts"), is_noted, "{text}");
    }
    let open = format!("{white_first}1. 11-15 1-0");
    assert!(read(&open).unwrap_err().ends_with("give `first: Black` or `first: White`"));
    let options = ResultOptions { first: Some("Black".into()), ..ResultOptions::default() };
    assert_eq!(read_with(&open, &options).unwrap().totals, ["b-w +1 =0 -0"]);
    assert_eq!(read_with(PGN, &options).unwrap().totals, ["Al-Zoë +1 =0 -0"]);
}

#[test]
fn sgf_is_read_past_comments_variations_and_a_game_that_breaks_off() {
    let draw = "(\n;C[PB[x\\] :) RE[W+R\\]]PlayerBlack[Al]\nPW [Zoë]RE[0](;B[aa];W[bb])(;B[cc]))";
    let loss = "(;GM[1]RE[W+0.5]PW[Al]PB[Zoë]AB[aa][bb])";
    assert_is_the_three_games([SGF, draw, loss].concat());
    assert_eq!(read([SGF, draw, loss].concat()).unwrap().notes, "");
    for cut in ["(;GM[1]PB[Al]PW[Zoë];B[aa]", "(;GM[1]PB[Al]PW[Zoë];B[aa]C[go"] {
        let found = read([cut, SGF, cut].concat()).unwrap();
        assert_eq!(found.totals, ["Al-Zoë +1 =0 -0"]);
        assert!(found.notes.contains("cut short, at line 1"), "{}", found.notes);
    }
    assert!(read(SGF.replace("GM[1]", "HA[4]")).unwrap().notes.contains("handicaps are ignored"));
}

#[test]
fn sgf_is_refused_past_its_limits() {
    assert!(read("(;".repeat(10_001)).unwrap_err().contains("nested past the limit of 10000"));
    assert!(read(format!("(;PB[{}", "x".repeat(5000))).unwrap_err().contains("over the limit"));
}

proptest! {
    #![proptest_config(crate::seeded(500))]

    #[test]
    fn any_ending_of_sgf_keeps_the_games_before_it(ending in "(PB\\[|PW\\[|RE\\[B\\+|[\\[\\]();\\\\\n é0BW]){0,40}") {
        match read(format!("{SGF}{ending}")) {
            Ok(found) => prop_assert!(found.totals.contains(&"Al-Zoë +1 =0 -0".into())),
            Err(fault) => prop_assert!(fault.starts_with("line "), "{}", fault),
        }
    }

    #[test]
    fn any_ending_of_pdn_keeps_the_games_before_it(
        ending in "(\\[GameType \"|\\[Black \"|\\[UTCTime \"|\"\\]|21|11-15|2-0|[\\[\\]{}().,:+/\n éx-]){0,30}",
    ) {
        match read(format!("{PGN}{ending}")) {
            Ok(found) => prop_assert!(found.totals.contains(&"Al-Zoë +1 =0 -0".into())),
            Err(fault) => prop_assert!(fault.starts_with("line "), "{}", fault),
        }
    }
}
