#![doc = include_str!("../README.md")]

mod arena;
mod budget;
pub mod classic;
mod climb;
pub mod cost;
mod crosstable;
pub mod drift;
mod executor;
mod forecast;
pub mod gate;
mod invalid;
pub mod ladder;
pub mod lagged;
mod lead;
mod linear;
mod model;
mod passage;
mod point;
pub mod pruning;
pub mod rated;
mod reruns;
mod rule;
mod schedule;
mod seed;
pub mod stats;
mod tails;
mod tally;
mod validation;

pub use arena::{Arena, Duel, Gauge, Outcome, RandomPanel, Reading};
pub use budget::Budget;
pub use climb::{Climb, Climber, Scsa};
pub use crosstable::{Crosstable, Meeting, NashAverage, Rating};
pub use executor::{Executor, InMemory, Phase, in_parallel};
pub use forecast::{Chain, Forecast, Limit, Passage, Warning};
pub use invalid::Invalid;
pub use lead::Lead;
#[doc(hidden)]
pub use linear::{dot, inverse};
pub use point::Point;
pub use reruns::{Reruns, Standing};
pub use rule::Rule;
pub use schedule::{Annealing, Schedule};
pub use seed::{Seed, Stream};
pub use tally::{Decision, Tally, elo};
pub use validation::{Agreement, Validation};
