//! A tune: in words, as a table, and as a report.

use m2ical_results::answers::{Gain, PathPoint, TuneAnswer, TunedParameter};

use crate::answer::Answer;
use crate::chart::{Lines, Series};
use crate::page::{File, Page};
use crate::text::{Text, messages};
use crate::words::{count, listed};

const HEADER: [&str; 6] = ["parameter", "start", "value", "95% interval", "Elo at stake", ""];
/// The most names in a sentence, and the most parameters with a plot.
const MOST_NAMES: usize = 8;
const MOST_PLOTS: usize = 100;

/// With a decimal where it is small.
fn elo(value: f64) -> String {
    let decimals = usize::from(value.abs() < 9.95);
    format!("{value:.decimals$}").replace("-0.0", "0.0")
}

fn with_interval(value: f64, [low, high]: [f64; 2]) -> String {
    format!("{} Elo ({} to {})", elo(value), elo(low), elo(high))
}

/// To a thousandth of its range.
fn value_of(parameter: &TunedParameter, value: f64) -> String {
    let [low, high] = parameter.range;
    let decimals = if parameter.is_whole { 0.0 } else { 3.0 - libm::log10(high - low).floor() };
    format!("{value:.*}", decimals.clamp(0.0, 20.0) as usize)
}

fn sentence(gain: &Gain) -> String {
    let lead = with_interval(gain.elo, gain.interval);
    let games = count(gain.games);
    if gain.games == 0 {
        "No gain is shown: the tune ended on the values that it started from.".into()
    } else if gain.shown {
        format!(
            "The tuned values gain {lead} over the start, in {games} games that had no part in the choice."
        )
    } else if gain.interval[1] < 0.0 {
        format!(
            "No gain is shown, so keep the start: against it the tuned values score {lead}, in {games} games."
        )
    } else {
        format!(
            "No gain is shown: against the start the tuned values score {lead}, in {games} games."
        )
    }
}

fn answer(tune: &TuneAnswer) -> Answer {
    let names = |is_wanted: fn(&TunedParameter) -> bool| {
        let wanted = tune.parameters.iter().filter(|each| is_wanted(each));
        let names: Vec<String> = wanted.map(|each| each.name.clone()).collect();
        (!names.is_empty()).then(|| listed(&names, MOST_NAMES))
    };
    let more = format!(
        "Another {} games would add about {}.",
        count(tune.more.games),
        with_interval(tune.more.elo, tune.more.interval)
    );
    let at_bounds = names(|each| each.at_bound)
        .map(|names| format!("At a bound, so that a wider range may gain more: {names}."));
    let idle = names(|each| !each.matters).map(|names| format!("No effect is shown for {names}."));
    let played = format!("{} games chose the values, on seed {}.", count(tune.games), tune.seed);
    Answer {
        sentence: sentence(&tune.gain),
        details: [Some(more), at_bounds, idle, Some(played)].into_iter().flatten().collect(),
        warnings: messages(&tune.warnings),
        ..Answer::default()
    }
}

fn rows(tune: &TuneAnswer) -> Vec<Vec<String>> {
    let row = |parameter: &TunedParameter| {
        let (stake, remark) = match parameter.matters {
            true => (elo(parameter.stake), if parameter.at_bound { "at a bound" } else { "" }),
            false => (format!("under {}", elo(parameter.most_stake)), "no effect shown"),
        };
        vec![
            parameter.name.clone(),
            value_of(parameter, parameter.start),
            value_of(parameter, parameter.value),
            parameter.interval.map(|end| value_of(parameter, end)).join(" to "),
            stake,
            remark.into(),
        ]
    };
    tune.parameters.iter().map(row).collect()
}

impl From<&TuneAnswer> for Text {
    fn from(tune: &TuneAnswer) -> Self {
        let mut text = Self::from(answer(tune)).with_table(&HEADER, rows(tune));
        text.lines.push(String::new());
        text.lines.extend(tune.tuned.lines().map(String::from));
        text.lines.push(String::new());
        text
    }
}

/// The report on a tune: `report.html`, and each plot as SVG.
pub fn draw_tune(tune: &TuneAnswer) -> Vec<File> {
    let mut page = Page::default();
    page.heading("The parameters");
    page.table(&HEADER, &rows(tune));
    page.remark(
        "The Elo at stake is what the worst value in the range loses. An interval is for one \
         parameter, with the others at their values.",
    );
    draw_gain(&mut page, tune);
    page.heading("The paths");
    let mut by_stake: Vec<usize> = (0..tune.parameters.len()).collect();
    by_stake.sort_by(|&one, &other| {
        tune.parameters[other].stake.total_cmp(&tune.parameters[one].stake)
    });
    for index in by_stake.into_iter().take(MOST_PLOTS) {
        draw_path(&mut page, tune, index);
    }
    page.finish("tune", &answer(tune))
}

/// A dot with whiskers, at the end of the tune.
fn at_the_end(tune: &TuneAnswer, name: &str, value: f64, interval: [f64; 2]) -> Series {
    let games = tune.games as f64;
    Series {
        name: name.into(),
        points: vec![(games, value)],
        whiskers: Some(vec![(games, interval)]),
        ..Series::default()
    }
}

fn draw_gain(page: &mut Page, tune: &TuneAnswer) {
    let mut series = vec![Series {
        name: "by the model".into(),
        points: tune.path.iter().map(|point| (point.games as f64, point.elo)).collect(),
        bands: vec![tune.path.iter().map(|point| (point.games as f64, point.interval)).collect()],
        whiskers: None,
    }];
    if tune.gain.games > 0 {
        series.push(at_the_end(tune, "measured", tune.gain.elo, tune.gain.interval));
    }
    page.heading("The gain");
    page.plot(
        "gain",
        Lines { x_title: "games", y_title: "Elo over the start", series }.draw(),
        "The line is from the games that chose the values. Only the dot is independent of them.",
    );
}

fn draw_path(page: &mut Page, tune: &TuneAnswer, index: usize) {
    let parameter = &tune.parameters[index];
    let point = |point: &PathPoint| Some((point.games as f64, *point.values.get(index)?));
    let path = Series {
        name: "path".into(),
        points: tune.path.iter().filter_map(point).collect(),
        ..Series::default()
    };
    let series = vec![path, at_the_end(tune, "95% interval", parameter.value, parameter.interval)];
    let [low, high] = parameter.range.map(|end| value_of(parameter, end));
    page.plot(
        &format!("path-{}", index + 1),
        Lines { x_title: "games", y_title: &parameter.name, series }.draw(),
        &format!("{}, whose range is {low} to {high}.", parameter.name),
    );
}
