//! The chain's states: cells of a candidate's normal score z among all candidates.
//!
//! A rating is a rising function of z, so the cells' probabilities are known whatever the ratings'
//! distribution is, and the rare strong candidates have cells of their own.

use crate::tails::normal_cdf;

pub(super) const CELLS: usize = 40;
const LOWEST: f64 = -2.8;
pub(super) const WIDTH: f64 = 0.2;

/// The z in the middle of a `cell`.
pub(super) fn centre(cell: usize) -> f64 {
    LOWEST + WIDTH * cell as f64
}

/// The share of candidates that are above a `cell`.
fn share_above(cell: usize) -> f64 {
    if cell + 1 == CELLS { 0.0 } else { normal_cdf(-centre(cell) - WIDTH / 2.0) }
}

/// The share of candidates in each cell. The two at the ends take in all beyond them.
pub(super) fn shares() -> [f64; CELLS] {
    std::array::from_fn(|cell| cell.checked_sub(1).map_or(1.0, share_above) - share_above(cell))
}

/// The cell of each candidate, if they are ranked exactly by these `ratings`.
pub(super) fn cells_by_rank(ratings: &[f64]) -> Vec<u8> {
    let mut order: Vec<usize> = (0..ratings.len()).collect();
    order.sort_by(|&a, &b| ratings[b].total_cmp(&ratings[a]));
    let mut cells = vec![0; ratings.len()];
    let mut cell = CELLS - 1;
    for (rank, candidate) in order.into_iter().enumerate() {
        while cell > 0 && share_above(cell - 1) * (ratings.len() as f64) < rank as f64 + 0.5 {
            cell -= 1;
        }
        cells[candidate] = cell as u8;
    }
    cells
}
