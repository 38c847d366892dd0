//! `gate`, and `match` under a rule.

use approx::assert_abs_diff_eq;
use serde_json::json;

use crate::{Desk, assert_near, half_width, number};

const NORMAL: &str = "gate --mean -5 --sd 20";

#[test]
fn a_rule_has_the_figures_of_exact_sums_and_a_candidate_has_its_cost() {
    let found = Desk::new().json(&format!("{NORMAL} --rule 220/400 --rule always --cost 1k"));
    assert_eq!(found["rules"][0]["rule"], "220/400");
    assert_near(&found, "rules.0.pass_rate", 0.0709, 0.0001);
    assert_near(&found, "rules.0.games", 356.1, 0.1);
    assert_near(&found, "rules.0.elo_per_candidate", 1.691, 0.002);
    assert_near(&found, "rules.0.elo_per_million_games", 1.691e6 / 1356.1, 2.0);
    assert_near(&found, "rules.0.regressions", 0.046, 0.0005);
    assert_near(&found, "rules.1.elo_per_million_games", -5000.0, 1.0);
}

#[test]
fn the_best_rule_is_reported_and_no_file_is_lost() {
    let desk = Desk::new();
    let command = format!("{NORMAL} --cost 1000 --rule 220/400 --best --max-regressions 0.05");
    let found = desk.json(&format!("{command} --out out"));
    assert!(number(&found, "best.regressions") <= 0.05);
    let rate = |of: &str| number(&found, &format!("{of}.elo_per_million_games"));
    assert!(rate("best") > rate("rules.0"));
    let page = desk.read("out/report.html");
    assert!(page.contains(found["best"]["rule"].as_str().unwrap()) && !page.contains("NaN"));
    assert_eq!(page.matches("<svg").count(), 3);

    desk.write("out/gain.svg", "mine");
    desk.fails(&format!("{command} --out out"), 2, &["gain.svg", "overwrite"]);
    assert_eq!(desk.read("out/gain.svg"), "mine");
    desk.write("run/summary.json", "{}");
    desk.fails(&format!("{command} --out run"), 2, &["other results"]);
}

#[test]
fn pairs_give_the_ratio_and_the_state() {
    let found = Desk::new().json("gate --pairs 120,5100,12400,5350,130 --rule nsprt(0,2)");
    assert_near(&found, "llr", 2.3566, 0.0001);
    assert_eq!(found["state"], "undecided");
}

#[test]
fn a_running_tests_pgn_has_the_figures_of_fastchess() {
    let desk = Desk::with_inputs(&["match-of-pairs.pgn"]);
    let command = "gate --results match-of-pairs.pgn --rule nsprt(0,5)";
    let found = desk.json(command);
    assert_eq!(found["pairs"], json!([7, 26, 40, 27, 20]));
    assert_near(&found, "elo", 39.25, 0.005);
    assert_abs_diff_eq!(half_width(&found, "interval"), 35.9, epsilon = 0.05);
    assert_near(&found, "chance_stronger", 0.985, 0.0005);
    assert_near(&found, "llr", 0.46, 0.005);
    let text = desk.text(command);
    for words in ["undecided", "challenger is dev", "+39.25 ± 35.9", "98.5%", "7, 26, 40, 27, 20"]
    {
        assert!(text.contains(words), "{text}");
    }

    let of_pairs = desk.json("gate --pairs 7,26,40,27,20 --rule nsprt(0,5)");
    for key in ["pairs", "games", "elo", "interval", "chance_stronger", "llr", "state"] {
        assert_eq!(of_pairs[key], found[key]);
    }
    let reversed = desk.json(&format!("{command} --challenger base"));
    assert_eq!(reversed["pairs"], json!([20, 27, 40, 26, 7]));
    assert_near(&reversed, "elo", -39.25, 0.005);
}

#[test]
fn a_sweep_and_a_test_without_games_have_finite_figures_or_none() {
    let desk = Desk::new();
    for pairs in ["0,0,0,0,3", "0,0,50,0,0", "0,0,0,1,1", "1000000000000,1,0,0,0"] {
        let found = desk.json(&format!("gate --pairs {pairs} --rule sprt(0,5)"));
        let [low, elo, high] = ["interval.0", "elo", "interval.1"].map(|key| number(&found, key));
        assert!(low < elo && elo < high, "{found}");
    }
    assert!(desk.json("gate --pairs 0,0,0,0,0 --rule sprt(0,5)")["elo"].is_null());
}

