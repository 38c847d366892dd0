//! Well-known formats that are not text, told by their first bytes.

const WORKBOOK: &str = "save it as .xlsx or CSV";

/// A format's first bytes, what to call it, and the way to a file that can be read.
const FORMATS: [(&[u8], &str, &str); 16] = [
    (b"PAR1\x15", "a Parquet file", "convert it with `pandas.read_parquet(FILE).to_csv(NEW)`"),
    (
        b"ARROW1\0",
        "an Arrow or Feather file",
        "convert it with `pandas.read_feather(FILE).to_csv(NEW)`",
    ),
    (b"\x89HDF\r\n", "an HDF5 file", "convert it with `pandas.read_hdf(FILE).to_csv(NEW)`"),
    (
        b"SQLite format 3\0",
        "an SQLite database",
        "export a table with `sqlite3 -header -csv FILE 'select * from TABLE'`",
    ),
    (b"MATLAB 5.0 MAT-file", "a MATLAB file", "save it with `writematrix` or `writetable`"),
    (b"MATLAB 7.3 MAT-file", "a MATLAB file", "save it with `writematrix` or `writetable`"),
    (b"X\n\0\0\0", "R's own format", "save it with `write.csv`"),
    (b"RDX3\nX\n", "R's own format", "save it with `write.csv`"),
    (b":W&B\xe1\xbe", "a Weights & Biases run", "export its history as CSV"),
    (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "an .xls workbook, or one with a password", WORKBOOK),
    (b"\x28\xb5\x2f\xfd", "packed by Zstandard", "unpack it with `zstdcat`"),
    (b"BZh91AY", "packed by bzip2", "unpack it with `bzcat`"),
    (b"\xfd7zXZ", "packed by xz", "unpack it with `xzcat`"),
    (b"7z\xbc\xaf\x27\x1c", "a 7-Zip archive", "unpack it with `7z x`"),
    (b"\x93NUMPY", "a NumPy array", "text is needed here"),
    (b"PK\x03\x04", "a zip archive", "unpack it with `unzip`"),
];
/// What the start of a zip archive shows of what it really is.
const IN_ARCHIVES: [(&[u8], &str, &str); 4] = [
    (b"opendocument.spreadsheet", "an .ods workbook", WORKBOOK),
    (b"workbook.bin", "an .xlsb workbook", WORKBOOK),
    (b"[Content_Types].xml", "an Office document", "save it as CSV"),
    (
        b"data.pkl",
        "a PyTorch pickle, which is never loaded",
        "save its numbers as CSV, JSON or .npy",
    ),
];
const SEARCHED_BYTES: usize = 4096;

/// If a file that starts with these `bytes` is in a well-known format other than text, says which,
/// and how to convert it.
pub fn binary_format(bytes: &[u8]) -> Option<String> {
    if let [0x80, 2..=5, ..] = bytes {
        return Some(
            "this is a pickle, which is never loaded; save its numbers as CSV, JSON or .npy".into(),
        );
    }
    let head = &bytes[..bytes.len().min(SEARCHED_BYTES)];
    let is_inside = |mark: &[u8]| {
        head.starts_with(b"PK\x03\x04") && head.windows(mark.len()).any(|part| part == mark)
    };
    let archive = IN_ARCHIVES.iter().find(|(mark, ..)| is_inside(mark));
    let (_, name, advice) =
        archive.or_else(|| FORMATS.iter().find(|(magic, ..)| head.starts_with(magic)))?;
    Some(format!("this is {name}; {advice}"))
}
