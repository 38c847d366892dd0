mod annealing;

use std::fmt;
use std::str::FromStr;

pub use annealing::Annealing;

use crate::rule::split_list;
use crate::{Invalid, Rule};

/// Which match rule holds when, and how the step is [annealed](Self::with_annealing). A single [`Rule`] converts into one.
///
/// # Example
/// ```
/// use m2ical_montecarlo::Schedule;
///
/// // Three of four at first, and five of six after 1,000 iterations.
/// let fixed = Schedule::fixed("3/4".parse()?, &[(1000, "5/6".parse()?)])?;
/// assert_eq!(fixed.to_string(), "3/4,1000:5/6");
///
/// // The same rules, switching once 150 of the last 1,000 challengers have succeeded.
/// let dynamic: Schedule = "3/4,5/6@150/1000".parse()?;
/// assert_eq!(dynamic.rules(), fixed.rules());
/// assert_eq!(dynamic.switches(), None);
/// # Ok::<(), m2ical_montecarlo::Invalid>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Schedule {
    rules: Vec<Rule>,
    pub(crate) switch: Switch,
    pub(crate) annealing: Annealing,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Switch {
    /// After these numbers of iterations.
    After(Vec<u64>),
    /// On `successes` in the last `window` iterations.
    OnSuccesses { successes: usize, window: usize, printed: bool },
}

impl Schedule {
    /// Starts with `first`; each later rule holds after its number of iterations.
    ///
    /// # Errors
    /// Unless those numbers are above 0 and strictly rising.
    pub fn fixed(first: Rule, later: &[(u64, Rule)]) -> Result<Self, Invalid> {
        let after: Vec<u64> = later.iter().map(|&(after, _)| after).collect();
        let rising = after.first() != Some(&0) && after.is_sorted_by(|a, b| a < b);
        Invalid::unless(rising, "", "each stage must start later than the one before")?;
        Ok(Self {
            rules: [first].into_iter().chain(later.iter().map(|&(_, rule)| rule)).collect(),
            switch: Switch::After(after),
            annealing: Annealing::default(),
        })
    }

    /// Moves on to the next rule once at least `rate` of the last `window` challengers have
    /// succeeded under the present one.
    ///
    /// # Errors
    /// Unless there are 1 to 100 rules, `rate` is from 0 to 1, and `window` is from 1 to 10,000.
    pub fn dynamic(rules: Vec<Rule>, rate: f64, window: usize) -> Result<Self, Invalid> {
        Invalid::outside("rules", rules.len(), 1..=100)?;
        Invalid::outside("rate", rate, 0.0..=1.0)?;
        Invalid::outside("window", window, 1..=10_000)?;
        // The 1e-9 keeps a product that rounds to just over a whole number from asking for one more.
        let successes = (rate * window as f64 - 1e-9).ceil() as usize;
        let switch = Switch::OnSuccesses { successes, window, printed: false };
        Ok(Self { rules, switch, annealing: Annealing::default() })
    }

    /// Has a dynamic schedule forecast by the recursion printed in Oon (2007, eq. 9.9 to 9.11),
    /// which counts overlapping windows as fresh chances. Real runs are not affected.
    pub fn with_printed_recursion(mut self, wanted: bool) -> Self {
        if let Switch::OnSuccesses { printed, .. } = &mut self.switch {
            *printed = wanted;
        }
        self
    }

    /// Has a run scale its mutations, through [`Climber::scaled_challenger`]. The classic and drift
    /// estimators refuse such a schedule, and its text gives only the rules.
    ///
    /// [`Climber::scaled_challenger`]: crate::Climber::scaled_challenger
    pub fn with_annealing(self, annealing: Annealing) -> Self {
        Self { annealing, ..self }
    }

    /// Checks that the step stays as it is, as the `estimator` of this name assumes.
    pub(crate) fn check_constant_step(&self, estimator: &str) -> Result<(), Invalid> {
        let cause = format_args!(
            "{estimator} samples mutants of one size, so it cannot follow the learner's annealing; use Lagged"
        );
        Invalid::unless(self.annealing.is_constant(), "", cause)
    }

