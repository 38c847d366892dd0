//! Learners without their types.

use m2ical_files::Result;
use m2ical_learners::{Climbing, Learner, Notes};
use m2ical_montecarlo::{
    Arena, Budget, Climber, Gauge, Invalid, Schedule, Seed, classic, drift, rated,
};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::sampling::Sampling;
use crate::saved::Candidate;
use crate::work::store;

pub(crate) trait Trainer: Sync {
    fn start(&self, seed: Seed) -> Box<dyn Run + '_>;

    /// `None` if the bytes are not what [`Run::save`] gave.
    fn resume(&self, state: &[u8]) -> Option<Box<dyn Run + '_>>;

    /// What the estimators that sample duels can do with it, if it is a climber.
    fn climber(&self) -> Option<&dyn Sampled> {
        None
    }
}

/// One run in progress.
pub(crate) trait Run {
    fn step(&mut self, seed: Seed);
    fn champion(&self) -> Candidate;
    fn games(&self) -> u64;
    fn finished(&self) -> bool;
    fn notes(&self) -> Notes;
    fn save(&self) -> Vec<u8>;
}

pub(crate) trait Sampled {
    fn schedule(&self) -> &Schedule;

    fn sample_classic(
        &self,
        gauge: &dyn Gauge<Candidate>,
        settings: &classic::Checked,
        seed: Seed,
        executor: &Sampling,
    ) -> Result<classic::Samples>;

    fn check_drift(
        &self,
        settings: drift::Settings,
    ) -> std::result::Result<drift::Checked, Invalid>;

    fn sample_drift(
        &self,
        gauge: &dyn Gauge<Candidate>,
        settings: &drift::Checked,
        seed: Seed,
        executor: &Sampling,
    ) -> Result<drift::Samples>;

    fn check_drift_goal(&self, goal: &drift::Goal) -> std::result::Result<(), Invalid>;

    fn sample_drift_within(
        &self,
        gauge: &dyn Gauge<Candidate>,
        goal: &drift::Goal,
        seed: Seed,
        executor: &Sampling,
    ) -> Result<drift::Samples>;

    fn sample_rated(
        &self,
        horizon: u64,
        budget: Budget,
        seed: Seed,
        executor: &Sampling,
    ) -> Result<rated::Samples>;

    /// Checks that its schedule can be forecast up to this iteration.
    fn check_horizon(&self, end: u64) -> std::result::Result<(), Invalid> {
        let longest = classic::LONGEST_DYNAMIC;
        let cause =
            format_args!("a dynamic schedule can be forecast for {longest} iterations at the most");
        Invalid::unless(self.schedule().switches().is_some() || end <= longest, "", cause)
    }
}

struct Running<'a, L: Learner> {
    learner: &'a L,
    state: L::State,
}

impl<L: Learner<Candidate: Into<Candidate>>> Run for Running<'_, L> {
    fn step(&mut self, seed: Seed) {
        self.learner.step(&mut self.state, seed);
    }

    fn champion(&self) -> Candidate {
        self.learner.champion(&self.state).into()
    }

    fn games(&self) -> u64 {
        self.learner.games(&self.state)
    }

    fn finished(&self) -> bool {
        self.learner.finished(&self.state)
    }

    fn notes(&self) -> Notes {
        self.learner.notes(&self.state)
    }

    fn save(&self) -> Vec<u8> {
        store::encode(&self.state)
    }
}

/// A learner, and how to see it as a climber.
struct Erased<L> {
    learner: L,
    as_climber: fn(&L) -> Option<&dyn Sampled>,
}

impl<L: Learner<Candidate: Into<Candidate>>> Trainer for Erased<L> {
    fn start(&self, seed: Seed) -> Box<dyn Run + '_> {
        Box::new(Running { learner: &self.learner, state: self.learner.start(seed) })
    }

    fn resume(&self, state: &[u8]) -> Option<Box<dyn Run + '_>> {
        Some(Box::new(Running { learner: &self.learner, state: store::decode(state)? }))
    }

    fn climber(&self) -> Option<&dyn Sampled> {
        (self.as_climber)(&self.learner)
    }
}

pub(crate) fn learner<'a>(
    learner: impl Learner<Candidate: Into<Candidate>> + 'a,
) -> Box<dyn Trainer + 'a> {
    Box::new(Erased { learner, as_climber: |_| None })
}

pub(crate) fn climber<'a, A>(arena: &'a A, climber: impl Climber<A> + 'a) -> Box<dyn Trainer + 'a>
where
    A: Arena<Candidate: Serialize + DeserializeOwned + Into<Candidate>> + ?Sized,
{
    Box::new(Erased { learner: Climbing { arena, climber }, as_climber: |climbing| Some(climbing) })
}

/// The same `gauge`, for an arena's own type of candidate.
fn typed<C: Clone + Into<Candidate>>(gauge: &dyn Gauge<Candidate>) -> impl Gauge<C> {
    move |candidate: &C, seed| gauge.read(&candidate.clone().into(), seed)
}

impl<A, C: Climber<A>> Sampled for Climbing<'_, A, C>
where
    A: Arena<Candidate: Serialize + DeserializeOwned + Into<Candidate>> + ?Sized,
{
    fn schedule(&self) -> &Schedule {
        self.climber.schedule()
    }

    fn sample_classic(
        &self,
        gauge: &dyn Gauge<Candidate>,
        settings: &classic::Checked,
        seed: Seed,
        executor: &Sampling,
    ) -> Result<classic::Samples> {
        classic::sample(self.arena, &self.climber, &typed(gauge), settings, seed, executor)
    }

    fn check_drift(
        &self,
        settings: drift::Settings,
    ) -> std::result::Result<drift::Checked, Invalid> {
        settings.checked(self.arena, &self.climber)
    }

    fn sample_drift(
        &self,
        gauge: &dyn Gauge<Candidate>,
        settings: &drift::Checked,
        seed: Seed,
        executor: &Sampling,
    ) -> Result<drift::Samples> {
        drift::sample(self.arena, &self.climber, &typed(gauge), settings, seed, executor)
    }

    fn check_drift_goal(&self, goal: &drift::Goal) -> std::result::Result<(), Invalid> {
        goal.check(self.arena, &self.climber)
    }

    fn sample_drift_within(
        &self,
        gauge: &dyn Gauge<Candidate>,
        goal: &drift::Goal,
        seed: Seed,
        executor: &Sampling,
    ) -> Result<drift::Samples> {
        drift::sample_within(self.arena, &self.climber, &typed(gauge), goal, seed, executor)
    }

    fn sample_rated(
        &self,
        horizon: u64,
        budget: Budget,
        seed: Seed,
        executor: &Sampling,
    ) -> Result<rated::Samples> {
        rated::sample(self.arena, self.schedule(), horizon, budget, seed, executor)
    }
}
