//! The experiment file.

mod mirror;
pub(crate) mod player;
pub(crate) mod source;
pub(crate) mod task;

pub(crate) use mirror::{Convert, choices, registry, settings};
use player::Player;
use ron::value::RawValue;
use serde::{Deserialize, Serialize};
use task::{Measure, Task};

use crate::games::Game;
use crate::learners::Learner;

/// `None` stands for a default that depends on the rest; [`fill`](Self::fill) writes those out.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename = "Experiment", deny_unknown_fields)]
pub(crate) struct Spec {
    #[serde(default = "one")]
    pub(crate) format: u32,
    #[serde(default)]
    pub(crate) name: Option<String>,
    #[serde(default = "one")]
    pub(crate) seed: u64,
    pub(crate) game: Game,
    #[serde(default)]
    pub(crate) player: Option<Player>,
    #[serde(default)]
    pub(crate) random_plies: u32,
    #[serde(default)]
    pub(crate) learner: Option<Learner>,
    #[serde(default)]
    pub(crate) measure: Option<Measure>,
    pub(crate) task: Task,
    #[serde(default)]
    pub(crate) sweep: Vec<Axis>,
}

fn one<T: From<u8>>() -> T {
    T::from(1)
}

/// One direction of a sweep's grid.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Axis {
    pub(crate) field: String,
    pub(crate) values: Vec<Box<RawValue>>,
    #[serde(default)]
    pub(crate) labels: Vec<String>,
}

impl Axis {
    pub(crate) fn value(&self, index: usize) -> &str {
        self.values[index].trim().get_ron()
    }

    pub(crate) fn label(&self, index: usize) -> String {
        let written = || self.value(index).split_whitespace().collect::<Vec<_>>().join(" ");
        self.labels.get(index).cloned().unwrap_or_else(written)
    }
}

impl Spec {
    pub(crate) fn fill(&mut self) {
        let (usual, learner) =
            (self.game.entry().usual(), self.learner.as_ref().map(Learner::entry));
        let player = self.player.get_or_insert_with(|| {
            learner.and_then(|learner| learner.player()).unwrap_or(usual.player)
        });
        if let Some(network) = usual.network {
            player.fill(network);
        }
        self.measure.get_or_insert_with(|| match &self.task {
            Task::Forecast(task::Forecast { estimator: task::Estimator::Classic(_), .. }) => {
                Measure::Strength(Default::default())
            }
            _ => learner.and_then(|learner| learner.measure()).unwrap_or(usual.measure),
        });
        if let Task::Train(task::Train { iterations, games: None, .. })
        | Task::Tournament(task::Tournament {
            iterations, games: None, champions: 1.., ..
        }) = &mut self.task
        {
            iterations.get_or_insert(500);
        }
        for value in self.sweep.iter_mut().flat_map(|axis| &mut axis.values) {
            *value = value.trim().to_owned();
        }
    }

    /// The same with one field changed. The path may lead into a default that is not yet written out.
    pub(crate) fn with(&self, path: &str, value: &str) -> Result<Self, String> {
        source::set(self, path, value).or_else(|_| {
            let mut filled = self.clone();
            filled.fill();
            source::set(&filled, path, value)
        })
    }

    /// Whether it is `earlier` again, perhaps with more runs or iterations.
    pub(crate) fn continues(&self, earlier: &Self) -> bool {
        let mut lowered = self.clone();
        let mut earlier = earlier.clone();
        lowered.task.forget_target();
        earlier.task.forget_target();
        for (own, old) in lowered.task.amounts().into_iter().zip(earlier.task.amounts()) {
            *own = (*own).min(*old);
        }
        lowered == earlier
    }

    /// The names of players in it, each with the path of its field.
    pub(crate) fn player_names(&mut self) -> Vec<(String, &mut String)> {
        let mut lists = Vec::new();
        if let Some(Measure::Strength(strength)) = &mut self.measure {
            lists.push(("measure.panel", &mut strength.panel));
        }
        if let Task::Tournament(tournament) = &mut self.task {
            lists.push(("task.players", &mut tournament.players));
        }
        let listed = lists.into_iter().flat_map(|(path, names)| {
            names.iter_mut().enumerate().map(move |(index, name)| (format!("{path}.{index}"), name))
        });
        listed
            .chain(
                self.learner
                    .as_mut()
                    .and_then(Learner::opponent)
                    .map(|name| ("learner.scheme.opponent".into(), name)),
            )
            .collect()
    }
}
