//! One table of runs, written in every layout and dialect, reads back as the same numbers.

use std::io::Write;
use std::path::Path;

use m2ical_input::{LogOptions, Logs};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};

/// For each run, its steps and its values in hundredths.
type Runs = Vec<Vec<(u64, i32)>>;

#[derive(Clone, Copy, Debug)]
enum Layout {
    Long,
    LongByTime,
    Joined,
    RowNames,
    CommentedHeader,
    FileEach,
    FolderEach,
    Wide,
    WeightsAndBiases,
    JsonLines,
    Events,
}

#[derive(Clone, Debug)]
struct Dialect {
    delimiter: u8,
    has_decimal_comma: bool,
    quotes_all: bool,
    line_end: &'static str,
    title: &'static str,
    missing: &'static str,
    is_utf16: bool,
    is_gzipped: bool,
    /// Put after the number of each run.
    name: &'static str,
}

prop_compose! {
    fn dialect()(
        delimiter in select(b",;\t| ".to_vec()),
        [has_decimal_comma, quotes_all, is_utf16, is_gzipped] in any::<[bool; 4]>(),
        line_end in select(vec!["\n", "\r\n", "\r"]),
        title in select(vec!["", "Logs of May, 2026\n\n", "# it's \"a comment\n"]),
        missing in select(vec!["NA", "nan", "null"]),
        name in select(vec!["", " é", "|a", ";b;c", ",x", "\"q\"", "\nsecond line"]),
    ) -> Dialect {
        Dialect { delimiter, has_decimal_comma, quotes_all, line_end, title, missing, is_utf16, is_gzipped, name }
    }
}

fn runs() -> impl Strategy<Value = Runs> {
    let later = prop::collection::btree_map(1_u64..3000, -99_999..99_999, 1..8);
    // Each starts at 0, with a value that keeps the table in its own units.
    let run = later.prop_map(|later| [(0, -500)].into_iter().chain(later).collect());
    prop::collection::vec(run, 2..5)
}

fn value(hundredths: i32) -> f64 {
    f64::from(hundredths) / 100.0
}

impl Dialect {
    fn number(&self, hundredths: i32) -> String {
        let text = value(hundredths).to_string();
        if self.has_decimal_comma { text.replace('.', ",") } else { text }
    }

    /// By the `csv` crate.
    fn table(&self, rows: &[Vec<String>]) -> String {
        let quotes =
            if self.quotes_all { csv::QuoteStyle::Always } else { csv::QuoteStyle::Necessary };
        let mut builder = csv::WriterBuilder::new();
        builder.delimiter(self.delimiter).quote_style(quotes).flexible(true);
        let mut writer = builder.from_writer(Vec::new());
        rows.iter().for_each(|row| writer.write_record(row).unwrap());
        String::from_utf8(writer.into_inner().unwrap()).unwrap()
    }

    fn save_text(&self, path: &Path, text: &str) {
        let text = text.replace('\n', self.line_end);
        match self.is_utf16 {
            true => self.save(path, text.encode_utf16().flat_map(u16::to_le_bytes).collect()),
            false => self.save(path, text.into_bytes()),
        }
    }

    fn save_table(&self, path: &Path, rows: &[Vec<String>]) {
        self.save_text(path, &format!("{}{}", self.title, self.table(rows)));
    }

    fn save(&self, path: &Path, mut bytes: Vec<u8>) {
        if self.is_gzipped {
            let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
            packer.write_all(&bytes).unwrap();
            bytes = packer.finish().unwrap();
        }
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, bytes).unwrap();
    }
}

fn names<const N: usize>(names: [&str; N]) -> Vec<String> {
    names.map(String::from).into()
}

/// A scalar's event in its frame, byte by byte.
fn event(step: u64, scalar: f32) -> Vec<u8> {
    let field = |key: u8, body: &[u8]| [&[key, body.len() as u8], body].concat();
    let value = [&field(0x0a, b"reward")[..], &[0x15], &scalar.to_le_bytes()].concat();
    let step = [0x10, step as u8 | 0x80, (step >> 7) as u8];
    let data = [&step[..], &field(0x2a, &field(0x0a, &value))].concat();
    let checked = |bytes: &[u8]| {
        let checksum = crc32c::crc32c(bytes).rotate_right(15).wrapping_add(0xa282_ead8);
        [bytes, &checksum.to_le_bytes()].concat()
    };
    [checked(&(data.len() as u64).to_le_bytes()), checked(&data)].concat()
}

fn wide_rows(runs: &Runs, dialect: &Dialect, copies: usize) -> Vec<Vec<String>> {
    let steps: std::collections::BTreeSet<u64> =
        runs.iter().flatten().map(|point| point.0).collect();
    let row = |step: u64| {
        let cells = runs.iter().flat_map(|run| {
            let point = run.iter().find(|point| point.0 == step);
            vec![point.map_or(dialect.missing.into(), |point| dialect.number(point.1)); copies]
        });
        [step.to_string()].into_iter().chain(cells).collect()
    };
    steps.into_iter().map(row).collect()
}

