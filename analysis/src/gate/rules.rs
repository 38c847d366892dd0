//! Match rules, as they are written.

use m2ical_files::Spelling;
use m2ical_montecarlo::Rule;

use crate::error::{Error, ErrorKind};

/// Every rule of some `lists`, each with commas between its rules.
pub(super) fn parse<'a>(
    lists: impl IntoIterator<Item = &'a str>,
    spelling: Spelling,
) -> Result<Vec<Rule>, Error> {
    let mut rules = Vec::new();
    for list in lists {
        let parsed = Rule::parse_list(list).map_err(|fault| {
            let error = Error::new(ErrorKind::Setting, "rule", Rule::explain(&fault));
            error.at(spelling.with("rule", list))
        });
        rules.extend(parsed?);
    }
    Ok(rules)
}
