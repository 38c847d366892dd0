//! How rules are written.

use std::fmt;
use std::str::FromStr;

use super::count::MOST_GAMES;
use super::{Count, Rule, Sprt, Stage};
use crate::Invalid;

/// The parts of a list between its commas, leaving alone those in brackets.
pub(crate) fn split_list(text: &str) -> impl Iterator<Item = &str> {
    let mut in_brackets = false;
    text.split(move |letter: char| {
        in_brackets = (in_brackets || letter == '(') && letter != ')';
        letter == ',' && !in_brackets
    })
}

impl Rule {
    /// Rules with commas between, as in `3/4,sprt(0,5)`.
    ///
    /// # Errors
    /// If one of them is no rule.
    pub fn parse_list(text: &str) -> Result<Vec<Self>, Invalid> {
        split_list(text).map(str::parse).collect()
    }

    /// The `fault` in a rule's text, for whoever wrote it. The part is named only where the cause
    /// does not name it.
    pub fn explain(fault: &Invalid) -> String {
        match fault.setting() {
            "rule" | "bounds" | "wins" | "as_second" => fault.cause().into(),
            _ => fault.to_string(),
        }
    }
}

impl fmt::Display for Rule {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}", self.first)?;
        self.second.iter().try_for_each(|second| write!(formatter, " then {second}"))
    }
}

impl fmt::Display for Stage {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Self::Always => formatter.write_str("always"),
            // Games that are split evenly, with the odd one as second, need only their number.
            Self::Count(count) if count.as_first == count.games() / 2 => {
                write!(formatter, "{}/{}", count.wins, count.games())
            }
            Self::Count(Count { wins, as_first, as_second, .. }) => {
                write!(formatter, "{wins}/{as_first}+{as_second}")
            }
            Self::Sequential(Sprt { bounds: [low, high], normalised, alpha, beta, cap }) => {
                write!(formatter, "{}sprt({low},{high}", if normalised { "n" } else { "" })?;
                for (name, rate) in [("alpha", alpha), ("beta", beta)] {
                    if rate != Sprt::USUAL_ERROR {
                        write!(formatter, ",{name}={rate}")?;
                    }
                }
                cap.iter().try_for_each(|games| write!(formatter, ",max={games}"))?;
                formatter.write_str(")")
            }
        }
    }
}

impl FromStr for Rule {
    type Err = Invalid;

    fn from_str(text: &str) -> Result<Self, Invalid> {
        let lower_case = text.to_lowercase();
        match lower_case.split("then").collect::<Vec<_>>()[..] {
            [only] => Ok(Self::of_stages(stage(only)?, None)),
            [first, second] => Ok(Self::of_stages(stage(first)?, Some(stage(second)?))),
            _ => Err(Invalid::new("rule", format!("{text:?} has more than two stages"))),
        }
    }
}

fn stage(text: &str) -> Result<Stage, Invalid> {
    let text = text.trim();
    let call = text.strip_suffix(')').and_then(|text| text.split_once('('));
    match call.map(|(name, arguments)| (name.trim(), arguments)) {
        Some(("sprt", arguments)) => sprt(arguments, false).map(Stage::Sequential),
        Some(("nsprt", arguments)) => sprt(arguments, true).map(Stage::Sequential),
        _ if text == "always" => Ok(Stage::Always),
        _ => count(text).map(Stage::Count),
    }
}

fn count(text: &str) -> Result<Count, Invalid> {
    let number = |text: &str| text.trim().parse::<u32>().ok();
    let terms = text.split_once('/').and_then(|(wins, games)| match games.split_once('+') {
        Some((first, second)) => Some((number(wins)?, number(first)?, number(second)?)),
        None => Some((number(wins)?, number(games)? / 2, number(games)?.div_ceil(2))),
    });
    let (wins, as_first, as_second) = terms.ok_or_else(|| {
        let cause = format!(
            "{text:?} is not wins/games, such as 5/6, nor like sprt(0,5), nsprt(0,2) or always"
        );
        Invalid::new("rule", cause)
    })?;
    Count::new(wins, as_first, as_second)
}

fn sprt(arguments: &str, normalised: bool) -> Result<Sprt, Invalid> {
    let malformed = || {
        let cause = format!(
            "a test is like sprt(0,5) or sprt(0,5,alpha=0.05,beta=0.1,max=20000), and not ({arguments})"
        );
        Invalid::new("rule", cause)
    };
    let number = |text: &str| text.trim().replace('−', "-").parse::<f64>().map_err(|_| malformed());
    let parts: Vec<&str> = arguments.split(',').collect();
    let [low, high, options @ ..] = &parts[..] else { return Err(malformed()) };
    let mut test = Sprt {
        bounds: [number(low)?, number(high)?],
        normalised,
        alpha: Sprt::USUAL_ERROR,
        beta: Sprt::USUAL_ERROR,
        cap: None,
    };
    let mut given = Vec::new();
    for option in options {
        let (name, value) = option.split_once('=').ok_or_else(malformed)?;
        let name = name.trim();
        let value = number(value)?;
        match name {
            "alpha" => test.alpha = value,
            "beta" => test.beta = value,
            "max" => {
                Invalid::outside("max", value, 2.0..=MOST_GAMES.into())?;
                Invalid::unless(value.fract() == 0.0, "max", "must be a whole number of games")?;
                test.cap = Some(value as u32);
            }
            _ => return Err(malformed()),
        }
        Invalid::unless(!given.contains(&name), name, "is given twice")?;
        given.push(name);
    }
    test.checked()
}
