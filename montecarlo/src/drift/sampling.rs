//! Running the pilots, and testing their mutants on the way.

use super::samples::{Brood, Cohort, Pilot, Samples};
use super::settings::{Checked, MEASUREMENTS, Settings};
use crate::arena::play_pairs;
use crate::{Arena, Climb, Climber, Executor, Gauge, Phase, Rule, Schedule, Seed};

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
    let Settings { pilots, pilot_iterations, challengers, scale, lower_is_better, .. } =
        settings.given;
    let Checked { ref rules, pairs, share, .. } = *settings;
    let ages = ages(pilot_iterations);
    let sampler = Sampler { arena, climber, gauge, ages: &ages, challengers, pairs };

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
        sampler.run(rule, seed.of(&rule.to_string()).at((item / rules.len()) as u64))
    })?;

    let mut cohorts: Vec<Cohort> =
        rules.iter().map(|rule| Cohort { rule: rule.to_string(), pilots: Vec::new() }).collect();
    let mut games = 0;
    for (item, (pilot, played)) in finished.into_iter().enumerate() {
        cohorts[item % rules.len()].pilots.push(pilot);
        games += played;
    }
    Ok(Samples {
        ages,
        pairs,
        share,
        deterministic: arena.deterministic(),
        half_draws: rules[0].half_draws(),
        paired_dice: rules[0].paired_dice(),
        bounds: scale.bounds().map(|end| end.is_finite().then_some(end)),
        lower_is_better,
        cohorts,
        games,
    })
}

/// From 0 to `end`, evenly spaced in the cube root, since a climber changes fastest at first.
fn ages(end: u64) -> Vec<u64> {
    let age = |index: u64| (end * index.pow(3)).div_ceil(MEASUREMENTS.pow(3));
    let mut ages: Vec<u64> = (0..=MEASUREMENTS).map(age).collect();
    ages.dedup();
    ages
}

struct Sampler<'a, A: ?Sized, C: ?Sized, G: ?Sized> {
    arena: &'a A,
    climber: &'a C,
    gauge: &'a G,
    ages: &'a [u64],
    challengers: usize,
    pairs: u32,
}

impl<A, C, G> Sampler<'_, A, C, G>
where
    A: Arena + ?Sized,
    C: Climber<A> + ?Sized,
    G: Gauge<A::Candidate> + ?Sized,
{
    /// One pilot under `rule`, and all the games that it took.
    fn run(&self, rule: Rule, seed: Seed) -> (Pilot, u64) {
        let schedule = Schedule::from(rule);
        let mut climb = Climb::new(self.climber.first(self.arena, seed.of("start")));
        let mut pilot = Pilot::default();
        let mut iteration = 0;
        let mut testing_games = 0;
        for &age in self.ages {
            while iteration < age {
                let seed = seed.of("training").at(iteration);
                climb.step_under(self.arena, self.climber, &schedule, seed);
                iteration += 1;
            }
            let reading = self.gauge.read(climb.incumbent(), seed.of("measuring").at(age));
            pilot.strengths.push(reading.value);
            pilot.errors.push(reading.error);
            pilot.successes.push(climb.successes());
            pilot.broods.push(self.brood(climb.incumbent(), seed.of("mutants").at(age)));
            testing_games += reading.games + 2 * u64::from(self.pairs) * self.challengers as u64;
        }
        (pilot, climb.games() + testing_games)
    }

    fn brood(&self, parent: &A::Candidate, seed: Seed) -> Brood {
        let mut brood = Brood::default();
        for index in 0..self.challengers as u64 {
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
