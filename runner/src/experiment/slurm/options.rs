//! What m2ical must understand of the user's options for `sbatch`.

/// The short options of `sbatch` that take no value, and so can share a dash.
const SWITCHES: &str = "HOQsvW";

/// The options without `--quiet`, under which `sbatch` does not print the job's number.
pub(super) fn without_quiet(options: &[String]) -> Vec<String> {
    let audible = |option: &String| {
        // A long option may be cut short.
        if option.starts_with("--qu") && "--quiet".starts_with(option.as_str()) {
            return None;
        }
        let Some(letters) = option.strip_prefix('-') else { return Some(option.clone()) };
        let rest = letters.trim_start_matches(|letter| SWITCHES.contains(letter));
        let switches = letters[..letters.len() - rest.len()].replace('Q', "");
        Some(format!("-{switches}{rest}")).filter(|left| left != "-")
    };
    options.iter().filter_map(audible).collect()
}

/// The options without any `--array` or `-a`, and the value of the last.
pub(super) fn without_array(options: &[String]) -> (Vec<String>, Option<&str>) {
    let mut others = Vec::new();
    let mut array = None;
    let mut options = options.iter();
    while let Some(option) = options.next() {
        let (name, value) =
            option.split_once('=').map_or((&option[..], None), |(a, b)| (a, Some(b)));
        if name == "-a" || (name.starts_with("--ar") && "--array".starts_with(name)) {
            array = value.or_else(|| options.next().map(String::as_str));
        } else if let Some(value) = option.strip_prefix("-a") {
            array = Some(value);
        } else {
            others.push(option.clone());
        }
    }
    (others, array)
}

/// The value of the last `--time` or `-t`, which is the one that counts.
pub(super) fn wall_time(options: &[String]) -> Option<&str> {
    options.iter().enumerate().rev().find_map(|(index, option)| match option.as_str() {
        "--time" | "-t" => options.get(index + 1).map(String::as_str),
        option => option.strip_prefix("--time=").or_else(|| option.strip_prefix("-t")),
    })
}

/// A wall time in seconds, rounded up to whole minutes as Slurm does. `None` if it sets no limit
/// or cannot be read, which is for `sbatch` to judge.
pub(super) fn seconds_in(time: &str) -> Option<u64> {
    const MINUTE: u64 = 60;
    const HOUR: u64 = 60 * MINUTE;
    const DAY: u64 = 24 * HOUR;
    let numbers = time.split(['-', ':']).map(|number| number.parse::<u32>().ok());
    let numbers: Vec<u32> = numbers.collect::<Option<_>>()?;
    let units: &[u64] = match numbers.len() {
        1..=4 if time.contains('-') => &[DAY, HOUR, MINUTE, 1],
        1 | 2 => &[MINUTE, 1],
        3 => &[HOUR, MINUTE, 1],
        _ => return None,
    };
    let seconds: u64 =
        numbers.iter().zip(units).map(|(&count, unit)| u64::from(count) * unit).sum();
    (seconds > 0).then(|| seconds.next_multiple_of(MINUTE))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn words(text: &str) -> Vec<String> {
        text.split(' ').map(String::from).collect()
    }

    #[test]
    fn every_form_of_a_wall_time_is_read() {
        for (time, seconds) in [
            ("2", 120),
            ("1:01", 120),
            ("1:02:00", 3720),
            ("1-1", 90_000),
            ("0-0:3", 180),
            ("1-0:0:1", 86_460),
        ] {
            assert_eq!(seconds_in(time), Some(seconds), "{time}");
        }
        for time in ["0", "UNLIMITED", "-1", "", "1:2:3:4"] {
            assert_eq!(seconds_in(time), None, "{time}");
        }
    }

    #[test]
    fn the_last_wall_time_counts() {
        for options in ["--time=9 -t 1", "-t9 --time 1", "-t 9 -t1", "--time=1 --time-min=9"] {
            assert_eq!(wall_time(&words(options)), Some("1"), "{options}");
        }
    }

    #[test]
    fn every_form_of_an_array_is_taken_out() {
        for array in ["--array=0-15%4", "--array 0-15%4", "-a 0-15%4", "-a0-15%4", "--arr=0-15%4"] {
            let options = words(&format!("-A games {array} --account=x"));
            assert_eq!(without_array(&options), (words("-A games --account=x"), Some("0-15%4")));
        }
    }

    #[test]
    fn only_quiet_is_dropped() {
        let options = words("--quiet -Q --qui -HQ --qos=Q -pQ -QpQ Q");
        assert_eq!(without_quiet(&options), words("-H --qos=Q -pQ -pQ Q"));
    }
}
