//! Reading and writing a whole folder.

use std::cell::OnceCell;
use std::path::{Path, PathBuf};

use m2ical_files::{Error, Result, text};

use crate::curve::{self, Row};
use crate::folder::{self, Ledger, Turn};
use crate::logged::Logged;
use crate::model::Model;
use crate::stored::stored;
use crate::summary::Summary;
use crate::table::to_csv;

const LOGS: &str = "logs.json";

stored! {
    /// A results folder, without its players.
    #[derive(Clone, Debug, PartialEq)]
    pub struct Results, built from ResultsParts {
        /// `summary.json`
        pub summary: Summary,
        /// `curve.csv`
        pub curve: Vec<Row>,
        /// `runs.csv`: each run's measurements over time, unless it is a sweep or has over 100 runs.
        pub runs: Vec<Vec<(u64, f64)>>,
        /// `model.json`, which a forecast has unless it is a sweep.
        pub model: Option<Model>,
        /// `logs.json`, which a forecast from logs has. Older folders lack it.
        pub logs: Option<Logged>,
        /// The text of the experiment that gave these results, unless they come from logs.
        pub experiment: Option<String>,
    }
}

impl Results {
    /// Reads a finished folder.
    ///
    /// # Errors
    /// [`Error::Input`] if it is unfinished, damaged, or from a later release.
    pub fn open(folder: &Path) -> Result<Self> {
        let present = |name: &str| Some(folder.join(name)).filter(|path| path.is_file());
        let unfinished = || match present(folder::COPY) {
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
            logs: present(LOGS).map(|path| text::read_json(&path)).transpose()?,
            experiment: match present(folder::FINISHED) {
                Some(path) => Some(text::read(&path, text::EXPERIMENT_BYTES)?),
                None => folder::read_claim(folder)?,
            },
        })
    }

    /// A warning if a larger run has been begun in `folder`, so that its results are the earlier ones.
    pub fn superseded(folder: &Path) -> Option<String> {
        folder.join(folder::FINISHED).is_file().then(|| {
            format!(
                "{}: the run with raised settings is not finished; these are the earlier results, \
                 of the settings in {}",
                folder.display(),
                folder::FINISHED
            )
        })
    }

    /// Every file, by name. The summary comes last: a folder that has one is finished.
    fn files(&self) -> Vec<(&'static str, Vec<u8>)> {
        let mut files = vec![("curve.csv", curve::write(&self.curve))];
        if !self.runs.is_empty() {
            files.push(("runs.csv", runs_to_csv(&self.runs)));
        }
        if let Some(model) = &self.model {
            let json = serde_json::to_string(model).expect("a model is plain data");
            files.push(("model.json", (json + "\n").into_bytes()));
        }
        if let Some(logs) = &self.logs {
            let json = serde_json::to_string(logs).expect("logs are plain data");
            files.push((LOGS, (json + "\n").into_bytes()));
        }
        if let Some(sweep) = &self.summary.sweep {
            files.push(("table.csv", sweep.table()));
        }
        files.push(("summary.json", (self.summary.to_json() + "\n").into_bytes()));
        files
    }

    /// Writes an experiment's results, in place of any earlier ones.
    #[doc(hidden)]
    pub fn write(&self, ledger: &mut Ledger) -> Result<()> {
        if self.runs.is_empty() {
            // A smaller run in this folder may have had one.
            ledger.remove("runs.csv")?;
        }
        self.files().iter().try_for_each(|(name, bytes)| ledger.write(name, bytes))
    }

    /// Saves results that come from no experiment: in `folder` if given, and else in the first of
    /// `base`, `base-2`, … that is empty or holds the same. Returns where.
    pub fn save_in(&self, folder: Option<&Path>, base: &Path) -> Result<PathBuf> {
        self.save_over(folder, base, |_| false)
    }

    /// Likewise, where a folder of earlier logs will also do if those are `outgrown`, and nothing
    /// in it was edited.
    pub(crate) fn save_over(
        &self,
        folder: Option<&Path>,
        base: &Path,
        outgrown: impl Fn(&Logged) -> bool,
    ) -> Result<PathBuf> {
        let files = self.files();
        let open_ledger = |path: &Path| Ledger::open(path, "results", |_| false);
        let can_update = |path: &Path| {
            let ledger = open_ledger(path);
            text::read_json(&path.join(LOGS)).is_ok_and(|earlier| outgrown(&earlier))
                && !files.iter().any(|(name, bytes)| ledger.would_lose(name, bytes))
        };
        let fits = |path: &Path| {
            folder::is_vacant(path)
                || !folder::is_claimed(path) && (can_update(path) || self.are_in(path, &files))
        };
        // Another command may take the first free folder in the same moment.
        let stays_free = |path: &Path| fits(path).then(|| Turn::take(path)).filter(|_| fits(path));
        let turn = OnceCell::new();
        let takes = |path: &Path| stays_free(path).is_some_and(|taken| turn.set(taken).is_ok());
        let chosen = match folder {
            Some(named) => Some(named.to_path_buf()).filter(|path| takes(path)),
            None => Some(folder::first_that(base, takes)).filter(|_| turn.get().is_some()),
        };
        let Some(chosen) = chosen else {
            return Err(Error::in_file(
                folder.unwrap_or(base),
                "this holds something else, and is left as it is; choose another folder with --out",
            ));
        };
        let mut ledger = Ledger::open(&chosen, "results", |_| true);
        for (name, bytes) in &files {
            ledger.write(name, bytes)?;
        }
        ledger.close()?;
        Ok(chosen)
    }

    /// Whether `folder` holds the very same as these results, which have these `files`.
    fn are_in(&self, folder: &Path, files: &[(&str, Vec<u8>)]) -> bool {
        let is_same_or_absent = |(name, bytes): &(&str, Vec<u8>)| {
            std::fs::read(folder.join(name)).ok().is_none_or(|old| old == *bytes)
        };
        let mut data_files = files.iter().filter(|(name, _)| *name != "summary.json");
        data_files.all(is_same_or_absent)
            && text::read_json(&folder.join("summary.json"))
                .is_ok_and(|stored| self.summary.restates(&stored))
    }
}

/// What `m2ical forecast` reads.
const RUN_COLUMNS: [&str; 3] = ["run", "iteration", "strength"];

fn runs_to_csv(runs: &[Vec<(u64, f64)>]) -> Vec<u8> {
    let mut rows = Vec::new();
    for (run, number) in runs.iter().zip(1_usize..) {
        for (at, value) in run {
            rows.push([number.to_string(), at.to_string(), value.to_string()].map(Some).into());
        }
    }
    to_csv(&RUN_COLUMNS.map(String::from), &rows)
}

fn read_runs(path: &Path) -> Result<Vec<Vec<(u64, f64)>>> {
    let mut runs = std::collections::BTreeMap::<usize, Vec<_>>::new();
    read_csv(path)?
        .into_iter()
        .for_each(|(run, at, value)| runs.entry(run).or_default().push((at, value)));
    Ok(runs.into_values().collect())
}

fn read_csv<T: serde::de::DeserializeOwned>(path: &Path) -> Result<Vec<T>> {
    let text = text::read(path, text::DATA_BYTES)?;
    let rows = csv::ReaderBuilder::new()
        .trim(csv::Trim::All)
        .from_reader(text.as_bytes())
        .into_deserialize();
    rows.collect::<std::result::Result<_, _>>().map_err(|cause| Error::in_file(path, cause))
}
