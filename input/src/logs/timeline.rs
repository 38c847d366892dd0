//! The rows of one run as they were written, and what it means where their time goes back.

use super::level::Level;
use super::options::Restart;
use super::piece::{Entry, Piece, Span};

/// Rows that rise for fewer than this many on average are in no order.
const FEWEST_RISING: usize = 3;
/// So many short steps back, to times that are new, come from workers that write to one log.
const FEWEST_JITTERS: usize = 4;
/// Rows are looked for in this many of the latest parts.
const LATEST_PARTS: usize = 16;

/// Rows of a piece whose time never goes back, or else all of a piece that is in no order.
#[derive(Clone, Copy)]
pub(super) struct Part<'a> {
    pub(super) file: usize,
    pub(super) piece: &'a Piece,
    pub(super) written: &'a [Entry],
    /// Of the times as they were written.
    pub(super) span: Option<Span>,
    /// Whether the values after its last are NaN or infinite.
    pub(super) ends_in_nan: bool,
    is_ordered: bool,
    /// Whether it comes first under a header, in a file, or after a restart marker.
    is_first: bool,
    /// Added to its times, where the count began again.
    offset: u64,
    /// Its rows from this time on were abandoned.
    until: u64,
    /// The rows before it were abandoned from this time on.
    rolls_back_to: u64,
}

impl<'a> Part<'a> {
    /// At least one part. `is_told` says that the user has said what a restart means.
    pub(super) fn all_of(file: usize, piece: &'a Piece, is_told: bool) -> Vec<Self> {
        let is_ordered = !is_unordered(&piece.entries, is_told);
        let mut stretches: Vec<&[Entry]> =
            piece.entries.chunk_by(|a, b| !is_ordered || a.time <= b.time).collect();
        if stretches.is_empty() {
            stretches.push(&[]);
        }
        let last = stretches.len() - 1;
        let part = |(index, written): (usize, &'a [Entry])| Self {
            file,
            piece,
            written,
            span: Span::of(written.iter().map(|entry| entry.time)),
            ends_in_nan: piece.ends_in_nan && index == last,
            is_ordered,
            is_first: index == 0,
            offset: 0,
            until: u64::MAX,
            rolls_back_to: u64::MAX,
        };
        stretches.into_iter().enumerate().map(part).collect()
    }

    /// The rows that count, each with its time in the run.
    pub(super) fn kept(&self) -> impl Iterator<Item = (u64, &Entry)> {
        let timed = self.written.iter().map(|entry| (entry.time + self.offset, entry));
        timed.filter(|(time, _)| *time < self.until)
    }

    /// The time that a restart marker before it names.
    pub(super) fn marker(&self) -> Option<u64> {
        self.piece.resumed_at.filter(|_| self.is_first)
    }

    fn values(&self) -> impl DoubleEndedIterator<Item = f64> + Clone {
        self.written.iter().map(|entry| entry.value)
    }

    fn rows_from(&self, time: u64) -> &[Entry] {
        &self.written[self.written.partition_point(|entry| entry.time < time)..]
    }

    fn first_gap(&self) -> Option<u64> {
        self.written.windows(2).map(|pair| pair[1].time.abs_diff(pair[0].time)).find(|&gap| gap > 0)
    }
}

/// Whether rows were shuffled, or sorted by something else, so that a step back is no restart.
fn is_unordered(entries: &[Entry], is_told: bool) -> bool {
    let steps_back = || entries.windows(2).filter(|pair| pair[1].time < pair[0].time);
    let count = steps_back().count();
    if count == 0 {
        return false;
    }
    let mut times: Vec<u64> = entries.iter().map(|entry| entry.time).collect();
    times.sort_unstable();
    times.dedup();
    let repeats = entries.len() - times.len();
    let are_even = times.windows(3).all(|three| three[1] - three[0] == three[2] - three[1]);
    let is_shuffled = count > 1 && FEWEST_RISING * (count + 1) > entries.len();
    if repeats == 0 && (are_even || is_shuffled) {
        return true;
    }
    let tenth = (times[times.len() - 1] - times[0]) / 10;
    let are_short = steps_back().all(|pair| pair[0].time - pair[1].time <= tenth);
    let jitters = count >= FEWEST_JITTERS && 2 * repeats < count && are_short;
    !is_told && (is_shuffled || jitters)
}

/// How a part stands to the rows before it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Sequel {
    /// It follows them, or a row of it corrects one of them.
    Onward,
    /// It fills a gap among them.
    OutOfOrder,
    Restart(Restart, Ground),
    /// Its time starts again, and nothing says why.
    Unclear,
}

/// Why a restart was read as it was.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Ground {
    Asked,
    Marker,
    /// The time goes only part of the way back.
    Checkpoint,
    Copy,
    Level,
    Header,
    /// A monitor's file was opened to be added to.
    Appended,
}

/// The parts of one run.
#[derive(Default)]
pub(super) struct Timeline<'a> {
    parts: Vec<Part<'a>>,
    /// The latest that has rows.
    latest: Option<Part<'a>>,
    /// The times written since the count last began, and what is added to them.
    count: Option<Span>,
    offset: u64,
}

