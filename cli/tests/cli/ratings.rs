//! `m2ical rate`, and the same figures in tournaments.

use std::fs;

use m2ical_montecarlo::Seed;
use serde_json::{Value, json};

use crate::{Desk, assert_near, half_width, number, repository, succeeded};

const TOTALS: &str = "first,second,wins,draws,losses\n";

/// With the files that `ratings/write.py` wrote.
fn fixtures() -> Desk {
    let desk = Desk::new();
    for entry in fs::read_dir(repository("cli/tests/ratings")).unwrap().flatten() {
        if entry.path().is_file() {
            desk.write(&entry.file_name().to_string_lossy(), fs::read(entry.path()).unwrap());
        }
    }
    desk
}

/// With these rows of totals in `x.csv`.
fn with_totals(rows: &str) -> Desk {
    let desk = Desk::new();
    desk.write("x.csv", format!("{TOTALS}{rows}"));
    desk
}

fn player<'a>(found: &'a Value, name: &str) -> &'a Value {
    let mut players = found["players"].as_array().unwrap().iter();
    players.find(|player| player["name"] == name).unwrap()
}

/// Compares these `figures` with the `peer`'s, for every player of every file that it was given.
fn assert_agrees_with(peer: &str, figures: &[&str], tolerance: f64) {
    let desk = fixtures();
    let expected: Value = serde_json::from_str(&desk.read("expected.json")).unwrap();
    for (arguments, expected) in expected[peer].as_object().unwrap() {
        let found = desk.json(&format!("rate {arguments}"));
        let players = expected["players"].as_object().unwrap();
        assert_eq!(found["players"].as_array().unwrap().len(), players.len());
        let players = players.iter().map(|(name, expected)| (player(&found, name), expected));
        let seat = expected.get("first_seat").map(|expected| (&found["first_seat"], expected));
        for (found, expected) in players.chain(seat) {
            for figure in figures {
                assert_near(found, figure, number(expected, figure), tolerance);
            }
        }
    }
}

#[test]
fn ratings_agree_with_choix() {
    assert_agrees_with("choix", &["elo"], 1e-6);
}

#[test]
fn ratings_seats_and_intervals_agree_with_scipy() {
    // SciPy's derivatives are finite differences.
    assert_agrees_with("scipy", &["elo", "interval.0", "interval.1"], 0.01);
}

#[test]
fn nash_averaging_agrees_with_open_spiel() {
    // Its solver stops at about this accuracy.
    assert_agrees_with("open_spiel", &["nash_weight"], 1e-4);
    assert_agrees_with("open_spiel", &["nash_average"], 0.02);
}

#[test]
fn python_chess_is_read_from_a_file_or_a_pipe_and_its_unfinished_game_is_noted() {
    let desk = fixtures();
    assert!(desk.notes("rate python-chess.pgn").contains("left out an unfinished game, at line"));
    assert_eq!(desk.json("rate python-chess.pgn")["games"], 24);
    let piped = succeeded(desk.shell("gzip -c python-chess.pgn | m2ical rate - --threads 1"));
    assert_eq!(piped, desk.text("rate python-chess.pgn"));
}

#[test]
fn copies_skew_the_ratings_but_not_the_nash_averages() {
    let plain = "paper,rock,90,0,10\npaper,scissors,10,0,90\nrock,scissors,90,0,10\n";
    let copy = "paper,shears,10,0,90\nrock,shears,90,0,10\nscissors,shears,50,0,50\n";
    let before = with_totals(plain).json("rate x.csv");
    let after = with_totals(&format!("{plain}{copy}")).json("rate x.csv");
    assert_near(player(&before, "rock"), "elo", 0.0, 1e-6);
    assert!(number(player(&after, "rock"), "interval.0") > 0.0);
    for (name, weight) in [("rock", 1.0 / 3.0), ("paper", 1.0 / 3.0), ("shears", 1.0 / 6.0)] {
        assert_near(player(&after, name), "nash_weight", weight, 1e-6);
        assert_near(player(&after, name), "nash_average", 0.0, 1e-6);
    }
    assert_eq!(before["cycles"], json!([["paper", "rock", "scissors"]]));
    assert_eq!(before["first_seat"], Value::Null);
    assert!(before["warnings"][0].as_str().unwrap().contains("both seats"));
}

