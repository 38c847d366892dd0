//! A tag pair.

/// `[Name "value"]`
pub(super) struct Tag<'a> {
    pub(super) name: &'a str,
    /// With its escapes.
    pub(super) value: &'a str,
    /// The rest of the line.
    pub(super) after: &'a str,
}

impl<'a> Tag<'a> {
    /// Many programs do not escape a quote in a value, so only `"]` ends one.
    pub(super) fn at_start_of(line: &'a str) -> Option<Self> {
        let inside = line.strip_prefix('[')?;
        let quote = inside.bytes().position(|byte| byte == b'"')?;
        let name = inside[..quote].trim_ascii();
        if name.is_empty() || name.bytes().any(|byte| matches!(byte, b'[' | b']' | b',')) {
            return None;
        }
        let quoted = &inside[quote + 1..];
        memchr::memchr_iter(b']', quoted.as_bytes()).find_map(|bracket| {
            let value = quoted[..bracket].trim_ascii_end().strip_suffix('"')?;
            let after = quoted[bracket + 1..].trim_ascii_start();
            let is_escaped = value.ends_with('\\') && !value.ends_with("\\\\") && !after.is_empty();
            (!is_escaped).then_some(Self { name, value, after })
        })
    }
}
