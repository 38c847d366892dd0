//! A forecast in plain words.

use m2ical_results::{
    Agreement, Figures, Forecast, Outlook, Point, Reruns, Target, Verdict, WarningKind,
};

use crate::words::{Digits, count, percent, plural};
use crate::{cost, courses, passage};

/// More unusual runs than this are not listed one by one.
const MOST_LISTED: usize = 12;

/// The forecast mean and its interval at the last iteration. Folders that lack those have the limit's.
pub(crate) fn final_forecast(figures: &Figures) -> Option<(f64, [f64; 2])> {
    let limit = figures.forecast.as_ref()?.limit;
    Some(figures.horizon.map_or((limit.mean, limit.interval), |point| (point.mean, point.interval)))
}

/// The first sentence, and the lines that follow it.
pub(crate) fn describe(
    subject: &str,
    measure: &str,
    forecast: &Forecast,
    figures: &Figures,
) -> (String, Vec<String>) {
    let limit = forecast.limit;
    let interval = figures.horizon.map_or(limit.interval, |point| point.interval);
    let words = Words { figures, forecast, digits: Digits::for_interval(interval) };
    let mut details = Vec::from_iter(words.as_they_stand());
    details.push(words.spread(measure));
    let horizon = figures.horizon.map_or(0, |point| point.iteration);
    details.extend(figures.passage.map(|found| passage::line(&found, horizon)));
    details.extend(figures.target.map(|target| words.target(target)));
    if let Some(outlook) = &figures.outlook {
        details.extend(courses::line(outlook));
        details.extend(words.backtest(outlook));
        details.extend(figures.reruns.iter().flat_map(|reruns| words.reruns(reruns)));
    }
    details.extend(figures.validation.as_ref().and_then(|verdict| words.gap(verdict)));
    details.extend(words.long_run());
    details.extend(
        forecast
            .chosen_because
            .as_ref()
            .map(|reason| format!("Auto chose the {} model, as {reason}.", forecast.estimator)),
    );
    details.extend(figures.cost.as_ref().map(cost::line));
    let sentences: Vec<String> =
        caution(&figures.distrust()).into_iter().chain([words.headline(subject)]).collect();
    (sentences.join(" "), details)
}

/// The sentence that comes before a forecast which deserves no trust.
pub(crate) fn caution(distrust: &[WarningKind]) -> Option<String> {
    let in_words = |reason: &WarningKind| match reason {
        WarningKind::StepsBelowNoise => {
            "the learner's steps are too small for the classic estimator to see (use the estimator Drift)"
        }
        WarningKind::FarPastSamples => {
            "the learner mutates far past the players that the classic estimator sampled (use the estimator Drift)"
        }
        WarningKind::NotOneRating => {
            "one rating does not decide these games (use the estimator Lagged)"
        }
        WarningKind::FailedVerdict => "the same samples' own forecast disagrees with real runs",
        _ => "see its warnings",
    };
    let reasons: Vec<&str> = distrust.iter().map(in_words).collect();
    (!reasons.is_empty())
        .then(|| format!("Do not rely on this forecast: {}.", reasons.join(", and ")))
}

/// Whether the mean gets to the target, if some `figures` have one.
pub(crate) fn target_line(figures: &Figures, digits: Digits) -> Option<String> {
    let words = Words { figures, forecast: figures.forecast.as_ref()?, digits };
    Some(words.target(figures.target?))
}

/// What to do when the runs cannot tell: run them longer, or add more.
fn remedy(outlook: &Outlook) -> String {
    let Some(until) = outlook.run_until else { return "Add more runs.".into() };
    let more = until.saturating_sub(outlook.observed_until);
    format!("Let the runs go on to about iteration {}, {} more.", count(until), count(more))
}

/// Writes the sentences about one forecast.
struct Words<'a> {
    figures: &'a Figures,
    forecast: &'a Forecast,
    digits: Digits,
}

