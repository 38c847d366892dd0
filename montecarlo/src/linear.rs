//! Dense linear algebra, in a fixed order of operations so that every CPU gives the same bits.

/// Elimination works on so many rows or columns together, which then stay in the cache.
pub(crate) const BLOCK: usize = 16;

/// The scalar product.
pub fn dot(left: &[f64], right: &[f64]) -> f64 {
    left.iter().zip(right).map(|(a, b)| a * b).sum()
}

/// Adds `factor` times `source` to `target`.
pub(crate) fn add_multiple(target: &mut [f64], factor: f64, source: &[f64]) {
    for (entry, by) in target.iter_mut().zip(source) {
        *entry += factor * by;
    }
}

/// [`add_multiple`] for each of the `terms` whose factor is not 0, in their order and so with the
/// same bits. Four are added in one pass over the `target`.
pub(crate) fn add_multiples<'a>(target: &mut [f64], terms: impl Iterator<Item = (f64, &'a [f64])>) {
    let mut waiting: [(f64, &[f64]); 4] = [(0.0, &[]); 4];
    let mut count = 0;
    for term in terms.filter(|&(factor, _)| factor != 0.0) {
        waiting[count] = term;
        count += 1;
        if count == waiting.len() {
            add_four(target, waiting);
            count = 0;
        }
    }
    for &(factor, source) in &waiting[..count] {
        add_multiple(target, factor, source);
    }
}

fn add_four(target: &mut [f64], terms: [(f64, &[f64]); 4]) {
    let factors = terms.map(|(factor, _)| factor);
    let sources = terms.map(|(_, source)| &source[..target.len()]);
    for index in 0..target.len() {
        target[index] = target[index]
            + factors[0] * sources[0][index]
            + factors[1] * sources[1][index]
            + factors[2] * sources[2][index]
            + factors[3] * sources[3][index];
    }
}

/// The x with `matrix` · x = `right`, by Gaussian elimination with partial pivoting. It is not
/// finite if the matrix is singular.
pub(crate) fn solve(mut matrix: Vec<Vec<f64>>, right: &[f64]) -> Vec<f64> {
    let size = right.len();
    for (row, &value) in matrix.iter_mut().zip(right) {
        row.push(value);
    }
    for start in (0..size).step_by(BLOCK) {
        let end = size.min(start + BLOCK);
        for column in start..end {
            eliminate_within(&mut matrix, column, end);
        }
        for index in start + 1..size {
            let (above, below) = matrix.split_at_mut(index);
            let (factors, rest) = below[0].split_at_mut(end);
            let pivot_rows = above[start..].iter().map(|row| &row[end..]);
            add_multiples(rest, factors[start..].iter().copied().zip(pivot_rows));
        }
    }
    let mut solution = vec![0.0; size];
    for (index, row) in matrix.iter().enumerate().rev() {
        let known = dot(&row[index + 1..size], &solution[index + 1..]);
        solution[index] = (row[size] - known) / row[index];
    }
    solution
}

/// Eliminates a `column` below its pivot, in the columns before the `end`. Each entry that it clears
/// is replaced by the multiple of the pivot's row that was added.
fn eliminate_within(matrix: &mut [Vec<f64>], column: usize, end: usize) {
    let magnitude = |row: usize| matrix[row][column].abs();
    let largest = (column..matrix.len()).max_by(|&a, &b| magnitude(a).total_cmp(&magnitude(b)));
    matrix.swap(column, largest.unwrap_or(column));
    let (done, below) = matrix.split_at_mut(column + 1);
    let pivot = &done[column][column..end];
    for row in below.iter_mut().filter(|row| row[column] != 0.0) {
        let factor = -row[column] / pivot[0];
        row[column] = factor;
        add_multiple(&mut row[column + 1..end], factor, &pivot[1..]);
    }
}

/// Gauss-Jordan, which needs no pivoting on a positive definite matrix.
pub fn inverse(mut matrix: Vec<Vec<f64>>) -> Vec<Vec<f64>> {
    for pivot in 0..matrix.len() {
        let mut row = std::mem::take(&mut matrix[pivot]);
        let divisor = std::mem::replace(&mut row[pivot], 1.0);
        row.iter_mut().for_each(|entry| *entry /= divisor);
        for other in matrix.iter_mut().filter(|other| !other.is_empty()) {
            let factor = std::mem::take(&mut other[pivot]);
            other.iter_mut().zip(&row).for_each(|(entry, by)| *entry -= factor * by);
        }
        matrix[pivot] = row;
    }
    matrix
}

/// An orthonormal basis of the vectors of this `length` that are orthogonal to all the `rows`.
/// A row within `tolerance` of the span of the others adds nothing to them.
pub(crate) fn null_space(rows: Vec<Vec<f64>>, length: usize, tolerance: f64) -> Vec<Vec<f64>> {
    let spanned = orthonormal(rows, length, tolerance);
    if spanned.len() == length {
        return Vec::new();
    }
    let projected_axis = |axis: usize| {
        let mut vector = vec![0.0; length];
        vector[axis] = 1.0;
        spanned.iter().for_each(|unit| remove_component(&mut vector, unit));
        vector
    };
    orthonormal((0..length).map(projected_axis).collect(), length - spanned.len(), tolerance)
}

/// At `most` so many orthonormal vectors in the span of `vectors`, by Gram-Schmidt with pivoting.
fn orthonormal(mut vectors: Vec<Vec<f64>>, most: usize, tolerance: f64) -> Vec<Vec<f64>> {
    let mut basis = Vec::new();
    while basis.len() < most {
        let norms = vectors.iter().map(|vector| dot(vector, vector).sqrt()).enumerate();
        let longest = norms.max_by(|(_, a), (_, b)| a.total_cmp(b));
        let Some((index, norm)) = longest.filter(|&(_, norm)| norm > tolerance) else { break };
        let unit: Vec<f64> = vectors.swap_remove(index).iter().map(|entry| entry / norm).collect();
        vectors.iter_mut().for_each(|vector| remove_component(vector, &unit));
        basis.push(unit);
    }
    basis
}

fn remove_component(vector: &mut [f64], unit: &[f64]) {
    let component = dot(vector, unit);
    add_multiple(vector, -component, unit);
}

/// The lower triangular L with L Lᵀ = `matrix`, which must be positive definite.
pub(crate) fn cholesky(matrix: &[Vec<f64>]) -> Vec<Vec<f64>> {
    let mut lower: Vec<Vec<f64>> = Vec::new();
    for (index, row) in matrix.iter().enumerate() {
        let mut entries = Vec::new();
        for (column, earlier) in lower.iter().enumerate() {
            entries.push((row[column] - dot(&entries, earlier)) / earlier[column]);
        }
        entries.push((row[index] - dot(&entries, &entries)).max(0.0).sqrt());
        lower.push(entries);
    }
    lower
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Seed;

    #[test]
    fn adding_in_fours_gives_the_bits_of_adding_one_by_one() {
        let mut stream = Seed::new(1).stream();
        let mut vector = || Vec::from_iter((0..11).map(|_| stream.normal()));
        let factors = vector();
        let sources: Vec<Vec<f64>> = factors.iter().map(|_| vector()).collect();
        let terms = || factors.iter().copied().zip(sources.iter().map(Vec::as_slice));
        let mut singly = vector();
        let mut together = singly.clone();
        terms().for_each(|(factor, source)| add_multiple(&mut singly, factor, source));
        add_multiples(&mut together, terms());
        assert_eq!(together, singly);
    }
}
