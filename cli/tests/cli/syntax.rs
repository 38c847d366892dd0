//! Experiment files, overrides and sweeps, as people write them.

use std::fs;

use m2ical_runner::Experiment;
use serde_json::json;

use crate::{Desk, repository};

/// The file with every default written out.
#[track_caller]
fn written_out(text: &str, overrides: &[(&str, &str)]) -> String {
    let overrides: Vec<_> =
        overrides.iter().map(|&(field, value)| (field.into(), value.into())).collect();
    Experiment::parse(text, "x.ron".as_ref(), &overrides).unwrap().to_ron()
}

fn input(name: &str) -> String {
    fs::read_to_string(repository("cli/tests/inputs").join(name)).unwrap()
}

fn on_checkers(learner: &str) -> String {
    format!("Experiment(game: Checkers,\nlearner: {learner},\ntask: Train)")
}

fn with_sweep(learner: &str, axes: &str) -> Desk {
    Desk::with(&format!(
        "game: TicTacToe, learner: {learner}, task: Train(iterations: 1),\nsweep: [{axes}]"
    ))
}

#[test]
fn a_field_left_out_of_a_variant_has_its_default() {
    let text = input("ron-creep-default.ron");
    let in_full = text.replace("Creep(", "Creep(probability: 0.03, ");
    assert_eq!(written_out(&text, &[]), written_out(&in_full, &[]));
}

#[test]
fn a_bare_name_has_the_defaults_that_the_manual_shows() {
    let manual = fs::read_to_string(repository("docs/experiments.md")).unwrap();
    let text = "Experiment(game: TicTacToe, learner: Scsa, task: Train)";
    // The field to set, its value with `@` for the name, and the name with its defaults.
    let cases = [
        ("game", "Checkers(draw: @)", "Plies(plies: 200)"),
        ("game", "Checkers(draw: @)", "NoProgress(plies: 80)"),
        ("learner", "HillClimber(start: @)", "Within(range: 0.2)"),
        ("learner", "Ep(mutation: @)", "Gaussian(deviation: 1.0)"),
        ("learner", "Ep(mutation: @)", "Uniform(low: -0.5, high: 0.5)"),
        ("learner", "Ep(mutation: @)", "SelfAdaptive(deviation: 0.05)"),
        ("learner", "Pso(topology: @)", "Ring(width: 5)"),
        ("learner", "Coevolution(scheme: @)", "HallOfFame(sample: 5, every: 200)"),
        ("learner", "Coevolution(scheme: @)", "SingleEvaluator(threshold: 0.7)"),
        ("learner", "Coevolution(scheme: @)", "LosersFirst(gate_games: 11)"),
        ("learner", "Td(exploration: 0.1, later_rates: [@])", "Later(after: 200000, rate: 0.03)"),
        (
            "learner",
            "Scsa(schedule: Fixed(stages: [@]))",
            "Stage(after: 10000, rule: Rule(wins: 5, as_first: 3, as_second: 3))",
        ),
        ("learner", "Ga(coding: @)", "Gray(bits: 5)"),
        ("learner", "Ga(operators: [(mutation: @)])", "Flip(probability: 0.03)"),
        (
            "learner",
            "Ga(coding: Real, operators: [(mutation: @)])",
            "Creep(probability: 0.03, step: 0.1)",
        ),
        ("learner", "Ga(fitness: @)", "Pool(opponents: 5, win: 1.0, draw: 0.0, loss: -2.0)"),
    ];
    for (field, value, in_full) in cases {
        assert!(manual.contains(in_full), "{in_full}");
        let with = |variant| written_out(text, &[(field, &value.replace('@', variant))]);
        assert_eq!(with(in_full.split('(').next().unwrap()), with(in_full));
    }
}

#[test]
fn nothing_in_a_nested_comment_counts() {
    let plain = "Experiment(game: TicTacToe, learner: Pso(), task: Train(runs: 2))";
    for name in ["ron-nested-comment.ron", "ron-format-in-comment.ron"] {
        assert_eq!(written_out(&input(name), &[]), written_out(plain, &[]), "{name}");
    }
}

