//! The lagged estimator on an experiment's own pilots.

use m2ical_analysis::pilots::Pilots;
use m2ical_files::Result;
use m2ical_montecarlo::lagged::{self, Scale, strength_at};
use m2ical_montecarlo::stats::Moments;
use m2ical_results::Passage;

use crate::estimator::{Estimation, Question};
use crate::findings::Findings;
use crate::runs::{History, Mark};
use crate::setup::unchecked;

/// Finished pilots, all measured at the same `times`.
pub(crate) struct PilotRuns<'a> {
    pub(crate) times: &'a [u64],
    pub(crate) histories: &'a [History],
    pub(crate) scale: Scale,
}

impl PilotRuns<'_> {
    /// Each one's strength over time.
    pub(crate) fn logs(&self) -> Vec<Vec<(u64, f64)>> {
        self.histories.iter().map(|history| history.log(self.times)).collect()
    }

    /// Answers the `question`, and says whether the mean gets to any `mean_target`.
    pub(crate) fn forecast(
        &self,
        settings: lagged::Settings,
        mean_target: Option<f64>,
        question: &Question,
        findings: &mut Findings,
    ) -> Result<Estimation> {
        let runs = &self.logs();
        let pilots = Pilots { runs, names: &[], scale: self.scale, settings, target: mean_target };
        let mut forecast = pilots
            .forecast(question.iterations, question.seed, &mut findings.figures)
            .map_err(unchecked)?;
        forecast.run_games = self.training_games(question.horizon());
        findings.add_curve(&forecast);
        findings.lagged = Some(forecast.clone());

        let noises = self.means(|mark| mark.reading.error * mark.reading.error);
        let last_noise = noises.last().map_or(0.0, |&(_, noise)| noise);
        let noise_at = |iteration| strength_at(&noises, iteration).unwrap_or(last_noise);
        let true_curve: Vec<_> =
            forecast.curve.iter().map(|at| at.without_noise(noise_at(at.iteration))).collect();
        let passage = |target| Passage::of_curve(target, &true_curve, settings.lower_is_better);
        findings.figures.passage = question.target.map(passage);
        let games = self.histories.iter().map(History::games).sum();
        Ok(Estimation { forecast, true_curve, games })
    }

    /// Each of the times, with the pilots' mean `figure` then.
    fn means(&self, figure: fn(&Mark) -> f64) -> Vec<(u64, f64)> {
        let mean_at = |(index, &at): (usize, &u64)| {
            let marks = self.histories.iter().filter_map(|history| history.marks.get(index));
            let moments = Moments::of(marks.map(figure));
            (moments.count() > 0).then(|| (at, moments.mean()))
        };
        self.times.iter().enumerate().filter_map(mean_at).collect()
    }

    /// The games of one run up to the `horizon`. Past the pilots, it keeps their mean pace.
    fn training_games(&self, horizon: u64) -> Option<f64> {
        let games = self.means(|mark| mark.games as f64);
        let &(_, at_start) = games.first()?;
        let &(end, at_end) = games.last()?;
        let extended = at_start + (at_end - at_start) * horizon as f64 / end.max(1) as f64;
        Some(strength_at(&games, horizon).unwrap_or(extended))
    }
}
