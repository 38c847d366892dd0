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

/// Compares `pairs` of indices into `outcomes`, as far as both have two runs and the same measure.
pub fn compare(
    outcomes: &[Option<&Final>],
    pairs: impl Iterator<Item = (usize, usize)>,
) -> Vec<Comparison> {
    let moments: Vec<_> = outcomes
        .iter()
        .map(|outcome| {
            outcome.map(|found| (&found.measure, Moments::of(found.values.iter().copied())))
        })
        .collect();
    let tested = pairs.filter_map(|(a, b)| {
        let ((measure, one), (other_measure, other)) = (moments[a]?, moments[b]?);
        Some((
            [a + 1, b + 1],
            one.mean() - other.mean(),
            one.p_value(&other).filter(|_| measure == other_measure)?,
        ))
    });
    let tested: Vec<_> = tested.collect();
    let adjusted = holm(&tested.iter().map(|test| test.2).collect::<Vec<_>>());
    tested
        .iter()
        .zip(adjusted)
        .map(|(&(cells, difference, _), p_value)| Comparison {
            cells,
            difference,
            p_value,
            significant: p_value < 0.05,
        })
        .collect()
}

impl Sweep {
    /// `table.csv`
    pub(crate) fn table(&self) -> Vec<u8> {
        let columns = |cell: &Cell| {
            let Figures { forecast, horizon, target, validation, outcome, tournament, .. } =
                &cell.figures;
            let of_runs = |figure: fn(&Final) -> f64| {
                outcome.as_ref().map(|outcome| figure(outcome).to_string())
            };
            [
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
                    validation
                        .as_ref()
                        .and_then(|validation| Some(validation.max_gap?.to_string())),
                ),
                ("verdict", validation.as_ref().map(|validation| validation.verdict.clone())),
                (
                    "cycles",
                    tournament.as_ref().and_then(|standings| {
                        Some(standings.grids.last()?.cycles.len().to_string())
                    }),
                ),
                ("games_played", Some(cell.games_played.to_string())),
                ("forecast_mean", horizon.map(|point| point.mean.to_string())),
                ("forecast_low", horizon.map(|point| point.interval[0].to_string())),
                ("forecast_high", horizon.map(|point| point.interval[1].to_string())),
                ("target_chance", target.map(|target| target.chance.to_string())),
            ]
        };
        let names = self
            .cells
            .iter()
            .take(1)
            .flat_map(|cell| columns(cell).map(|column| column.0.to_string()));
        let header: Vec<String> = ["cell".into()]
            .into_iter()
            .chain(self.axes.iter().map(|axis| axis.field.clone()))
            .chain(names)
            .collect();
        let rows = self.cells.iter().zip(1..).map(|(cell, number): (_, usize)| {
            [number.to_string()]
                .into_iter()
                .chain(cell.labels.iter().cloned())
                .map(Some)
                .chain(columns(cell).map(|column| column.1))
                .collect()
        });
        crate::table::to_csv(&header, &rows.collect::<Vec<_>>())
    }
}
