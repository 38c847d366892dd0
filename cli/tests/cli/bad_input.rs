//! Bad input gets exit 2, with the place and the cause, before any work starts.

use crate::Desk;

const NIM: &str = "game: ModNim, learner: Scsa";
const TRAIN: &str = "task: Train";

#[test]
fn bad_experiments() {
    let ttt = |learner: &str| format!("game: TicTacToe,\nlearner: {learner},\n{TRAIN}");
    let sweep = |axes: &str| format!("{NIM}, {TRAIN},\nsweep: [{axes}]");
    let wide = format!("Axis(field: \"seed\", values: {:?}),", Vec::from_iter(0..200));
    let cases: &[(String, &[&str])] = &[
        (
            format!("\ngame: ModNim(stiks: 5), {TRAIN}"),
            &["x.ron: line 2", "unknown field `stiks`", "`sticks`"],
        ),
        (format!("game: Chekers, {TRAIN}"), &["`Checkers`"]),
        (
            format!("{NIM},\ntask: Forecast(\nestimator: Classic(classes: 0))"),
            &["line 3", "task.estimator.classes", "not 0"],
        ),
        (
            format!("game: ModNim,\nlearner: Scsa(rule: Rule(wins: 3, as_first: 1)), {TRAIN}"),
            &["line 2", "more wins"],
        ),
        (format!("{NIM}, task: Forecast(tolerance: NaN)"), &["task.tolerance", "NaN"]),
        (format!("format: 2, novelty: 1, {NIM}, {TRAIN}"), &["format 2", "later"]),
        (format!("game: ModNim, {TRAIN}"), &["needs a learner"]),
        (format!("game: ModNim, learner: Pso, {TRAIN}"), &["learner", "a Table has none"]),
        (
            format!(
                "game: Backgammon, learner: Td, player: Network(search: Search(depth: 2)), {TRAIN}"
            ),
            &["player.search", "without dice"],
        ),
        (
            "game: TicTacToe, learner: Pso, task: Forecast(estimator: Classic)".into(),
            &["use Lagged"],
        ),
        (ttt("Pso(size: 0)"), &["line 2", "learner.size"]),
        (ttt("Pso(size: 3)"), &["wider than the swarm"]),
        (ttt("Coevolution(size: 1)"), &["learner.size"]),
        (
            ttt("Coevolution(scheme: SingleEvaluator(threshold: 0.5))"),
            &["learner.scheme.threshold", "above 0.5"],
        ),
        (ttt("Coevolution(scheme: FixedOpponent)"), &["learner.scheme.opponent", "pubeval"]),
        (ttt("Ga(weights: (1.0, 1.0))"), &["learner.weights", "empty"]),
        (
            ttt("Ga(operators: [Operator(mutation: Flip(probability: 1.5))])"),
            &["operators.0.mutation", "not 1.5"],
        ),
        (format!("game: Checkers, learner: Es, {TRAIN}"), &["too large to enumerate"]),
        (
            format!("game: Backgammon, learner: Td, measure: Losses, {TRAIN}"),
            &["measure", "too large to enumerate"],
        ),
        (
            "game: Backgammon, learner: Coevolution, task: Train(games: 1000)".into(),
            &["task.games", "first tournament", "1155"],
        ),
        (sweep("Axis(field: \"game.stick\", values: [5])"), &["line 2", "`sticks`"]),
        (sweep("Axis(field: \"game.sticks\", values: [5, 0])"), &["game.sticks = 0"]),
        // Limits.
        (sweep(&wide.repeat(4)), &["1600000000 cells", "10000"]),
        (format!("{NIM}, task: Forecast(estimator: Classic(classes: 100000))"), &["500"]),
        (format!("{NIM}, task: Train(runs: 18446744073709551615)"), &["task.runs"]),
        (
            format!("{NIM}, task: Train(iterations: 1000000000, measure_every: 1)"),
            &["measurements"],
        ),
        (
            format!(
                "game: Checkers, learner: Ep, player: Network(search: Search(depth: 99)), {TRAIN}"
            ),
            &["32"],
        ),
        (
            format!(
                "game: ModNim(sticks: 10000), learner: Ep, player: Network(hidden: 1000), {TRAIN}"
            ),
            &["weights", "1000000"],
        ),
        (
            "game: Backgammon, learner: Scsa, task: Forecast(estimator: Classic(sample: 10000000))"
                .into(),
            &["GB of memory"],
        ),
        (format!("name: {}", "[".repeat(100_000)), &["nested"]),
        (" ".repeat(2 << 20), &["1 MiB"]),
    ];
    for (fields, words) in cases {
        let desk = Desk::with(fields);
        desk.fails("run x.ron", 2, words);
        desk.fails("check x.ron", 2, words);
        assert!(!desk.path("results").exists());
    }
}

