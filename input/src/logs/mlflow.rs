//! One metric of an MLflow run, whose lines are `clock value step`.

use std::path::{Path, PathBuf};

use m2ical_files::text::{self, DATA_BYTES};

use super::mlflow_store::{Entry, MOST_SETTING_BYTES, entries, is_metric, meta};
use super::names::{self, listed, quoted};
use super::options::LogOptions;
use super::piece::{FileLog, Format};
use super::refusal::Refusal;
use super::table;
use crate::Fault;
use crate::sheet::Sheet;

/// Names are not unique, so each is followed by this much of the run's identifier.
const ID_LETTERS: usize = 8;

/// The file of one metric, in a run.
pub(super) struct Metric {
    run: PathBuf,
    name: String,
    pub(super) path: PathBuf,
}

impl Metric {
    /// The metric that `options` ask for, if the `path` is a run; or the one that the `path` is.
    pub(super) fn at(path: &Path, options: &LogOptions) -> Result<Option<Self>, Refusal> {
        let is_folder = path.is_dir();
        let run = match is_folder {
            true => Some(path),
            false if path.extension().is_some() || !path.is_file() => None,
            false => {
                path.ancestors().find(|folder| folder.ends_with("metrics")).and_then(Path::parent)
            }
        };
        let Some(run) = run.filter(|_| is_folder || is_metric(path)) else { return Ok(None) };
        let mut metrics = entries(&run.join("metrics"))?;
        metrics.retain(|metric| is_folder || metric.path == path);
        let names: Vec<&str> = metrics.iter().map(|metric| metric.name.as_str()).collect();
        let found = match &options.strength {
            Some(wanted) => names::matching(&names, wanted),
            None => names::indices(&names, |name| {
                !names::is_incidental(name) && !name.starts_with("system/")
            }),
        };
        match found[..] {
            [only] => {
                let Entry { name, path } = metrics.swap_remove(only);
                Ok(Some(Self { run: run.into(), name, path }))
            }
            [] => {
                let wanted = quoted(options.strength.as_deref().unwrap_or("strength"));
                let cause = format!("there is no metric {wanted} among {}", listed(names));
                Err(options.missing("strength", cause))
            }
            _ => {
                let choices = listed(found.iter().map(|&index| names[index]));
                Err(options.ambiguous(
                    "strength",
                    format!("the measure may be any of the metrics {choices}"),
                ))
            }
        }
    }

    pub(super) fn read(&self, options: &LogOptions) -> Result<FileLog, Refusal> {
        let in_metric = |refusal: Refusal| Refusal {
            cause: format!("in the metric {}, {}", quoted(&self.name), refusal.cause),
            ..refusal
        };
        let text = text::read(&self.path, DATA_BYTES).map_err(|error| error.to_string())?;
        let mut notes = Vec::new();
        let rows = rows_of(&text, &mut notes).map_err(|cause| in_metric(cause.into()))?;
        let mut plain = options.clone();
        plain.strength = Some(self.name.clone());
        plain.group = None;
        plain.run = None;
        let names = vec!["step".into(), self.name.clone()];
        let mut log =
            table::read_under(names, Sheet::divided_by(&rows, b','), &plain).map_err(in_metric)?;
        log.format = Format::Mlflow;
        log.notes.extend(notes);
        self.label(&mut log, options)?;
        Ok(log)
    }

    /// Gives the run its name, and its parameters as its settings and its group.
    fn label(&self, log: &mut FileLog, options: &LogOptions) -> Result<(), Refusal> {
        let parameters = entries(&self.run.join("params"))?;
        let mut values = Vec::new();
        for parameter in &parameters {
            let value = text::read(&parameter.path, MOST_SETTING_BYTES)
                .map_err(|error| error.to_string())?;
            values.push(value.trim().to_string());
        }
        log.columns = parameters.into_iter().map(|parameter| parameter.name).collect();
        let named =
            |option: &'static str, wanted: &String| match names::matching(&log.columns, wanted)[..]
            {
                [only] => Ok(values[only].clone()),
                _ => {
                    let cause = format!(
                        "there is no one parameter {} among [{}]",
                        quoted(wanted),
                        listed(&log.columns)
                    );
                    Err(options.missing(option, cause))
                }
            };
        let experiment = || meta(self.run.parent()?, "name");
        let group = match options.group.as_ref().map(|wanted| named("group", wanted)) {
            Some(Err(_)) if options.grouping().is_some() => None,
            Some(Err(refusal)) if options.group.as_deref() == Some("experiment") => {
                Some(experiment().ok_or(refusal)?)
            }
            outcome => outcome.transpose()?,
        };
        let own_name = meta(&self.run, "run_name").filter(|name| !name.is_empty());
        let name = own_name
            .zip(meta(&self.run, "run_id"))
            .map(|(name, id)| format!("{name} {}", String::from_iter(id.chars().take(ID_LETTERS))));
        let asked_run = options.run.as_ref().filter(|wanted| *wanted != "run");
        let name = asked_run.map(|wanted| named("run", wanted)).transpose()?.or(name);
        for piece in &mut log.pieces {
            piece.run.clone_from(&name);
            piece.group.clone_from(&group);
            piece.settings = values.iter().map(|value| value.as_str().into()).enumerate().collect();
        }
        Ok(())
    }
}

/// A metric's steps and values, line for line.
fn rows_of(text: &str, notes: &mut Vec<String>) -> Result<String, Fault> {
    let (whole, cut) = text.split_at(text.rfind('\n').map_or(0, |end| end + 1));
    // MLflow ends every line, so a last one without its step is still being written.
    let is_cut = !cut.is_empty() && cut.split_whitespace().count() < 3;
    if is_cut {
        notes.push("the last line is cut short, and was skipped".into());
    }
    let lines = || if is_cut { whole } else { text }.lines().map(str::split_whitespace);
    let has_steps = lines().any(|mut cells| cells.nth(2).is_some_and(|step| step != "0"));
    if !has_steps && lines().nth(1).is_some() {
        notes.push("the values have no steps, so these are counted from 0".into());
    }
    let mut rows = String::new();
    for (index, mut cells) in lines().enumerate() {
        if cells.next().is_some() {
            let value = cells.next().filter(|value| value.parse::<f64>().is_ok());
            let value = value
                .ok_or_else(|| format!("line {}: this is no clock, value and step", index + 1))?;
            match has_steps {
                true => crate::formats::write_text(cells.next().unwrap_or_default(), &mut rows),
                false => rows.push_str(&index.to_string()),
            }
            rows.extend([",", value]);
        }
        rows.push('\n');
    }
    Ok(rows)
}
