//! Each scheme in an arena where the larger number always wins, with matches of 3 games.

use std::sync::Mutex;

use m2ical_montecarlo::{Outcome, Reading};

use super::*;

#[derive(Default)]
struct Larger {
    dice: Mutex<Vec<u64>>,
}

impl Arena for Larger {
    type Candidate = u32;

    fn draw(&self, _: Seed) -> u32 {
        0
    }

    fn duel(&self, first: &u32, second: &u32, seed: Seed) -> Outcome {
        self.dice.lock().unwrap().push(seed.get());
        [Outcome::Loss, Outcome::Draw, Outcome::Win][(first.cmp(second) as i8 + 1) as usize]
    }
}

fn referee<'a>(arena: &'a Larger, benchmark: Option<&'a dyn Gauge<u32>>) -> Referee<'a, Larger> {
    Referee { arena, benchmark, games: 3, paired_dice: false, seed: Seed::new(1), played: 0 }
}

/// Each newcomer's rank and games, and the league in the end.
fn admit(scheme: Scheme, newcomers: &[u32]) -> (Vec<(usize, u64)>, League<u32>) {
    let teams = [vec![30, 10, 50, 20, 40], vec![15, 25, 35, 45, 55]][..scheme.teams()].to_vec();
    let arena = Larger::default();
    let benchmark = |one: &u32, _| Reading::share(f64::from(*one) / 100.0, 3);
    let mut referee = referee(&arena, Some(&benchmark));
    let mut league = League::new(teams, scheme, &mut referee);
    assert_eq!(referee.played, 3 * scheme.first_matches(5));
    let entries = newcomers.iter().map(|&newcomer| {
        let before = referee.played;
        (league.admit(newcomer, league.vacancy(), scheme, &mut referee), referee.played - before)
    });
    let entries = entries.collect();
    let duels = arena.dice.lock().unwrap().len() as u64;
    assert_eq!(duels, if scheme == Scheme::FixedOpponent { 0 } else { referee.played });
    (entries, league)
}

#[test]
fn round_robin_plays_everyone() {
    let (entries, league) = admit(Scheme::RoundRobin, &[35, 5, 60]);
    assert_eq!(entries, [(2, 12), (4, 12), (0, 12)]);
    assert_eq!(
        (league.members(0), league.fitness(0)),
        (&[30, 35, 50, 60, 40][..], &[0.0, 0.25, 0.75, 1.0, 0.5][..])
    );
}

#[test]
fn a_fixed_opponent_takes_one_match() {
    assert_eq!(admit(Scheme::FixedOpponent, &[35, 5, 60]).0, [(2, 3), (4, 3), (0, 3)]);
}

#[test]
fn losers_first_stops_after_a_lost_gate() {
    let (entries, league) = admit(Scheme::LosersFirst { gate_games: 11 }, &[5, 15, 35]);
    assert_eq!(entries, [(4, 11), (4, 11), (2, 11 + 9)]);
    assert_eq!(league.members(0), [30, 35, 50, 20, 40]);
}

#[test]
fn binary_placement_halves_the_field() {
    // 35 meets 30 and 40; 5 meets 35 and 30; 60 meets 35, 40 and 50.
    let (entries, league) = admit(Scheme::BinaryPlacement, &[35, 5, 60]);
    assert_eq!(entries, [(2, 6), (4, 6), (0, 9)]);
    assert_eq!(league.fitness(0), [1.0, 2.0, 4.0, 5.0, 3.0]);
}

#[test]
fn a_single_evaluator_is_replaced_by_its_conqueror() {
    let (entries, league) = admit(Scheme::SingleEvaluator { threshold: 0.7 }, &[35, 60]);
    assert_eq!(entries, [(4, 3), (0, 3 + 12)]);
    assert_eq!(league.examiners, [60]);
}

#[test]
fn fitness_sharing_rewards_rare_wins() {
    let (entries, league) = admit(Scheme::FitnessSharing, &[60, 5]);
    assert_eq!(entries, [(0, 15), (4, 15)]);
    // Against 5, 25, 35, 45 and 55, which 5, 4, 3, 2 and 1 members beat.
    assert_eq!(league.members(0), [30, 60, 50, 20, 40]);
    approx::assert_abs_diff_eq!(
        league.fitness(0),
        &[27.0, 137.0, 77.0, 12.0, 47.0].map(|n| n / 60.0)[..],
        epsilon = 1e-12
    );
}

#[test]
fn the_hall_of_fame_adds_opponents_and_retests_everyone() {
    let (entries, league) = admit(Scheme::HallOfFame { sample: 1, every: 2 }, &[60, 5, 70, 80]);
    assert_eq!(entries, [(0, 15), (4, 15 + 30), (0, 18), (0, 18 + 30)]);
    assert_eq!(league.hall, [60, 80]);
}

#[test]
fn paired_dice_give_two_games_one_seed() {
    for (paired_dice, distinct) in [(false, 10), (true, 5)] {
        let arena = Larger::default();
        Referee { paired_dice, ..referee(&arena, None) }.scores(&1, [&2], 10);
        assert_eq!(
            std::collections::HashSet::<u64>::from_iter(arena.dice.into_inner().unwrap()).len(),
            distinct
        );
    }
}

/// Two teams under fitness sharing, past their first generation.
fn sharing(first: [u32; 3], second: [u32; 3], referee: &mut Referee<Larger>) -> League<u32> {
    let league = League::new(vec![first.into(), second.into()], Scheme::FitnessSharing, referee);
    League { newcomers: 6, ..league }
}

#[test]
fn a_lagging_team_gets_every_newcomer_until_it_has_caught_up() {
    let arena = Larger::default();
    let mut referee = referee(&arena, None);
    let mut league = sharing([40, 50, 60], [1, 2, 3], &mut referee);
    assert!(league.is_disengaged());
    // They bring the second team to 1, 3 and then 5 wins in 9 matches.
    for newcomer in [45, 55, 56] {
        let vacancy = league.balanced_vacancy();
        assert_eq!(vacancy.team, 1);
        league.admit(newcomer, vacancy, Scheme::FitnessSharing, &mut referee);
        assert!(!league.is_disengaged());
    }
    assert_eq!(league.lagging_team(), None);
    assert_eq!(league.members(0), [40, 50, 60]);
}

#[test]
fn of_members_without_a_win_the_lowest_score_goes_first() {
    let arena = Larger::default();
    // 40 draws one match, and 1 loses them all.
    let league = sharing([1, 40, 40], [40, 50, 60], &mut referee(&arena, None));
    assert_eq!(league.fitness(0), [0.0; 3]);
    assert_eq!(league.vacancy(), Vacancy { team: 0, slot: 2 });
    assert_eq!(league.balanced_vacancy(), Vacancy { team: 0, slot: 0 });
}

#[test]
fn teams_that_tie_every_match_are_not_disengaged() {
    let arena = Larger::default();
    assert!(!sharing([7; 3], [7; 3], &mut referee(&arena, None)).is_disengaged());
}