impl Words<'_> {
    fn headline(&self, subject: &str) -> String {
        let verdict = self.verdict();
        let Some(point) = self.figures.horizon else {
            let mean = self.digits.of(self.forecast.limit.mean);
            return match self.forecast.limit.reached {
                true => format!("{subject} is forecast to settle at {mean}{verdict}."),
                false => format!(
                    "{subject} is forecast to be at {mean} by the last iteration, and still \
                     changing{verdict}."
                ),
            };
        };
        let Some(outlook) = self.figures.outlook.as_ref().filter(|outlook| outlook.cannot_tell)
        else {
            return format!("{subject} is forecast to be at {}{verdict}.", self.at(point));
        };
        let is_experiment = self.figures.outcome.is_some() || self.figures.cost.is_some();
        let runs = if is_experiment { "pilots" } else { "logs" };
        let question = match outlook.no_progress {
            true => "whether the learner will ever improve, as it has not yet",
            false => "where the learner is going",
        };
        let remedy = match self.forecast.chosen_because {
            Some(_) => "Give Auto more games.".into(),
            None => remedy(outlook),
        };
        format!("The {runs} cannot tell {question}. {remedy}")
    }

    fn at(&self, Point { iteration, mean, interval, .. }: Point) -> String {
        let mean = self.digits.of(mean);
        format!("{mean} ({}) at iteration {}", self.digits.range(interval), count(iteration))
    }

    /// The figures that the headline leaves out when the runs cannot tell.
    fn as_they_stand(&self) -> Option<String> {
        let point = self.figures.horizon?;
        let cannot_tell = self.figures.outlook.as_ref()?.cannot_tell;
        cannot_tell
            .then(|| format!("As they stand they give {}{}.", self.at(point), self.verdict()))
    }

    /// With a backtest, that has the last word, and not the lack of real runs.
    fn verdict(&self) -> String {
        let outlook = self.figures.outlook.as_ref();
        let backtest = outlook.and_then(|outlook| outlook.backtest);
        let checked = self.figures.validation.as_ref().filter(|found| found.is_checked());
        let Some(checked) = checked else {
            return match backtest {
                _ if outlook.is_some_and(|outlook| outlook.cannot_tell) => String::new(),
                Some(backtest) if backtest.held => "; its backtest held".into(),
                Some(_) => "; its backtest missed".into(),
                None => "; the forecast is unchecked, with no real runs to test it".into(),
            };
        };
        let runs = plural(checked.runs, "real run");
        match checked.agreement() {
            Some(Agreement::Inconclusive) => {
                format!("; the check is inconclusive, as {runs} are too few to tell")
            }
            Some(Agreement::Agrees) if checked.checked_until.is_some() => {
                format!("; up to there the forecast agrees with {runs}")
            }
            _ => format!("; the forecast {} with {runs}", checked.verdict),
        }
    }

    fn spread(&self, measure: &str) -> String {
        let limit = self.forecast.limit;
        let Some(point) = self.figures.horizon else {
            return format!(
                "Measure: {measure}. The 95% interval of the forecast is {}, and single runs \
                 spread by {}.",
                self.digits.range(limit.interval),
                self.digits.of(limit.sd)
            );
        };
        let likely = point
            .quartiles
            .map(|quartiles| format!("; the 50% one is {}", self.digits.range(quartiles)))
            .unwrap_or_default();
        if self.figures.outlook.as_ref().is_some_and(|outlook| outlook.runs == 1) {
            return format!(
                "Measure: {measure}. That is the 95% interval for this one run{likely}. It \
                 cannot show how other runs would differ."
            );
        }
        format!(
            "Measure: {measure}. That is the 95% interval of the mean of runs{likely}. Single \
             runs spread around the mean by {}.",
            self.digits.of(point.sd)
        )
    }

    fn target(&self, Target { value, chance, iteration, .. }: Target) -> String {
        let seen = self.figures.outlook.as_ref().map_or(0, |outlook| outlook.observed_until);
        let horizon = count(self.figures.horizon.map_or(0, |point| point.iteration));
        match iteration {
            Some(at) if at <= seen && chance == 1.0 => {
                format!("The mean got to {value} at iteration {}.", count(at))
            }
            None if self.figures.horizon.is_some_and(|point| point.iteration <= seen) => {
                format!("The mean did not get to {value} by iteration {horizon}.")
            }
            _ => format!(
                "The chance that the mean gets to {value} by iteration {horizon} is {}{}.",
                percent(chance),
                iteration.map_or(String::new(), |at| format!("; the median time is {}", count(at)))
            ),
        }
    }

    fn backtest(&self, outlook: &Outlook) -> Option<String> {
        let Some(backtest) = outlook.backtest else {
            let is_expected = outlook.courses.len() > 1;
            return is_expected
                .then(|| "The runs have too few measurements for a backtest.".into());
        };
        Some(format!(
            "Backtest: cut at iteration {}, it would have said {} ({}) for iteration {}. The \
             runs were at {}, {} that interval.",
            count(backtest.cut),
            self.digits.of(backtest.forecast.mean),
            self.digits.range(backtest.forecast.interval),
            count(backtest.forecast.iteration),
            self.digits.of(backtest.observed),
            if backtest.held { "inside" } else { "outside" }
        ))
    }

    fn reruns(&self, reruns: &Reruns) -> [String; 2] {
        let end = count(reruns.iteration);
        let unusual = reruns.unusual.iter().take(MOST_LISTED).map(|run| {
            format!(
                "run {} has {}, against {} for the others",
                run.run,
                self.digits.of(run.value),
                self.digits.of(run.others_mean)
            )
        });
        let standing = match unusual.collect::<Vec<_>>().join("; ") {
            listed if listed.is_empty() => format!(
                "By their means near iteration {end}, no run is unusual; the best, run {}, has {}.",
                reruns.best.run,
                self.digits.of(reruns.best.value)
            ),
            listed => format!("Unusual by their means near iteration {end}: {listed}."),
        };
        let going_on = match reruns.gain_by_going_on {
            Some(gain) if gain > 0.0 => format!(
                " Spent on a longer run, those iterations are forecast to gain {}.",
                self.digits.of(gain)
            ),
            Some(_) => " A longer run is forecast to gain nothing.".into(),
            None => String::new(),
        };
        let another = format!(
            "One more such run beats the best with a chance of {}, for an expected gain of \
             {}.{going_on}",
            percent(reruns.chance_better),
            self.digits.of(reruns.expected_gain)
        );
        [standing, another]
    }

    fn gap(&self, verdict: &Verdict) -> Option<String> {
        let gap = self.digits.of(verdict.max_gap?);
        let at = count(verdict.max_gap_at?);
        let allowed = self.digits.of(verdict.allowed_gap?);
        let disagrees = verdict.agreement() == Some(Agreement::Disagrees);
        Some(match disagrees && verdict.checked_until.is_some() {
            true => format!(
                "It misses the real runs by {gap} at iteration {at}, where up to {allowed} would \
                 pass."
            ),
            false => format!(
                "The largest gap to the real runs is {gap}, at iteration {at}; up to {allowed} \
                 would pass there."
            ),
        })
    }

    /// What a chain says of later iterations, which no real run has checked.
    fn long_run(&self) -> Vec<String> {
        let limit = self.forecast.limit;
        let is_classic = self.forecast.is_classic();
        let is_chain =
            is_classic || self.figures.outlook.as_ref().is_some_and(|it| it.courses.len() == 1);
        let mut lines = Vec::new();
        if let Some(horizon) = self.figures.horizon.filter(|_| is_chain) {
            lines.push(format!(
                "The chain's own limit is {}; nothing past iteration {} is checked.",
                self.digits.of(limit.mean),
                count(horizon.iteration)
            ));
        }
        if is_classic {
            lines.push(format!(
                "With each class at its upper edge, as Oon (2007) counts, the limit is {}.",
                self.digits.of(limit.mean_upper_edge)
            ));
        }
        lines
    }
}

#[cfg(test)]
mod tests {
    use m2ical_results::Warning;

    use super::*;

    #[test]
    fn games_that_no_rating_decides_are_distrusted_unless_real_runs_agree() {
        let mut figures = Figures::default();
        figures.warn(Warning::new(WarningKind::NotOneRating, ""));
        let sentence = caution(&figures.distrust()).unwrap();
        assert!(sentence.contains("one rating does not decide these games"), "{sentence}");

        let mut verdict = Verdict::new(None, 100);
        verdict.verdict = Agreement::Agrees.name().into();
        figures.validation = Some(verdict);
        assert_eq!(caution(&figures.distrust()), None);
    }
}
