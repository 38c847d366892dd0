//! `curve.csv`: the forecast and the observed figures over time.

use m2ical_montecarlo::Point;
use serde::{Deserialize, Serialize};

/// Declares the row, so that its fields and the file's columns cannot drift apart.
macro_rules! row {
    ($($(#[$doc:meta])* $column:ident: $type:ty,)*) => {
        /// A row of `curve.csv`. A column that applies to no row is left out of the file.
        #[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
        #[non_exhaustive]
        pub struct Row {
            /// When it was measured; under a budget of games, the mean over the runs.
            pub iteration: u64,
            $($(#[$doc])* #[serde(skip_serializing_if = "Option::is_none")] pub $column: Option<$type>,)*
        }

        pub(crate) fn write(rows: &[Row]) -> Vec<u8> {
            let header = ["iteration", $(stringify!($column)),*].map(String::from);
            let cells = |row: &Row| vec![
                Some(row.iteration.to_string()),
                $(row.$column.map(|value| value.to_string())),*
            ];
            crate::table::to_csv(&header, &rows.iter().map(cells).collect::<Vec<_>>())
        }
    };
}

row! {
    /// The expected strength.
    forecast_mean: f64,
    /// The expected spread between runs.
    forecast_sd: f64,
    /// The mean of the real runs.
    observed_mean: f64,
    /// The spread between them.
    observed_sd: f64,
    /// The low end of the 95% interval of `forecast_mean`.
    forecast_low: f64,
    /// Its high end.
    forecast_high: f64,
    /// The low end of the 95% interval of `observed_mean`, over the runs.
    observed_low: f64,
    /// Its high end.
    observed_high: f64,
    /// The games that a run has played in training: the mean, or under a budget of games the mark.
    games: u64,
    /// The share of challengers that succeeded since the row before.
    success_rate: f64,
    /// The mean index of the match rule in force.
    rule_index: f64,
    /// The mean square of the champion's weights.
    weight_mean_square: f64,
    /// The cell of the sweep, or the group of the logs, from 1.
    cell: usize,
    /// The low end of the 50% interval of `forecast_mean`, from the lagged estimator.
    forecast_q25: f64,
    /// Its high end.
    forecast_q75: f64,
    /// Backpropagation's sum of squared errors on its examples: the mean over the runs.
    squared_error: f64,
}

impl Row {
    /// With no figures yet.
    pub fn at(iteration: u64) -> Self {
        Self { iteration, ..Self::default() }
    }

    /// The same row, with the forecast of this `point`.
    pub fn with_forecast(self, point: &Point) -> Self {
        let [low, high] = point.interval;
        Self {
            forecast_mean: Some(point.mean),
            forecast_sd: Some(point.sd),
            forecast_low: Some(low),
            forecast_high: Some(high),
            forecast_q25: point.quartiles.map(|[lower, _]| lower),
            forecast_q75: point.quartiles.map(|[_, upper]| upper),
            ..self
        }
    }
}

impl From<&Point> for Row {
    fn from(point: &Point) -> Self {
        Self::at(point.iteration).with_forecast(point)
    }
}
