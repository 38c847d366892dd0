//! Running the pilots, and testing their mutants on the way.

use super::samples::{Brood, Cohort, Pilot, Samples};
use super::settings::{Checked, MEASUREMENTS, Settings};
use crate::arena::play_pairs;
use crate::{Arena, Climb, Climber, Executor, Gauge, Phase, Reading, Rule, Schedule, Seed};

/// Runs the pilots of `climber`, as `settings` say. They were checked for this climber.
///
/// # Errors
/// Those of the `executor`.
pub fn sample<A: Arena + ?Sized, E: Executor>(
    arena: &A,
    climber: &(impl Climber<A> + ?Sized),
    gauge: &(impl Gauge<A::Candidate> + ?Sized),
    settings: &Checked,
    seed: Seed,
    executor: &E,
) -> Result<Samples, E::Error> {
    let Settings { pilots, pilot_iterations, challengers, .. } = settings.given;
    let Checked { ref rules, pairs, .. } = *settings;
    let ages = ages(pilot_iterations);
    let sampler = Sampler { arena, climber, gauge, ages: &ages, pairs };
    let tests = vec![Tests { readings: 1, mutants: challengers }; ages.len()];

    let phase = Phase {
        name: "paths",
        round: None,
        items: pilots * rules.len(),
        games_each: (settings.games() / (pilots * rules.len()) as f64) as u64,
        feeds_others: false,
    };
    // The rules take turns, so that units of equal length hold about equal work.
    let finished = executor.map(phase, |item| {
        let rule = rules[item % rules.len()];
        let seed = seed.of(&rule.to_string()).at((item / rules.len()) as u64);
        sampler.run(rule, &tests, u64::MAX, seed)
    })?;

    let mut samples = without_pilots(settings, ages, arena.deterministic());
    for (item, (pilot, played)) in finished.into_iter().enumerate() {
        samples.cohorts[item % rules.len()].pilots.push(pilot);
        samples.games += played;
    }
    Ok(samples)
}

/// The samples before any game.
pub(super) fn without_pilots(settings: &Checked, ages: Vec<u64>, deterministic: bool) -> Samples {
    let Checked { ref given, ref rules, pairs, share } = *settings;
    let cohort = |rule: &Rule| Cohort { rule: rule.to_string(), pilots: Vec::new() };
    Samples {
        ages,
        pairs,
        share,
        deterministic,
        half_draws: rules[0].half_draws(),
        paired_dice: rules[0].paired_dice(),
        bounds: given.scale.bounds().map(|end| end.is_finite().then_some(end)),
        lower_is_better: given.lower_is_better,
        cohorts: rules.iter().map(cohort).collect(),
        games: 0,
        sizing: None,
    }
}

/// From 0 to `end`, evenly spaced in the cube root, since a climber changes fastest at first.
pub(super) fn ages(end: u64) -> Vec<u64> {
    let age = |index: u64| (end * index.pow(3)).div_ceil(MEASUREMENTS.pow(3));
    let mut ages: Vec<u64> = (0..=MEASUREMENTS).map(age).collect();
    ages.dedup();
    ages
}

/// What a pilot does at one age.
#[derive(Clone, Copy, Debug)]
pub(super) struct Tests {
    pub(super) readings: usize,
    pub(super) mutants: usize,
}

pub(super) struct Sampler<'a, A: ?Sized, C: ?Sized, G: ?Sized> {
    pub(super) arena: &'a A,
    pub(super) climber: &'a C,
    pub(super) gauge: &'a G,
    pub(super) ages: &'a [u64],
    pub(super) pairs: u32,
}

impl<A, C, G> Sampler<'_, A, C, G>
where
    A: Arena + ?Sized,
    C: Climber<A> + ?Sized,
    G: Gauge<A::Candidate> + ?Sized,
{
    /// One pilot under `rule`, as far as the ages that have `tests`, and all the games that it took.
    /// It ends sooner if one more match could take its matches' games past the `allowance`.
    pub(super) fn run(
        &self,
        rule: Rule,
        tests: &[Tests],
        allowance: u64,
        seed: Seed,
    ) -> (Pilot, u64) {
        let schedule = Schedule::from(rule);
        let longest_match = u64::from(rule.games());
        let mut climb = Climb::new(self.climber.first(self.arena, seed.of("start")));
        let mut pilot = Pilot::default();
        let mut iteration = 0;
        let mut testing_games = 0;
        for (&age, &Tests { readings, mutants }) in self.ages.iter().zip(tests) {
            while iteration < age && climb.games() + longest_match <= allowance {
                let seed = seed.of("training").at(iteration);
                climb.step_under(self.arena, self.climber, &schedule, seed);
                iteration += 1;
            }
            if iteration < age {
                break;
            }
            let reading = self.read(climb.incumbent(), readings, seed.of("measuring").at(age));
            pilot.strengths.push(reading.value);
            pilot.errors.push(reading.error);
            pilot.successes.push(climb.successes());
            pilot.broods.push(self.brood(climb.incumbent(), mutants, seed.of("mutants").at(age)));
            testing_games += reading.games + 2 * u64::from(self.pairs) * mutants as u64;
        }
        (pilot, climb.games() + testing_games)
    }

    /// The mean of this many `readings`.
    fn read(&self, candidate: &A::Candidate, readings: usize, seed: Seed) -> Reading {
        if readings == 1 {
            return self.gauge.read(candidate, seed);
        }
        let read = |index: usize| self.gauge.read(candidate, seed.at(index as u64));
        let all: Vec<Reading> = (0..readings).map(read).collect();
        let variance: f64 = all.iter().map(|each| each.error * each.error).sum();
        Reading {
            value: all.iter().map(|each| each.value).sum::<f64>() / readings as f64,
            error: variance.sqrt() / readings as f64,
            games: all.iter().map(|each| each.games).sum(),
        }
    }

    fn brood(&self, parent: &A::Candidate, mutants: usize, seed: Seed) -> Brood {
        let mut brood = Brood::default();
        for index in 0..mutants as u64 {
            let seed = seed.at(index);
            let mutant = self.climber.challenger(self.arena, parent, seed.of("mutation"));
            let pairs = (0..self.pairs).map(|pair| (&mutant, parent, seed.at(pair.into())));
            let mut points = 0;
            for [as_first, as_second] in play_pairs(self.arena, pairs) {
                brood.endings[as_first as usize][as_second as usize] += 1;
                points += as_first.points() + as_second.points();
            }
            brood.points.push(points);
        }
        brood
    }
}
