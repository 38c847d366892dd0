//! Linear algebra for the fit of ratings, whose matrices are large and often mostly zeros.

use crate::linear::{add_multiple, dot};

/// So many rows are updated from each source row while it is in the cache.
const BLOCK_ROWS: usize = 16;

/// A positive definite matrix as UᵀDU, for a diagonal D and a unit upper triangular U. Zeros are
/// skipped, so a matrix that stays sparse takes only quadratic time.
pub(super) struct Factors {
    /// D on the diagonal, and U above it.
    rows: Vec<Vec<f64>>,
}

impl Factors {
    pub(super) fn of(mut rows: Vec<Vec<f64>>) -> Self {
        let eliminate = |row: &mut [f64], index: usize, pivot_row: &[f64], pivot: usize| {
            if pivot_row[index] != 0.0 {
                let factor = pivot_row[index] * pivot_row[pivot];
                add_multiple(&mut row[index..], -factor, &pivot_row[index..]);
            }
        };
        for start in (0..rows.len()).step_by(BLOCK_ROWS) {
            let end = rows.len().min(start + BLOCK_ROWS);
            for pivot in 0..end {
                let (done, below) = rows[..end].split_at_mut(pivot + 1);
                let pivot_row = &mut done[pivot];
                if pivot >= start {
                    let divisor = pivot_row[pivot];
                    pivot_row[pivot + 1..].iter_mut().for_each(|entry| *entry /= divisor);
                }
                for index in start.max(pivot + 1)..end {
                    eliminate(&mut below[index - pivot - 1], index, pivot_row, pivot);
                }
            }
        }
        Self { rows }
    }

    /// The x for which the matrix times x is `right`.
    pub(super) fn solve(&self, mut right: Vec<f64>) -> Vec<f64> {
        for (index, row) in self.rows.iter().enumerate() {
            let value = right[index];
            add_multiple(&mut right[index + 1..], -value, &row[index + 1..]);
        }
        for (index, row) in self.rows.iter().enumerate().rev() {
            right[index] = right[index] / row[index] - dot(&row[index + 1..], &right[index + 1..]);
        }
        right
    }

    /// By Takahashi's recurrence, Z = D⁻¹U⁻ᵀ + (I − U) Z, from the last row up.
    pub(super) fn inverse(&self) -> Vec<Vec<f64>> {
        let size = self.rows.len();
        let mut inverse = vec![vec![0.0; size]; size];
        for (index, factors) in self.rows.iter().enumerate().rev() {
            let next = index + 1;
            let (above, below) = inverse.split_at_mut(next);
            let row = &mut above[index];
            for (&factor, later) in factors[next..].iter().zip(&*below) {
                if factor != 0.0 {
                    add_multiple(&mut row[next..], -factor, &later[next..]);
                }
            }
            row[index] = 1.0 / factors[index] - dot(&factors[next..], &row[next..]);
            for (later, &entry) in below.iter_mut().zip(&row[next..]) {
                later[index] = entry;
            }
        }
        inverse
    }
}

/// (LR)ᵀ, for the square matrices `left` and `right`. Zeros of L are skipped.
pub(super) fn transposed_product(left: &[Vec<f64>], right: &[Vec<f64>]) -> Vec<Vec<f64>> {
    let size = left.len();
    let mut product = vec![vec![0.0; size]; size];
    for (targets, rows) in product.chunks_mut(BLOCK_ROWS).zip(left.chunks(BLOCK_ROWS)) {
        for (index, source) in right.iter().enumerate() {
            for (target, row) in targets.iter_mut().zip(rows).filter(|(_, row)| row[index] != 0.0) {
                add_multiple(target, row[index], source);
            }
        }
    }
    (0..size).map(|column| product.iter().map(|row| row[column]).collect()).collect()
}
