//! The classic estimator, in arenas whose answers are known.

use approx::assert_abs_diff_eq;
use m2ical_montecarlo::classic::{self, Samples, Settings};
use m2ical_montecarlo::stats::Moments;
use m2ical_montecarlo::{
    Arena, Climb, Climber, Forecast, InMemory, Outcome, Reading, Rule, Schedule, Scsa, Seed,
    Validation,
};

/// Ten ranks, and the lower wins a duel with this chance: the setting of Oon's appendix B.
struct Ranks(f64);

impl Arena for Ranks {
    type Candidate = usize;

    fn draw(&self, seed: Seed) -> usize {
        seed.stream().below(10)
    }

    fn duel(&self, first: &usize, second: &usize, seed: Seed) -> Outcome {
        // The seats change the luck, so that the games of a pair are independent.
        let upset = seed.at((10 * first + second) as u64).stream().chance(self.0);
        if (first > second) != upset { Outcome::Win } else { Outcome::Loss }
    }
}

fn exact(rank: &usize, _: Seed) -> Reading {
    Reading::exact((*rank as f64 + 0.5) / 10.0)
}

/// Steps to a neighbouring rank; a descendant goes only half of the times.
struct Stepper(Schedule);

impl Climber<Ranks> for Stepper {
    fn first(&self, _: &Ranks, _: Seed) -> usize {
        0
    }

    fn challenger(&self, _: &Ranks, incumbent: &usize, seed: Seed) -> usize {
        (incumbent + seed.stream().below(5)).saturating_sub(2).min(9)
    }

    fn descendant(&self, _: &Ranks, incumbent: &usize, challenger: usize) -> usize {
        incumbent.midpoint(challenger)
    }

    fn schedule(&self) -> &Schedule {
        &self.0
    }

    fn inherits(&self) -> bool {
        true
    }
}

fn schedule(text: &str) -> Schedule {
    text.parse().unwrap()
}

fn sample(
    arena: &Ranks,
    climber: &dyn Climber<Ranks>,
    seed: u64,
    adjust: impl FnOnce(&mut Settings),
) -> Samples {
    let mut settings = Settings::default();
    settings.sample = 5000;
    settings.pair_games = 2000;
    settings.challengers = 3000;
    adjust(&mut settings);
    let Ok(samples) = classic::sample(
        arena,
        climber,
        &exact,
        &settings.checked().unwrap(),
        Seed::new(seed),
        &InMemory,
    );
    samples
}

fn scsa_samples(error: f64) -> Samples {
    sample(&Ranks(error), &Scsa::new(schedule("1/1")), 1, |_| ())
}

/// The strengths of 4,000 real runs, each until `go_on` says no more.
fn real(
    arena: &Ranks,
    climber: &dyn Climber<Ranks>,
    go_on: impl Fn(u64, &Climb<usize>) -> bool,
) -> Moments {
    real_runs(4000, arena, climber, go_on)
}

fn real_runs(
    runs: u64,
    arena: &Ranks,
    climber: &dyn Climber<Ranks>,
    go_on: impl Fn(u64, &Climb<usize>) -> bool,
) -> Moments {
    Moments::of((0..runs).map(|run| Seed::new(99).at(run)).map(|seed| {
        let mut climb = Climb::new(climber.first(arena, seed.at(0)));
        let mut iteration = 0;
        while go_on(iteration, &climb) {
            iteration += 1;
            climb.step(arena, climber, seed.at(iteration));
        }
        exact(climb.incumbent(), seed).value
    }))
}

/// Within four standard errors of the two together.
fn assert_matches(forecast: &Forecast, arena: &Ranks, climber: &dyn Climber<Ranks>) {
    assert!(!forecast.curve.is_empty());
    for point in &forecast.curve {
        let runs = real(arena, climber, |iteration, _| iteration < point.iteration);
        // A simulated schedule adds the error of its own 2,000 paths.
        let simulation =
            if climber.schedule().switches().is_none() { point.sd / 2000f64.sqrt() } else { 0.0 };
        let error =
            runs.error().hypot((point.interval[1] - point.interval[0]) / 4.0).hypot(simulation);
        assert_abs_diff_eq!(point.mean, runs.mean(), epsilon = 4.0 * error + 1e-12);
    }
}

