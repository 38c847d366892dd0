//! What one rule gains and costs.

use super::challengers::Challengers;
use crate::rule::{Effort, PairOdds, Prospect};
use crate::tally::expected_score;
use crate::{Invalid, Rule, elo};

/// Below this pass rate, too little is known of those who pass to describe them.
const LEAST_PASS_RATE: f64 = 1e-6;

/// The challengers that come to a gate, the games they play, and what each costs.
#[derive(Clone, Debug)]
pub struct Gate {
    challengers: Challengers,
    pub(super) draws: f64,
    cost: f64,
}

/// What a rule does, on average over the challengers.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Assessment {
    /// The rule.
    pub rule: Rule,
    /// The share of challengers that pass.
    pub pass_rate: f64,
    /// The games of a match.
    pub games: f64,
    /// The Elo gained for each candidate, passed or not.
    pub elo_per_candidate: f64,
    /// Likewise for a million games, the candidates' cost included; `None` if nothing is spent.
    pub elo_per_million_games: Option<f64>,
    /// The share of those passed that are weaker than the incumbent. This and the next two are
    /// `None` if fewer than one in a million pass.
    pub regressions: Option<f64>,
    /// The true lead of those passed.
    pub elo_of_passed: Option<f64>,
    /// How far their own matches overstate that lead; `None` if they play none.
    pub flattery: Option<f64>,
}

impl Gate {
    /// `draws` is the share of games that are drawn, each counting as half a win. `cost` is what it
    /// takes to make a candidate, in games.
    ///
    /// # Errors
    /// Unless `draws` is at least 0 and below 1, and `cost` is from 0 to 10¹².
    pub fn new(challengers: Challengers, draws: f64, cost: f64) -> Result<Self, Invalid> {
        let cause = format_args!("a share of draws must be at least 0 and below 1, not {draws}");
        Invalid::unless((0.0..1.0).contains(&draws), "draws", cause)?;
        Invalid::outside("cost", cost, 0.0..=1e12)?;
        Ok(Self { challengers, draws, cost })
    }

    /// The chance that `rule` passes a challenger who leads by this many Elo.
    pub fn pass_chance(&self, rule: Rule, lead: f64) -> f64 {
        self.prospect(rule, lead, Effort::Full).success
    }

    /// What `rule` gains and costs.
    pub fn assess(&self, rule: Rule) -> Assessment {
        self.assess_with(rule, Effort::Full)
    }

    pub(super) fn assess_with(&self, rule: Rule, effort: Effort) -> Assessment {
        let mut pass_rate = 0.0;
        let mut games = 0.0;
        let mut gain = 0.0;
        let mut regressions = 0.0;
        let mut apparent_gain = 0.0;
        for node in self.challengers.nodes(|lead| self.prospect(rule, lead, effort)) {
            let Prospect { success, passing_score, .. } = node.prospect;
            let passed = node.weight * success;
            pass_rate += passed;
            games += node.weight * node.prospect.games;
            gain += passed * node.lead;
            regressions += if node.is_weaker { passed } else { 0.0 };
            if passed > 0.0 {
                apparent_gain += passed * elo((passing_score / success).clamp(1e-6, 1.0 - 1e-6));
            }
        }
        let among_passed = |sum: f64| (pass_rate >= LEAST_PASS_RATE).then(|| sum / pass_rate);
        let spent = games + self.cost;
        Assessment {
            rule,
            pass_rate: pass_rate.min(1.0),
            games,
            elo_per_candidate: gain,
            elo_per_million_games: (spent > 0.0).then(|| 1e6 * gain / spent),
            regressions: among_passed(regressions),
            elo_of_passed: among_passed(gain),
            flattery: among_passed(apparent_gain - gain).filter(|_| games > 0.0),
        }
    }

    fn prospect(&self, rule: Rule, lead: f64, effort: Effort) -> Prospect {
        rule.with_half_draws(true).prospect(&self.pair_odds(lead), effort)
    }

    /// Two independent games. Where the lead leaves no room for so many draws, there are fewer.
    fn pair_odds(&self, lead: f64) -> PairOdds {
        let score = expected_score(lead);
        let half_draws = (self.draws / 2.0).min(score).min(1.0 - score);
        let game = [1.0 - score - half_draws, 2.0 * half_draws, score - half_draws];
        game.map(|as_first| game.map(|as_second| as_first * as_second))
    }
}
