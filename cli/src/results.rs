//! Opening results and publishing them, and the command `report`.

use std::path::{Path, PathBuf};

use m2ical_report::{Answer, File, Text, check_folder, draw_tune};
use m2ical_runner::results::Results;
use m2ical_runner::results::answers::TuneAnswer;
use m2ical_runner::{Error, Experiment};
use serde::Serialize;

use crate::session::{Done, Session};

pub(crate) fn default_folder(file: &Path) -> PathBuf {
    Path::new("results").join(file.file_stem().unwrap_or_default())
}

/// Opens a results folder with `open`, and warns if a larger run has been begun in it.
pub(crate) fn open_results<T>(
    session: &Session,
    folder: &Path,
    open: fn(&Path) -> Result<T, Error>,
) -> Result<T, Error> {
    let opened = open(folder)?;
    if let Some(warning) = Results::superseded(folder) {
        session.warn(&warning);
    }
    Ok(opened)
}

fn whereabouts(folder: &Path) -> String {
    format!("Report: {}", folder.join("report.html").display())
}

/// Writes a report that has no results folder, and returns the line that says where it is.
pub(crate) fn write_report(
    session: &Session,
    files: &[File],
    folder: &Path,
) -> Result<String, Error> {
    session.notes(&m2ical_report::save_apart(files, folder)?);
    Ok(whereabouts(folder))
}

/// The same for the report on some results.
fn write_beside_results(session: &Session, files: &[File], folder: &Path) -> Result<String, Error> {
    session.notes(&m2ical_report::save(files, folder)?);
    Ok(whereabouts(folder))
}

/// Draws the report on some `results`, and returns their text.
pub(crate) fn draw_results(
    session: &Session,
    results: &Results,
    folder: &Path,
) -> Result<Text, Error> {
    let mut text = Text::from(Answer::of(&results.summary));
    text.lines.push(write_beside_results(session, &m2ical_report::draw(results), folder)?);
    Ok(text)
}

/// Draws the report, and prints the answer.
pub(crate) fn publish(session: &Session, results: &Results, folder: &Path) -> Done {
    session.answer(&results.summary, draw_results(session, results, folder)?)
}

/// The same for a tune.
pub(crate) fn publish_tune(session: &Session, tune: &TuneAnswer, folder: &Path) -> Done {
    let mut text = Text::from(tune);
    text.lines.push(write_beside_results(session, &draw_tune(tune), folder)?);
    session.answer(tune, text)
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

/// What the report on several folders says, and where it is.
#[derive(Serialize)]
struct Compared {
    answer: String,
    details: Vec<String>,
    report: String,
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

    /// The output folder, unless other results have their report there.
    fn checked_output_folder(&self) -> Result<PathBuf, Error> {
        let folder = self.output_folder();
        let is_own_folder = self.dirs.len() == 1 && canonical(&folder) == canonical(&self.dirs[0]);
        if !is_own_folder {
            check_folder(&folder)?;
        }
        Ok(folder)
    }

    pub(crate) fn run(self, session: &Session) -> Done {
        let mut all = Vec::new();
        for dir in &self.dirs {
            if let Some(tune) = TuneAnswer::open(dir)? {
                if self.dirs.len() > 1 {
                    let cause = "this holds a tune, which cannot be compared; give it alone";
                    return Err(Error::in_file(dir, cause));
                }
                return publish_tune(session, &tune, &self.checked_output_folder()?);
            }
            all.push((self.label(dir), open_results(session, dir, Experiment::open_results)?));
        }
        let folder = self.checked_output_folder()?;
        if let [(_, results)] = &all[..] {
            return publish(session, results, &folder);
        }
        let (answer, files) = m2ical_report::compare(&all);
        let compared = Compared {
            answer: answer.sentence.clone(),
            details: answer.details.clone(),
            report: folder.join("report.html").display().to_string(),
        };
        let mut text = Text::from(answer);
        text.lines.push(write_report(session, &files, &folder)?);
        session.answer(&compared, text)
    }
}