#[test]
fn intervals_cover_the_closed_form_of_appendix_b() {
    let truth = (7.6410620895 - 0.5) / 10.0;
    for centred in [false, true] {
        let covered = (0..60).filter(|&seed| {
            let samples = sample(&Ranks(0.2), &Scsa::new(schedule("1/1")), seed, |s| {
                s.sample = 500;
                s.pair_games = 300;
                s.centred = centred;
            });
            let [low, high] =
                samples.forecast(&schedule("1/1"), &[], Seed::new(seed)).unwrap().limit.interval;
            assert!(high - low < 0.06);
            (low..=high).contains(&truth)
        });
        // 57 expected, with a standard error of 1.7.
        assert!(covered.count() >= 51);
    }
}

#[test]
fn one_set_of_samples_answers_for_other_rules_and_schedules() {
    let samples = scsa_samples(0.3);
    for text in ["1/1", "3/4", "2/3+0", "1/1,10:5/6", "1/1,3/4,5/6@4/10"] {
        let forecast =
            samples.forecast(&schedule(text), &[0, 3, 10, 15, 60], Seed::new(1)).unwrap();
        assert_matches(&forecast, &Ranks(0.3), &Scsa::new(schedule(text)));
        // Only the strictest rule drives the limit into the top class.
        let kinds = forecast.warnings.iter().map(|warning| warning.kind());
        let kinds: Vec<_> = kinds.filter(|kind| *kind != "ceiling").collect();
        let is_strict = text.contains("5/6");
        assert_eq!(kinds, if is_strict { &["top-class"][..] } else { &[] }, "{text}");
        assert_eq!(schedule(text).to_string(), text);
    }
}

#[test]
fn challengers_descendants_filling_and_the_time_lag() {
    let climber = Stepper(schedule("3/4"));
    for (lag_successes, relatives) in [(0, false), (0, true), (3, false)] {
        let samples = sample(&Ranks(0.2), &climber, 1, |s| {
            s.class_size = Some(20);
            s.fill = 100;
            s.lag_successes = lag_successes;
            s.relatives = relatives;
        });
        let forecast =
            samples.forecast(climber.schedule(), &[0, 20, 50, 200], Seed::new(1)).unwrap();
        assert_eq!(forecast.curve[0].iteration > 0, lag_successes > 0);
        assert_matches(&forecast, &Ranks(0.2), &climber);
    }
}

#[test]
fn the_printed_recursion_is_a_fixed_schedule_when_its_trigger_is_sure_or_hopeless() {
    let samples = scsa_samples(0.2);
    for (dynamic, fixed) in [("1/1,3/4,5/6@1/50", "1/1,50:3/4,100:5/6"), ("1/1,5/6@50/50", "1/1")] {
        let [printed, exact] = [dynamic, fixed].map(|text| {
            samples
                .forecast(
                    &schedule(text).with_printed_recursion(true),
                    &[50, 51, 101, 200],
                    Seed::new(1),
                )
                .unwrap()
                .curve
        });
        assert_eq!([printed.len(), exact.len()], [4, 4]);
        printed.iter().zip(exact).for_each(|(printed, exact)| {
            assert_abs_diff_eq!(printed.mean, exact.mean, epsilon = 1e-4)
        });
    }
}

#[test]
fn the_limit_of_a_dynamic_schedule_is_its_last_rules_at_any_horizon() {
    let samples = scsa_samples(0.2);
    let forecast = |schedule: &Schedule, horizon| {
        samples.forecast(schedule, &[horizon], Seed::new(1)).unwrap()
    };
    let last_rule = forecast(&schedule("3/4"), 10).limit.mean;
    assert!(last_rule > forecast(&schedule("1/1"), 10).limit.mean + 0.05);
    for printed in [false, true] {
        let dynamic = schedule("1/1,3/4@1/100").with_printed_recursion(printed);
        let [before, after] = [99, 100].map(|horizon| forecast(&dynamic, horizon));
        assert_eq!(before.limit, after.limit);
        assert_eq!(before.settled_at, after.settled_at);
        assert_abs_diff_eq!(before.limit.mean, last_rule, epsilon = 1e-9);
        assert!(before.warnings.iter().all(|warning| warning.kind() != "rule-not-reached"));
    }
}

#[test]
fn a_rule_that_runs_do_not_reach_has_no_part_in_the_limit() {
    let samples = scsa_samples(0.2);
    let [hopeless, first_rule] = ["3/4,1/1@100/100", "3/4"]
        .map(|text| samples.forecast(&schedule(text), &[10], Seed::new(1)).unwrap());
    assert_eq!(hopeless.limit, first_rule.limit);
    assert!(hopeless.warnings.iter().any(|warning| warning.kind() == "rule-not-reached"));
}

