//! The ways of ranking a newcomer.

mod engagement;

use m2ical_montecarlo::{Arena, Gauge, Invalid, Seed};
use serde::{Deserialize, Serialize};

use crate::pool::play_all;
use crate::selection::ranked;

/// How a newcomer gets its fitness.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Scheme {
    /// A match against every other member (§4.1).
    RoundRobin,
    /// Its score against a benchmark (§4.2).
    FixedOpponent,
    /// Two populations test each other, and a win counts less the more members share it (§4.3.1).
    FitnessSharing,
    /// Fitness sharing, with a sample of past champions among the opponents (§4.3.2).
    HallOfFame {
        /// The most champions in the sample.
        sample: usize,
        /// After this many newcomers a champion is added, and a new sample is played.
        every: u64,
    },
    /// A binary search for its rank (§6.1).
    BinaryPlacement,
    /// Its score against one teacher (§6.2).
    SingleEvaluator {
        /// A newcomer that scores this much becomes the teacher (k).
        threshold: f64,
    },
    /// A round robin, but only if it does not lose to the worst member first (§6.3).
    LosersFirst {
        /// The fewest games in that first match.
        gate_games: u32,
    },
}

impl Scheme {
    pub(super) fn check(self) -> Result<(), Invalid> {
        match self {
            Self::HallOfFame { sample, every } => Invalid::outside("sample", sample, 1..=1000)
                .and(Invalid::outside("every", every, 1..=1_000_000_000)),
            Self::SingleEvaluator { threshold } => Invalid::unless(
                threshold > 0.5 && threshold <= 1.0,
                "threshold",
                format_args!("must be above 0.5 and at most 1, not {threshold}"),
            ),
            Self::LosersFirst { gate_games } => {
                Invalid::outside("gate_games", gate_games, 1..=10_000)
            }
            _ => Ok(()),
        }
    }

    /// The number of populations.
    pub(super) fn teams(self) -> usize {
        if matches!(self, Self::FitnessSharing | Self::HallOfFame { .. }) { 2 } else { 1 }
    }

    /// The matches that it takes to rank the first members.
    pub(super) fn first_matches(self, size: u64) -> u64 {
        match self {
            Self::FixedOpponent => size,
            Self::FitnessSharing | Self::HallOfFame { .. } => size * size,
            Self::SingleEvaluator { .. } => (size + 2) * size.saturating_sub(1) / 2,
            _ => size * size.saturating_sub(1) / 2,
        }
    }
}

/// Plays the matches of one iteration, and counts their games.
pub(super) struct Referee<'a, A: Arena + ?Sized> {
    pub(super) arena: &'a A,
    pub(super) benchmark: Option<&'a dyn Gauge<A::Candidate>>,
    /// The games in an ordinary match.
    pub(super) games: u32,
    pub(super) paired_dice: bool,
    pub(super) seed: Seed,
    /// The games so far, which also index each match's seed.
    pub(super) played: u64,
}

impl<A: Arena + ?Sized> Referee<'_, A> {
    /// The score of `one` in a match against each of `others`.
    fn scores<'c>(
        &mut self,
        one: &A::Candidate,
        others: impl IntoIterator<Item = &'c A::Candidate>,
        games: u32,
    ) -> Vec<f64>
    where
        A::Candidate: 'c,
    {
        let mut duels = Vec::new();
        let mut swapped = Vec::new();
        for other in others {
            let seed = self.seed.at(self.played);
            self.played += u64::from(games);
            for game in 0..u64::from(games) {
                // Chance decides who starts, or an odd game would always favour the same side.
                let swap = (game ^ seed.get()) & 1 == 1;
                let dice = seed.at(if self.paired_dice { game / 2 } else { game });
                duels.push(if swap { (other, one, dice) } else { (one, other, dice) });
                swapped.push(swap);
            }
        }
        let outcomes = play_all(self.arena, &duels).into_iter().zip(swapped);
        let points: Vec<u32> = outcomes
            .map(|(outcome, swap)| if swap { outcome.reversed() } else { outcome }.points())
            .collect();
        points
            .chunks(games as usize)
            .map(|points| f64::from(points.iter().sum::<u32>()) / f64::from(2 * games))
            .collect()
    }

    fn score(&mut self, one: &A::Candidate, other: &A::Candidate) -> f64 {
        self.scores(one, [other], self.games)[0]
    }

    fn against_benchmark(&mut self, one: &A::Candidate) -> f64 {
        let reading = self.benchmark.map(|gauge| gauge.read(one, self.seed.at(self.played)));
        self.played += reading.map_or(0, |reading| reading.games);
        reading.map_or(0.0, |reading| reading.value)
    }
}

/// One population.
#[derive(Clone, Debug, Serialize, Deserialize)]
struct Team<C> {
    members: Vec<C>,
    fitness: Vec<f64>,
    /// Each member's score against its own team, or against the other and then the hall's sample.
    scores: Vec<Vec<f64>>,
}

