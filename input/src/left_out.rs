//! Counting what a reader leaves out, so that a note can say so.

/// The rows or games that were left out for one reason.
#[derive(Default)]
pub(crate) struct LeftOut {
    count: usize,
    first_line: Option<usize>,
}

impl LeftOut {
    pub(crate) fn add(&mut self, line: usize) {
        self.count += 1;
        self.first_line.get_or_insert(line);
    }

    /// `None` if there are none. They are called `one` or `many`, as their number requires.
    pub(crate) fn note(&self, one: &str, many: &str) -> Option<String> {
        self.note_by("line", one, many)
    }

    /// Likewise, where a place is called a `unit`, and not a line.
    pub(crate) fn note_by(&self, unit: &str, one: &str, many: &str) -> Option<String> {
        self.first_line.map(|line| match self.count {
            1 => format!("left out {one}, at {unit} {line}"),
            count => format!("left out {count} {many}, the first at {unit} {line}"),
        })
    }

    pub(crate) fn note_on_rows(&self, reason: &str) -> Option<String> {
        self.note(&format!("a row {reason}"), &format!("rows {reason}"))
    }
}
