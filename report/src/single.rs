//! The report on one forecast, one set of runs or one tournament.

use m2ical_results::{Chain, Course, Figures, Forecast, Results};

use crate::chart::{Backdrop, Bar, Categories, Heat, Key, Palette, bars};
use crate::curves::{Clock, Curve, ForecastPlot};
use crate::page::Page;
use crate::words::plural;
use crate::{groups, tournament};

/// The words under a chain's plots, which depend on what its states are.
struct Captions {
    counted: &'static str,
    sizes: &'static str,
    wins: &'static str,
}

const OF_CLASSES: Captions = Captions {
    counted: "measurements in the class",
    sizes: "Class sizes. Empty classes are left out of the chain.",
    wins: "The win matrix, between random members of two classes.",
};

const OF_RATINGS: Captions = Captions {
    counted: "candidates in the cell",
    sizes: "Where the fit puts the sampled candidates. The cells are of equal width in the normal score of a rank.",
    wins: "The win matrix that the ratings give, between two cells.",
};

pub(crate) fn draw(page: &mut Page, results: &Results) {
    let Results { summary, curve, runs, model, .. } = results;
    let figures = &summary.figures;
    let mut clock = Clock::of(results);
    // A forecast counts in iterations, whatever its budget.
    clock.by_games &= figures.forecast.is_none();
    let curves = [Curve { name: String::new(), rows: curve }];
    if let Some(standings) = &figures.tournament {
        tournament::draw(page, standings);
    }
    if figures.forecast.is_some() {
        page.heading("The forecast");
        let runs = figures
            .outcome
            .as_ref()
            .map_or("the logged runs".into(), |runs| plural(runs.runs, "real run"));
        let backtest = model.as_ref().and_then(|model| model.backtests.first());
        let backtest = backtest.map_or(&[][..], Vec::as_slice);
        let backdrop = match results.experiment {
            Some(_) => Backdrop::default(),
            None => groups::backdrop(results, 0),
        };
        let plot = ForecastPlot { rows: curve, backtest, runs: &runs, backdrop };
        clock.forecast(page, plot, &summary.measure_label);
    }
    match model {
        Some(model) if figures.forecast.as_ref().is_some_and(Forecast::is_drift) => {
            page.heading("The pilots' rules");
            clock.pilot_rules(page, &model.pilot_rules, &summary.measure_label);
        }
        Some(model) => chain(page, &model.chain, figures),
        None => {}
    }
    if figures.outcome.is_some() {
        page.heading("The real runs");
        clock.learning(page, &curves, &summary.measure_label, "");
        clock.each_run(page, runs, &summary.measure_label);
        clock.diagnostics(page, &curves);
        ranks(page, figures, "");
    }
}

/// A histogram of the ranks at which newcomers entered.
pub(crate) fn ranks(page: &mut Page, figures: &Figures, caption_prefix: &str) {
    let shares: Vec<_> = figures
        .newcomer_ranks
        .iter()
        .zip(1..)
        .map(|(&share, rank)| Bar {
            edges: [f64::from(rank) - 0.45, f64::from(rank) + 0.55],
            height: share,
        })
        .collect();
    if let Some(last) = shares.last() {
        let caption = format!(
            "{caption_prefix}{:.0}% of newcomers entered in last place.",
            100.0 * last.height
        );
        page.plot(
            "ranks",
            bars("rank on entry (1 is the best)", "share of newcomers", &shares),
            &caption,
        );
    }
}

fn chain(page: &mut Page, chain: &Chain, figures: &Figures) {
    page.heading("The chain");
    let is_rated = figures.forecast.as_ref().is_some_and(Forecast::is_rated);
    let captions = if is_rated { &OF_RATINGS } else { &OF_CLASSES };
    if is_rated {
        page.remark(
            "Its states are the cells of a grid of ratings, each shown at its score against random \
             candidates. All three plots are of the fitted model, which is extrapolated where a \
             cell has few candidates.",
        );
    } else if let Some(outlook) = &figures.outlook {
        let weight = outlook.courses.iter().find(|each| each.kind() == Some(Course::Chain));
        page.remark(&format!(
            "The moves between classes in the runs' later half. Its weight in the forecast is \
             {:.0}%.",
            100.0 * weight.map_or(0.0, |chain| chain.weight)
        ));
    } else if figures.forecast.as_ref().is_some_and(|forecast| !forecast.limit.reached) {
        page.remark(
            "Strength was still changing when the pilots ended, so the forecast follows their \
             trend. The chain of their later half is shown for comparison.",
        );
    }
    let sizes: Vec<_> = chain
        .edges
        .iter()
        .zip(&chain.sizes)
        .map(|(&edges, &size)| Bar { edges, height: f64::from(size) })
        .collect();
    page.plot("classes", bars("strength", captions.counted, &sizes), captions.sizes);
    let labels: Vec<String> = chain
        .values
        .iter()
        .map(|value| format!("{value:.*}", if value.abs() < 10.0 { 2 } else { 0 }))
        .collect();
    if !chain.wins.is_empty() {
        win_matrix(page, chain, &labels, captions.wins);
    }
    transition_matrix(page, chain, &labels);
}

fn win_matrix(page: &mut Page, chain: &Chain, labels: &[String], caption: &str) {
    let heat = Heat {
        title: "Who beats whom",
        cells: &chain.wins,
        rows: Categories { title: "strength of the first player", labels },
        columns: Categories { title: "strength of the second player", labels },
        key: Key { title: "first player's score", range: [0.0, 1.0] },
        palette: Palette::Diverging,
    };
    page.plot("wins", heat.draw(), caption);
}

fn transition_matrix(page: &mut Page, chain: &Chain, labels: &[String]) {
    // Most iterations change nothing, and that diagonal would hide all the rest.
    let moves = chain.transitions.iter().enumerate().flat_map(|(from, row)| {
        row.iter().enumerate().filter(move |(to, _)| *to != from || chain.lag > 1)
    });
    let top = moves.fold(1e-3, |top, (_, &chance)| chance.max(top));
    let title = format!("Moves in {}", plural(chain.lag as usize, "iteration"));
    let heat = Heat {
        title: &title,
        cells: &chain.transitions,
        rows: Categories { title: "strength before", labels },
        columns: Categories { title: "strength after", labels },
        key: Key { title: "probability", range: [0.0, top] },
        palette: Palette::Chances,
    };
    let caption = if chain.lag > 1 {
        "The transition matrix."
    } else {
        "The transition matrix, under the first rule. The colours stop at the likeliest move; \
         staying put can be likelier."
    };
    page.plot("transitions", heat.draw(), caption);
}
