//! Logs as training leaves them: resumed, cut short, and with columns of all kinds.

use std::path::{Path, PathBuf};

use m2ical_input::{LogError, LogOptions, LoggedRun, Logs, Restart};

type Points = Vec<(u64, f64)>;

/// `training/write.py` wrote the event files there.
fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/training").join(name)
}

fn options(change: impl FnOnce(&mut LogOptions)) -> LogOptions {
    let mut options = LogOptions::default();
    change(&mut options);
    options
}

fn measuring(name: &str) -> LogOptions {
    options(|options| options.strength = Some(name.into()))
}

fn read_with(path: &Path, options: &LogOptions) -> Result<Logs, LogError> {
    Logs::of_paths(&[path], options).map(|mut groups| groups.remove(0))
}

fn read(name: &str) -> Logs {
    read_with(&fixture(name), &LogOptions::default()).unwrap()
}

fn text_with(text: &str, options: &LogOptions) -> Result<Logs, LogError> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("log.csv");
    std::fs::write(&path, text).unwrap();
    read_with(&path, options)
}

fn text(text: &str) -> Logs {
    text_with(text, &LogOptions::default()).unwrap()
}

fn lengths(logs: &Logs) -> Vec<usize> {
    logs.runs.iter().map(Vec::len).collect()
}

fn last(logs: &Logs) -> (u64, f64) {
    *logs.runs[0].last().unwrap()
}

#[track_caller]
fn assert_says(said: &str, words: &[&str]) {
    assert!(words.iter().all(|word| said.contains(word)), "{words:?} are not all in {said}");
}

#[track_caller]
fn assert_notes(logs: &Logs, words: &[&str]) {
    assert_says(&logs.notes.join("\n"), words);
}

#[track_caller]
fn assert_refused(outcome: Result<Logs, LogError>, option: &str, words: &[&str]) {
    let error = outcome.unwrap_err();
    assert_says(&error.to_string(), words);
    assert_eq!(error.option(), Some(option));
}

/// The level after so many epochs of learning, with a little noise.
fn learnt(age: u64) -> f64 {
    0.9 - 7.0 / (10 + age) as f64 + (age * age % 7) as f64 / 2000.0
}

/// Rows at these `times`, of which the first has this `age`.
fn stretch(times: std::ops::Range<u64>, age: u64) -> Points {
    times.zip(age..).map(|(time, age)| (time, learnt(age))).collect()
}

fn rows(points: &[(u64, f64)]) -> String {
    points.iter().map(|(time, value)| format!("{time},{value}\n")).collect()
}

fn table(points: &[(u64, f64)]) -> String {
    format!("epoch,accuracy\n{}", rows(points))
}

/// The stretches in a table, under a header each, as JSON Lines, and in memory.
fn in_every_format(stretches: &[Points], options: &LogOptions) -> [Logs; 4] {
    let points = stretches.concat();
    let joined: String = stretches.iter().map(|stretch| table(stretch)).collect();
    let line = |(time, value): &(u64, f64)| format!("{{\"epoch\": {time}, \"acc\": {value}}}\n");
    [
        text_with(&table(&points), options).unwrap(),
        text_with(&joined, options).unwrap(),
        text_with(&points.iter().map(line).collect::<String>(), options).unwrap(),
        Logs::of_runs(&[LoggedRun::new("a", points)], options).unwrap().remove(0),
    ]
}

#[test]
fn one_rule_reads_a_restart_in_every_format_whether_the_measure_rises_or_falls() {
    let first = stretch(0..30, 0);
    let rerun: Points = stretch(0..20, 0).iter().map(|&(time, at)| (time, at + 0.01)).collect();
    let cases = [
        (stretch(15..20, 15), vec![stretch(0..20, 0)], "abandoned branch"),
        (stretch(2..20, 2), vec![stretch(0..20, 0)], "abandoned branch"),
        (stretch(0..10, 30), vec![stretch(0..40, 0)], "count began again"),
        (rerun.clone(), vec![first.clone(), rerun], "new run"),
    ];
    for (later, expected, choice) in cases {
        for turned in [|value: f64| value, |value: f64| 1.0 - value] {
            let turn = |points: &Points| points.iter().map(|&(at, is)| (at, turned(is))).collect();
            for logs in in_every_format(&[turn(&first), turn(&later)], &LogOptions::default()) {
                assert_eq!(logs.runs, expected.iter().map(turn).collect::<Vec<Points>>());
                assert_notes(&logs, &[choice, "goes back from 29", "--restart"]);
            }
        }
    }
}