#[test]
fn a_limit_in_the_top_class_is_warned_of() {
    let warns = |rule: &str| {
        let forecast = scsa_samples(0.2).forecast(&schedule(rule), &[50], Seed::new(1)).unwrap();
        forecast.warnings.iter().any(|warning| warning.kind() == "top-class")
    };
    assert_eq!([warns("1/1"), warns("9/10")], [false, true]);
}

#[test]
fn a_model_of_another_arena_disagrees() {
    let climber = Scsa::new(schedule("1/1"));
    let observed = [(50, real(&Ranks(0.2), &climber, |iteration, _| iteration < 50))];
    let agrees = |error| {
        Validation::new(
            &scsa_samples(error).forecast(&schedule("1/1"), &[50], Seed::new(1)).unwrap(),
            &observed,
            0.02,
        )
        .unwrap()
        .agrees
    };
    assert_eq!([agrees(0.2), agrees(0.35)], [true, false]);
}

#[test]
fn a_plan_delivers_and_beats_the_best_single_rule() {
    let rules: Vec<Rule> =
        ["1/1", "2/2", "3/4", "5/6", "7/8"].map(|text| text.parse().unwrap()).into();
    let plan = scsa_samples(0.3).plan(&rules, 100).unwrap();
    let (_, best_single_strength) = plan.single_rules[0];
    assert!(plan.strength > best_single_strength, "{plan:?}");

    // The forecast lead is about 0.012, and single runs spread by about 0.1. With this many runs
    // the standard error of a difference is about 0.001, so a true lead clears four of them.
    let spend = |schedule: Schedule| {
        real_runs(20_000, &Ranks(0.3), &Scsa::new(schedule), |_, climb| climb.games() < 100)
    };
    let planned = spend(plan.schedule.clone());
    assert_abs_diff_eq!(planned.mean(), plan.strength, epsilon = 0.02);
    for rule in rules {
        let single = spend(rule.into());
        let lead = planned.mean() - single.mean();
        // Both sides use the same seeds, which makes this an overestimate.
        let error = planned.error().hypot(single.error());
        assert!(lead > 4.0 * error, "over {rule}, the plan leads by {lead} ± {error}");
    }
}

#[test]
fn thin_and_inbred_classes_are_warned_of() {
    let kinds = |samples: Samples| {
        samples
            .forecast(&schedule("3/4"), &[100], Seed::new(1))
            .unwrap()
            .warnings
            .iter()
            .map(|warning| warning.kind())
            .collect::<Vec<_>>()
    };
    assert!(
        kinds(sample(&Ranks(0.2), &Scsa::new(schedule("1/1")), 1, |s| s.sample = 15))
            .contains(&"trap")
    );
    assert!(
        kinds(sample(&Ranks(0.2), &Stepper(schedule("3/4")), 1, |s| {
            s.sample = 1;
            s.class_size = Some(20);
            s.fill = 100;
        }))
        .contains(&"few-lineages")
    );
    assert!(kinds(scsa_samples(0.0)).contains(&"ceiling"));
}

#[test]
fn edited_samples_are_refused() {
    let mut json = serde_json::to_value(scsa_samples(0.2)).unwrap();
    json["duels"][3] = serde_json::json!([]);
    assert!(
        serde_json::from_value::<Samples>(json)
            .unwrap()
            .forecast(&schedule("1/1"), &[1], Seed::new(1))
            .is_err()
    );
}

#[test]
fn the_chance_of_reaching_a_target_is_the_exact_one() {
    // The better rank always wins, so a run is at the top once any of its candidates was.
    let samples = scsa_samples(0.0);
    for horizon in [0, 5, 20] {
        let passage = samples.passage(&schedule("1/1"), 0.9, horizon, Seed::new(2)).unwrap();
        let exact = 1.0 - libm::pow(0.9, (horizon + 1) as f64);
        let [low, high] = passage.interval;
        assert_abs_diff_eq!(passage.chance, exact, epsilon = high - low);
        assert!(high - low < 0.1);
        // 1 - 0.9^7 is the first to pass a half.
        assert_eq!(passage.iteration, (horizon >= 6).then_some(6));
    }
}
