//! Draws of the law from its posterior, by Gibbs sampling: each candidate's cell given its
//! opponents', and then the law given all the cells.
//!
//! Who played on was chosen by earlier results alone, so the likelihood need not allow for it.

use std::array::from_fn;

use super::grid::{self, CELLS};
use super::law::{Law, PARAMETERS, Table};
use super::meeting::{ENDINGS, Record, reversed, rough_ratings};
use super::misfit::{Misfit, Residuals};
use super::prior::Prior;
use super::regression::{self, Counts};
use crate::linear::add_multiple;
use crate::{Seed, Stream, in_parallel};

/// Independent chains, which can run side by side.
const CHAINS: usize = 2;
/// The first sweeps leave the law as it is, so that the cells forget their overfitted start.
const SETTLING_SWEEPS: usize = 5;
/// The sweeps before any draw is kept.
const BURN_IN: usize = 150;
/// The cells say far more of the law than the games do, so it moves slowly. Early in the burn-in
/// each move is continued by this share of the one before.
const MOMENTUM: f64 = 0.6;
/// The draws that each chain keeps, and the sweeps from one to the next.
const DRAWS_A_CHAIN: usize = 50;
const THINNING: usize = 8;
/// The residuals are checked at one draw in so many.
const DRAWS_TO_A_CHECK: usize = 10;
// Weights are products in single precision. They are scaled to sum to 1 after every few factors, and
// these floors keep them from becoming subnormal, which is slow.
const FACTORS: usize = 3;
const LEAST_FACTOR: f32 = 1e-6;
const LEAST_WEIGHT: f32 = 1e-19;
/// Sums are taken by lanes, which the compiler turns into vector instructions.
const LANES: usize = 8;

/// A figure for each cell.
type Row = [f32; CELLS];

pub(super) struct Posterior {
    pub(super) laws: Vec<Law>,
    pub(super) misfit: Misfit,
    /// The candidates in each cell, in the last draw.
    pub(super) sizes: Vec<u32>,
}

/// One side of a meeting.
#[derive(Clone, Copy, Default)]
struct Side {
    opponent: u32,
    ending: u8,
}

/// Each candidate's meetings.
struct Neighbours {
    /// Candidate i's are from `starts[i]` to `starts[i + 1]`.
    starts: Vec<usize>,
    sides: Vec<Side>,
}

impl Neighbours {
    fn of(record: &Record) -> Self {
        let mut starts = vec![0; record.candidates + 1];
        for meeting in record.all() {
            starts[meeting.one as usize + 1] += 1;
            starts[meeting.other as usize + 1] += 1;
        }
        for candidate in 0..record.candidates {
            starts[candidate + 1] += starts[candidate];
        }
        let mut next = starts.clone();
        let mut sides = vec![Side::default(); starts[record.candidates]];
        let mut add = |candidate: u32, side: Side| {
            sides[next[candidate as usize]] = side;
            next[candidate as usize] += 1;
        };
        for meeting in record.all() {
            add(meeting.one, Side { opponent: meeting.other, ending: meeting.ending });
            add(meeting.other, Side { opponent: meeting.one, ending: reversed(meeting.ending) });
        }
        Self { starts, sides }
    }
}

struct Sampler<'a> {
    record: &'a Record,
    neighbours: Neighbours,
    has_draws: bool,
    first_cells: Vec<u8>,
    /// Each cell's share of candidates.
    shares: Row,
}

pub(super) fn fit(record: &Record, seed: Seed) -> Posterior {
    let sampler = Sampler {
        record,
        neighbours: Neighbours::of(record),
        has_draws: record.has_draws(),
        first_cells: grid::cells_by_rank(&rough_ratings(0, record.candidates, &record.meetings)),
        shares: grid::shares().map(|share| share as f32),
    };
    let chains = in_parallel(CHAINS, |chain| sampler.run(&mut seed.at(chain as u64).stream()));
    let mut sizes = vec![0; CELLS];
    chains[0].cells.iter().for_each(|&cell| sizes[usize::from(cell)] += 1);
    Posterior {
        laws: chains.iter().flat_map(|chain| chain.laws.clone()).collect(),
        misfit: Misfit::mean(chains.iter().flat_map(|chain| &chain.misfits)),
        sizes,
    }
}

struct Chain {
    laws: Vec<Law>,
    misfits: Vec<Misfit>,
    cells: Vec<u8>,
}

