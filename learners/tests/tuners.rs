//! The tuner and SPSA, on bowls whose Elo is known.

#[expect(dead_code, reason = "the example has more kinds of bowl")]
#[path = "../examples/bowls/bowl.rs"]
mod bowl;

use approx::assert_abs_diff_eq;
use bowl::{Bowl, Kind, values};
use m2ical_learners::tuner::{Parameter, Search, Tuner};
use m2ical_learners::{Learner, Network, Shape, spsa};
use m2ical_montecarlo::stats::Moments;
use m2ical_montecarlo::{Arena, Outcome, Seed};

fn search_on(bowl: &Bowl, pairs: usize, seed: Seed) -> Search {
    let parameters = vec![Parameter::new(0.0, -1.0, 1.0).unwrap(); bowl.best.len()];
    let mut search = Search::new(parameters, seed).unwrap();
    let mut luck = seed.of("luck").stream();
    while search.pairs() < pairs {
        let [one, other] = search.pair(search.pairs());
        assert!(one.iter().chain(&other).all(|value| value.abs() <= 1.0));
        let [as_first, as_second] = bowl.play([&one, &other], &mut luck);
        search.record(f64::from(as_first.points() + as_second.points()) / 4.0);
    }
    search
}

fn bounded_spsa(bowl: &Bowl, games: u64) -> spsa::Spsa<'_> {
    let mut settings = spsa::Settings::default();
    settings.games = games;
    settings.bounded = true;
    spsa::Spsa::new(bowl, settings).unwrap().starting_from(bowl.start()).unwrap()
}

#[test]
fn the_search_leaves_under_half_of_what_usual_spsa_does() {
    for kind in [Kind::Plain, Kind::Interacting, Kind::AtBound] {
        let lead = |run: u64| {
            let seed = Seed::new(1).at(run);
            let bowl = Bowl::new(kind, 4, 60.0, seed.of("bowl"));
            let spsa = bounded_spsa(&bowl, 4000);
            let by_spsa = bowl.left(&values(&spsa.champion(&spsa.train(2000, seed))));
            by_spsa / 2.0 - bowl.left(&search_on(&bowl, 2000, seed).values())
        };
        let leads = Moments::of((0..8).map(lead));
        assert!(leads.mean() > 3.0 * leads.error(), "{kind:?}: {leads:?}");
    }
}

#[test]
fn parameters_of_which_mostly_the_sum_matters_do_not_oscillate() {
    for run in 0..5 {
        let seed = Seed::new(9).at(run);
        let mut bowl = Bowl::new(Kind::Interacting, 8, 100.0, seed);
        bowl.best = vec![0.15; 8];
        bowl.skews = vec![0.5; 8];
        bowl.axes[0] = vec![libm::sqrt(1.0 / 8.0); 8];
        bowl.weights = [vec![8000.0], vec![100.0; 7]].concat();
        let left = bowl.left(&search_on(&bowl, 5000, seed).values());
        assert!(left < bowl.left(&[0.0; 8]) / 4.0, "{left}");
    }
}

#[test]
fn its_intervals_hold_and_are_no_wider_than_need_be() {
    let mut held = Vec::new();
    let mut half_widths = Vec::new();
    let mut squared_errors = Vec::new();
    for run in 0..20 {
        let seed = Seed::new(2).at(run);
        let bowl = Bowl::new(Kind::Plain, 4, 60.0, seed.of("bowl"));
        let estimates = search_on(&bowl, 1000, seed).assess(&[]).estimates;
        for (estimate, best) in estimates.iter().zip(&bowl.best) {
            let [low, high] = estimate.interval;
            held.push(f64::from((low..=high).contains(best)));
            half_widths.push((high - low) / 2.0);
            squared_errors.push((estimate.value - best) * (estimate.value - best));
        }
    }
    let error = (0.95 * 0.05 / held.len() as f64).sqrt();
    assert_abs_diff_eq!(Moments::of(held).mean(), 0.95, epsilon = 3.0 * error);
    let called_for = 1.96 * Moments::of(squared_errors).mean().sqrt();
    assert!(Moments::of(half_widths).mean() < 2.0 * called_for);
}

#[test]
fn it_tells_a_parameter_at_a_bound_from_one_that_does_nothing() {
    let mut bowl = Bowl::new(Kind::Plain, 3, 60.0, Seed::new(3));
    bowl.best = vec![1.8, 0.3, 0.0];
    bowl.skews = vec![0.5; 3];
    bowl.weights = vec![400.0, 800.0, 0.0];
    let estimates = search_on(&bowl, 4000, Seed::new(3)).assess(&[]).estimates;
    let flags = estimates.iter().map(|each| (each.matters, each.is_at_bound));
    assert_eq!(Vec::from_iter(flags), [(true, true), (true, false), (false, false)]);
    assert_eq!(estimates[0].value, 1.0);
    assert!(estimates[2].stake[1] < estimates[1].stake[0]);
}

