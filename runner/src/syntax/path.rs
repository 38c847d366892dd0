//! Paths to fields, such as `learner.pool.opponents` and `measure.panel.0`.

/// Whether setting `outer` also sets `inner`: they are one field, or `outer` holds `inner`.
pub(crate) fn covers(outer: &str, inner: &str) -> bool {
    outer == inner || below(outer, inner).is_some()
}

/// The rest of the way from `outer` to `inner`, if `outer` holds it.
pub(crate) fn below<'a>(outer: &str, inner: &'a str) -> Option<&'a str> {
    inner.strip_prefix(outer)?.strip_prefix('.')
}
