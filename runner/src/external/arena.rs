//! The protocol: a request is one line of JSON with a batch of items, and its answer is one line
//! with a list of as many results.

use std::fmt::Display;
use std::path::Path;
use std::process::Command;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, OnceLock};
use std::time::Duration;

use m2ical_files::FORMAT;
use m2ical_learners::Vary;
use m2ical_montecarlo::{Arena, Duel, Invalid, Outcome, Seed};
use serde_json::value::RawValue;

use super::child::{Answer, Child, LONGEST_ANSWER};
use super::settings::External;
use crate::measure::{LARGEST_FIGURE, Own};
use crate::saved::Opaque;

/// Why a program's answers cannot be used.
pub(crate) enum Fault {
    /// It has ended, hung or broken the protocol.
    Program(String),
    /// It has contradicted the experiment file.
    Setting(Invalid),
}

/// An arena whose candidates are drawn and compared by an external program.
///
/// [`Arena`]'s methods return no errors, so this keeps its first fault and gives placeholders from
/// then on. Callers must check `fault` before they keep a result.
pub(crate) struct ExternalArena {
    settings: External,
    /// A worker takes a child for each request, so there are never more children than workers.
    idle: Mutex<Vec<Child>>,
    /// The most items to ask for at once: `batch`, until an answer proves too long.
    batch: AtomicUsize,
    pub(crate) fault: OnceLock<Fault>,
    stop: Arc<AtomicBool>,
}

/// The seed in 53 bits, which every language reads exactly.
fn portable(seed: Seed) -> u64 {
    seed.get() >> 11
}

/// The outcome for a score of 0, 0.5 or 1.
fn read_outcome(json: &str) -> Option<Outcome> {
    let score: f64 = json.parse().ok()?;
    [Outcome::Loss, Outcome::Draw, Outcome::Win]
        .into_iter()
        .find(|outcome| f64::from(outcome.points()) == 2.0 * score)
}

/// The `count` results in an answer to `op`, each converted by `read`.
fn read_answer<T>(
    answer: &str,
    op: &str,
    count: usize,
    read: &impl Fn(&str) -> Option<T>,
) -> Result<Vec<T>, String> {
    let results = serde_json::from_str::<Vec<&RawValue>>(answer)
        .ok()
        .filter(|list| list.len() == count)
        .and_then(|list| list.iter().map(|item| read(item.get())).collect());
    results.ok_or_else(|| {
        let start: String = answer.chars().take(200).collect();
        let kind = match op {
            "duel" => "scores (1, 0.5 or 0)",
            "measure" => "numbers within ±1e30",
            _ => "candidates",
        };
        format!("answered `{op}` with {start:?}, which is not a JSON list of {count} {kind}")
    })
}

impl ExternalArena {
    pub(crate) fn new(settings: External, stop: Arc<AtomicBool>) -> Self {
        let batch = AtomicUsize::new(settings.batch);
        Self { settings, idle: Mutex::default(), batch, fault: OnceLock::new(), stop }
    }

    fn start(&self) -> Result<Child, String> {
        let External { command: words, directory, .. } = &self.settings;
        // A path is relative to `directory`; a bare name is looked up in `PATH`.
        let is_path = Path::new(&words[0]).components().count() > 1;
        let program =
            if is_path { Path::new(directory).join(&words[0]) } else { words[0].clone().into() };
        let mut command = Command::new(program);
        command.args(&words[1..]).current_dir(directory);
        Child::start(command)
            .map_err(|cause| format!("could not be started in {directory}: {cause}"))
    }

    /// Sends one batch to an idle child, or to a new one. A child that fails is not used again.
    /// `None` if the answer is too long, and the batch can be split.
    fn exchange<T>(
        &self,
        op: &str,
        items: &[String],
        read: &impl Fn(&str) -> Option<T>,
    ) -> Result<Option<Vec<T>>, String> {
        let waiting = self.idle.lock().ok().and_then(|mut idle| idle.pop());
        let mut child = waiting.map_or_else(|| self.start(), Ok)?;
        let request =
            format!("{{\"format\":{FORMAT},\"op\":\"{op}\",\"items\":[{}]}}\n", items.join(","));
        let timeout = Duration::from_secs_f64(self.settings.timeout);
        let results = match child.ask(request, timeout, &self.stop) {
            Ok(Answer::Line(answer)) => read_answer(&answer, op, items.len(), read),
            Ok(Answer::TooLong) if items.len() > 1 => {
                child.kill_and_read_stderr();
                return Ok(None);
            }
            Ok(Answer::TooLong) => Err(format!(
                "answered `{op}` for one item with a line over the limit of {} MiB",
                LONGEST_ANSWER >> 20
            )),
            Err(cause) => Err(cause),
        };
        match results {
            Ok(results) => {
                if let Ok(mut idle) = self.idle.lock() {
                    idle.push(child);
                }
                Ok(Some(results))
            }
            Err(cause) => Err(match &child.kill_and_read_stderr()[..] {
                [] => format!("{cause}. It wrote nothing to standard error"),
                lines => format!(
                    "{cause}. The last lines of its standard error:\n  {}",
                    lines.join("\n  ")
                ),
            }),
        }
    }

