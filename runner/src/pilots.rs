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
        let log = |history: &History| {
            let marks = (0..self.times.len()).map_while(|index| self.mark(history, index));
            self.times.iter().zip(marks).map(|(&at, mark)| (at, mark.reading.value)).collect()
        };
        self.histories.iter().map(log).collect()
    }

    /// A pilot at the time of this `index`; `None` if it was cut short before.
    fn mark<'h>(&self, history: &'h History, index: usize) -> Option<&'h Mark> {
        let mark = history.marks.get(index)?;
        (history.finished || mark.iteration == self.times[index]).then_some(mark)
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

        let noises = self.means(|mark| mark.reading.variance());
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
            let marks = self.histories.iter().filter_map(|history| self.mark(history, index));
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

#[cfg(test)]
mod tests {
    use m2ical_montecarlo::{Reading, Seed};

    use super::*;

    const TIMES: [u64; 5] = [0, 1, 2, 3, 4];
    const PILOTS: u64 = 4000;
    const READING_GAMES: u64 = 10;

    /// Its true strength is `truth` throughout, and it trains with 3 games an iteration.
    fn pilot(truth: f64, seed: Seed) -> History {
        let mut stream = seed.stream();
        let mark = |iteration: u64| {
            let wins = (0..READING_GAMES).filter(|_| stream.chance(truth)).count();
            Mark {
                iteration,
                games: 3 * iteration,
                reading: Reading::share(wins as f64 / READING_GAMES as f64, READING_GAMES),
                successes: None,
                stage: None,
                weight_mean_square: None,
                squared_error: None,
                champion: None,
            }
        };
        let marks = TIMES.map(mark).into();
        History {
            marks,
            ranks: Vec::new(),
            species: None,
            disengaged: None,
            finished: false,
            only_draws: false,
        }
    }

    #[test]
    fn the_noise_of_measuring_is_taken_out_of_the_spread() {
        // Half are at 0.4 and half at 0.6, so their true variance is 0.01.
        let truth = |run: u64| if run.is_multiple_of(2) { 0.4 } else { 0.6 };
        let histories = Vec::from_iter((0..PILOTS).map(|run| pilot(truth(run), Seed::new(run))));
        let scale = Scale::Between(0.0, 1.0);
        let pilots = PilotRuns { times: &TIMES, histories: &histories, scale };
        let mut settings = lagged::Settings::default();
        settings.lag = 1;
        let question = Question { iterations: &[4], target: Some(0.7), seed: Seed::new(1) };
        let mut findings = Findings::default();
        let found = pilots.forecast(settings, None, &question, &mut findings).unwrap();

        let measured_variance = found.forecast.curve[0].sd * found.forecast.curve[0].sd;
        let error = measured_variance * (2.0 / PILOTS as f64).sqrt();
        let true_variance = found.true_curve[0].sd * found.true_curve[0].sd;
        assert!((true_variance - 0.01).abs() < 3.0 * error, "{true_variance}");
        assert_eq!(
            findings.figures.passage,
            Some(Passage::of_curve(0.7, &found.true_curve, false))
        );
        assert_eq!([2, 10].map(|horizon| pilots.training_games(horizon)), [Some(6.0), Some(30.0)]);
    }
}
