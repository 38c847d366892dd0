use approx::assert_abs_diff_eq;
use statrs::distribution::{Binomial, DiscreteCDF};

use super::*;
use crate::stats::Moments;
use crate::tally::expected_score;

const EQUALS: PairOdds = [[0.25, 0.0, 0.25], [0.0; 3], [0.25, 0.0, 0.25]];

fn rule(text: &str) -> Rule {
    text.parse().unwrap()
}

#[test]
fn between_equals_the_chances_are_those_of_oon_9_3() {
    assert_abs_diff_eq!(rule("3/4").odds(&EQUALS, false).success, 5.0 / 16.0);
    assert_abs_diff_eq!(rule("5/6").odds(&EQUALS, false).success, 7.0 / 64.0);
    assert_eq!(rule("2/2").odds(&EQUALS, false), MatchOdds { success: 0.25, games: 1.5 });
}

#[test]
fn deterministic_players_repeat_their_first_pair() {
    assert_abs_diff_eq!(rule("5/6").odds(&EQUALS, true).success, 0.25);
}

#[test]
fn twins_on_shared_dice_split_every_pair() {
    let twins = [[0.0, 0.0, 0.5], [0.0; 3], [0.5, 0.0, 0.0]];
    assert_eq!(rule("3/4").odds(&twins, false).success, 0.0);
    assert_abs_diff_eq!(
        rule("3/4").with_paired_dice(false).odds(&twins, false).success,
        5.0 / 16.0
    );
}

#[test]
fn odds_agree_with_played_matches() {
    let pair = [[0.1, 0.05, 0.25], [0.05, 0.1, 0.05], [0.15, 0.05, 0.2]];
    let mut stream = Seed::new(1).stream();
    for rule in
        [rule("1/1"), rule("3/4"), rule("3/4").with_half_draws(true), rule("3/4+1"), rule("4/7")]
    {
        let matches: Vec<(bool, u32)> = (0..40_000)
            .map(|_| {
                let pairs: Vec<usize> =
                    (0..4).map(|_| stream.weighted(pair.as_flattened())).collect();
                rule.decide(|round, first| {
                    Outcome::ALL[pairs[round as usize] / if first { 3 } else { 1 } % 3]
                })
            })
            .collect();
        let MatchOdds { success, games } = rule.odds(&pair, false);
        let seen = [
            Moments::of(matches.iter().map(|&(succeeded, _)| f64::from(succeeded))),
            Moments::of(matches.iter().map(|&(_, played)| f64::from(played))),
        ];
        for (seen, expected) in seen.iter().zip([success, games]) {
            assert_abs_diff_eq!(seen.mean(), expected, epsilon = 4.0 * seen.error() + 1e-12);
        }
        assert_eq!(rule.to_string().parse::<Rule>().unwrap().terms(), rule.terms());
    }
}

#[test]
fn every_spelling_is_read_and_written_back() {
    for (typed, written) in [
        ("220/400", "220/400"),
        (" 2 / 3 + 0 ", "2/3+0"),
        ("3/2+2", "3/4"),
        ("5000001/10000000", "5000001/10000000"),
        ("Always", "always"),
        ("SPRT( 0, 5 )", "sprt(0,5)"),
        ("nsprt(−1.75,0.25)", "nsprt(-1.75,0.25)"),
        ("sprt(0,5,alpha=0.05)", "sprt(0,5)"),
        ("sprt(0,5,max=2e4,beta=0.2,alpha=0.1)", "sprt(0,5,alpha=0.1,beta=0.2,max=20000)"),
        ("6/10 THEN nsprt(0,2)", "6/10 then nsprt(0,2)"),
    ] {
        assert_eq!(rule(typed).to_string(), written);
        assert_eq!(rule(written), rule(typed));
    }
    let list = Rule::parse_list("3/4,sprt(0,5,max=100) then 2/2,always").unwrap();
    assert_eq!(list, [rule("3/4"), rule("sprt(0,5,max=100) then 2/2"), rule("always")]);
}

