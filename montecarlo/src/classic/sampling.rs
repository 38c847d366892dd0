//! The phases that play games.

use std::cell::Cell;
use std::cmp::Reverse;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::population::{Bin, Member};
use super::samples::{Matchup, Neighbours, PairCounts, Samples};
use super::{Checked, Settings};
use crate::arena::play_pairs;
use crate::forecast::USUAL_DECIMALS;
use crate::stats::Moments;
use crate::{Arena, Climb, Climber, Duel, Executor, Gauge, Phase, Reading, Seed};

/// The time lag stops here even if successes are still lacking.
const LONGEST_LAG: u64 = 10_000;
/// Pairs that each challenger plays against its parent.
const PARENT_PAIRS: u64 = 4;
/// A guess at the games in one reading, by which work is cut into pieces.
const GAMES_PER_READING: u64 = 500;

/// Samples a climber. `gauge` must give strengths from 0 to 1.
///
/// The phases are `lag`, `sample`, `fill`, `wins`, `challengers` and `descendants`, as far as the
/// settings and the climber call for them.
///
/// # Errors
/// Only those of the `executor`, for instance when it has not yet done all of a phase.
pub fn sample<A, E>(
    arena: &A,
    climber: &dyn Climber<A>,
    gauge: &dyn Gauge<A::Candidate>,
    settings: &Checked,
    seed: Seed,
    executor: &E,
) -> Result<Samples, E::Error>
where
    A: Arena<Candidate: Serialize + DeserializeOwned> + ?Sized,
    E: Executor,
{
    let settings = &settings.0;
    let subject = Subject { arena, climber, gauge };
    let sampler = Sampler { subject: &subject, settings, seed, executor, games: Cell::new(0) };
    let start = sampler.lag()?;
    let mut bins = sampler.first_candidates(start)?;
    let first: Vec<u32> = bins.iter().map(Bin::seen).collect();
    sampler.fill(&mut bins)?;
    let (indices, bins): (Vec<usize>, Vec<_>) =
        bins.into_iter().enumerate().filter(|(_, bin)| !bin.members.is_empty()).unzip();

    // Errors are raised only after both phases have been offered to the executor. They are
    // independent, so one that does just its share of the work can do its share of each.
    let duels = sampler.wins(&bins);
    let afresh = climber.draws_afresh() && start == 0;
    let neighbours = (!afresh).then(|| sampler.neighbours(&bins, &indices)).transpose();
    Ok(Samples {
        divisions: settings.classes,
        classes: bins
            .iter()
            .zip(&indices)
            .map(|(bin, &index)| bin.describe(index, first[index]))
            .collect(),
        start,
        deterministic: arena.deterministic(),
        centred: settings.centred && afresh,
        duels: duels?,
        neighbours: neighbours?,
        games: sampler.games.get(),
        decimals: (settings.decimals != USUAL_DECIMALS).then_some(settings.decimals),
        printed_odds: settings.printed_odds,
    })
}

/// What is sampled. Unlike the [`Sampler`], it can be shared between threads.
struct Subject<'a, A: Arena + ?Sized> {
    arena: &'a A,
    climber: &'a dyn Climber<A>,
    gauge: &'a dyn Gauge<A::Candidate>,
}

impl<A: Arena + ?Sized> Subject<'_, A> {
    /// Climbs while `go_on` holds; returns the iterations taken, and the run.
    fn climb(
        &self,
        seed: Seed,
        go_on: impl Fn(u64, &Climb<A::Candidate>) -> bool,
    ) -> (u64, Climb<A::Candidate>) {
        let mut iteration = 0;
        let mut climb = Climb::new(self.climber.first(self.arena, seed.at(0)));
        while go_on(iteration, &climb) {
            iteration += 1;
            climb.step(self.arena, self.climber, seed.at(iteration));
        }
        (iteration, climb)
    }

    /// A parent from `bin` and its challenger. The seed is enough to get both again.
    fn challenge<'b>(
        &self,
        bin: &'b Bin<A::Candidate>,
        seed: Seed,
    ) -> (&'b Member<A::Candidate>, A::Candidate) {
        let parent = bin.pick(&mut seed.stream());
        (parent, self.climber.challenger(self.arena, &parent.candidate, seed.at(0)))
    }

    /// Plays seat-swapped pairs, and counts their joint outcomes.
    fn count<'b>(&self, pairs: impl Iterator<Item = Duel<'b, A::Candidate>>) -> PairCounts
    where
        A::Candidate: 'b,
    {
        let mut counts = PairCounts::default();
        for [first, second] in play_pairs(self.arena, pairs) {
            counts[first as usize][second as usize] += 1;
        }
        counts
    }
}