#[test]
fn the_option_overrides_the_rule_in_every_format() {
    let stretches = [stretch(0..30, 0), stretch(0..10, 30)];
    for (restart, expected) in [
        (Restart::Rollback, vec![10]),
        (Restart::NewRun, vec![30, 10]),
        (Restart::Continue, vec![40]),
    ] {
        let options = options(|options| options.restart = Some(restart));
        for logs in in_every_format(&stretches, &options) {
            assert_eq!(lengths(&logs), expected);
            assert_notes(&logs, &["as asked"]);
        }
    }
    let as_runs = options(|options| options.restart = Some(Restart::NewRun));
    assert_eq!(lengths(&read_with(&fixture("purge-between"), &as_runs).unwrap()), [60, 51]);
    assert_eq!(lengths(&read_with(&fixture("monitor-resumed"), &as_runs).unwrap()), [30, 30]);
}

#[test]
fn a_restart_marker_drops_the_abandoned_branch() {
    for (name, rows) in [("purge-between", 71), ("purge-then-later", 30)] {
        let logs = read(name);
        assert_eq!(lengths(&logs), [rows]);
        assert!(logs.runs[0].iter().all(|point| point.1 >= 0.5));
        assert_notes(&logs, &[&format!("read {rows} rows"), "marker", "40 abandoned rows"]);
    }
}

#[test]
fn a_rerun_in_the_same_file_is_another_run() {
    let logs = read("rerun-appended.csv");
    assert_eq!(lengths(&logs), [40, 14]);
    assert_eq!([logs.runs[0][39], logs.runs[1][13]], [(40, 0.4), (14, 0.8)]);
    assert_notes(&logs, &["new run", "level starts again", "--restart rollback"]);

    let diverged =
        text(&format!("{}{}20,nan\n", table(&stretch(0..30, 0)), rows(&stretch(0..20, 0))));
    assert_notes(&diverged, &["the last values of 1 run are NaN", "\"log (2)\""]);
}

#[test]
fn a_count_that_begins_again_while_the_level_carries_on_is_one_run() {
    let keras = read("keras-second-fit.csv");
    assert_eq!((keras.runs[0][0], last(&keras)), ((0, 0.2485), (39, 0.9257)));
    let events = read("step-restarts");
    assert_eq!(Vec::from_iter(events.runs[0].iter().map(|point| point.0)), Vec::from_iter(0..40));

    let at_rate = |points: Points, rate: &str| rows(&points).replace('\n', &format!(",{rate}\n"));
    let stages = at_rate(stretch(0..30, 0), "0.01") + &at_rate(stretch(0..10, 30), "0.001");
    assert_eq!(text(&format!("epoch,acc,lr\n{stages}")).runs, [stretch(0..40, 0)]);
    let by_phase = format!(
        "epoch,acc,phase\n{}",
        stages.replace(",0.01\n", ",head\n").replace(",0.001\n", ",all\n")
    );
    assert_refused(text_with(&by_phase, &LogOptions::default()), "run", &["--restart continue"]);
    let continued = options(|options| options.restart = Some(Restart::Continue));
    assert_eq!(text_with(&by_phase, &continued).unwrap().runs, [stretch(0..40, 0)]);
}

#[test]
fn a_resumed_monitor_keeps_its_order_and_a_rerun_is_another_run() {
    let logs = read("monitor-resumed");
    assert_eq!((lengths(&logs), last(&logs)), (vec![60], (6000, 98.9)));
    assert_eq!(logs.runs[0][29..31], [(3000, 87.1), (3100, 87.7)]);
    assert_notes(&logs, &["level carries on"]);

    let life: String = (1..20).map(|age| format!("{},10,{age}\n", learnt(age))).collect();
    let rerun = text(&format!("#{{}}\nr,l,t\n{life}{life}"));
    assert_eq!(lengths(&rerun), [19, 19]);
    assert_eq!(rerun.runs[1][0].0, 10);
}

