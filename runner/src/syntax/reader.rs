//! One pass of the `ron` crate's parser.

use ron::extensions::Extensions;
use serde::de::DeserializeOwned;
use serde_path_to_error::Segment;

pub(super) fn options() -> ron::Options {
    ron::Options::default()
        .with_default_extension(Extensions::IMPLICIT_SOME | Extensions::UNWRAP_VARIANT_NEWTYPES)
}

/// RON's error, and where it arose.
pub(super) struct Failure {
    pub(super) error: Box<ron::Error>,
    /// Of the field that was being read.
    pub(super) path: String,
    pub(super) line: usize,
    /// The first byte that was not read.
    pub(super) at: usize,
}

pub(super) fn read<T: DeserializeOwned>(text: &str) -> Result<T, Failure> {
    let mut reader = ron::Deserializer::from_str_with_options(text, &options()).map_err(|bad| {
        Failure { error: Box::new(bad.code), path: String::new(), line: bad.span.end.line, at: 0 }
    })?;
    let (path, error) = match serde_path_to_error::deserialize(&mut reader) {
        Ok(value) => match reader.end() {
            Ok(()) => return Ok(value),
            Err(error) => (String::new(), error),
        },
        Err(error) => (dotted(error.path()), error.into_inner()),
    };
    let at = text.len() - reader.remainder().len();
    let spanned = reader.span_error(error);
    Err(Failure { error: Box::new(spanned.code), path, line: spanned.span.end.line, at })
}

fn dotted(path: &serde_path_to_error::Path) -> String {
    let steps = path.iter().filter_map(|segment| match segment {
        Segment::Seq { index } => Some(index.to_string()),
        Segment::Map { key } => Some(key.clone()),
        Segment::Enum { .. } | Segment::Unknown => None,
    });
    steps.collect::<Vec<_>>().join(".")
}
