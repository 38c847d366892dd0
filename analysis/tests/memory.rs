//! Data in memory get the answers, the notes and the refusals that a file of them gets.

use std::fmt::Write;
use std::path::PathBuf;

use approx::assert_abs_diff_eq;
use m2ical_analysis::{
    Chain, Error, ErrorKind, Forecast, GameResult, Gate, LoggedRun, Rate, RunningTest, Spelling,
    TestRecord, WarningKind,
};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use serde_json::{Value, to_value};
use tempfile::TempDir;

struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn file(&self, text: &str) -> PathBuf {
        let path = self.0.path().join("data.csv");
        std::fs::write(&path, text).unwrap();
        path
    }
}

/// The notes name the file, so only their number is compared.
#[track_caller]
fn assert_same(mut from_file: Value, mut from_memory: Value) {
    for answer in [&mut from_file, &mut from_memory] {
        answer["notes"] = answer["notes"].as_array().unwrap().len().into();
    }
    assert_eq!(from_file, from_memory);
}

#[track_caller]
fn assert_fault(error: &Error, kind: ErrorKind, field: &str, words: &str) {
    assert_eq!((error.kind(), error.field()), (kind, field), "{error}");
    assert!(error.to_string().contains(words), "{error}");
}

fn curve(top: f64) -> Vec<(u64, f64)> {
    let wobble = |step: u64| (step * 7 % 5) as f64 / 500.0;
    (0..40)
        .map(|step| (10 * step, top * step as f64 / (step as f64 + 8.0) + wobble(step)))
        .collect()
}

#[test]
fn runs_with_a_nan_and_a_resumed_stretch_are_forecast_as_their_file_is() {
    let mut text = "variant,run,iteration,strength\n".to_string();
    let mut runs = Vec::new();
    for (variant, run, top) in [("a", 1, 0.7), ("a", 2, 0.72), ("b", 1, 0.8), ("b", 2, 0.77)] {
        let mut points = curve(top);
        points[5].1 = f64::NAN;
        points.insert(20, (170, 0.5));
        for (iteration, strength) in &points {
            writeln!(text, "{variant},{run},{iteration},{strength}").unwrap();
        }
        runs.push(LoggedRun::new(run, points).in_group(variant));
    }
    let mut question = Forecast::default();
    question.target = Some(0.7);
    let from_memory = question.of_runs(&runs).unwrap();
    question.group = Some("variant".into());
    let from_file = question.of_files(&[Folder::new().file(&text)]).unwrap();

    assert_eq!(from_file.results, from_memory.results);
    assert_eq!(from_file.notes[1..], from_memory.notes[1..]);
    assert_eq!(from_memory.notes[1], "skipped 4 rows with NaN or infinity");
    assert!(from_memory.figures().groups[1].chance_best > 0.5);
}

#[test]
fn games_are_rated_as_their_file_is() {
    let games =
        [("a", "b", 1.0), ("b", "a", 0.5), ("b", "c", 0.25), ("c", "c", 1.0), ("c", "a", f64::NAN)];
    let rows: Vec<_> = games.iter().map(|(a, b, score)| format!("{a},{b},{score}\n")).collect();
    let text = format!("first,second,score\n{}", rows.concat());
    let from_file = Rate::default().of_files(&[Folder::new().file(&text)]).unwrap();
    let games = games.map(|(a, b, score)| GameResult::new(a, b, score));
    let from_memory = Rate::default().of_games(&games).unwrap();

    assert_eq!(from_memory.notes[0], "left out an unfinished game, at index 4");
    assert_eq!(from_file.players, from_memory.players);
    assert_same(to_value(from_file).unwrap(), to_value(from_memory).unwrap());
}

