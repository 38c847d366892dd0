//! An external problem of vectors, with a figure of its own.

use std::fs;

use serde_json::Value;

use crate::{Desk, assert_near, number, repository};

fn noisy_sphere() -> Desk {
    let desk = Desk::new();
    for (from, to) in [("noisy-sphere.ron", "x.ron"), ("noisy_sphere.py", "noisy_sphere.py")] {
        desk.write(to, fs::read(repository("examples/external").join(from)).unwrap());
    }
    desk
}

const BRIEFLY: &str = "--set task=Train(iterations:3,runs:2)";

#[test]
fn the_sphere_reports_its_own_f_and_the_time_to_a_target() {
    let desk = noisy_sphere();
    let summary = desk.json("run x.ron --out a --set task.runs=6");
    let values = summary["final"]["values"].as_array().unwrap().iter().filter_map(Value::as_f64);
    assert_eq!(number(&summary, "final.best"), values.fold(f64::MAX, f64::min));
    assert_eq!(summary["final"]["measure"], "f");

    let best: Value = serde_json::from_str(&desk.read("a/players/best.json")).unwrap();
    let offsets = [0.5, -0.5, 0.25, -0.25, 0.1].into_iter().enumerate();
    let offsets =
        offsets.map(|(index, centre)| number(&best, &format!("candidate.{index}")) - centre);
    assert_near(&summary, "final.best", offsets.map(|offset| offset * offset).sum(), 1e-12);

    let forecast = desk.json("forecast a/runs.csv --target 0.5 --lower-is-better --range 0,inf");
    assert!((1.0..60.0).contains(&number(&forecast, "target.iteration")), "{forecast}");
}

#[test]
fn each_learner_of_weights_lowers_f() {
    let desk = noisy_sphere();
    let run = "run x.ron --set task=Train(iterations:60,runs:6,measure_every:60)";
    for (learner, folder) in [
        ("Pso(size:6)", "pso"),
        ("Ga(size:10)", "ga"),
        ("Coevolution(size:6,games:1,breeding:Breeding(share:0.5))", "coevolution"),
        ("HillClimber(start:Random,step:0.3,inheritance:0.5)", "climber"),
    ] {
        desk.text(&format!("{run} --set learner={learner} --out {folder}"));
        let log = desk.read(&format!("{folder}/runs.csv"));
        let f = log.lines().skip(1).map(|row| row.rsplit(',').next().unwrap().parse().unwrap());
        let f: Vec<f64> = f.collect();
        // By chance, all six runs would gain one time in 64.
        assert!(f.len() == 12 && f.chunks(2).all(|run| run[1] < run[0]), "{learner}: {log}");
    }
}

#[test]
fn results_do_not_depend_on_threads_or_on_a_pause() {
    let desk = noisy_sphere();
    desk.text("run x.ron --out whole --threads 1 --set task=Train(iterations:5,runs:2)");
    desk.text(&format!("run x.ron --out parts --threads 3 {BRIEFLY}"));
    desk.text("run x.ron --out parts --threads 3 --set task=Train(iterations:5,runs:2)");
    desk.same_results("whole", "parts");
}

#[test]
fn a_sweep_follows_the_figures_direction_and_its_name_stays_text() {
    let desk = noisy_sphere();
    let sweep = "sweep: [Axis(field: \"learner.mutation.deviation\", values: [0.0, 0.3])], task:";
    let text = desk.read("x.ron").replace("task:", sweep).replace("\"f\"", "\"=<b>f\"");
    desk.write("x.ron", text);
    let said = desk.text("run x.ron --out a --set task=Train(iterations:20,runs:6)");
    let headline = said.lines().next().unwrap();
    assert!(headline.contains("0.3") && !headline.contains("= 0.0"), "{said}");
    assert!(!desk.read("a/report.html").contains("<b>f"));
    assert!(!desk.read("a/table.csv").contains(",=<b>"));
}

#[test]
fn a_vector_of_the_wrong_length_is_bad_input() {
    let desk = noisy_sphere();
    for learner in ["Ep", "Ga"] {
        desk.fails(
            &format!(
                "run x.ron {BRIEFLY} --set game.vector=4 --set learner={learner} --out {learner}"
            ),
            2,
            &["x.ron: game.vector: it is 4", "a vector of length 5"],
        );
    }
    desk.write("short.json", r#"{"format": 1, "game": "external", "candidate": [1, 2]}"#);
    desk.fails(
        "check x.ron --set measure=Strength(panel:[\"short.json\"])",
        2,
        &["short.json", "is 5", "length 2"],
    );
    desk.fails("check x.ron --set game.vector=0", 2, &["game.vector"]);
}

#[test]
fn a_figure_must_be_a_number_within_its_bounds() {
    let desk = noisy_sphere();
    let bounded = format!("run x.ron {BRIEFLY} --set measure.least=100.0 --out a");
    desk.fails(&bounded, 2, &["x.ron: measure.least: it is 100"]);
    let script = desk.read("noisy_sphere.py");
    desk.write("noisy_sphere.py", script.replace("f(item[\"candidate\"])", "float('nan')"));
    desk.fails(&format!("run x.ron {BRIEFLY} --out b"), 1, &["`measure`", "NaN"]);
}

#[test]
fn check_says_which_learners_can_work_and_starts_nothing() {
    let desk =
        Desk::with("game: External(command: [\"touch\", \"ran\"]), learner: Ga, task: Train");
    desk.fails("check x.ron", 2, &["`vector: N`"]);
    let check = "check x.ron --set game.vector=3";
    desk.text(check);
    for learner in ["Td", "Backprop", "Es"] {
        desk.fails(&format!("{check} --set learner={learner}"), 2, &["only compares candidates"]);
    }
    assert!(!desk.path("ran").exists());
}
