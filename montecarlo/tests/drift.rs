//! The drift estimator against real runs of climbers whose candidates are plain ratings.

use approx::assert_abs_diff_eq;
use m2ical_montecarlo::drift::{self, Samples, Settings};
use m2ical_montecarlo::stats::Moments;
use m2ical_montecarlo::{
    Arena, Climb, Climber, Forecast, InMemory, Outcome, Point, Reading, Rule, Schedule, Seed,
};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use rand_distr::{Distribution, Normal};
use rayon::prelude::*;

/// Made-up data need not be the same bytes everywhere, so it is drawn by `rand_distr`.
fn generator(seed: Seed) -> Xoshiro256PlusPlus {
    Xoshiro256PlusPlus::seed_from_u64(seed.get())
}

fn score(lead: f64) -> f64 {
    1.0 / (1.0 + libm::exp10(-lead / 400.0))
}

/// A candidate is its Elo rating.
struct Ratings {
    deterministic: bool,
}

const NOISY: Ratings = Ratings { deterministic: false };

impl Arena for Ratings {
    type Candidate = f64;

    fn draw(&self, _: Seed) -> f64 {
        0.0
    }

    fn duel(&self, first: &f64, second: &f64, seed: Seed) -> Outcome {
        let seed = if self.deterministic { Seed::new(second.to_bits()) } else { seed };
        // The two games of a pair share a seed, and are independent all the same.
        let seed = seed.at(u64::from(first < second)).at(first.to_bits());
        let wins = generator(seed).random_bool(score(first - second));
        if wins { Outcome::Win } else { Outcome::Loss }
    }

    fn deterministic(&self) -> bool {
        self.deterministic
    }
}

/// A mutant is normal around its parent, or with the chance `lethal` far worse.
#[derive(Clone)]
struct Mutating {
    mean: f64,
    sd: f64,
    lethal: f64,
    /// The mean falls by this for each Elo of the parent, which makes a ceiling.
    wear: f64,
    schedule: Schedule,
}

impl Mutating {
    fn new(mean: f64, sd: f64, schedule: &str) -> Self {
        Self { mean, sd, lethal: 0.0, wear: 0.0, schedule: schedule.parse().unwrap() }
    }

    fn under(&self, schedule: &Schedule) -> Self {
        Self { schedule: schedule.clone(), ..self.clone() }
    }

    fn sample(&self, arena: &Ratings, change: impl FnOnce(&mut Settings), seed: u64) -> Samples {
        let mut settings = Settings::default();
        settings.pilot_iterations = 100;
        change(&mut settings);
        let settings = settings.checked(arena, self).unwrap();
        let gauge = |rating: &f64, _| Reading::exact(score(*rating));
        let Ok(samples) = drift::sample(arena, self, &gauge, &settings, Seed::new(seed), &InMemory);
        samples
    }

    /// The strengths of real runs, each stepped for as long as it `goes_on`.
    fn real_runs(&self, runs: u64, goes_on: impl Fn(u64, u64) -> bool + Sync) -> Moments {
        let run = |run: u64| {
            let mut climb = Climb::new(0.0);
            let mut iteration = 0;
            while goes_on(iteration, climb.games()) {
                climb.step(&NOISY, self, Seed::new(run).of("real").at(iteration));
                iteration += 1;
            }
            score(*climb.incumbent())
        };
        Moments::of((0..runs).into_par_iter().map(run).collect::<Vec<f64>>())
    }

    fn real_at(&self, schedule: &str, end: u64) -> Moments {
        self.under(&schedule.parse().unwrap()).real_runs(1000, |iteration, _| iteration < end)
    }
}

impl Climber<Ratings> for Mutating {
    fn first(&self, _: &Ratings, _: Seed) -> f64 {
        0.0
    }

    fn challenger(&self, _: &Ratings, parent: &f64, seed: Seed) -> f64 {
        let mut stream = generator(seed);
        let harm = if stream.random_bool(self.lethal) { 1000.0 } else { 0.0 };
        let change = Normal::new(self.mean - self.wear * parent, self.sd).unwrap();
        parent + change.sample(&mut stream) - harm
    }

    fn schedule(&self) -> &Schedule {
        &self.schedule
    }
}

fn forecast(samples: &Samples, schedule: &str, iteration: u64) -> Forecast {
    samples.forecast(&schedule.parse().unwrap(), &[iteration], Seed::new(1)).unwrap()
}