impl Sampler<'_> {
    fn run(&self, stream: &mut Stream) -> Chain {
        let mut chain =
            Chain { laws: Vec::new(), misfits: Vec::new(), cells: self.first_cells.clone() };
        let mut law = Law([0.0; PARAMETERS]);
        let mut earlier = law;
        for sweep in 1..=BURN_IN + DRAWS_A_CHAIN * THINNING {
            let table = law.table(self.has_draws);
            self.draw_cells(&table, &mut chain.cells, stream);
            if sweep > BURN_IN && (sweep - BURN_IN).is_multiple_of(THINNING) {
                chain.laws.push(law);
                if chain.laws.len().is_multiple_of(DRAWS_TO_A_CHECK) {
                    chain.misfits.push(Residuals::new(&table, &chain.cells).misfit(self.record));
                }
            }
            if sweep <= SETTLING_SWEEPS {
                continue;
            }
            let prior = if sweep < BURN_IN / 2 { Prior::WIDE } else { Prior::draw(&law, stream) };
            let counts = self.count(&chain.cells);
            let mut next = regression::draw(&law, &counts, self.has_draws, &prior, stream);
            let left = 1.0 - sweep as f64 / BURN_IN as f64;
            let momentum = MOMENTUM * (2.0 * left).clamp(0.0, 1.0);
            add_multiple(&mut next.0, momentum, &law.0);
            add_multiple(&mut next.0, -momentum, &earlier.0);
            earlier = law;
            law = next.bounded();
        }
        chain
    }

    fn draw_cells(&self, table: &Table, cells: &mut [u8], stream: &mut Stream) {
        let likelihoods = likelihoods(table);
        for (candidate, bounds) in self.neighbours.starts.windows(2).enumerate() {
            let mut weights = self.shares;
            let mut sums = lane_sums(&weights);
            for few in self.neighbours.sides[bounds[0]..bounds[1]].chunks(FACTORS) {
                let likelihood = |side: &Side| {
                    let opponent = usize::from(cells[side.opponent as usize]);
                    &likelihoods[usize::from(side.ending) * CELLS + opponent]
                };
                let factors = from_fn(|index| few.get(index).map_or(&[1.0; CELLS], likelihood));
                multiply(&mut weights, 1.0 / sums.iter().sum::<f32>(), factors);
                sums = lane_sums(&weights);
            }
            cells[candidate] = draw_cell(&weights, sums, stream) as u8;
        }
    }

    fn count(&self, cells: &[u8]) -> Counts {
        let mut counts = vec![[0; ENDINGS]; CELLS * CELLS];
        self.record.all().for_each(|meeting| {
            let [one, other] = [meeting.one, meeting.other].map(|each| cells[each as usize]);
            counts[usize::from(one) * CELLS + usize::from(other)][usize::from(meeting.ending)] += 1;
        });
        for one in 0..CELLS {
            for other in 0..one {
                for (ending, count) in (0..).zip(counts[other * CELLS + one]) {
                    counts[one * CELLS + other][usize::from(reversed(ending))] += count;
                }
            }
        }
        counts
    }
}

/// For each ending and each opponent's cell, the chance of that ending from each cell.
fn likelihoods(table: &Table) -> Vec<Row> {
    let row = |index: usize| {
        let chance = |cell: usize| table[cell][index % CELLS][index / CELLS] as f32;
        from_fn(|cell| chance(cell).max(LEAST_FACTOR))
    };
    (0..ENDINGS * CELLS).map(row).collect()
}

#[inline(never)]
fn lane_sums(weights: &Row) -> [f32; LANES] {
    let mut sums = [0.0; LANES];
    for chunk in weights.chunks_exact(LANES) {
        sums.iter_mut().zip(chunk).for_each(|(sum, weight)| *sum += weight);
    }
    sums
}

/// Inlined, this is compiled to far slower code.
#[inline(never)]
fn multiply(weights: &mut Row, scale: f32, [one, two, three]: [&Row; FACTORS]) {
    for cell in 0..CELLS {
        let scaled = weights[cell] * scale + LEAST_WEIGHT;
        weights[cell] = scaled * (one[cell] * two[cell] * three[cell]);
    }
}

/// A cell, with chances in proportion to the `weights`: first its lane, and then its place there.
#[inline]
fn draw_cell(weights: &Row, sums: [f32; LANES], stream: &mut Stream) -> usize {
    let lane = pick(sums, stream);
    lane + LANES * pick::<{ CELLS / LANES }>(from_fn(|place| weights[lane + LANES * place]), stream)
}

/// Like [`Stream::weighted`], without a branch that the draw decides.
#[inline]
fn pick<const N: usize>(mut weights: [f32; N], stream: &mut Stream) -> usize {
    for index in 1..N {
        weights[index] += weights[index - 1];
    }
    let drawn = stream.uniform() as f32 * weights[N - 1];
    weights[..N - 1].iter().map(|&sum| usize::from(sum < drawn)).sum()
}
