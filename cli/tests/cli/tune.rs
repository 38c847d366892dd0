//! The command `tune`, and the learners `Tuner` and `Spsa`. The programs need `python3`.

use std::fs;
use std::time::{Duration, Instant};

use m2ical_montecarlo::stats::Z;

use crate::resume::{start, wait_for};
use crate::{Desk, assert_near, half_width, number, repository};

const PROGRAM: &str = "-- python3 bowl.py";
const TENTH_ANSWER_TWICE: &str = "count = globals().get('count', 0) + 1\n    \
    if count == 10: print([duel(item) for item in json.loads(line)['items']], flush=True)";

/// The example, with a `fault` of its own that runs before each answer. It logs each game.
fn bowl_with(fault: &str) -> Desk {
    let desk = Desk::new();
    desk.write("bowl.csv", fs::read(repository("examples/external/bowl.csv")).unwrap());
    mend(&desk, fault);
    desk
}

fn mend(desk: &Desk, fault: &str) {
    let program = fs::read_to_string(repository("examples/external/bowl.py")).unwrap();
    let prelude = format!(
        "import os, time\nfor line in sys.stdin:\n    \
         open('played', 'a').write('.' * len(json.loads(line)['items']))\n    \
         played = os.path.getsize('played')\n    {fault}\n"
    );
    desk.write("bowl.py", program.replace("for line in sys.stdin:\n", &prelude));
}

fn played(desk: &Desk) -> usize {
    fs::read(desk.path("played")).map_or(0, |dots| dots.len())
}

fn tune(flags: &str) -> String {
    format!("tune bowl.csv {flags} {PROGRAM}")
}

fn answer_of(desk: &Desk, flags: &str) -> serde_json::Value {
    serde_json::from_str(&desk.text(&tune(&format!("--json {flags}")))).unwrap()
}

#[test]
fn it_finds_the_known_best_and_measures_the_gain() {
    let desk = bowl_with("");
    let answer = answer_of(&desk, "--games 10k --out a");
    let value = |index: usize| number(&answer, &format!("parameters.{index}.value"));
    let loss = 0.02 * (value(0) - 70.0) * (value(0) - 70.0) + (value(1) - 9.0) * (value(1) - 9.0);
    let gain = 106.0 - loss - 80.0 * (1.0 - value(2));
    assert!(gain > 100.0, "{answer}");
    assert_near(&answer, "gain.elo", gain, 3.0 * half_width(&answer, "gain.interval") / Z);
    assert_near(&answer, "gain.games", 1000.0, 0.0);
    assert_near(&answer, "more.games", 10_000.0, 0.0);
    assert_eq!(played(&desk), 11_000);
    assert!(number(&answer, "more.interval.0") > -5.0, "{}", answer["more"]);

    let text = desk.text(&tune("--games 10k --out a"));
    assert_eq!(played(&desk), 11_000);
    assert!(text.starts_with("The tuned values gain "), "{text}");
    assert!(text.contains("gain more: ratio.") && text.contains("shown for colour."), "{text}");
    assert!(text.contains(&desk.read("a/tuned.csv")), "{text}");
    assert!(desk.read("a/tuned.csv").contains(&format!("\nmargin,{},0,200,int\n", value(0))));
    assert!(desk.path("a/gain.svg").exists() && desk.path("a/path-4.svg").exists());
}

#[test]
fn a_start_that_is_the_best_shows_no_gain() {
    let desk = bowl_with("");
    desk.write("bowl.csv", "margin,70,0,200,10,0.002\ndepth,9,1,20,1,0.002\nratio,1,0,1,1,0.002\n");
    let text = desk.text(&tune("--games 2000"));
    assert!(text.starts_with("No gain is shown"), "{text}");
    assert!(text.contains(",0,200,10,0.002\n"), "{text}");
}

