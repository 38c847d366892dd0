//! The inner loops, on the widest vectors that the CPU has.
//!
//! Each lane multiplies and then adds, as plain code does, so the width never changes a bit.

/// The rows and the columns of a tile. Its sums fit in AVX's registers.
pub(crate) const TILE_ROWS: usize = 4;
pub(crate) const TILE_COLUMNS: usize = 8;

pub(crate) type Tile = [[f64; TILE_COLUMNS]; TILE_ROWS];

/// Runs `work`, which must be inlined, with AVX if there is that.
#[inline(always)]
#[cfg_attr(target_arch = "x86_64", allow(unsafe_code))]
fn on_wide_vectors(work: impl FnOnce()) {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx") {
        #[target_feature(enable = "avx")]
        fn with_avx(work: impl FnOnce()) {
            work();
        }
        // SAFETY: the CPU has the one feature that `with_avx` enables.
        return unsafe { with_avx(work) };
    }
    work();
}

/// Adds `factor` times `row` to `sum`.
#[inline]
pub(crate) fn add_scaled(sum: &mut [f64], row: &[f64], factor: f64) {
    if factor != 0.0 {
        on_wide_vectors(
            #[inline(always)]
            || sum.iter_mut().zip(row).for_each(|(sum, entry)| *sum += factor * entry),
        );
    }
}

/// Adds to `tile` the product of each of `columns` with the row beside it, in their order.
pub(crate) fn add_products(
    tile: &mut Tile,
    columns: &[[f64; TILE_ROWS]],
    rows: &[[f64; TILE_COLUMNS]],
) {
    on_wide_vectors(
        #[inline(always)]
        || *tile = with_products(*tile, columns, rows),
    );
}

#[inline(always)]
fn with_products(
    mut tile: Tile,
    columns: &[[f64; TILE_ROWS]],
    rows: &[[f64; TILE_COLUMNS]],
) -> Tile {
    for (column, row) in columns.iter().zip(rows) {
        for (sums, factor) in tile.iter_mut().zip(column) {
            for (sum, entry) in sums.iter_mut().zip(row) {
                *sum += factor * entry;
            }
        }
    }
    tile
}

#[cfg(test)]
mod tests {
    use std::array::from_fn;

    use super::*;

    #[test]
    fn wide_vectors_give_the_bits_of_plain_code() {
        let columns: [_; 50] = from_fn(|k| from_fn(|i| 1.0 / (3 + k + 7 * i) as f64));
        let rows: [_; 50] = from_fn(|k| from_fn(|j| 1.0 / (1 + 5 * k + j) as f64));
        let start = [[0.1; TILE_COLUMNS]; TILE_ROWS];
        let mut tile = start;
        add_products(&mut tile, &columns, &rows);
        assert_eq!(tile, with_products(start, &columns, &rows));
    }
}