#[test]
fn a_restart_that_the_level_does_not_explain_is_refused() {
    let flat =
        |shift: u64| (0..20).map(move |time| (time, 0.5 + ((time + shift) % 3) as f64 / 50.0));
    let outcome =
        text_with(&table(&Vec::from_iter(flat(0).chain(flat(1)))), &LogOptions::default());
    let words = ["log.csv: line 22", "from 19 to 0", "rollback", "new-run", "--restart continue"];
    assert_refused(outcome, "restart", &words);
}

#[test]
fn rows_in_another_order_are_no_restart() {
    let points = stretch(0..120, 0);
    let mut as_text = points.clone();
    as_text.sort_by_key(|point| point.0.to_string());
    let mut swapped = points.clone();
    swapped.swap(50, 53);
    let reversed = points.iter().rev().copied().collect();
    let rotated = [&points[60..], &points[..60]].concat();
    for order in [points.clone(), as_text, swapped, reversed, rotated] {
        let logs = text(&table(&order));
        assert_eq!(logs.runs, std::slice::from_ref(&points));
        assert_eq!(logs.notes.len(), 1, "{:?}", logs.notes);
    }
}

#[test]
fn a_log_that_is_resumed_keeps_the_checksums_that_it_had() {
    let before = text(&table(&stretch(0..30, 0)));
    let after = text(&table(&[stretch(0..30, 0), stretch(15..20, 15)].concat()));
    assert!(after.checksums[0].starts_with(&before.checksums[0]));
}

#[test]
fn a_last_row_that_is_cut_is_left_out() {
    let logs = read("cut-in-a-number.csv");
    assert_eq!(last(&logs), (19_000, 481.803));
    assert_notes(&logs, &["line 21", "cut short"]);
    for cut in [
        "step,win\n1,0.795\n2,0.797\n3,0.798\n4,0.",
        "step,win\n1,0.795\n2,0.797\n3,0.798\n4,0.7",
        "step,win\n1,-795.5\n2,-797.5\n3,-798.5\n4,-79",
        "step,loss\n1,1.5e-05\n2,1.4e-05\n3,1.3e-05\n4,1.2",
        "step,loss\n1,1.5e-05\n2,1.4e-05\n3,1.3e-05\n4,1.2e-",
        "step,win,lr\n1,0.795,1\n2,0.797,1\n3,0.798,1\n4,0.79",
        "step win lr\n1 0.795 1\n2 0.797 1\n3 0.798 1\n4 0.79",
        "step,win\n1,\"0.795\"\n2,\"0.797\"\n3,\"0.798\"\n4,\"0.7",
        "win,step\n0.795,1000\n0.797,2000\n0.798,3000\n0.799,40",
        "r,l,t\n795,10,1.5\n797,10,2.5\n798,10,3.5\n799,1",
    ] {
        let logs = text(cut);
        assert_eq!(lengths(&logs), [3], "{cut}");
        assert_notes(&logs, &["line 5", "cut short"]);
    }
}

#[test]
fn a_whole_file_without_its_last_newline_loses_nothing() {
    for whole in [
        "step,win\n1,0.795\n2,0.797\n3,0.799\n4,0.8",
        "step,win\n1,0.801\n2,0.801\n3,0.801\n4,0.8",
        "step,win\n1,0.25\n2,0.5\n3,0.75\n4,1",
        "step,reward\n1,480.25\n2,481.25\n3,482.25\n4,12.5",
        "step,reward\n1,100\n2,200\n3,300\n4,900",
        "step,win,lr\n1,0.5,0.001\n2,0.6,0.001\n3,0.7,0.001\n4,0.8,0",
        "step,win,note\n1,0.5,a\n2,0.6\n3,0.7,b\n4,0.8",
        "step,win,note\n1,0.5,a\n2,0.6,a\n3,0.7,b\n4,0.8,",
        "win,step\n0.5,1\n0.6,10\n0.7,100\n0.8,1000",
    ] {
        assert_eq!(lengths(&text(whole)), [4], "{whole}");
    }
}

