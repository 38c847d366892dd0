//! The phases that play games.

use std::cell::Cell;
use std::cmp::Reverse;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::population::{Bin, Member};
use super::samples::{Neighbours, PairCounts, Samples};
use super::{Checked, Settings};
use crate::arena::play_pairs;
use crate::stats::Moments;
use crate::{Arena, Climb, Climber, Duel, Executor, Gauge, Phase, Reading, Seed};

/// The time lag stops here even if successes are still lacking.
const LONGEST_LAG: u64 = 10_000;
/// Pairs that each challenger plays against its parent.
const PARENT_PAIRS: u64 = 4;
/// A guess at the games in one reading, by which work is cut into pieces.
const READING: u64 = 500;

/// Samples a climber. `gauge` must give strengths from 0 to 1.
///
/// The phases are `lag`, `sample`, `fill`, `wins`, `challengers` and `descendants`, as far as the
/// settings and the climber call for them.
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
    let first: Vec<u32> = bins.iter().map(|bin| bin.describe(0, 0).seen).collect();
    sampler.fill(&mut bins)?;
    let (indices, bins): (Vec<usize>, Vec<_>) =
        bins.into_iter().enumerate().filter(|(_, bin)| !bin.members.is_empty()).unzip();

    // Neither waits for the other, so an executor that does only its share of one sees both.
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
    })
}

struct Subject<'a, A: Arena + ?Sized> {
    arena: &'a A,
    climber: &'a dyn Climber<A>,
    gauge: &'a dyn Gauge<A::Candidate>,
}

impl<A: Arena + ?Sized> Subject<'_, A> {
    fn climb(
        &self,
        seed: Seed,
        go_on: impl Fn(u64, &Climb<A::Candidate>) -> bool,
    ) -> (u64, Climb<A::Candidate>) {
        let (mut iteration, mut climb) =
            (0, Climb::new(self.climber.first(self.arena, seed.at(0))));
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

    fn count<'b>(&self, pairs: impl Iterator<Item = Duel<'b, A::Candidate>>) -> PairCounts
    where
        A::Candidate: 'b,
    {
        let mut counts = PairCounts::default();
        play_pairs(self.arena, pairs)
            .iter()
            .for_each(|&[first, second]| counts[first as usize][second as usize] += 1);
        counts
    }
}

