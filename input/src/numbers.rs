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
    [None, Some(','), Some('.')]
        .into_iter()
        .any(|thousands| Style { thousands }.read(cell).is_some())
}

impl Style {
    /// The style of `cells`, each with its line. `whole` says that they count something.
    pub(super) fn of<'a>(
        cells: impl Iterator<Item = (usize, &'a str)>,
        whole: bool,
        delimiter: char,
    ) -> Result<Self, Fault> {
        // For the comma and the point: whether it is seen as a decimal mark.
        let mut decimal = [false; 2];
        // Likewise, the first cell where it may be either kind of mark.
        let mut doubtful = [None, None];
        // Whether every cell is like `5.000`, which is a whole number on either reading.
        let mut only_zeros = true;
        for (line, cell) in cells {
            only_zeros &= cell.ends_with("000") && cell.matches(['.', ',']).count() == 1;
            for (index, mark) in
                [',', '.'].into_iter().enumerate().filter(|(_, mark)| cell.contains(*mark))
            {
                if !in_threes(&normalised(cell), mark) {
                    decimal[index] = true;
                } else if cell.matches(mark).count() > 1 {
                    // A repeated mark divides thousands, so the other is the decimal mark.
                    decimal[1 - index] = true;
                } else {
                    doubtful[index].get_or_insert((line, cell));
                }
            }
        }
        let thousands = match (decimal, doubtful) {
            ([true, true], _) | ([false, false], [None, None]) => None,
            ([true, false], _) => Some('.'),
            ([false, true], _) => Some(','),
            // A count has no fraction, so its mark divides thousands.
            (_, [comma, _]) if whole && !only_zeros => {
                Some(if comma.is_some() { ',' } else { '.' })
            }
            (_, [None, _]) if !whole => None,
            // Semicolons divide cells where the comma is the decimal mark.
            (_, [Some(_), None]) if !whole && delimiter == ';' => None,
            (_, [Some((line, cell)), _] | [_, Some((line, cell))]) => {
                return Err(format!(
                    "line {line}: {cell:?} is ambiguous, since its mark may divide thousands or start decimals; save the numbers without thousands marks"
                ));
            }
        };
        Ok(Self { thousands })
    }

    pub(super) fn read(self, cell: &str) -> Option<Number> {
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
