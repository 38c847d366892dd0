//! A match between two players: when it stops, and its result.

use m2ical_files::Result;
use m2ical_montecarlo::stats::Moments;
use m2ical_montecarlo::{Decision, Outcome, Rule, Tally, elo};
use m2ical_results::answers::{MatchResult, MeanReturn};
use m2ical_results::parts::MatchResultParts;

use crate::game::Played;

/// A match so far, for the first player.
#[derive(Default)]
pub(super) struct Standing {
    tally: Tally,
    /// Won, and lost.
    gammons: [u64; 2],
    /// Won, and lost.
    backgammons: [u64; 2],
    capped: u64,
    ended_in_opening: u64,
    /// The mean return of each pair.
    returns: Moments,
    /// Of the sequential test or the rule, if there is one.
    verdict: Option<&'static str>,
}

impl Standing {
    /// Plays the `most` games, or until a test with this `margin` decides. `batch_from(start, end)`
    /// plays some of the games with those numbers, from the first on.
    pub(super) fn under_margin(
        margin: Option<f64>,
        most: u64,
        batch_from: impl Fn(u64, u64) -> Result<Vec<Played>>,
    ) -> Result<Self> {
        let mut standing = Self::default();
        let mut decision = None;
        while standing.tally.games() < most && decision.is_none() {
            for pair in batch_from(standing.tally.games(), most)?.chunks(2) {
                standing.add_pair(pair);
                decision = margin.and_then(|margin| standing.tally.decision(margin));
                if decision.is_some() {
                    break;
                }
            }
        }
        standing.verdict = margin.map(|_| match decision {
            Some(Decision::Stronger) => "stronger",
            Some(Decision::Weaker) => "weaker",
            Some(Decision::Level) => "level",
            None => "undecided",
        });
        Ok(standing)
    }

    /// Likewise, until `rule` decides.
    pub(super) fn under_rule(
        rule: Rule,
        most: u64,
        batch_from: impl Fn(u64, u64) -> Result<Vec<Played>>,
    ) -> Result<Self> {
        let mut standing = Self::default();
        let mut batch = Ok(Vec::new());
        let mut batch_start = 0;
        let mut pair = Vec::new();
        let mut pair_round = 0;
        let mut games_left = most;
        let mut is_cut_short = false;
        let (passed, _) = rule.with_half_draws(true).decide(|round, as_first| {
            let number = 2 * u64::from(round) + u64::from(!as_first);
            if games_left > 0
                && batch.as_ref().is_ok_and(|games| number >= batch_start + games.len() as u64)
            {
                batch_start = 2 * u64::from(round);
                batch = batch_from(batch_start, u64::MAX);
            }
            // A rule cannot be left midway. Losses, which are not counted, bring it to an end.
            let (Ok(games), 1..) = (&batch, games_left) else {
                is_cut_short = true;
                return Outcome::Loss;
            };
            if std::mem::replace(&mut pair_round, round) != round {
                standing.add_pair(&std::mem::take(&mut pair));
            }
            let game = games[(number - batch_start) as usize];
            pair.push(game);
            games_left -= 1;
            game.outcome
        });
        batch?;
        if !pair.is_empty() {
            standing.add_pair(&pair);
        }
        standing.verdict = Some(match passed {
            _ if is_cut_short => "undecided",
            true => "passed",
            false => "failed",
        });
        Ok(standing)
    }

    fn add_pair(&mut self, pair: &[Played]) {
        match pair {
            [one, other] => self.tally.add(&[one.outcome, other.outcome]),
            _ => pair.iter().for_each(|alone| self.tally.add(&[alone.outcome])),
        }
        if let Some(total) = pair.iter().map(|game| game.gain).sum::<Option<f64>>() {
            self.returns = self.returns.with(total / pair.len() as f64);
        }
        for game in pair {
            self.capped += u64::from(game.capped);
            self.ended_in_opening += u64::from(game.in_opening);
            let side = usize::from(game.outcome == Outcome::Loss);
            match game.margin {
                0 | 1 => {}
                2 => self.gammons[side] += 1,
                _ => self.backgammons[side] += 1,
            }
        }
    }

    pub(super) fn into_result(self, repeated: bool) -> MatchResult {
        let Self { tally, gammons, backgammons, capped, ended_in_opening, returns, verdict } = self;
        // A score of 0 or 1 would be an infinite difference in Elo.
        let least_score = 0.25 / tally.games().max(1) as f64;
        MatchResult::from(MatchResultParts {
            games: tally.games(),
            wins: tally.count(Outcome::Win),
            draws: tally.count(Outcome::Draw),
            losses: tally.count(Outcome::Loss),
            score: tally.score(),
            interval: tally.interval(),
            elo: elo(tally.score().clamp(least_score, 1.0 - least_score)),
            elo_interval: tally.interval().map(elo),
            gammons,
            backgammons,
            capped,
            ended_in_opening,
            sprt: verdict,
            repeated,
            mean_return: (returns.count() > 0).then(|| MeanReturn::of(&returns, tally.games())),
        })
    }
}