    /// One result for each item, asked for in batches. After a fault the rest are `placeholder`.
    fn ask<T: Clone>(
        &self,
        op: &str,
        items: Vec<String>,
        read: impl Fn(&str) -> Option<T>,
        placeholder: T,
    ) -> Vec<T> {
        let mut results = Vec::new();
        while results.len() < items.len() && self.fault.get().is_none() {
            let rest = &items[results.len()..];
            let batch = &rest[..rest.len().min(self.batch.load(Ordering::Relaxed))];
            match self.exchange(op, batch, &read) {
                Ok(Some(answers)) => results.extend(answers),
                // A result depends on its item alone, so smaller batches change nothing.
                Ok(None) => _ = self.batch.fetch_min(batch.len() / 2, Ordering::Relaxed),
                Err(cause) => {
                    let cause = format!("the command {:?} {cause}", self.settings.command);
                    _ = self.fault.set(Fault::Program(cause));
                }
            }
        }
        results.resize(items.len(), placeholder);
        results
    }

    fn candidates(&self, op: &str, items: Vec<String>) -> Vec<Opaque> {
        self.ask(
            op,
            items,
            |json| (json != "null").then(|| Opaque(json.into())),
            Opaque("null".into()),
        )
    }

    fn candidate(&self, op: &str, item: String) -> Opaque {
        self.candidates(op, vec![item]).swap_remove(0)
    }

    /// The program's own figure for `candidate`.
    pub(crate) fn measure(&self, candidate: &Opaque, own: &Own, seed: Seed) -> f64 {
        let item = format!(
            "{{\"candidate\":{},\"name\":{},\"seed\":{}}}",
            candidate.0,
            serde_json::Value::from(own.name.as_str()),
            portable(seed)
        );
        let read = |json: &str| json.parse().ok().filter(|x: &f64| x.abs() <= LARGEST_FIGURE);
        let figure = self.ask("measure", vec![item], read, 0.0)[0];
        let [least, greatest] = own.scale().bounds();
        if figure < least {
            self.contradict("measure.least", least, "measure", figure);
        } else if figure > greatest {
            self.contradict("measure.greatest", greatest, "measure", figure);
        }
        figure
    }

    /// Notes that a `setting` is `declared`, and that the program's answer to `op` does not fit it.
    pub(super) fn contradict(
        &self,
        setting: &str,
        declared: impl Display,
        op: &str,
        answer: impl Display,
    ) {
        let command = &self.settings.command;
        let cause =
            format!("it is {declared}, but the command {command:?} answered `{op}` with {answer}");
        _ = self.fault.set(Fault::Setting(Invalid::new(setting, cause)));
    }
}

impl Arena for ExternalArena {
    type Candidate = Opaque;

    fn draw(&self, seed: Seed) -> Opaque {
        self.draws(&[seed]).swap_remove(0)
    }

    fn duel(&self, first: &Opaque, second: &Opaque, seed: Seed) -> Outcome {
        self.duels(&[(first, second, seed)])[0]
    }

    fn deterministic(&self) -> bool {
        self.settings.deterministic
    }

    fn draws(&self, seeds: &[Seed]) -> Vec<Opaque> {
        self.candidates(
            "draw",
            seeds.iter().map(|&seed| format!("{{\"seed\":{}}}", portable(seed))).collect(),
        )
    }

    fn duels(&self, duels: &[Duel<Opaque>]) -> Vec<Outcome> {
        let item = |(first, second, seed): &Duel<Opaque>| {
            format!(
                "{{\"first\":{},\"second\":{},\"seed\":{}}}",
                first.0,
                second.0,
                portable(*seed)
            )
        };
        self.ask("duel", duels.iter().map(item).collect(), read_outcome, Outcome::Draw)
    }

    fn batch(&self) -> usize {
        self.settings.batch
    }
}

impl Vary for ExternalArena {
    fn draw_within(&self, range: f64, seed: Seed) -> Opaque {
        self.candidate("draw", format!("{{\"seed\":{},\"range\":{range}}}", portable(seed)))
    }

    fn mutate(&self, parent: &Opaque, step: f64, seed: Seed) -> Opaque {
        self.candidate(
            "mutate",
            format!("{{\"parent\":{},\"step\":{step},\"seed\":{}}}", parent.0, portable(seed)),
        )
    }

    fn blend(&self, from: &Opaque, toward: &Opaque, share: f64) -> Opaque {
        self.candidate(
            "blend",
            format!("{{\"from\":{},\"toward\":{},\"share\":{share}}}", from.0, toward.0),
        )
    }
}
