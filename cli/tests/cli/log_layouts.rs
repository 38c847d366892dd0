//! Logs, as tools write them.

use std::fs;

use serde_json::Value;

use crate::{Desk, assert_near, number, repository, succeeded};

/// With the files that `cli/tests/logs/write.py` wrote, in `logs`.
fn with_written_logs() -> Desk {
    let desk = Desk::new();
    succeeded(desk.shell(&format!("cp -r '{}' logs", repository("cli/tests/logs").display())));
    desk
}

#[track_caller]
fn assert_says(notes: &str, words: &[&str]) {
    assert!(words.iter().all(|word| notes.contains(word)), "{words:?} are not all in {notes}");
}

/// The figures that do not depend on what runs and columns are called.
fn figures(desk: &Desk, arguments: &str) -> [Value; 2] {
    let summary = desk.json(&format!("forecast {arguments}"));
    [summary["horizon"].clone(), summary["outlook"].clone()]
}

#[test]
fn ordinary_files_give_their_strength_and_say_how_they_were_read() {
    for (name, flags, words) in [
        ("joined-logs-column-order.csv", "", &["15 rows of 3 runs"][..]),
        ("r-write-table-shifted.txt", "", &["no heading"]),
        ("r-write-table-plain.txt", "", &["15 rows of 3 runs"]),
        ("wandb-wide.csv", "", &["15 values of 3 runs", "\"win\" against \"Step\""]),
        ("nan-row.csv", "", &["skipped 1 row with NaN"]),
        ("na-row.csv", "", &["skipped 1 row with no \"strength\""]),
        ("lightning-empty-epoch.csv", "--iteration epoch", &["skipped 15 rows", "\"val_acc\""]),
        ("lightning-empty-epoch.csv", "", &["took \"step\"", "--iteration epoch"]),
        ("restart-repeats-step.csv", "", &["1 row", "the later value counts"]),
        ("bar-in-run-name.csv", "", &["3 runs"]),
        ("numpy-header.txt", "", &["15 rows of 3 runs"]),
        ("huge-finite.csv", "", &["16 rows"]),
    ] {
        let name = format!("forecast-{name}");
        let desk = Desk::with_inputs(&[&name]);
        let command = format!("forecast {name} {flags}");
        assert_near(&desk.json(&command), "forecast.limit.mean", 0.8, 0.005);
        assert_says(&desk.notes(&command), words);
    }
}

#[test]
fn files_that_would_be_misread_are_refused() {
    for (name, flags, words) in [
        ("row-too-wide.csv", "", &["line 2", "wider than the header"][..]),
        ("open-quote.csv", "", &["line 47", "quote"]),
        ("other-bracket-column.csv", "--strength acc(test)", &["no column", "acc (train)"]),
        ("fractional-epochs-as-thousands.csv", "--iteration epoch", &["line 3", "fractional"]),
    ] {
        let name = format!("forecast-{name}");
        let desk = Desk::with_inputs(&[&name]);
        desk.fails(&format!("forecast {name} {flags}"), 2, &[&[&*name], words].concat());
    }
}

#[test]
fn odd_names_and_values_change_nothing_else() {
    let names = ["clean", "hash-in-run-name", "one-value-over-1"]
        .map(|name| format!("forecast-{name}.csv"));
    let desk = Desk::with_inputs(&names.each_ref().map(String::as_str));
    let [clean, hash, over] = names.each_ref().map(|name| desk.json(&format!("forecast {name}")));
    assert_eq!(hash["horizon"], clean["horizon"]);
    assert_eq!(hash["outlook"]["runs"], 6);
    assert_near(&over, "horizon.mean", number(&clean, "horizon.mean"), 0.1);
    assert_says(&desk.notes(&format!("forecast {}", names[2])), &["as fractions", "line "]);
    assert_eq!(desk.notes(&format!("forecast {}", names[0])).matches("note:").count(), 1);
}

