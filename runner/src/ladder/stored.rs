//! A ladder with all that it takes to play it, and its file.

use std::path::Path;
use std::sync::Arc;

use m2ical_files::{Error, FORMAT, Result, text};
use m2ical_montecarlo::Invalid;
use m2ical_montecarlo::ladder::{Ladder, Stage};
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

use crate::game::AnyPlayer;
use crate::limits;
use crate::saved::Saved;

/// In a results folder.
pub(crate) const FILE: &str = "ladder.json";

#[derive(Debug)]
pub(crate) struct StoredLadder {
    /// With its settings, as in a summary's `conditions`.
    pub(crate) game: String,
    /// The opening of every game on it.
    pub(crate) random_plies: u32,
    /// What building it took.
    pub(crate) games: u64,
    pub(crate) ladder: Ladder<AnyPlayer>,
    /// Of its file, to tell it from any other ladder.
    pub(crate) checksum: u32,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct LadderFile {
    format: u32,
    game: String,
    random_plies: u32,
    games: u64,
    stages: Vec<StageFile>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct StageFile {
    elo: f64,
    /// Each as in a player file. Random play has none.
    players: Vec<Box<RawValue>>,
}

impl StoredLadder {
    /// Ratings are rounded to a tenth, which reads back from the file to the bit.
    pub(crate) fn new(
        game: String,
        random_plies: u32,
        games: u64,
        stages: &[Stage<AnyPlayer>],
    ) -> std::result::Result<Self, Invalid> {
        Invalid::outside("random_plies", random_plies, 0..=1000)?;
        Invalid::outside("stages", stages.len(), 1..=limits::ENTRANTS)?;
        let rounded = |stage: &Stage<AnyPlayer>| {
            Stage::new((10.0 * stage.elo).round() / 10.0, stage.players.clone())
        };
        let ladder = Ladder::new(stages.iter().map(rounded).collect())?;
        let mut stored = Self { game, random_plies, games, ladder, checksum: 0 };
        stored.checksum = crc32fast::hash(stored.to_json().as_bytes());
        Ok(stored)
    }

    pub(crate) fn players(&self) -> impl Iterator<Item = &AnyPlayer> {
        self.ladder.stages().iter().flat_map(|stage| &stage.players)
    }

    pub(crate) fn top_elo(&self) -> f64 {
        self.ladder.stages().last().map_or(0.0, |stage| stage.elo)
    }

    /// `path` is its file, or a results folder that has one.
    pub(crate) fn read(path: &Path) -> Result<Self> {
        let path = if path.is_dir() { path.join(FILE) } else { path.into() };
        Self::parse(&text::read(&path, text::DATA_BYTES)?)
            .map_err(|cause| Error::in_file(&path, format!("this is not a ladder: {cause}")))
    }

    fn parse(json: &str) -> std::result::Result<Self, String> {
        let LadderFile { game, random_plies, games, stages, .. } = text::parse_json(json)?;
        let mut read = Vec::new();
        for (StageFile { elo, players }, number) in stages.into_iter().zip(1..) {
            let players = players.iter().map(|json| Saved::parse(json.get()));
            let players = players.map(|saved| saved.map(Arc::new).map(AnyPlayer::Saved));
            let players: std::result::Result<_, _> = players.collect();
            read.push(Stage::new(
                elo,
                players.map_err(|cause| format!("stage {number}: {cause}"))?,
            ));
        }
        Self::new(game, random_plies, games, &read).map_err(|fault| fault.to_string())
    }

    /// Each player takes one line.
    pub(crate) fn to_json(&self) -> String {
        let player_file = |player: &AnyPlayer| {
            let AnyPlayer::Saved(saved) = player else { unreachable!("stages hold champions") };
            RawValue::from_string(saved.to_json()).expect("a player file is JSON")
        };
        let stage_file = |stage: &Stage<AnyPlayer>| StageFile {
            elo: stage.elo,
            players: stage.players.iter().map(player_file).collect(),
        };
        let file = LadderFile {
            format: FORMAT,
            game: self.game.clone(),
            random_plies: self.random_plies,
            games: self.games,
            stages: self.ladder.stages().iter().map(stage_file).collect(),
        };
        serde_json::to_string_pretty(&file).expect("a ladder is plain data") + "\n"
    }
}
