//! A small file that claims to be huge is refused before it takes the memory.

use crate::writers::{gzip, npy, sheet, xlsx, zip};
use crate::{assert_says, read_bytes};

const MEMORY_CAP_KB: u64 = 2_000_000;

#[track_caller]
fn assert_refused(bytes: impl AsRef<[u8]>, expected: &str) {
    assert_says(&read_bytes(bytes, "").unwrap_err(), expected);
    // Only Linux has this file.
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    if let Some(peak) = status.lines().find_map(|line| line.strip_prefix("VmHWM:")) {
        assert!(peak.trim_end_matches("kB").trim().parse::<u64>().unwrap() < MEMORY_CAP_KB);
    }
}

#[test]
fn json_has_limits_on_nesting_values_and_keys() {
    assert_refused("[".repeat(100_000), "recursion limit");
    assert_refused("{\"a\":".repeat(100_000), "recursion limit");
    assert_refused(
        gzip(format!("[{}0]", "0,".repeat(10_000_000)).as_bytes()),
        "limit of 10000000 values",
    );
    assert_refused(format!("{{\n\"{}\": [1]}}", "k".repeat(2000)), "limit of 1000 bytes");
    let records = Vec::from_iter((0..3000).map(|key| format!("{{\"k{key}\": 1}}")));
    assert_refused(format!("[{}]", records.join(",")), "limit of 2000 keys");
}

#[test]
fn a_header_cannot_claim_more_than_there_is() {
    assert_refused(npy("4000000000, 4000000000000", []), "limit of 10000000 values");
    assert_refused(npy("1000,", [0.5]), "cut short");
    assert_refused(npy("4000000000000, 0", []), "holds no rows");
    assert_refused(npy("2, 2, 2", [0.5; 8]), "over two axes");
    assert_refused(b"\x93NUMPY\x02\0\xff\xff\xff\xff", "limit of 65536 bytes");
}

#[test]
fn an_archive_cannot_unpack_past_the_limit() {
    let bomb = vec![b' '; 129 << 20];
    let mut arrays = zip(&[("a.npy", &bomb)]);
    assert_refused(&arrays, "limit of 128 MiB");
    assert_refused(xlsx(&bomb), "limit of 128 MiB");

    // The directory's entry states the size at this offset.
    let size = arrays.windows(4).rposition(|mark| mark == b"PK\x01\x02").unwrap() + 24;
    arrays[size..size + 4].copy_from_slice(&[9, 0, 0, 0]);
    assert!(read_bytes(arrays, "").is_err());
}

#[test]
fn a_far_away_cell_takes_no_memory() {
    let rows = sheet(
        &[["step", "win"], ["0", "0.5"], ["1", "0.8"]].map(|row| row.map(String::from).into()),
    );
    let with_cell =
        |at: &str| xlsx(format!("{rows}<row><c r=\"{at}\"><v>1</v></c></row>").as_bytes());
    assert_refused(
        with_cell("XFD1048576"),
        "row 1048576: a cell in column 16384 is past the limit",
    );
    assert_refused(with_cell("ZZ1048576"), "row 1048576: the row is wider");
}

#[test]
fn printed_lines_have_a_limit_on_names() {
    let lines = (0..110_000).map(|name| format!("step=1 n{name}=1\n"));
    assert_refused(String::from_iter(lines), "limit of 100000 names");
}
