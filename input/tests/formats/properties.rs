//! One made-up log is the same in every layout, and no damage to it causes a panic.

use std::fs;
use std::path::Path;

use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed};
use serde_json::{Map, Value, json};

use crate::read;
use crate::writers::{npy, sheet, xlsx, zip};

#[derive(Clone, Copy, Debug)]
enum Layout {
    Records,
    NestedRuns,
    KeyedRuns,
    Lists,
    Split,
    Printed,
    Workbook,
    Array,
    Arrays,
    Mlflow,
}

const LAYOUTS: [Layout; 10] = [
    Layout::Records,
    Layout::NestedRuns,
    Layout::KeyedRuns,
    Layout::Lists,
    Layout::Split,
    Layout::Printed,
    Layout::Workbook,
    Layout::Array,
    Layout::Arrays,
    Layout::Mlflow,
];

#[derive(Clone, Debug)]
struct Log {
    steps: Vec<u64>,
    runs: Vec<Vec<f64>>,
}

/// Values such as 1.125 look like thousands.
fn log() -> impl Strategy<Value = Log> {
    prop::collection::btree_set(0_u64..100_000, 6..12).prop_flat_map(|steps| {
        let value = (1001..2000).prop_map(|thousandths| f64::from(thousandths) / 1000.0);
        let runs = prop::collection::vec(prop::collection::vec(value, steps.len()), 2..4);
        runs.prop_map(move |runs| Log { steps: steps.iter().copied().collect(), runs })
    })
}

impl Log {
    fn points(&self) -> Vec<Vec<(u64, f64)>> {
        let timed = |run: &Vec<f64>| self.steps.iter().copied().zip(run.iter().copied()).collect();
        self.runs.iter().map(timed).collect()
    }

    fn rows<Row>(&self, row: impl Fn(usize, u64, f64) -> Row) -> Vec<Row> {
        let mut rows = Vec::new();
        for (seed, run) in self.points().into_iter().enumerate() {
            rows.extend(run.into_iter().map(|(step, score)| row(seed, step, score)));
        }
        rows
    }

    /// As `log` in the `folder`. A workbook takes its `damage` before it is packed.
    fn write(&self, layout: Layout, folder: &Path, damage: impl Fn(Vec<u8>) -> Vec<u8>) {
        let text = |value: Value| damage(value.to_string().into());
        let history = |run: &Vec<f64>| json!({"step": self.steps, "score": run});
        let steps = || self.steps.iter().map(|&step| step as f64);
        let values = self.runs.iter().flatten().copied();
        let shape = |rows: usize| format!("{rows}, {}", self.steps.len());
        let bytes = match layout {
            Layout::Records => text(json!({"log": self.rows(|seed, step, score| {
                json!({"seed": seed, "step": step, "eval": {"score": score}})
            })})),
            Layout::NestedRuns => {
                text(self.runs.iter().map(|run| json!({"history": history(run)})).collect())
            }
            Layout::KeyedRuns => {
                let runs =
                    (0..).zip(&self.runs).map(|(seed, run)| (format!("seed_{seed}"), history(run)));
                text(Map::from_iter(runs).into())
            }
            Layout::Lists => text(json!({"step": self.steps, "score": self.runs})),
            Layout::Split => text(json!({
                "columns": ["seed", "step", "score"],
                "data": self.rows(|seed, step, score| json!([seed, step, score])),
            })),
            Layout::Printed => {
                let lines = self.rows(|seed, step, score| {
                    format!("seed={seed} step: {step}, score={score}\nok\n")
                });
                damage(lines.concat().into())
            }
            Layout::Workbook => {
                let mut rows = self.rows(|seed, step, score| {
                    vec![seed.to_string(), step.to_string(), score.to_string()]
                });
                rows.insert(0, ["seed", "step", "score"].map(String::from).into());
                xlsx(&damage(sheet(&rows).into()))
            }
            Layout::Array => damage(npy(&shape(self.runs.len() + 1), steps().chain(values))),
            Layout::Arrays => damage(zip(&[
                ("step.npy", &npy(&format!("{},", self.steps.len()), steps())),
                ("score.npy", &npy(&shape(self.runs.len()), values)),
            ])),
            Layout::Mlflow => return self.write_store(&folder.join("log"), damage),
        };
        fs::write(folder.join("log"), bytes).unwrap();
    }

    fn write_store(&self, store: &Path, damage: impl Fn(Vec<u8>) -> Vec<u8>) {
        for (seed, run) in self.points().iter().enumerate() {
            let metrics = store.join(format!("{seed}/metrics"));
            let lines = run.iter().map(|(step, score)| format!("1900000000000 {score} {step}\n"));
            fs::create_dir_all(&metrics).unwrap();
            fs::write(metrics.join("score"), damage(String::from_iter(lines).into())).unwrap();
        }
    }
}

fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

fn damage() -> impl Strategy<Value = Vec<(Index, usize, &'static [u8])>> {
    let marks =
        "|[|]|{|}|(|,|:|=|\"|'| |\n|-|é|\x1b|NaN|null|[]|{}|1e999|99999999999|\0|<c r=\"B9\">|U|O";
    let marks = Vec::from_iter(marks.split('|').map(str::as_bytes));
    prop::collection::vec((any::<Index>(), 0..3_usize, select(marks)), 1..4)
}

proptest! {
    #![proptest_config(seeded(30))]

    #[test]
    fn every_layout_gives_the_same_runs(log in log()) {
        for layout in LAYOUTS {
            let folder = tempfile::tempdir().unwrap();
            log.write(layout, folder.path(), |bytes| bytes);
            let runs = read(&folder.path().join("log"), "score").map(|logs| logs.runs);
            prop_assert_eq!(runs, Ok(log.points()), "{:?}", layout);
        }
    }
}

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn damaged_files_are_read_soundly_or_refused(log in log(), layout in select(&LAYOUTS[..]), damage in damage()) {
        let folder = tempfile::tempdir().unwrap();
        log.write(layout, folder.path(), |mut bytes| {
            for (index, removed, mark) in &damage {
                let start = index.index(bytes.len());
                bytes.splice(start..bytes.len().min(start + removed), mark.iter().copied());
            }
            bytes
        });
        match read(&folder.path().join("log"), "score") {
            Ok(logs) => {
                prop_assert!(logs.runs.iter().flatten().all(|(_, value)| value.is_finite()));
                prop_assert!(logs.runs.iter().all(|run| run.is_sorted_by(|a, b| a.0 < b.0)));
            }
            Err(fault) => prop_assert!(fault.contains("log"), "{}", fault),
        }
    }
}