#[test]
fn the_series_of_add_scalars_are_measures() {
    // PyTorch joins the tag and the series in one folder's name.
    let torch = tempfile::tempdir().unwrap();
    for seed in ["s0", "s1", "s2"] {
        for series in ["train", "val"] {
            let folder = torch.path().join(format!("{seed}/acc_{series}"));
            std::fs::create_dir_all(&folder).unwrap();
            let written = fixture(&format!("add-scalars/{seed}/acc/{series}"));
            let file = std::fs::read_dir(written).unwrap().next().unwrap().unwrap();
            std::fs::copy(file.path(), folder.join(file.file_name())).unwrap();
        }
    }
    for (folder, name) in [(&*fixture("add-scalars"), "acc/val"), (torch.path(), "acc_val")] {
        for unchosen in [LogOptions::default(), measuring("acc")] {
            assert_refused(read_with(folder, &unchosen), "strength", &[name, "add_scalars"]);
        }
        let logs = read_with(folder, &measuring(name)).unwrap();
        assert_eq!(logs.names, ["s0", "s1", "s2"]);
        assert_eq!(logs.runs[0][0], (0, 0.375));
    }
    let one_series = read_with(&torch.path().join("s0/acc_val"), &LogOptions::default());
    assert_eq!(lengths(&one_series.unwrap()), [20]);
}

#[test]
fn a_log_in_the_top_folder_does_not_hide_the_other_folders() {
    assert_notes(&read("tasks"), &["differ in their \"folder\"", "\"maze\", \"race\""]);
    assert!(!read("tasks/maze").notes.concat().contains("differ"));
    let by_folder = options(|options| options.group = Some("folder".into()));
    let groups = Logs::of_paths(&[fixture("tasks")], &by_folder).unwrap();
    assert_eq!(Vec::from_iter(groups.iter().map(|logs| logs.runs.len())), [1, 2, 2]);
}

#[test]
fn tabs_that_line_columns_up_are_no_empty_cells() {
    let logs = read_with(&fixture("tabs-in-header.txt"), &measuring("win_rate")).unwrap();
    assert_eq!(last(&logs), (19, 0.8));
    for table in [
        "step\twin\tloss\n0\t\t0.5\t3\n10000\t0.8\t\t2\n",
        "step\t\twin\tloss\n0\t0.5\n10000\t0.8\t2\n",
        "step\tloss\twin\n0\t\t0.5\n5\t3\t\n10000\t\t0.8\n",
        "\tstep\tloss\twin\n0\t0\t\t0.5\n1\t10000\t\t0.8\n",
    ] {
        let logs = text_with(table, &measuring("win")).unwrap();
        assert_eq!(logs.runs, [[(0, 0.5), (10_000, 0.8)]], "{table}");
    }
}

#[test]
fn a_reward_by_episode_is_a_measure_and_no_time() {
    let outcome = read_with(&fixture("reward-by-episode"), &LogOptions::default());
    assert_refused(outcome, "strength", &["tags \"Loss/train\", \"Reward/episode\";"]);
    let table = "step,Reward/episode,Loss/train\n0,1,5\n1,2,4\n";
    assert_refused(text_with(table, &LogOptions::default()), "strength", &["Reward/episode"]);
    let logs = read_with(&fixture("reward-by-episode"), &measuring("Reward/episode")).unwrap();
    assert_notes(&logs, &["not used: \"Loss/train\", \"train/epoch\""]);
}

