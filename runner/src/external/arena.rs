//! The protocol: a request is one line of JSON with a batch of items, and its answer is one line
//! with a list of as many results.

use std::path::Path;
use std::process::Command;
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex, OnceLock};
use std::time::Duration;

use m2ical_files::FORMAT;
use m2ical_learners::Vary;
use m2ical_montecarlo::{Arena, Duel, Outcome, Seed};
use serde_json::value::RawValue;

use super::child::Child;
use crate::saved::Opaque;
use crate::syntax::settings;

settings! {
    struct External {
        command: Vec<String> = Vec::new(),
        directory: String = ".".into(),
        batch: usize = 1000,
        timeout: f64 = 60.0,
        deterministic: bool = false,
    }
}

/// An arena cannot fail, so this one keeps its first fault, and gives empty answers from then on.
/// Whoever uses it asks for the fault before keeping a result.
pub(crate) struct ExternalArena {
    settings: External,
    /// A worker takes a child for each request, so there are never more children than workers.
    idle: Mutex<Vec<Child>>,
    pub(crate) fault: OnceLock<String>,
    stop: Arc<AtomicBool>,
}

/// The seed in 53 bits, which every language reads exactly.
fn portable(seed: Seed) -> u64 {
    seed.get() >> 11
}

fn outcome(json: &str) -> Option<Outcome> {
    let score: f64 = json.parse().ok()?;
    [Outcome::Loss, Outcome::Draw, Outcome::Win]
        .into_iter()
        .find(|outcome| f64::from(outcome.points()) == 2.0 * score)
}

impl ExternalArena {
    pub(crate) fn new(settings: External, stop: Arc<AtomicBool>) -> Self {
        Self { settings, idle: Mutex::default(), fault: OnceLock::new(), stop }
    }

    fn start(&self) -> Result<Child, String> {
        let External { command: words, directory, .. } = &self.settings;
        let is_path = Path::new(&words[0]).components().count() > 1;
        let mut command = Command::new(if is_path {
            Path::new(directory).join(&words[0])
        } else {
            words[0].clone().into()
        });
        command.args(&words[1..]).current_dir(directory);
        Child::start(command)
            .map_err(|cause| format!("could not be started in {directory}: {cause}"))
    }

    fn exchange<T>(
        &self,
        op: &str,
        items: &[String],
        read: &impl Fn(&str) -> Option<T>,
    ) -> Result<Vec<T>, String> {
        let waiting = self.idle.lock().ok().and_then(|mut idle| idle.pop());
        let mut child = waiting.map_or_else(|| self.start(), Ok)?;
        let request =
            format!("{{\"format\":{FORMAT},\"op\":\"{op}\",\"items\":[{}]}}\n", items.join(","));
        let results = child
            .ask(request, Duration::from_secs_f64(self.settings.timeout), &self.stop)
            .and_then(|answer| {
                let list = serde_json::from_str::<Vec<&RawValue>>(&answer)
                    .ok()
                    .filter(|list| list.len() == items.len());
                list.and_then(|list| list.iter().map(|item| read(item.get())).collect()).ok_or_else(
                    || {
                        let (start, kind) = (
                            answer.chars().take(200).collect::<String>(),
                            if op == "duel" { "scores (1, 0.5 or 0)" } else { "candidates" },
                        );
                        format!(
                            "answered `{op}` with {start:?}, which is not a JSON list of {} {kind}",
                            items.len()
                        )
                    },
                )
            });
        match results {
            Ok(results) => {
                self.idle.lock().map(|mut idle| idle.push(child)).ok();
                Ok(results)
            }
            Err(cause) => Err(match &child.last_words()[..] {
                [] => format!("{cause}. It wrote nothing to standard error"),
                lines => format!(
                    "{cause}. The last lines of its standard error:\n  {}",
                    lines.join("\n  ")
                ),
            }),
        }
    }

    fn ask<T: Clone>(
        &self,
        op: &str,
        items: Vec<String>,
        read: impl Fn(&str) -> Option<T>,
        empty: T,
    ) -> Vec<T> {
        let mut results = Vec::new();
        for batch in items.chunks(self.settings.batch).take_while(|_| self.fault.get().is_none()) {
            match self.exchange(op, batch, &read) {
                Ok(answers) => results.extend(answers),
                Err(cause) => {
                    _ = self.fault.set(format!("the command {:?} {cause}", self.settings.command))
                }
            }
        }
        results.resize(items.len(), empty);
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
        self.ask("duel", duels.iter().map(item).collect(), outcome, Outcome::Draw)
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
