//! The odds of a short sequential test, by following it through every likely count of pairs.

use std::array::from_fn;
use std::cell::RefCell;
use std::collections::HashMap;

use super::pair::Prospect;
use super::sprt::Sprt;

/// The sum is given up after this many states.
const MOST_STATES: usize = 20_000;
/// A state that is less likely is dropped.
const NEGLIGIBLE: f64 = 1e-6;
/// The limits on what a thread remembers.
const MOST_TESTS: usize = 8;
const MOST_VERDICTS: usize = 100_000;

/// The five counts of pairs in one word, which sorts and hashes fast.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Counts(u64);

impl Counts {
    const BITS: usize = 12;
    const MOST: u32 = (1 << Self::BITS) - 1;

    fn with_pair(self, points: usize) -> Self {
        Self(self.0 + (1 << (Self::BITS * points)))
    }

    fn by_points(self) -> [u32; 5] {
        from_fn(|points| (self.0 >> (Self::BITS * points)) as u32 & Self::MOST)
    }
}

/// Counts at which a test may stand, and the chance that it gets there.
struct State {
    counts: Counts,
    chance: f64,
}

/// What one test says of the counts that it has met.
struct Verdicts {
    test: Sprt,
    known: HashMap<Counts, Option<bool>>,
}

thread_local! {
    /// Verdicts are most of the work, and do not depend on the chances of the pairs. Callers ask
    /// about a few tests at many chances, so they are remembered. That changes no result.
    static VERDICTS: RefCell<Vec<Verdicts>> = const { RefCell::new(Vec::new()) };
}

/// `shares` are the chances of a pair's points. Gives `None` if there are too many states.
pub(super) fn prospect(test: &Sprt, shares: &[f64; 5]) -> Option<Prospect> {
    VERDICTS.with_borrow_mut(|all| {
        all.retain(|verdicts| verdicts.known.len() <= MOST_VERDICTS);
        let index = all.iter().position(|verdicts| verdicts.test == *test).unwrap_or_else(|| {
            all.truncate(MOST_TESTS - 1);
            all.insert(0, Verdicts { test: *test, known: HashMap::new() });
            0
        });
        sum(&mut all[index], shares)
    })
}

fn sum(verdicts: &mut Verdicts, shares: &[f64; 5]) -> Option<Prospect> {
    let judge = verdicts.test.judge();
    let most_pairs = verdicts.test.most_games() / 2;
    let mut sum = Prospect::default();
    let mut ended = 0.0;
    let mut visited = 0;
    let mut open = vec![State { counts: Counts::default(), chance: 1.0 }];
    for pairs in 1..=most_pairs {
        if open.is_empty() {
            break;
        }
        if visited > MOST_STATES || pairs > Counts::MOST {
            return None;
        }
        open = after_a_pair(&open, shares);
        visited += open.len();
        let at_the_cap = (pairs == most_pairs).then_some(false);
        open.retain(|state| {
            let counts = state.counts.by_points();
            let known = verdicts.known.entry(state.counts);
            let verdict = known.or_insert_with(|| judge(counts.map(f64::from)));
            let Some(passed) = verdict.or(at_the_cap) else { return true };
            let points = (0..).zip(counts).map(|(points, count)| points * count).sum();
            sum.add(state.chance, passed, points, 2 * pairs);
            ended += state.chance;
            false
        });
    }
    // The states that were dropped are taken to end as the others do.
    (ended > 0.0).then(|| Prospect {
        success: sum.success / ended,
        games: sum.games / ended,
        passing_score: sum.passing_score / ended,
    })
}

fn after_a_pair(states: &[State], shares: &[f64; 5]) -> Vec<State> {
    let mut next = Vec::with_capacity(5 * states.len());
    for points in (0..5).filter(|&points| shares[points] > 0.0) {
        next.extend(states.iter().map(|state| State {
            counts: state.counts.with_pair(points),
            chance: state.chance * shares[points],
        }));
    }
    next.sort_by_key(|state| state.counts);
    next.dedup_by(|later, kept| {
        let is_same = later.counts == kept.counts;
        if is_same {
            kept.chance += later.chance;
        }
        is_same
    });
    next.retain(|state| state.chance > NEGLIGIBLE);
    next
}
