//! Players in files that describe themselves.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use m2ical_files::{Error, FORMAT, Result, text};
use m2ical_games::modnim::Table;
use m2ical_learners::{Layout, Network, Shape};
use m2ical_montecarlo::Invalid;
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

use crate::player::{Player, Search};

/// The player files that an experiment names, by those names.
pub(crate) type PlayerFiles = BTreeMap<String, Arc<Saved>>;

/// Where a results folder keeps its copy of the player file called `name`.
pub(crate) fn copy_of(name: &str) -> PathBuf {
    // The end of the name is for people to recognise; the hash tells similar names apart.
    let skipped = name.chars().count().saturating_sub(40);
    let stem: String = name.chars().skip(skipped).filter(char::is_ascii_alphanumeric).collect();
    let hash = crc32fast::hash(name.as_bytes());
    Path::new("inputs").join(format!("{stem}-{hash:08x}.json"))
}

/// Whether a player's name is a file's, and not a built-in one.
pub(crate) fn is_file_name(name: &str, beside: &Path) -> bool {
    name.contains(['/', '\\', '.']) || beside.join(name).is_file()
}

/// An external program's candidate, as the JSON that it sent.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Opaque(pub(crate) Arc<str>);

impl Opaque {
    /// The weights, as the list of numbers that the program gets.
    pub(crate) fn vector(network: &Network) -> Self {
        Self(serde_json::to_string(network.weights()).expect("weights are finite").into())
    }
}

/// Any arena's candidate.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Candidate {
    Table(Table),
    Network(Network),
    Opaque(Opaque),
}

macro_rules! candidates {
    ($($kind:ident),*) => {$(
        impl From<$kind> for Candidate {
            fn from(candidate: $kind) -> Self { Self::$kind(candidate) }
        }
    )*};
}
candidates!(Table, Network, Opaque);

/// A candidate, with all that it takes to play it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Saved {
    pub(crate) game: String,
    pub(crate) body: Body,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Body {
    /// Not yet checked against a game.
    Table(Vec<u8>),
    Network {
        network: Network,
        inputs: String,
        search: Search,
        temperature: f32,
    },
    Opaque(Opaque),
}

/// The JSON form. Which fields are present tells the kind of player.
#[derive(Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct PlayerFile {
    format: u32,
    game: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    inputs: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    shape: Option<ShapeFile>,
    #[serde(skip_serializing_if = "Option::is_none")]
    search: Option<Search>,
    #[serde(skip_serializing_if = "Option::is_none")]
    temperature: Option<f32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    weights: Option<Vec<f32>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    table: Option<Vec<u8>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    candidate: Option<Box<RawValue>>,
}

impl PlayerFile {
    /// How many kinds of player it has fields of.
    fn kinds(&self) -> usize {
        let is_network = self.inputs.is_some()
            || self.shape.is_some()
            || self.weights.is_some()
            || self.search.is_some()
            || self.temperature.is_some();
        usize::from(is_network)
            + usize::from(self.table.is_some())
            + usize::from(self.candidate.is_some())
    }
}

#[derive(Serialize, Deserialize)]
#[serde(tag = "layout", rename_all = "lowercase", deny_unknown_fields)]
enum ShapeFile {
    Layered { inputs: usize, hidden: usize },
    Complete { inputs: usize, nodes: usize, bias: bool },
}

impl ShapeFile {
    fn checked(self) -> std::result::Result<Shape, Invalid> {
        match self {
            Self::Layered { inputs, hidden } => Shape::new(inputs, Layout::Layered { hidden }),
            Self::Complete { inputs, nodes, bias } => {
                Shape::new(inputs, Layout::Complete { nodes, bias })
            }
        }
    }
}

impl Saved {
    /// `candidate` as a player of this kind.
    pub(crate) fn new(game: &str, player: &Player, candidate: Candidate) -> Self {
        let body = match candidate {
            Candidate::Table(table) => Body::Table(table.takes().to_vec()),
            Candidate::Opaque(opaque) => Body::Opaque(opaque),
            Candidate::Network(vector) if *player == Player::Opaque => {
                Body::Opaque(Opaque::vector(&vector))
            }
            Candidate::Network(network) => {
                let parts = player.blueprint().expect("networks come from a network player");
                Body::Network {
                    network,
                    inputs: parts.inputs.into(),
                    search: parts.search.clone(),
                    temperature: parts.design.style.temperature,
                }
            }
        };
        Self { game: game.into(), body }
    }

