//! The report on match rules as gates.

use m2ical_montecarlo::Rule;
use m2ical_montecarlo::gate::{Assessment, Gate, Search};

use crate::answer::Answer;
use crate::chart::{Lines, MOST_SERIES, Series};
use crate::page::{File, Page};
use crate::words::count;

/// Points on each curve of the chance of passing, over its rise.
const CURVE_POINTS: u32 = 24;

/// What `m2ical gate` found.
#[doc(hidden)]
pub struct Gates {
    /// The rules that were asked about.
    pub rules: Vec<Assessment>,
    /// The search, if the best rule was asked for.
    pub search: Option<Search>,
    /// Its cap on the share of regressions.
    pub most_regressions: Option<f64>,
    /// Sentences on the challengers and their games.
    pub premises: Vec<String>,
    /// Reasons for doubt.
    pub warnings: Vec<String>,
}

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

fn in_words(found: &Assessment) -> String {
    let gain = match found.elo_per_million_games {
        Some(rate) => format!("{} Elo for each million games", amount(rate)),
        None => format!("{} Elo for each candidate", amount(found.elo_per_candidate)),
    };
    let regressions = found.regressions.map_or(String::new(), |regressions| {
        format!(", and {} of those are regressions", share(regressions))
    });
    format!("gains {gain}; it passes {} of challengers{regressions}", share(found.pass_rate))
}

impl Gates {
    /// The heading of each column of [`rows`](Self::rows).
    pub const HEADER: [&str; 8] = [
        "rule",
        "pass rate",
        "games",
        "Elo/candidate",
        "Elo/million games",
        "regressions",
        "passed: true Elo",
        "flattery",
    ];

    fn best(&self) -> Option<&Assessment> {
        self.search.as_ref()?.best.as_ref()
    }

    /// The best first, and then the others that were asked about.
    fn shown(&self) -> impl Iterator<Item = &Assessment> {
        let others = self.rules.iter().filter(|found| Some(*found) != self.best());
        self.best().into_iter().chain(others)
    }

    /// The answer, without the table.
    pub fn answer(&self) -> Answer {
        let details = self.premises.clone();
        let warnings = self.warnings.clone();
        Answer { sentence: self.sentence(), details, warnings, ..Answer::default() }
    }

    fn sentence(&self) -> String {
        let cap = self.most_regressions.map_or(String::new(), |most| {
            format!(" with at most {}% regressions", (1e6 * most).round() / 1e4)
        });
        if self.search.is_some() {
            return self.best().map_or_else(
                || format!("No rule was found that gains Elo from these challengers{cap}."),
                |best| format!("The best rule found{cap} is {}. It {}.", best.rule, in_words(best)),
            );
        }
        let rate = |found: &&Assessment| {
            found.elo_per_million_games.unwrap_or(f64::INFINITY.copysign(found.elo_per_candidate))
        };
        match self.rules.iter().max_by(|a, b| rate(a).total_cmp(&rate(b))) {
            Some(only) if self.rules.len() == 1 => format!("{} {}.", only.rule, in_words(only)),
            Some(leader) if leader.elo_per_candidate > 0.0 => {
                format!("Of these rules, {} does best. It {}.", leader.rule, in_words(leader))
            }
            _ => "None of these rules gains Elo from these challengers.".into(),
        }
    }

    /// A row for each rule.
    pub fn rows(&self) -> Vec<Vec<String>> {
        let row = |found: &Assessment| {
            vec![
                found.rule.to_string(),
                share(found.pass_rate),
                amount(found.games),
                amount(found.elo_per_candidate),
                amount(found.elo_per_million_games),
                share(found.regressions),
                amount(found.elo_of_passed),
                amount(found.flattery),
            ]
        };
        self.shown().map(row).collect()
    }

