//! A tune from its first game to its files.

use std::path::{Path, PathBuf};

use m2ical_files::{Error, Result};
use m2ical_learners::tuner::Search;
use m2ical_montecarlo::{Outcome, Tally};
use m2ical_results::answers::TuneAnswer;
use m2ical_results::folder::{Ledger, first_that};

use super::answer::Findings;
use super::claim::TuneClaim;
use super::journal::{Journal, Stage};
use super::matches::Matches;
use super::settings::Tune;
use crate::external::ExternalArena;
use crate::work::{Claim, Folder, Holding, Job, Observer};

impl Tune {
    /// The first of `base`, `base-2`, `base-3`, … that is free, or holds this tune.
    pub fn choose_folder(&self, base: &Path) -> PathBuf {
        let claim = TuneClaim::new(self);
        first_that(base, |folder| claim.check(folder).is_ok())
    }

    /// Plays the games that the `folder` does not yet hold, and writes the answer there.
    ///
    /// # Errors
    /// [`Error::Input`] if a setting is out of range, the program cannot start, or the folder holds
    /// other work. [`Error::Failure`] if the program fails later; its games so far are kept.
    pub fn run(&self, folder: &Path, job: &Job, observer: &dyn Observer) -> Result<TuneAnswer> {
        let search = self.checked_search()?;
        let claim = TuneClaim::new(self);
        claim.check(folder)?;
        let program = ExternalArena::for_games(self.command.clone(), self.timeout, job);
        program.check_start().map_err(Error::Input)?;
        let _lock = Folder::open(folder, &claim, Holding::Alone, observer)?;

        let journal = Journal::open(folder)?;
        let mut matches = Matches::new(self, &program, journal, job, observer);
        let played = self.play(search, &mut matches, observer);
        let findings = matches.finish(played)?;
        let answer = findings.answer(self);
        save(&answer, folder, observer)?;
        Ok(answer)
    }

    fn play(
        &self,
        mut search: Search,
        matches: &mut Matches,
        observer: &dyn Observer,
    ) -> Result<Findings> {
        let start: Vec<f64> = self.parameters.list().iter().map(|each| each.start).collect();
        let mut path = vec![(0, start.clone())];
        let mut tuned = start.clone();
        let mut tuning = Tally::default();
        observer.begin("tuning", 2 * (self.pairs() + self.check_pairs()));
        while (search.pairs() as u64) < self.pairs() {
            let pairs = search.pairs() as u64..self.pairs().min(search.round_end() as u64);
            for outcomes in
                matches.play(Stage::Tuning, pairs, &|pair| search.pair(pair as usize))?
            {
                tuning.add(&outcomes);
                search.record(mean_score(outcomes));
            }
            tuned = search.values();
            path.push((2 * search.pairs() as u64, tuned.clone()));
        }

        let check_pairs = if tuned == start { 0 } else { self.check_pairs() };
        let stage = Stage::Checking { after_pairs: self.pairs() };
        let check = matches.play(stage, 0..check_pairs, &|_| [tuned.clone(), start.clone()])?;
        Ok(Findings { search, tuned, path, tuning, check })
    }
}

fn mean_score([as_first, as_second]: [Outcome; 2]) -> f64 {
    f64::from(as_first.points() + as_second.points()) / 4.0
}

fn save(answer: &TuneAnswer, folder: &Path, observer: &dyn Observer) -> Result<()> {
    let summary = serde_json::to_string_pretty(answer).expect("an answer is plain data") + "\n";
    let mut ledger = Ledger::open(folder, "tune", |_| false);
    ledger.write("tuned.csv", answer.tuned.as_bytes())?;
    ledger.write("summary.json", summary.as_bytes())?;
    ledger.close()?.iter().for_each(|note| observer.note(note));
    Ok(())
}
