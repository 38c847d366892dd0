//! Gates, against sums made elsewhere and against matches that are really played.

use approx::{assert_abs_diff_eq, assert_relative_eq};
use m2ical_montecarlo::gate::{Challengers, Gate, Measurement, Progress};
use m2ical_montecarlo::stats::Moments;
use m2ical_montecarlo::{Outcome, Rule, Seed, Stream, elo};

fn rule(text: &str) -> Rule {
    text.parse().unwrap()
}

fn normal(mean: f64, sd: f64, draws: f64, cost: f64) -> Gate {
    Gate::new(Challengers::normal(mean, sd).unwrap(), draws, cost).unwrap()
}

#[test]
fn counts_of_wins_have_the_figures_of_exact_sums() {
    // Pass rate, games, Elo a candidate, Elo a million games; and regressions, to three decimals.
    for (text, expected, regressions) in [
        ("220/400", [0.0709, 356.1, 1.691, 4749.0], 0.046),
        ("200/400", [0.4380, 377.6, 3.762, 9961.0], 0.298),
        ("55/100", [0.1828, 88.7, 1.732, 19_529.0], 0.299),
    ] {
        let found = normal(-5.0, 20.0, 0.0, 0.0).assess(rule(text));
        let rate = found.elo_per_million_games.unwrap();
        let figures = [found.pass_rate, found.games, found.elo_per_candidate, rate];
        assert_relative_eq!(&figures[..], &expected[..], max_relative = 0.005);
        assert_abs_diff_eq!(found.regressions.unwrap(), regressions, epsilon = 0.0005);
    }
}

#[test]
fn no_gate_passes_all_and_gains_the_mean() {
    let found = normal(-5.0, 20.0, 0.0, 100.0).assess(rule("always"));
    assert_relative_eq!(found.elo_per_million_games.unwrap(), -50_000.0, max_relative = 1e-4);
    // Φ(0.25)
    assert_relative_eq!(found.regressions.unwrap(), 0.598_706, max_relative = 1e-4);
    assert_eq!(found.flattery, None);
    assert_eq!(normal(-5.0, 20.0, 0.0, 0.0).assess(rule("always")).elo_per_million_games, None);
}

#[test]
fn a_very_long_match_passes_just_the_stronger() {
    let found = normal(0.0, 300.0, 0.0, 0.0).assess(rule("5000000/10000000"));
    let half_normal_mean = 300.0 / std::f64::consts::TAU.sqrt();
    assert_relative_eq!(found.elo_per_candidate, half_normal_mean, max_relative = 1e-3);
    assert!(found.regressions.unwrap() < 1e-3);
}

/// One challenger's real match.
struct Trial {
    lead: f64,
    passed: bool,
    games: f64,
    measured: f64,
}

fn trial(rule: Rule, lead: f64, draws: f64, stream: &mut Stream) -> Trial {
    let wins = 1.0 / (1.0 + libm::exp10(-lead / 400.0)) - draws / 2.0;
    let mut points = 0;
    let (passed, games) = rule.with_half_draws(true).decide(|_, _| {
        let outcome = match stream.uniform() {
            luck if luck < wins => Outcome::Win,
            luck if luck < wins + draws => Outcome::Draw,
            _ => Outcome::Loss,
        };
        points += outcome.points();
        outcome
    });
    let games = f64::from(games);
    Trial { lead, passed, games, measured: elo(f64::from(points) / (2.0 * games)) }
}

/// Each figure must be within four standard errors of that of real matches.
fn assert_agrees_with_matches(text: &str, [mean, sd]: [f64; 2], draws: f64, matches: usize) {
    let mut stream = Seed::new(1).stream();
    let play = |_| trial(rule(text), mean + sd * stream.normal(), draws, &mut stream);
    let trials: Vec<Trial> = (0..matches).map(play).collect();
    let of_all = |figure: fn(&Trial) -> f64| Moments::of(trials.iter().map(figure));
    let of_passed = |figure: fn(&Trial) -> f64| {
        Moments::of(trials.iter().filter(|trial| trial.passed).map(figure))
    };
    let found = normal(mean, sd, draws, 0.0).assess(rule(text));
    for (name, seen, expected) in [
        ("pass rate", of_all(|trial| trial.passed.into()), found.pass_rate),
        ("games", of_all(|trial| trial.games), found.games),
        ("gain", of_all(|trial| trial.lead * f64::from(trial.passed)), found.elo_per_candidate),
        ("regressions", of_passed(|trial| (trial.lead < 0.0).into()), found.regressions.unwrap()),
        ("flattery", of_passed(|trial| trial.measured - trial.lead), found.flattery.unwrap()),
    ] {
        let line = format!(
            "{text} {name}: {expected:.4}, played {:.4} ± {:.4}",
            seen.mean(),
            seen.error()
        );
        println!("{line}");
        assert!((seen.mean() - expected).abs() <= 4.0 * seen.error(), "{line}");
    }
}