    /// `report.html` and its plots, with the rules set against those that `search` found.
    pub fn draw(&self, gate: &Gate, search: &Search) -> Vec<File> {
        let mut page = Page::default();
        page.heading("The rules");
        page.table(&Self::HEADER, &self.rows());
        page.remark(
            "A regression is a passed challenger that is weaker than the incumbent. Flattery is \
             the Elo by which a passed challenger's own match overstates its lead. Gains are taken \
             to add up, which they need not where training goes on whatever the gate decides.",
        );
        let rules: Vec<Rule> = self.shown().map(|found| found.rule).take(MOST_SERIES).collect();
        if !rules.is_empty() {
            page.heading("Who passes");
            let caption = "The chance that a challenger passes, by its true lead.";
            page.plot("passing", passing(gate, &rules).draw(), caption);
        }
        page.heading("Gain against cost");
        let gain = self
            .against_games(search, "Elo for each candidate", |found| Some(found.elo_per_candidate));
        page.plot(
            "gain",
            gain.draw(),
            "The lines join the search's best rules, from short to long.",
        );
        let rate = self.against_games(search, "Elo for each million games", |found| {
            found.elo_per_million_games
        });
        page.plot("rate", rate.draw(), "The same rules, with the cost of candidates counted.");
        page.finish("gates", &self.answer())
    }

    fn against_games<'a>(
        &self,
        search: &Search,
        y_title: &'a str,
        figure: fn(&Assessment) -> Option<f64>,
    ) -> Lines<'a> {
        let point = |found: &Assessment| Some((found.games, figure(found)?));
        let line = |name: &str, family: &[Assessment]| {
            let points = efficient(family).iter().filter_map(point).collect();
            Series { name: name.into(), points, ..Series::default() }
        };
        let dot = |found: &Assessment| Series {
            whiskers: Some(Vec::new()),
            ..line(&found.rule.to_string(), &[*found])
        };
        let lines =
            [line("counts of wins", &search.counts), line("sequential tests", &search.tests)];
        // A rule that loses Elo would flatten the lines.
        let gaining = self.shown().filter(|found| found.elo_per_candidate > 0.0);
        let series = gaining.take(MOST_SERIES - lines.len()).map(dot).chain(lines);
        let series = series.filter(|series| !series.points.is_empty()).collect();
        Lines { x_title: "games of a match", y_title, series }
    }
}

/// From short to long, without those that gain less than a shorter one.
fn efficient(family: &[Assessment]) -> Vec<Assessment> {
    let mut rules = family.to_vec();
    rules.sort_by(|a, b| a.games.total_cmp(&b.games));
    rules.dedup_by(|longer, kept| longer.elo_per_candidate <= kept.elo_per_candidate);
    rules
}

/// The leads between which the chance of passing rises from 1% to 99%; `None` if it never does.
fn rise(gate: &Gate, rule: Rule) -> Option<[f64; 2]> {
    const FURTHEST: f64 = 1000.0;
    let lead_at = |chance: f64| {
        let mut low = -FURTHEST;
        let mut high = FURTHEST;
        for _ in 0..16 {
            let middle = low.midpoint(high);
            *(if gate.pass_chance(rule, middle) < chance { &mut low } else { &mut high }) = middle;
        }
        low
    };
    let [low, high] = [0.01, 0.99].map(lead_at);
    (low < high).then_some([low, high])
}

fn passing(gate: &Gate, rules: &[Rule]) -> Lines<'static> {
    let rises: Vec<[f64; 2]> = rules.iter().filter_map(|&rule| rise(gate, rule)).collect();
    let low = rises.iter().map(|[low, _]| *low).fold(-1.0, f64::min);
    let high = rises.iter().map(|[_, high]| *high).fold(1.0, f64::max);
    let spaced = |[low, high]: [f64; 2]| {
        let step = (high - low) / f64::from(CURVE_POINTS);
        (-2..=CURVE_POINTS as i32 + 2).map(move |index| low + step * f64::from(index))
    };
    let mut leads: Vec<f64> = rises.into_iter().chain([[low, high]]).flat_map(spaced).collect();
    leads.sort_by(f64::total_cmp);
    let curve = |&rule: &Rule| Series {
        name: rule.to_string(),
        points: leads.iter().map(|&lead| (lead, gate.pass_chance(rule, lead))).collect(),
        ..Series::default()
    };
    let series = rules.iter().map(curve).collect();
    Lines { x_title: "true lead in Elo", y_title: "chance of passing", series }
}