#[test]
fn past_tests_are_weighed_as_their_file_is() {
    let mut text = "wins,draws,losses,result\n0,0,0,failed\n".to_string();
    let mut tests = vec![TestRecord::games(0, 0, 0)];
    for wins in (250..350).step_by(5) {
        let verdict = if wins > 320 { "passed" } else { "failed" };
        writeln!(text, "{wins},400,300,{verdict}").unwrap();
        tests.push(TestRecord::games(wins, 400, 300).passed(wins > 320));
    }
    let mut question = Gate::default();
    question.rule = vec!["55/100".into()];
    let mut from_file = question.of_file(Folder::new().file(&text)).unwrap();
    let from_memory = question.of_tests(&tests).unwrap();

    assert!(from_memory.warnings.has(&WarningKind::ShortHistory));
    assert!(!from_memory.warnings.has(&WarningKind::PassedTestsOnly));
    assert!(from_file.warnings[0].message.ends_with(&from_memory.warnings[0].message));
    from_file.warnings = from_memory.warnings.clone();
    assert_same(to_value(from_file).unwrap(), to_value(from_memory).unwrap());
}

#[test]
fn a_rounded_matrix_is_analysed_as_its_file_is() {
    let mut question = Chain::default();
    question.start = Some("0".into());
    question.steps = Some(2);
    question.target = vec!["2".into()];
    let from_file = question.of_file(Folder::new().file("0.33,0.33,0.33\n0,0.5,0.5\n0,0,1\n"));
    let from_memory = question.of_rows(&[[0.33; 3], [0.0, 0.5, 0.5], [0.0, 0.0, 1.0]]).unwrap();

    assert_eq!(from_memory.notes, ["normalised the rows that miss 1 only by rounding (row 1)"]);
    // t₁ = 2, and t₀ = 1 + (t₀ + t₁) / 3.
    assert_abs_diff_eq!(
        from_memory.passage.as_ref().unwrap().passage_times[0],
        2.5,
        epsilon = 1e-12
    );
    assert_same(to_value(from_file.unwrap()).unwrap(), to_value(from_memory).unwrap());
}

#[test]
fn a_fault_in_memory_has_its_kind_its_field_and_its_place() {
    use ErrorKind::{Choice, Data, Setting};

    let mut bounded = Forecast::default();
    bounded.range = Some([0.0, 0.5]);
    let run = LoggedRun::new("a", curve(0.8));
    let refusal = bounded.of_runs(std::slice::from_ref(&run)).unwrap_err();
    assert_fault(&refusal, Choice, "range", "run \"a\", iteration 140");
    let mixed = [run.clone().in_group("x"), run];
    assert_fault(&Forecast::default().of_runs(&mixed).unwrap_err(), Data, "logs", "no group");
    assert_fault(&Forecast::default().of_runs(&[]).unwrap_err(), Data, "logs", "too little data");

    let games = [GameResult::new("a", "b", 1.0), GameResult::new("a", "b", 2.0)];
    assert_fault(&Rate::default().of_games(&games).unwrap_err(), Data, "results", "index 1");
    assert_fault(&Rate::default().of_games(&[]).unwrap_err(), Data, "results", "nothing to rate");

    let tests = [TestRecord::elo(100, f64::NAN, 5.0)];
    assert_fault(&Gate::default().of_tests(&tests).unwrap_err(), Data, "history", "index 0");
    assert_fault(&Gate::default().of_normal(0.0, -1.0).unwrap_err(), Setting, "sd", "negative");
    let count = RunningTest::new("3/4").of_pairs([1; 5]).unwrap_err();
    assert_fault(&count, Setting, "rule", "not one sequential test");

    let ragged = [vec![1.0, 0.0], vec![1.0]];
    assert_fault(&Chain::default().of_rows(&ragged).unwrap_err(), Data, "matrix", "row 2");
    let unlabelled = Chain::default().of_labelled_rows(&["a"], &[[0.5; 2]; 2]).unwrap_err();
    assert_fault(&unlabelled, Data, "matrix", "1 labels for 2 states");
}

