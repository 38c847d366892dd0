//! Where a running sequential test stands, in words.

use m2ical_results::answers::{TestAnswer, TestState};

use crate::text::Text;
use crate::words::{count, plural, precise_percent};

impl From<&TestAnswer> for Text {
    fn from(test: &TestAnswer) -> Self {
        let TestAnswer { rule, games, llr, thresholds: [fail, pass], .. } = test;
        let state = match test.state {
            TestState::Passed => "has passed",
            TestState::Failed => "has failed",
            TestState::Undecided => "is undecided",
        };
        let ratio = format!(
            "The log-likelihood ratio is {llr:.3}; it fails at {fail:.3}, and passes at {pass:.3}."
        );
        let cap = |cap| format!("It was still undecided at its cap of {} games.", count(cap));
        let details =
            [Some(ratio), test.capped_at.map(cap), players(test), lead(test), Some(pairs(test))];

        let mut lines = vec![format!("{rule} {state} after {}.", plural(*games as usize, "game"))];
        lines.extend(details.into_iter().flatten().map(|line| format!("  {line}")));
        Self::new(lines, &test.warnings)
    }
}

fn players(test: &TestAnswer) -> Option<String> {
    let challenger = test.challenger.as_ref()?;
    Some(format!("The challenger is {challenger}, against {}.", test.incumbent.as_ref()?))
}

fn lead(test: &TestAnswer) -> Option<String> {
    let [low, high] = test.interval?;
    Some(format!(
        "The challenger's lead is {:+.2} ± {:.1} Elo (95%), and its chance of being stronger is {}.",
        test.elo?,
        (high - low) / 2.0,
        precise_percent(test.chance_stronger?)
    ))
}

fn pairs(test: &TestAnswer) -> String {
    match test.pairs {
        Some(pairs) => {
            let counts = pairs.map(|count| count.to_string()).join(", ");
            format!("Its pairs with 0, ½, 1, 1½ and 2 points: {counts}.")
        }
        None => "The results are not in pairs, so they are tested game by game.".into(),
    }
}
