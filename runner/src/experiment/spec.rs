//! The experiment file.

use std::path::{Path, PathBuf};

use ron::value::RawValue;
use serde::{Deserialize, Serialize};

use crate::game::GameEntry;
use crate::games::Game;
use crate::learner::LearnerEntry;
use crate::learners::Learner;
use crate::measure::{Ladder, Measure};
use crate::player::Player;
use crate::run_plan::RunPlan;
use crate::saved::PlayerFiles;
use crate::setup::Setup;
use crate::syntax::{Registry, source};
use crate::tasks::Task;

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
    /// What an external program's `directory` in the sweep's values is relative to, if not the
    /// file's own folder. The values stay as they are written, since they label the cells.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) sweep_directory: Option<String>,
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
}

/// A value as a label or a message shows it.
pub(super) fn on_one_line(value: &str) -> String {
    value.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// Some settings, as in the file.
pub(super) fn one_line(settings: &impl Serialize) -> String {
    let text = source::write(settings);
    let lines: Vec<&str> = text.lines().map(str::trim).collect();
    lines.join(" ").replace("( ", "(").replace(", )", ")")
}

impl Spec {
    /// Its defaults have been filled in.
    pub(crate) fn setup<'a>(&'a self, files: &'a PlayerFiles, source: &'a Path) -> Setup<'a> {
        Setup {
            seed: self.seed,
            game: self.game.entry(),
            player: self.player.as_ref().expect("defaults are filled in on loading"),
            random_plies: self.random_plies,
            learner: self.learner.as_ref().map(|learner| learner.entry() as _),
            run_games: self.run_games(),
            measure: self.measure.as_ref().expect("defaults are filled in on loading"),
            ladder: None,
            copies: None,
            files,
            source,
        }
    }

    /// The real runs, and then any pilots.
    pub(super) fn run_plans(&self) -> Vec<RunPlan> {
        let cost = self.learner.as_ref().map(|learner| learner.entry().cost());
        self.task.entry().run_plans(cost.unwrap_or_default())
    }

    /// About the games of one of its real runs.
    fn run_games(&self) -> u64 {
        let plans = self.run_plans();
        let (Some(plan), Some(learner)) = (plans.first(), &self.learner) else { return 0 };
        if plan.by_games {
            plan.end
        } else {
            (plan.end as f64 * learner.entry().cost().games) as u64
        }
    }

    /// What tells its game from any other. An external program's other settings say how to reach it,
    /// and not what it plays.
    pub(super) fn game_in_words(&self) -> String {
        let game = self.game.entry();
        if game.command().is_some() { game.title() } else { one_line(&self.game) }
    }

    /// What directories in the sweep's values are relative to, for a file in the folder `beside`.
    pub(super) fn sweep_base(&self, beside: &Path) -> PathBuf {
        self.sweep_directory.as_ref().map_or(beside.into(), |directory| beside.join(directory))
    }

    /// Resets the settings of its games that cannot change a result.
    fn forget_limits(&mut self) {
        let forget = |game: &mut Game| game.entry_mut().map(GameEntry::forget_limits);
        forget(&mut self.game);
        let of_games = self.sweep.iter_mut().filter(|axis| axis.field == "game");
        for value in of_games.flat_map(|axis| &mut axis.values) {
            if let Ok(mut game) = source::parse::<Game>(value.get_ron())
                && game.entry().command().is_some()
            {
                forget(&mut game);
                if let Ok(plain) = RawValue::from_boxed_ron(source::write(&game).into()) {
                    *value = plain;
                }
            }
        }
    }

    /// The settings of its measure, if that is a ladder.
    pub(super) fn ladder(&self) -> Option<&Ladder> {
        self.measure.as_ref()?.ladder()
    }

    /// Writes out the defaults: the task's if it has any, else the learner's, else the game's.
    pub(crate) fn fill(&mut self) {
        let defaults = self.game.entry().defaults();
        let exact_measure = self.game.entry().exact_measure();
        if let Some(learner) = self.learner.as_mut().and_then(Learner::entry_mut) {
            learner.fill(exact_measure.as_ref());
        }
        let learner = self.learner.as_ref().map(Learner::entry);
        // The papers' players are for board games.
        let is_board_game = exact_measure == Some(Measure::Losses);
        let player = learner.and_then(LearnerEntry::player).filter(|_| is_board_game);
        let player = self.player.get_or_insert(player.unwrap_or(defaults.player));
        if let Some(network) = defaults.network {
            player.fill(network);
        }
        let measure = self
            .task
            .entry()
            .measure(learner.map(|it| it as _))
            .or(learner.and_then(LearnerEntry::measure));
        self.measure.get_or_insert(measure.unwrap_or(defaults.measure));
        self.task.entry_mut().fill();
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
        let is_fixed = self.learner.as_ref().is_some_and(|it| it.entry().depends_on_run_games());
        if is_fixed && self.run_games() != earlier.run_games() {
            return false;
        }
        let mut lowered = self.clone();
        let mut earlier = earlier.clone();
        lowered.forget_limits();
        earlier.forget_limits();
        // Earlier releases did not store it.
        earlier.sweep_directory = earlier.sweep_directory.or(self.sweep_directory.clone());
        lowered.task.entry_mut().forget_questions();
        earlier.task.entry_mut().forget_questions();
        for (own, old) in
            lowered.task.entry_mut().amounts().into_iter().zip(earlier.task.entry_mut().amounts())
        {
            *own = (*own).min(*old);
        }
        lowered == earlier
    }

    /// The names of players in it, each with the path of its field.
    pub(crate) fn player_names(&mut self) -> Vec<(String, &mut String)> {
        let mut names = Vec::new();
        if let Some(Measure::Strength(strength)) = &mut self.measure {
            let panel = strength.panel.iter_mut().enumerate();
            names.extend(panel.map(|(index, name)| (format!("measure.panel.{index}"), name)));
        }
        let of_task = self.task.entry_mut().player_names().into_iter();
        names.extend(of_task.map(|(path, name)| (format!("task.{path}"), name)));
        let learner = self.learner.as_mut().and_then(Learner::entry_mut);
        let of_learner = learner.and_then(LearnerEntry::named_player);
        names.extend(of_learner.map(|(path, name)| (format!("learner.{path}"), name)));
        names
    }
}
