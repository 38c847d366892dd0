//! The questions that play no game.

use std::path::PathBuf;

use m2ical_analysis::{
    Chain, Error, Forecast, Gate, Rate, Restart, RunningTest, Spelling, StrengthScale,
};
use m2ical_report::Text;
use m2ical_runner::Observer;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::answer::{Answer, Subject};
use crate::keywords::{Keywords, bad_value, required};
use crate::task::Task;

const MOST_BINS: u64 = 1_000_000;

/// Asks on a pool of its own, since the global one does not survive a fork. `ask` also gives the notes.
fn start(
    keywords: &Keywords,
    ask: impl FnOnce() -> Result<(Vec<String>, Answer), Error> + Send + 'static,
) -> PyResult<Task> {
    Task::start(keywords, |job, line| {
        let (notes, answer) = job.install(|| ask().map_err(|error| line.explain(error)))?;
        notes.iter().for_each(|note| line.note(note));
        Ok(answer)
    })
}

/// Forecasts from the logs at `paths`.
#[pyfunction]
pub(crate) fn forecast(paths: Vec<PathBuf>, keywords: &Bound<PyDict>) -> PyResult<Task> {
    use StrengthScale::{Fraction, Percent, Rating};
    let keywords = Keywords(keywords);
    let mut question = Forecast::default();
    question.iterations = keywords.count("iterations")?;
    question.target = keywords.number("target")?;
    question.group = keywords.label("group")?;
    question.lower_is_better = keywords.switch("lower_is_better")?;
    question.range = keywords.numbers("range")?;
    if question.range.is_some_and(|[low, high]| low.is_nan() || high.is_nan() || low >= high) {
        return Err(bad_value("range", "the low end must be below the high end"));
    }
    let scales = [("fraction", Fraction), ("percent", Percent), ("rating", Rating)];
    question.scale = keywords.choice("scale", &scales)?;
    question.run = keywords.label("run")?;
    question.iteration = keywords.label("iteration")?;
    question.strength = keywords.label("strength")?;
    question.wide = keywords.switch("wide")?;
    let restarts = [
        ("rollback", Restart::Rollback),
        ("new-run", Restart::NewRun),
        ("continue", Restart::Continue),
    ];
    question.restart = keywords.choice("restart", &restarts)?;
    question.bins = keywords.size("bins", [0, MOST_BINS])?;
    let ageings = [("auto", false), ("never", true)];
    question.chain_alone = keywords.choice("ageing", &ageings)?.unwrap_or(false);
    question.lag = keywords.count("lag")?;
    question.classes = keywords.count("classes")?.map(|classes| classes as usize);
    question.seed = keywords.count("seed")?.unwrap_or(question.seed);
    question.spelling = Spelling::Keywords;
    start(&keywords, move || {
        let found = question.of_files(&paths)?;
        let text = Text::from(m2ical_report::Answer::of(&found.results.summary));
        Ok((found.notes.clone(), Answer::new(&found, text).about(Subject::Logs(found))))
    })
}

/// Rates the players of the results at `paths`.
#[pyfunction]
pub(crate) fn rate(paths: Vec<PathBuf>, keywords: &Bound<PyDict>) -> PyResult<Task> {
    let keywords = Keywords(keywords);
    let mut question = Rate::default();
    question.no_seats = keywords.switch("no_seats")?;
    question.largest_group = keywords.switch("largest_group")?;
    question.anchor = keywords.label("anchor")?;
    question.min_games = keywords.count("min_games")?;
    question.first = keywords.label("first")?;
    question.second = keywords.label("second")?;
    question.score = keywords.joined("score")?;
    question.games_per_pair = keywords.count("games_per_pair")?;
    question.alpha = keywords.number("alpha")?.unwrap_or(question.alpha);
    question.spelling = Spelling::Keywords;
    start(&keywords, move || {
        let found = question.of_files(&paths)?;
        let answer = Answer::new(&found, Text::from(&found));
        Ok((found.notes.clone(), answer.about(Subject::Ratings(found))))
    })
}

/// Weighs rules by the history at the first of `paths`, or without one by `mean` and `sd`.
#[pyfunction]
pub(crate) fn gate(paths: Vec<PathBuf>, keywords: &Bound<PyDict>) -> PyResult<Task> {
    let keywords = Keywords(keywords);
    let mut question = Gate::default();
    question.rule = keywords.labels("rule")?;
    question.draws = keywords.number("draws")?;
    question.cost = keywords.number("cost")?;
    question.best = keywords.switch("best")?;
    question.max_regressions = keywords.number("max_regressions")?;
    question.plots = true;
    question.spelling = Spelling::Keywords;
    let premise = |name: &str| match paths.is_empty() {
        true => required(name, keywords.number(name)?),
        false => Ok(0.0),
    };
    let [mean, sd] = [premise("mean")?, premise("sd")?];
    start(&keywords, move || {
        let found = match paths.first() {
            Some(history) => question.of_file(history),
            None => question.of_normal(mean, sd),
        }?;
        let answer = Answer::new(&found, Text::from(&found));
        Ok((found.notes.clone(), answer.about(Subject::Gate(found))))
    })
}

/// Says where a test stands, by its `pairs` or else by the results at `paths`.
#[pyfunction]
pub(crate) fn running_test(paths: Vec<PathBuf>, keywords: &Bound<PyDict>) -> PyResult<Task> {
    let keywords = Keywords(keywords);
    let mut question = RunningTest::new(required("rule", keywords.joined("rule")?)?);
    question.first = keywords.label("first")?;
    question.second = keywords.label("second")?;
    question.score = keywords.joined("score")?;
    question.challenger = keywords.label("challenger")?;
    question.spelling = Spelling::Keywords;
    let pairs = keywords.counts("pairs")?;
    start(&keywords, move || {
        let found = match pairs {
            Some(pairs) => question.of_pairs(pairs),
            None => question.of_files(&paths),
        }?;
        Ok((found.notes.clone(), Answer::new(&found, Text::from(&found))))
    })
}

/// Analyses the matrix at the first of `paths`.
#[pyfunction]
pub(crate) fn chain(paths: Vec<PathBuf>, keywords: &Bound<PyDict>) -> PyResult<Task> {
    let keywords = Keywords(keywords);
    let path = required("matrix", paths.into_iter().next())?;
    let mut question = Chain::default();
    question.transpose = keywords.switch("transpose")?;
    question.counts = keywords.switch("counts")?;
    question.start = keywords.label("start")?;
    question.steps = keywords.count("steps")?;
    question.target = keywords.labels("target")?;
    question.spelling = Spelling::Keywords;
    start(&keywords, move || {
        let found = question.of_file(path)?;
        Ok((found.notes.clone(), Answer::new(&found, Text::from(&found))))
    })
}
