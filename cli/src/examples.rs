//! The `examples` command, which lists or prints the bundled experiments.

use m2ical_runner::Error;
use serde_json::json;

use crate::session::{Done, Session, pretty, table};

/// Each bundled experiment's name and text.
const BUNDLED: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/examples.rs"));

#[derive(clap::Args)]
pub(crate) struct Examples {
    /// The one to print
    name: Option<String>,
}

/// The first line of an experiment's opening comment.
fn about(text: &str) -> &str {
    text.lines().next().unwrap_or_default().trim_start_matches("// ")
}

impl Examples {
    pub(crate) fn run(self, session: &Session) -> Done {
        let Some(name) = self.name else {
            let list: Vec<_> = BUNDLED
                .iter()
                .map(|(name, text)| json!({ "name": name, "about": about(text) }))
                .collect();
            let rows: Vec<_> = BUNDLED
                .iter()
                .map(|(name, text)| vec![name.to_string(), about(text).into()])
                .collect();
            return session.result(|| pretty(json!({ "examples": list })), table(&rows));
        };
        let found = BUNDLED.iter().find(|(bundled, _)| *bundled == name.trim_end_matches(".ron"));
        let (name, text) = found.ok_or_else(|| {
            Error::Input(format!("there is no example {name:?}; `m2ical examples` lists them"))
        })?;
        session
            .result(|| pretty(json!({ "name": name, "text": text })), [text.trim_end().to_string()])
    }
}
