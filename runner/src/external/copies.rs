//! The running copies of external programs, which threads borrow for a request at a time.
//!
//! Answers carry no number, so after one line too many each is taken for that of the next request,
//! and may well look right. A copy's answers are therefore *unconfirmed* until it has passed a
//! probe: a request whose number of items none of them has. If `batch` leaves no such number, the
//! probe is one item whose result is known. Failing both, the copy is ended, and must leave no
//! answer over.

use std::collections::BTreeSet;
use std::fmt;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::child::{Answer, Child, Ending, LONGEST_ANSWER, STRAY_LINE, Silence};
use super::program::Program;
use super::protocol::{quoted, read_answer, request};
use crate::work::StandIn;

/// A copy is probed before a request that should take this many times as long as a probe, so that
/// nobody has to wait for that request to have earlier answers confirmed.
const LONG_REQUEST: u32 = 50;

pub(super) struct Request<'a> {
    pub(super) op: &'a str,
    pub(super) items: &'a [String],
    pub(super) timeout: Duration,
    /// How long it should take.
    pub(super) expected: Duration,
    /// Whether the caller can ask again in smaller batches.
    pub(super) can_split: bool,
}

pub(super) enum Reply<T> {
    Results {
        results: Vec<T>,
        took: Duration,
    },
    /// The answer was too long, and the request must be split.
    TooLong,
    /// The answer did not come in time, and the request must be split.
    TooSlow,
}

struct Failure {
    cause: String,
    /// Whether it casts doubt on the copy's unconfirmed answers. Silence does not: had the copy
    /// been a line ahead, that line would have been read.
    spoils: bool,
}

struct Running {
    child: Child,
    program: Arc<Program>,
    /// The number of its oldest unconfirmed answer.
    ticket: Option<u64>,
    /// The numbers of items in its requests, from its latest probe on.
    lengths: BTreeSet<usize>,
    probe_time: Duration,
}

impl Running {
    /// A number of items that tells a probe's answer from all that may be late.
    fn unused_length(&self) -> Option<usize> {
        (1..=self.program.batch).find(|length| !self.lengths.contains(length))
    }

    /// After anything but results, the copy is of no further use.
    fn ask<T>(
        &mut self,
        asked: &Request,
        read: &impl Fn(&str) -> Option<T>,
    ) -> Result<Reply<T>, Failure> {
        let &Request { op, items, timeout, can_split, .. } = asked;
        self.lengths.insert(items.len());
        let start = Instant::now();
        let answer = self.child.ask(request(op, items), timeout, &self.program.stop);
        let spoils = matches!(answer, Ok(Answer::Line(_)) | Err(Silence::Stray(_)));
        let cause = match answer {
            Ok(Answer::Line(answer)) => match read_answer(&answer, op, items.len(), read) {
                Ok(results) => return Ok(Reply::Results { results, took: start.elapsed() }),
                Err(cause) if self.child.writes_more() => format!("{STRAY_LINE}, and so {cause}"),
                Err(cause) => cause,
            },
            Ok(Answer::TooLong) if can_split => return Ok(Reply::TooLong),
            Ok(Answer::TooLong) => format!(
                "answered `{op}` for {} with a line over the limit of {} MiB",
                in_words(items.len()),
                LONGEST_ANSWER >> 20
            ),
            Err(Silence::TimedOut) if can_split => return Ok(Reply::TooSlow),
            Err(Silence::TimedOut) => format!(
                "gave no answer within {} s to `{op}` for {} ({}raise the timeout if it needs longer)",
                timeout.as_secs_f64(),
                in_words(items.len()),
                if self.child.has_answered() { "" } else { "does it flush its output? If so, " }
            ),
            Err(Silence::Stray(line)) => format!("{STRAY_LINE}: {}", quoted(&line)),
            Err(Silence::Failed(cause)) => cause,
        };
        Err(Failure { cause: self.program.blame(&self.child.kill_and_explain(&cause)), spoils })
    }
}

/// Its answers cannot get out of step, so they need no confirming.
fn ask_stand_in<T>(
    stand_in: &dyn StandIn,
    &Request { op, items, .. }: &Request,
    read: &impl Fn(&str) -> Option<T>,
) -> Result<Reply<T>, String> {
    let start = Instant::now();
    let answer = stand_in.answer(request(op, items)).ok_or("was interrupted")?;
    let results = read_answer(&answer, op, items.len(), read)?;
    Ok(Reply::Results { results, took: start.elapsed() })
}

fn in_words(items: usize) -> String {
    if items == 1 { "one item".into() } else { format!("{items} items") }
}

