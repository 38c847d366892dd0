//! What the strengths in a log are: their units, and their bounds.

use m2ical_files::Spelling;

use super::Fault;

/// What the strengths in a log are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum StrengthScale {
    /// From 0 to 1.
    Fraction,
    /// From 0 to 100. They are turned into fractions.
    Percent,
    /// In units of their own, such as Elo, a return or a loss.
    Rating,
}

/// A column with one of these words in its name holds percentages, if its values can be.
const PERCENT_WORDS: [&str; 13] = [
    "strength",
    "rate",
    "win",
    "wins",
    "winrate",
    "accuracy",
    "acc",
    "percent",
    "percentage",
    "pct",
    "successrate",
    "winpct",
    "winning",
];
/// In such a column, a few values up to this are fractions that overshot.
const SLIGHTLY_OVER_ONE: f64 = 1.05;

/// A strength as the file has it.
#[derive(Clone, Copy)]
pub(super) struct Reading {
    /// If it has a `%`, it is already divided by 100.
    pub(super) value: f64,
    pub(super) percent: bool,
    pub(super) place: Place,
}

/// Where a strength was read.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Place {
    /// An index among the files.
    pub(super) file: u32,
    /// A line, or the number of an event.
    pub(super) row: u32,
}

/// What the user has said of the strengths, and the name of their column.
pub(super) struct Declared<'a> {
    pub(super) column: &'a str,
    /// Whether the runs clearly fall, as a loss does.
    pub(super) falls: bool,
    pub(super) scale: Option<StrengthScale>,
    /// In the file's units.
    pub(super) range: Option<[f64; 2]>,
    pub(super) spelling: Spelling,
    /// Says a place, as in `runs.csv: line 4`.
    pub(super) describe: &'a dyn Fn(Place) -> String,
}

pub(super) struct Units {
    pub(super) scale: StrengthScale,
    /// After percentages have been turned into fractions.
    pub(super) bounds: [f64; 2],
    pub(super) note: Option<String>,
}

/// The words of a name such as `eval/meanWinRate`, in lower case.
pub(super) fn words(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut after_lower = false;
    for letter in name.chars() {
        if letter.is_uppercase() && after_lower {
            spaced.push(' ');
        }
        after_lower = letter.is_lowercase();
        spaced.push(if letter.is_alphabetic() { letter } else { ' ' });
    }
    spaced.split_whitespace().map(str::to_lowercase).collect()
}

