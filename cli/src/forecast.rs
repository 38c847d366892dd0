//! The `forecast` command, which forecasts from anyone's training logs.

use std::path::PathBuf;

use m2ical_analysis::{Spelling, StrengthScale};
use m2ical_files::parse_count;

use crate::results::{default_folder, draw_results};
use crate::session::{Done, Session};

#[derive(Clone, Copy, clap::ValueEnum)]
enum Scale {
    /// From 0 to 1
    Fraction,
    /// From 0 to 100, reported as fractions
    Percent,
    /// In their own units, without bounds
    Rating,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Ageing {
    /// It may: weigh several courses
    Auto,
    /// It does not: use the Markov chain alone
    Never,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Restart {
    /// It was resumed from a checkpoint: drop the earlier rows from that time on
    Rollback,
    /// Another run begins
    NewRun,
    /// It goes on, and only the count began again
    Continue,
}

#[derive(clap::Args)]
pub(crate) struct Forecast {
    /// Files or folders of CSV, JSON Lines or TensorBoard events, gzipped or not; - is standard input
    #[arg(required = true)]
    logs: Vec<PathBuf>,
    /// How far to forecast [default: three times as far as the logs go]
    #[arg(long, value_name = "N", value_parser = parse_count)]
    iterations: Option<u64>,
    /// Say whether the mean of runs gets to this value, and when
    #[arg(long, value_name = "X", allow_hyphen_values = true)]
    target: Option<f64>,
    /// The column that names the variant, or else file, folder or run; say which variant will lead, and which can stop
    #[arg(long, value_name = "COLUMN")]
    group: Option<String>,
    /// The measure is a loss: --target and --group look downward, and the forecast itself can change, as a noisy curve is taken to fall
    #[arg(long)]
    lower_is_better: bool,
    /// The measure's bounds; either may be inf [default: by the values, with a note]
    #[arg(long, value_name = "LOW,HIGH", value_parser = range, allow_hyphen_values = true)]
    range: Option<[f64; 2]>,
    /// What the strengths are [default: percentages only if a % or the column's name says so]
    #[arg(long)]
    scale: Option<Scale>,
    /// The results folder [default: results/NAME, or the first of results/NAME-2, … that is free or has this forecast of shorter logs]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// The column that names the run [default: run, seed or the like; else each file is a run]
    #[arg(long, value_name = "COLUMN")]
    run: Option<String>,
    /// The column that says when [default: iteration, step, epoch or the like]
    #[arg(long, value_name = "COLUMN")]
    iteration: Option<String>,
    /// The column or tag of the measure [default: strength, or the only one that can be]
    #[arg(long, value_name = "COLUMN")]
    strength: Option<String>,
    /// Each column but the time is a run, whatever its name
    #[arg(long, conflicts_with = "run")]
    wide: bool,
    /// What it means where a run's time goes back [default: by restart markers and the level, with a note]
    #[arg(long)]
    restart: Option<Restart>,
    /// Average each run in this many bins, or with 0 in none [default: only rows of single episodes]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(..=1_000_000))]
    bins: Option<u32>,
    /// Whether the learner changes with age
    #[arg(long, visible_alias = "aging", default_value = "auto", ignore_case = true)]
    ageing: Ageing,
    /// Iterations in one step of the chain [default: about a twelfth of a run]
    #[arg(long, value_name = "N", value_parser = parse_count)]
    lag: Option<u64>,
    /// The chain's classes of strength [default: 20]
    #[arg(long, value_name = "N")]
    classes: Option<usize>,
    /// The seed of the bootstrap, under --ageing never
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
}

fn range(text: &str) -> Result<[f64; 2], String> {
    let end = |text: &str| text.trim().parse::<f64>().ok().filter(|end| !end.is_nan());
    match text.split_once(',').and_then(|(low, high)| Some([end(low)?, end(high)?])) {
        Some([low, high]) if low < high => Ok([low, high]),
        Some(_) => Err("the low end must be below the high end".into()),
        None => Err("give two numbers with a comma between, such as 0,500 or 0,inf".into()),
    }
}

impl Forecast {
    pub(crate) fn run(self, session: &Session) -> Done {
        let mut question = m2ical_analysis::Forecast::default();
        question.iterations = self.iterations;
        question.target = self.target;
        question.group = self.group;
        question.lower_is_better = self.lower_is_better;
        question.range = self.range;
        question.scale = self.scale.map(|scale| match scale {
            Scale::Fraction => StrengthScale::Fraction,
            Scale::Percent => StrengthScale::Percent,
            Scale::Rating => StrengthScale::Rating,
        });
        question.run = self.run;
        question.iteration = self.iteration;
        question.strength = self.strength;
        question.wide = self.wide;
        question.restart = self.restart.map(|restart| match restart {
            Restart::Rollback => m2ical_analysis::Restart::Rollback,
            Restart::NewRun => m2ical_analysis::Restart::NewRun,
            Restart::Continue => m2ical_analysis::Restart::Continue,
        });
        question.bins = self.bins.map(|bins| bins as usize);
        question.chain_alone = self.ageing == Ageing::Never;
        question.lag = self.lag;
        question.classes = self.classes;
        question.seed = self.seed;
        question.spelling = Spelling::Flags;
        let ask = || question.of_files(&self.logs).map_err(|error| session.explain(error));
        let answer = session.job().install(ask)?;
        session.notes(&answer.notes);

        let usual_folder = default_folder(&m2ical_analysis::Forecast::source_of(&self.logs));
        let folder = answer.save_in(self.out.as_deref(), &usual_folder)?;
        session.answer(&answer, draw_results(session, &answer.results, &folder)?)
    }
}