#[derive(Default)]
struct State {
    programs: Vec<Arc<Program>>,
    idle: Vec<Running>,
    /// How many copies threads have borrowed.
    lent: usize,
    next_ticket: u64,
    /// The tickets of all copies, idle or lent.
    unconfirmed: BTreeSet<u64>,
    /// Somebody is waiting for the tickets below this one.
    due: u64,
    /// Why some answers can never be confirmed.
    spoilt: Option<String>,
    notes: Vec<String>,
}

/// A thread borrows one copy at a time, and a copy is started only if no idle one will do.
pub(crate) struct Copies {
    /// With this many alive, an idle copy of another program must end before a new one starts.
    most: usize,
    /// If there is one, no copy is ever started.
    stand_in: Option<Arc<dyn StandIn>>,
    state: Mutex<State>,
    changed: Condvar,
}

impl fmt::Debug for Copies {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("Copies").field("most", &self.most).finish_non_exhaustive()
    }
}

/// One thread's place among the copies. It is given up when this is dropped.
struct Loan<'a> {
    copies: &'a Copies,
    copy: Option<Running>,
}

impl Drop for Loan<'_> {
    fn drop(&mut self) {
        let mut state = self.copies.state();
        state.lent -= 1;
        state.idle.extend(self.copy.take());
        if state.unconfirmed.first().is_some_and(|&ticket| ticket < state.due) {
            self.copies.changed.notify_all();
        }
    }
}

impl Copies {
    pub(crate) fn new(most: usize, stand_in: Option<Arc<dyn StandIn>>) -> Self {
        Self { most, stand_in, state: Mutex::default(), changed: Condvar::new() }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The first program with these settings, so that what is learnt of it serves all its arenas.
    pub(super) fn enrol(&self, program: &Arc<Program>) -> Arc<Program> {
        let programs = &mut self.state().programs;
        let is_alike = |known: &&Arc<Program>| {
            known.is_same_as(program)
                && known.batch == program.batch
                && known.timeout == program.timeout
        };
        programs.iter().find(is_alike).cloned().unwrap_or_else(|| {
            programs.push(program.clone());
            program.clone()
        })
    }

    fn lend(&self, state: &mut State, index: Option<usize>) -> Loan<'_> {
        state.lent += 1;
        Loan { copies: self, copy: index.map(|index| state.idle.remove(index)) }
    }

    /// An idle copy of `program`, or else room for a new one.
    fn borrow(&self, program: &Arc<Program>, expected: Duration) -> Result<Loan<'_>, String> {
        let mut state = self.state();
        let is_full = state.idle.len() + state.lent >= self.most;
        let own = state.idle.iter().rposition(|copy| copy.program.is_same_as(program));
        let evicted = (is_full && !state.idle.is_empty()).then_some(0);
        let mut loan = self.lend(&mut state, own.or(evicted));
        let due = state.due;
        drop(state);

