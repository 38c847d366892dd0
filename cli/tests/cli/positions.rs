//! Positions and matches.

use crate::{Desk, number, succeeded};

#[test]
fn a_backgammon_position_may_bring_its_dice() {
    let desk = Desk::new();
    let from_start = desk.text("moves backgammon start --dice 31");
    assert_eq!(from_start.lines().count(), 16);
    let xgid = "XGID=-b----E-C---eE---c-e----B-:0:0:1:31:0:0:0:0:10";
    assert_eq!(desk.text(&format!("moves backgammon {xgid}")), from_start);
    assert_eq!(desk.text(&format!("moves backgammon {xgid} --dice 31")), from_start);
    assert_eq!(
        desk.text(&format!("moves backgammon {xgid} --dice 65")),
        desk.text("moves backgammon start --dice 65")
    );
    let unrolled = "moves backgammon 4HPwATDgc/ABMA:cAkAAAAAAAAA";
    assert_eq!(desk.text(&format!("{unrolled} --dice 31")), from_start);
    desk.fails(unrolled, 2, &["--dice"]);
}

#[test]
fn a_fen_may_have_ranges_counters_and_spaces() {
    let desk = Desk::new();
    let opening = desk.text("moves checkers B:W21-32:B1-12:H0:F1");
    assert_eq!(opening.lines().count(), 7);
    assert_eq!(opening, desk.text("moves checkers start"));
    let spaced = succeeded(desk.shell("m2ical moves checkers 'B:W21:B1 2'"));
    assert_eq!(spaced, desk.text("moves checkers B:W21:B1,2"));
}

#[test]
fn a_clean_sweep_bounds_the_elo_on_one_side() {
    let desk = Desk::new();
    let won = "match modnim perfect random --set sticks=101 --games 200";
    let found = desk.json(won);
    assert_eq!(number(&found, "wins"), 200.0);
    assert_eq!(number(&found, "elo_interval.0").round(), 570.0);
    assert!(found["elo_interval"][1].is_null());
    assert!(desk.text(won).contains("Elo +570 or more (the interval has no upper end)"));
    let lost = desk.text("match modnim random perfect --set sticks=101 --games 200");
    assert!(lost.contains("Elo -570 or less (the interval has no lower end)"), "{lost}");
}

#[test]
fn play_ends_when_nobody_reads_it() {
    let script = "timeout 60 m2ical play tictactoe random < <(yes '?') | head -n 20";
    assert_eq!(succeeded(Desk::new().shell(script)).lines().count(), 20);
}

#[test]
fn the_help_says_which_checkers_it_is() {
    for command in ["match", "moves", "perft", "play"] {
        assert!(Desk::new().text(&format!("{command} --help")).contains("English draughts"));
    }
}

#[test]
fn an_opening_that_ends_games_is_warned_of() {
    let desk = Desk::new();
    let whole = "match tictactoe perfect random --random-plies 9 --sprt";
    assert!(desk.notes(whole).contains("warning: the random opening ended"));
    let found = desk.json(whole);
    assert_eq!(found["ended_in_opening"], found["games"]);
    // No game of tic-tac-toe ends before its fifth move, and some end with it.
    assert_eq!(desk.notes("match tictactoe perfect random --random-plies 4"), "");
    let some = desk.json("match tictactoe perfect random --random-plies 5");
    assert!((1.0..200.0).contains(&number(&some, "ended_in_opening")), "{some}");
}

#[test]
fn a_perft_is_limited_by_its_size() {
    let desk = Desk::new();
    desk.fails("perft checkers start 32", 2, &["depth 32", "the limit is 1e13", "depth 18"]);
    desk.fails("perft modnim start 32", 2, &["the most is depth 26"]);
    assert_eq!(desk.text("perft tictactoe start 32"), "0\n");
    assert_eq!(desk.text("perft checkers start 0"), "1\n");
}