#[test]
fn gates_agree_with_played_matches() {
    assert_agrees_with_matches("55/100", [-5.0, 20.0], 0.4, 10_000);
    assert_agrees_with_matches("610/1200", [-5.0, 10.0], 0.2, 2000);
    assert_agrees_with_matches("sprt(-10,20)", [-2.0, 10.0], 0.6, 1500);
}

#[test]
#[ignore = "plays 400 million games; it gives the table in docs/gates.md"]
fn long_sequential_tests_agree_with_played_matches() {
    assert_agrees_with_matches("sprt(0,2)", [-1.0, 2.0], 0.6, 5000);
    assert_agrees_with_matches("sprt(0,5)", [-1.0, 2.0], 0.6, 12_000);
    assert_agrees_with_matches("sprt(-2.5,7.5)", [-1.0, 2.0], 0.6, 24_000);
}

#[test]
fn a_fit_sees_through_the_noise_of_tests_that_stopped_themselves() {
    const TESTS: usize = 1500;
    let mut stream = Seed::new(1).stream();
    let past = rule("sprt(0,30)");
    let mut measure = |_| {
        // A fifth are broken, which no one normal distribution could describe.
        let lead = if stream.chance(0.2) { -150.0 } else { 10.0 * stream.normal() };
        let trial = trial(past, lead, 0.0, &mut stream);
        let score = 1.0 / (1.0 + libm::exp10(-trial.measured / 400.0));
        let error = 400.0 / std::f64::consts::LN_10 / (trial.games * score * (1.0 - score)).sqrt();
        Measurement::new(trial.measured, error)
    };
    let tests: Vec<Measurement> = (0..TESTS).map(&mut measure).collect();
    let fitted = Gate::new(Challengers::fitted(&tests).unwrap(), 0.0, 0.0).unwrap();

    for other in [past, rule("220/400")] {
        let expected = 0.8 * normal(0.0, 10.0, 0.0, 0.0).assess(other).pass_rate;
        let error = (expected * (1.0 - expected) / TESTS as f64).sqrt();
        assert_abs_diff_eq!(fitted.assess(other).pass_rate, expected, epsilon = 4.0 * error);
    }
}

#[test]
fn the_search_finds_the_best_count_of_a_length_and_keeps_to_the_cap() {
    let gate = normal(-5.0, 20.0, 0.0, 1000.0);
    let search = gate.search(0.1, &[]).unwrap();
    let all = (200..=240).map(|wins| gate.assess(Rule::new(wins, 200, 200).unwrap()));
    let allowed = all.filter(|found| found.regressions.unwrap() <= 0.1);
    let rate = |found: &m2ical_montecarlo::gate::Assessment| found.elo_per_million_games.unwrap();
    let by_trying_all = allowed.max_by(|a, b| rate(a).total_cmp(&rate(b))).unwrap();
    assert!(search.counts.iter().any(|found| found.rule == by_trying_all.rule));

    let best = search.best.unwrap();
    assert_eq!(best, gate.assess(rule(&best.rule.to_string())));
    assert!(best.regressions.unwrap() <= 0.1 && rate(&best) > rate(&by_trying_all));
}

#[test]
fn no_rule_is_best_for_weaker_challengers_and_no_gate_for_stronger() {
    assert_eq!(normal(-5.0, 0.0, 0.0, 10.0).search(1.0, &[]).unwrap().best, None);
    let best = normal(5.0, 0.0, 0.0, 10.0).search(1.0, &[]).unwrap().best.unwrap();
    assert_eq!(best.rule, rule("always"));
}

#[test]
fn a_running_test_passes_fails_or_goes_on() {
    let verdict = |text: &str, pairs| Progress::of(rule(text), pairs).unwrap().passed;
    assert_eq!(verdict("sprt(0,5)", [0, 0, 0, 0, 0]), None);
    assert_eq!(verdict("sprt(0,5)", [10, 100, 500, 300, 20]), Some(true));
    assert_eq!(verdict("sprt(0,5)", [20, 300, 500, 100, 10]), Some(false));
    assert_eq!(verdict("sprt(0,5,max=20)", [1, 2, 4, 2, 1]), Some(false));
    assert!(Progress::of(rule("3/4"), [1; 5]).is_err());
}
