//! A match rule, as a file gives it: by its terms, or as it is written on the command line.

use m2ical_montecarlo::{self as montecarlo, Invalid};
use serde::ser::SerializeStruct;
use serde::{Deserialize, Serialize, Serializer};

use crate::learner::Cost;

#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Rule {
    /// Such as `sprt(0,5)`, in the place of the next three.
    text: Option<String>,
    wins: u32,
    as_first: u32,
    as_second: u32,
    half_draws: bool,
    paired_dice: bool,
}

impl Default for Rule {
    fn default() -> Self {
        Self {
            text: None,
            wins: 1,
            as_first: 0,
            as_second: 1,
            half_draws: false,
            paired_dice: true,
        }
    }
}

/// Only the form in use is written.
impl Serialize for Rule {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_struct("Rule", 6)?;
        if let Some(text) = &self.text {
            fields.serialize_field("text", text)?;
        }
        if self.text.is_none() || self.has_terms() {
            fields.serialize_field("wins", &self.wins)?;
            fields.serialize_field("as_first", &self.as_first)?;
            fields.serialize_field("as_second", &self.as_second)?;
        }
        fields.serialize_field("half_draws", &self.half_draws)?;
        fields.serialize_field("paired_dice", &self.paired_dice)?;
        fields.end()
    }
}

impl Rule {
    /// The challenger must win all but one of `games`, half of them from each seat.
    pub(super) fn all_but_one(games: u32) -> Self {
        Self { wins: games - 1, as_first: games / 2, as_second: games / 2, ..Self::default() }
    }

    fn has_terms(&self) -> bool {
        let usual = Self::default();
        [self.wins, self.as_first, self.as_second] != [usual.wins, usual.as_first, usual.as_second]
    }

    pub(super) fn checked(&self, path: &str) -> Result<montecarlo::Rule, Invalid> {
        let rule = match &self.text {
            None => montecarlo::Rule::new(self.wins, self.as_first, self.as_second),
            Some(_) if self.has_terms() => {
                Err(Invalid::new("text", "give this, or wins and games, not both"))
            }
            Some(text) => text.parse().map_err(|fault| Invalid::new("", format!("{fault}"))),
        };
        let rule = rule.map_err(|fault| fault.within(path))?;
        Ok(rule.with_half_draws(self.half_draws).with_paired_dice(self.paired_dice))
    }

    /// A match stops once it is decided, so it takes fewer games than it could.
    pub(super) fn cost(&self) -> Cost {
        let games = match self.checked("") {
            Ok(rule) if rule.is_count() => (0.75 * f64::from(rule.games())).max(1.0),
            Ok(rule) => rule.usual_games(),
            Err(_) => 1.0,
        };
        Cost { games, candidates: 2.0, ..Cost::default() }
    }
}
