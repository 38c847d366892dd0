//! A match in words.

use m2ical_results::answers::{MatchAnswer, MatchOutcome, MatchResult, MeanReturn, SeatedPlayer};

use crate::text::Text;

impl From<&MatchAnswer> for Text {
    fn from(answer: &MatchAnswer) -> Self {
        let lines = match &answer.outcome {
            MatchOutcome::Pair { names, result } => {
                let mut lines = pair_lines(names, result);
                lines.extend(test_line(answer, &names[0], result));
                lines
            }
            MatchOutcome::Table { games, players } => table_lines(*games, players),
        };
        Self::new(lines, &answer.warnings)
    }
}

fn table_lines(games: u64, players: &[SeatedPlayer]) -> Vec<String> {
    let mut lines = vec![format!("{games} games, with each player in each seat on each deal:")];
    for SeatedPlayer { name, mean_return } in players {
        lines.push(format!("  {name}: {}", return_in_words(mean_return)));
    }
    lines
}

fn pair_lines([one, other]: &[String; 2], result: &MatchResult) -> Vec<String> {
    let [low, high] = result.interval;
    let mut lines = vec![
        format!(
            "{one} against {other}: {} games, {} won, {} drawn, {} lost",
            result.games, result.wins, result.draws, result.losses
        ),
        format!("  score {:.4} (95% interval {low:.4} to {high:.4})", result.score),
        format!("  Elo {}", elo_in_words(result)),
    ];
    if let Some(found) = &result.mean_return {
        lines.push(format!("  {}", return_in_words(found)));
    }
    for (name, [won, lost]) in [("gammons", result.gammons), ("backgammons", result.backgammons)] {
        if won + lost > 0 {
            lines.push(format!("  {name}: {won} won, {lost} lost"));
        }
    }
    if result.capped > 0 {
        lines.push(format!("  {} of the draws were stopped by the cap on plies", result.capped));
    }
    lines
}

/// What the rule or the sequential test has decided about `player`, if there was one.
fn test_line(answer: &MatchAnswer, player: &str, result: &MatchResult) -> Option<String> {
    let decision = result.sprt?;
    Some(match &answer.rule {
        Some(rule) => format!("  {player} under the rule {rule}: {decision}"),
        None => format!(
            "  sequential test, with a margin of {} Elo: {player} is {decision}",
            answer.sprt_margin?
        ),
    })
}

fn return_in_words(found: &MeanReturn) -> String {
    let interval =
        found.interval.map(|[low, high]| format!(" (95% interval {low:+.4} to {high:+.4})"));
    format!("return {:+.4} a game{}", found.mean, interval.unwrap_or_default())
}

/// A clean sweep bounds the difference on one side only.
fn elo_in_words(result: &MatchResult) -> String {
    match result.elo_interval {
        [f64::NEG_INFINITY, f64::INFINITY] => "unknown".into(),
        [low, f64::INFINITY] => format!("{low:+.0} or more (the interval has no upper end)"),
        [f64::NEG_INFINITY, high] => format!("{high:+.0} or less (the interval has no lower end)"),
        [low, high] => format!("{:+.0} ({low:+.0} to {high:+.0})", result.elo),
    }
}
