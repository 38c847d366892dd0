//! Any game of the `games` crate, or of a user's, as an [`AnyGame`](crate::game::AnyGame).

mod notation;
mod perft;
mod rules;

pub(crate) use rules::{Host, Seated, Solution};