#[test]
fn bad_arguments() {
    let desk = Desk::with(&format!("{NIM}, {TRAIN}"));
    desk.write("ragged.csv", "0.5,0.5\n1\n");
    desk.write("wide.csv", "0,".repeat(1500));
    desk.write("runs.csv", "run,iteration,strength\n1,0,0.5\n1,5,0.6\n");
    let cases: &[(&str, &[&str])] = &[
        ("run missing.ron", &["missing.ron", "cannot be read"]),
        ("run x.ron --set game.stiks=3", &["--set game.stiks=3", "`sticks`"]),
        ("run x.ron --set game.sticks=0", &["--set game.sticks=0", "from 1 to"]),
        ("run x.ron --shard 4/3", &["4/3"]),
        ("chain ragged.csv", &["ragged.csv: line 2", "1 entries"]),
        ("chain wide.csv", &["1000 states"]),
        ("forecast runs.csv", &["runs.csv", "too little data"]),
        ("forecast runs.csv --strength elo", &["line 1", "no column \"elo\""]),
        ("moves backgammon 4HPwATDgc --dice 31", &["14 characters"]),
        ("moves backgammon //8AAAAAAAAAAA --dice 31", &["16 checkers"]),
        ("moves backgammon AQAAAAAAAgAAAA --dice 31", &["both sides"]),
        ("moves backgammon start --dice 71", &["not 7"]),
        ("moves backgammon start", &["--dice"]),
        ("perft checkers B:W21:B21 1", &["square 21 is used twice"]),
        ("perft checkers B:W33:B1 1", &["out of range"]),
        ("perft backgammon start 1", &["without dice"]),
        ("match bakgammon random random", &["`backgammon`"]),
        ("match checkers perfect random", &["too large"]),
        ("match tictactoe six-rules six-rules --sprt", &["deterministic"]),
        ("report .", &["not a results folder"]),
        ("merge .", &["not the results folder"]),
    ];
    cases.iter().for_each(|(arguments, words)| desk.fails(arguments, 2, words));
}

#[test]
fn bad_players() {
    let desk = Desk::with("game: TicTacToe, learner: Scsa, task: Train(iterations: 1)");
    desk.text("run x.ron --out a");
    let player = desk.read("a/players/best.json");
    let first_weight = player.find("\"weights\":[").unwrap() + 11;
    desk.write("short.json", &player[..player.len() / 2]);
    desk.write("nan.json", format!("{}NaN,{}", &player[..first_weight], &player[first_weight..]));
    desk.write("extra.json", format!("{}1,{}", &player[..first_weight], &player[first_weight..]));
    desk.fails("match tictactoe short.json random", 2, &["short.json", "cut short"]);
    desk.fails("match tictactoe nan.json random", 2, &["nan.json", "NaN"]);
    desk.fails("match tictactoe extra.json random", 2, &["there are 85", "84"]);
    desk.fails(
        "match backgammon a/players/best.json random",
        2,
        &["best.json", "of tictactoe, not of backgammon"],
    );
    desk.write("t.ron", "Experiment(game: Checkers, task: Tournament(players: [\"random\",\n\"a/players/best.json\"]))");
    desk.fails("run t.ron", 2, &["line 2", "task.players.1", "of tictactoe, not of checkers"]);
}

#[test]
fn a_folder_that_holds_something_else_is_never_overwritten() {
    let desk = Desk::with(&format!("{NIM}, task: Train(iterations: 10)"));
    desk.text("run x.ron --out a");
    let before = desk.results("a");
    desk.fails("run x.ron --out a --seed 2", 2, &["another experiment"]);
    desk.fails("run x.ron --out a --set task.iterations=5", 2, &["more runs or iterations"]);
    desk.fails("run x.ron --out .", 2, &["not empty"]);
    desk.fails("run x.ron --out x.ron", 2, &["x.ron"]);
    assert_eq!(desk.results("a"), before);

    // Editing the folder's own copy does not make its stored work fit.
    desk.write("a/experiment.ron", before["experiment.ron"].replace("sticks: 100", "sticks: 50"));
    desk.fails("run a/experiment.ron --out a", 2, &["another experiment"]);
}

#[test]
fn a_schedules_fault_has_no_empty_name_before_it() {
    Desk::new().fails("whatif a --rule 3/4,0:always", 2, &["<RULE>': each stage must start"]);
}
