//! The settings of SCSA and the hill climber, with their rules and schedules.

use m2ical_learners as learners;
use m2ical_montecarlo::{self as montecarlo, Invalid};
use serde::{Deserialize, Serialize};

use super::rule::Rule;
use crate::game::AnyArena;
use crate::learner::{Cost, LearnerEntry, MostGames};
use crate::problem::Problem;
use crate::syntax::settings;
use crate::trainer::{self, Trainer};

settings! { struct Scsa { rule: Rule = Rule::default(), schedule: LaterRules = LaterRules::Plain } }

settings! {
    struct HillClimber {
        start: Start = Start::Zero,
        step: f64 = 0.05,
        inheritance: f64 = 0.95,
        rule: Rule = Rule::all_but_one(4),
        schedule: LaterRules = LaterRules::Plain,
        annealing: Annealing = Annealing::Constant,
    }
}

/// How the step changes with time.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Annealing {
    Constant,
    Geometric(Geometric),
    Stepwise(Stepwise),
}

settings! { struct Geometric { half_life: f64 = 1000.0 } }
settings! { struct Stepwise { stages: Vec<Scaled> = vec![Scaled::default()] } }
settings! { struct Scaled { after: u64 = 1000, factor: f64 = 0.5 } }

impl Annealing {
    fn checked(&self) -> Result<montecarlo::Annealing, Invalid> {
        let constant = montecarlo::Annealing::default();
        match self {
            Self::Constant => Ok(constant),
            Self::Geometric(Geometric { half_life }) => {
                montecarlo::Annealing::geometric(*half_life)
            }
            Self::Stepwise(Stepwise { stages }) => {
                stages.iter().enumerate().try_fold(constant, |so_far, (index, stage)| {
                    let longer = so_far.then(stage.after, stage.factor);
                    longer.map_err(|fault| fault.within(&format!("stages.{index}")))
                })
            }
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Start {
    Zero,
    Random,
    Within(Within),
}

settings! { struct Within { range: f64 = 0.2 } }

/// The rules that follow the learner's own.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum LaterRules {
    Plain,
    Fixed(Fixed),
    Dynamic(Dynamic),
}

settings! {
    struct Fixed {
        stages: Vec<Stage> = [(10_000, 6), (70_000, 8)].map(|(after, games)| Stage { after, rule: Rule::all_but_one(games) }).into(),
    }
}

settings! { struct Stage { after: u64 = 10_000, rule: Rule = Rule::all_but_one(6) } }

settings! {
    struct Dynamic {
        rules: Vec<Rule> = [6, 8].map(Rule::all_but_one).into(),
        rate: f64 = 0.15,
        window: usize = 1000,
        printed_recursion: bool = false,
    }
}

impl LaterRules {
    /// The whole schedule: `first`, and then these.
    fn after(&self, first: &Rule) -> Result<montecarlo::Schedule, Invalid> {
        let first = first.checked("rule")?;
        self.checked(first).map_err(|fault| fault.within("schedule"))
    }

    /// That of the `first` rule, unless it or the last plays no game. A run that ends up playing none
    /// could never spend a budget of games.
    fn cost_after(&self, first: &Rule) -> Cost {
        let last = match self {
            Self::Plain => None,
            Self::Fixed(Fixed { stages }) => stages.last().map(|stage| &stage.rule),
            Self::Dynamic(Dynamic { rules, .. }) => rules.last(),
        };
        let [first, last] = [first, last.unwrap_or(first)].map(Rule::cost);
        if first.games == 0.0 || last.games == 0.0 { last } else { first }
    }

    /// Those of the longest rule. A sequential test is longest between equals, and seldom nears its cap.
    fn most_games_after(&self, first: &Rule) -> MostGames {
        let mut most = MostGames::always(0.0);
        for rule in self.after(first).iter().flat_map(montecarlo::Schedule::rules) {
            let cap = f64::from(rule.games());
            let mean = if rule.is_count() { cap } else { cap.min(2.0 * rule.usual_games()) };
            most.mean = most.mean.max(mean);
            most.single = most.single.max(cap);
        }
        most
    }

    fn checked(&self, first: montecarlo::Rule) -> Result<montecarlo::Schedule, Invalid> {
        match self {
            Self::Plain => Ok(first.into()),
            Self::Fixed(Fixed { stages }) => {
                let later = stages.iter().enumerate().map(|(index, stage)| {
                    Ok((stage.after, stage.rule.checked(&format!("stages.{index}.rule"))?))
                });
                montecarlo::Schedule::fixed(first, &later.collect::<Result<Vec<_>, Invalid>>()?)
            }
            Self::Dynamic(Dynamic { rules, rate, window, printed_recursion }) => {
                let later = rules
                    .iter()
                    .enumerate()
                    .map(|(index, rule)| rule.checked(&format!("rules.{index}")));
                let rules = [Ok(first)].into_iter().chain(later).collect::<Result<_, _>>()?;
                Ok(montecarlo::Schedule::dynamic(rules, *rate, *window)?
                    .with_printed_recursion(*printed_recursion))
            }
        }
    }
}

impl LearnerEntry for Scsa {
    fn title(&self) -> String {
        "SCSA".into()
    }

    fn trainer<'a>(&self, problem: &'a Problem) -> Result<Box<dyn Trainer + 'a>, Invalid> {
        let scsa = montecarlo::Scsa::new(self.schedule.after(&self.rule)?);
        Ok(match &problem.arena {
            AnyArena::Tables(arena) => trainer::climber(arena, scsa),
            AnyArena::Networks(arena) => trainer::climber(&**arena, scsa),
            AnyArena::External(arena) => trainer::climber(&**arena, scsa),
        })
    }

    fn cost(&self) -> Cost {
        self.schedule.cost_after(&self.rule)
    }

    fn most_games(&self) -> MostGames {
        self.schedule.most_games_after(&self.rule)
    }

    fn draws_afresh(&self) -> bool {
        true
    }
}

impl LearnerEntry for HillClimber {
    fn title(&self) -> String {
        "Hill climbing".into()
    }

    fn trainer<'a>(&self, problem: &'a Problem) -> Result<Box<dyn Trainer + 'a>, Invalid> {
        let start = match self.start {
            Start::Zero => learners::Start::Within(0.0),
            Start::Random => learners::Start::Random,
            Start::Within(Within { range }) => learners::Start::Within(range),
        };
        let annealing = self.annealing.checked().map_err(|fault| fault.within("annealing"))?;
        let schedule = self.schedule.after(&self.rule)?.with_annealing(annealing);
        let climber = learners::HillClimber::new(start, self.step, self.inheritance, schedule)?;
        Ok(match &problem.arena {
            AnyArena::External(arena) => trainer::climber(&**arena, climber),
            _ => trainer::climber(problem.networks()?, climber),
        })
    }

    fn cost(&self) -> Cost {
        self.schedule.cost_after(&self.rule)
    }

    fn most_games(&self) -> MostGames {
        self.schedule.most_games_after(&self.rule)
    }

    fn mutates(&self) -> bool {
        true
    }

    fn anneals(&self) -> bool {
        self.annealing != Annealing::Constant
    }
}
