//! The curves that a report on gates draws.

use m2ical_montecarlo::Rule;
use m2ical_montecarlo::gate::{Assessment, Gate, Search};
use m2ical_results::answers::{AssessedRule, GatePlots, PassingCurve};

/// No more curves than this can be told apart in one plot.
const MOST_CURVES: usize = 8;
/// Points on each curve of the chance of passing, over its rise.
const CURVE_POINTS: i32 = 24;
/// A curve goes this many points past each end of its rise.
const MARGIN_POINTS: i32 = 2;
/// A rise is looked for within this many Elo of 0, by this many bisections.
const FURTHEST_LEAD: f64 = 1000.0;
const BISECTIONS: u32 = 16;

pub(super) fn of(gate: &Gate, search: &Search, rules: impl Iterator<Item = Rule>) -> GatePlots {
    let mut plots = GatePlots::default();
    plots.passing = passing(gate, &rules.take(MOST_CURVES).collect::<Vec<_>>());
    plots.counts = efficient(&search.counts);
    plots.tests = efficient(&search.tests);
    plots
}

/// From short to long, without those that gain less than a shorter one.
fn efficient(family: &[Assessment]) -> Vec<AssessedRule> {
    let mut rules: Vec<AssessedRule> = family.iter().map(AssessedRule::from).collect();
    rules.sort_by(|a, b| a.games.total_cmp(&b.games));
    rules.dedup_by(|longer, kept| longer.elo_per_candidate <= kept.elo_per_candidate);
    rules
}

/// The lead with which `rule` is passed with this `chance`.
fn lead_for(gate: &Gate, rule: Rule, chance: f64) -> f64 {
    let mut low = -FURTHEST_LEAD;
    let mut high = FURTHEST_LEAD;
    for _ in 0..BISECTIONS {
        let middle = low.midpoint(high);
        if gate.pass_chance(rule, middle) < chance {
            low = middle;
        } else {
            high = middle;
        }
    }
    low
}

/// The leads between which the chance of passing rises from 1% to 99%; `None` if it never does.
fn rise(gate: &Gate, rule: Rule) -> Option<[f64; 2]> {
    let [low, high] = [0.01, 0.99].map(|chance| lead_for(gate, rule, chance));
    (low < high).then_some([low, high])
}

/// Each rule's chance of passing, at leads that cover the rises of all.
fn passing(gate: &Gate, rules: &[Rule]) -> Vec<PassingCurve> {
    let rises: Vec<[f64; 2]> = rules.iter().filter_map(|&rule| rise(gate, rule)).collect();
    let low = rises.iter().map(|[low, _]| *low).fold(-1.0, f64::min);
    let high = rises.iter().map(|[_, high]| *high).fold(1.0, f64::max);
    let spaced = |[low, high]: [f64; 2]| {
        let step = (high - low) / f64::from(CURVE_POINTS);
        let indices = -MARGIN_POINTS..=CURVE_POINTS + MARGIN_POINTS;
        indices.map(move |index| low + step * f64::from(index))
    };
    let mut leads: Vec<f64> = rises.into_iter().chain([[low, high]]).flat_map(spaced).collect();
    leads.sort_by(f64::total_cmp);
    let curve = |&rule: &Rule| {
        let mut curve = PassingCurve::default();
        curve.rule = rule.to_string();
        curve.points = leads.iter().map(|&lead| (lead, gate.pass_chance(rule, lead))).collect();
        curve
    };
    rules.iter().map(curve).collect()
}
