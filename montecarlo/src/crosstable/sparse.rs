//! Linear algebra for the fit of ratings, whose matrices are large and often mostly zeros.

use std::ops::Range;

use crate::linear::{BLOCK, add_multiple, add_multiples, dot};

/// A positive definite matrix as UᵀDU, for a diagonal D and a unit upper triangular U. Zeros are
/// skipped, so a matrix that stays sparse takes only quadratic time.
pub(super) struct Factors {
    /// D on the diagonal, and U above it.
    rows: Vec<Vec<f64>>,
}

impl Factors {
    pub(super) fn of(mut rows: Vec<Vec<f64>>) -> Self {
        for start in (0..rows.len()).step_by(BLOCK) {
            let end = rows.len().min(start + BLOCK);
            for first_pivot in (0..=start).step_by(BLOCK) {
                for index in start..end {
                    let (above, below) = rows.split_at_mut(index);
                    let row = &mut below[0][index..];
                    let pivots = first_pivot..index.min(first_pivot + BLOCK);
                    let term = |pivot: usize| {
                        let pivot_row = &above[pivot];
                        (-pivot_row[index] * pivot_row[pivot], &pivot_row[index..])
                    };
                    add_multiples(row, pivots.map(term));
                    if first_pivot == start {
                        let divisor = row[0];
                        row[1..].iter_mut().for_each(|entry| *entry /= divisor);
                    }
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
        for start in (0..size).step_by(BLOCK).rev() {
            let end = size.min(start + BLOCK);
            self.add_later_rows(&mut inverse, start..end);
            for index in (start..end).rev() {
                self.finish_row(&mut inverse, index, end);
            }
        }
        inverse
    }

    /// The part of the recurrence in which the rows of a `block` take in the rows and columns past it.
    fn add_later_rows(&self, inverse: &mut [Vec<f64>], block: Range<usize>) {
        let end = block.end;
        let (above, below) = inverse.split_at_mut(end);
        for (place, sources) in below.chunks(BLOCK).enumerate() {
            for index in block.clone() {
                let terms = self.rows[index][end + place * BLOCK..].iter().zip(sources);
                let terms = terms.map(|(factor, later)| (-factor, &later[end..]));
                add_multiples(&mut above[index][end..], terms);
            }
        }
    }

    /// The rest of it, for the row at this `index` in a block with this `end`.
    fn finish_row(&self, inverse: &mut [Vec<f64>], index: usize, end: usize) {
        let next = index + 1;
        let factors = &self.rows[index];
        let (above, below) = inverse.split_at_mut(next);
        let row = &mut above[index];
        let terms = factors[next..end].iter().zip(&*below);
        add_multiples(&mut row[end..], terms.map(|(factor, later)| (-factor, &later[end..])));
        for (entry, later) in row[next..end].iter_mut().zip(&*below) {
            *entry = -dot(&factors[next..], &later[next..]);
        }
        row[index] = 1.0 / factors[index] - dot(&factors[next..], &row[next..]);
        for (later, &entry) in below.iter_mut().zip(&row[next..]) {
            later[index] = entry;
        }
    }
}

/// (LR)ᵀ, for the square matrices `left` and `right`. Zeros of L are skipped.
pub(super) fn transposed_product(left: &[Vec<f64>], right: &[Vec<f64>]) -> Vec<Vec<f64>> {
    let size = left.len();
    let mut product = vec![vec![0.0; size]; size];
    for (targets, rows) in product.chunks_mut(BLOCK).zip(left.chunks(BLOCK)) {
        for (block, sources) in right.chunks(BLOCK).enumerate() {
            for (target, row) in targets.iter_mut().zip(rows) {
                let factors = row[block * BLOCK..].iter().copied();
                add_multiples(target, factors.zip(sources.iter().map(Vec::as_slice)));
            }
        }
    }
    (0..size).map(|column| product.iter().map(|row| row[column]).collect()).collect()
}
