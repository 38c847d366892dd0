//! A round robin among a run's champions and any other players (Çakman 2008, ch. 5).

mod matches;

use m2ical_files::Result;
use m2ical_montecarlo::Invalid;
use m2ical_results::parts::{GridParts, PredecessorsParts, RatedParts, StandingsParts};
use m2ical_results::{Grid, Predecessors, Rated, Standings, Warning, WarningKind};

use crate::findings::Findings;
use crate::learner::{Cost, LearnerEntry};
use crate::limits;
use crate::run_plan::{RUNS, RunPlan, check_budget};
use crate::sampling::Sampling;
use crate::setup::{Setup, unchecked};
use crate::syntax::settings;
use crate::task::{
    CellToCheck, MANY_UNITS, Needs, RunningCell, Runs, TaskEntry, USUAL_ITERATIONS, Work,
};
use matches::{Entrant, MATCHES, Match, MatchResult, crosstable, first_seat, play};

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

    fn games(&self) -> Option<u64> {
        self.games
    }

    fn run_plans(&self, _: Cost) -> Vec<RunPlan> {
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
        let executor = Sampling { unit_tag: &plan.unit_tag(), ..cell.executor(&problem) };
        let results = play(&matches, &entrants, &cell.setup, &executor)?;
        findings.games += results.iter().map(|result| result.whole().games()).sum::<u64>();
        let mut outcomes = matches.iter().zip(&results);
        if outcomes.any(|(planned, result)| Some(&result.whole().games()) < planned.lengths.last())
        {
            findings.figures.warn(Warning::new(WarningKind::RepeatedGames, "Some players are deterministic, so their matches stop after one game from each seat. Those results are exact, but rest on two lines of play; set random_plies to try more."));
        }
        findings.figures.tournament =
            Some(self.standings(&entrants, champions, &matches, &results));
        Ok(findings)
    }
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
        results: &[MatchResult],
    ) -> Standings {
        let count = entrants.len();
        let table_at = |length: usize| {
            crosstable(entrants, |later, earlier| {
                results[index_of(later, earlier)].tallies()[length]
            })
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
        let longest = table_at(self.match_games.len() - 1);
        let ratings = longest.ratings().into_iter().zip(longest.nash_averages());
        let players = entrants.iter().zip(ratings).map(|(entrant, (rating, nash))| {
            Rated::from(RatedParts {
                name: entrant.name.clone(),
                elo: rating.elo,
                interval: rating.interval,
                nash_weight: Some(nash.weight),
                nash_average: Some(nash.elo),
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
                    &results[round_robin..],
                )
            }),
            alpha: self.alpha,
            first_seat: first_seat(count, &matches[..round_robin], results),
        })
    }

    fn predecessors(
        &self,
        champions: &[Entrant],
        matches: &[Match],
        results: &[MatchResult],
    ) -> Predecessors {
        let tally_of = |later: usize, earlier: usize| {
            let index =
                matches.iter().position(|each| each.later == later && each.earlier == earlier)?;
            Some(results[index].whole())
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
