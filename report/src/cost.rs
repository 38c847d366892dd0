//! What a forecast takes, beside real runs, in words.

use m2ical_results::{Cost, ExpectedCost, Figures};

use crate::words::{count, plural, small_figure};

/// To two significant digits.
fn roughly(number: u64) -> String {
    let step = 10_u64.pow(number.max(1).ilog10().saturating_sub(1));
    count(number.saturating_add(step / 2) / step * step)
}

/// The line under a forecast.
pub(crate) fn line(cost: &Cost) -> String {
    let validation = match cost.validation_games {
        0 => String::new(),
        games => format!(", and {} to check it", count(games)),
    };
    let own = format!("Cost: {} games{validation}.", count(cost.games));
    match cost.plain_runs.zip(cost.plain_games) {
        Some((runs, games)) if games > 0 => format!(
            "{own} Real runs of the same precision would {}: about {}, in {} runs.",
            verb(cost.games, games),
            roughly(games),
            count(runs)
        ),
        _ => own,
    }
}

fn verb(own_games: u64, plain_games: u64) -> &'static str {
    match plain_games.cmp(&own_games) {
        std::cmp::Ordering::Less => "be cheaper",
        std::cmp::Ordering::Equal => "take as many",
        std::cmp::Ordering::Greater => "take more",
    }
}

/// The end of a cell's line.
pub(crate) fn brief(cost: &Cost) -> String {
    let plain = cost.plain_games.filter(|&games| games > 0);
    let plain = plain.map(|games| format!(", against {} by real runs", roughly(games)));
    format!("; {} games{}", count(cost.games), plain.unwrap_or_default())
}

/// The line for the forecasts of all `cells` together.
pub(crate) fn total<'a>(cells: impl Iterator<Item = &'a Figures>) -> Option<String> {
    let sum = |one: Option<u64>, other: Option<u64>| Some(one?.saturating_add(other?));
    let add = |mut total: Cost, cell: Cost| {
        total.games = total.games.saturating_add(cell.games);
        total.validation_games = total.validation_games.saturating_add(cell.validation_games);
        total.plain_runs = sum(total.plain_runs, cell.plain_runs);
        total.plain_games = sum(total.plain_games, cell.plain_games);
        total
    };
    cells.filter_map(|figures| figures.cost).reduce(add).as_ref().map(line)
}

/// The line of `check`.
pub(crate) fn expected(cost: &ExpectedCost) -> String {
    let precision = cost.precision.map(|width| format!(" for ± {}", small_figure(width)));
    let validation = match cost.validation_games {
        0 => String::new(),
        games => format!(", and {} to check it", roughly(games)),
    };
    let plain = match (cost.assumed_sd, cost.plain_games, cost.affordable_runs) {
        (Some(sd), Some(games), _) if games > 0 => format!(
            " If runs spread by {sd}, real runs of that precision would {}: about {}.",
            verb(cost.games, games),
            roughly(games)
        ),
        (_, _, Some(runs)) => {
            format!(" The same games would buy {}.", plural(runs as usize, "real run"))
        }
        _ => String::new(),
    };
    format!(
        "The forecast takes about {} games{}{validation}.{plain}",
        roughly(cost.games),
        precision.unwrap_or_default()
    )
}