#[test]
fn threads_kills_and_a_smaller_first_budget_change_nothing() {
    let desk = bowl_with("");
    desk.text(&tune("--games 1000 --out whole --threads 1"));
    desk.text(&tune("--games 1000 --out threads --threads 3"));
    desk.same_results("whole", "threads");
    assert_eq!(desk.read("whole/work/games.txt"), desk.read("threads/work/games.txt"));

    desk.text(&tune("--games 430 --out raised"));
    let before = played(&desk);
    desk.text(&tune("--games 1000 --out raised --timeout 50"));
    assert_eq!(played(&desk) - before, 570 + 100);
    desk.same_results("whole", "raised");

    fs::remove_file(desk.path("played")).unwrap();
    mend(&desk, "if played > 500: open('waiting', 'w'); time.sleep(60)");
    let mut killed = start(&desk, &tune("--games 1000 --out killed --threads 1"));
    wait_for(|| desk.path("waiting").exists());
    killed.kill().and_then(|()| killed.wait()).unwrap();
    mend(&desk, "");
    desk.text(&tune("--games 1000 --out killed"));
    desk.same_results("whole", "killed");
    // A request has at most one round's games.
    assert!(played(&desk) <= 1100 + 60, "{}", played(&desk));
}

#[test]
fn a_program_that_fails_midway_loses_only_what_is_in_doubt() {
    let whole = bowl_with("");
    whole.text(&tune("--games 600 --out a"));
    for (fault, words, most_lost) in [
        ("if played > 300: sys.exit('out of memory')", "out of memory", 50),
        ("if played > 300: os.close(1); os._exit(3)", "exit status: 3", 50),
        ("if played == 1: print('[1]', flush=True)", "nobody asked for", 660),
        (TENTH_ANSWER_TWICE, "nobody asked for", 660),
    ] {
        let desk = bowl_with(fault);
        desk.fails(&tune("--games 600 --out a --threads 1"), 1, &[words]);
        mend(&desk, "");
        desk.text(&tune("--games 600 --out a"));
        assert_eq!(desk.results("a"), whole.results("a"), "{fault}");
        assert!(played(&desk) <= 660 + most_lost, "{fault}: {}", played(&desk));
    }
    let desk = bowl_with("time.sleep(60)");
    desk.fails(&tune("--games 600 --timeout 0.5"), 1, &["no answer within 0.5 s"]);
}

#[test]
fn a_hang_is_seen_within_the_timeout_of_one_game_and_a_higher_timeout_carries_on() {
    let desk = bowl_with("");
    desk.text(&tune("--games 600 --out whole"));
    fs::remove_file(desk.path("played")).unwrap();

    mend(&desk, "if played > 300: time.sleep(60)");
    let words = ["no answer within 2 s", "one item", "raise the timeout"];
    desk.fails(&tune("--games 600 --out a --threads 1 --timeout 2"), 1, &words);
    mend(&desk, "if not os.path.exists('slept'): open('slept', 'w'); time.sleep(3)");
    desk.text(&tune("--games 600 --out a --threads 1 --timeout 60"));
    assert_eq!(desk.results("a"), desk.results("whole"));
    // A round's games, and the first of them again.
    assert!(played(&desk) <= 660 + 50 + 1, "{}", played(&desk));
}

#[test]
fn batches_are_sized_by_their_time() {
    // The 50 games of a round take longer than the timeout.
    let desk = bowl_with("time.sleep(0.045 * len(json.loads(line)['items']))");
    let notes = desk.notes(&tune("--games 200 --threads 1 --timeout 2"));
    assert!(!notes.contains("timed out"), "{notes}");
    assert_eq!(played(&desk), 220);
}

#[test]
fn a_batch_that_times_out_is_asked_for_singly() {
    let desk = bowl_with("");
    desk.text(&tune("--games 200 --out whole"));
    mend(&desk, "time.sleep(60 * (len(json.loads(line)['items']) > 1))");
    let notes = desk.notes(&tune("--games 200 --out a --threads 2 --timeout 2"));
    assert!(notes.contains("one item at a time"), "{notes}");
    assert_eq!(desk.results("a"), desk.results("whole"));
}

