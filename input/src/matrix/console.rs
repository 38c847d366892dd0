//! What R, pandas, Julia and MATLAB add to a matrix when they print it.

use crate::Fault;
use crate::numbers::is_number;

const ELLIPSES: [&str; 6] = ["...", "..", "…", "⋯", "⋮", "⋱"];
/// The words that show a caption are within this many bytes. A row may be one word of thousands.
const CAPTION_BYTES: usize = 400;
/// A caption above the matrix is within this many lines.
const CAPTION_LINES: usize = 20;

/// Refuses a print in which dots stand for rows or columns.
pub(super) fn refuse_elision(text: &str) -> Result<(), Fault> {
    let Some(index) = text.lines().position(is_elided) else { return Ok(()) };
    Err(format!(
        "line {}: this print leaves out part of the matrix; save all of it, as with numpy.savetxt, \
         to_csv, write.csv or writedlm",
        index + 1
    ))
}

/// The line of a caption that says so, as that of R's `markovchain` package does.
pub(super) fn says_by_columns(text: &str) -> Option<usize> {
    let says_so = |line: &str| {
        let line = line.get(..CAPTION_BYTES).unwrap_or(line).to_lowercase().replace('-', " ");
        ["by cols", "by columns", "column stochastic"].iter().any(|words| line.contains(words))
    };
    text.lines().take(CAPTION_LINES).position(says_so).map(|index| index + 1)
}

fn is_elided(line: &str) -> bool {
    let words = || {
        line.split(|c: char| c.is_whitespace() || ",[]".contains(c)).filter(|word| !word.is_empty())
    };
    let is_dots = |word: &str| ELLIPSES.contains(&word);
    let may_have_dots = line.contains("..") || !line.is_ascii();
    let has_dots =
        may_have_dots && words().any(is_dots) && (words().all(is_dots) || words().any(is_number));
    !line.starts_with('#') && (has_dots || line.contains("max.print"))
}

/// A text as a plain table. Every line keeps its number.
pub(super) struct Plain {
    pub(super) text: String,
    /// The lines that were emptied, since they only describe the matrix.
    pub(super) captions: Vec<usize>,
    /// The lines of MATLAB's `Columns 1 through 7`.
    pub(super) block_starts: Vec<usize>,
}

impl Plain {
    pub(super) fn new(text: &str) -> Self {
        let mut plain = Self {
            text: String::with_capacity(text.len() + 1),
            captions: Vec::new(),
            block_starts: Vec::new(),
        };
        let is_r_sparse = text.contains("sparse Matrix of class");
        for (number, line) in (1..).zip(text.lines()) {
            let start = line.trim_start();
            let start = start.get(..CAPTION_BYTES).unwrap_or(start);
            let words: Vec<&str> = start.split_whitespace().take(5).collect();
            if is_block_start(&words) {
                plain.block_starts.push(number);
            } else if is_caption(line.trim(), &words) {
                plain.captions.push(number);
            } else if !is_rule(line) {
                plain.text += &plain_line(line, is_r_sparse);
            }
            plain.text.push('\n');
        }
        plain
    }
}

fn is_count(word: &str) -> bool {
    !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_digit())
}

fn is_block_start(words: &[&str]) -> bool {
    match words {
        ["Column", only] => is_count(only.trim_end_matches(':')),
        ["Columns", first, "through" | "and" | "to", _] => is_count(first),
        _ => false,
    }
}

fn is_caption(line: &str, words: &[&str]) -> bool {
    let is_size = |word: &str| {
        word.split_once('×').is_some_and(|(rows, columns)| is_count(rows) && is_count(columns))
    };
    match words {
        // A prompt, with the command that printed the matrix.
        [">" | ">>" | ">>>" | "julia>", command] => {
            command.starts_with(char::is_alphabetic) && !command.contains([',', ';', '|'])
        }
        // MATLAB's `P =` or `P = 2×2`, and its common factor, which no row's proportions depend on.
        [_, "="] | [_, "*"] => true,
        [_, "=", size] => is_size(size),
        // The size, in pandas and in R's Matrix package.
        [rows, "rows", "x", _, "columns]"] => rows.starts_with('['),
        [rows, "x", columns, "sparse" | "Matrix", ..] => is_count(rows) && is_count(columns),
        // Julia's `2×2 Matrix{Float64}:`, and any other line that introduces what follows.
        [first, ..] => line.ends_with(':') || is_size(first) && line.contains("Matrix"),
        [] => false,
    }
}

/// Whether the line is drawn, as under the header of a Markdown table.
fn is_rule(line: &str) -> bool {
    line.contains("---") && line.chars().all(|c| "-+:| ".contains(c))
}

/// `line` with R's `[1,]` and `[,1]` as numbers, and the dots of a sparse matrix as zeros.
fn plain_line(line: &str, is_r_sparse: bool) -> String {
    // pandas ends a line so if more columns follow below.
    let line = line.trim_end_matches(' ').strip_suffix(" \\").unwrap_or(line);
    let plain_word = |word: &str| {
        let in_brackets = word.strip_prefix('[').and_then(|word| word.strip_suffix(']'));
        let index = in_brackets.and_then(|word| word.strip_prefix(',').or(word.strip_suffix(',')));
        match (index, word.split_once("//")) {
            (Some(index), _) if is_count(index) => index.to_string(),
            (_, Some((above, below))) if is_count(above) => format!("{above}/{below}"),
            _ if word == "⋅" || is_r_sparse && word == "." => "0".to_string(),
            _ => word.to_string(),
        }
    };
    if !is_r_sparse && !['[', '⋅', '/'].iter().any(|&mark| line.contains(mark)) {
        return line.to_string();
    }
    line.split(' ').map(plain_word).collect::<Vec<_>>().join(" ")
}