fn kinds(forecast: &Forecast) -> Vec<&'static str> {
    forecast.warnings.iter().map(|warning| warning.kind()).collect()
}

/// The gap in standard errors, of the forecast by its own interval and of the runs.
fn gap_in_errors(point: &Point, real: &Moments) -> f64 {
    let reach = point.interval[usize::from(real.mean() > point.mean)] - point.mean;
    (point.mean - real.mean()).abs() / libm::hypot(reach / 1.96, real.error())
}

#[track_caller]
fn assert_holds(samples: &Samples, climber: &Mutating, schedule: &str, end: u64, widest: f64) {
    let point = forecast(samples, schedule, end).curve[0];
    let real = climber.real_at(schedule, end);
    assert!(gap_in_errors(&point, &real) < 3.5, "{schedule}: {point:?} against {real:?}");
    assert!(point.interval[1] - point.interval[0] < widest, "{schedule}: {point:?}");
}

#[test]
fn rules_that_no_pilot_ran_under_are_forecast_as_real_runs_go() {
    let climber = Mutating::new(-15.0, 50.0, "12/20");
    let samples = climber.sample(&NOISY, |settings| settings.pilots = 400, 1);
    let schedules =
        ["2/2", "7/12", "24/40", "3/4,20:12/20", "3/4,12/20@5/20", "sprt(0,80)", "2/2 then 12/20"];
    for schedule in schedules {
        assert_holds(&samples, &climber, schedule, 40, 0.12);
    }
}

#[test]
fn a_rule_that_loses_ground_goes_below_the_start() {
    let climber = Mutating::new(-15.0, 50.0, "12/20");
    let samples = climber.sample(&NOISY, |settings| settings.pilots = 400, 2);
    assert!(forecast(&samples, "always", 20).limit.interval[1] < 0.5);
    assert_holds(&samples, &climber, "always", 20, 0.5);

    // With only pilots that climb, their path is followed backward.
    let climbing = |settings: &mut Settings| settings.rules = vec!["12/20".parse().unwrap()];
    let samples = climber.sample(&NOISY, climbing, 3);
    assert!(forecast(&samples, "1/1", 20).limit.mean < 0.45);
    assert_holds(&samples, &climber, "1/1", 20, 0.5);
}

#[test]
fn a_rule_that_gains_nothing_still_spreads_its_runs() {
    let climber = Mutating::new(-15.0, 50.0, "12/20");
    let samples = climber.sample(&NOISY, |settings| settings.pilots = 400, 4);
    let spread = forecast(&samples, "4/6", 30).limit.sd;
    let real = climber.real_at("4/6", 30).sd();
    assert!((0.7..1.3).contains(&(spread / real)), "{spread} against {real}");
}

#[test]
fn the_spread_leaves_out_the_noise_of_measuring_even_if_the_gauge_overstates_it() {
    let climber = Mutating::new(-15.0, 50.0, "12/20");
    let mut settings = Settings::default();
    settings.pilots = 300;
    settings.pilot_iterations = 40;
    let settings = settings.checked(&NOISY, &climber).unwrap();
    let real = climber.real_at("12/20", 30).sd();
    for stated_error in [0.1, 0.3] {
        let gauge = |rating: &f64, seed: Seed| Reading {
            value: Normal::new(score(*rating), 0.1).unwrap().sample(&mut generator(seed)),
            error: stated_error,
            games: 0,
        };
        let Ok(samples) =
            drift::sample(&NOISY, &climber, &gauge, &settings, Seed::new(15), &InMemory);
        let spread = forecast(&samples, "12/20", 30).limit.sd;
        assert!((0.7..1.3).contains(&(spread / real)), "{spread} against {real}");
    }
}

#[test]
fn lethal_mutants_are_not_taken_for_a_wide_normal() {
    let climber = Mutating { lethal: 0.4, ..Mutating::new(-15.0, 50.0, "12/20") };
    let settings = |settings: &mut Settings| {
        settings.pilots = 300;
        settings.pairs = Some(30);
    };
    let samples = climber.sample(&NOISY, settings, 5);
    for schedule in ["7/12", "24/40"] {
        assert_holds(&samples, &climber, schedule, 60, 0.12);
    }
}

