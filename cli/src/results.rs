//! The commands that work on results: `report`, `whatif` and `plan`.

use std::path::{Path, PathBuf};

use m2ical_montecarlo::{Rule, Schedule};
use m2ical_report::{Answer, File};
use m2ical_runner::results::Results;
use m2ical_runner::{Error, Observer, StoredSamples, write_whole};
use serde_json::json;

use crate::session::{Done, Session, pretty, table};

pub(crate) fn default_folder(file: &Path) -> PathBuf {
    Path::new("results").join(file.file_stem().unwrap_or_default())
}

/// Returns the line that says where the report is.
fn write_report(files: &[File], folder: &Path) -> Result<Vec<String>, Error> {
    files
        .iter()
        .try_for_each(|file| write_whole(&folder.join(&file.name), file.text.as_bytes()))?;
    Ok(vec![format!("Report: {}", folder.join("report.html").display())])
}

/// Draws the report, and prints the answer.
pub(crate) fn publish(session: &Session, results: &Results, folder: &Path) -> Done {
    let lines = write_report(&m2ical_report::draw(results), folder)?;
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

impl Report {
    pub(crate) fn run(self, session: &Session) -> Done {
        let whole = |dir: &PathBuf| dir.canonicalize().unwrap_or_else(|_| dir.clone());
        let last_part = |dir: &PathBuf| {
            whole(dir).file_name().unwrap_or_default().to_string_lossy().into_owned()
        };
        let ambiguous = |dir: &PathBuf| {
            self.dirs.iter().filter(|other| last_part(other) == last_part(dir)).count() > 1
        };
        let all = self.dirs.iter().map(|dir| {
            Ok((
                if ambiguous(dir) { dir.display().to_string() } else { last_part(dir) },
                Results::open(dir)?,
            ))
        });
        let all: Vec<(String, Results)> = all.collect::<Result<_, Error>>()?;
        let folder = self.out.unwrap_or_else(|| match &self.dirs[..] {
            [first, second, more @ ..] => {
                let others = if more.is_empty() {
                    String::new()
                } else {
                    format!("-and-{}-more", more.len())
                };
                whole(first).with_file_name(format!(
                    "{}-vs-{}{others}",
                    last_part(first),
                    last_part(second)
                ))
            }
            _ => self.dirs[0].clone(),
        });
        if folder.join("summary.json").exists()
            && (all.len() > 1 || whole(&folder) != whole(&self.dirs[0]))
        {
            return Err(Error::Input(format!(
                "{}: this holds results with a report of their own; choose another folder with --out",
                folder.display()
            )));
        }
        if let [(_, results)] = &all[..] {
            return publish(session, results, &folder);
        }
        let (answer, files) = m2ical_report::compare(&all);
        let json = json!({ "answer": answer.sentence, "details": answer.details, "report": folder.join("report.html").to_string_lossy() });
        session.answer(answer, || pretty(json), write_report(&files, &folder)?)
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
    #[arg(long, value_name = "N")]
    iterations: Option<u64>,
}

impl Whatif {
    pub(crate) fn run(self, session: &Session) -> Done {
        let samples = StoredSamples::open(&self.dir)?;
        let (figures, curve) =
            session.job().install(|| samples.what_if(self.rule.clone(), self.iterations))?;
        let (schedule, original) = samples.original();
        let mut answer = Answer::of_figures(
            &format!("Under {}, the learner", self.rule),
            &original.measure_label,
            &figures,
        );
        let iteration = figures.horizon.map(|point| point.iteration);
        let as_run = match original.figures.horizon {
            Some(point) if Some(point.iteration) == iteration => {
                Some(format!("the forecast is {:.3}", point.mean))
            }
            _ => (original.figures.forecast.as_ref())
                .map(|forecast| format!("the limit is {:.3}", forecast.limit.mean)),
        };
        answer
            .details
            .extend(as_run.map(|text| format!("Under {schedule}, as it was run, {text}.")));

        let cell = |value: Option<f64>| value.map_or(String::new(), |value| format!("{value:.3}"));
        let shown = curve.iter().rev().step_by(curve.len().div_ceil(8).max(1)).rev();
        let rows = shown.map(|row| {
            vec![row.iteration.to_string(), cell(row.forecast_mean), cell(row.forecast_sd)]
        });
        let rows: Vec<_> = [["iteration", "mean", "sd"].map(String::from).into()]
            .into_iter()
            .chain(rows)
            .collect();
        let mut json = json!(figures);
        json["schedule"] = self.rule.to_string().into();
        json["curve"] = curve.iter().map(|row| json!({ "iteration": row.iteration, "forecast_mean": row.forecast_mean, "forecast_sd": row.forecast_sd })).collect();
        session.answer(answer, || pretty(json), table(&rows))
    }
}

#[derive(clap::Args)]
pub(crate) struct Plan {
    /// The results folder of a classic forecast
    dir: PathBuf,
    /// The budget of one run
    #[arg(long, value_name = "N")]
    games: u64,
    /// The rules to choose from, with commas between [default: one game, and every majority of 2 to 12]
    #[arg(long, value_delimiter = ',')]
    rules: Vec<Rule>,
}

impl Plan {
    pub(crate) fn run(self, session: &Session) -> Done {
        let samples = StoredSamples::open(&self.dir)?;
        let plan = session.job().install(|| samples.plan(&self.rules, self.games))?;
        if samples.deterministic() && self.rules.is_empty() {
            session.note("the players are deterministic, so only rules with at most one game from each seat were tried");
        }
        let starts =
            [0].into_iter().chain(plan.schedule.switches().unwrap_or_default().iter().copied());
        let stages: Vec<(u64, &Rule)> = starts.zip(plan.schedule.rules()).collect();
        let (single, alone) = plan.single_rules[0];
        let overrides = StoredSamples::overrides(&plan.schedule);

        let mut lines = vec![format!(
            "With {} games, this schedule is expected to reach {:.3} in about {} iterations:",
            self.games, plan.strength, plan.iterations
        )];
        lines.extend(table(
            &stages
                .iter()
                .map(|(after, rule)| vec![format!("  after iteration {after}"), rule.to_string()])
                .collect::<Vec<_>>(),
        ));
        lines.push(format!("The best single rule is {single}, at {alone:.3}. To use the schedule, add to `m2ical run`:"));
        lines.push(
            overrides
                .iter()
                .map(|assignment| format!("  --set '{assignment}'"))
                .collect::<Vec<_>>()
                .join(" \\\n"),
        );
        let json = json!({
            "games": self.games,
            "strength": plan.strength,
            "iterations": plan.iterations,
            "schedule": plan.schedule.to_string(),
            "stages": stages.iter().map(|(after, rule)| json!({ "after": after, "rule": rule.to_string() })).collect::<Vec<_>>(),
            "single_rules": plan.single_rules.iter().map(|(rule, strength)| json!({ "rule": rule.to_string(), "strength": strength })).collect::<Vec<_>>(),
            "set": overrides,
        });
        session.result(|| pretty(json), lines)?;
        samples.original().1.figures.warnings.iter().for_each(|warning| session.warn(warning));
        Ok(())
    }
}