impl<C> Team<C> {
    /// Plays `slot` against each of `others` in its own team.
    fn play_teammates<A: Arena<Candidate = C> + ?Sized>(
        &mut self,
        slot: usize,
        others: &[usize],
        games: u32,
        referee: &mut Referee<A>,
    ) {
        let scores = referee.scores(
            &self.members[slot],
            others.iter().map(|&other| &self.members[other]),
            games,
        );
        for (&other, score) in others.iter().zip(scores) {
            self.scores[slot][other] = score;
            self.scores[other][slot] = 1.0 - score;
        }
    }

    /// Plays `slot` against the last of `others`, who are ranked from the best down, and against
    /// the rest only if it does not lose.
    fn play_worst_first<A: Arena<Candidate = C> + ?Sized>(
        &mut self,
        slot: usize,
        others: &[usize],
        gate_games: u32,
        referee: &mut Referee<A>,
    ) {
        let (rest, worst) = others.split_at(others.len() - 1);
        self.play_teammates(slot, worst, gate_games.max(referee.games), referee);
        if self.scores[slot][worst[0]] >= 0.5 {
            self.play_teammates(slot, rest, referee.games, referee);
            self.fitness_by_mean_score(None);
        } else {
            self.fitness_by_mean_score(Some(slot));
        }
    }

    /// Finds the rank of `slot` by binary search among `others`, who are ranked from the best down.
    fn place_by_bisection<A: Arena<Candidate = C> + ?Sized>(
        &mut self,
        slot: usize,
        mut others: Vec<usize>,
        referee: &mut Referee<A>,
    ) {
        let mut best_rank = 0;
        let mut worst_rank = others.len();
        while best_rank < worst_rank {
            let middle = (best_rank + worst_rank) / 2;
            if referee.score(&self.members[slot], &self.members[others[middle]]) > 0.5 {
                worst_rank = middle;
            } else {
                best_rank = middle + 1;
            }
        }
        others.insert(worst_rank, slot);
        self.fitness_by_rank(&others);
    }

    /// Fitness is the mean score against the other members, without one who is `absent`.
    fn fitness_by_mean_score(&mut self, absent: Option<usize>) {
        let opponents = (self.members.len() - 1 - usize::from(absent.is_some())).max(1) as f64;
        let total =
            |row: &Vec<f64>| row.iter().sum::<f64>() - absent.map_or(0.0, |absent| row[absent]);
        self.fitness = self.scores.iter().map(|row| total(row).max(0.0) / opponents).collect();
        if let Some(absent) = absent {
            self.fitness[absent] = -1.0;
        }
    }

    /// Each opponent is worth 1, split among the members that beat it.
    fn fitness_by_sharing(&mut self) {
        let winners: Vec<usize> = (0..self.scores[0].len())
            .map(|column| self.scores.iter().filter(|row| row[column] > 0.5).count())
            .collect();
        let shares = |row: &Vec<f64>| {
            row.iter()
                .zip(&winners)
                .filter(|(score, _)| **score > 0.5)
                .fold(0.0, |sum, (_, &n)| sum + 1.0 / n as f64)
        };
        self.fitness = self.scores.iter().map(shares).collect();
    }

    /// Fitness is the place in `order`, counted from its end.
    fn fitness_by_rank(&mut self, order: &[usize]) {
        for (&member, place) in order.iter().rev().zip(1..) {
            self.fitness[member] = f64::from(place);
        }
    }
}

/// The place that a newcomer takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Vacancy {
    pub(super) team: usize,
    pub(super) slot: usize,
}

/// The populations, and all that a scheme remembers of their matches.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct League<C> {
    teams: Vec<Team<C>>,
    /// The hall of fame: past champions.
    hall: Vec<C>,
    /// The hall's present sample, or the one teacher.
    examiners: Vec<C>,
    newcomers: u64,
}

impl<C: Clone> League<C> {
    pub(super) fn new<A: Arena<Candidate = C> + ?Sized>(
        teams: Vec<Vec<C>>,
        scheme: Scheme,
        referee: &mut Referee<A>,
    ) -> Self {
        let size = teams[0].len();
        let teams = teams.into_iter().map(|members| Team {
            members,
            fitness: vec![0.0; size],
            scores: vec![vec![0.0; size]; size],
        });
        let mut league =
            Self { teams: teams.collect(), hall: Vec::new(), examiners: Vec::new(), newcomers: 0 };
        if scheme.teams() == 2 {
            (0..size).for_each(|slot| league.play_other_team(0, slot, referee));
            league.teams.iter_mut().for_each(Team::fitness_by_sharing);
            return league;
        }
        let team = &mut league.teams[0];
        if scheme == Scheme::FixedOpponent {
            team.fitness =
                team.members.iter().map(|member| referee.against_benchmark(member)).collect();
            return league;
        }
        for slot in 1..size {
            team.play_teammates(slot, &Vec::from_iter(0..slot), referee.games, referee);
        }
        team.fitness_by_mean_score(None);
        let order = ranked(&team.fitness);
        match scheme {
            Scheme::BinaryPlacement => team.fitness_by_rank(&order),
            Scheme::SingleEvaluator { .. } => league.appoint_teacher(order[0], referee),
            _ => {}
        }
        league
    }

