//! What a folder holds, so that nothing in it is overwritten.

mod contents;
mod ledger;
mod turn;

pub use contents::{
    CLAIM, COPY, FINISHED, TUNE_CLAIM, entries, first_that, is_claimed, is_vacant, read_claim,
};
pub use ledger::{Ledger, keep_aside};
pub use turn::Turn;
