//! The command `whatif`.

use std::path::PathBuf;

use m2ical_files::parse_count;
use m2ical_montecarlo::Schedule;
use m2ical_report::Text;
use m2ical_runner::StoredSamples;

use crate::results::open_results;
use crate::session::{Done, Session};

#[derive(clap::Args)]
pub(crate) struct Whatif {
    /// The results folder of a classic, drift or rated forecast
    dir: PathBuf,
    /// A rule (5/6; 2/3+0 is two of three as first; sprt(0,5); always), a fixed schedule (3/4,1000:5/6), or a dynamic one (3/4,5/6@150/1000)
    #[arg(long, visible_alias = "schedule")]
    rule: Schedule,
    /// How far to forecast [default: as far as the experiment did]
    #[arg(long, value_name = "N", value_parser = parse_count)]
    iterations: Option<u64>,
    /// Say whether and when a single run gets to this strength [default: the experiment's target]
    #[arg(long, value_name = "X", allow_negative_numbers = true)]
    target: Option<f64>,
}

impl Whatif {
    pub(crate) fn run(self, session: &Session) -> Done {
        let samples = open_results(session, &self.dir, StoredSamples::open)?;
        let answer = session
            .job()
            .install(|| samples.answer_what_if(&self.rule, self.iterations, self.target))?;
        session.answer(&answer, Text::from(&answer))
    }
}
