//! What a results folder holds.

mod curve;
mod model;
mod outlook;
mod summary;
mod sweep;

use std::path::Path;

pub use curve::Row;
pub(crate) use model::ClassicModel;
pub use model::{Chain, Model};
pub use outlook::{Backtest, CourseWeight, Group, Outlook, Point, Reruns, Standing, Target};
pub use summary::{
    Figures, Final, Forecast, Grid, Limit, Predecessors, Rated, Standings, Summary, Verdict,
};
pub use sweep::{Cell, Comparison, Sweep, SweepAxis, compare};

use crate::error::Result;
use crate::input::text;
use crate::{Error, limits, write_whole};

/// A results folder, without its players.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Results {
    /// `summary.json`
    pub summary: Summary,
    /// `curve.csv`
    pub curve: Vec<Row>,
    /// `runs.csv`: each run's measurements over time, unless it is a sweep or has over 100 runs.
    pub runs: Vec<Vec<(u64, f64)>>,
    /// `model.json`, which a forecast has unless it is a sweep.
    pub model: Option<Model>,
    /// The text of `experiment.ron`, unless the results come from logs.
    pub experiment: Option<String>,
}

impl Results {
    /// Reads a finished folder.
    pub fn open(folder: &Path) -> Result<Self> {
        let present = |name: &str| Some(folder.join(name)).filter(|path| path.is_file());
        let unfinished = || match present("experiment.ron") {
            Some(_) => Error::in_file(
                folder,
                "this run is not finished; run it again, or merge its shards",
            ),
            None => Error::in_file(folder, "this is not a results folder: it has no summary.json"),
        };
        let path = present("summary.json").ok_or_else(unfinished)?;
        let summary: Summary = text::read_json(&path)?;
        if !summary.is_consistent() {
            return Err(Error::in_file(&path, "its parts do not fit each other; was it edited?"));
        }
        Ok(Self {
            summary,
            curve: read_csv(&folder.join("curve.csv"))?,
            runs: present("runs.csv").map_or(Ok(Vec::new()), |path| read_runs(&path))?,
            model: present("model.json").map(|path| text::read_json(&path)).transpose()?,
            experiment: present("experiment.ron")
                .map(|path| text::read(&path, limits::EXPERIMENT_BYTES))
                .transpose()?,
        })
    }

    /// The summary comes last: a folder that has one is finished.
    pub(crate) fn write(&self, folder: &Path) -> Result<()> {
        write_whole(&folder.join("curve.csv"), &curve::write(&self.curve))?;
        if self.runs.is_empty() {
            // A smaller run in this folder may have had one.
            let _ = std::fs::remove_file(folder.join("runs.csv"));
        } else {
            let rows = self.runs.iter().zip(1..).flat_map(|(run, number): (_, usize)| {
                run.iter().map(move |(at, value)| {
                    [number.to_string(), at.to_string(), value.to_string()].map(Some).into()
                })
            });
            write_whole(
                &folder.join("runs.csv"),
                &to_csv(&RUN_COLUMNS.map(String::from), &rows.collect::<Vec<_>>()),
            )?;
        }
        if let Some(model) = &self.model {
            write_whole(
                &folder.join("model.json"),
                (serde_json::to_string(model).expect("a model is plain data") + "\n").as_bytes(),
            )?;
        }
        if let Some(sweep) = &self.summary.sweep {
            write_whole(&folder.join("table.csv"), &sweep.table())?;
        }
        write_whole(&folder.join("summary.json"), (self.summary.to_json() + "\n").as_bytes())
    }
}

/// What `m2ical forecast` reads.
const RUN_COLUMNS: [&str; 3] = ["run", "iteration", "strength"];

fn read_runs(path: &Path) -> Result<Vec<Vec<(u64, f64)>>> {
    let mut runs = std::collections::BTreeMap::<usize, Vec<_>>::new();
    read_csv(path)?
        .into_iter()
        .for_each(|(run, at, value)| runs.entry(run).or_default().push((at, value)));
    Ok(runs.into_values().collect())
}

fn read_csv<T: serde::de::DeserializeOwned>(path: &Path) -> Result<Vec<T>> {
    let text = text::read(path, limits::DATA_BYTES)?;
    let rows = csv::ReaderBuilder::new()
        .trim(csv::Trim::All)
        .from_reader(text.as_bytes())
        .into_deserialize();
    rows.collect::<std::result::Result<_, _>>().map_err(|cause| Error::in_file(path, cause))
}

/// CSV of the first column and those that have a value in any row. A spreadsheet would run
/// text that starts like a formula, so such text gets a leading apostrophe.
fn to_csv(header: &[String], rows: &[Vec<Option<String>>]) -> Vec<u8> {
    let used: Vec<usize> = (0..header.len())
        .filter(|&column| column == 0 || rows.iter().any(|row| row[column].is_some()))
        .collect();
    let inert = |cell: &str| {
        let formula = cell.trim_start().starts_with(['=', '+', '-', '@'])
            && !cell.parse::<f64>().is_ok_and(f64::is_finite);
        if formula || cell.starts_with(['\t', '\r']) {
            format!("'{cell}")
        } else {
            cell.to_string()
        }
    };
    let mut writer = csv::Writer::from_writer(Vec::new());
    let mut write = |cell: &dyn Fn(usize) -> String| {
        writer.write_record(used.iter().map(|&column| cell(column))).expect("it writes to memory")
    };
    write(&|column| inert(&header[column]));
    rows.iter().for_each(|row| write(&|column| inert(row[column].as_deref().unwrap_or_default())));
    writer.into_inner().expect("it writes to memory")
}