    /// The same schedule, with each rule changed.
    pub fn map_rules(self, change: impl FnMut(Rule) -> Rule) -> Self {
        Self { rules: self.rules.into_iter().map(change).collect(), ..self }
    }

    /// Its rules, in order.
    pub fn rules(&self) -> &[Rule] {
        &self.rules
    }

    /// The iterations after which the later rules start, unless it is dynamic.
    pub fn switches(&self) -> Option<&[u64]> {
        match &self.switch {
            Switch::After(after) => Some(after),
            Switch::OnSuccesses { .. } => None,
        }
    }
}

impl From<Rule> for Schedule {
    fn from(rule: Rule) -> Self {
        Self {
            rules: vec![rule],
            switch: Switch::After(Vec::new()),
            annealing: Annealing::default(),
        }
    }
}

/// `3/4,10000:5/6` for a fixed schedule, and `3/4,5/6@150/1000` for a dynamic one.
impl fmt::Display for Schedule {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}", self.rules[0])?;
        match &self.switch {
            Switch::After(after) => after
                .iter()
                .zip(&self.rules[1..])
                .try_for_each(|(at, rule)| write!(formatter, ",{at}:{rule}")),
            Switch::OnSuccesses { successes, window, .. } => {
                self.rules[1..].iter().try_for_each(|rule| write!(formatter, ",{rule}"))?;
                write!(formatter, "@{successes}/{window}")
            }
        }
    }
}

impl FromStr for Schedule {
    type Err = Invalid;

    fn from_str(text: &str) -> Result<Self, Invalid> {
        let malformed = || {
            Invalid::new(
                "schedule",
                format!("{text:?} is like none of 5/6, 3/4,1000:5/6 and 3/4,5/6@150/1000"),
            )
        };
        let number = |text: &str| text.trim().parse::<u64>().map_err(|_| malformed());
        if let Some((rules, trigger)) = text.split_once('@') {
            let (successes, window) = trigger.split_once('/').ok_or_else(malformed)?;
            let successes = number(successes)?;
            let window = number(window)?;
            let rules = Rule::parse_list(rules)?;
            return Self::dynamic(rules, successes as f64 / window as f64, window as usize);
        }
        let mut stages = split_list(text);
        let first = stages.next().unwrap_or_default().parse()?;
        let later = stages.map(|stage| {
            let (after, rule) = stage.split_once(':').ok_or_else(malformed)?;
            Ok((number(after)?, rule.parse()?))
        });
        Self::fixed(first, &later.collect::<Result<Vec<_>, Invalid>>()?)
    }
}

/// Where one run stands in its schedule.
#[derive(Clone, Debug, Default, serde::Serialize, serde::Deserialize)]
pub(crate) struct Standing {
    pub(crate) iteration: u64,
    pub(crate) stage: usize,
    /// The iteration at which the present stage began.
    since: u64,
    /// The iterations within the window that were successes.
    recent: std::collections::VecDeque<u64>,
}

impl Standing {
    pub(crate) fn at(iteration: u64) -> Self {
        Self { iteration, ..Self::default() }
    }

    /// Ends an iteration.
    #[inline]
    pub(crate) fn record(&mut self, schedule: &Schedule, success: bool) {
        self.iteration += 1;
        if self.stage + 1 == schedule.rules.len() {
            return;
        }
        let due = match &schedule.switch {
            Switch::After(after) => self.iteration >= after[self.stage],
            &Switch::OnSuccesses { successes, window, .. } => {
                if success {
                    self.recent.push_back(self.iteration);
                }
                if self.recent.front().is_some_and(|at| at + window as u64 <= self.iteration) {
                    self.recent.pop_front();
                }
                self.iteration - self.since >= window as u64 && self.recent.len() >= successes
            }
        };
        if due {
            *self =
                Self { stage: self.stage + 1, since: self.iteration, ..Self::at(self.iteration) };
        }
    }
}
