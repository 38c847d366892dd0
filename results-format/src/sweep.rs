//! A task repeated over a grid, the tests between its cells, and `table.csv`.

use m2ical_montecarlo::stats::{Moments, holm};
use serde::{Deserialize, Serialize};

use crate::figures::{Figures, Final};
use crate::stored::stored;

stored! {
    /// A task repeated over a grid.
    #[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
    pub struct Sweep, built from SweepParts {
        /// The grid's directions.
        pub axes: Vec<SweepAxis>,
        /// Its cells, with the last axis changing fastest.
        pub cells: Vec<Cell>,
        /// Between cells that differ in the first axis alone.
        pub comparisons: Vec<Comparison>,
    }
}

stored! {
    /// One direction of a sweep.
    #[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
    pub struct SweepAxis, built from SweepAxisParts {
        /// The field that changes along it.
        pub field: String,
        /// The name of each value.
        pub labels: Vec<String>,
    }
}

stored! {
    /// One point of a sweep.
    #[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
    pub struct Cell, built from CellParts {
        /// Its label on each axis.
        pub labels: Vec<String>,
        /// The games that it took.
        pub games_played: u64,
        /// What it found.
        #[serde(flatten)]
        pub figures: Figures,
    }
}

/// Whether two sets of runs ended differently.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Comparison {
    /// The two, counted from 1.
    pub cells: [usize; 2],
    /// The first's mean, less the second's.
    pub difference: f64,
    /// Welch's p-value, with Holm's adjustment for all the comparisons made.
    pub p_value: f64,
    /// Whether that is below 0.05.
    pub significant: bool,
}

/// A comparison before Holm's adjustment.
struct WelchTest {
    cells: [usize; 2],
    difference: f64,
    p_value: f64,
}

/// Compares `pairs` of indices into `outcomes`, as far as both have two runs and the same measure.
pub fn compare(
    outcomes: &[Option<&Final>],
    pairs: impl Iterator<Item = (usize, usize)>,
) -> Vec<Comparison> {
    let samples: Vec<_> = outcomes
        .iter()
        .map(|outcome| {
            outcome.map(|found| (&found.measure, Moments::of(found.values.iter().copied())))
        })
        .collect();
    let test = |(a, b): (usize, usize)| {
        let (first_measure, first) = samples[a]?;
        let (second_measure, second) = samples[b]?;
        let p_value = first.p_value(&second).filter(|_| first_measure == second_measure)?;
        Some(WelchTest { cells: [a + 1, b + 1], difference: first.mean() - second.mean(), p_value })
    };
    let tests: Vec<WelchTest> = pairs.filter_map(test).collect();
    let adjusted = holm(&tests.iter().map(|test| test.p_value).collect::<Vec<_>>());
    tests
        .iter()
        .zip(adjusted)
        .map(|(test, p_value)| Comparison {
            cells: test.cells,
            difference: test.difference,
            p_value,
            significant: p_value < 0.05,
        })
        .collect()
}

impl Cell {
    /// The name of each column of figures in `table.csv`, with this cell's entry.
    fn columns(&self) -> Vec<(&'static str, Option<String>)> {
        let Figures { forecast, horizon, target, validation, outcome, tournament, .. } =
            &self.figures;
        let of_runs =
            |figure: fn(&Final) -> f64| outcome.as_ref().map(|outcome| figure(outcome).to_string());
        vec![
            ("measure", outcome.as_ref().map(|outcome| outcome.measure.clone())),
            ("runs", of_runs(|runs| runs.runs as f64)),
            ("mean", of_runs(|runs| runs.mean)),
            ("sd", of_runs(|runs| runs.sd)),
            ("low", of_runs(|runs| runs.interval[0])),
            ("high", of_runs(|runs| runs.interval[1])),
            ("best", of_runs(|runs| runs.best)),
            ("limit_mean", forecast.as_ref().map(|forecast| forecast.limit.mean.to_string())),
            ("limit_sd", forecast.as_ref().map(|forecast| forecast.limit.sd.to_string())),
            (
                "limit_mean_upper_edge",
                forecast.as_ref().map(|forecast| forecast.limit.mean_upper_edge.to_string()),
            ),
            (
                "max_gap",
                validation.as_ref().and_then(|validation| Some(validation.max_gap?.to_string())),
            ),
            ("verdict", validation.as_ref().map(|validation| validation.verdict.clone())),
            (
                "cycles",
                tournament
                    .as_ref()
                    .and_then(|standings| Some(standings.grids.last()?.cycles.len().to_string())),
            ),
            ("games_played", Some(self.games_played.to_string())),
            ("forecast_mean", horizon.map(|point| point.mean.to_string())),
            ("forecast_low", horizon.map(|point| point.interval[0].to_string())),
            ("forecast_high", horizon.map(|point| point.interval[1].to_string())),
            ("target_chance", target.map(|target| target.chance.to_string())),
        ]
    }
}

impl Sweep {
    /// `table.csv`
    pub(crate) fn table(&self) -> Vec<u8> {
        let mut header = vec!["cell".to_string()];
        header.extend(self.axes.iter().map(|axis| axis.field.clone()));
        if let Some(first) = self.cells.first() {
            header.extend(first.columns().into_iter().map(|(name, _)| name.to_string()));
        }
        let rows = self.cells.iter().zip(1_usize..).map(|(cell, number)| {
            let mut row = vec![Some(number.to_string())];
            row.extend(cell.labels.iter().cloned().map(Some));
            row.extend(cell.columns().into_iter().map(|(_, entry)| entry));
            row
        });
        crate::table::to_csv(&header, &rows.collect::<Vec<_>>())
    }
}