/// Where a neighbour landed.
#[derive(Clone, Copy, Serialize, Deserialize)]
struct Landing {
    strength: f64,
    /// The square of its measured distance from its parent, and what noise alone would make that.
    step: f64,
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
        self.games.set(self.games.get() + results.iter().map(|result| result.1).sum::<u64>());
        Ok(results.into_iter().map(|result| result.0).collect())
    }

    /// The iteration by which half the runs have had their successes.
    fn lag(&self) -> Result<u64, E::Error> {
        let (subject, wanted, seed) =
            (self.subject, self.settings.lag_successes, self.seed.of("sample"));
        if wanted == 0 {
            return Ok(0);
        }
        let mut times = self.run(phase("lag", self.settings.sample, 50 * wanted, true), |run| {
            let (time, climb) = subject.climb(seed.at(run as u64), |time, climb| {
                climb.successes() < wanted && time < LONGEST_LAG
            });
            (time, climb.games())
        })?;
        times.sort_unstable();
        Ok(times[(times.len() - 1) / 2])
    }

    fn first_candidates(&self, lag: u64) -> Result<Vec<Bin<A::Candidate>>, E::Error> {
        let (subject, seed) = (self.subject, self.seed.of("sample"));
        let measured =
            self.run(phase("sample", self.settings.sample, READING + 4 * lag, true), |run| {
                let (_, climb) = subject.climb(seed.at(run as u64), |time, _| time < lag);
                let reading =
                    subject.gauge.read(climb.incumbent(), seed.at(run as u64).of("reading"));
                ((climb.incumbent().clone(), reading), climb.games() + reading.games)
            })?;
        let (mut bins, mut stream) = (Bin::all(self.settings), seed.of("reservoir").stream());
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
        let (subject, settings) = (self.subject, self.settings);
        let (mut finished, mut round) = (vec![settings.fill == 0; bins.len()], 0);
        let waiting = |finished: &[bool], bins: &[Bin<_>]| {
            let classes = (0..bins.len())
                .filter(|&class| !finished[class] && !bins[class].members.is_empty());
            classes.min_by_key(|&class| Reverse(bins[class].members.len()))
        };
        while let Some(class) = waiting(&finished, bins) {
            while !finished[class] {
                let (bin, seed) = (&bins[class], self.seed.of("fill").at(round as u64));
                let found = self.run(
                    Phase { round: Some(round), ..phase("fill", settings.fill, READING, true) },
                    |attempt| {
                        let seed = seed.at(attempt as u64);
                        let parent = bin.pick(&mut seed.stream());
                        let mut climb = Climb::new(parent.candidate.clone());
                        let success = climb.step(subject.arena, subject.climber, seed.at(0));
                        let reading =
                            success.then(|| subject.gauge.read(climb.incumbent(), seed.at(1)));
                        let games = climb.games() + reading.map_or(0, |reading| reading.games);
                        (
                            reading.map(|reading| {
                                (climb.incumbent().clone(), reading, parent.lineage)
                            }),
                            games,
                        )
                    },
                )?;
                let mut stream = seed.of("reservoir").stream();
                (finished[class], round) = (true, round + 1);
                for (candidate, reading, lineage) in found.into_iter().flatten() {
                    finished[class] &= !bins[settings.class_of(reading.value)].offer(
                        Member { candidate, reading, lineage },
                        settings,
                        &mut stream,
                    );
                }
            }
        }
        Ok(())
    }

    /// Alg. 4.2. One pair of games serves both orders of two classes, so only j ≤ i is played.
    fn wins(&self, bins: &[Bin<A::Candidate>]) -> Result<Vec<Vec<PairCounts>>, E::Error> {
        let (subject, pairs, seed) =
            (self.subject, self.settings.pair_games as u64, self.seed.of("wins"));
        let cells: Vec<(usize, usize)> =
            (0..bins.len()).flat_map(|i| (0..=i).map(move |j| (i, j))).collect();
        let counts = self.run(phase("wins", cells.len(), 2 * pairs, false), |cell| {
            let ((i, j), seed) = (cells[cell], seed.at(cell as u64));
            let mut stream = seed.stream();
            let duels = (0..pairs).map(|pair| {
                (
                    &bins[i].pick(&mut stream).candidate,
                    &bins[j].pick(&mut stream).candidate,
                    seed.at(pair),
                )
            });
            (subject.count(duels), 2 * pairs)
        })?;
        let mut counts = counts.into_iter();
        Ok((1..=bins.len()).map(|length| counts.by_ref().take(length).collect()).collect())
    }

    /// Alg. 4.3 and 8.1. What lands in an empty class goes to the nearest that has members.
    fn neighbours(
        &self,
        bins: &[Bin<A::Candidate>],
        indices: &[usize],
    ) -> Result<Neighbours, E::Error> {
        let (subject, settings, n) = (self.subject, self.settings, bins.len());
        let state_of = |landing: &Landing| {
            (0..n)
                .min_by_key(|&state| indices[state].abs_diff(settings.class_of(landing.strength)))
                .unwrap_or(0)
        };
        let (each, inherits, seed) =
            (settings.challengers, subject.climber.inherits(), self.seed.of("challengers"));
        let challengers = self.run(phase("challengers", n * each, READING, inherits), |item| {
            let seed = seed.at(item as u64);
            let (parent, challenger) = subject.challenge(&bins[item / each], seed);
            let reading = subject.gauge.read(&challenger, seed.at(1));
            let counts = subject.count(
                (0..PARENT_PAIRS).map(|pair| (&challenger, &parent.candidate, seed.at(2 + pair))),
            );
            ((Landing::new(parent.reading, reading), counts), reading.games + 2 * PARENT_PAIRS)
        })?;

        let mut cells = vec![vec![super::samples::Cell::default(); n]; n];
        let mut landed = vec![Vec::new(); n * n];
        for (item, (landing, counts)) in challengers.iter().enumerate() {
            let (from, to) = (item / each, state_of(landing));
            landed[from * n + to].push(item);
            cells[from][to].challengers += 1;
            let sums = cells[from][to].against_parent.as_flattened_mut();
            sums.iter_mut().zip(counts.as_flattened()).for_each(|(sum, count)| *sum += count);
        }
        let mut steps: Vec<Landing> = challengers.iter().map(|challenger| challenger.0).collect();
        if inherits {
            let used: Vec<usize> = (0..n * n).filter(|&cell| !landed[cell].is_empty()).collect();
            let (repeats, own_seed) = (settings.descendants, self.seed.of("descendants"));
            steps =
                self.run(phase("descendants", used.len() * repeats, READING, false), |item| {
                    let (among, own_seed) =
                        (&landed[used[item / repeats]], own_seed.at(item as u64));
                    let chosen = among[own_seed.stream().below(among.len())];
                    let (parent, challenger) =
                        subject.challenge(&bins[chosen / each], seed.at(chosen as u64));
                    let descendant =
                        subject.climber.descendant(subject.arena, &parent.candidate, challenger);
                    let reading = subject.gauge.read(&descendant, own_seed.at(0));
                    (Landing::new(parent.reading, reading), reading.games)
                })?;
            for (&cell, landings) in used.iter().zip(steps.chunks(repeats)) {
                let counts = &mut cells[cell / n][cell % n].descendants;
                counts.resize(n, 0);
                landings.iter().for_each(|landing| counts[state_of(landing)] += 1);
            }
        }
        let mean = |part: fn(&Landing) -> f64| Moments::of(steps.iter().map(part)).mean();
        Ok(Neighbours {
            cells,
            relatives: settings.relatives,
            step: mean(|l| l.step),
            noise: mean(|l| l.noise),
        })
    }
}

fn phase(name: &'static str, items: usize, games_each: u64, feeds_others: bool) -> Phase {
    Phase { name, round: None, items, games_each, feeds_others }
}