    /// Says so, if it is a player of another game than that called `name`.
    pub(crate) fn check_game(&self, name: &str) -> std::result::Result<(), String> {
        if self.game.eq_ignore_ascii_case(name) {
            return Ok(());
        }
        Err(format!("it is a player of {}, not of {name}", self.game))
    }

    pub(crate) fn read(path: &Path) -> Result<Self> {
        Self::parse(&text::read(path, text::DATA_BYTES)?)
            .map_err(|cause| Error::in_file(path, cause))
    }

    pub(crate) fn parse(json: &str) -> std::result::Result<Self, String> {
        let file: PlayerFile = text::parse_json(json)?;
        if file.game.is_empty() {
            return Err("a player file names its `game`".into());
        }
        if file.kinds() > 1 {
            return Err(
                "a player file has only one of a network's fields, a `table` and a `candidate`"
                    .into(),
            );
        }
        let body = match file {
            PlayerFile { table: Some(takes), .. } => Body::Table(takes),
            PlayerFile { candidate: Some(json), .. } => Body::Opaque(Opaque(json.get().into())),
            PlayerFile {
                inputs: Some(inputs),
                shape: Some(shape),
                weights: Some(weights),
                search,
                temperature,
                ..
            } => {
                let network = shape
                    .checked()
                    .and_then(|shape| Network::new(shape, &weights))
                    .map_err(|fault| fault.to_string())?;
                Body::Network {
                    network,
                    inputs,
                    search: search.unwrap_or_default(),
                    temperature: temperature.unwrap_or(0.0),
                }
            }
            _ => return Err(
                "a player file has `inputs`, `shape` and `weights`, or a `table`, or a `candidate`"
                    .into(),
            ),
        };
        Ok(Self { game: file.game, body })
    }

    pub(crate) fn to_json(&self) -> String {
        let mut file =
            PlayerFile { format: FORMAT, game: self.game.clone(), ..PlayerFile::default() };
        match self.body.clone() {
            Body::Table(takes) => file.table = Some(takes),
            Body::Opaque(opaque) => {
                file.candidate = RawValue::from_string(opaque.0.to_string()).ok()
            }
            Body::Network { network, inputs, search, temperature } => {
                let count = network.shape().inputs();
                file.shape = match network.shape().layout() {
                    Layout::Layered { hidden } => {
                        Some(ShapeFile::Layered { inputs: count, hidden })
                    }
                    Layout::Complete { nodes, bias } => {
                        Some(ShapeFile::Complete { inputs: count, nodes, bias })
                    }
                    _ => None,
                };
                file.inputs = Some(inputs);
                file.weights = Some(network.weights().to_vec());
                file.search = Some(search).filter(|search| *search != Search::default());
                file.temperature = Some(temperature).filter(|&temperature| temperature > 0.0);
            }
        }
        serde_json::to_string(&file).expect("a player is plain data") + "\n"
    }
}

#[cfg(test)]
mod tests {
    use m2ical_montecarlo::Seed;
    use proptest::prelude::*;

    use super::*;

    fn player(size: usize, complete: bool, seed: u64) -> Saved {
        let layout = if complete {
            Layout::Complete { nodes: size + 1, bias: seed.is_multiple_of(2) }
        } else {
            Layout::Layered { hidden: size }
        };
        let network =
            Network::random(Shape::new(3, layout).unwrap(), 7.3, &mut Seed::new(seed).stream());
        let search = Search { depth: 1 + (seed % 3) as u32, ..Search::default() };
        Saved {
            game: "any".into(),
            body: Body::Network { network, inputs: "sides".into(), search, temperature: 0.0 },
        }
    }

    #[test]
    fn a_file_of_two_kinds_is_refused() {
        let both = player(2, false, 1).to_json().replacen('{', r#"{"table":[1,1],"#, 1);
        assert!(Saved::parse(&both).unwrap_err().contains("only one of"));
    }

    proptest! {
        #![proptest_config(crate::seeded(500))]

        #[test]
        fn what_is_written_reads_back(size in 0..6usize, complete: bool, seed: u64) {
            let saved = player(size, complete, seed);
            prop_assert_eq!(Saved::parse(&saved.to_json()), Ok(saved));
        }

        #[test]
        fn a_damaged_file_is_refused_or_is_a_player(seed: u64, at: prop::sample::Index, damage in "[-0-9e\",:}é]{0,3}") {
            let mut json = player(2, false, seed).to_json();
            let at = at.index(json.len() - 1);
            prop_assert!(Saved::parse(&json[..at]).is_err());
            json.replace_range(at..=at, &damage);
            if let Ok(saved) = Saved::parse(&json) {
                prop_assert_eq!(Saved::parse(&saved.to_json()), Ok(saved));
            }
        }
    }
}