/// Where a neighbour landed.
#[derive(Clone, Copy, Serialize, Deserialize)]
struct Landing {
    strength: f64,
    /// The squared difference between its measured strength and its parent's.
    step: f64,
    /// What `step` would be, on average, from measurement error alone.
    noise: f64,
}

impl Landing {
    fn new(parent: Reading, own: Reading) -> Self {
        let square = |x: f64| x * x;
        Self {
            strength: own.value,
            step: square(own.value - parent.value),
            noise: square(own.error) + square(parent.error),
        }
    }
}

/// The classes that have members, which are the states of the chain.
struct States<'a, C> {
    bins: &'a [Bin<C>],
    /// Each one's index among all the classes.
    indices: &'a [usize],
    settings: &'a Settings,
}

impl<C> States<'_, C> {
    /// The state of a landing. What lands in an empty class goes to the nearest that has members.
    fn nearest(&self, landing: &Landing) -> usize {
        let class = self.settings.class_of(landing.strength);
        (0..self.bins.len()).min_by_key(|&state| self.indices[state].abs_diff(class)).unwrap_or(0)
    }
}

/// Runs the phases, and counts their games.
struct Sampler<'a, A: Arena + ?Sized, E> {
    subject: &'a Subject<'a, A>,
    settings: &'a Settings,
    seed: Seed,
    executor: &'a E,
    games: Cell<u64>,
}

