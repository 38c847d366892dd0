//! The whole `m2ical` command, with a game and a learner of its own.
//!
//! `cargo run --release -p own-types -- run examples/own-types/sweep.ron`

mod brood;
mod connect_four;

use std::process::ExitCode;

fn main() -> Result<ExitCode, m2ical_runner::Error> {
    m2ical_runner::add_game::<connect_four::ConnectFour>()?;
    m2ical_runner::add_learner::<brood::Brood>()?;
    Ok(m2ical::run())
}