#[test]
fn results_without_pairs_are_tested_game_by_game_and_a_third_player_is_refused() {
    let desk = Desk::new();
    desk.write("x.csv", "first,second,wins,draws,losses\nnew,old,900,1000,600\n");
    desk.write("third.csv", "first,second,score\nnew,older,1\n");
    desk.write("empty.pgn", "");
    let command = "gate --rule sprt(0,5) --results";
    let text = desk.text(&format!("{command} x.csv"));
    assert!(text.contains("has passed") && text.contains("game by game"), "{text}");
    desk.fails(&format!("{command} x.csv third.csv"), 2, &[r#"3: "new", "old", "older""#]);
    desk.fails(&format!("{command} x.csv --challenger z"), 2, &["--challenger", r#""new", "old""#]);
    desk.fails(&format!("{command} empty.pgn"), 2, &["empty.pgn", "no finished game"]);
    desk.fails("gate --results x.csv", 2, &["--rule"]);
    desk.fails("gate --results none.pgn --rule 3/4", 2, &["not one sequential test"]);
}

#[test]
fn a_history_gives_the_challengers_and_the_draws_and_is_doubted() {
    let desk = Desk::new();
    let history = |rows: &str, times| format!("wins,draws,losses\n{}", rows.repeat(times));
    // A quarter are far stronger, and the rest far weaker.
    desk.write("all.csv", history("500,400,100\n100,400,500\n90,400,510\n110,400,490\n", 15));
    let found = desk.json("gate --history all.csv --rule 200/400");
    assert_near(&found, "rules.0.pass_rate", 0.25, 0.001);
    assert_near(&found, "draws", 0.4, 1e-9);
    assert_eq!(found["warnings"].as_array().unwrap().len(), 0);

    desk.write("passed.csv", history("500,400,100\n", 12));
    let warnings = desk.notes("gate --history passed.csv --rule 200/400");
    assert!(warnings.contains("passed tests only") && warnings.contains("short"), "{warnings}");
    desk.write("few.csv", history("500,400,100\n", 3));
    desk.fails("gate --history few.csv", 2, &["few.csv", "too short", "not 3"]);
    desk.write("minus.csv", history("500,-400,100\n", 12));
    desk.fails("gate --history minus.csv", 2, &["minus.csv", "line 2", "negative"]);
}

#[test]
fn bad_flags_are_refused_with_their_cause() {
    let desk = Desk::new();
    for (flags, cause) in [
        ("--mean 0 --sd -1", "negative"),
        ("--mean nan --sd 1", "--mean"),
        ("--mean 0", "--sd"),
        ("--mean 0 --sd 1 --history x.csv", "cannot be used with"),
        ("--mean 0 --sd 1 --draws 1.5", "--draws"),
        ("--mean 0 --sd 1 --draws -0.1", "--draws"),
        ("--mean 0 --sd 1 --cost -3", "--cost"),
        ("--mean 0 --sd 1 --best --max-regressions 5", "--max-regressions"),
        ("--mean 0 --sd 1 --rule sprt(5,0)", "must come first"),
        ("--mean 0 --sd 1 --rule sprt(0,5,alpha=2)", "alpha: an error rate"),
        ("--pairs -1,2,3,4,5 --rule sprt(0,5)", "negative"),
        ("--pairs 1,2,3 --rule sprt(0,5)", "5 counts"),
        ("--pairs 1,2,3,4,5 --rule 3/4", "not one sequential test"),
    ] {
        desk.fails(&format!("gate {flags}"), 2, &[cause]);
    }
}

#[test]
fn a_match_is_played_until_its_rule_decides() {
    let desk = Desk::new();
    let test = "match tictactoe six-rules random --sprt --rule sprt(0,10)";
    let found = desk.json(test);
    assert_eq!(found["sprt"], "passed");
    assert_eq!(desk.json(&format!("{test} --threads 1")), found);
    // They are the games of a plain match.
    let plain = desk.json(&format!("match tictactoe six-rules random --games {}", found["games"]));
    assert_eq!([&plain["wins"], &plain["interval"]], [&found["wins"], &found["interval"]]);

    let cut_short = desk.json(&format!("{test} --games 11"));
    assert!(cut_short["sprt"] == "undecided" && cut_short["games"] == 11);
    // A random mover loses every game, and 181 losses put 220 wins out of reach.
    let lost = desk.json("match modnim random perfect --rule 220/400");
    assert!(lost["sprt"] == "failed" && lost["games"] == 181, "{lost}");
    let free = desk.json("match modnim random perfect --rule always");
    assert!(free["sprt"] == "passed" && free["games"] == 0);
    desk.fails(&format!("{test} --sprt-margin 5"), 2, &["cannot be used with"]);
    desk.fails("match tictactoe six-rules six-rules --rule sprt(0,5)", 2, &["deterministic"]);
}
