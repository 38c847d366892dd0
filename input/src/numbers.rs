//! Numbers as people write them. Whether `1,500` is one and a half is decided by its neighbours.

use super::Fault;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Number {
    /// A percentage is already divided by 100.
    pub(super) value: f64,
    pub(super) percent: bool,
    /// The decimals that `value` was given with.
    pub(super) decimals: usize,
}

/// Which mark, if any, divides thousands in some cells. The other is a decimal mark.
#[derive(Clone, Copy)]
pub(super) struct Style {
    thousands: Option<char>,
}

/// The cell without its per cent sign, a spreadsheet's leading apostrophe, and the thousands marks
/// that cannot be decimal marks; and with an ASCII minus.
fn normalised(cell: &str) -> String {
    let body = cell.trim_end_matches('%').trim();
    let thousands =
        [' ', '\u{a0}', '\u{202f}', '\'', '’', '_'].into_iter().find(|&mark| in_threes(body, mark));
    body.trim_start_matches('\'')
        .chars()
        .filter(|&c| Some(c) != thousands)
        .map(|c| if c == '−' { '-' } else { c })
        .collect()
}

/// Whether `mark` is in the cell, and only where it could divide thousands.
fn in_threes(cell: &str, mark: char) -> bool {
    let whole = cell
        .trim_start_matches(['-', '+'])
        .split(|c| c != mark && (c == '.' || c == ','))
        .next()
        .unwrap_or_default();
    let Some((first, rest)) = whole.split_once(mark) else { return false };
    let digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    let leads = (1..=3).contains(&first.len()) && digits(first) && !first.starts_with('0');
    leads
        && rest.split(mark).all(|group| group.len() == 3 && digits(group))
        && !cell[cell.find(whole).unwrap_or(0) + whole.len()..].contains(mark)
}

pub(super) fn is_number(cell: &str) -> bool {
    // Most words are told at once.
    if cell.starts_with(|first: char| first.is_ascii_alphabetic()) {
        return cell.parse::<f64>().is_ok();
    }
    [None, Some(','), Some('.')]
        .into_iter()
        .any(|thousands| Style { thousands }.read(cell).is_some())
}

/// What some cells show of one mark: the comma, or the point.
#[derive(Clone, Default)]
struct MarkEvidence {
    is_decimal: bool,
    /// The line and the text of the first cell where it may be either kind of mark.
    doubtful: Option<(usize, String)>,
}

/// What a column's cells show of its [`Style`].
#[derive(Clone, Default)]
pub(super) struct Evidence {
    comma: MarkEvidence,
    point: MarkEvidence,
    has_bare_integer: bool,
    /// Whether a doubtful cell ends in 0, as `1.500` does.
    has_trailing_zero: bool,
}

impl Evidence {
    pub(super) fn see(&mut self, line: usize, cell: &str) {
        if self.point.is_decimal && !cell.contains(',') {
            return;
        }
        if !cell.contains([',', '.']) {
            self.has_bare_integer |= cell.starts_with(|first: char| first.is_ascii_digit());
            return;
        }
        let digits = normalised(cell);
        for mark in [',', '.'].into_iter().filter(|&mark| cell.contains(mark)) {
            let (this, other) = match mark {
                ',' => (&mut self.comma, &mut self.point),
                _ => (&mut self.point, &mut self.comma),
            };
            if !in_threes(&digits, mark) {
                this.is_decimal = true;
            } else if cell.matches(mark).count() > 1 {
                // A repeated mark divides thousands, so the other is the decimal mark.
                other.is_decimal = true;
            } else {
                this.doubtful.get_or_insert_with(|| (line, cell.to_string()));
                self.has_trailing_zero |= cell.ends_with('0');
            }
        }
    }

    /// The style, if the cells settle it by themselves.
    fn settled(&self) -> Option<Style> {
        let thousands = match (self.comma.is_decimal, self.point.is_decimal) {
            (true, true) => None,
            (true, false) => Some('.'),
            (false, true) => Some(','),
            (false, false) if self.first_doubt().is_none() => None,
            (false, false) => return None,
        };
        Some(Style { thousands })
    }

    fn first_doubt(&self) -> Option<&(usize, String)> {
        self.comma.doubtful.as_ref().or(self.point.doubtful.as_ref())
    }

    fn ambiguity(&self) -> Fault {
        let (line, cell) = self.first_doubt().cloned().unwrap_or_default();
        format!(
            "line {line}: {cell:?} is ambiguous, since its mark may divide thousands or start decimals; save the numbers without thousands marks"
        )
    }

