//! Any game of the `games` crate, or of a user's, as an [`AnyGame`](crate::game::AnyGame).

mod general;
mod narration;
mod notation;
mod pair;
mod perft;
mod rules;

pub(crate) use general::{GeneralHost, Named, usual_network};
pub(crate) use narration::Narrated;
pub(crate) use rules::{AnyEncoding, BySeat, Host, Seated, SharedCensus, Solution};
