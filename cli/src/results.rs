//! The commands that work on results: `report`, `whatif` and `plan`.

use std::path::{Path, PathBuf};

use m2ical_files::parse_count;
use m2ical_montecarlo::{Rule, Schedule, classic};
use m2ical_report::{Answer, File};
use m2ical_runner::results::folder::{FINISHED, Ledger, is_claimed, take_sync_note};
use m2ical_runner::results::{Figures, Results, Row};
use m2ical_runner::{Error, Experiment, Observer, StoredSamples};
use serde_json::{Value, json};

use crate::session::{Done, Session, pretty, table};

pub(crate) fn default_folder(file: &Path) -> PathBuf {
    Path::new("results").join(file.file_stem().unwrap_or_default())
}

fn holds_results(folder: &Path) -> bool {
    folder.join("summary.json").exists() || is_claimed(folder)
}

/// Opens a results folder with `open`, and warns if a larger run has been begun in it.
fn open_results<T>(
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
fn write_report(session: &Session, files: &[File], folder: &Path) -> Result<Vec<String>, Error> {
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

#[derive(clap::Args)]
pub(crate) struct Whatif {
    /// The results folder of a classic forecast
    dir: PathBuf,
    /// A rule (5/6; 2/3+0 is two of three as first), a fixed schedule (3/4,1000:5/6), or a dynamic one (3/4,5/6@150/1000)
    #[arg(long, visible_alias = "schedule")]
    rule: Schedule,
    /// How far to forecast [default: as far as the experiment did]
    #[arg(long, value_name = "N", value_parser = parse_count)]
    iterations: Option<u64>,
}

impl Whatif {
    pub(crate) fn run(self, session: &Session) -> Done {
        let samples = open_results(session, &self.dir, StoredSamples::open)?;
        let (figures, curve) =
            session.job().install(|| samples.what_if(self.rule.clone(), self.iterations))?;
        let (schedule, original) = samples.original();
        let mut answer = Answer::of_figures(
            &format!("Under {}, the learner", self.rule),
            &original.measure_label,
            &figures,
        );
        if let Some(text) = original_forecast(&original.figures, &figures) {
            answer.details.push(format!("Under {schedule}, as it was run, {text}."));
        }

        let mut json = json!(figures);
        json["schedule"] = self.rule.to_string().into();
        json["curve"] = curve.iter().map(row_json).collect();
        session.answer(answer, || pretty(json), curve_table(&curve))
    }
}

/// The `original` forecast in words: at the iteration of the `new` one, or else its limit.
fn original_forecast(original: &Figures, new: &Figures) -> Option<String> {
    let iteration = new.horizon.map(|point| point.iteration);
    match original.horizon {
        Some(point) if Some(point.iteration) == iteration => {
            Some(format!("the forecast is {:.3}", point.mean))
        }
        _ => Some(format!("the limit is {:.3}", original.forecast.as_ref()?.limit.mean)),
    }
}

fn row_json(row: &Row) -> Value {
    json!({
        "iteration": row.iteration,
        "forecast_mean": row.forecast_mean,
        "forecast_sd": row.forecast_sd,
    })
}

/// At most eight rows of a curve, evenly spaced and ending with its last.
fn curve_table(curve: &[Row]) -> Vec<String> {
    let cell = |value: Option<f64>| value.map_or(String::new(), |value| format!("{value:.3}"));
    let stride = curve.len().div_ceil(8).max(1);
    let mut rows = vec![["iteration", "mean", "sd"].map(String::from).into()];
    for row in curve.iter().rev().step_by(stride).rev() {
        rows.push(vec![row.iteration.to_string(), cell(row.forecast_mean), cell(row.forecast_sd)]);
    }
    table(&rows)
}

#[derive(clap::Args)]
pub(crate) struct Plan {
    /// The results folder of a classic forecast
    dir: PathBuf,
    /// The budget of one run
    #[arg(long, value_name = "N", value_parser = parse_count)]
    games: u64,
    /// The rules to choose from, with commas between [default: one game, and every majority of 2 to 12]
    #[arg(long, value_delimiter = ',')]
    rules: Vec<Rule>,
}

impl Plan {
    pub(crate) fn run(self, session: &Session) -> Done {
        let samples = open_results(session, &self.dir, StoredSamples::open)?;
        let plan = session.job().install(|| samples.plan(&self.rules, self.games))?;
        if samples.deterministic() && self.rules.is_empty() {
            session.note(
                "the players are deterministic, so only rules with at most one game from each \
                 seat were tried",
            );
        }
        session.result(|| pretty(self.json(&plan)), self.lines(&plan))?;
        let (_, original) = samples.original();
        original.figures.warnings.iter().for_each(|warning| session.warn(warning));
        Ok(())
    }

    fn lines(&self, plan: &classic::Plan) -> Vec<String> {
        let (single, alone) = plan.single_rules[0];
        let stages: Vec<_> = stages(&plan.schedule)
            .map(|(after, rule)| vec![format!("  after iteration {after}"), rule.to_string()])
            .collect();
        let options = StoredSamples::overrides(&plan.schedule)
            .map(|assignment| format!("  --set '{assignment}'"));

        let mut lines = vec![format!(
            "With {} games, this schedule is expected to reach {:.3} in about {} iterations:",
            self.games, plan.strength, plan.iterations
        )];
        lines.extend(table(&stages));
        lines.push(format!(
            "The best single rule is {single}, at {alone:.3}. \
             To use the schedule, add to `m2ical run`:"
        ));
        lines.push(options.join(" \\\n"));
        lines
    }

    fn json(&self, plan: &classic::Plan) -> Value {
        let stages: Vec<_> = stages(&plan.schedule)
            .map(|(after, rule)| json!({ "after": after, "rule": rule.to_string() }))
            .collect();
        let single_rules: Vec<_> = plan
            .single_rules
            .iter()
            .map(|(rule, strength)| json!({ "rule": rule.to_string(), "strength": strength }))
            .collect();
        json!({
            "games": self.games,
            "strength": plan.strength,
            "iterations": plan.iterations,
            "schedule": plan.schedule.to_string(),
            "stages": stages,
            "single_rules": single_rules,
            "set": StoredSamples::overrides(&plan.schedule),
        })
    }
}

/// Each rule of a schedule, with the iteration after which it applies.
fn stages(schedule: &Schedule) -> impl Iterator<Item = (u64, &Rule)> {
    let switches = schedule.switches().unwrap_or_default().iter().copied();
    std::iter::once(0).chain(switches).zip(schedule.rules())
}
