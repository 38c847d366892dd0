//! The `forecast` command, which forecasts from anyone's training logs.

use std::path::{Path, PathBuf};

use m2ical_files::parse_count;
use m2ical_runner::{LogForecast, LogOptions, Logs, Observer, StrengthScale};

use crate::results::{default_folder, publish};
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
    /// The column that names the variant, or else file, folder or run; say which variant will lead
    #[arg(long, value_name = "COLUMN")]
    group: Option<String>,
    /// The measure is a loss: --target and --group look downward
    #[arg(long)]
    lower_is_better: bool,
    /// The measure's bounds; either may be inf [default: by the values, with a note]
    #[arg(long, value_name = "LOW,HIGH", value_parser = range, allow_hyphen_values = true)]
    range: Option<[f64; 2]>,
    /// What the strengths are [default: percentages only if a % or the column's name says so]
    #[arg(long)]
    scale: Option<Scale>,
    /// The results folder [default: results/NAME, or the first of results/NAME-2, … that is free]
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

/// The path that names the results, and that errors about all the logs speak of: the only one, or
/// else the folder that they share.
fn source_of(paths: &[PathBuf]) -> PathBuf {
    let is_shared = |folder: &&Path| paths.iter().all(|path| path.starts_with(folder));
    let shared = paths[0].ancestors().find(is_shared);
    let named = shared.filter(|path| path.file_name().is_some_and(|name| name != "-"));
    named.unwrap_or(Path::new("logs")).into()
}

impl Forecast {
    pub(crate) fn run(self, session: &Session) -> Done {
        let mut options = LogOptions::default();
        options.run = self.run;
        options.iteration = self.iteration;
        options.strength = self.strength;
        options.wide = self.wide;
        options.bins = self.bins.map(|bins| bins as usize);
        options.group = self.group;
        options.range = self.range;
        options.scale = self.scale.map(|scale| match scale {
            Scale::Fraction => StrengthScale::Fraction,
            Scale::Percent => StrengthScale::Percent,
            Scale::Rating => StrengthScale::Rating,
        });
        let groups = Logs::read_groups(&self.logs, &options)?;
        groups.iter().flat_map(|logs| &logs.notes).for_each(|note| session.note(note));

        let mut settings = LogForecast::default();
        settings.iterations = self.iterations;
        settings.lag = self.lag;
        settings.classes = self.classes;
        settings.chain_alone = self.ageing == Ageing::Never;
        settings.seed = self.seed;
        settings.target = self.target.map(|target| groups[0].in_own_units(target));
        settings.lower_is_better = self.lower_is_better;
        let source = source_of(&self.logs);
        let results = session.job().install(|| settings.of_groups(&groups, &source))?;
        let falls = results.summary.figures.outlook.as_ref().is_some_and(|outlook| outlook.falling);
        if falls && !self.lower_is_better {
            session.note(
                "the mean falls, yet targets, groups and the best run look upward; for a loss, \
                 add --lower-is-better",
            );
        }
        let folder = results.save_in(self.out.as_deref(), &default_folder(&source))?;
        publish(session, &results, &folder)
    }
}
