//! A round robin among a run's champions and any other players (Çakman 2008, ch. 5).

use m2ical_files::Result;
use m2ical_montecarlo::{Crosstable, Executor, Invalid, Phase, Seed, Tally};
use m2ical_results::parts::{GridParts, PredecessorsParts, RatedParts, StandingsParts};
use m2ical_results::{Grid, Predecessors, Rated, Standings};

use crate::findings::Findings;
use crate::game::AnyPlayer;
use crate::learner::LearnerEntry;
use crate::limits;
use crate::problem::Problem;
use crate::run_plan::{RUNS, RunPlan, check_budget};
use crate::sampling::Sampling;
use crate::setup::{Setup, unchecked};
use crate::syntax::settings;
use crate::task::{
    CellToCheck, MANY_UNITS, Needs, RunningCell, Runs, TaskEntry, USUAL_ITERATIONS, Work,
};

const MATCHES: &str = "matches";
/// One game from each seat is all that deterministic players can play.
const EXACT_GAMES: u64 = 2;

settings! {
    struct Tournament {
        players: Vec<String> = Vec::new(),
        champions: u64 = 0,
        iterations: Option<u64> = None,
        games: Option<u64> = None,
        match_games: Vec<u64> = vec![30, 200, 1000],
        predecessor_games: u64 = 10_000,
        alpha: f64 = 0.05,
    }
}

impl Work for Tournament {
    fn phases(&self) -> Vec<&'static str> {
        vec![MATCHES]
    }

    fn units(&self, phase: &str, _: &Setup) -> u64 {
        if phase == MATCHES { MANY_UNITS } else { 0 }
    }

    fn add_needs(&self, needs: &mut Needs, _: &Setup) {
        let entrants = self.champions as f64 + self.players.len() as f64;
        let longest = self.match_games.last().copied().unwrap_or(0);
        needs.games += entrants * (entrants - 1.0) / 2.0 * longest as f64
            + 2.0 * (self.champions * self.predecessor_games) as f64;
        needs
            .steps
            .push(format!("a round robin of {entrants} players, with {longest} games a match"));
    }
}

impl TaskEntry for Tournament {
    fn fill(&mut self) {
        if self.games.is_none() && self.champions > 0 {
            self.iterations.get_or_insert(USUAL_ITERATIONS);
        }
    }

    fn player_names(&mut self) -> Vec<(String, &mut String)> {
        let names = self.players.iter_mut().enumerate();
        names.map(|(index, name)| (format!("players.{index}"), name)).collect()
    }

    fn needs_learner(&self) -> bool {
        self.champions > 0
    }

    fn run_plans(&self) -> Vec<RunPlan> {
        vec![self.plan()]
    }

    fn check(&self, cell: &CellToCheck) -> std::result::Result<(), Invalid> {
        check_budget(self.iterations, self.games, cell.setup.learner.map(LearnerEntry::cost))?;
        Invalid::outside("champions", self.champions, 0..=limits::ENTRANTS as u64)?;
        let entrants = self.champions as usize + self.players.len();
        let most = limits::ENTRANTS;
        Invalid::unless(
            (2..=most).contains(&entrants),
            "players",
            format_args!("players and champions must be 2 to {most} in all, not {entrants}"),
        )?;
        for (index, name) in self.players.iter().enumerate() {
            cell.problem
                .named(name)
                .map_err(|cause| Invalid::new(format!("players.{index}"), cause))?;
        }
        Invalid::unless(
            (1..=10).contains(&self.match_games.len())
                && self.match_games.is_sorted_by(|a, b| a < b),
            "match_games",
            "give 1 to 10 lengths, in ascending order",
        )?;
        self.match_games
            .iter()
            .try_for_each(|&games| Invalid::outside("match_games", games, 1..=limits::GAMES))?;
        Invalid::outside("predecessor_games", self.predecessor_games, 0..=limits::GAMES)?;
        Invalid::outside("alpha", self.alpha, 1e-9..=0.5)?;
        let plan = self.plan();
        plan.check(["champions", "iterations", "champions"])?;
        Invalid::unless(
            plan.end >= self.champions,
            "champions",
            "there are more than the run has iterations",
        )
    }

    fn findings(&self, cell: &RunningCell) -> Result<Findings> {
        let Runs { plan, histories } = cell.runs(RUNS)?;
        let problem = cell.problem()?;
        let mut findings = Findings::of_runs(plan, histories, cell.setup.measure, &problem);

        let entrant = |name, player| Entrant::new(name, player, &problem, cell.setup.random_plies);
        let mut entrants = Vec::new();
        let marks = plan.times().into_iter().zip(histories.iter().flat_map(|run| &run.marks));
        for (at, mark) in marks.skip(1) {
            let champion = mark.champion.as_deref().expect("this plan keeps them");
            entrants.push(entrant(format!("champion at {at}"), problem.player_of(champion)));
            findings.players.push((format!("champion-{at}"), champion.clone()));
        }
        let champions = entrants.len();
        for name in &self.players {
            let player =
                problem.named(name).map_err(|cause| unchecked(Invalid::new("players", cause)))?;
            entrants.push(entrant(name.clone(), player));
        }

        let matches = self.matches(entrants.len(), champions);
        let executor = Sampling { unit_tag: plan.unit_tag(), ..cell.executor(&problem) };
        let tallies = play(&matches, &entrants, &cell.setup, &executor)?;
        let games_of = |tallies: &Vec<Tally>| tallies.last().map(Tally::games);
        findings.games += tallies.iter().filter_map(games_of).sum::<u64>();
        let mut outcomes = matches.iter().zip(&tallies);
        if outcomes.any(|(planned, tallies)| games_of(tallies) < planned.lengths.last().copied()) {
            findings.figures.warn("repeated-games", "Some players are deterministic, so their matches stop after one game from each seat. Those results are exact, but rest on two lines of play; set random_plies to try more.");
        }
        findings.figures.tournament =
            Some(self.standings(&entrants, champions, &matches, &tallies));
        Ok(findings)
    }
}

