//! Variants that are forecast side by side, in plain words.

use m2ical_results::{Figures, Group, Leader, Outlook};

use crate::forecast::target_line;
use crate::words::{Digits, count, listed, percent, plural};

/// More groups than this do not get a line each.
const MOST_LISTED: usize = 12;
/// A sentence names no more groups than this.
const MOST_NAMED: usize = 4;
/// With a smaller chance, no leader is clear.
const CLEAR_LEAD: f64 = 0.8;

/// The likeliest leader first.
pub(crate) fn ranked(figures: &Figures) -> Vec<&Group> {
    figures.ranked_groups().into_iter().map(|index| &figures.groups[index]).collect()
}

pub(crate) fn outlook(group: &Group) -> Option<&Outlook> {
    group.figures.as_ref()?.outlook.as_ref()
}

/// Which cell of a sweep will lead, if its `figures` say.
pub(crate) fn by_pilots(figures: &Figures) -> Option<String> {
    let Group { name, chance_best, .. } = *ranked(figures).first()?;
    let chance = percent(*chance_best);
    Some(match *chance_best {
        CLEAR_LEAD.. => {
            format!("By the pilots alone, {name} is forecast to lead, with a chance of {chance}.")
        }
        _ => format!(
            "By the pilots alone, no leader is clear; the likeliest is {name}, at {chance}."
        ),
    })
}

/// The answer and any advice, for logs of two or more variants.
pub(crate) fn headline(figures: &Figures) -> String {
    let groups = ranked(figures);
    let horizon = figures.horizon.map_or(0, |point| point.iteration);
    let mut headline = answer(groups[0], horizon);
    headline.extend(advice(&groups).map(|advice| format!(" {advice}")));
    headline
}

/// How the leader stands now, which forecasts are in doubt, and what was measured.
pub(crate) fn remarks(measure: &str, figures: &Figures) -> Vec<String> {
    let groups = ranked(figures);
    let mut lines = Vec::from_iter(figures.leader.as_ref().map(standing));
    let unsure = named(&groups, |group| outlook(group).is_some_and(|it| it.cannot_tell));
    lines.extend(unsure.map(|names| format!("The logs cannot tell where {names} will be.")));
    let missed = named(&groups, |group| {
        outlook(group).and_then(|outlook| outlook.backtest).is_some_and(|test| !test.held)
    });
    lines.extend(missed.map(|names| format!("The backtest missed for {names}.")));

    let is_loss = figures.outlook.as_ref().is_some_and(|outlook| outlook.lower_is_better);
    let better = if is_loss { "lower" } else { "higher" };
    lines.push(format!("Measure: {measure}, where {better} is better. Intervals are at 95%."));
    lines
}

/// A line for each of the likeliest leaders.
pub(crate) fn lines(figures: &Figures) -> Vec<String> {
    let groups = ranked(figures);
    let mut lines: Vec<String> = groups.iter().take(MOST_LISTED).map(|group| line(group)).collect();
    if groups.len() > MOST_LISTED {
        lines.push(format!("All {} are in summary.json.", plural(groups.len(), "group")));
    }
    lines
}

fn answer(Group { name, chance_best, .. }: &Group, horizon: u64) -> String {
    let chance = percent(*chance_best);
    let horizon = count(horizon);
    match *chance_best {
        CLEAR_LEAD.. => {
            format!("{name} is forecast to lead at iteration {horizon}, with a chance of {chance}.")
        }
        _ => {
            format!("No leader is clear at iteration {horizon}: {name} is likeliest, at {chance}.")
        }
    }
}

/// Which variants can stop, and what the others need if their logs cannot tell.
fn advice(groups: &[&Group]) -> Option<String> {
    let can_stop = |group: &Group| group.keep == Some(false);
    let kept = groups.iter().filter(|group| !can_stop(group));
    let unsure = kept.filter_map(|group| outlook(group)).filter(|outlook| outlook.cannot_tell);
    // `None` within asks for more runs, and gives way to any length.
    let run_until = unsure.map(|outlook| outlook.run_until).max();
    let stopped = groups.iter().filter(|group| can_stop(group)).count();
    let to_stop = if stopped > MOST_NAMED && 2 * stopped > groups.len() {
        named(groups, |group| !can_stop(group)).map(|kept| format!("all but {kept}"))
    } else {
        named(groups, can_stop)
    };
    Some(match (to_stop, run_until) {
        (Some(names), None) => format!("You can stop {names}."),
        (Some(names), Some(None)) => {
            format!("You can stop {names}, and add runs to what you keep.")
        }
        (Some(names), Some(Some(until))) => format!(
            "You can stop {names}, and let what you keep go on to about iteration {}.",
            count(until)
        ),
        (None, Some(Some(until))) => {
            format!("Let the runs go on to about iteration {}.", count(until))
        }
        (None, Some(None)) => "Add more runs.".into(),
        (None, None) => groups[0].keep.map(|_| "None can stop yet.".into())?,
    })
}

/// The names of the groups that are `chosen`; `None` if there are none.
fn named(groups: &[&Group], chosen: impl Fn(&Group) -> bool) -> Option<String> {
    let chosen = groups.iter().filter(|group| chosen(group));
    let names: Vec<String> = chosen.map(|group| group.name.clone()).collect();
    (!names.is_empty()).then(|| listed(&names, MOST_NAMED))
}

/// Whether the leader is better now, and what would settle it.
fn standing(leader: &Leader) -> String {
    let Leader { name, runner_up, .. } = leader;
    let chance = percent(leader.chance_better_now);
    if leader.is_better_now {
        return format!("{name} is better now than every other, with a chance of {chance}.");
    }
    let to_settle = match leader.runs_to_settle {
        Some(runs) => format!(
            "About {} each of {name} and {runner_up} would settle which is better.",
            plural(runs, "more run")
        ),
        None => format!("More runs are unlikely to show it to be better than {runner_up} now."),
    };
    format!("{name} is not shown to be better now: the chance is {chance}. {to_settle}")
}

/// `keep` or `stop`; older folders do not say.
pub(crate) fn decision(group: &Group) -> Option<&'static str> {
    group.keep.map(|keep| if keep { "keep" } else { "stop" })
}

fn line(group: &Group) -> String {
    let digits = Digits::for_interval(group.interval);
    let mut line = format!("{}: ", group.name);
    line.extend(group.now.zip(group.runs).map(|(now, runs)| {
        let level = format!("{} ({})", digits.of(now.mean), digits.range(now.interval));
        format!("now {level} in {}; ", plural(runs, "run"))
    }));
    line += &format!(
        "forecast {} ({}); chance to lead {}",
        digits.of(group.mean),
        digits.range(group.interval),
        percent(group.chance_best)
    );
    line.extend(decision(group).map(|decision| format!("; {decision}")));
    line.push('.');
    let target = group.figures.as_ref().and_then(|figures| target_line(figures, digits));
    line.extend(target.map(|target| format!(" {target}")));
    line
}
