//! The ladders that an experiment reads, and those that it writes.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use m2ical_files::Result;
use m2ical_montecarlo::Invalid;
use m2ical_results::folder::Ledger;

use crate::experiment::grid::{Experiment, GridPoint};
use crate::ladder::{FILE, StoredLadder};
use crate::saved::copy_of;

/// Gives the cells the ladders that they name. A results folder's own copy comes before the original.
pub(crate) fn read_named_ladders(
    cells: &mut [GridPoint],
    beside: &Path,
) -> std::result::Result<(), Invalid> {
    const FIELD: &str = "measure.file";
    let mut by_name: BTreeMap<String, Arc<StoredLadder>> = BTreeMap::new();
    for cell in cells {
        let Some(name) = cell.spec.ladder().and_then(|it| it.file.as_ref()) else { continue };
        if !by_name.contains_key(name) {
            let copy = beside.join(copy_of(name));
            let path = if copy.is_file() { copy } else { beside.join(name) };
            let ladder = StoredLadder::read(&path).map_err(|error| Invalid::new(FIELD, error))?;
            by_name.insert(name.clone(), Arc::new(ladder));
        }
        let ladder = &by_name[name];
        let game = cell.spec.game_in_words();
        let cause = format_args!("it is a ladder for {}, not for {game}", ladder.game);
        Invalid::unless(ladder.game == game, FIELD, cause)?;
        cell.ladder = Some(ladder.clone());
    }
    Ok(())
}

impl Experiment {
    /// The ladders that it names, by where a results folder keeps their copies.
    pub(crate) fn named_ladders(&self) -> BTreeMap<PathBuf, &StoredLadder> {
        let named = self.cells.iter().filter_map(|cell| {
            let name = cell.spec.ladder()?.file.as_ref()?;
            Some((copy_of(name), cell.ladder.as_deref()?))
        });
        named.collect()
    }

    /// `ladder.json`, and `ladder-2.json` and so on for any others, in the order of their cells.
    pub(crate) fn write_ladders(&self, ledger: &mut Ledger) -> Result<()> {
        let mut written = Vec::new();
        for ladder in self.cells.iter().filter_map(|cell| cell.ladder.as_deref()) {
            if written.contains(&ladder.checksum) {
                continue;
            }
            written.push(ladder.checksum);
            let name = match written.len() {
                1 => FILE.into(),
                number => format!("ladder-{number}.json"),
            };
            ledger.write(&name, ladder.to_json().as_bytes())?;
        }
        Ok(())
    }
}
