//! The module `m2ical._native`. Each function converts its arguments and starts one library call, as a
//! [`Task`](task::Task) that Python waits for. `python/m2ical` is the interface that people use.

mod answer;
mod keywords;
mod playing;
mod questions;
mod table;
mod task;

#[pyo3::pymodule]
mod _native {
    use std::ffi::OsString;

    use m2ical_montecarlo::pruning::{self, Trial};
    use pyo3::prelude::*;

    #[pymodule_export]
    use super::{
        answer::Answer,
        playing::{plan, run, tune, whatif},
        questions::{chain, forecast, gate, rate, running_test},
        table::write_table,
        task::Task,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    type Points = Vec<(u64, f64)>;

    /// Whether a trial with its `own` points should stop, among `rivals` with their points and values.
    #[pyfunction]
    fn should_stop(
        own: Points,
        rivals: Vec<(Points, Option<f64>)>,
        steps: u64,
        lower_is_better: bool,
    ) -> bool {
        let rivals =
            Vec::from_iter(rivals.into_iter().map(|(points, end)| Trial::new(points, end)));
        pruning::should_stop(&own, &rivals, steps, lower_is_better)
    }

    /// Runs the command line, whose first argument is the command's path. Returns the exit code.
    #[pyfunction]
    fn command(python: Python, arguments: Vec<OsString>) -> u8 {
        python.detach(|| m2ical::run_as(&arguments))
    }
}
