//! A task repeated over a grid, the tests between its cells, and `table.csv`.

use serde::{Deserialize, Serialize};

use crate::comparison::{Comparison, compare_figures};
use crate::figures::{Figures, Final};
use crate::stored::stored;

/// Cells are compared along an axis of up to this many values.
const MOST_COMPARED: usize = 30;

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

impl Cell {
    /// The name of each column of figures in `table.csv`, with this cell's entry.
    fn columns(&self) -> Vec<(&'static str, Option<String>)> {
        let Figures {
            forecast,
            horizon,
            target,
            passage,
            cost,
            validation,
            outcome,
            tournament,
            ..
        } = &self.figures;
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
            ("passage_chance", passage.map(|passage| passage.chance.to_string())),
            ("cost_games", cost.map(|cost| cost.games.to_string())),
            ("plain_games", cost.and_then(|cost| Some(cost.plain_games?.to_string()))),
        ]
    }
}

impl Sweep {
    /// Each cell's figures, in order.
    pub(crate) fn figures(&self) -> Vec<&Figures> {
        self.cells.iter().map(|cell| &cell.figures).collect()
    }

    /// Tests each cell against those that differ from it in the first axis alone.
    pub(crate) fn compare_along_first_axis(&self) -> Vec<Comparison> {
        let values = self.axes[0].labels.len();
        if values > MOST_COMPARED {
            return Vec::new();
        }
        let count = self.cells.len();
        let stride = count / values;
        let later = |a: usize| (a + stride..count).step_by(stride).map(move |b| (a, b));
        compare_figures(&self.figures(), (0..count).flat_map(later))
    }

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