#[test]
fn an_option_is_written_as_the_front_end_asks() {
    let folder = Folder::new();
    let path = folder.file("step,loss,reward\n0,1,2\n1,2,3\n");
    for (spelling, advice) in [
        (Spelling::Fields, "choose with `strength`"),
        (Spelling::Flags, "choose with --strength"),
        (Spelling::Keywords, "choose with strength="),
    ] {
        let mut question = Forecast::default();
        question.spelling = spelling;
        let error = question.of_files(&[&path]).unwrap_err();
        assert_fault(&error, ErrorKind::Choice, "strength", advice);
    }
}

fn any_number() -> impl Strategy<Value = f64> {
    prop_oneof![6 => 0.0..1.0, 1 => Just(0.0), 1 => Just(1.0), 1 => prop::num::f64::ANY]
}

fn any_count() -> impl Strategy<Value = u64> {
    prop_oneof![20 => 0..200_u64, 1 => any::<u64>()]
}

/// An answer serialises, and an error says something.
fn is_sound(outcome: Result<serde_json::Result<Value>, Error>) -> bool {
    outcome.map_or_else(|error| !error.to_string().is_empty(), |json| json.is_ok())
}

proptest! {
    #![proptest_config(Config {
        cases: 200,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn no_runs_cause_a_panic(
        runs in prop::collection::vec(prop::collection::vec((any_count(), any_number()), 0..12), 0..4),
        lag in prop::option::weighted(0.2, any_count()),
        bins in prop::option::weighted(0.2, any_count()),
        target in prop::option::of(any_number()),
        chain_alone in prop::bool::weighted(0.2),
    ) {
        let runs = runs.into_iter().enumerate().map(|(name, points)| LoggedRun::new(name, points));
        let mut question = Forecast::default();
        question.lag = lag;
        question.bins = bins.map(|bins| bins as usize);
        question.target = target;
        question.chain_alone = chain_alone;
        prop_assert!(is_sound(question.of_runs(&runs.collect::<Vec<_>>()).map(to_value)));
    }

    #[test]
    fn no_games_cause_a_panic(
        games in prop::collection::vec(("[ab ?\n]{0,2}", "[ab]", any_number()), 0..8),
        counts in prop::array::uniform3(any_count()),
    ) {
        let mut games: Vec<_> = games.iter().map(|(a, b, score)| GameResult::new(a, b, *score)).collect();
        games.push(GameResult::total("a", "b", counts));
        prop_assert!(is_sound(Rate::default().of_games(&games).map(to_value)));
        prop_assert!(is_sound(RunningTest::new("nsprt(0,5)").of_games(&games).map(to_value)));
    }

    #[test]
    fn no_past_tests_cause_a_panic(
        odd in (any_count(), any_number(), any_number()),
        pairs in prop::array::uniform5(any_count()),
    ) {
        let mut tests = vec![TestRecord::elo(1000, 1.0, 20.0); 9];
        tests.extend([TestRecord::elo(odd.0, odd.1, odd.2), TestRecord::pairs(pairs)]);
        let mut question = Gate::default();
        question.rule = vec!["3/4".into()];
        prop_assert!(is_sound(question.of_tests(&tests).map(to_value)));
        prop_assert!(is_sound(RunningTest::new("sprt(0,5)").of_pairs(pairs).map(to_value)));
    }

    #[test]
    fn no_matrix_causes_a_panic(
        rows in prop::collection::vec(prop::collection::vec(any_number(), 2..=2), 0..4),
        counts in prop::bool::weighted(0.8),
        transpose in any::<bool>(),
    ) {
        let mut question = Chain::default();
        question.counts = counts;
        question.transpose = transpose;
        question.start = Some("0".into());
        question.steps = Some(u64::MAX);
        question.target = vec!["1".into()];
        prop_assert!(is_sound(question.of_rows(&rows).map(to_value)));
    }
}
