//! The product of two matrices, in pieces that fit the caches.
//!
//! Each entry's terms are added in the order of the middle state, so the bits are those of a step
//! from each row.

use std::ops::Range;

use crate::Distribution;
use crate::vectors::{TILE_COLUMNS, TILE_ROWS, Tile, add_products};

/// A chance up to this is not followed: subnormal numbers are very slow to multiply.
pub(crate) const NEGLIGIBLE: f64 = 1e-150;
/// The middle states of one pass. A strip of the right matrix then stays in the first cache.
const MIDDLE_STATES: usize = 256;
/// So many strips of the left matrix stay in the second.
const STRIPS_AT_ONCE: usize = 24;

/// `WIDTH` rows of the left matrix or columns of the right, with an array for each middle state.
struct Strip<const WIDTH: usize> {
    entries: Vec<[f64; WIDTH]>,
    /// Outside this all are 0, as most are in a chain that moves by small steps.
    used: Range<usize>,
}

impl<const WIDTH: usize> Strip<WIDTH> {
    fn new(entries: Vec<[f64; WIDTH]>) -> Self {
        let is_used = |entries: &[f64; WIDTH]| *entries != [0.0; WIDTH];
        let start = entries.iter().position(is_used).unwrap_or(0);
        let end = entries.iter().rposition(is_used).map_or(0, |last| last + 1);
        Self { entries, used: start..end }
    }

    fn of_rows(rows: &[Distribution], middle: Range<usize>) -> Self {
        let mut entries = vec![[0.0; WIDTH]; middle.len()];
        for (place, row) in rows.iter().enumerate() {
            for (column, &chance) in entries.iter_mut().zip(&row[middle.clone()]) {
                column[place] = if chance > NEGLIGIBLE { chance } else { 0.0 };
            }
        }
        Self::new(entries)
    }

    fn of_columns(middle: &[Distribution], first: usize) -> Self {
        let padded = |row: &Distribution| match row[first..].first_chunk() {
            Some(whole) => *whole,
            None => std::array::from_fn(|place| row.get(first + place).copied().unwrap_or(0.0)),
        };
        Self::new(middle.iter().map(padded).collect())
    }
}

/// The rows of `left` times `right`, which are square and of one size.
pub(crate) fn product(left: &[Distribution], right: &[Distribution]) -> Vec<Vec<f64>> {
    let states = left.len();
    // A list of tiles for each strip of columns, from the top down, as they are worked on.
    let column = vec![Tile::default(); states.div_ceil(TILE_ROWS)];
    let mut columns = vec![column; states.div_ceil(TILE_COLUMNS)];
    for start in (0..states).step_by(MIDDLE_STATES) {
        let middle = start..states.min(start + MIDDLE_STATES);
        let right_strips: Vec<_> = (0..states)
            .step_by(TILE_COLUMNS)
            .map(|first| Strip::of_columns(&right[middle.clone()], first))
            .collect();
        for (block, rows) in left.chunks(STRIPS_AT_ONCE * TILE_ROWS).enumerate() {
            let left_strips: Vec<_> =
                rows.chunks(TILE_ROWS).map(|rows| Strip::of_rows(rows, middle.clone())).collect();
            for (column, right_strip) in columns.iter_mut().zip(&right_strips) {
                let tiles = &mut column[block * STRIPS_AT_ONCE..];
                for (tile, left_strip) in tiles.iter_mut().zip(&left_strips) {
                    add_strips(tile, left_strip, right_strip);
                }
            }
        }
    }
    let row = |state: usize| {
        let part = |column: &Vec<Tile>| column[state / TILE_ROWS][state % TILE_ROWS];
        let mut row = columns.iter().map(part).collect::<Vec<_>>().into_flattened();
        row.truncate(states);
        row
    };
    (0..states).map(row).collect()
}

/// Adds the product of two strips to `tile`.
fn add_strips(tile: &mut Tile, left: &Strip<TILE_ROWS>, right: &Strip<TILE_COLUMNS>) {
    let used = left.used.start.max(right.used.start)..left.used.end.min(right.used.end);
    if !used.is_empty() {
        add_products(tile, &left.entries[used.clone()], &right.entries[used]);
    }
}
