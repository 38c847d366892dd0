use std::fmt::Display;
use std::ops::RangeInclusive;

/// A setting that cannot work, and why.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{setting}{}{cause}", if setting.is_empty() { "" } else { ": " })]
pub struct Invalid {
    setting: String,
    cause: String,
}

impl Invalid {
    /// Blames `setting`.
    pub fn new(setting: impl Into<String>, cause: impl Display) -> Self {
        Self { setting: setting.into(), cause: cause.to_string() }
    }

    /// Blames `setting` unless `holds`.
    ///
    /// # Errors
    /// If `holds` is false.
    pub fn unless(holds: bool, setting: &str, cause: impl Display) -> Result<(), Self> {
        if holds { Ok(()) } else { Err(Self::new(setting, cause)) }
    }

    /// Blames `setting` unless its `value` is in `range`. NaN is in no range.
    ///
    /// # Errors
    /// If it is not, with the range and the value in the message.
    pub fn outside<T: PartialOrd + Display>(
        setting: &str,
        value: T,
        range: RangeInclusive<T>,
    ) -> Result<(), Self> {
        let low = range.start();
        let high = range.end();
        Self::unless(
            range.contains(&value),
            setting,
            format_args!("must be from {low} to {high}, not {value}"),
        )
    }

    /// The same fault, in a setting that is part of `parent`.
    pub fn within(self, parent: &str) -> Self {
        let dot = if self.setting.is_empty() { "" } else { "." };
        Self { setting: format!("{parent}{dot}{}", self.setting), ..self }
    }

    /// The setting's name, with dots between the levels.
    pub fn setting(&self) -> &str {
        &self.setting
    }

    /// What is wrong with it.
    pub fn cause(&self) -> &str {
        &self.cause
    }
}
