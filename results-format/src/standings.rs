//! The results of a tournament.

use crate::stored::stored;
use m2ical_montecarlo::Rating;
use serde::{Deserialize, Serialize};

stored! {
    /// A tournament's results.
    #[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
    pub struct Standings, built from StandingsParts {
        /// The champions in order, and then the other players.
        pub players: Vec<Rated>,
        /// One for each length of match.
        pub grids: Vec<Grid>,
        /// The champions against those just before them.
        pub predecessors: Option<Predecessors>,
        /// The most that the chance of finding a false cycle in a grid can be.
        pub alpha: f64,
        /// The first seat's advantage in the longest matches. Older folders lack it, and so do
        /// matches of one game.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        pub first_seat: Option<Rating>,
    }
}

stored! {
    /// A player's Bradley-Terry rating, from the longest matches.
    #[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
    pub struct Rated, built from RatedParts {
        /// Who.
        pub name: String,
        /// On the Elo scale, with the field's mean at 0.
        pub elo: f64,
        /// Its interval.
        pub interval: [f64; 2],
        /// Its share of the Nash equilibrium of greatest entropy. Older folders lack it.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        pub nash_weight: Option<f64>,
        /// Its mean lead in Elo over that equilibrium, which is at most 0. Older folders lack it.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        pub nash_average: Option<f64>,
    }
}

stored! {
    /// A round robin at one length of match.
    #[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
    pub struct Grid, built from GridParts {
        /// The length. An exact match stops after one game from each seat.
        pub games: u64,
        /// Each row's score against each column.
        pub scores: Vec<Vec<f64>>,
        /// Triples that beat each other in a circle, at face value.
        pub apparent_cycles: usize,
        /// A shortest cycle beyond doubt through each player that is on one: players from 0, each
        /// beating the next.
        pub cycles: Vec<Vec<usize>>,
        /// The triples that beat each other in a circle beyond doubt. Older folders lack it.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        pub sure_triples: Option<usize>,
        /// The matches between deterministic players, whose results owe nothing to chance.
        #[serde(default)]
        pub exact_matches: usize,
    }
}

stored! {
    /// Each champion against its two predecessors.
    #[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
    pub struct Predecessors, built from PredecessorsParts {
        /// Games in a match.
        pub games: u64,
        /// For each champion, its score against the one before and the one before that.
        pub scores: Vec<[Option<f64>; 2]>,
        /// The cycles among these matches that are beyond doubt.
        pub cycles: Vec<Vec<usize>>,
        /// The matches between deterministic players, whose results owe nothing to chance.
        #[serde(default)]
        pub exact_matches: usize,
    }
}
