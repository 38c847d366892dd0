//! Keeps two populations close enough in strength to rank each other.
//!
//! Shared fitness counts only matches won. Once one population is well ahead, the other wins none,
//! and neither has anything left to select on: they have *disengaged*.

use super::{League, Team, Vacancy};

/// A population lags while its mean score against the other is below this.
const LAGGING_SCORE: f64 = 0.4;
/// The populations are disengaged while this share of one that lags wins no match: 13 of 15.
const WINLESS_SHARE: f64 = 0.85;

impl<C> Team<C> {
    /// A member's score in each match against the other population.
    fn against_other_team(&self, member: usize) -> &[f64] {
        &self.scores[member][..self.members.len()]
    }

    fn member_score(&self, member: usize) -> f64 {
        self.against_other_team(member).iter().sum::<f64>() / self.members.len() as f64
    }

    fn mean_score(&self) -> f64 {
        let size = self.members.len();
        (0..size).map(|member| self.member_score(member)).sum::<f64>() / size as f64
    }

    fn lags(&self) -> bool {
        self.mean_score() < LAGGING_SCORE
    }

    fn winless_share(&self) -> f64 {
        let size = self.members.len();
        let is_winless =
            |&member: &usize| self.against_other_team(member).iter().all(|&score| score <= 0.5);
        (0..size).filter(is_winless).count() as f64 / size as f64
    }

    /// The least fit member, and among equals the one with the lowest score.
    fn worst_by_score(&self) -> usize {
        let worse = |&a: &usize, &b: &usize| {
            let by_score = || self.member_score(b).total_cmp(&self.member_score(a));
            self.fitness[b].total_cmp(&self.fitness[a]).then_with(by_score)
        };
        (0..self.members.len()).max_by(worse).unwrap_or(0)
    }
}

impl<C: Clone> League<C> {
    /// Whether there are two populations, and each has had as many newcomers as it has members.
    /// Until then a lead is mostly the luck of the first draw.
    fn is_past_first_generation(&self) -> bool {
        self.teams.len() == 2 && self.newcomers >= 2 * self.teams[0].members.len() as u64
    }

    /// The population that has fallen behind the other, if one has.
    pub(in crate::coevolution) fn lagging_team(&self) -> Option<usize> {
        self.is_past_first_generation().then(|| self.teams.iter().position(Team::lags))?
    }

    /// As [`vacancy`](Self::vacancy), but a population that lags gets every newcomer, and scores
    /// break ties in fitness. Otherwise members without a win would all tie, and only one of them
    /// would ever be replaced.
    pub(in crate::coevolution) fn balanced_vacancy(&self) -> Vacancy {
        let in_turn = self.vacancy();
        if !self.is_past_first_generation() {
            return in_turn;
        }
        let team = self.lagging_team().unwrap_or(in_turn.team);
        Vacancy { team, slot: self.teams[team].worst_by_score() }
    }

    /// Whether there are two populations, and nearly all of one wins no match because it lags.
    /// Equals who tie every match, as perfect players do, are not disengaged.
    pub(in crate::coevolution) fn is_disengaged(&self) -> bool {
        let is_outclassed = |team: &Team<C>| team.lags() && team.winless_share() >= WINLESS_SHARE;
        self.teams.len() == 2 && self.teams.iter().any(is_outclassed)
    }
}
