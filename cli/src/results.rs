//! Opening results and publishing them, and the command `report`.

use std::path::{Path, PathBuf};

use m2ical_report::{Answer, File};
use m2ical_runner::results::folder::{FINISHED, Ledger, is_claimed, take_sync_note};
use m2ical_runner::results::{Figures, Results};
use m2ical_runner::{Error, Experiment, Observer};
use serde_json::json;

use crate::session::{Done, Session, pretty};

pub(crate) fn default_folder(file: &Path) -> PathBuf {
    Path::new("results").join(file.file_stem().unwrap_or_default())
}

fn holds_results(folder: &Path) -> bool {
    folder.join("summary.json").exists() || is_claimed(folder)
}

/// In a results folder, the report would take the place of the folder's own.
pub(crate) fn check_report_folder(folder: &Path) -> Done {
    let cause = if folder.is_file() {
        "this is a file; choose a folder with --out"
    } else if holds_results(folder) {
        "this holds other results; choose another folder with --out"
    } else {
        return Ok(());
    };
    Err(Error::in_file(folder, cause))
}

/// Opens a results folder with `open`, and warns if a larger run has been begun in it.
pub(crate) fn open_results<T>(
    session: &Session,
    folder: &Path,
    open: fn(&Path) -> Result<T, Error>,
) -> Result<T, Error> {
    let opened = open(folder)?;
    if folder.join(FINISHED).is_file() {
        session.warn(&format!(
            "{}: the run with raised settings is not finished; these are the earlier results, \
             of the settings in {FINISHED}",
            folder.display()
        ));
    }
    Ok(opened)
}

/// Returns the line that says where the report is. A user's file that is in the way is kept aside
/// in a results folder; any other folder is the user's own, and is refused.
pub(crate) fn write_report(
    session: &Session,
    files: &[File],
    folder: &Path,
) -> Result<Vec<String>, Error> {
    let mut ledger = Ledger::open(folder, "report", m2ical_report::looks_drawn);
    if !holds_results(folder)
        && let Some(file) =
            files.iter().find(|file| ledger.would_lose(&file.name, file.text.as_bytes()))
    {
        return Err(Error::in_file(
            &folder.join(&file.name),
            "the report would overwrite this, which m2ical did not write or which was edited; \
             it is left as it is, so choose another folder with --out",
        ));
    }
    for file in files {
        ledger.write(&file.name, file.text.as_bytes())?;
    }
    ledger.close()?.iter().for_each(|note| session.note(note));
    if let Some(note) = take_sync_note() {
        session.note(note);
    }
    Ok(vec![format!("Report: {}", folder.join("report.html").display())])
}

/// Draws the report, and prints the answer.
pub(crate) fn publish(session: &Session, results: &Results, folder: &Path) -> Done {
    let lines = write_report(session, &m2ical_report::draw(results), folder)?;
    session.answer(Answer::of(&results.summary), || results.summary.to_json(), lines)
}

#[derive(clap::Args)]
pub(crate) struct Report {
    /// The results folders
    #[arg(required = true)]
    dirs: Vec<PathBuf>,
    /// Where to draw [default: the folder itself; for several, FIRST-vs-SECOND beside the first]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

/// The canonical path, or the path as given if it has none.
fn canonical(dir: &Path) -> PathBuf {
    dir.canonicalize().unwrap_or_else(|_| dir.to_path_buf())
}

fn folder_name(dir: &Path) -> String {
    canonical(dir).file_name().unwrap_or_default().to_string_lossy().into_owned()
}

/// An older folder does not state what it was measured on, but its experiment tells.
fn open_to_compare(dir: &Path) -> Result<Results, Error> {
    let mut results = Results::open(dir)?;
    let Figures { conditions, ranking, .. } = &results.summary.figures;
    if conditions.is_none()
        && ranking.is_none()
        && let Ok(experiment) = Experiment::in_folder(dir)
    {
        experiment.complete(&mut results.summary);
    }
    Ok(results)
}

impl Report {
    /// A folder's name in the report: its path as given, if another folder has the same name.
    fn label(&self, dir: &Path) -> String {
        let name = folder_name(dir);
        let is_ambiguous = self.dirs.iter().filter(|other| folder_name(other) == name).count() > 1;
        if is_ambiguous { dir.display().to_string() } else { name }
    }

    fn output_folder(&self) -> PathBuf {
        if let Some(out) = &self.out {
            return out.clone();
        }
        let [first, second, more @ ..] = &self.dirs[..] else { return self.dirs[0].clone() };
        let mut name = format!("{}-vs-{}", folder_name(first), folder_name(second));
        if !more.is_empty() {
            name += &format!("-and-{}-more", more.len());
        }
        canonical(first).with_file_name(name)
    }

    pub(crate) fn run(self, session: &Session) -> Done {
        let mut all = Vec::new();
        for dir in &self.dirs {
            all.push((self.label(dir), open_results(session, dir, open_to_compare)?));
        }
        let folder = self.output_folder();
        let is_own_folder = all.len() == 1 && canonical(&folder) == canonical(&self.dirs[0]);
        if folder.is_file() {
            return Err(Error::in_file(&folder, "this is a file; choose a folder with --out"));
        }
        if holds_results(&folder) && !is_own_folder {
            return Err(Error::Input(format!(
                "{}: this holds results with a report of their own; choose another folder with \
                 --out",
                folder.display()
            )));
        }
        if let [(_, results)] = &all[..] {
            return publish(session, results, &folder);
        }
        let (answer, files) = m2ical_report::compare(&all);
        let json = json!({
            "answer": answer.sentence,
            "details": answer.details,
            "report": folder.join("report.html").to_string_lossy(),
        });
        session.answer(answer, || pretty(json), write_report(session, &files, &folder)?)
    }
}
