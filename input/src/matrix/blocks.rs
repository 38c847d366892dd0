//! A matrix too wide for the screen, which is printed as blocks of columns, one below another.

use super::grid::Cell;
use crate::Fault;

/// Joins MATLAB's blocks, each of which follows one of the lines `starts`.
pub(super) fn join_at(rows: Vec<Vec<Cell>>, starts: &[usize]) -> Result<Vec<Vec<Cell>>, Fault> {
    let block_of = |row: &Vec<Cell>| starts.partition_point(|&start| start < row[0].line);
    let mut blocks = rows.chunk_by(|one, next| block_of(one) == block_of(next));
    let mut joined = blocks.next().unwrap_or_default().to_vec();
    for block in blocks {
        if block.len() != joined.len() {
            return Err(format!(
                "line {}: this block of columns has {} rows, and the first has {}",
                block[0][0].line,
                block.len(),
                joined.len()
            ));
        }
        for (row, more) in joined.iter_mut().zip(block) {
            row.extend_from_slice(more);
        }
    }
    Ok(joined)
}

/// Joins the blocks of R and pandas, each of which has a header and repeats the rows' labels.
/// Any other table stays as it is.
pub(super) fn join_labelled(rows: &mut Vec<Vec<Cell>>) {
    let width = rows.last().map_or(0, Vec::len);
    let states = rows.iter().rev().take_while(|row| row.len() == width).count();
    let last_rows = &rows[rows.len() - states..];
    let is_block = |block: &&[Vec<Cell>]| {
        let fits = |(row, last): (&Vec<Cell>, &Vec<Cell>)| {
            row.len() == block[0].len() + 1 && row[0].text == last[0].text
        };
        block[1..].iter().zip(last_rows).all(fits)
    };
    let blocks: Vec<&[Vec<Cell>]> = rows.rchunks_exact(states + 1).take_while(is_block).collect();
    let columns: usize = blocks.iter().map(|block| block[0].len()).sum();
    if blocks.len() < 2 || columns != states {
        return;
    }
    let first = rows.len() - blocks.len() * (states + 1);
    let later = rows.split_off(first + states + 1);
    for (index, row) in later.into_iter().enumerate() {
        let place = index % (states + 1);
        let labels = usize::from(place > 0);
        rows[first + place].extend(row.into_iter().skip(labels));
    }
}
