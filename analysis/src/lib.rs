#![doc = include_str!("../README.md")]

mod chain;
mod error;
mod forecast;
mod gate;
#[doc(hidden)]
pub mod pilots;
mod players;
mod rate;

pub use chain::Chain;
pub use error::{Error, ErrorKind};
pub use forecast::Forecast;
pub use gate::{Gate, RunningTest};
pub use m2ical_files::Spelling;
pub use m2ical_input::{GameResult, LoggedRun, Logs, Restart, StrengthScale, TestRecord};
pub use m2ical_results as results;
pub use m2ical_results::answers::{
    ChainAnswer, ForecastAnswer, GateAnswer, RateAnswer, TestAnswer, TestState,
};
pub use m2ical_results::{Warning, WarningKind, Warnings};
pub use rate::Rate;
