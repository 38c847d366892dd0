//! Kuhn poker and the sealed bid, in `match`, `play` and experiments.

use std::collections::BTreeSet;

use crate::{Desk, assert_near, number, succeeded};

#[test]
fn a_match_gives_the_return_and_a_score_that_follows_it() {
    let found = Desk::new().json("match kuhn perfect always-bet --games 20000");
    // By hand, the equilibrium gains 1/9 from either seat. No return is beyond ±2, so four standard
    // errors of 10,000 pairs are at most these.
    assert_near(&found, "return.mean", 1.0 / 9.0, 0.08);
    assert_near(&found, "score", 0.5 + 1.0 / 36.0, 0.02);
    assert!(number(&found, "return.interval.0") > 0.0, "{found}");
    assert!(Desk::new().json("match modnim random random").get("return").is_none());
}

#[test]
fn each_seat_can_have_its_own_player() {
    let desk = Desk::new();
    let command = "match sealed-bid even random even random --set seats=4 --games 400";
    let [found, on_two] =
        [1, 2].map(|threads| desk.json(&format!("{command} --threads {threads}")));
    assert_eq!(found, on_two);
    let mean = |player: usize| number(&found, &format!("players.{player}.return.mean"));
    assert_eq!([mean(2), -mean(1), -mean(3)], [mean(0); 3]);
    assert!(number(&found, "players.0.return.interval.0") > 0.0, "{found}");

    desk.fails("match kuhn random random random", 2, &["3 players", "--set seats=3"]);
    desk.fails("match kuhn random random --set seats=4", 2, &["2 or 3 seats"]);
    desk.fails("match sealed-bid even even --set seats=3", 2, &["equal teams"]);
    desk.fails("play kuhn random --seat 3", 2, &["--seat"]);
}

#[test]
fn a_person_sees_no_hidden_card() {
    let desk = Desk::new();
    let screens = |answer: &str| -> BTreeSet<String> {
        let play =
            |seed| format!("echo {answer} | m2ical play kuhn always-bet --second --seed {seed}");
        (1..=30).map(|seed| succeeded(desk.shell(&play(seed)))).collect()
    };
    // These seeds make all six deals, yet whoever folds has seen only their own card.
    assert_eq!(screens("call").len(), 6);
    assert_eq!(screens("fold").len(), 3);
}

#[test]
fn a_bid_beyond_the_purse_is_asked_for_again() {
    let play = "printf '11\\n4\\n4\\n2\\n' | m2ical play sealed-bid even --set seats=4 --seat 4";
    let screen = succeeded(Desk::new().shell(play));
    assert!(
        screen.contains("from 0 to 10, or quit") && screen.ends_with("You win 1.\n"),
        "{screen}"
    );
}

#[test]
fn the_bundled_es_ends_nearly_unexploitable_and_its_player_can_be_used() {
    let desk = Desk::with_example("kuhn-es");
    let runs = &desk.json("run x.ron --out a --set task.runs=3")["final"];
    assert!(number(runs, "mean") <= 0.01 && number(runs, "best") <= number(runs, "mean"), "{runs}");

    // Nobody gains more than its exploitability.
    let found = desk.json("match kuhn always-bet a/players/best.json --games 8000");
    assert!(number(&found, "return.interval.0") < 0.01, "{found}");
    desk.fails("match kuhn random a/players/best.json --set seats=3", 2, &["12 inputs", "48"]);
    desk.fails("match sealed-bid random a/players/best.json", 2, &["a player of kuhn"]);
}

#[test]
fn every_learner_of_matches_trains_and_resumes_on_any_threads() {
    for game in ["Kuhn", "Kuhn(seats: 3)", "SealedBid(seats: 4, purse: 5)"] {
        let desk = Desk::with(&format!(
            "game: {game}, learner: Scsa, measure: Strength(games: 4), task: Train(iterations: 4),
             sweep: [Axis(field: \"learner\", values: [Scsa, HillClimber, Ep(size: 4), Pso(size: 5),
                Coevolution(size: 3), Ga(size: 4), Ga(size: 4, fitness: Pool)])]"
        ));
        desk.text("run x.ron --out whole --threads 1");
        desk.text("run x.ron --out parts --threads 2 --set task.iterations=2");
        desk.text("run x.ron --out parts --threads 2");
        desk.same_results("whole", "parts");
    }
}

#[test]
fn matches_alone_teach_a_network_to_gain_chips() {
    let desk = Desk::with(
        "game: Kuhn, learner: Ep(size: 10), measure: Strength(panel: [\"random\"], games: 1000),
         task: Train(iterations: 100, runs: 4, measure_every: 100)",
    );
    let summary = desk.json("run x.ron --out a");
    assert!(number(&summary, "final.interval.0") > 0.5, "{summary}");
}

#[test]
fn champions_meet_built_in_players_in_a_tournament() {
    let desk = Desk::with(
        "game: Kuhn, learner: Es(step: 0.3), task: Tournament(champions: 2, iterations: 1000,
         players: [\"random\"], match_games: [4000], predecessor_games: 0)",
    );
    let summary = desk.json("run x.ron --out a");
    let elo = |player: usize| number(&summary, &format!("tournament.players.{player}.elo"));
    assert!(elo(1) > elo(2), "{summary}");
}

#[test]
fn what_cannot_work_on_a_game_says_why() {
    for (fields, cause) in [
        ("game: Kuhn, learner: Td", "sees only its own view"),
        ("game: Kuhn, learner: Backprop", "sees only its own view"),
        ("game: Kuhn, learner: Ga(fitness: Losses)", "sees only its own view"),
        ("game: Kuhn, learner: Ep, measure: Losses", "hidden information"),
        ("game: Kuhn, learner: Ep, player: Network(search: Search(depth: 2))", "cannot search"),
        ("game: Kuhn(seats: 3), learner: Es(fitness: Exploitability)", "3 seats, not 2"),
        ("game: SealedBid(purse: 1000), learner: Es", "too large to enumerate"),
        ("game: TicTacToe, learner: Ep, measure: Exploitability", "such as Kuhn poker"),
        ("game: Kuhn, learner: Ep, measure: Own", "external program"),
    ] {
        let desk = Desk::with(&format!("{fields}, task: Train"));
        desk.fails("check x.ron", 2, &["x.ron: line 1", cause]);
    }
}