        let Some(mut copy) = loan.copy.take() else { return Ok(loan) };
        if own.is_none() {
            self.end_copy(copy)?;
            return Ok(loan);
        }
        let is_long = expected > LONG_REQUEST * copy.probe_time
            && copy.program.probe.get().is_some()
            && copy.unused_length().is_some();
        if copy.ticket.is_some_and(|ticket| ticket < due || is_long) {
            let Some(confirmed) = self.confirm_copy(copy)? else { return Ok(loan) };
            copy = confirmed;
        }
        copy.program = program.clone();
        loan.copy = Some(copy);
        Ok(loan)
    }

    /// The copy that `loan` has, or else a new one.
    fn take_or_start(loan: &mut Loan, program: &Arc<Program>) -> Result<Running, String> {
        if let Some(copy) = loan.copy.take() {
            return Ok(copy);
        }
        Ok(Running {
            child: program.start()?,
            program: program.clone(),
            ticket: None,
            lengths: BTreeSet::new(),
            probe_time: Duration::from_millis(1),
        })
    }

    /// Leaves a copy of `program` idle.
    pub(super) fn start(&self, program: &Arc<Program>) -> Result<(), String> {
        if self.stand_in.is_some() {
            return Ok(());
        }
        let mut loan = self.borrow(program, Duration::ZERO)?;
        loan.copy = Some(Self::take_or_start(&mut loan, program)?);
        Ok(())
    }

    /// Sends one request to one copy. A copy that fails is not used again.
    pub(super) fn exchange<T>(
        &self,
        program: &Arc<Program>,
        asked: &Request,
        read: &impl Fn(&str) -> Option<T>,
    ) -> Result<Reply<T>, String> {
        if let Some(stand_in) = &self.stand_in {
            return ask_stand_in(&**stand_in, asked, read).map_err(|cause| program.blame(&cause));
        }
        let mut loan = self.borrow(program, asked.expected)?;
        let mut copy = Self::take_or_start(&mut loan, program)?;
        let reply = copy.ask(asked, read);
        match &reply {
            Ok(Reply::Results { .. }) => {
                copy.ticket.get_or_insert_with(|| self.new_ticket());
                loan.copy = Some(copy);
            }
            Ok(Reply::TooLong | Reply::TooSlow) => self.settle(copy.ticket, None),
            Err(failure) => self.settle(copy.ticket, failure.spoils.then_some(&failure.cause)),
        }
        reply.map_err(|failure| failure.cause)
    }

    fn new_ticket(&self) -> u64 {
        let mut state = self.state();
        let ticket = state.next_ticket;
        state.next_ticket += 1;
        state.unconfirmed.insert(ticket);
        ticket
    }

    /// Records that the answers since `ticket` are good, or why they are not.
    fn settle(&self, ticket: Option<u64>, fault: Option<&String>) {
        let Some(ticket) = ticket else { return };
        let mut state = self.state();
        state.unconfirmed.remove(&ticket);
        if let Some(fault) = fault {
            state.spoilt.get_or_insert_with(|| fault.clone());
        }
        self.changed.notify_all();
    }

    /// Settles its ticket, and gives it back unless that has ended it.
    fn confirm_copy(&self, mut copy: Running) -> Result<Option<Running>, String> {
        let program = copy.program.clone();
        let Some(probe) = program.probe.get() else {
            return self.end_copy(copy).map(|()| None);
        };
        let length = copy.unused_length();
        let asked = Request {
            op: probe.op,
            items: &vec![probe.item.clone(); length.unwrap_or(1)],
            timeout: copy.program.timeout,
            expected: copy.probe_time,
            can_split: true,
        };
        copy.lengths.clear();
        let reply = copy.ask(&asked, &|result| Some(result == probe.result));
        if let Ok(Reply::Results { results, .. }) = &reply
            && length.is_none()
            && results != &[true]
        {
            return self.end_copy(copy).map(|()| None);
        }
        self.settle(copy.ticket.take(), reply.as_ref().err().map(|failure| &failure.cause));
        match reply.map_err(|failure| failure.cause)? {
            Reply::Results { took, .. } => Ok(Some(Running { probe_time: took, ..copy })),
            Reply::TooLong => Ok(None),
            Reply::TooSlow => {
                self.note(copy.program.blame("was killed, since a repeated request timed out"));
                Ok(None)
            }
        }
    }

    fn end_copy(&self, copy: Running) -> Result<(), String> {
        let Ending { stray, complaint } = copy.child.end();
        if let Some(complaint) = complaint {
            self.note(copy.program.blame(&complaint));
        }
        // A line that follows confirmed answers has spoilt none, but the program is still at fault.
        let fault = stray.map(|stray| copy.program.blame(&stray));
        self.settle(copy.ticket, fault.as_ref());
        fault.map_or(Ok(()), Err)
    }

    /// Makes sure that every answer so far belonged to its request.
    pub(super) fn confirm(&self) -> Result<(), String> {
        let mut state = self.state();
        let due = state.next_ticket;
        state.due = due;
        let is_due = |ticket: Option<u64>| ticket.is_some_and(|ticket| ticket < due);
        loop {
            if let Some(cause) = &state.spoilt {
                return Err(cause.clone());
            }
            if !is_due(state.unconfirmed.first().copied()) {
                return Ok(());
            }
            let index = state.idle.iter().position(|copy| is_due(copy.ticket));
            if index.is_none() {
                state = self.changed.wait(state).unwrap_or_else(PoisonError::into_inner);
                continue;
            }
            let mut loan = self.lend(&mut state, index);
            drop(state);
            if let Some(copy) = loan.copy.take() {
                loan.copy = self.confirm_copy(copy)?;
            }
            drop(loan);
            state = self.state();
        }
    }

    pub(super) fn note(&self, note: String) {
        let notes = &mut self.state().notes;
        if !notes.contains(&note) {
            notes.push(note);
        }
    }

    /// Ends the idle copies, side by side.
    pub(crate) fn end(&self) -> Ended {
        let mut idle = std::mem::take(&mut self.state().idle);
        for copy in &mut idle {
            copy.child.close_input();
        }
        let faults = Vec::from_iter(idle.into_iter().filter_map(|copy| self.end_copy(copy).err()));
        let mut state = self.state();
        Ended {
            notes: std::mem::take(&mut state.notes),
            stray_line: state.spoilt.clone().or(faults.into_iter().next()),
        }
    }
}

/// What the user must be told once the copies have ended.
pub(crate) struct Ended {
    /// Of copies that had to be killed, or that ended with a bad status.
    pub(crate) notes: Vec<String>,
    /// The error, if a copy wrote a line that nobody asked for, or one that was no answer to its
    /// request. Answers since the last confirmation are then suspect.
    pub(crate) stray_line: Option<String>,
}

impl Drop for Copies {
    fn drop(&mut self) {
        self.end();
    }
}
