//! Match rules as gates: in words, as a table, and as a report.

use m2ical_results::answers::{AssessedRule, GateAnswer, GatePlots, PassingCurve, Premise};

use crate::answer::Answer;
use crate::chart::{Lines, MOST_SERIES, Series};
use crate::page::{File, Page};
use crate::text::{Text, messages};
use crate::words::count;

/// The heading of each column of the [`rows`].
const HEADER: [&str; 8] = [
    "rule",
    "pass rate",
    "games",
    "Elo/candidate",
    "Elo/million games",
    "regressions",
    "passed: true Elo",
    "flattery",
];

/// Three significant digits, or all of a whole number; `-` for what does not exist.
fn amount(value: impl Into<Option<f64>>) -> String {
    let Some(value) = value.into() else { return "-".into() };
    let size = value.abs();
    let sign = if value < 0.0 { "-" } else { "" };
    match size {
        ..5e-7 => "0".into(),
        99.95.. => format!("{sign}{}", count(size.round() as u64)),
        _ => format!("{value:.*}", (2.0 - libm::log10(size).floor()).min(6.0) as usize),
    }
}

fn share(value: impl Into<Option<f64>>) -> String {
    value.into().map_or("-".into(), |value| match value {
        ..0.0005 => "<0.1%".into(),
        _ => format!("{:.1}%", 100.0 * value),
    })
}

fn in_words(found: &AssessedRule) -> String {
    let gain = match found.elo_per_million_games {
        Some(rate) => format!("{} Elo for each million games", amount(rate)),
        None => format!("{} Elo for each candidate", amount(found.elo_per_candidate)),
    };
    let regressions = found.regressions.map_or(String::new(), |regressions| {
        format!(", and {} of those are regressions", share(regressions))
    });
    format!("gains {gain}; it passes {} of challengers{regressions}", share(found.pass_rate))
}

/// The answer, without the table.
fn answer(gate: &GateAnswer) -> Answer {
    let draws = (1000.0 * gate.draws).round() / 10.0;
    let games =
        format!("{draws}% of games count as drawn, and a candidate costs {} games.", gate.cost);
    let gains = "Gains are assumed to add up, from one passed challenger to the next.".into();
    Answer {
        sentence: sentence(gate),
        details: challengers(gate.challengers).into_iter().chain([games, gains]).collect(),
        warnings: messages(&gate.warnings),
        ..Answer::default()
    }
}

fn sentence(gate: &GateAnswer) -> String {
    let cap = gate.max_regressions.map_or(String::new(), |most| {
        format!(" with at most {}% regressions", (1e6 * most).round() / 1e4)
    });
    if gate.searched {
        return gate.best.as_ref().map_or_else(
            || format!("No rule was found that gains Elo from these challengers{cap}."),
            |best| format!("The best rule found{cap} is {}. It {}.", best.rule, in_words(best)),
        );
    }
    if let [only] = &gate.rules[..] {
        return format!("{} {}.", only.rule, in_words(only));
    }
    gate.leader.and_then(|index| gate.rules.get(index)).map_or_else(
        || "None of these rules gains Elo from these challengers.".into(),
        |leader| format!("Of these rules, {} does best. It {}.", leader.rule, in_words(leader)),
    )
}

fn challengers(premise: Premise) -> Option<String> {
    match premise {
        Premise::Normal { mean, sd } => Some(format!(
            "Challengers' leads are normal, with a mean of {mean} Elo and a deviation of {sd}."
        )),
        Premise::Fitted { tests, games, passed } => {
            let verdicts = passed.map_or(String::new(), |passed| {
                format!("; {:.1}% of them passed", 100.0 * passed as f64 / tests as f64)
            });
            Some(format!(
                "Challengers are fitted to {tests} past tests, of {games:.0} games on \
                 average{verdicts}."
            ))
        }
        _ => None,
    }
}

fn rows(gate: &GateAnswer) -> Vec<Vec<String>> {
    let row = |found: &AssessedRule| {
        vec![
            found.rule.clone(),
            share(found.pass_rate),
            amount(found.games),
            amount(found.elo_per_candidate),
            amount(found.elo_per_million_games),
            share(found.regressions),
            amount(found.elo_of_passed),
            amount(found.flattery),
        ]
    };
    gate.all_rules().map(row).collect()
}

impl From<&GateAnswer> for Text {
    fn from(gate: &GateAnswer) -> Self {
        Self::from(answer(gate)).with_table(&HEADER, rows(gate))
    }
}

/// The report on match rules: `report.html`, and if the answer has curves, each plot as SVG.
pub fn draw_gate(gate: &GateAnswer) -> Vec<File> {
    let mut page = Page::default();
    page.heading("The rules");
    page.table(&HEADER, &rows(gate));
    page.remark(
        "A regression is a passed challenger that is weaker than the incumbent. Flattery is \
         the Elo by which a passed challenger's own match overstates its lead. Gains need not \
         add up where training goes on whatever the gate decides.",
    );
    if let Some(plots) = &gate.plots {
        draw_passing(&mut page, &plots.passing);
        draw_gains(&mut page, gate, plots);
    }
    page.finish("gates", &answer(gate))
}

fn draw_passing(page: &mut Page, curves: &[PassingCurve]) {
    if curves.is_empty() {
        return;
    }
    let series = |curve: &PassingCurve| Series {
        name: curve.rule.clone(),
        points: curve.points.clone(),
        ..Series::default()
    };
    let series = curves.iter().take(MOST_SERIES).map(series).collect();
    let lines = Lines { x_title: "true lead in Elo", y_title: "chance of passing", series };
    page.heading("Who passes");
    page.plot("passing", lines.draw(), "The chance that a challenger passes, by its true lead.");
}

fn draw_gains(page: &mut Page, gate: &GateAnswer, plots: &GatePlots) {
    page.heading("Gain against cost");
    let gain =
        against_games(gate, plots, "Elo for each candidate", |found| Some(found.elo_per_candidate));
    page.plot("gain", gain.draw(), "The lines join the search's best rules, from short to long.");
    let rate = against_games(gate, plots, "Elo for each million games", |found| {
        found.elo_per_million_games
    });
    page.plot("rate", rate.draw(), "The same rules, with the cost of candidates counted.");
}

fn against_games<'a>(
    gate: &GateAnswer,
    plots: &GatePlots,
    y_title: &'a str,
    figure: fn(&AssessedRule) -> Option<f64>,
) -> Lines<'a> {
    let point = |found: &AssessedRule| Some((found.games, figure(found)?));
    let line = |name: &str, family: &[AssessedRule]| Series {
        name: name.into(),
        points: family.iter().filter_map(point).collect(),
        ..Series::default()
    };
    let dot = |found: &AssessedRule| Series {
        whiskers: Some(Vec::new()),
        ..line(&found.rule, std::slice::from_ref(found))
    };
    let lines = [line("counts of wins", &plots.counts), line("sequential tests", &plots.tests)];
    // A rule that loses Elo would flatten the lines.
    let gaining = gate.all_rules().filter(|found| found.elo_per_candidate > 0.0);
    let series = gaining.take(MOST_SERIES - lines.len()).map(dot).chain(lines);
    let series = series.filter(|series| !series.points.is_empty()).collect();
    Lines { x_title: "games of a match", y_title, series }
}
