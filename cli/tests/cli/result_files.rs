//! The files of results and of past tests that people have, each with its right answer.

use std::fs;

use serde_json::Value;

use crate::{Desk, assert_near, half_width, repository, without_notes};

fn player<'a>(found: &'a Value, name: &str) -> &'a Value {
    found["players"].as_array().unwrap().iter().find(|player| player["name"] == name).unwrap()
}

#[test]
fn each_file_gives_its_games_its_score_and_only_its_notes() {
    for (file, games, name, score, note) in [
        ("rate-checkers.pdn", 2, "Strong", 1.0, ""),
        ("rate-two-nil.pdn", 2, "ash", 0.75, ""),
        ("rate-go.sgf", 2, "ash", 1.0, ""),
        ("rate-winner-loser-draw.csv", 10, "ash", 0.5, ""),
        ("rate-winner-loser-freq.csv", 100, "ash", 0.8, "\"Freq\" is read as a number of games"),
        ("rate-draw-singular.csv", 200, "ash", 0.55, ""),
        ("rate-bye.pgn", 2, "ash", 0.5, "a bye or an unplayed game, at line 15"),
        ("rate-result-after-variation.pgn", 2, "A", 0.75, ""),
        ("rate-repeated-games.pgn", 8, "ash", 0.75, "8 copies of earlier games"),
        ("rate-two-spellings.csv", 2, "René", 1.0, ""),
        ("rate-goals.csv", 4, "ash", 0.75, "the column \"date\" is not used"),
        ("rate-hda.csv", 4, "ash", 0.75, "\"Date\", \"FTHG\", \"FTAG\" are not used"),
        ("rate-left-right.csv", 4, "ash", 0.75, ""),
        ("rate-both-bad.csv", 2, "ash", 0.75, ""),
        ("rate-battles.jsonl", 2, "ash", 0.75, ""),
        ("rate-tag-with-space.pgn", 2, "ash", 0.75, ""),
    ] {
        let desk = Desk::with_inputs(&[file]);
        let found = desk.json(&format!("rate {file}"));
        assert_eq!(found["games"], games, "{file}");
        assert_near(player(&found, name), "score", score, 1e-12);
        let notes = desk.notes(&format!("rate {file}"));
        assert!(notes.contains(note) && notes.is_empty() == note.is_empty(), "{file}: {notes}");
    }
}

#[test]
fn what_pandas_writes_is_read() {
    let files = fs::read_dir(repository("cli/tests/ratings/pandas")).unwrap().flatten();
    let files: Vec<_> = files.filter(|file| file.file_name() != "write.py").collect();
    assert_eq!(files.len(), 8);
    for file in files {
        let desk = Desk::new();
        desk.write("results", fs::read(file.path()).unwrap());
        let found = desk.json("rate results");
        assert_eq!(found["games"], 12, "{file:?}");
        assert_near(player(&found, "ash"), "score", 0.75, 1e-12);
        assert_near(player(&found, "oak"), "score", 0.0, 1e-12);
    }
}

#[test]
fn a_cross_table_of_shares_asks_for_its_games() {
    let desk = Desk::with_inputs(&["rate-win-rate-matrix.csv"]);
    desk.fails("rate rate-win-rate-matrix.csv", 2, &["matrix.csv: line 1", "--games-per-pair"]);
    let found = desk.json("rate rate-win-rate-matrix.csv --games-per-pair 50");
    assert_eq!(found["games"], 150);
    assert_near(player(&found, "ash"), "score", 0.75, 1e-12);
}

#[test]
fn flags_name_the_columns_for_ratings_and_for_a_test() {
    let desk = Desk::new();
    desk.write("x.csv", "me,you,mine,yours\nash,elm,3,1\nelm,ash,2,2\n");
    desk.fails("rate x.csv", 2, &["x.csv: line 1", "--first, --second and --score"]);
    let flags = "--first me --second you --score mine,yours";
    assert_near(player(&desk.json(&format!("rate x.csv {flags}")), "ash"), "score", 0.75, 1e-12);
    let test = desk.json(&format!("gate --results x.csv --rule sprt(0,5) {flags}"));
    assert_near(&test, "elo", 400.0 * libm::log10(3.0), 1e-9);
    desk.fails("gate --mean 0 --sd 1 --first me", 2, &["cannot be used with"]);
}

#[test]
fn an_anchor_is_found_however_its_accent_is_written() {
    let desk = Desk::with_inputs(&["rate-two-spellings.csv"]);
    let found = desk.json("rate rate-two-spellings.csv --anchor Rene\u{301}");
    assert_eq!(player(&found, "Ren\u{e9}")["elo"], 0.0);
}

#[test]
fn only_a_table_is_advised_to_drop_its_seats() {
    let desk = Desk::new();
    let game = |white, black| format!("[White \"{white}\"]\n[Black \"{black}\"]\n\n1. e4 1-0\n\n");
    desk.write("x.pgn", (game("a", "b") + &game("b", "a")).repeat(10));
    desk.write("x.csv", format!("first,second,score\n{}", "a,b,1\nb,a,1\n".repeat(10)));
    let [of_pgn, of_table] = ["rate x.pgn", "rate x.csv"].map(|command| desk.notes(command));
    assert!(of_pgn.contains("never loses") && !of_pgn.contains("--no-seats"), "{of_pgn}");
    assert!(of_table.contains("--no-seats"), "{of_table}");
}

#[test]
fn a_link_between_the_ends_of_a_ladder_leaves_the_fit_converged() {
    let desk = Desk::new();
    let rungs: String = (0..300).map(|step| format!("n{},n{step},240,160\n", step + 1)).collect();
    desk.write("x.csv", format!("first,second,wins,losses\n{rungs}n300,n0,400,0\n"));
    let found = desk.json("rate x.csv --no-seats");
    assert_near(player(&found, "n300"), "elo", 10_556.0, 50.0);
    assert_near(player(&found, "n0"), "elo", -10_556.0, 50.0);
    assert!(half_width(player(&found, "n0"), "interval") < 400.0);
}

#[test]
fn a_history_may_have_ties_or_its_pairs_in_one_cell() {
    let desk = Desk::with_inputs(&["gate-ties.csv", "gate-penta-cell.csv"]);
    let answer =
        |file: &str| without_notes(desk.json(&format!("gate --history {file} --rule 6/10")));
    assert_near(&answer("gate-ties.csv"), "draws", 0.75, 0.001);
    let cells = desk.read("gate-penta-cell.csv").replace(['"', '[', ']'], "");
    desk.write("columns.csv", cells.replace("penta", "p0,p1,p2,p3,p4"));
    assert_eq!(answer("gate-penta-cell.csv")["rules"], answer("columns.csv")["rules"]);
}

#[test]
fn games_are_no_history() {
    let desk = Desk::with_inputs(&["rate-bye.pgn"]);
    desk.fails("gate --history rate-bye.pgn", 2, &["record of single games", "--results"]);
}
