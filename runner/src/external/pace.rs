//! How many items to put in a request, by how long earlier requests took.

use std::time::Duration;

/// A request is sized to take this share of the timeout, which leaves room for slower items.
const SHARE_OF_TIMEOUT: f64 = 0.25;
/// A request has at most this many times the items of the largest so far.
const GROWTH: usize = 8;
/// Less work than this is not worth a request to another copy, in seconds.
const LEAST_SHARE: f64 = 0.002;

/// What is known of the speed of one `op`. Times are in seconds.
#[derive(Clone, Copy)]
pub(crate) struct Pace {
    /// `batch`, until a request proves too large.
    ceiling: usize,
    /// The most items that have been answered at once.
    largest: usize,
    /// For an item of the latest request.
    latest_item: f64,
    quickest_request: f64,
    /// For an item of the largest request, of which the overhead is the smallest part.
    bulk_item: f64,
}

impl Pace {
    pub(crate) fn new(batch: usize) -> Self {
        Self {
            ceiling: batch,
            largest: 0,
            latest_item: 0.0,
            quickest_request: f64::INFINITY,
            bulk_item: 0.0,
        }
    }

    pub(crate) fn record(&mut self, items: usize, took: Duration) {
        self.latest_item = took.as_secs_f64() / items as f64;
        self.quickest_request = self.quickest_request.min(took.as_secs_f64());
        if items >= self.largest {
            self.largest = items;
            self.bulk_item = self.latest_item;
        }
    }

    pub(crate) fn limit(&mut self, items: usize) {
        self.ceiling = self.ceiling.min(items.max(1));
    }

    pub(super) fn expected(&self, items: usize) -> Duration {
        Duration::from_secs_f64(self.latest_item * items as f64)
    }

    /// The fewest items that are worth a request of their own. A program whose time goes on the
    /// request and not on its items, as on a GPU, thereby keeps its large batches.
    pub(super) fn least_share(&self) -> usize {
        if self.largest == 0 {
            return 1;
        }
        let item = self.bulk_item.min(self.latest_item);
        // Half, so that a smaller request is tried if the quickest so far was a large one.
        (((self.quickest_request / 2.0).max(LEAST_SHARE) / item).round() as usize).max(1)
    }

    /// How many of the items that are `left` to ask for next. Shares shrink toward the end, so
    /// that the `threads` finish together.
    pub(crate) fn size(&self, left: usize, threads: usize, timeout: Duration) -> usize {
        let in_time = (SHARE_OF_TIMEOUT * timeout.as_secs_f64() / self.latest_item) as usize;
        let share = match threads {
            1 => left,
            _ => left.div_ceil(2 * threads).max(self.least_share()),
        };
        share.min(in_time).min(GROWTH * self.largest).min(self.ceiling).clamp(1, left)
    }
}