    /// The style of measurements, which may have decimals.
    pub(super) fn of_values(&self, delimiter: char) -> Result<Style, Fault> {
        // Semicolons divide cells where the comma is the decimal mark.
        let is_decimal =
            self.comma.doubtful.is_none() || self.point.doubtful.is_none() && delimiter == ';';
        let decimal = is_decimal.then_some(Style { thousands: None });
        self.settled().or(decimal).ok_or_else(|| self.ambiguity())
    }

    /// The style of counts, such as steps, that stand beside these `values`.
    pub(super) fn of_counts(&self, values: &Self, delimiter: char) -> Result<Style, Fault> {
        if let Some(style) = self.settled() {
            return Ok(style);
        }
        let (mark, in_values, other_in_values) = match self.comma.doubtful {
            Some(_) => (',', &values.comma, &values.point),
            None => ('.', &values.point, &values.comma),
        };
        // Whatever writes 1.5 as `1.500` also writes 2 as `2.000`.
        if self.has_bare_integer && self.has_trailing_zero {
            return Ok(Style { thousands: Some(mark) });
        }
        if in_values.is_decimal {
            return Ok(Style { thousands: None });
        }
        let is_usual_with_delimiter = (mark == '.') == (delimiter == ';');
        match other_in_values.is_decimal || is_usual_with_delimiter {
            true => Ok(Style { thousands: Some(mark) }),
            false => Err(self.ambiguity()),
        }
    }
}

/// The usual case, read without copying: digits, with a point or none, and perhaps an exponent.
fn plain_decimal(cell: &str) -> Option<Number> {
    // The other things that parse are words, such as `inf`.
    if !cell.ends_with(|last: char| last.is_ascii_digit() || last == '.') {
        return None;
    }
    let value = cell.parse().ok()?;
    let (digits, exponent) = match cell.bytes().rposition(|byte| matches!(byte, b'e' | b'E')) {
        Some(at) => (&cell[..at], cell[at + 1..].parse::<i16>().ok()?),
        None => (cell, 0),
    };
    let point = digits.bytes().position(|byte| byte == b'.');
    let decimals = point.map_or(0, |point| digits.len() - point - 1);
    let decimals = decimals.saturating_add_signed(-isize::from(exponent));
    Some(Number { value, percent: false, decimals })
}

impl Style {
    /// Without thousands marks, as programs write numbers.
    pub(super) const PLAIN: Self = Self { thousands: None };

    /// The style of `cells`, each with its line. `whole` says that they count something.
    pub(super) fn of<'a>(
        cells: impl Iterator<Item = (usize, &'a str)>,
        whole: bool,
        delimiter: char,
    ) -> Result<Self, Fault> {
        let mut evidence = Evidence::default();
        cells.for_each(|(line, cell)| evidence.see(line, cell));
        match whole {
            true => evidence.of_counts(&Evidence::default(), delimiter),
            false => evidence.of_values(delimiter),
        }
    }

    pub(super) fn read(self, cell: &str) -> Option<Number> {
        if (self.thousands != Some('.') || !cell.contains('.'))
            && let Some(number) = plain_decimal(cell)
        {
            return Some(number);
        }
        let percent = cell.ends_with('%');
        let mut text = normalised(cell);
        if let Some(mark) = self.thousands.filter(|&mark| in_threes(&text, mark)) {
            text.retain(|c| c != mark);
        }
        let text = text.replace(',', ".");
        if let Some((numerator, denominator)) = text.split_once('/') {
            let value = f64::from(numerator.parse::<u32>().ok()?)
                / f64::from(denominator.parse::<u32>().ok()?);
            return (!percent).then_some(Number { value, percent, decimals: 15 });
        }
        let plain: f64 = text.parse().ok()?;
        let (digits, exponent) = text.split_once(['e', 'E']).unwrap_or((&text, "0"));
        let exponent = i32::from(exponent.parse::<i16>().ok()?) - if percent { 2 } else { 0 };
        // Shifting the text, and not dividing, gives 33.3% the very bits of 0.333.
        let value = format!("{digits}e{exponent}").parse().unwrap_or(plain);
        let decimals =
            digits.split_once('.').map_or(0, |(_, decimals)| decimals.len() as i32) - exponent;
        Some(Number { value, percent, decimals: decimals.max(0) as usize })
    }
}
