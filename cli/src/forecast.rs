//! The `forecast` command, which forecasts from anyone's training logs.

use std::path::PathBuf;

use m2ical_runner::{LogColumns, LogForecast, LogOptions, Logs, Observer, StrengthScale};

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
    /// A CSV file with a row for each measurement of each run
    file: PathBuf,
    /// How far to forecast [default: three times as far as the logs go]
    #[arg(long, value_name = "N")]
    iterations: Option<u64>,
    /// Say whether the mean of runs gets to this value, and when
    #[arg(long, value_name = "X", allow_hyphen_values = true)]
    target: Option<f64>,
    /// The column that names the variant; say which variant will lead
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
    /// The column that names the run
    #[arg(long, value_name = "COLUMN", default_value = "run")]
    run: String,
    /// The column that says when
    #[arg(long, value_name = "COLUMN", default_value = "iteration")]
    iteration: String,
    /// The column that has the strength
    #[arg(long, value_name = "COLUMN", default_value = "strength")]
    strength: String,
    /// Whether the learner changes with age
    #[arg(long, visible_alias = "aging", default_value = "auto", ignore_case = true)]
    ageing: Ageing,
    /// Iterations in one step of the chain [default: about a twelfth of a run]
    #[arg(long, value_name = "N")]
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
        let mut options = LogOptions::default();
        options.columns =
            LogColumns { run: self.run, iteration: self.iteration, strength: self.strength };
        options.group = self.group;
        options.range = self.range;
        options.scale = self.scale.map(|scale| match scale {
            Scale::Fraction => StrengthScale::Fraction,
            Scale::Percent => StrengthScale::Percent,
            Scale::Rating => StrengthScale::Rating,
        });
        let groups = Logs::read_groups(&self.file, &options)?;
        groups.iter().flat_map(|logs| &logs.notes).for_each(|note| session.note(note));

        let mut settings = LogForecast::default();
        settings.iterations = self.iterations;
        settings.lag = self.lag;
        settings.classes = self.classes;
        settings.chain_alone = self.ageing == Ageing::Never;
        settings.seed = self.seed;
        settings.target = self.target.map(|target| groups[0].in_own_units(target));
        settings.lower_is_better = self.lower_is_better;
        let results = session.job().install(|| settings.of_groups(&groups, &self.file))?;
        let falls = results.summary.figures.outlook.as_ref().is_some_and(|outlook| outlook.falling);
        if falls && !self.lower_is_better {
            session.note(
                "the mean falls, yet targets, groups and the best run look upward; for a loss, \
                 add --lower-is-better",
            );
        }
        let folder = results.save_in(self.out.as_deref(), &default_folder(&self.file))?;
        publish(session, &results, &folder)
    }
}