#[test]
fn the_intervals_hold_on_independent_samples() {
    const SAMPLES: u64 = 40;
    let climber = Mutating { wear: 0.05, ..Mutating::new(-10.0, 60.0, "5/6") };
    let truth = climber.under(&"7/10".parse().unwrap()).real_runs(4000, |at, _| at < 60).mean();
    let holds = |seed: &u64| {
        let samples = climber.sample(&NOISY, |settings| settings.pilots = 40, 100 + seed);
        let [low, high] = forecast(&samples, "7/10", 60).limit.interval;
        (low..=high).contains(&truth)
    };
    // At 95%, 38 are expected, with a standard error of 1.4.
    let held = (0..SAMPLES).filter(holds).count();
    assert!(held >= 34, "{held} of {SAMPLES}");
}

#[test]
fn past_the_pilots_the_interval_widens_and_holds() {
    let climber = Mutating { wear: 0.02, ..Mutating::new(-5.0, 40.0, "5/6") };
    let samples = climber.sample(&NOISY, |settings| settings.pilots = 300, 6);
    let width = |at| {
        let [low, high] = forecast(&samples, "5/6", at).limit.interval;
        high - low
    };
    assert!(width(300) > 2.0 * width(100));
    assert_holds(&samples, &climber, "5/6", 300, 0.4);
    assert!(kinds(&forecast(&samples, "5/6", 10_000)).contains(&"far-past-pilots"));
}

#[test]
fn each_warning_can_fire_and_can_stay_quiet() {
    let climber = Mutating::new(-15.0, 50.0, "12/20");
    let many = climber.sample(&NOISY, |settings| settings.pilots = 400, 7);
    assert_eq!(kinds(&forecast(&many, "7/12", 40)), [""; 0]);
    let no_gate = forecast(&many, "always", 10);
    assert_eq!(kinds(&no_gate)[0], "unlike-pilots");
    assert!(no_gate.warnings[0].to_string().contains("the nearest is 1/1"));

    let few = climber.sample(&NOISY, |settings| settings.pilots = 5, 8);
    assert!(kinds(&forecast(&few, "7/12", 40)).contains(&"few-samples"));

    // Under 3/4 this climber levels off, where a long match would take it on.
    let worn = Mutating { wear: 0.1, ..Mutating::new(0.0, 60.0, "3/4") };
    let own_rule_alone = |settings: &mut Settings| settings.rules = vec!["3/4".parse().unwrap()];
    let level = worn.sample(&NOISY, own_rule_alone, 9);
    assert!(kinds(&forecast(&level, "24/40", 100)).contains(&"level-pilots"));
    assert_holds(&level, &worn, "24/40", 100, 0.7);

    // Stored pilots that passed far more challengers than their mutants can account for.
    let mut stored = serde_json::to_value(&many).unwrap();
    for pilot in stored["cohorts"][0]["pilots"].as_array_mut().unwrap() {
        *pilot["successes"].as_array_mut().unwrap().last_mut().unwrap() = 90.into();
    }
    let edited: Samples = serde_json::from_value(stored).unwrap();
    assert!(kinds(&forecast(&edited, "12/20", 40)).contains(&"mutants-misfit"));
}

#[test]
fn a_plan_delivers_and_is_no_worse_than_any_of_its_rules() {
    const GAMES: u64 = 600;
    let climber = Mutating { wear: 0.08, ..Mutating::new(10.0, 60.0, "5/6") };
    let settings = |settings: &mut Settings| {
        settings.pilots = 300;
        settings.pilot_iterations = 600;
    };
    let samples = climber.sample(&NOISY, settings, 10);
    let rules = Rule::parse_list("1/1,2/2,3/4,5/6,7/10").unwrap();
    let plan = samples.plan(&rules, GAMES, Seed::new(1)).unwrap();

    let real =
        |schedule: &Schedule| climber.under(schedule).real_runs(1000, |_, games| games < GAMES);
    let planned = real(&plan.schedule);
    let error = libm::hypot((plan.interval[1] - plan.interval[0]) / 3.92, planned.error());
    assert_abs_diff_eq!(plan.strength, planned.mean(), epsilon = 3.5 * error);
    for rule in rules {
        let single = real(&rule.into());
        let error = libm::hypot(single.error(), planned.error());
        assert!(planned.mean() > single.mean() - 3.5 * error, "{rule}: {single:?}, {plan:?}");
    }
    assert!(!plan.tied.contains(&"1/1".parse().unwrap()), "{plan:?}");
}

