//! Playing a tournament's matches, and what is kept of them.

use m2ical_files::Result;
use m2ical_montecarlo::{Crosstable, Executor, Meeting, Outcome, Phase, Rating, Seed, Tally};
use serde::{Deserialize, Serialize};

use crate::game::AnyPlayer;
use crate::problem::Problem;
use crate::sampling::Sampling;
use crate::setup::Setup;

pub(super) const MATCHES: &str = "matches";
/// One game from each seat is all that deterministic players can play.
const EXACT_GAMES: u64 = 2;

pub(super) struct Entrant {
    pub(super) name: String,
    player: AnyPlayer,
    /// Whether neither it, nor the game, nor the opening brings in any chance.
    is_deterministic: bool,
}

impl Entrant {
    pub(super) fn new(
        name: String,
        player: AnyPlayer,
        problem: &Problem,
        random_plies: u32,
    ) -> Self {
        let pairing = problem.game.pairing(&player, &player).expect("it was checked");
        let is_deterministic = pairing.deterministic() && random_plies == 0;
        Self { name, player, is_deterministic }
    }

    /// Whether every game against the `other` from one seat is the same.
    fn repeats_games_with(&self, other: &Self) -> bool {
        self.is_deterministic && other.is_deterministic
    }
}

/// The table of the matches among `entrants` whose results are `tally_of(later, earlier)`.
pub(super) fn crosstable(
    entrants: &[Entrant],
    tally_of: impl Fn(usize, usize) -> Tally,
) -> Crosstable {
    Crosstable::new(entrants.len(), &tally_of).with_exact_results(|later, earlier| {
        entrants[later].repeats_games_with(&entrants[earlier])
            && tally_of(later, earlier).games() == EXACT_GAMES
    })
}

/// Between two entrants, by their indices. It is scored at each of its `lengths`.
pub(super) struct Match<'a> {
    pub(super) later: usize,
    pub(super) earlier: usize,
    pub(super) lengths: &'a [u64],
}

/// Each match's tally at each of its lengths. A shorter match is the start of a longer one, and each
/// game has its own dice, as the test for cycles assumes.
pub(super) fn play(
    matches: &[Match],
    entrants: &[Entrant],
    setup: &Setup,
    executor: &Sampling,
) -> Result<Vec<MatchResult>> {
    let random_plies = setup.random_plies;
    let seed = Seed::new(setup.seed).of(MATCHES);
    let games: u64 = matches.iter().filter_map(|each| each.lengths.last()).sum();
    let phase = Phase {
        name: MATCHES,
        round: None,
        items: matches.len(),
        games_each: games / matches.len() as u64,
        feeds_others: false,
    };
    executor.map(phase, |index| {
        let Match { later, earlier, lengths } = matches[index];
        let [one, other] = [later, earlier].map(|index| &entrants[index]);
        let pairing = executor.problem.game.pairing(&one.player, &other.player);
        let pairing = pairing.expect("both were checked");
        let most = if one.repeats_games_with(other) { EXACT_GAMES } else { u64::MAX };
        let mut tally = Tally::default();
        let mut as_first = Tally::default();
        let tallies = lengths.iter().map(|&length| {
            let numbers = tally.games()..length.min(most);
            let games: Vec<_> =
                numbers.map(|game| (seed.at(index as u64).at(game), game % 2 == 1)).collect();
            for (played, (_, sits_second)) in pairing.play(&games, random_plies).iter().zip(&games)
            {
                tally.add(&[played.outcome]);
                if !sits_second {
                    as_first.add(&[played.outcome]);
                }
            }
            tally
        });
        let tallies = tallies.collect();
        MatchResult::BySeat { tallies, as_first }
    })
}

/// What the later entrant scored in a match, as a unit of work stores it.
#[derive(Serialize, Deserialize)]
#[serde(untagged)]
pub(super) enum MatchResult {
    /// The tally at each length, as older folders have it.
    Pooled(Vec<Tally>),
    /// Also that of all its games in the first seat.
    BySeat { tallies: Vec<Tally>, as_first: Tally },
}

impl MatchResult {
    pub(super) fn tallies(&self) -> &[Tally] {
        let (Self::Pooled(tallies) | Self::BySeat { tallies, .. }) = self;
        tallies
    }

    pub(super) fn whole(&self) -> Tally {
        self.tallies().last().copied().unwrap_or_default()
    }

    /// The games from each seat, if they were kept apart.
    fn meetings(&self, &Match { later, earlier, .. }: &Match) -> Option<[Meeting; 2]> {
        let Self::BySeat { as_first, .. } = self else { return None };
        let in_first = |outcome| as_first.count(outcome) as f64;
        let in_second = |outcome| self.whole().count(outcome) as f64 - in_first(outcome);
        Some([
            Meeting {
                first: later,
                second: earlier,
                wins: in_first(Outcome::Win),
                draws: in_first(Outcome::Draw),
                losses: in_first(Outcome::Loss),
            },
            Meeting {
                first: earlier,
                second: later,
                wins: in_second(Outcome::Loss),
                draws: in_second(Outcome::Draw),
                losses: in_second(Outcome::Win),
            },
        ])
    }
}

/// The first seat's advantage in these `matches` among so many `entrants`.
pub(super) fn first_seat(
    entrants: usize,
    matches: &[Match],
    results: &[MatchResult],
) -> Option<Rating> {
    let meetings = matches.iter().zip(results).map(|(planned, result)| result.meetings(planned));
    let meetings: Vec<[Meeting; 2]> = meetings.collect::<Option<_>>()?;
    Crosstable::of_meetings(entrants, meetings.into_iter().flatten()).ok()?.first_seat()
}