#[test]
fn runs_that_stop_when_solved_do_not_pull_the_mean_down() {
    let desk = Desk::with_inputs(&["forecast-solved-runs-stop-early.csv"]);
    let command = "forecast forecast-solved-runs-stop-early.csv --iterations 8";
    assert_near(&desk.json(command), "horizon.mean", 0.52, 1e-9);
    assert_says(&desk.notes(command), &["ended early"]);
}

#[test]
fn each_file_is_a_run_whatever_its_name() {
    let names = ["a", "b", "c"].map(|run| format!("forecast-tensorboard-{run}.csv"));
    let desk = Desk::with_inputs(&names.each_ref().map(String::as_str));
    for (run, name) in names.iter().enumerate() {
        desk.write(&format!("logs/{run}/progress.csv"), desk.read(name));
    }
    desk.write("logs/0/config.json", "{\n  \"lr\": 0.1\n}\n");
    desk.write("logs/0/model.zip", [0, 1, 2]);
    for arguments in [&*names.join(" "), "logs", "logs logs/1/progress.csv"] {
        let summary = desk.json(&format!("forecast {arguments}"));
        assert_eq!(summary["outlook"]["runs"], 3);
        assert_near(&summary, "forecast.limit.mean", 0.8, 0.005);
    }
    assert_says(&desk.notes("forecast logs"), &["1 file of other kinds", "config.json"]);
    let piped = succeeded(desk.shell("cat forecast-*.csv | gzip | m2ical forecast - --json"));
    let piped: Value = serde_json::from_str(&piped).unwrap();
    assert_eq!(piped["outlook"], desk.json("forecast logs")["outlook"]);
}

#[test]
fn what_the_real_tools_wrote_gives_one_forecast() {
    let desk = with_written_logs();
    let expected = figures(&desk, "logs/pandas.csv");
    assert_eq!(expected[1]["runs"], 3);
    for arguments in [
        "pandas-index.csv.gz",
        "pandas-german.csv",
        "pandas.jsonl",
        "pandas-printed.txt",
        "pandas-pivot.csv",
        "pandas-melted.csv --strength win_rate",
        "numpy.txt",
        "numpy.csv",
        "python.jsonl --strength win_rate",
        "tensorboard",
        "tensorboardx --strength eval/win_rate",
    ] {
        assert_eq!(figures(&desk, &format!("logs/{arguments}")), expected, "{arguments}");
    }
    desk.fails(
        "forecast logs/tensorboardx",
        2,
        &["\"eval/win_rate\", \"train/loss\"", "--strength"],
    );
    desk.fails("forecast logs/pandas-melted.csv", 2, &["\"variable\"", "--strength"]);
}

#[test]
fn an_event_file_that_is_cut_gives_its_whole_records_and_a_damaged_one_is_refused() {
    let desk = with_written_logs();
    let path =
        fs::read_dir(desk.path("logs/tensorboard/seed1")).unwrap().next().unwrap().unwrap().path();
    let whole = fs::read(&path).unwrap();
    let cut = &whole[..whole.len() - 5];
    for bytes in [cut.to_vec(), [cut, &[0; 4096]].concat()] {
        fs::write(&path, bytes).unwrap();
        assert_says(
            &desk.notes("forecast logs/tensorboard"),
            &["38 rows of 3 runs", "seed1", "cut short"],
        );
    }
    let mut damaged = whole.clone();
    damaged[whole.len() / 2] ^= 1;
    fs::write(&path, damaged).unwrap();
    desk.fails("forecast logs/tensorboard", 2, &["seed1", "event ", "checksum"]);
}

/// Rows of `seed,step,reward`, each after the `prefix`.
fn rows(prefix: &str, seeds: std::ops::Range<u32>, level: f64) -> String {
    let row = |seed: u32, step: u32| {
        format!("{prefix}{seed},{step},{}\n", level + f64::from(seed) - 100.0 / f64::from(1 + step))
    };
    seeds.flat_map(|seed| (0..12).map(move |step| row(seed, step))).collect()
}

