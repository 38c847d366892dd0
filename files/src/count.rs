//! Counts, as people write them.

/// Each suffix, with its power of ten.
const SUFFIXES: [(char, i64); 4] = [('k', 3), ('K', 3), ('M', 6), ('G', 9)];

/// Reads a whole number written as `1000`, `1_000`, `1e6`, `2.5e3`, `10k`, `10M` or `1G`. It is
/// exact: no float is involved.
///
/// # Errors
/// If the text is anything else, is not whole, is too large, or means different numbers in
/// different countries, as `1,000` and `1.000` do. The message quotes the text.
pub fn parse_count(text: &str) -> Result<u64, String> {
    let text = text.trim();
    let Some(decimal) = Decimal::read(text) else {
        let hint = if text.contains(',') { "leave out the comma, and " } else { "" };
        return Err(format!(
            "`{text}` is not a count; {hint}write a whole number such as 1000, 1_000, 1e6, 10k or 10M"
        ));
    };
    if has_point_before_thousands(text) {
        return Err(format!("`{text}` is ambiguous; write a count without the point"));
    }
    decimal.whole().map_err(|cause| format!("`{text}` {cause}"))
}

/// Whether it is like `1.000`, which is a thousand in much of the world.
fn has_point_before_thousands(text: &str) -> bool {
    let is_group = |digits: &str| digits.len() == 3 && digits.chars().all(|c| c.is_ascii_digit());
    text.split_once('.').is_some_and(|(_, fraction)| is_group(fraction))
}

/// `digits` × 10^`exponent`.
struct Decimal {
    digits: String,
    exponent: i64,
}

impl Decimal {
    fn read(text: &str) -> Option<Self> {
        let text = text.strip_prefix('+').unwrap_or(text);
        let (mantissa, power) = split_power(text)?;
        let mantissa = mantissa.replace('_', "");
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((&mantissa, ""));
        let digits = format!("{whole}{fraction}");
        let is_number = text.starts_with(|c: char| c.is_ascii_digit())
            && digits.chars().all(|c| c.is_ascii_digit());
        is_number.then(|| Self { digits, exponent: power - fraction.len() as i64 })
    }

    fn whole(&self) -> Result<u64, &'static str> {
        let significant = self.digits.trim_end_matches('0');
        if significant.is_empty() {
            return Ok(0);
        }
        let zeros = self.exponent + (self.digits.len() - significant.len()) as i64;
        if zeros < 0 {
            return Err("is not a whole number");
        }
        let scale = u32::try_from(zeros).ok().and_then(|zeros| 10_u64.checked_pow(zeros));
        let count = scale.and_then(|scale| scale.checked_mul(significant.parse().ok()?));
        count.ok_or("is too large for a count")
    }
}

/// The text before its suffix or exponent, and the power of ten that this stands for.
fn split_power(text: &str) -> Option<(&str, i64)> {
    for (suffix, power) in SUFFIXES {
        if let Some(mantissa) = text.strip_suffix(suffix) {
            return Some((mantissa, power));
        }
    }
    match text.split_once(['e', 'E']) {
        Some((mantissa, exponent)) => Some((mantissa, exponent.parse::<i32>().ok()?.into())),
        None => Some((text, 0)),
    }
}

#[cfg(test)]
mod tests {
    use super::parse_count;

    #[test]
    fn counts_are_read_exactly() {
        let cases = [
            ("0", 0),
            ("0e99", 0),
            (" +12 ", 12),
            ("5.0", 5),
            ("1_000", 1000),
            ("1e6", 1_000_000),
            ("1E+06", 1_000_000),
            ("2.5e3", 2500),
            ("2500e-2", 25),
            ("10k", 10_000),
            ("1.001K", 1001),
            ("10M", 10_000_000),
            ("1.5G", 1_500_000_000),
            ("9.007199254740993e15", (1 << 53) + 1),
            ("18446744073709551615", u64::MAX),
        ];
        for (text, count) in cases {
            assert_eq!(parse_count(text), Ok(count), "{text}");
        }
    }

    #[test]
    fn anything_else_is_refused_with_its_cause() {
        let cases: [(&str, &[&str]); 5] = [
            ("not a count", &["", "k", "-1", "1e", "e3", "10m", "1e3k", "1.2.3", "_1", "inf", "٣"]),
            ("comma", &["1,000", "1,5k"]),
            ("ambiguous", &["1.000", "2.500"]),
            ("not a whole number", &["2.5", "1e-3", "1.0005k"]),
            ("too large", &["18446744073709551616", "2e19", "1e2000000000"]),
        ];
        for (cause, texts) in cases {
            for text in texts {
                assert!(parse_count(text).unwrap_err().contains(cause), "{text}");
            }
        }
    }
}