#[test]
fn counts_may_have_exponents_and_suffixes() {
    let train = |count: &str| {
        format!("Experiment(game: ModNim, learner: Scsa, task: Train(iterations: {count}))")
    };
    let counts = [
        ("1e6", 1_000_000),
        ("2.5e3", 2500),
        ("10M", 10_000_000),
        ("10k", 10_000),
        ("1_000", 1000),
    ];
    for (written, count) in counts {
        let expected = format!("iterations: {count},");
        assert!(written_out(&train(written), &[]).contains(&expected), "{written}");
        assert!(written_out(&train("1"), &[("task.iterations", written)]).contains(&expected));
    }
    assert!(written_out(&train("1"), &[("name", "10k")]).contains("name: \"10k\""));
}

#[test]
fn a_sweep_runs_with_counts_in_short_forms() {
    let results = |values: &str| {
        let desk = Desk::with(&format!(
            "game: ModNim, learner: Scsa, task: Train,
             sweep: [Axis(field: \"task.iterations\", values: {values}, labels: [\"a\", \"b\"])]"
        ));
        desk.text("run x.ron --out a");
        // The folder's own copy reads back.
        desk.text("run x.ron --out a");
        desk.read("a/curve.csv")
    };
    assert_eq!(results("[1.5e1, 0.1k]"), results("[15, 100]"));
}

#[test]
fn a_mistake_is_told_in_the_users_terms() {
    let cases = [
        (
            "Pso(topology: Ring(3))",
            "learner.topology: `3` needs its field's name: write `width: 3`",
        ),
        ("Ep(mutation: Uniform(-1, 1))", "`-1` needs its field's name, which is one of low, high"),
        ("Pso(size: 1,000)", "learner.size: `1,000` has a comma in it"),
        ("Pso(size: 1,000,000, inertia: 1)", "learner.size: `1,000,000` has a comma in it"),
        ("Pso(inertia: 0,5)", "learner.inertia: `0,5` has a comma in it"),
        ("Pso(size: 2.5)", "learner.size: `2.5` is not a whole number"),
        ("Pso(size: 1.000)", "learner.size: `1.000` is ambiguous"),
        ("Pso(size: 10m)", "learner.size: `10m` is not a count"),
        ("Pso(size: 1e30)", "learner.size: `1e30` is too large"),
        ("Pso(topology: Star(width: 3))", "learner.topology: `Star` has no fields"),
        ("Pso(max-velocity: 1)", "unknown field `max-velocity`; did you mean `max_velocity`?"),
        ("\"Pso\"", "`\"Pso\"` is not a name; did you mean `Pso`?"),
        ("Pso(inertia: −1)", "learner.inertia: `−` (U+2212) is not RON"),
    ];
    let desk = Desk::new();
    for (learner, message) in cases {
        desk.write("x.ron", on_checkers(learner));
        desk.fails("check x.ron", 2, &["x.ron: line 2: ", message]);
    }
}

#[test]
fn an_override_that_leads_nowhere_says_what_is_there() {
    let cases = [
        (
            "learner.guarantee.radius=2.0",
            "`learner.guarantee` is None, which has no field `radius`; \
             set `learner.guarantee=Guarantee` first",
        ),
        ("learner.size.x=1", "`learner.size` is 50, which has no field `x`"),
        ("sweep.0.field=seed", "`sweep` has no item `0`: it has 0"),
        ("task.iterations=1,000", "`1,000` has a comma in it"),
    ];
    let desk = Desk::new();
    desk.write("x.ron", on_checkers("Pso"));
    for (assignment, message) in cases {
        desk.fails(&format!("check x.ron --set {assignment}"), 2, &[assignment, message]);
    }
    desk.text("check x.ron --set learner.guarantee=Guarantee --set learner.guarantee.radius=2.0");
}

#[test]
fn an_axis_that_a_later_one_cancels_is_labelled_with_what_ran() {
    let desk = Desk::with_inputs(&["sweep-axis-overwritten.ron"]);
    let command = "run sweep-axis-overwritten.ron --out a --set task.iterations=1";
    let notes = desk.notes(command);
    assert!(notes.contains("the sweep over learner.size has no effect"), "{notes}");
    let sweep = &desk.json("report a")["sweep"];
    assert_eq!(sweep["axes"][0]["labels"], json!(["50", "50"]));
    assert_eq!(sweep["cells"][0]["labels"], json!(["50", "Ep"]));
    assert_eq!(sweep["cells"][3]["labels"], json!(["50", "Pso"]));
}

#[test]
fn a_value_that_a_later_axis_changes_in_part_is_labelled_with_what_ran() {
    let desk = with_sweep(
        "Ep",
        r#"Axis(field: "learner", values: [Ep(size: 9), Ep]),
           Axis(field: "learner.size", values: [6, 7])"#,
    );
    assert!(desk.notes("run x.ron --out a").contains("the sweep over learner is partly cancelled"));
    let sweep = &desk.json("report a")["sweep"];
    assert_eq!(sweep["cells"][1]["labels"], json!(["Ep(size: 7)", "7"]));
    assert_eq!(sweep["axes"][0]["labels"], json!(["Ep(size: 6) or Ep(size: 7)", "Ep"]));
}

#[test]
fn a_given_label_stays_unless_its_whole_field_is_replaced() {
    let desk = with_sweep(
        "Ep",
        r#"Axis(field: "learner.mutation", values: [Uniform], labels: ["uniform"]),
           Axis(field: "learner", values: [Pso(size: 9)], labels: ["swarm"]),
           Axis(field: "learner.size", values: [6, 7])"#,
    );
    let labels = &desk.json("run x.ron --out a")["sweep"]["cells"][0]["labels"];
    assert_eq!(*labels, json!(["absent", "swarm", "6"]));
}

#[test]
fn a_file_of_comments_alone_is_called_empty() {
    let desk = Desk::new();
    desk.write("x.ron", "/* Experiment() */\n");
    desk.fails("check x.ron", 2, &["x.ron", "the file is empty"]);
}

#[test]
fn a_cancelled_override_gets_a_warning() {
    let desk = Desk::with_inputs(&["sweep-swallows-set.ron"]);
    let cases = [
        ("--set player.hidden=9", "--set player.hidden=9 has no effect: the sweep over player."),
        ("--set player=Network(hidden:9)", "is partly cancelled"),
        ("--set learner.size=9 --set learner=Pso", "--set learner.size=9 has no effect"),
    ];
    for (flags, warning) in cases {
        let notes = desk.notes(&format!("check sweep-swallows-set.ron {flags}"));
        assert!(notes.contains(warning), "{notes}");
    }
    let in_order = "--set learner=Pso --set learner.size=9 --set player.range=2";
    assert_eq!(desk.notes(&format!("check sweep-swallows-set.ron {in_order}")), "");
}

#[test]
fn a_setting_of_the_file_that_an_axis_drops_gets_a_warning() {
    let notes = |values: &str| {
        with_sweep("Ep(size: 6)", &format!("Axis(field: \"learner\", values: {values})"))
            .notes("check x.ron")
    };
    assert!(notes("[Ep, Pso]").contains("learner.size = 6 has no effect"));
    assert_eq!(notes("[Ep(size: 6), Pso(size: 8)]"), "");
}

#[test]
fn thousands_that_a_comma_splits_in_an_axis_get_a_warning() {
    let desk = with_sweep("Ep", "Axis(field: \"seed\", values: [1,000])");
    assert!(desk.notes("check x.ron").contains("takes `1,000` as two values"));
}

#[test]
fn a_bad_value_of_an_axis_is_not_blamed_on_the_override_that_it_replaces() {
    let desk = with_sweep("Ep", "Axis(field: \"learner.size\", values: [6,\n0])");
    desk.fails("check x.ron --set learner.size=9", 2, &["x.ron: line 3: learner.size"]);
}

#[test]
fn no_bundled_experiment_gets_a_warning() {
    for entry in fs::read_dir(repository("experiments")).unwrap() {
        let experiment = Experiment::load(&entry.unwrap().path(), &[]).unwrap();
        assert_eq!(experiment.warnings(), [""; 0]);
    }
}
