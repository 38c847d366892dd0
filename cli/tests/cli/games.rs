//! `moves`, `perft`, `match` and `play`.

mod general;

use crate::{Desk, assert_near, number, succeeded};

#[test]
fn moves_and_perft() {
    let desk = Desk::new();
    assert_eq!(desk.text("moves backgammon 4HPwATDgc/ABMA --dice 31").lines().count(), 16);
    assert!(
        desk.text("moves backgammon start --dice 65 --with-moves")
            .contains("4HPwAyDgc/ABMA\t24/13\n")
    );
    assert_eq!(desk.text("moves checkers B:W8,K9,11,K14,17:B4,5"), "");
    assert_eq!(desk.text("moves tictactoe XOXXO.O.."), "XOXXOXO..\nXOXXO.OX.\nXOXXO.O.X\n");
    assert_eq!(desk.text("moves modnim 9 --set max_take=2"), "8\n7\n");
    assert_eq!(desk.text("perft checkers start 7"), "179740\n");
    assert_eq!(desk.text("perft tictactoe ......... 9"), "127872\n");
}

#[test]
fn a_match_is_paired_and_the_same_on_any_threads() {
    let desk = Desk::new();
    let twins = desk.json("match backgammon pubeval pubeval --games 200");
    assert_eq!(
        ["wins", "losses", "score", "elo"].map(|name| number(&twins, name)),
        [100.0, 100.0, 0.5, 0.0]
    );
    let [one, two] = [1, 2].map(|threads| {
        desk.json(&format!("match tictactoe random six-rules --games 1001 --threads {threads}"))
    });
    assert_eq!((number(&one, "games"), &one), (1001.0, &two));
    // Four standard errors.
    assert_near(
        &desk.json("match backgammon pubeval random --games 10000"),
        "score",
        0.9965,
        0.0024,
    );
}

#[test]
fn the_sequential_test_stops_early() {
    let found = Desk::new().json("match checkers random material:2 --sprt --games 100000");
    assert!(found["sprt"] == "weaker" && number(&found, "games") < 200.0, "{found}");
}

#[test]
fn the_built_in_player_beats_pubeval() {
    assert!(
        number(&Desk::new().json("match backgammon td pubeval --games 4000"), "interval.0") > 0.65
    );
}

#[test]
fn a_typing_slip_asks_again() {
    let desk = Desk::new();
    let screen = succeeded(
        desk.shell("printf 'x\\n\\xff\\n1\\n1\\n2\\n4\\n' | m2ical play tictactoe six-rules"),
    );
    assert_eq!(screen.matches("is not a legal move here").count(), 3, "{screen}");
    assert!(screen.ends_with("You lose.\n"), "{screen}");
    for game in ["modnim perfect", "checkers material:1", "backgammon pubeval"] {
        let screen = succeeded(
            desk.shell(&format!("printf 'oops\\nquit\\n' | m2ical play {game} --second --seed 1")),
        );
        assert!(
            screen.matches("Your move").count() == 2 && screen.contains("You can play"),
            "{screen}"
        );
    }
}

#[test]
fn a_closed_pipe_is_no_failure() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let output = Desk::new().command("examples").stdout(writer).output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty());
}

#[test]
fn a_saved_player_with_inputs_by_colour_plays_both_seats() {
    let desk = Desk::with(
        "game: Backgammon, player: Network(hidden: 10, inputs: \"colours-minimax\"), learner: Td, \
         measure: Strength(games: 2), task: Train(games: 2000)",
    );
    desk.text("run x.ron --out a");
    let interval = |player: &str| {
        let result = desk.json(&format!("match backgammon {player} random --games 400"));
        [0, 1].map(|end| number(&result, &format!("interval.{end}")))
    };
    let [least, _] = interval("a/players/best.json");
    assert!(least > 0.8, "{least}");

    // Its output is white's chance, so as red it plays for white if it maximises that.
    desk.write("both.json", desk.read("a/players/best.json").replace("colours-minimax", "colours"));
    let [_, most] = interval("both.json");
    assert!(most < least, "{most} against {least}");
}