impl Declared<'_> {
    /// Decides the units of the `readings`, and refuses any that is outside their bounds.
    pub(super) fn units<Readings: Iterator<Item = Reading>>(
        &self,
        readings: impl Fn() -> Readings,
    ) -> Result<Units, Fault> {
        if let Some([low, high]) = self.range
            && low.partial_cmp(&high) != Some(std::cmp::Ordering::Less)
        {
            let range = self.range_option([low, high]);
            return Err(format!("{range}: the low end must be below the high end"));
        }
        let has_signs = readings().any(|reading| reading.percent);
        let is_percent = self.column.contains('%') || has_signs;
        let scale = match (self.scale, self.range) {
            (Some(scale), _) => scale,
            (None, Some(_)) if is_percent => StrengthScale::Percent,
            (None, Some(_)) => StrengthScale::Rating,
            (None, None) => return Ok(self.inferred(&readings)),
        };

        let whole_scale = match scale {
            StrengthScale::Rating => [f64::NEG_INFINITY, f64::INFINITY],
            _ => [0.0, 1.0],
        };
        // A range of percentages may be given as they are written, or as they are reported.
        let in_percent =
            |[_, high]: [f64; 2]| (has_signs || scale == StrengthScale::Percent) && high > 1.0;
        let bounds = self.range.map_or(whole_scale, |range| match in_percent(range) {
            true => range.map(hundredth),
            false => range,
        });
        let units = Units { scale, bounds, note: None };
        let outside = readings()
            .filter(|reading| !(bounds[0]..=bounds[1]).contains(&units.unclamped(*reading)));
        match outside.min_by_key(|reading| reading.place) {
            None => Ok(units),
            Some(number) => {
                let top = if scale == StrengthScale::Percent { 100 } else { 1 };
                let limits = match self.range {
                    Some(range) => format!("is outside {}", self.range_option(range)),
                    None => format!("is not between 0 and {top}"),
                };
                let written = if number.percent { 100.0 * number.value } else { number.value };
                let place = (self.describe)(number.place);
                Err(format!("{place}: the {} {written} {limits}", self.column))
            }
        }
    }

    fn range_option(&self, [low, high]: [f64; 2]) -> String {
        self.spelling.with("range", format_args!("{low},{high}"))
    }

    fn inferred<Readings: Iterator<Item = Reading>>(
        &self,
        readings: impl Fn() -> Readings,
    ) -> Units {
        let all_within = |low: f64, high: f64| {
            readings().all(|number| {
                (low..=if number.percent { 1.0 } else { high }).contains(&number.value)
            })
        };
        let column = self.column;
        let is_named_so = column.contains('%')
            || words(column).iter().any(|word| PERCENT_WORDS.contains(&word.as_str()));
        let is_share = is_named_so || readings().any(|reading| reading.percent);
        let over_one = || readings().filter(|reading| reading.value > 1.0);
        let assumed = |what: &str| {
            let range = self.spelling.of("range");
            Some(format!("took {column:?} to {what}, as all its values do; {range} says otherwise"))
        };
        let units = |scale, bounds, note| Units { scale, bounds, note };

        // That a loss is under 1 says only what its units are.
        let is_loss = self.falls || words(column).iter().any(|word| word == "loss");

        if all_within(0.0, 1.0) && (is_share || !is_loss) {
            let note = assumed("stay between 0 and 1").filter(|_| !is_share);
            units(StrengthScale::Fraction, [0.0, 1.0], note)
        } else if is_share
            && all_within(0.0, SLIGHTLY_OVER_ONE)
            && 2 * over_one().count() < readings().count()
        {
            let first = over_one().map(|reading| reading.place).min();
            let first = first.map(self.describe).unwrap_or_default();
            let note = format!(
                "took {column:?} as fractions, and values just over 1 as 1: there are {}, the first at {first}; {} says otherwise",
                over_one().count(),
                self.spelling.of("scale")
            );
            units(StrengthScale::Fraction, [0.0, 1.0], Some(note))
        } else if is_share && all_within(0.0, 100.0) {
            let note = format!(
                "took the values of {column:?} as percentages, and reports fractions; {} keeps them as they are",
                self.spelling.with("scale", "rating")
            );
            units(StrengthScale::Percent, [0.0, 1.0], Some(note))
        } else if all_within(-1.0, 1.0) && !is_loss {
            units(StrengthScale::Rating, [-1.0, 1.0], assumed("stay between -1 and 1"))
        } else if readings().all(|reading| reading.value >= 0.0) {
            units(StrengthScale::Rating, [0.0, f64::INFINITY], assumed("stay at 0 or above"))
        } else {
            units(StrengthScale::Rating, [f64::NEG_INFINITY, f64::INFINITY], None)
        }
    }
}

/// Shifting the text, and not dividing, gives 33.3 the very bits of 0.333.
pub(super) fn hundredth(value: f64) -> f64 {
    format!("{value}e-2").parse().unwrap_or(value / 100.0)
}

impl Units {
    fn unclamped(&self, number: Reading) -> f64 {
        match self.scale == StrengthScale::Percent && !number.percent {
            true => hundredth(number.value),
            false => number.value,
        }
    }

    /// A number of the file, in these units.
    pub(super) fn value(&self, number: Reading) -> f64 {
        self.unclamped(number).clamp(self.bounds[0], self.bounds[1])
    }
}
