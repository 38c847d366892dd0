//! An external program as an arena: items are cut into requests, which its copies share.

use std::fmt::Display;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use m2ical_learners::Vary;
use m2ical_montecarlo::{Arena, Duel, Invalid, Outcome, Seed};
use rayon::prelude::*;

use super::copies::{Copies, Ended, Reply, Request};
use super::program::{Probe, Program};
use super::protocol::{duel_item, portable, read_outcome};
use super::settings::External;
use crate::measure::{LARGEST_FIGURE, Own};
use crate::saved::Opaque;
use crate::work::Job;

/// Why a program's answers cannot be used.
pub(crate) enum Fault {
    /// It has ended, hung or broken the protocol.
    Program(String),
    /// It has contradicted the experiment file.
    Setting(Invalid),
}

/// Where answers come from.
struct Source {
    program: Arc<Program>,
    copies: Arc<Copies>,
}

/// An arena whose candidates are drawn and compared by an external program.
///
/// [`Arena`]'s methods return no errors, so this keeps its first fault and gives placeholders from
/// then on. Callers must check `fault` before they keep a result.
pub(crate) struct ExternalArena {
    own: Source,
    /// A whole job's, which then serves in place of its own.
    shared: OnceLock<Source>,
    deterministic: bool,
    decisive_games: AtomicU64,
    pub(crate) fault: OnceLock<Fault>,
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl ExternalArena {
    /// A program in the current directory, which gets `timeout_seconds` for each request.
    pub(crate) fn for_games(command: Vec<String>, timeout_seconds: f64, job: &Job) -> Self {
        let settings = External { command, timeout: timeout_seconds, ..External::default() };
        let mut arena = Self::new(settings, job.stop.clone());
        arena.own.copies = Arc::new(Copies::new(usize::MAX, job.stand_in.clone()));
        arena
    }

    /// Starts one copy without playing, and keeps it idle.
    pub(crate) fn check_start(&self) -> Result<(), String> {
        self.copies().start(self.program())
    }

    /// Sends exactly this request to one copy. It neither reads nor sets `fault`. `None` means that
    /// several duels were too many, and must be asked for singly.
    ///
    /// After a line that nobody asked for, an answer may be that of an earlier request. It is
    /// certain only once a later [`confirm`](Self::confirm) has succeeded, or [`end`](Self::end)
    /// has found no stray line. Both still tell after an error here, whatever its cause.
    pub(crate) fn try_duels(&self, duels: &[Duel<Opaque>]) -> Result<Option<Vec<Outcome>>, String> {
        if duels.is_empty() {
            return Ok(Some(Vec::new()));
        }
        let items = Vec::from_iter(duels.iter().map(duel_item));
        match self.exchange("duel", &items, items.len() > 1, &read_outcome)? {
            Reply::Results { results, .. } => Ok(Some(results)),
            Reply::TooLong => Ok(None),
            Reply::TooSlow => {
                self.note_slow_batch("duel");
                Ok(None)
            }
        }
    }

    /// Closes the input of every idle copy, and gives them 10 s to end. Call it once no request is
    /// under way. A later request starts a new copy.
    pub(crate) fn end(&self) -> Ended {
        self.copies().end()
    }
}

impl ExternalArena {
    pub(crate) fn new(settings: External, stop: Arc<AtomicBool>) -> Self {
        Self {
            deterministic: settings.deterministic,
            own: Source {
                program: Arc::new(Program::new(settings, stop)),
                copies: Arc::new(Copies::new(usize::MAX, None)),
            },
            shared: OnceLock::new(),
            decisive_games: AtomicU64::new(0),
            fault: OnceLock::new(),
        }
    }

    /// From now on it borrows from `copies`, and spreads its batches over rayon's threads.
    pub(crate) fn share(&self, copies: &Arc<Copies>) {
        let program = copies.enrol(&self.own.program);
        self.shared.get_or_init(|| Source { program, copies: copies.clone() });
    }

    fn program(&self) -> &Arc<Program> {
        &self.shared.get().unwrap_or(&self.own).program
    }

    fn copies(&self) -> &Copies {
        &self.shared.get().unwrap_or(&self.own).copies
    }

    /// How many of its `duels` so far were not drawn.
    pub(crate) fn decisive_games(&self) -> u64 {
        self.decisive_games.load(Ordering::Relaxed)
    }

    /// Makes sure that every answer so far belonged to its request, before work is kept.
    ///
    /// It may wait for requests that other threads have under way. If the program has only been
    /// asked for duels, this ends its copies, and later requests start new ones.
    pub(crate) fn confirm(&self) -> Result<(), String> {
        self.copies().confirm()
    }

