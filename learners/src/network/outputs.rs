//! From a hidden layer's sums to its score.

use std::hint::select_unpredictable;

use super::lanes::{Floats, Lanes};

/// A pair of results with more vectors than this would crowd each other out of the registers.
const MOST_PAIRED: usize = 5;

/// The output weights of a hidden layer in `V` vectors. Past the last unit they are 0.
#[derive(Clone, Copy)]
pub(super) struct Outputs<'a, const V: usize> {
    pub(super) weights: &'a [[f32; 8]; V],
    pub(super) units: u8,
}

/// The first place with the highest score so far.
struct Leader {
    place: usize,
    score: f32,
}

impl Leader {
    #[inline(always)]
    fn offer(&mut self, place: usize, score: f32) {
        self.place = select_unpredictable(score > self.score, place, self.place);
        self.score = if score > self.score { score } else { self.score };
    }

    /// Offers the scores of `place` and the next, as the halves of `terms`.
    #[inline(always)]
    fn offer_pair(&mut self, place: usize, terms: impl Lanes) {
        for (place, score) in (place..).zip(terms.half_totals()) {
            self.offer(place, score);
        }
    }
}

impl<const V: usize> Outputs<'_, V> {
    #[inline(always)]
    pub(super) fn score<L: Lanes>(self, sums: [L; V]) -> f32 {
        let mut total = L::load(&self.weights[0]).over(sums[0].sigmoid_divisor());
        for (sum, weights) in sums[1..].iter().zip(&self.weights[1..]) {
            total = total.plus(L::load(weights).over(sum.sigmoid_divisor()));
        }
        total.total()
    }

    /// The label of the first of `results` with the highest [`score`](Self::score), and that score.
    #[inline(always)]
    pub(super) fn first_best<L: Lanes>(self, results: &[([L; V], u32)]) -> Option<(u32, f32)> {
        results.first()?;
        L::apart(
            #[inline(always)]
            move || {
                let leader = if const { V > MOST_PAIRED } {
                    self.leader_one_by_one(results)
                } else if usize::from(self.units) + 4 <= 8 * V {
                    self.leader::<L, true>(results)
                } else {
                    self.leader::<L, false>(results)
                };
                Some((results[leader.place].1, leader.score))
            },
        )
    }

    #[inline(always)]
    fn leader_one_by_one<L: Lanes>(self, results: &[([L; V], u32)]) -> Leader {
        let mut leader = Leader { place: 0, score: f32::NEG_INFINITY };
        for (place, &(sums, _)) in results.iter().enumerate() {
            leader.offer(place, self.score(sums));
        }
        leader
    }

    /// Scores two results at a time. If their last vectors are `HALF_EMPTY`, as with 20 units, they
    /// share one.
    ///
    /// A score is one long chain of operations, and a CPU cannot keep many of those waiting. So each
    /// round takes three pairs through a third of it.
    #[inline(always)]
    fn leader<L: Lanes, const HALF_EMPTY: bool>(self, results: &[([L; V], u32)]) -> Leader {
        let mut leader = Leader { place: 0, score: f32::NEG_INFINITY };
        let mut terms = L::splat(f32::NEG_INFINITY);
        let mut divisors = pair_divisors(results, 0);
        let mut place = 0_usize;
        loop {
            leader.offer_pair(place.saturating_sub(2), terms);
            terms = self.pair_terms::<L, HALF_EMPTY>(divisors);
            if place + 2 >= results.len() {
                leader.offer_pair(place, terms);
                return leader;
            }
            place += 2;
            divisors = pair_divisors(results, place);
        }
    }

    /// For each of a pair, four terms that add up to its score by the very additions of `score`.
    #[inline(always)]
    fn pair_terms<L: Lanes, const HALF_EMPTY: bool>(self, divisors: [[L; 2]; V]) -> L {
        let mut totals = [L::splat(0.0); 2];
        for (index, (weights, pair)) in self.weights[..V - 1].iter().zip(divisors).enumerate() {
            let terms = [L::load(weights); 2].over(pair);
            totals = if index == 0 { terms } else { totals.plus(terms) };
        }
        let last_terms = regrouped([L::load(&self.weights[V - 1]); 2]).over(divisors[V - 1]);
        let [lower, upper] = if V == 1 { last_terms } else { regrouped(totals).plus(last_terms) };
        match (HALF_EMPTY, V) {
            (true, 1) => lower,
            (true, _) => lower.plus(regrouped(totals)[1]),
            (false, _) => lower.plus(upper),
        }
    }
}

/// The sigmoids' divisors of the results at `place` and the next, with their last vectors
/// [`regrouped`]. The last of an odd number is its own partner, and cannot beat itself.
#[inline(always)]
fn pair_divisors<L: Lanes, const V: usize>(results: &[([L; V], u32)], place: usize) -> [[L; 2]; V] {
    let one = &results[place].0;
    let other = &results[(place + 1).min(results.len() - 1)].0;
    let mut pairs = [[L::splat(0.0); 2]; V];
    for index in 0..V {
        pairs[index] = [one[index], other[index]];
    }
    pairs[V - 1] = regrouped(pairs[V - 1]);
    pairs.sigmoid_divisor()
}

/// The lower halves of both in one vector, and their upper halves in another.
#[inline(always)]
fn regrouped<L: Lanes>([one, other]: [L; 2]) -> [L; 2] {
    [one.lower_halves(other), one.upper_halves(other)]
}
