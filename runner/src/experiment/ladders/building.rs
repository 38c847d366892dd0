//! Building a ladder from runs of the cells' learners.
//!
//! Nothing here depends on the task, so raising its iterations or runs leaves the ladder as it is.

use std::collections::BTreeMap;
use std::sync::{Arc, LazyLock};

use m2ical_files::Result;
use m2ical_montecarlo::Seed;
use m2ical_montecarlo::ladder::Ladder;

use crate::experiment::grid::Experiment;
use crate::experiment::needs::needs;
use crate::experiment::spec::one_line;
use crate::game::AnyPlayer;
use crate::ladder::{LADDER, LADDER_RUNS, LadderArena, StoredLadder};
use crate::measure::{self, Measure, Strength};
use crate::run_plan::RunPlan;
use crate::runs::{History, Request, run_all};
use crate::sampling::Sampling;
use crate::saved::Saved;
use crate::setup::{Setup, unchecked};
use crate::syntax::Registry;
use crate::task::{MANY_UNITS, Needs};
use crate::work::{Scheduler, gather};

/// A run gives its champion at the start, and then at this many games, 15, 20, 30, 50, 70, 100, …
const FIRST_CHAMPION: u64 = 10;
/// For the reckoning of `check`: the games that sort and rate a ladder of a dozen stages.
const USUAL_RATING_GAMES: f64 = 18_000.0;

/// Every run is measured, and there is no ladder yet. This is the least that can be played.
static ONE_PAIR: LazyLock<Measure> =
    LazyLock::new(|| Measure::Strength(Strength { games: 2, exact: false, ..Strength::default() }));

/// The cells that share a ladder: those with one game, and the same settings for building it.
struct Recipe<'a> {
    settings: &'a measure::Ladder,
    cells: Vec<usize>,
}