#[test]
fn a_program_has_time_to_save_its_files_and_a_bad_end_is_noted() {
    let desk = bowl_with("");
    let program = desk.read("bowl.py");
    desk.write("bowl.py", format!("{program}time.sleep(1)\nopen('saved', 'w')\n"));
    assert!(!desk.notes(&tune("--games 200 --out a")).contains("input was closed"));
    assert!(desk.path("saved").exists());

    desk.write("bowl.py", format!("{program}sys.exit(4)\n"));
    assert!(desk.notes(&tune("--games 200 --out b")).contains("exit status: 4"));
    desk.write("bowl.py", format!("{program}time.sleep(600)\n"));
    let notes = desk.notes(&tune("--games 200 --out c --threads 1"));
    assert!(notes.contains("killed, since it had not ended 10 s"), "{notes}");
    assert_eq!(desk.results("a"), desk.results("c"));
}

#[test]
fn an_exit_is_seen_at_once_though_a_child_holds_the_pipe() {
    for status in [3, 0] {
        let desk = bowl_with(&format!(
            "if played > 100: os.system('sleep 30 </dev/null &'); sys.exit({status})"
        ));
        let start = Instant::now();
        desk.fails(&tune("--games 200"), 1, &[&format!("exit status: {status}")]);
        assert!(start.elapsed() < Duration::from_secs(25));
    }
}

#[test]
fn report_draws_a_tune_again_from_its_summary_alone() {
    let desk = bowl_with("");
    let text = desk.text(&tune("--games 200 --out a"));
    let drawn = desk.results("a");
    for name in ["bowl.py", "bowl.csv", "a/report.html", "a/gain.svg"] {
        fs::remove_file(desk.path(name)).unwrap();
    }
    assert_eq!(desk.text("report a"), text);
    assert_eq!(desk.results("a"), drawn);

    desk.write("a/report.html", "mine");
    assert!(desk.notes("report a").contains("kept"));
    assert_eq!(desk.read("a/kept/report.html"), "mine");

    desk.write("b/summary.json", &drawn["summary.json"]);
    desk.text("report b --out drawn");
    assert_eq!(desk.read("drawn/report.html"), drawn["report.html"]);
    desk.fails("report b --out a", 2, &["other results"]);
    desk.fails("report a b", 2, &["a tune, which cannot be compared"]);

    desk.write("a/summary.json", &drawn["summary.json"][..200]);
    desk.fails("report a", 2, &["summary.json", "cut short"]);
    fs::remove_file(desk.path("a/summary.json")).unwrap();
    desk.fails("report a", 2, &["this tune is not finished"]);
}