#[test]
fn whole_numbers_are_rounded_without_bias() {
    // The first round plays 0.2 of the range to each side of the start: 0.6 and 3.4.
    let search = Search::new(vec![Parameter::whole(2, 0, 7).unwrap()], Seed::new(4)).unwrap();
    let played: Vec<f64> = (0..4000).flat_map(|pair| search.pair(pair).concat()).collect();
    assert!(played.iter().all(|value| value.fract() == 0.0));
    for (side, exact) in [(0.0..2.0, 0.6), (3.0..8.0, 3.4)] {
        let found = Moments::of(played.iter().copied().filter(|value| side.contains(value)));
        assert_abs_diff_eq!(found.mean(), exact, epsilon = 4.0 * found.error());
    }
}

#[test]
fn scores_that_fit_no_bowl_leave_every_figure_finite_and_in_range() {
    type Scorer = fn(&[f64], &[f64]) -> f64;
    let scorers: [Scorer; 4] = [
        |_, _| 0.5,
        |_, _| f64::NAN,
        |one, other| f64::from(one[0] > other[0]),
        |one, other| f64::from((one[0] - 3.0).abs() > (other[0] - 3.0).abs()),
    ];
    for score in scorers {
        let parameters = [Parameter::new(3.0, -5.0, 1e6), Parameter::whole(1, 0, 1)];
        let mut search = Search::new(parameters.map(Result::unwrap).into(), Seed::new(5)).unwrap();
        while search.pairs() < 3000 {
            let [one, other] = search.pair(search.pairs());
            assert!((-5.0..=1e6).contains(&one[0]) && [0.0, 1.0].contains(&one[1]));
            search.record(score(&one, &other));
        }
        let assessment = search.assess(&[search.values()]);
        let text = format!("{assessment:?}");
        assert!(!text.contains("NaN") && !text.contains("inf"), "{text}");
    }
}

#[test]
fn spsa_follows_fishtests_schedule() {
    let bowl = Bowl::new(Kind::Plain, 1, 300.0, Seed::new(6));
    let spsa = bounded_spsa(&bowl, 2000);
    let mut state = spsa.start(Seed::new(6));
    let mut moves = 0;
    for iteration in 1..=1000 {
        let before = values(&spsa.champion(&state))[0];
        spsa.step(&mut state, Seed::new(6).at(iteration));
        let moved = (values(&spsa.champion(&state))[0] - before).abs();

        let k = iteration as f64;
        let c_end = 2.0 / 20.0;
        let c = c_end * libm::pow(1000.0, 0.101) / libm::pow(k, 0.101);
        let a = 0.002 * c_end * c_end * libm::pow(1100.0, 0.602) / libm::pow(100.0 + k, 0.602);
        let net_wins = moved / (a / c);
        // The range is estimated from 100 draws, with a standard error of 1.4%.
        assert_abs_diff_eq!(net_wins, net_wins.round(), epsilon = 2.0 * 3.0 * 0.014);
        assert!(net_wins.round() <= 2.0);
        moves += usize::from(moved > 0.0);
    }
    assert!(moves > 400, "{moves}");
    assert!(bowl.left(&values(&spsa.champion(&state))) < 300.0);
}

#[test]
fn both_methods_of_the_learner_climb_and_resume_from_a_stored_state() {
    let bowl = Bowl::new(Kind::Plain, 12, 500.0, Seed::new(7));
    for tuner in [Tuner::new(&bowl), Tuner::of_parameters(&bowl)] {
        let seed = Seed::new(7);
        let stored = serde_json::to_string(&tuner.train(99, seed)).unwrap();
        let mut resumed = serde_json::from_str(&stored).unwrap();
        tuner.step(&mut resumed, seed.at(100));
        let champion = tuner.champion(&tuner.train(100, seed));
        assert_eq!(tuner.champion(&resumed), champion);
        assert_eq!(tuner.games(&resumed), 5000);

        // As many games could tell apart at most some hundreds of random candidates.
        let left = |network: &Network| bowl.left(&values(network));
        let best_drawn =
            (0..500).map(|index| left(&bowl.draw(seed.at(index)))).fold(f64::MAX, f64::min);
        assert!(left(&champion) < best_drawn, "{} against {best_drawn}", left(&champion));
        let first = tuner.champion(&tuner.train(0, seed));
        assert_eq!(bowl.duel(&champion, &first, seed), Outcome::Win);
    }
}

#[test]
fn a_start_of_another_shape_is_refused() {
    let bowl = Bowl::new(Kind::Plain, 3, 60.0, Seed::new(8));
    let shape = Shape::new(4, bowl.start().shape().layout()).unwrap();
    let start = Network::new(shape, &[0.0; 4]).unwrap();
    let error = Tuner::new(&bowl).starting_from(start).err().unwrap();
    assert!(error.to_string().contains("4 weights"), "{error}");
}
