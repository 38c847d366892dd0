//! The odds of a match as Oon (2007) prints them, in eq. 4.3, 8.2, 9.2 and 9.4.

use crate::rule::PairOdds;
use crate::{Invalid, Rule};

/// The sum has a term for each pair of counts, so its cost grows with the square of the games.
const MOST_GAMES: u32 = 100;

/// Checks that the printed formula covers `rule`.
pub(crate) fn check(rule: &Rule) -> Result<(), Invalid> {
    let cause = format_args!(
        "the printed formula is for a count of wins in up to {MOST_GAMES} games, and not for {rule}"
    );
    Invalid::unless(rule.is_count() && rule.games() <= MOST_GAMES, "printed_odds", cause)
}

/// The sum of pⁱ (1 − p)ᵃ⁻ⁱ qʲ (1 − q)ᵇ⁻ʲ over all i + j that reach the rule's wins. The challenger
/// wins each of a games as first with chance p, and each of b as second with chance q.
///
/// Each term lacks the factor C(a, i) C(b, j), so it counts only one order of the wins.
pub(crate) fn success(rule: &Rule, pair: &PairOdds) -> f64 {
    let (wins, as_first, as_second) = rule.terms();
    let draw = if rule.half_draws() { 0.5 } else { 0.0 };
    let score = |[_, draws, wins]: [f64; 3]| wins + draw * draws;
    let first = score(pair.map(|row| row.iter().sum()));
    let second = score(std::array::from_fn(|outcome| pair.iter().map(|row| row[outcome]).sum()));
    let in_one_order = |chance: f64, won: u32, games: u32| {
        libm::pow(chance, won.into()) * libm::pow((1.0 - chance).max(0.0), (games - won).into())
    };
    let mut total = 0.0;
    for won_first in 0..=as_first {
        for won_second in wins.saturating_sub(won_first)..=as_second {
            total += in_one_order(first, won_first, as_first)
                * in_one_order(second, won_second, as_second);
        }
    }
    total
}

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;

    use super::*;

    #[test]
    fn the_sum_is_the_three_printed_terms() {
        let p: f64 = 0.6;
        let q: f64 = 0.3;
        let pair = [1.0 - p, 0.0, p].map(|first| [1.0 - q, 0.0, q].map(|second| first * second));
        for each_seat in [2, 3, 4] {
            let rule = Rule::new(2 * each_seat - 1, each_seat, each_seat).unwrap();
            let all = |chance| libm::pow(chance, each_seat.into());
            let all_but_one = |chance: f64| all(chance) / chance * (1.0 - chance);
            let printed = all_but_one(q) * all(p) + all(q) * all_but_one(p) + all(q) * all(p);
            assert_abs_diff_eq!(success(&rule, &pair), printed, epsilon = 1e-15);
        }
    }
}