#[test]
fn a_bad_rule_is_refused_with_its_cause() {
    for (text, cause) in [
        ("", "not wins/games"),
        ("-1/4", "not wins/games"),
        ("0/4", "`always`"),
        ("5/4", "more wins"),
        ("1/10000001", "1 to 10000000 games"),
        ("sprt(0,5", "not wins/games"),
        ("sprt(5)", "a test is like"),
        ("sprt(0,5,0.1,0.1)", "a test is like"),
        ("sprt(0,5,gamma=0.1)", "a test is like"),
        ("sprt(5,0)", "must come first"),
        ("sprt(2,2)", "must come first"),
        ("sprt(nan,2)", "not NaN"),
        ("nsprt(0,101)", "from -100 to 100"),
        ("sprt(0,5,alpha=0)", "between 0 and 1, not 0"),
        ("sprt(0,5,beta=1.5)", "between 0 and 1, not 1.5"),
        ("sprt(0,5,alpha=0.6,beta=0.4)", "add up"),
        ("sprt(0,5,max=-5)", "not -5"),
        ("sprt(0,5,max=10.5)", "whole number"),
        ("sprt(0,5,max=10,max=20)", "twice"),
        ("1/1 then 1/1 then 1/1", "more than two stages"),
    ] {
        let fault = text.parse::<Rule>().unwrap_err().to_string();
        assert!(fault.contains(cause), "{text}: {fault}");
    }
}

/// Independent games, with this lead in Elo and share of draws.
fn independent(lead: f64, draws: f64) -> PairOdds {
    let wins = expected_score(lead) - draws / 2.0;
    let game = [1.0 - wins - draws, draws, wins];
    game.map(|as_first| game.map(|as_second| as_first * as_second))
}

/// Near twins, who split all pairs but these shares.
fn near_twins(lost: f64, won: f64) -> PairOdds {
    let split = (1.0 - lost - won) / 2.0;
    [[lost, 0.0, split], [0.0; 3], [split, 0.0, won]]
}

struct Played {
    success: Moments,
    games: Moments,
}

fn played(rule: Rule, pair: &PairOdds, matches: usize) -> Played {
    let mut stream = Seed::new(1).stream();
    let mut seen = Played { success: Moments::default(), games: Moments::default() };
    for _ in 0..matches {
        let mut latest = None;
        let mut ending = 0;
        let (succeeded, games) = rule.decide(|round, as_first| {
            if latest.replace(round) != Some(round) {
                ending = stream.weighted(pair.as_flattened());
            }
            Outcome::ALL[if as_first { ending / 3 } else { ending % 3 }]
        });
        seen.success = seen.success.with(succeeded.into());
        seen.games = seen.games.with(games.into());
    }
    seen
}

#[track_caller]
fn assert_odds_are_those_played(text: &str, pair: &PairOdds, matches: usize) {
    let odds = rule(text).odds(pair, false);
    let seen = played(rule(text), pair, matches);
    let error = (odds.success * (1.0 - odds.success) / matches as f64).sqrt();
    assert_abs_diff_eq!(seen.success.mean(), odds.success, epsilon = 4.0 * error + 1e-9);
    assert_abs_diff_eq!(seen.games.mean(), odds.games, epsilon = 4.0 * seen.games.error() + 1e-6);
}

#[test]
fn odds_of_long_counts_and_two_stages_agree_with_played_matches() {
    let first_seat_wins = [[0.15, 0.0, 0.05], [0.0; 3], [0.55, 0.0, 0.25]];
    assert_odds_are_those_played("220/400", &independent(30.0, 0.0), 2000);
    assert_odds_are_those_played("610/1200", &independent(5.0, 0.0), 1000);
    assert_odds_are_those_played("1030/1200+200", &first_seat_wins, 1000);
    assert_odds_are_those_played("5/2000", &independent(0.0, 0.5), 1000);
    assert_odds_are_those_played("6/10 then 55/100", &independent(30.0, 0.0), 4000);
    assert_odds_are_those_played("always then 3/4", &EQUALS, 4000);
    assert_eq!(rule("always").odds(&EQUALS, false), MatchOdds { success: 1.0, games: 0.0 });
}

#[test]
fn long_counts_have_the_binomial_tail() {
    for (wins, games, tolerance) in
        [(220, 400, 1e-10), (1020, 2000, 1e-4), (503_000, 1_000_000, 1e-4)]
    {
        let tail = Binomial::new(expected_score(2.0), games).unwrap().sf(wins - 1);
        let odds = rule(&format!("{wins}/{games}")).odds(&independent(2.0, 0.0), false);
        assert_abs_diff_eq!(odds.success, tail, epsilon = tolerance);
    }
}

#[test]
fn the_normal_approximation_is_near_the_exact_sums_whatever_the_spacing_of_totals() {
    let never_split = near_twins(0.49, 0.51);
    for pair in [independent(9.0, 0.0), independent(9.0, 1e-4), independent(9.0, 0.6), never_split]
    {
        let rule = rule("511/1000").with_half_draws(true);
        let exact = rule.prospect(&pair, Effort::Full);
        let rough = rule.prospect(&pair, Effort::Rough);
        assert_abs_diff_eq!(rough.success, exact.success, epsilon = 0.001);
        assert_abs_diff_eq!(rough.games, exact.games, epsilon = 1.5);
        assert_abs_diff_eq!(rough.passing_score, exact.passing_score, epsilon = 0.001);
    }
}

