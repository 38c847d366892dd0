//! Draws of the law from its posterior, by Gibbs sampling: each candidate's cell given its
//! opponents', and then the law given all the cells.
//!
//! Who played on was chosen by earlier results alone, so the likelihood need not allow for it.

use super::grid::{self, CELLS};
use super::law::{Law, PARAMETERS};
use super::meeting::{ENDINGS, Record, reversed, rough_ratings};
use super::misfit::{Misfit, Residuals};
use super::regression::{self, Counts, Prior};
use crate::rule::PairOdds;
use crate::{Seed, Stream, in_parallel};

/// Independent chains, which can run side by side.
const CHAINS: usize = 2;
/// The draws that each keeps.
const DRAWS_A_CHAIN: usize = 50;
/// Weights are looked up to this many steps for each unit of their logarithm.
const STEPS_IN_A_NAT: f32 = 64.0;
/// A cell whose log weight is further than this below the likeliest is never drawn.
const DEEPEST: f32 = 16.0;

/// A figure for each cell.
type Row = [f32; CELLS];

pub(super) struct Posterior {
    pub(super) draws: Vec<Law>,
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
    prior: Prior,
    /// The log of each cell's share of candidates.
    log_shares: Row,
    /// exp(−x), in steps of x.
    weights: Vec<f32>,
}

pub(super) fn fit(record: &Record, seed: Seed) -> Posterior {
    let steps = (DEEPEST * STEPS_IN_A_NAT) as u16;
    let weight = |step: u16| libm::expf(-f32::from(step) / STEPS_IN_A_NAT);
    let sampler = Sampler {
        record,
        neighbours: Neighbours::of(record),
        has_draws: record.has_draws(),
        first_cells: grid::cells_by_rank(&rough_ratings(0, record.candidates, &record.meetings)),
        prior: Prior::new(),
        log_shares: grid::shares().map(|share| libm::log(share) as f32),
        weights: (0..steps).map(weight).chain([0.0]).collect(),
    };
    let chains = in_parallel(CHAINS, |chain| sampler.run(&mut seed.at(chain as u64).stream()));
    let mut sizes = vec![0; CELLS];
    chains[0].cells.iter().for_each(|&cell| sizes[usize::from(cell)] += 1);
    Posterior {
        draws: chains.iter().flat_map(|chain| chain.draws.clone()).collect(),
        misfit: Misfit::mean(chains.iter().flat_map(|chain| &chain.misfits)),
        sizes,
    }
}

struct Chain {
    draws: Vec<Law>,
    misfits: Vec<Misfit>,
    cells: Vec<u8>,
}

impl Sampler<'_> {
    fn run(&self, stream: &mut Stream) -> Chain {
        let burn_in = super::knob("BURN", 150.0) as usize;
        let thinning = super::knob("THIN", 8.0) as usize;
        let mut chain =
            Chain { draws: Vec::new(), misfits: Vec::new(), cells: self.first_cells.clone() };
        let mut law = Law([0.0; PARAMETERS]);
        for sweep in 1..=burn_in + DRAWS_A_CHAIN * thinning {
            let duels = law.duels(self.has_draws);
            self.draw_cells(&duels, &mut chain.cells, stream);
            if sweep > burn_in && (sweep - burn_in).is_multiple_of(thinning) {
                chain.draws.push(law);
                if chain.draws.len().is_multiple_of(10) {
                    chain.misfits.push(Residuals::new(&duels, &chain.cells).misfit(self.record));
                }
            }
            law = regression::draw(
                &law,
                &self.count(&chain.cells),
                self.has_draws,
                &self.prior,
                stream,
            );
        }
        chain
    }

    fn draw_cells(&self, duels: &[Vec<PairOdds>], cells: &mut [u8], stream: &mut Stream) {
        let log_chances = log_chances(duels);
        for (candidate, bounds) in self.neighbours.starts.windows(2).enumerate() {
            let mut log_weights = self.log_shares;
            for side in &self.neighbours.sides[bounds[0]..bounds[1]] {
                let opponent = usize::from(cells[side.opponent as usize]);
                let row = &log_chances[usize::from(side.ending) * CELLS + opponent];
                for (sum, term) in log_weights.iter_mut().zip(row) {
                    *sum += term;
                }
            }
            cells[candidate] = self.draw_cell(&log_weights, stream);
        }
    }

    fn draw_cell(&self, log_weights: &Row, stream: &mut Stream) -> u8 {
        let greatest = greatest(log_weights);
        let last = self.weights.len() - 1;
        let mut total = 0.0;
        let cumulative = log_weights.map(|log_weight| {
            let step = ((greatest - log_weight) * STEPS_IN_A_NAT + 0.5) as u32 as usize;
            total += self.weights[step.min(last)];
            total
        });
        let drawn = (stream.uniform() * f64::from(total)) as f32;
        cumulative.iter().filter(|&&sum| sum < drawn).count() as u8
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

/// For each ending and each opponent's cell, the log chance of that ending from each cell.
fn log_chances(duels: &[Vec<PairOdds>]) -> Vec<Row> {
    let mut rows = vec![[0.0; CELLS]; ENDINGS * CELLS];
    for (one, odds) in duels.iter().enumerate() {
        for (other, odds) in odds[..=one].iter().enumerate() {
            for (ending, &chance) in (0..).zip(odds.as_flattened()).filter(|each| *each.1 > 0.0) {
                let log_chance = libm::logf(chance as f32);
                rows[usize::from(ending) * CELLS + other][one] = log_chance;
                rows[usize::from(reversed(ending)) * CELLS + one][other] = log_chance;
            }
        }
    }
    rows
}

/// By lanes, which the compiler turns into vector instructions.
fn greatest(row: &Row) -> f32 {
    const LANES: usize = 8;
    let larger = |a: f32, b: f32| if a > b { a } else { b };
    let mut lanes = [f32::MIN; LANES];
    for chunk in row.chunks_exact(LANES) {
        lanes = std::array::from_fn(|lane| larger(lanes[lane], chunk[lane]));
    }
    lanes.into_iter().fold(f32::MIN, larger)
}
