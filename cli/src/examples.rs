//! The `examples` command, which lists or prints the bundled experiments.

use m2ical_report::table;
use m2ical_runner::Error;
use serde::Serialize;

use crate::session::{Done, Session};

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

#[derive(Serialize)]
struct List {
    examples: Vec<Listed>,
}

#[derive(Serialize)]
struct Listed {
    name: &'static str,
    about: &'static str,
}

#[derive(Serialize)]
struct Example {
    name: &'static str,
    text: &'static str,
}

impl Examples {
    pub(crate) fn run(self, session: &Session) -> Done {
        let Some(name) = self.name else {
            let examples = BUNDLED.iter().map(|&(name, text)| Listed { name, about: about(text) });
            let list = List { examples: examples.collect() };
            let row = |example: &Listed| vec![example.name.into(), example.about.into()];
            let rows: Vec<_> = list.examples.iter().map(row).collect();
            return session.result(&list, table(&rows));
        };
        let found = BUNDLED.iter().find(|(bundled, _)| *bundled == name.trim_end_matches(".ron"));
        let (name, text) = found.ok_or_else(|| {
            Error::Input(format!("there is no example {name:?}; `m2ical examples` lists them"))
        })?;
        session.result(&Example { name, text }, [text.trim_end().to_string()])
    }
}
