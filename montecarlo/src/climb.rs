use serde::{Deserialize, Serialize};

use crate::schedule::Standing;
use crate::{Arena, Schedule, Seed};

/// A learner that keeps one incumbent, and tests one challenger against it in each iteration.
pub trait Climber<A: Arena + ?Sized>: Send + Sync {
    /// The first incumbent.
    fn first(&self, arena: &A, seed: Seed) -> A::Candidate;

    /// A challenger to `incumbent`.
    fn challenger(&self, arena: &A, incumbent: &A::Candidate, seed: Seed) -> A::Candidate;

    /// A challenger whose mutation is scaled by `factor`, as an [`Annealing`](crate::Annealing) asks.
    /// By default the factor is ignored, which suits a climber that has no step.
    fn scaled_challenger(
        &self,
        arena: &A,
        incumbent: &A::Candidate,
        _factor: f64,
        seed: Seed,
    ) -> A::Candidate {
        self.challenger(arena, incumbent, seed)
    }

    /// The next incumbent, after `challenger` has succeeded.
    fn descendant(
        &self,
        _arena: &A,
        _incumbent: &A::Candidate,
        challenger: A::Candidate,
    ) -> A::Candidate {
        challenger
    }

    /// The match rules.
    fn schedule(&self) -> &Schedule;

    /// Whether challengers are drawn just as the first incumbent is. Then the classic estimator
    /// need not sample where they land.
    fn draws_afresh(&self) -> bool {
        false
    }

    /// Whether a descendant can differ from the challenger. If so, it has to be sampled too.
    fn inherits(&self) -> bool {
        false
    }

    /// How far a descendant lies toward the challenger, from 0 to 1. The drift estimator needs it.
    fn challengers_share(&self) -> Option<f64> {
        (!self.inherits()).then_some(1.0)
    }
}

/// The simple comparison search (Oon 2007, alg. 6.1): each challenger is a random candidate, and
/// takes over if it succeeds.
#[derive(Clone, Debug)]
pub struct Scsa {
    schedule: Schedule,
}

impl Scsa {
    /// The search under these match rules.
    pub fn new(schedule: Schedule) -> Self {
        Self { schedule }
    }
}

impl<A: Arena + ?Sized> Climber<A> for Scsa {
    fn first(&self, arena: &A, seed: Seed) -> A::Candidate {
        arena.draw(seed)
    }

    fn challenger(&self, arena: &A, _: &A::Candidate, seed: Seed) -> A::Candidate {
        arena.draw(seed)
    }

    fn schedule(&self) -> &Schedule {
        &self.schedule
    }

    fn draws_afresh(&self) -> bool {
        true
    }
}

/// One run of a [`Climber`].
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Climb<C> {
    incumbent: C,
    standing: Standing,
    successes: u64,
    games: u64,
}

impl<C> Climb<C> {
    /// A run that starts from `incumbent`.
    pub fn new(incumbent: C) -> Self {
        Self { incumbent, standing: Standing::default(), successes: 0, games: 0 }
    }

    /// Runs one iteration; returns whether the challenger succeeded.
    pub fn step<A: Arena<Candidate = C> + ?Sized>(
        &mut self,
        arena: &A,
        climber: &(impl Climber<A> + ?Sized),
        seed: Seed,
    ) -> bool {
        self.step_under(arena, climber, climber.schedule(), seed)
    }

    /// Likewise, with `schedule` in the place of the climber's own.
    pub(crate) fn step_under<A: Arena<Candidate = C> + ?Sized>(
        &mut self,
        arena: &A,
        climber: &(impl Climber<A> + ?Sized),
        schedule: &Schedule,
        seed: Seed,
    ) -> bool {
        let factor = schedule.annealing.factor(self.standing.iteration);
        let challenger = climber.scaled_challenger(arena, &self.incumbent, factor, seed.at(0));
        let rule = schedule.rules()[self.standing.stage];
        let (success, games) = rule.play(arena, &challenger, &self.incumbent, seed.at(1));
        if success {
            self.incumbent = climber.descendant(arena, &self.incumbent, challenger);
        }
        self.standing.record(schedule, success);
        self.successes += u64::from(success);
        self.games += u64::from(games);
        success
    }

    /// The present incumbent.
    pub fn incumbent(&self) -> &C {
        &self.incumbent
    }

    /// The index of the rule in force.
    pub fn stage(&self) -> usize {
        self.standing.stage
    }

    /// The challengers that have succeeded.
    pub fn successes(&self) -> u64 {
        self.successes
    }

    /// The games played.
    pub fn games(&self) -> u64 {
        self.games
    }
}