impl<A: Arena<Candidate: Serialize + DeserializeOwned> + ?Sized, E: Executor> Sampler<'_, A, E> {
    /// Runs a phase whose items return what they found and the games that they played.
    fn run<T: Serialize + DeserializeOwned + Send>(
        &self,
        phase: Phase,
        work: impl Fn(usize) -> (T, u64) + Sync,
    ) -> Result<Vec<T>, E::Error> {
        let results = self.executor.map(phase, work)?;
        let games: u64 = results.iter().map(|(_, games)| games).sum();
        self.games.set(self.games.get() + games);
        Ok(results.into_iter().map(|(found, _)| found).collect())
    }

    /// The iteration by which half the runs have had their successes.
    fn lag(&self) -> Result<u64, E::Error> {
        let subject = self.subject;
        let wanted = self.settings.lag_successes;
        let seed = self.seed.of("sample");
        if wanted == 0 {
            return Ok(0);
        }
        let phase = Phase {
            name: "lag",
            round: None,
            items: self.settings.sample,
            games_each: 50 * wanted,
            feeds_others: true,
        };
        let mut times = self.run(phase, |run| {
            let (time, climb) = subject.climb(seed.at(run as u64), |time, climb| {
                climb.successes() < wanted && time < LONGEST_LAG
            });
            (time, climb.games())
        })?;
        times.sort_unstable();
        Ok(times[(times.len() - 1) / 2])
    }

    /// Alg. 4.1: measures the incumbents of fresh runs at iteration `lag`, and sorts them into classes.
    fn first_candidates(&self, lag: u64) -> Result<Vec<Bin<A::Candidate>>, E::Error> {
        let subject = self.subject;
        let seed = self.seed.of("sample");
        let phase = Phase {
            name: "sample",
            round: None,
            items: self.settings.sample,
            games_each: GAMES_PER_READING + 4 * lag,
            feeds_others: true,
        };
        let measured = self.run(phase, |run| {
            let (_, climb) = subject.climb(seed.at(run as u64), |time, _| time < lag);
            let reading = subject.gauge.read(climb.incumbent(), seed.at(run as u64).of("reading"));
            ((climb.incumbent().clone(), reading), climb.games() + reading.games)
        })?;
        let mut bins = Bin::all(self.settings);
        let mut stream = seed.of("reservoir").stream();
        for (lineage, (candidate, reading)) in measured.into_iter().enumerate() {
            bins[self.settings.class_of(reading.value)].offer(
                Member { candidate, reading, lineage },
                self.settings,
                &mut stream,
            );
        }
        Ok(bins)
    }

    /// From the fullest class down, takes climbing steps until a round of them adds no member.
    fn fill(&self, bins: &mut [Bin<A::Candidate>]) -> Result<(), E::Error> {
        let mut finished = vec![self.settings.fill == 0; bins.len()];
        let mut round = 0;
        while let Some(class) = fullest_unfinished(bins, &finished) {
            while !finished[class] {
                finished[class] = !self.fill_round(bins, class, round)?;
                round += 1;
            }
        }
        Ok(())
    }

    /// Takes one round of climbing steps from `class`. Returns whether any class grew.
    fn fill_round(
        &self,
        bins: &mut [Bin<A::Candidate>],
        class: usize,
        round: usize,
    ) -> Result<bool, E::Error> {
        let subject = self.subject;
        let settings = self.settings;
        let bin = &bins[class];
        let seed = self.seed.of("fill").at(round as u64);
        let phase = Phase {
            name: "fill",
            round: Some(round),
            items: settings.fill,
            games_each: GAMES_PER_READING,
            feeds_others: true,
        };
        let found = self.run(phase, |attempt| {
            let seed = seed.at(attempt as u64);
            let parent = bin.pick(&mut seed.stream());
            let mut climb = Climb::new(parent.candidate.clone());
            if !climb.step(subject.arena, subject.climber, seed.at(0)) {
                return (None, climb.games());
            }
            let reading = subject.gauge.read(climb.incumbent(), seed.at(1));
            let descendant = (climb.incumbent().clone(), reading, parent.lineage);
            (Some(descendant), climb.games() + reading.games)
        })?;

        let mut stream = seed.of("reservoir").stream();
        let mut grew = false;
        for (candidate, reading, lineage) in found.into_iter().flatten() {
            let member = Member { candidate, reading, lineage };
            grew |= bins[settings.class_of(reading.value)].offer(member, settings, &mut stream);
        }
        Ok(grew)
    }

    /// Alg. 4.2. One pair of games serves both orders of two classes, so only j ≤ i is played.
    fn wins(&self, bins: &[Bin<A::Candidate>]) -> Result<Vec<Vec<PairCounts>>, E::Error> {
        let subject = self.subject;
        let pairs = self.settings.pair_games as u64;
        let seed = self.seed.of("wins");
        let cells: Vec<(usize, usize)> =
            (0..bins.len()).flat_map(|i| (0..=i).map(move |j| (i, j))).collect();
        let phase = Phase {
            name: "wins",
            round: None,
            items: cells.len(),
            games_each: 2 * pairs,
            feeds_others: false,
        };
        let counts = self.run(phase, |cell| {
            let (i, j) = cells[cell];
            let seed = seed.at(cell as u64);
            let mut stream = seed.stream();
            let duels = (0..pairs).map(|pair| {
                let one = &bins[i].pick(&mut stream).candidate;
                let other = &bins[j].pick(&mut stream).candidate;
                (one, other, seed.at(pair))
            });
            (subject.count(duels), 2 * pairs)
        })?;
        let mut counts = counts.into_iter();
        Ok((1..=bins.len()).map(|length| counts.by_ref().take(length).collect()).collect())
    }

    /// Where challengers and their descendants land, from each class.
    fn neighbours(
        &self,
        bins: &[Bin<A::Candidate>],
        indices: &[usize],
    ) -> Result<Neighbours, E::Error> {
        let n = bins.len();
        let states = States { bins, indices, settings: self.settings };
        let challengers = self.challengers(bins)?;

        let mut cells = vec![vec![Matchup::default(); n]; n];
        // The challengers that each matchup has, row by row.
        let mut landed = vec![Vec::new(); n * n];
        for (item, (landing, counts)) in challengers.iter().enumerate() {
            let from = item / self.settings.challengers;
            let to = states.nearest(landing);
            landed[from * n + to].push(item);
            cells[from][to].challengers += 1;
            let sums = cells[from][to].against_parent.as_flattened_mut();
            for (sum, count) in sums.iter_mut().zip(counts.as_flattened()) {
                *sum += count;
            }
        }

        let steps = if self.subject.climber.inherits() {
            self.descendants(&states, &landed, &mut cells)?
        } else {
            challengers.iter().map(|&(landing, _)| landing).collect()
        };
        Ok(Neighbours {
            cells,
            relatives: self.settings.relatives,
            step: Moments::of(steps.iter().map(|landing| landing.step)).mean(),
            noise: Moments::of(steps.iter().map(|landing| landing.noise)).mean(),
        })
    }

    /// Alg. 4.3: class by class, where each challenger lands and how it fares against its parent.
    fn challengers(
        &self,
        bins: &[Bin<A::Candidate>],
    ) -> Result<Vec<(Landing, PairCounts)>, E::Error> {
        let subject = self.subject;
        let per_class = self.settings.challengers;
        let seed = self.challengers_seed();
        let phase = Phase {
            name: "challengers",
            round: None,
            items: bins.len() * per_class,
            games_each: GAMES_PER_READING,
            feeds_others: subject.climber.inherits(),
        };
        self.run(phase, |item| {
            let seed = seed.at(item as u64);
            let (parent, challenger) = subject.challenge(&bins[item / per_class], seed);
            let reading = subject.gauge.read(&challenger, seed.at(1));
            let pairs =
                (0..PARENT_PAIRS).map(|pair| (&challenger, &parent.candidate, seed.at(2 + pair)));
            let counts = subject.count(pairs);
            ((Landing::new(parent.reading, reading), counts), reading.games + 2 * PARENT_PAIRS)
        })
    }

    /// Challengers are not stored, so the descendants' phase makes them again from this seed.
    fn challengers_seed(&self) -> Seed {
        self.seed.of("challengers")
    }

    /// Alg. 8.1: measures descendants of the challengers that `landed` in each matchup, and counts
    /// their classes into `cells`. Returns all their landings.
    fn descendants(
        &self,
        states: &States<A::Candidate>,
        landed: &[Vec<usize>],
        cells: &mut [Vec<Matchup>],
    ) -> Result<Vec<Landing>, E::Error> {
        let subject = self.subject;
        let n = states.bins.len();
        let per_class = self.settings.challengers;
        let per_matchup = self.settings.descendants;
        let challengers_seed = self.challengers_seed();
        let seed = self.seed.of("descendants");
        let occupied: Vec<usize> = (0..n * n).filter(|&cell| !landed[cell].is_empty()).collect();
        let phase = Phase {
            name: "descendants",
            round: None,
            items: occupied.len() * per_matchup,
            games_each: GAMES_PER_READING,
            feeds_others: false,
        };
        let landings = self.run(phase, |item| {
            let seed = seed.at(item as u64);
            let challengers = &landed[occupied[item / per_matchup]];
            let chosen = challengers[seed.stream().below(challengers.len())];
            let bin = &states.bins[chosen / per_class];
            let (parent, challenger) = subject.challenge(bin, challengers_seed.at(chosen as u64));
            let descendant =
                subject.climber.descendant(subject.arena, &parent.candidate, challenger);
            let reading = subject.gauge.read(&descendant, seed.at(0));
            (Landing::new(parent.reading, reading), reading.games)
        })?;

        for (&cell, landings) in occupied.iter().zip(landings.chunks(per_matchup)) {
            let counts = &mut cells[cell / n][cell % n].descendants;
            counts.resize(n, 0);
            for landing in landings {
                counts[states.nearest(landing)] += 1;
            }
        }
        Ok(landings)
    }
}

/// Of the classes that have members and are not `finished`, the first with the most.
fn fullest_unfinished<C>(bins: &[Bin<C>], finished: &[bool]) -> Option<usize> {
    (0..bins.len())
        .filter(|&class| !finished[class] && !bins[class].members.is_empty())
        .min_by_key(|&class| Reverse(bins[class].members.len()))
}