    fn exchange<T>(
        &self,
        op: &'static str,
        items: &[String],
        can_split: bool,
        read: &impl Fn(&str) -> Option<T>,
    ) -> Result<Reply<T>, String> {
        let timeout = self.program().timeout;
        let expected = self.program().with_pace(op, |pace| pace.expected(items.len()));
        let request = Request { op, items, timeout, expected, can_split };
        self.copies().exchange(self.program(), &request, read)
    }

    fn note_slow_batch(&self, op: &str) {
        self.copies().note(self.program().blame(&format!(
            "timed out on a batch of `{op}`, so it was killed, started again, and asked for one \
             item at a time"
        )));
    }

    /// The results of `items`, one request after another. After a fault some are missing.
    fn ask_in_turn<T>(
        &self,
        op: &'static str,
        items: &[String],
        read: &impl Fn(&str) -> Option<T>,
    ) -> Vec<T> {
        let mut all = Vec::new();
        while all.len() < items.len() && self.fault.get().is_none() {
            let rest = &items[all.len()..];
            let size = self
                .program()
                .with_pace(op, |pace| pace.size(rest.len(), 1, self.program().timeout));
            // A result depends on its item alone, so smaller batches change nothing.
            match self.exchange(op, &rest[..size], size > 1, read) {
                Ok(Reply::Results { results, took }) => {
                    self.program().with_pace(op, |pace| pace.record(size, took));
                    all.extend(results);
                }
                Ok(Reply::TooLong) => self.program().with_pace(op, |pace| pace.limit(size / 2)),
                Ok(Reply::TooSlow) => {
                    self.program().with_pace(op, |pace| pace.limit(1));
                    self.note_slow_batch(op);
                }
                Err(cause) => _ = self.fault.set(Fault::Program(cause)),
            }
        }
        all
    }

    /// One result for each item, from as many copies as there are free threads. After a fault
    /// some are `placeholder`.
    fn ask<T: Clone + Send>(
        &self,
        op: &'static str,
        items: Vec<String>,
        read: impl Fn(&str) -> Option<T> + Sync,
        placeholder: T,
    ) -> Vec<T> {
        let shares = items.len() / self.program().with_pace(op, |pace| pace.least_share());
        let threads = self.parallel_duels().min(shares).max(1);
        let results = Mutex::new(vec![placeholder; items.len()]);
        let handed_out = Mutex::new(0);
        let next_share = || -> Option<Range<usize>> {
            let mut end = locked(&handed_out);
            let start = *end;
            let left = Some(items.len() - start).filter(|&left| left > 0)?;
            *end += self
                .program()
                .with_pace(op, |pace| pace.size(left, threads, self.program().timeout));
            Some(start..*end)
        };
        let work = |_| {
            while let Some(share) = next_share() {
                let answers = self.ask_in_turn(op, &items[share.clone()], &read);
                for (result, answer) in locked(&results)[share].iter_mut().zip(answers) {
                    *result = answer;
                }
            }
        };
        if threads == 1 {
            work(0);
        } else {
            (0..threads).into_par_iter().with_max_len(1).for_each(work);
        }
        results.into_inner().unwrap_or_else(PoisonError::into_inner)
    }

    fn candidates(&self, op: &'static str, items: Vec<String>) -> Vec<Opaque> {
        let unprobed = items.first().filter(|_| self.program().probe.get().is_none()).cloned();
        let read = |json: &str| (json != "null").then(|| Opaque(json.into()));
        let candidates = self.ask(op, items, read, Opaque("null".into()));
        if let Some(item) = unprobed {
            self.program().probe.get_or_init(|| Probe {
                op,
                item,
                result: candidates[0].0.to_string(),
            });
        }
        candidates
    }

    fn candidate(&self, op: &'static str, item: String) -> Opaque {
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
        let command = &self.program().command;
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
        self.deterministic
    }

    fn draws(&self, seeds: &[Seed]) -> Vec<Opaque> {
        self.candidates(
            "draw",
            seeds.iter().map(|&seed| format!("{{\"seed\":{}}}", portable(seed))).collect(),
        )
    }

    fn duels(&self, duels: &[Duel<Opaque>]) -> Vec<Outcome> {
        let items = duels.iter().map(duel_item).collect();
        let outcomes = self.ask("duel", items, read_outcome, Outcome::Draw);
        let decisive = outcomes.iter().filter(|&&outcome| outcome != Outcome::Draw).count();
        self.decisive_games.fetch_add(decisive as u64, Ordering::Relaxed);
        outcomes
    }

    fn parallel_duels(&self) -> usize {
        self.shared.get().map_or(1, |_| rayon::current_num_threads())
    }

    fn batch(&self) -> usize {
        // Enough for every thread, however few items a request may have.
        self.program().batch.max(8 * self.parallel_duels())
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