impl Experiment {
    /// In the order of their first cells.
    fn recipes(&self) -> Vec<Recipe<'_>> {
        let mut recipes = BTreeMap::new();
        for (index, cell) in self.cells.iter().enumerate() {
            let Some(settings) = cell.spec.ladder().filter(|it| it.file.is_none()) else {
                continue;
            };
            let key = (one_line(&cell.spec.game), settings.runs, settings.training_games);
            recipes.entry(key).or_insert(Recipe { settings, cells: Vec::new() }).cells.push(index);
        }
        let mut recipes = Vec::from_iter(recipes.into_values());
        recipes.sort_by_key(|recipe| recipe.cells[0]);
        recipes
    }

    /// The recipe's runs, dealt evenly among the cells that train differently. One weak learner in a
    /// sweep then does not keep the ladder low.
    fn ladder_requests(&self, recipe: &Recipe) -> Vec<Request<'_>> {
        let mut first_cells = BTreeMap::new();
        for &cell in &recipe.cells {
            let spec = &self.cells[cell].spec;
            let training = (one_line(&spec.learner), one_line(&spec.player), spec.random_plies);
            first_cells.entry(training).or_insert(cell);
        }
        let mut cells = Vec::from_iter(first_cells.into_values());
        cells.sort_unstable();

        let runs = recipe.settings.runs as usize;
        // From the middle of each of `runs` equal parts of the list.
        let dealt: Vec<usize> =
            (0..runs).map(|run| cells[(2 * run + 1) * cells.len() / (2 * runs)]).collect();
        let request = |share: &[usize]| {
            let cell = share[0];
            let setup = Setup { seed: self.spec.seed, measure: &ONE_PAIR, ..self.setup(cell) };
            let plan = plan(&setup, share.len() as u64, recipe.settings.training_games);
            Request { cell, setup, plan }
        };
        dealt.chunk_by(usize::eq).map(request).collect()
    }

    /// The same experiment, with a ladder for each cell that is measured on one.
    pub(crate) fn with_ladders(&self, scheduler: &Scheduler) -> Result<Self> {
        let recipes = self.recipes();
        let built = gather(recipes.iter().map(|recipe| self.build_ladder(recipe, scheduler)))?;
        let mut experiment = self.clone();
        for (recipe, ladder) in recipes.iter().zip(built.into_iter().map(Arc::new)) {
            experiment.ladder_games += ladder.games;
            for &cell in &recipe.cells {
                experiment.cells[cell].ladder = Some(ladder.clone());
            }
        }
        Ok(experiment)
    }

    fn build_ladder(&self, recipe: &Recipe, scheduler: &Scheduler) -> Result<StoredLadder> {
        let requests = self.ladder_requests(recipe);
        let runs = run_all(scheduler, &requests)?;
        let training_games: u64 = runs.iter().flatten().map(History::games).sum();

        let cell = recipe.cells[0];
        let setup = self.setup(cell);
        let problem = setup.problem(&scheduler.job.stop).map_err(unchecked)?;
        let players = champions(problem.game.name(), &requests, &runs);
        let openings = recipe.cells.iter().map(|&cell| self.cells[cell].spec.random_plies);
        let random_plies = openings.max().unwrap_or(0);
        let arena = LadderArena::new(&problem, random_plies, &players);
        let arena = arena.expect("champions can play their own game");
        let games_a_second = setup.games_a_second();
        let executor =
            Sampling { scheduler, problem: &problem, cell, unit_tag: "", games_a_second };
        let seed = Seed::new(self.spec.seed).of(LADDER);
        let (ladder, rating_games) = Ladder::build(&arena, &players, seed, &executor)?;

        let game = self.cells[cell].spec.game_in_words();
        StoredLadder::new(game, random_plies, training_games + rating_games, ladder.stages())
            .map_err(unchecked)
    }

    /// The units that building the ladders has in `phase`.
    pub(crate) fn ladder_units(&self, phase: &str) -> u64 {
        let units = |request: &Request| match phase {
            LADDER_RUNS => request.plan.runs.div_ceil(request.setup.runs_a_unit()),
            LADDER => MANY_UNITS,
            _ => 0,
        };
        let recipes = self.recipes();
        let requests = recipes.iter().flat_map(|recipe| self.ladder_requests(recipe));
        requests.map(|request| units(&request)).fold(0, u64::saturating_add)
    }

    /// What building each ladder takes, with the setup of its first cell.
    pub(crate) fn ladder_needs(&self) -> Vec<(Setup<'_>, Needs)> {
        let of_recipe = |recipe: &Recipe| {
            let measure::Ladder { runs, training_games, .. } = recipe.settings;
            let step = format!("build a ladder from {runs} runs of {training_games} games");
            let mut total =
                Needs { steps: vec![step], games: USUAL_RATING_GAMES, ..Needs::default() };
            for request in self.ladder_requests(recipe) {
                self.add_ladder_runs(&mut total, &request);
            }
            (self.setup(recipe.cells[0]), total)
        };
        self.recipes().iter().map(of_recipe).collect()
    }

    fn add_ladder_runs(&self, total: &mut Needs, Request { cell, setup, plan }: &Request) {
        let Ok(problem) = setup.problem(&Arc::default()) else { return };
        let of_cell = needs(self.cells[*cell].spec.task.entry(), setup, &problem);
        let cost = setup.learner_cost();
        let runs = plan.runs as f64;
        if plan.by_games {
            total.games += runs * plan.end.max(cost.first_games) as f64;
        } else {
            total.counts += runs * plan.end as f64 * cost.counts;
        }
        total.runs += plan.runs;
        total.kept_bytes += runs * plan.times().len() as f64 * of_cell.candidate_bytes;
        total.working_bytes = total.working_bytes.max(of_cell.working_bytes);
    }
}

/// For a learner that plays no games, each exact figure that it works out counts as one.
fn plan(setup: &Setup, runs: u64, training_games: u64) -> RunPlan {
    let cost = setup.learner_cost();
    let by_games = cost.games > 0.0;
    let iterations = training_games.div_ceil(cost.counts.max(1.0) as u64);
    RunPlan {
        phase: LADDER_RUNS,
        runs,
        end: if by_games { training_games } else { iterations },
        by_games,
        ladder_from: Some(if by_games { FIRST_CHAMPION } else { 1 }),
        keep_champions: true,
        feeds_others: true,
        ..RunPlan::default()
    }
}

/// The distinct champions of each request's `runs`.
fn champions(game: &str, requests: &[Request], runs: &[Vec<History>]) -> Vec<AnyPlayer> {
    let mut distinct: Vec<Saved> = Vec::new();
    for (request, histories) in requests.iter().zip(runs) {
        let marks = histories.iter().flat_map(|history| &history.marks);
        for champion in marks.filter_map(|mark| mark.champion.as_deref()) {
            let saved = Saved::new(game, request.setup.player, champion.clone());
            if !distinct.contains(&saved) {
                distinct.push(saved);
            }
        }
    }
    distinct.into_iter().map(Arc::new).map(AnyPlayer::Saved).collect()
}