    pub(super) fn members(&self, team: usize) -> &[C] {
        &self.teams[team].members
    }

    pub(super) fn fitness(&self, team: usize) -> &[f64] {
        &self.teams[team].fitness
    }

    /// The place of the least fit member, of each team in turn.
    pub(super) fn vacancy(&self) -> Vacancy {
        let team = (self.newcomers % self.teams.len() as u64) as usize;
        let fitness = self.fitness(team);
        let worst = (0..fitness.len()).max_by(|&a, &b| fitness[b].total_cmp(&fitness[a]));
        Vacancy { team, slot: worst.unwrap_or(0) }
    }

    /// Puts `newcomer` in the `vacancy`; returns its rank, from 0 for the best. A tie
    /// counts against it.
    pub(super) fn admit<A: Arena<Candidate = C> + ?Sized>(
        &mut self,
        newcomer: C,
        vacancy: Vacancy,
        scheme: Scheme,
        referee: &mut Referee<A>,
    ) -> usize {
        let Vacancy { team: side, slot } = vacancy;
        let team = &mut self.teams[side];
        let mut others = ranked(&team.fitness);
        others.retain(|&member| member != slot);
        team.members[slot] = newcomer;
        match scheme {
            Scheme::RoundRobin => {
                team.play_teammates(slot, &others, referee.games, referee);
                team.fitness_by_mean_score(None);
            }
            Scheme::LosersFirst { gate_games } => {
                team.play_worst_first(slot, &others, gate_games, referee)
            }
            Scheme::FixedOpponent => {
                team.fitness[slot] = referee.against_benchmark(&team.members[slot])
            }
            Scheme::BinaryPlacement => team.place_by_bisection(slot, others, referee),
            Scheme::SingleEvaluator { threshold } => {
                team.fitness[slot] = referee.score(&team.members[slot], &self.examiners[0]);
                if team.fitness[slot] >= threshold {
                    self.appoint_teacher(slot, referee);
                }
            }
            Scheme::FitnessSharing | Scheme::HallOfFame { .. } => {
                self.play_other_team(side, slot, referee);
                if let Scheme::HallOfFame { sample, every } = scheme
                    && (self.newcomers + 1).is_multiple_of(every)
                {
                    self.renew_sample(sample, referee);
                }
                self.teams.iter_mut().for_each(Team::fitness_by_sharing);
            }
        }
        self.newcomers += 1;
        let fitness = self.fitness(side);
        fitness.iter().filter(|&&other| other >= fitness[slot]).count() - 1
    }

    /// Makes the member in `slot` the teacher, and tests all the others against it.
    fn appoint_teacher<A: Arena<Candidate = C> + ?Sized>(
        &mut self,
        slot: usize,
        referee: &mut Referee<A>,
    ) {
        let Team { members, fitness, .. } = &mut self.teams[0];
        let pupils = members[..slot].iter().chain(&members[slot + 1..]);
        *fitness = referee
            .scores(&members[slot], pupils, referee.games)
            .into_iter()
            .map(|score| 1.0 - score)
            .collect();
        fitness.insert(slot, 0.5);
        self.examiners = vec![members[slot].clone()];
    }

    /// Plays one member against the other team and the hall's sample.
    fn play_other_team<A: Arena<Candidate = C> + ?Sized>(
        &mut self,
        side: usize,
        slot: usize,
        referee: &mut Referee<A>,
    ) {
        let opponents = self.teams[1 - side].members.iter().chain(&self.examiners);
        let scores = referee.scores(&self.teams[side].members[slot], opponents, referee.games);
        for (row, score) in self.teams[1 - side].scores.iter_mut().zip(&scores) {
            row[slot] = 1.0 - score;
        }
        self.teams[side].scores[slot] = scores;
    }

    /// Adds a champion to the hall, from each team in turn, and tests everyone against a new sample.
    fn renew_sample<A: Arena<Candidate = C> + ?Sized>(
        &mut self,
        sample: usize,
        referee: &mut Referee<A>,
    ) {
        let team = &mut self.teams[self.hall.len() % 2];
        team.fitness_by_sharing();
        self.hall.push(team.members[ranked(&team.fitness)[0]].clone());
        let mut order = Vec::from_iter(0..self.hall.len());
        referee.seed.of("hall").stream().shuffle(&mut order);
        self.examiners = order.iter().take(sample).map(|&index| self.hall[index].clone()).collect();
        for Team { members, scores, .. } in &mut self.teams {
            for (member, row) in members.iter().zip(scores) {
                row.truncate(members.len());
                row.extend(referee.scores(member, &self.examiners, referee.games));
            }
        }
    }
}

#[cfg(test)]
mod tests;
