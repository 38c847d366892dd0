//! The work that plays games, and the questions about its samples.

use std::path::{Path, PathBuf};

use m2ical_files::Spelling;
use m2ical_montecarlo::{Rule, Schedule};
use m2ical_report::Text;
use m2ical_results::Results;
use m2ical_results::folder::first_that;
use m2ical_runner::{Error, Experiment, Observer, Parameters, StoredSamples, Tune};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::answer::{Answer, Subject};
use crate::keywords::{Keywords, bad_value, required};
use crate::task::{Line, Task};

/// The folder in `results` for work of this `name`, as `choose` picks it. A Python function may have
/// been edited since it filled one, so for a `stand_in` a finished folder will not do.
fn usual_folder(name: &Path, stand_in: bool, choose: impl Fn(&Path) -> PathBuf) -> PathBuf {
    let base = Path::new("results").join(name.file_stem().unwrap_or_default());
    let is_finished = |folder: &Path| stand_in && folder.join("summary.json").exists();
    first_that(&base, |folder| !is_finished(folder) && choose(folder) == folder)
}

fn with_report(mut answer: Answer, folder: PathBuf, line: &Line) -> Result<Answer, Error> {
    m2ical_report::save(&answer.draw(), &folder)?.iter().for_each(|note| line.note(note));
    answer.folder = Some(std::path::absolute(&folder).unwrap_or(folder));
    Ok(answer)
}

/// Runs the experiment in the `file`, or else its `text` as if it were in that file.
#[pyfunction]
pub(crate) fn run(
    file: PathBuf,
    text: Option<String>,
    mut overrides: Vec<(String, String)>,
    keywords: &Bound<PyDict>,
) -> PyResult<Task> {
    let keywords = Keywords(keywords);
    overrides.extend(keywords.count("seed")?.map(|seed| ("seed".into(), seed.to_string())));
    let out = keywords.path("out")?;
    Task::start(&keywords, move |job, line| {
        let experiment = match &text {
            Some(text) => Experiment::parse(text, &file, &overrides),
            None => Experiment::load(&file, &overrides),
        }?;
        let choose = |base: &Path| experiment.choose_folder(base);
        let folder = out.unwrap_or_else(|| usual_folder(&file, job.stand_in.is_some(), choose));
        let results = experiment.run(&folder, job, line)?;
        let text = Text::from(m2ical_report::Answer::of(&results.summary));
        let mut answer = Answer::new(&results.summary, text).about(Subject::Run(results));
        answer.warnings.splice(..0, experiment.warnings().iter().cloned());
        with_report(answer, folder, line)
    })
}

/// Tunes the parameters in the `file`.
#[pyfunction]
pub(crate) fn tune(file: PathBuf, keywords: &Bound<PyDict>) -> PyResult<Task> {
    let keywords = Keywords(keywords);
    let name = required("stand_in", keywords.label("stand_in")?)?;
    let games = required("games", keywords.count("games")?)?;
    let check_games = keywords.count("check_games")?;
    let seed = keywords.count("seed")?;
    let out = keywords.path("out")?;
    Task::start(&keywords, move |job, line| {
        let parameters = Parameters::read(&file)?;
        parameters.notes().iter().for_each(|note| line.note(note));
        let mut tune = Tune::new(parameters, vec![name], games);
        tune.check_games = check_games;
        tune.seed = seed.unwrap_or(tune.seed);
        tune.spelling = Spelling::Keywords;
        let choose = |base: &Path| tune.choose_folder(base);
        let folder = out.unwrap_or_else(|| usual_folder("tune".as_ref(), true, choose));
        let found = tune.run(&folder, job, line)?;
        let answer = Answer::new(&found, Text::from(&found)).about(Subject::Tune(found));
        with_report(answer, folder, line)
    })
}

fn of_samples(
    folder: PathBuf,
    keywords: &Keywords,
    ask: impl FnOnce(&StoredSamples, &Line) -> Result<Answer, Error> + Send + 'static,
) -> PyResult<Task> {
    Task::start(keywords, move |job, line| {
        let samples = StoredSamples::open(&folder)?;
        let mut answer = job.install(|| ask(&samples, line))?;
        answer.warnings.extend(Results::superseded(&folder));
        Ok(answer)
    })
}

/// Forecasts another rule from the samples in the `folder`.
#[pyfunction]
pub(crate) fn whatif(folder: PathBuf, keywords: &Bound<PyDict>) -> PyResult<Task> {
    let keywords = Keywords(keywords);
    let rule = required("rule", keywords.label("rule")?)?;
    let rule: Schedule = rule.parse().map_err(|fault| bad_value("rule", fault))?;
    let iterations = keywords.count("iterations")?;
    let target = keywords.number("target")?;
    of_samples(folder, &keywords, move |samples, _| {
        let found = samples.answer_what_if(&rule, iterations, target)?;
        Ok(Answer::new(&found, Text::from(&found)))
    })
}

/// Finds the best schedule of rules by the samples in the `folder`.
#[pyfunction]
pub(crate) fn plan(folder: PathBuf, keywords: &Bound<PyDict>) -> PyResult<Task> {
    let keywords = Keywords(keywords);
    let games = required("games", keywords.count("games")?)?;
    let mut rules = Vec::new();
    for listed in keywords.labels("rules")? {
        rules.extend(Rule::parse_list(&listed).map_err(|fault| bad_value("rules", fault))?);
    }
    of_samples(folder, &keywords, move |samples, line| {
        let found = samples.answer_plan(&rules, games)?;
        found.notes.iter().for_each(|note| line.note(note));
        Ok(Answer::new(&found, Text::from(&found)))
    })
}