#[test]
fn rules_that_pass_alike_are_tied() {
    let samples = Mutating::new(0.0, 60.0, "2/2").sample(&NOISY, |_| (), 11);
    let rules = Rule::parse_list("2/2,1/1 then 1/1,12/12").unwrap();
    let plan = samples.plan(&rules, 100, Seed::new(1)).unwrap();
    assert_eq!(plan.tied, [plan.single_rules[1].0]);
    assert_eq!(plan.single_rules[2].0, rules[2]);
}

#[test]
fn deterministic_players_are_forecast_only_under_the_pilots_rules() {
    let arena = Ratings { deterministic: true };
    let samples = Mutating::new(-15.0, 80.0, "3/4").sample(&arena, |_| (), 12);
    assert_eq!(samples.rules(), Rule::parse_list("3/4,1/1").unwrap());
    assert_eq!(forecast(&samples, "2/2", 50).limit, forecast(&samples, "3/4", 50).limit);

    let refusal =
        |text: &str| samples.forecast(&text.parse().unwrap(), &[50], Seed::new(1)).unwrap_err();
    assert!(refusal("1/2").cause().contains("needs pilots of its own"));
    assert!(refusal("1/1,10:2/2").cause().contains("must pass the same challengers"));
    let plan = samples.plan(&samples.rules(), 100, Seed::new(1)).unwrap();
    assert_eq!(plan.schedule.rules().len(), 1);
}

#[test]
fn mutants_that_are_twins_or_hopeless_give_a_level_forecast() {
    for (mean, sd) in [(0.0, 0.0), (-1e4, 0.0)] {
        let samples = Mutating::new(mean, sd, "3/4").sample(&NOISY, |_| (), 13);
        let limit = forecast(&samples, "5/6", 100).limit;
        assert_abs_diff_eq!(limit.mean, 0.5, epsilon = 1e-6);
        assert!(limit.interval[0] <= limit.mean && limit.mean <= limit.interval[1], "{limit:?}");
        samples.plan(&samples.rules(), 1000, Seed::new(1)).unwrap();
    }
}

#[test]
fn damaged_samples_are_refused() {
    let samples =
        Mutating::new(0.0, 60.0, "3/4").sample(&NOISY, |settings| settings.pilots = 5, 14);
    let damages = [
        ("/ages/3", serde_json::json!(0)),
        ("/pairs", 0.into()),
        ("/cohorts", serde_json::json!([])),
        ("/cohorts/0/rule", "nonsense".into()),
        ("/cohorts/0/pilots/0/strengths", serde_json::json!([0.5])),
        ("/cohorts/1/pilots/2/broods/4/points", serde_json::json!([1000, 3])),
    ];
    for (path, value) in damages {
        let mut stored = serde_json::to_value(&samples).unwrap();
        *stored.pointer_mut(path).unwrap() = value;
        let damaged: Samples = serde_json::from_value(stored).unwrap();
        let fault = damaged.forecast(&"3/4".parse().unwrap(), &[10], Seed::new(1)).unwrap_err();
        assert_eq!(fault.setting(), "samples", "{path}");
    }
}

#[test]
fn a_runs_games_are_forecast_under_the_schedule_asked_about() {
    const RUNS: u64 = 400;
    const END: u64 = 40;
    let climber = Mutating::new(-15.0, 50.0, "12/20");
    let samples = climber.sample(&NOISY, |_| (), 16);
    let games = |schedule| forecast(&samples, schedule, END).run_games.unwrap();
    assert_eq!(games("always"), 0.0);
    assert_abs_diff_eq!(games("1/1"), END as f64, epsilon = 1e-6);

    let schedule = "3/4,20:7/12";
    let staged = climber.under(&schedule.parse().unwrap());
    let real = Moments::of((0..RUNS).map(|run| {
        let mut climb = Climb::new(0.0);
        for iteration in 0..END {
            climb.step(&NOISY, &staged, Seed::new(run).at(iteration));
        }
        climb.games() as f64
    }));
    // The samples hold about as many games as the runs, and so add as much error.
    let error = 2.0_f64.sqrt() * real.error();
    assert_abs_diff_eq!(games(schedule), real.mean(), epsilon = 3.5 * error);
}