#[test]
fn variants_are_never_pooled_in_silence() {
    let desk = Desk::new();
    let header = "task,seed,step,reward\n";
    desk.write(
        "distinct.csv",
        [header, &rows("hop,", 0..3, 200.0), &rows("walk,", 3..6, 900.0)].concat(),
    );
    desk.write(
        "shared.csv",
        [header, &rows("hop,", 0..3, 200.0), &rows("walk,", 0..3, 900.0)].concat(),
    );
    desk.write("one.csv", [header, &rows("hop,", 0..3, 200.0)].concat());
    desk.write("unnamed.csv", ["who,step,reward\n", &rows("agent ", 0..3, 200.0)].concat());
    desk.write("files/hop.csv", ["seed,step,reward\n", &rows("", 0..3, 200.0)].concat());
    desk.write("files/walk.csv", ["seed,step,reward\n", &rows("", 0..3, 900.0)].concat());

    assert_says(&desk.notes("forecast distinct.csv"), &["pooled", "--group task"]);
    assert!(!desk.notes("forecast one.csv").contains("pooled"));
    desk.fails("forecast shared.csv", 2, &["\"hop\", \"walk\"", "--group task"]);
    desk.fails("forecast unnamed.csv", 2, &["--run who"]);
    assert_says(&desk.notes("forecast files"), &["6 runs", "--group file"]);
    assert_eq!(
        desk.json("forecast files --group file")["groups"][1]["mean"],
        desk.json("forecast shared.csv --group task")["groups"][1]["mean"]
    );
}

#[test]
fn measures_of_one_run_are_not_taken_for_runs() {
    let desk = Desk::new();
    let body: String = (0..12).map(|epoch| format!("{epoch},0.8,0.7,0.6\n")).collect();
    desk.write("keras.csv", format!("epoch,accuracy,loss,val_accuracy\n{body}"));
    desk.write("top.csv", format!("epoch,top1,top3,top5\n{body}"));
    desk.write("named.csv", format!("epoch,alpha,beta,gamma\n{body}"));
    desk.fails(
        "forecast keras.csv",
        2,
        &["\"accuracy\", \"loss\", \"val_accuracy\"", "--strength"],
    );
    desk.fails("forecast top.csv", 2, &["--strength", "--wide"]);
    assert_near(
        &desk.json("forecast keras.csv --strength val_accuracy"),
        "horizon.mean",
        0.6,
        0.005,
    );
    assert_near(&desk.json("forecast top.csv --wide"), "horizon.mean", 0.7, 0.005);
    assert_near(&desk.json("forecast named.csv"), "horizon.mean", 0.7, 0.005);

    let download = format!("Wall time,Step,Value\n{}", rows("", 0..1, 200.0));
    desk.write("downloads/run-a-tag-loss.csv", &download);
    desk.write("downloads/run-a-tag-reward.csv", &download);
    desk.fails("forecast downloads", 2, &["\"loss\", \"reward\"", "--strength"]);
    assert_eq!(desk.json("forecast downloads --strength reward")["outlook"]["runs"], 1);

    desk.write("fit/train/log.csv", &download);
    desk.write("fit/train.csv", &download);
    desk.write("fit/validation.csv", &download);
    desk.fails("forecast fit", 2, &["train", "validation", "not two runs"]);
}

#[test]
fn episodes_are_averaged_so_that_a_lucky_one_reaches_no_target() {
    use m2ical_montecarlo::Seed;
    const EPISODES: u64 = 2000;
    let desk = Desk::new();
    for run in 0..3 {
        let mut text =
            String::from("#{\"t_start\": 1700000000.0, \"env_id\": \"CartPole-v1\"}\nr,l,t\n");
        for episode in 0..EPISODES {
            let noise = Seed::new(run).at(episode).stream().bits();
            // Returns are uniform within 150 of a mean that soon levels off at 300.
            let mean = 300.0 - 200.0 * libm::exp(-(episode as f64) / 150.0);
            text += &format!(
                "{:.1},{},{episode}.5\n",
                mean + (noise % 301) as f64 - 150.0,
                20 + noise % 61
            );
        }
        desk.write(&format!("logs/{run}/monitor.csv"), text);
    }
    let summary = desk.json("forecast logs --target 420 --iterations 98000");
    // A bin has 50 episodes of each run, whose deviation is 87.
    assert_near(&summary, "horizon.mean", 300.0, 4.0 * 87.0 / 150.0_f64.sqrt());
    assert!(summary["target"]["iteration"].is_null());
    assert_says(&desk.notes("forecast logs"), &["6000 rows of 3 runs", "40 bins"]);
    assert!(!desk.notes("forecast logs --bins 0").contains("bins"));
}