fn write(runs: &Runs, layout: Layout, dialect: &Dialect, folder: &Path) {
    let path = folder.join("logs.csv");
    let name = |run: usize| format!("{run}{}", dialect.name);
    let rows_of = |run: usize| -> Vec<Vec<String>> {
        let row =
            |&(step, value): &(u64, i32)| vec![name(run), step.to_string(), dialect.number(value)];
        runs[run].iter().map(row).collect()
    };
    let mut long: Vec<Vec<String>> = (0..runs.len()).flat_map(rows_of).collect();
    let header = vec![names(["seed", "step", "reward"])];
    match layout {
        Layout::Long => dialect.save_table(&path, &[header, long].concat()),
        Layout::LongByTime => {
            long.sort_by_key(|row| std::cmp::Reverse(row[1].parse::<u64>().unwrap()));
            long.push(vec![name(0), "5000".into(), dialect.missing.into()]);
            dialect.save_table(&path, &[header, long].concat());
        }
        Layout::Joined => {
            let sections = (0..runs.len()).flat_map(|run| {
                let mut section = [header.clone(), rows_of(run)].concat();
                section.iter_mut().for_each(|row| row.rotate_left(run % 3));
                section
            });
            dialect.save_table(&path, &sections.collect::<Vec<_>>());
        }
        Layout::RowNames => {
            long.iter_mut().zip(1..).for_each(|(row, number)| row.insert(0, number.to_string()));
            dialect.save_table(&path, &[header, long].concat());
        }
        Layout::CommentedHeader => {
            let names = ["seed", "step", "reward"].join(&char::from(dialect.delimiter).to_string());
            dialect.save_text(&path, &format!("# {names}\n{}", dialect.table(&long)));
        }
        Layout::FileEach | Layout::FolderEach => {
            for run in 0..runs.len() {
                let mut rows = [header.clone(), rows_of(run)].concat();
                rows.iter_mut().for_each(|row| drop(row.remove(0)));
                let ending =
                    if matches!(layout, Layout::FileEach) { ".csv" } else { "/progress.csv" };
                dialect.save_table(&folder.join(format!("{run}{ending}")), &rows);
            }
        }
        Layout::Wide => {
            let header =
                ["step".into()].into_iter().chain((0..runs.len()).map(|run| format!("seed_{run}")));
            dialect
                .save_table(&path, &[vec![header.collect()], wide_rows(runs, dialect, 1)].concat());
        }
        Layout::WeightsAndBiases => {
            let columns =
                |run| ["", "__MIN", "__MAX"].map(|end| format!("{} - reward{end}", name(run)));
            let header = ["Step".into()].into_iter().chain((0..runs.len()).flat_map(columns));
            dialect
                .save_table(&path, &[vec![header.collect()], wide_rows(runs, dialect, 3)].concat());
        }
        Layout::JsonLines => {
            let lines = runs.iter().enumerate().flat_map(|(run, points)| {
                points.iter().map(move |&(step, hundredths)| {
                    let object = serde_json::json!({"seed": name(run), "step": step, "reward": value(hundredths)});
                    format!("{object}\n")
                })
            });
            dialect.save_text(&folder.join("logs.jsonl"), &lines.collect::<String>());
        }
        Layout::Events => {
            for (run, points) in runs.iter().enumerate() {
                let events =
                    points.iter().flat_map(|&(step, each)| event(step, value(each) as f32));
                dialect
                    .save(&folder.join(format!("{run}/events.out.tfevents.1")), events.collect());
            }
        }
    }
}

fn layout() -> impl Strategy<Value = Layout> {
    use Layout::*;
    select(vec![
        Long,
        LongByTime,
        Joined,
        RowNames,
        CommentedHeader,
        FileEach,
        FolderEach,
        Wide,
        WeightsAndBiases,
        JsonLines,
        Events,
    ])
}

/// Bytes that mean something to some reader.
fn damage() -> impl Strategy<Value = Vec<(prop::sample::Index, &'static [u8])>> {
    let texts = [
        "",
        "\"",
        ",",
        ";",
        "\n",
        "#",
        "\n# ",
        " ",
        "\0",
        "é",
        "e400",
        "%",
        "{",
        "[",
        "NaN",
        "-",
        " - ",
        "\nstep,reward\n",
        "\nr,l,t\n",
        "\\",
    ];
    prop::collection::vec(
        (any::<prop::sample::Index>(), select(texts.map(str::as_bytes).to_vec())),
        1..5,
    )
}

proptest! {
    #![proptest_config(Config { cases: 2000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn every_layout_and_dialect_gives_the_same_numbers(runs in runs(), layout in layout(), dialect in dialect()) {
        let folder = tempfile::tempdir().unwrap();
        write(&runs, layout, &dialect, folder.path());
        let logs = Logs::read_groups(&[folder.path()], &LogOptions::default());
        let expected: Vec<Vec<(u64, f64)>> =
            runs.iter().map(|run| run.iter().map(|&(step, each)| (step, value(each))).collect()).collect();
        prop_assert_eq!(logs.map(|mut groups| groups.remove(0).runs), Ok(expected));
    }

    #[test]
    fn damaged_files_are_read_soundly_or_refused(
        runs in runs(), layout in layout(), dialect in dialect(), damage in damage(), wide in any::<bool>(),
    ) {
        let folder = tempfile::tempdir().unwrap();
        write(&runs, layout, &dialect, folder.path());
        let entries = walkdir::WalkDir::new(folder.path()).sort_by_file_name().into_iter().flatten();
        let path = entries.filter(|entry| entry.file_type().is_file()).last().unwrap().into_path();
        let mut bytes = std::fs::read(&path).unwrap();
        for (place, text) in damage {
            let start = place.index(bytes.len() + 1);
            bytes.splice(start..bytes.len().min(start + 2), text.iter().copied());
        }
        std::fs::write(&path, bytes).unwrap();

        let mut options = LogOptions::default();
        options.wide = wide;
        match Logs::read_groups(&[&path], &options) {
            Ok(groups) => for run in &groups[0].runs {
                prop_assert!(run.is_sorted_by(|a, b| a.0 < b.0) && run.iter().all(|point| point.1.is_finite()));
            },
            Err(error) => prop_assert!(error.to_string().contains(path.to_str().unwrap()), "{}", error),
        }
    }
}