#[test]
fn a_mean_and_a_deviation_beside_the_seeds_are_no_runs() {
    let wide = options(|options| options.wide = true);
    for (names, options) in [
        ("seed_1,seed_2,mean,std", &LogOptions::default()),
        ("seed_1,seed_2,mean,std", &wide),
        ("ann,bob,Mean reward,reward_sd", &wide),
    ] {
        let logs = text_with(&format!("step,{names}\n0,1,3,2,1\n1,3,5,4,1\n"), options).unwrap();
        assert_eq!(logs.runs, [[(0, 1.0), (1, 3.0)], [(0, 3.0), (1, 5.0)]]);
        assert_notes(&logs, &["not used", names.rsplit(',').next().unwrap()]);
    }
    let means = text_with("step,mean_1,mean_2\n0,1,3\n1,3,5\n", &wide).unwrap();
    assert_eq!(lengths(&means), [2, 2]);
    assert!(!means.notes[0].contains("not used"));
}

#[test]
fn a_run_column_is_none_only_if_it_is_empty_throughout() {
    let ray = read("ray-null-seed.json");
    assert_eq!((lengths(&ray), last(&ray)), (vec![14], (14, 0.8)));
    let late =
        format!("seed,step,win\n{}a,0,0.1\nb,0,0.2\na,1,0.3\nb,1,0.4\n", ",0,\n".repeat(300));
    assert_eq!(text(&late).names, ["a", "b"]);
}

#[test]
fn the_obvious_column_is_taken() {
    let recall = read_with(&fixture("section-and-unit.csv"), &measuring("recall")).unwrap();
    assert_eq!(last(&recall), (14, 0.8));
    assert_eq!(last(&read("training-steps.csv")), (2800, 0.8));
    let lightning = read_with(&fixture("lightning.csv"), &measuring("val_acc")).unwrap();
    assert_eq!(last(&lightning), (1199, 0.734));
    assert_notes(&lightning, &["took \"step\" as the time", "--iteration epoch", "train_loss"]);
    assert_eq!(text("episode,num_steps\n0,20\n1,30\n").measure, "num_steps");

    let within_epochs: String =
        (0..30).map(|age| format!("{},{},{}\n", age / 10, age % 10, learnt(age))).collect();
    let outcome = text_with(&format!("epoch,step,acc\n{within_epochs}"), &LogOptions::default());
    assert_refused(outcome, "iteration", &["--iteration epoch", "--restart continue"]);
}

#[test]
fn a_clock_counts_from_each_runs_first_row() {
    let logs = text(
        "run,timestamp,win\na,1700000000000,0.5\na,1700000060000,0.8\n\
         b,1700009000000,0.5\nb,1700009060000,0.8\n",
    );
    assert_eq!(logs.runs, [[(0, 0.5), (60_000, 0.8)]; 2]);
    assert_notes(&logs, &["milliseconds since 1970"]);
    assert_eq!(last(&text("time,win\n1700000000,0.5\n1700000060,0.8\n")), (60, 0.8));
    assert_eq!(last(&text("tokens,win\n1700000000,0.5\n1800000000,0.8\n")).0, 1_800_000_000);
    let mixed = text_with("step,win\n0,0.5\n1700000000000,0.8\n", &LogOptions::default());
    assert_says(&mixed.unwrap_err().to_string(), &["line 3", "over the limit"]);
}

#[test]
fn a_refusal_blames_the_log_and_says_what_it_lacks() {
    let typo = options(|options| options.iteration = Some("Steps".into()));
    assert_refused(read_with(&fixture("typo"), &typo), "iteration", &["progress.txt", "\"Epoch\""]);
    let headless = read_with(&fixture("no-header.csv"), &LogOptions::default());
    assert_says(&headless.unwrap_err().to_string(), &["no header row"]);
}

#[test]
fn a_falling_measure_is_not_capped_by_its_units() {
    let bounds = |name: &str, value: fn(f64) -> f64| {
        let points: Points = (0..20).map(|age| (age, value(learnt(age)))).collect();
        text(&format!("step,{name}\n{}", rows(&points))).bounds
    };
    assert_eq!(bounds("cost", |level| 1.0 - level), [0.0, f64::INFINITY]);
    assert_eq!(bounds("cost", |level| 0.5 - level), [f64::NEG_INFINITY, f64::INFINITY]);
    assert_eq!(bounds("error_rate", |level| 1.0 - level), [0.0, 1.0]);
    assert_eq!(bounds("reward", |level| level), [0.0, 1.0]);
}