struct Entrant {
    name: String,
    player: AnyPlayer,
    /// Whether neither it, nor the game, nor the opening brings in any chance.
    is_deterministic: bool,
}

impl Entrant {
    fn new(name: String, player: AnyPlayer, problem: &Problem, random_plies: u32) -> Self {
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
fn crosstable(entrants: &[Entrant], tally_of: impl Fn(usize, usize) -> Tally) -> Crosstable {
    Crosstable::new(entrants.len(), &tally_of).with_exact_results(|later, earlier| {
        entrants[later].repeats_games_with(&entrants[earlier])
            && tally_of(later, earlier).games() == EXACT_GAMES
    })
}

/// Between two entrants, by their indices. It is scored at each of its `lengths`.
struct Match<'a> {
    later: usize,
    earlier: usize,
    lengths: &'a [u64],
}

/// The index of a match in the round robin. With `earlier` at 0, the matches among `later` entrants.
fn index_of(later: usize, earlier: usize) -> usize {
    later * (later - 1) / 2 + earlier
}

impl Tournament {
    /// One run, if there are champions to take from it.
    fn plan(&self) -> RunPlan {
        let run = RunPlan::real(self.champions.min(1), self.iterations, self.games);
        let mut plan = run.measured_evenly(self.champions.max(1));
        plan.keep_champions = true;
        plan.feeds_others = true;
        plan
    }

    /// The round robin, and then each champion against the two before it.
    fn matches(&self, entrants: usize, champions: usize) -> Vec<Match<'_>> {
        let mut matches = Vec::new();
        for later in 0..entrants {
            matches.extend((0..later).map(|earlier| Match {
                later,
                earlier,
                lengths: &self.match_games,
            }));
        }
        let lengths = std::slice::from_ref(&self.predecessor_games);
        for later in (0..champions).filter(|_| self.predecessor_games > 0) {
            let before = later.saturating_sub(2)..later;
            matches.extend(before.map(|earlier| Match { later, earlier, lengths }));
        }
        matches
    }

    fn standings(
        &self,
        entrants: &[Entrant],
        champions: usize,
        matches: &[Match],
        tallies: &[Vec<Tally>],
    ) -> Standings {
        let count = entrants.len();
        let table_at = |length: usize| {
            crosstable(entrants, |later, earlier| tallies[index_of(later, earlier)][length])
        };
        let grids = self.match_games.iter().enumerate().map(|(length, &games)| {
            let table = table_at(length);
            Grid::from(GridParts {
                games,
                scores: table.scores(),
                apparent_cycles: table.apparent_cycles(),
                cycles: table.cycles(self.alpha),
                sure_triples: Some(table.sure_triples(self.alpha)),
                exact_matches: table.exact_results(),
            })
        });
        let ratings = table_at(self.match_games.len() - 1).ratings();
        let players = entrants.iter().zip(ratings).map(|(entrant, rating)| {
            Rated::from(RatedParts {
                name: entrant.name.clone(),
                elo: rating.elo,
                interval: rating.interval,
            })
        });
        let round_robin = index_of(count, 0);
        let has_predecessors = champions > 1 && self.predecessor_games > 0;
        Standings::from(StandingsParts {
            players: players.collect(),
            grids: grids.collect(),
            predecessors: has_predecessors.then(|| {
                self.predecessors(
                    &entrants[..champions],
                    &matches[round_robin..],
                    &tallies[round_robin..],
                )
            }),
            alpha: self.alpha,
        })
    }

    fn predecessors(
        &self,
        champions: &[Entrant],
        matches: &[Match],
        tallies: &[Vec<Tally>],
    ) -> Predecessors {
        let tally_of = |later: usize, earlier: usize| {
            let index =
                matches.iter().position(|each| each.later == later && each.earlier == earlier)?;
            Some(tallies[index][0])
        };
        let scores_of = |champion: usize| {
            [1, 2].map(|back| Some(tally_of(champion, champion.checked_sub(back)?)?.score()))
        };
        let table =
            crosstable(champions, |later, earlier| tally_of(later, earlier).unwrap_or_default());
        Predecessors::from(PredecessorsParts {
            games: self.predecessor_games,
            scores: (0..champions.len()).map(scores_of).collect(),
            cycles: table.cycles(self.alpha),
            exact_matches: table.exact_results(),
        })
    }
}

/// Each match's tally at each of its lengths. A shorter match is the start of a longer one, and each
/// game has its own dice, as the test for cycles assumes.
fn play(
    matches: &[Match],
    entrants: &[Entrant],
    setup: &Setup,
    executor: &Sampling,
) -> Result<Vec<Vec<Tally>>> {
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
        let tallies = lengths.iter().map(|&length| {
            let numbers = tally.games()..length.min(most);
            let games: Vec<_> =
                numbers.map(|game| (seed.at(index as u64).at(game), game % 2 == 1)).collect();
            pairing
                .play(&games, random_plies)
                .iter()
                .for_each(|played| tally.add(&[played.outcome]));
            tally
        });
        tallies.collect()
    })
}