#[test]
fn a_program_that_ignores_its_values_or_its_seed_gets_a_warning() {
    for (score, kinds) in [
        ("duel", "[]"),
        ("lambda item: 1", r#"["level-pairs"]"#),
        ("lambda item: 0.5", r#"["level-pairs"]"#),
        ("lambda item: int(elo(item['first']) > elo(item['second']))", r#"["repeated-games"]"#),
    ] {
        let desk = bowl_with(&format!("duel = {score}"));
        let answer = answer_of(&desk, "--games 600");
        assert_eq!(answer["warning_kinds"].to_string(), kinds);
        assert_eq!(desk.json("report results/bowl"), answer);
        assert!(number(&answer, "gain.interval.0") <= number(&answer, "gain.elo"));
        assert!(number(&answer, "gain.elo") <= number(&answer, "gain.interval.1"));
    }
}

#[test]
fn bad_input_is_refused_before_any_game() {
    let desk = bowl_with("");
    for (flags, words) in [
        ("--games 100", "--games: 100 are too few for 4 parameters; give 200"),
        ("--games 1G", "--games: the limit"),
        ("--games 600 --check-games 0", "--check-games"),
        ("--games 600 --timeout 0", "--timeout"),
        ("--games 600 --out bowl.csv", "this is a file"),
        ("--games 600 --out .", "other files"),
    ] {
        desk.fails(&tune(flags), 2, &[words]);
    }
    desk.fails("tune bowl.csv --games 600 -- bowl.py", 2, &["./bowl.py"]);
    assert!(!desk.path("results").exists());
    desk.fails("tune bowl.csv --games 600 --out a -- python3 missing.py", 2, &["missing.py"]);
    for (rows, words) in
        [("a,5,0,4", "line 2"), ("a,1,1,1", "line 2"), ("a,1,0,2\na,1,0,2", "line 3")]
    {
        desk.write("bad.csv", format!("name,start,low,high\n{rows}\n"));
        desk.fails(&format!("tune bad.csv --games 600 {PROGRAM}"), 2, &["bad.csv", words]);
    }
    assert_eq!(played(&desk), 0);

    // A command that never played has not taken the folder, and one that has played keeps it.
    desk.text(&tune("--games 200 --out a"));
    desk.fails(&tune("--games 200 --out a --seed 2"), 2, &["another seed"]);
    desk.write("a/work/games.txt", desk.read("a/work/games.txt") + "tune 0 01x\n");
    desk.fails(&tune("--games 200 --out a"), 2, &["games.txt", "is damaged"]);
}

#[test]
fn both_learners_train_networks_and_start_from_a_saved_player() {
    for learner in ["Tuner", "Spsa(step: 0.25, rate: 0.01)"] {
        let desk = Desk::with(&format!(
            "game: Checkers, learner: {learner}, measure: S(games: 400), task: Train(games: 6000, runs: 4, measure_every: 6000)"
        ));
        let trained = desk.json("run x.ron --out a");
        assert!(number(&trained, "final.interval.0") > 0.0, "{learner}: {}", trained["final"]);

        let from_saved = "run x.ron --set learner.start=\"a/players/best.json\"";
        desk.text(&format!("{from_saved} --set task=Train(iterations:0) --out b"));
        assert_eq!(desk.read("b/players/best.json"), desk.read("a/players/best.json"));
        desk.fails(&format!("{from_saved} --set player.hidden=3"), 2, &["learner.start", "shape"]);
        desk.fails("run x.ron --set learner.start=\"random\"", 2, &["learner.start", "built in"]);
    }
}

#[test]
fn a_run_is_extended_unless_its_schedule_was_made_for_its_length() {
    let desk = Desk::with("game: Kuhn, learner: Tuner, task: Train(games: 200)");
    for (index, learner) in ["Tuner", "Spsa(games:400)", "Spsa"].into_iter().enumerate() {
        let run = format!("run x.ron --set learner={learner}");
        desk.text(&format!("{run} --out raised{index}"));
        desk.text(&format!("{run} --out fresh{index} --set task.games=400"));
        let extend = format!("{run} --out raised{index} --set task.games=400");
        if learner == "Spsa" {
            desk.fails(&extend, 2, &["another experiment"]);
        } else {
            desk.text(&extend);
            desk.same_results(&format!("raised{index}"), &format!("fresh{index}"));
        }
    }
    assert_eq!(desk.read("fresh1/players/best.json"), desk.read("fresh2/players/best.json"));
}

#[test]
fn the_tuner_finds_an_external_vectors_best() {
    let desk = Desk::new();
    for name in ["noisy-sphere.ron", "noisy_sphere.py"] {
        desk.write(name, fs::read(repository("examples/external").join(name)).unwrap());
    }
    let run = "run noisy-sphere.ron --set task=Train(games:4000,runs:4,measure_every:4000)";
    let [tuner, spsa] =
        ["Tuner", "Spsa"].map(|name| desk.json(&format!("{run} --set learner={name}")));
    assert!(number(&tuner, "final.interval.1") < number(&spsa, "final.mean"), "{tuner}\n{spsa}");
}