#[test]
fn one_lucky_game_is_provisional_and_moves_nobody_else() {
    let desk = Desk::with_inputs(&["rate-one-game.csv"]);
    let found = desk.json("rate rate-one-game.csv");
    let without = with_totals("A,B,30,60,10\nB,A,20,60,20\n").json("rate x.csv");
    for name in ["A", "B"] {
        let [found, without] = [&found, &without].map(|answer| player(answer, name));
        for figure in ["elo", "interval.0", "interval.1", "nash_weight"] {
            assert_near(found, figure, number(without, figure), 0.2);
        }
        assert_eq!(found["provisional"], false);
    }
    let last = &found["players"][2];
    assert!(last["name"] == "lucky" && last["provisional"] == true && last.get("lead").is_none());
    let text = desk.text("rate rate-one-game.csv");
    assert!(text.contains("A rates highest") && text.contains("last: lucky"), "{text}");

    assert_eq!(desk.json("rate rate-one-game.csv --min-games 1")["players"][0]["name"], "lucky");
    assert!(desk.text("rate rate-one-game.csv --min-games 1k").contains("Every player is"));
}

#[test]
fn an_anchor_is_rated_0_and_changes_no_lead() {
    let desk = Desk::with_inputs(&["rate-one-game.csv"]);
    let plain = desk.json("rate rate-one-game.csv");
    let anchored = desk.json("rate rate-one-game.csv --anchor B");
    assert_eq!(player(&anchored, "B")["interval"], json!([0.0, 0.0]));
    assert_eq!(player(&anchored, "A")["lead"], player(&plain, "A")["lead"]);
    assert_eq!(player(&anchored, "A")["interval"], player(&plain, "A")["lead"]["interval"]);
    assert!(half_width(player(&anchored, "lucky"), "interval") > 300.0);
    desk.fails("rate rate-one-game.csv --anchor b", 2, &["--anchor", r#""B", "A", "lucky""#]);
}

#[test]
fn a_game_that_breaks_off_in_a_comment_does_not_take_in_the_next() {
    let desk = Desk::with_inputs(&["rate-cut-in-comment.pgn"]);
    let games = desk.read("rate-cut-in-comment.pgn").matches("[Result").count();
    assert_eq!(desk.json("rate rate-cut-in-comment.pgn")["games"], games);
    assert!(desk.notes("rate rate-cut-in-comment.pgn").contains("cut short, at line 26"));
}

#[test]
fn a_cycle_needs_enough_games() {
    let circle = |wins: u32, losses: u32| {
        let rows = [["a", "b"], ["b", "c"], ["c", "a"]].map(|[one, other]| {
            format!("{one},{other},{wins},0,{losses}\n{other},{one},{losses},0,{wins}\n")
        });
        with_totals(&rows.concat())
    };
    assert_eq!(circle(3, 2).json("rate x.csv")["cycles"], json!([]));
    assert_eq!(circle(300, 200).json("rate x.csv")["cycles"], json!([["a", "b", "c"]]));
    assert!(circle(300, 200).text("rate x.csv").contains("a > b > c > a"));
}

#[test]
fn uneven_seats_make_no_cycle() {
    // Among equals the first seat wins 70%, and each has it ten times as often against the next.
    let rows = [["a", "b"], ["b", "c"], ["c", "a"]]
        .map(|[one, other]| format!("{one},{other},700,0,300\n{other},{one},70,0,30\n"));
    let desk = with_totals(&rows.concat());
    let found = desk.json("rate x.csv");
    assert_eq!(found["cycles"], json!([]));
    assert_near(&found, "first_seat.elo", 400.0 * libm::log10(7.0 / 3.0), 0.5);
    assert_eq!(desk.json("rate x.csv --no-seats")["cycles"], json!([["a", "b", "c"]]));
}

#[test]
fn uneven_seats_give_no_nash_lead() {
    // The first seat wins 95% between equals, and a has it three times as often.
    let found = with_totals("a,b,28500,0,1500\nb,a,9500,0,500\n").json("rate x.csv");
    for name in ["a", "b"] {
        assert_near(player(&found, name), "nash_average", 0.0, 0.1);
    }
}

#[test]
fn a_long_ladder_is_not_pulled_together() {
    let rows: String = (1..60).map(|step| format!("v{step},v{},640,0,360\n", step - 1)).collect();
    let found = with_totals(&rows).json("rate x.csv");
    let span = number(player(&found, "v59"), "elo") - number(player(&found, "v0"), "elo");
    assert!((span / (59.0 * 400.0 * libm::log10(64.0 / 36.0)) - 1.0).abs() < 0.001, "{span}");
    assert_near(player(&found, "v59"), "nash_weight", 1.0, 1e-9);
}

#[test]
fn the_first_seats_interval_covers_the_truth() {
    use m2ical_montecarlo::{Crosstable, Meeting};
    let mut stream = Seed::new(1).stream();
    let mut meeting = |first: usize, second: usize| {
        let lead = 40.0 * (first as f64 - second as f64) + 60.0;
        let chance = 1.0 / (1.0 + libm::exp10(-lead / 400.0));
        let games = if first < second { 60 } else { 20 };
        let wins = (0..games).filter(|_| stream.chance(chance)).count() as f64;
        Meeting { first, second, wins, draws: 0.0, losses: f64::from(games) - wins }
    };
    let covered = (0..400).filter(|_| {
        let seats = (0..16).map(|index| (index / 4, index % 4)).filter(|(one, other)| one != other);
        let table = Crosstable::of_meetings(4, seats.map(|(first, second)| meeting(first, second)));
        let [low, high] = table.unwrap().first_seat().unwrap().interval;
        (low..high).contains(&60.0)
    });
    // 380 expected, with a standard error of 4.4.
    assert!(covered.count().abs_diff(380) < 18);
}

#[test]
fn groups_that_never_met_are_named() {
    let desk = with_totals("a,b,1,0,0\nx,y,1,0,1\ny,z,0,1,0\n");
    desk.fails("rate x.csv", 2, &["x.csv", "2 groups", r#"{"x", "y", "z"}, {"a", "b"}"#]);
    assert!(desk.notes("rate x.csv --largest-group").contains(r#"{"a", "b"}"#));
    assert_eq!(desk.json("rate x.csv --largest-group")["games"], 3);
    desk.write("link.pgn", "[White \"a\"]\n[Black \"z\"]\n\n1. e4 1-0\n");
    assert_eq!(desk.json("rate x.csv link.pgn")["games"], 5);
}

#[test]
fn bad_input_gets_its_place_and_cause() {
    let desk = with_totals("a,b,1,0,0\n");
    desk.write("high.csv", "first,second,score\na,b,1\na,b,2\n");
    desk.write("open.csv", "first,second,score\na,b,*\n");
    desk.write("done/summary.json", "{}");
    desk.fails("rate x.csv high.csv", 2, &["high.csv: line 3: score is 2", "from 0 to 1"]);
    desk.fails("rate open.csv", 2, &["nothing to rate", "an unfinished game"]);
    desk.fails("rate x.csv ./x.csv", 2, &["twice"]);
    desk.fails("rate none.csv", 2, &["none.csv", "cannot be read"]);
    desk.fails("rate x.csv --alpha 2", 2, &["--alpha"]);
    desk.fails("rate x.csv --out done", 2, &["other results"]);
}

#[test]
fn the_report_has_the_cross_table_and_keeps_names_as_text() {
    let desk = with_totals("<script>x</script>,b & c,30,0,10\nb & c,d,3,0,1\n");
    desk.text("rate x.csv --out report");
    let page = desk.read("report/report.html");
    assert!(!page.contains("<script") && !desk.read("report/ratings.svg").contains("<script"));
    let row = "<td>&lt;script&gt;x&lt;/script&gt;</td><td>·</td><td>0.75\u{a0}(40)</td><td></td>";
    assert!(page.contains(row), "{page}");
}

#[test]
fn a_tournament_has_the_first_seat_and_nash_averages_and_an_older_one_still_opens() {
    let desk = Desk::with(
        r#"game: TicTacToe, task: Tournament(players: ["random", "random"], match_games: [4000])"#,
    );
    let text = desk.text("run x.ron --out a");
    assert!(text.contains("The first seat is worth +") && text.contains("Nash weights"), "{text}");
    let mut summary: Value = serde_json::from_str(&desk.read("a/summary.json")).unwrap();
    // In random play the first seat wins 737 games of 1,260, and draws 160. One standard error is
    // under 6 Elo.
    let expected = 400.0 * libm::log10((737.0 + 80.0) / (363.0 + 80.0));
    assert_near(&summary, "tournament.first_seat.elo", expected, 24.0);
    let weight =
        |index: usize| number(&summary, &format!("tournament.players.{index}.nash_weight"));
    assert!((weight(0) + weight(1) - 1.0).abs() < 1e-12);

    summary["tournament"].as_object_mut().unwrap().remove("first_seat");
    for player in summary["tournament"]["players"].as_array_mut().unwrap() {
        player.as_object_mut().unwrap().retain(|key, _| !key.starts_with("nash"));
    }
    desk.write("a/summary.json", summary.to_string());
    let older = desk.text("report a --out older");
    assert!(older.contains("Ratings in Elo") && !older.contains("Nash"), "{older}");
}