#[test]
fn the_ratio_is_that_of_the_generalised_test() {
    for (pairs, text, ratio) in [
        ([120, 5100, 12400, 5350, 130], "nsprt(0,2)", 2.3566),
        ([15, 900, 2300, 840, 11], "nsprt(-1.75,0.25)", -0.7211),
        ([3, 40, 110, 62, 9], "nsprt(0,5)", 0.8026),
        ([0, 2, 30, 55, 13], "nsprt(0,10)", 2.4817),
    ] {
        let found = rule(text).as_sprt().unwrap().ratio(pairs.map(f64::from));
        assert_abs_diff_eq!(found, ratio, epsilon = 1e-4);
    }
    // With no pair split or drawn, it is Wald's ratio for a coin.
    let score = expected_score(50.0);
    let wald = 600.0 * libm::log(2.0 * score) + 400.0 * libm::log(2.0 - 2.0 * score);
    let found = rule("sprt(0,50)").as_sprt().unwrap().ratio([400.0, 0.0, 0.0, 0.0, 600.0]);
    assert_abs_diff_eq!(found, wald, epsilon = 1e-3);
}

#[test]
fn a_real_test_keeps_its_error_rates() {
    const MATCHES: usize = 1000;
    let is_within =
        |seen: f64, rate: f64| seen < rate + 3.0 * (rate * (1.0 - rate) / MATCHES as f64).sqrt();
    for draws in [0.0, 0.7] {
        let test = rule("sprt(0,80,beta=0.1)");
        assert!(is_within(played(test, &independent(0.0, draws), MATCHES).success.mean(), 0.05));
        let passed = played(test, &independent(80.0, draws), MATCHES).success.mean();
        assert!(is_within(1.0 - passed, 0.1));
    }
    let passed = played(rule("nsprt(0,100)"), &near_twins(0.05, 0.05), MATCHES).success.mean();
    assert!(is_within(passed, 0.05));
}

#[test]
fn odds_of_sequential_tests_agree_with_played_matches() {
    assert_odds_are_those_played("sprt(0,200)", &independent(100.0, 0.0), 2000);
    assert_odds_are_those_played("sprt(0,200,max=20)", &independent(150.0, 0.3), 2000);
    assert_odds_are_those_played("sprt(0,50)", &near_twins(0.0, 0.07), 1000);
    assert_odds_are_those_played("sprt(0,20)", &independent(10.0, 0.6), 300);
    assert_odds_are_those_played("nsprt(0,30,max=600)", &independent(25.0, 0.0), 300);
    assert_odds_are_those_played("sprt(0,10)", &independent(300.0, 0.0), 300);
}

#[test]
fn twins_fail_a_sequential_test_in_the_end() {
    for text in ["sprt(0,5)", "nsprt(0,20)", "sprt(-50,50)", "sprt(-5,5,max=1000)"] {
        let twins = near_twins(0.0, 0.0);
        let games = played(rule(text), &twins, 1).games.mean();
        for deterministic in [false, true] {
            let odds = rule(text).odds(&twins, deterministic);
            assert_eq!(odds.success, 0.0, "{text}");
            assert_abs_diff_eq!(odds.games, games, epsilon = 1e-6);
        }
    }
}

#[test]
fn odds_are_in_range_at_every_extreme() {
    let pairs = [
        near_twins(0.0, 0.0),
        near_twins(1.0, 0.0),
        near_twins(0.0, 1.0),
        near_twins(1e-9, 1e-9),
        independent(0.0, 1.0),
        independent(2000.0, 0.0),
    ];
    let rules = "1/10000000,10000000/10000000,5000000/10000000,sprt(0,1e-300),sprt(-1000,1000),\
        sprt(999,1000),nsprt(-100,100),nsprt(0,0.001),sprt(0,5,alpha=1e-320),sprt(0,5,max=2)";
    for rule in Rule::parse_list(rules).unwrap() {
        for pair in &pairs {
            let odds = rule.with_half_draws(true).odds(pair, false);
            assert!((0.0..=1.0 + 1e-9).contains(&odds.success), "{rule}: {odds:?}");
            assert!(
                (1.0..=f64::from(rule.games()) + 1e-6).contains(&odds.games),
                "{rule}: {odds:?}"
            );
        }
    }
}

#[test]
fn a_second_stage_plays_new_rounds() {
    let mut games = Vec::new();
    let verdict = rule("1/2 then 2/2").decide(|round, as_first| {
        games.push((round, as_first));
        Outcome::Win
    });
    assert_eq!(verdict, (true, 3));
    assert_eq!(games, [(0, true), (1, true), (1, false)]);
}