#[test]
fn stable_baselines_folders_count_each_run_once() {
    let desk = Desk::new();
    for run in 0..3 {
        let mut table = String::from(
            "time/iterations,rollout/ep_rew_mean,time/fps,time/total_timesteps,train/loss\n",
        );
        let mut lines = String::new();
        for update in 1..=12 {
            let reward = 200.5 + f64::from(run) - 120.0 / f64::from(update);
            let steps = 2048 * update;
            table += &format!(
                "{update},{reward},900,{steps},{}\n",
                if update == 1 { "" } else { "0.5" }
            );
            lines += &format!(
                "{{\"rollout/ep_rew_mean\": {reward}, \"time/total_timesteps\": {steps}}}\n"
            );
        }
        desk.write(&format!("logs/{run}/progress.csv"), table);
        desk.write(&format!("logs/{run}/progress.json"), lines);
        desk.write(
            &format!("logs/{run}/0.monitor.csv"),
            "#{\"t_start\": 5.0}\nr,l,t\n1,10,1\n3,10,3\n5,10,5\n",
        );
        desk.write(
            &format!("logs/{run}/1.monitor.csv"),
            "#{\"t_start\": 6.0}\nr,l,t\n2,10,1\n4,10,3\n6,10,5\n",
        );
    }
    let notes = desk.notes("forecast logs --strength rollout/ep_rew_mean");
    assert_says(&notes, &["36 rows of 3 runs", "time/total_timesteps", "another format"]);
    desk.fails("forecast logs", 2, &["rollout/ep_rew_mean", "--strength"]);

    // The environments of a run take turns, so its sixth episode ends at step 60.
    let by_episode = desk.json("forecast logs --strength r --iterations 60");
    assert_eq!(by_episode["outlook"]["runs"], 3);
    assert_near(&by_episode, "horizon.mean", 6.0, 0.0);
}

#[test]
fn what_is_too_large_is_refused_in_little_memory() {
    let desk = Desk::new();
    succeeded(desk.shell(
        "head -c 1048576 /dev/zero | tr '\\0' 1 | gzip > part.gz
         for copy in $(seq 200); do cat part.gz; done > bomb.csv.gz
         mkdir -p loop/inner many
         ln -s .. loop/inner/back
         cd many && seq 100001 | xargs touch",
    ));
    for (path, cause) in [
        ("bomb.csv.gz", "unpacks to more than the limit of 128 MiB"),
        ("loop", "in a loop"),
        ("many", "limit of 100000 files"),
    ] {
        let output = desk.shell(&format!("ulimit -v 120000; m2ical forecast {path}"));
        assert_eq!(output.status.code(), Some(2));
        assert_says(&String::from_utf8_lossy(&output.stderr), &[path, cause]);
    }
}

#[test]
fn names_from_files_stay_text() {
    let desk = Desk::new();
    for (name, level) in [("<img src=x>", 200.0), ("=1+1", 300.0)] {
        let text = ["seed,step,<b>reward\n", &rows("", 0..3, level)].concat();
        desk.write(&format!("logs/{name}.csv"), text);
    }
    desk.text("forecast logs --group file --out a");
    let report = desk.read("a/report.html");
    assert!(report.contains("&lt;img src=x&gt;") && report.contains("&lt;b&gt;reward"));
    for (name, text) in desk.results("a").iter().filter(|(name, _)| !name.ends_with(".json")) {
        assert!(!text.contains("<img") && !text.contains("<b>") && !text.contains(",=1"), "{name}");
    }
}