impl<'a> Timeline<'a> {
    /// The time that was written last.
    pub(super) fn end(&self) -> u64 {
        self.latest.and_then(|part| part.span).map_or(0, |span| span.last)
    }

    /// The furthest time in the run.
    pub(super) fn reach(&self) -> u64 {
        self.count.map_or(0, |count| count.last + self.offset)
    }

    /// The rule for every format: what the user has `asked`, then a marker, then how far the time
    /// goes back, then the level.
    pub(super) fn sequel(&self, later: &Part, asked: Option<Restart>) -> Sequel {
        let Some((count, latest)) = self.count.zip(self.latest) else { return Sequel::Onward };
        let is_marked = later.marker().is_some_and(|time| time <= count.last);
        if is_marked && asked.is_none_or(|restart| restart == Restart::Rollback) {
            return Sequel::Restart(Restart::Rollback, Ground::Marker);
        }
        let Some(span) = later.span.filter(|span| span.first < self.end()) else {
            return Sequel::Onward;
        };
        let is_from_start = count.is_restarted_by(span);
        if !(later.is_ordered && latest.is_ordered) {
            return match asked {
                _ if !is_from_start => Sequel::Onward,
                Some(restart) => Sequel::Restart(restart, Ground::Asked),
                None => Sequel::Restart(Restart::NewRun, Ground::Header),
            };
        }

        let redone = &later.written[..later.written.len() - later.rows_from(self.end() + 1).len()];
        let is_stray = redone.len() == 1;
        let level = || Level::across(self.parts.iter().flat_map(Part::values), later.values());
        match asked {
            _ if is_stray && later.written.len() > 1 => Sequel::Onward,
            Some(restart) => Sequel::Restart(restart, Ground::Asked),
            None if self.has_gap_for(redone) => Sequel::OutOfOrder,
            None if !is_from_start && is_stray => Sequel::Onward,
            None if !is_from_start => Sequel::Restart(Restart::Rollback, Ground::Checkpoint),
            None => match level() {
                Level::CarriesOn => Sequel::Restart(Restart::Continue, Ground::Level),
                _ if is_stray && !later.is_first => Sequel::Onward,
                _ if !later.is_first && is_copy(latest.written, redone) => {
                    Sequel::Restart(Restart::Rollback, Ground::Copy)
                }
                _ if resumes_early(&latest, later) => {
                    Sequel::Restart(Restart::Rollback, Ground::Checkpoint)
                }
                Level::StartsAgain => Sequel::Restart(Restart::NewRun, Ground::Level),
                Level::Unclear if later.is_first => {
                    Sequel::Restart(Restart::NewRun, Ground::Header)
                }
                Level::Unclear => Sequel::Unclear,
            },
        }
    }

    /// Whether no row so far lies among these `rows`.
    fn has_gap_for(&self, rows: &[Entry]) -> bool {
        let Some((first, last)) = rows.first().zip(rows.last()) else { return true };
        let latest = self.parts.iter().rev().take(LATEST_PARTS);
        latest
            .filter(|part| part.offset == self.offset)
            .all(|part| part.rows_from(first.time).first().is_none_or(|row| row.time > last.time))
    }

    /// Adds a part that is no new run.
    pub(super) fn push(&mut self, mut part: Part<'a>, sequel: Sequel) {
        let first = part.span.map(|span| span.first);
        match sequel {
            Sequel::Restart(Restart::Rollback, _) => {
                let time = part.marker().into_iter().chain(first).min().unwrap_or(0);
                part.rolls_back_to = time + self.offset;
                let kept = self.count.filter(|count| count.first < time);
                self.count = kept.map(|count| Span { last: time - 1, ..count });
            }
            Sequel::Restart(Restart::Continue, _) => {
                let gap = part.first_gap().or_else(|| self.latest?.first_gap()).unwrap_or(1);
                self.offset = (self.reach() + gap).saturating_sub(first.unwrap_or(0));
                self.count = None;
            }
            _ => {}
        }
        part.offset = self.offset;
        self.count = self.count.into_iter().chain(part.span).reduce(Span::with);
        if part.span.is_some() {
            self.latest = Some(part);
        }
        self.parts.push(part);
    }

    /// The parts, each of which now knows which of its rows were abandoned.
    pub(super) fn finish(mut self) -> Vec<Part<'a>> {
        let mut until = u64::MAX;
        for part in self.parts.iter_mut().rev() {
            part.until = until;
            until = until.min(part.rolls_back_to);
        }
        self.parts
    }
}

/// Runs that never move are alike without being copies.
fn is_copy(earlier: &[Entry], later: &[Entry]) -> bool {
    let row = |entry: &Entry| (entry.time, entry.value);
    earlier.iter().map(row).eq(later.iter().map(row))
        && later.windows(2).any(|pair| pair[0].value != pair[1].value)
}

/// Whether `later` begins some rows into `earlier`, and nearer to the level there than to the first.
fn resumes_early(earlier: &Part, later: &Part) -> bool {
    let first = earlier.written[0];
    let fresh = later.written[0];
    let is_nearer =
        |there: &Entry| (fresh.value - there.value).abs() < (fresh.value - first.value).abs();
    fresh.time > first.time + later.first_gap().unwrap_or(0)
        && earlier.rows_from(fresh.time).first().is_some_and(is_nearer)
}
