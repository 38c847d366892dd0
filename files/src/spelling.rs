//! How a front end writes the name of an option.

use std::fmt::Display;

/// How messages write an option, so that their advice can be typed as it stands.
///
/// # Example
/// ```
/// use m2ical_files::Spelling;
///
/// assert_eq!(Spelling::Flags.of("lower_is_better"), "--lower-is-better");
/// assert_eq!(Spelling::Keywords.with("bins", 0), "bins=0");
/// assert_eq!(Spelling::Fields.with("bins", 0), "`bins: 0`");
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Spelling {
    /// As the field of a Rust struct.
    #[default]
    Fields,
    /// As a command's flag.
    Flags,
    /// As a function's keyword argument.
    Keywords,
}

impl Spelling {
    /// The option whose name in Rust is `field`.
    pub fn of(self, field: &str) -> String {
        match self {
            Self::Fields => format!("`{field}`"),
            Self::Flags => format!("--{}", field.replace('_', "-")),
            Self::Keywords => format!("{field}="),
        }
    }

    /// The same, set to `value`.
    pub fn with(self, field: &str, value: impl Display) -> String {
        match self {
            Self::Fields => format!("`{field}: {value}`"),
            Self::Flags => format!("{} {value}", self.of(field)),
            Self::Keywords => format!("{field}={value}"),
        }
    }
}
