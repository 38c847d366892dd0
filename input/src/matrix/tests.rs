use std::sync::LazyLock;

use m2ical_files::Spelling;
use m2ical_markov::TransitionMatrix;
use proptest::prelude::*;

use super::{MatrixFile, MatrixOptions};
use crate::Fault;

const COUNTS: MatrixOptions =
    MatrixOptions { transpose: false, counts: true, spelling: Spelling::Flags };

fn parse(text: &str) -> Result<MatrixFile, Fault> {
    MatrixFile::parse(text, MatrixOptions::default())
}

#[test]
fn bad_matrices_name_the_place_and_the_cause() {
    for (text, expected) in [
        ("0.5,0.5\n\n1\n", "line 3 (row 2): it has 1 entries"),
        ("0.5,0.5\n1.5,-0.5\n", "line 2 (row 2): entry 2 is -0.5"),
        ("1.001,-0.001\n0,1\n", "entry 2 is -0.001"),
        ("0.5,0.4\n0,1\n", "line 1 (row 1): the entries sum to 0.9"),
        ("0.5,0.49\n0,1\n", "sum to 0.99"),
        ("0.5,NaN\n0,1\n", "entry 2 is NaN"),
        ("a,0.5,x\nb,0,1\n", "line 1, column 3: \"x\" is not a number"),
        ("0,1\n1,0\n0,1\n", "it has 2 entries"),
        ("1,0\n0.5,0.5\n0.2,0.8\n", "it has 2 entries"),
        ("50,50\n0,100\n", "write them with %"),
        ("-1,1\n2,-2\n", "continuous time"),
        ("", "no row"),
        (",2,3\n1,0.5,0.5\n2,0,1\n", "line 1: the labels of the rows and of the columns differ"),
        (",1,2\n0,0.5,0.5\n1,0,1\n", "\"0\" has no column, and \"2\" has no row"),
        (",A-,B\nA+,0.5,0.5\nB,0,1\n", "\"A+\" has no column"),
        (",b,a,c,d\na,0.5,0.5\nb,0,1\n", "line 1: the header has 5 labels"),
        ("from,to,p\n0,0,1\n0,1,0\n1,0,0\n", "line 4 (from \"1\")"),
        ("from,to,p\na,a,0.5\na,b,0.5\n", "line 3: the state \"b\" has no row"),
        ("from,to,p\na,a,0.5\na,a,0.5\n", "line 3: this transition is also on line 2"),
        ("from,to,year\na,a,2001\na,a,2002\n", "may count once, or have its weight in [\"year\"]"),
        ("from,to,p\na,,1\n", "line 2, column 2: the cell is empty"),
        ("stage,1,2,3\n1,40,10,0\n2,5,25,20\n", "line 1: the state \"3\" has no row"),
        (",a,b,c,d\na,0.5,0.2,0,0.3\nb,0.1,0.2,0.4,0.3\n", "the states \"c\", \"d\" have no row"),
        ("[[0.5 0.5]\n [0 1]", "line 1: the bracket that opens here is never closed"),
        ("[0.5 0.5; 0.5 0.5]'", "\"'\" follows"),
        ("np.array([[0.5, 0.5], [0, 1]], dtype=float).T", "follows"),
        ("[[1]]\n[[1]]", "line 2: \"[[1]]\" follows"),
        ("[[[1]]]", "over two dimensions"),
        ("3×3 Matrix{Float64}:\n 1.0 … 0.0\n ⋮ ⋱\n 0.0 1.0", "line 2: this print leaves out"),
        ("1 0\n0 1\n [ reached getOption(\"max.print\") -- omitted 1 row ]", "leaves out"),
        ("Column 1\n1\n0\nColumn 2\n0\n", "line 5: this block of columns has 1 rows"),
    ] {
        let fault = parse(text).expect_err(text);
        assert!(fault.contains(expected), "{text:?}: {fault}");
    }
}

#[test]
fn lists_are_read_as_pandas_polars_and_r_write_them() {
    let expected = parse("0.75,0.25\n1,0\n").unwrap().matrix;
    for text in [
        ",Var1,Var2,Freq\n1,a,a,3\n2,b,a,4\n3,a,b,1\n4,b,b,0\n",
        ",index,variable,value\n0,a,a,0.75\n1,b,a,1\n2,a,b,0.25\n3,b,b,0\n",
        "Weather,,\n,,\nfrom,to,p\na,a,0.75\na,b,0.25\nb,a,1\n",
        "state,next_state,len\na,a,3\na,b,1\nb,a,4\n",
        "state,next\n0,0.0\n0,0.0\n0,0.0\n0,1.0\n1,0.0\n",
    ] {
        assert_eq!(parse(text).expect(text).matrix, expected, "{text}");
    }
}

#[test]
fn weights_with_a_gap_are_not_passed_over() {
    let fault = parse("from,to,num\na,a,9\na,b,1\nb,a,NA\nb,b,6\n").unwrap_err();
    assert!(fault.starts_with("line 4"), "{fault}");
}

#[test]
fn a_matrix_market_file_must_hold_what_it_announces() {
    for (text, expected) in [
        ("coordinate real general\n2 2 3\n1 1 1\n2 2 1", "line 2: 3 entries are announced, but 2"),
        ("coordinate real general\n1 1 1\n1 1 1\n1 1 0", "line 4: there are more than the 1"),
        ("coordinate real general\n1 1 1\n0 0 1", "line 3: the index 0 is not from 1 to 1"),
        ("coordinate real general\n99999999 99999999 1", "at most 1000 states"),
        ("array real general\n2 3", "no square"),
        ("array complex general\n1 1\n1 0", "line 1: a Matrix Market chain is"),
    ] {
        let fault = parse(&format!("%%MatrixMarket matrix {text}")).expect_err(text);
        assert!(fault.contains(expected), "{text:?}: {fault}");
    }
}

#[test]
fn a_symmetric_file_lists_one_triangle() {
    let whole = MatrixFile::parse("0 1 1\n1 1 0\n1 0 0", COUNTS).unwrap();
    for text in [
        "array integer symmetric\n3 3\n0\n1\n1\n1\n0\n0",
        "coordinate pattern symmetric\n3 3 3\n2 1\n3 1\n2 2",
    ] {
        let file = MatrixFile::parse(&format!("%%MatrixMarket matrix {text}"), COUNTS);
        assert_eq!(file.as_ref(), Ok(&whole), "{text}");
    }
}

#[test]
fn rounded_rows_are_normalised_with_a_note() {
    let file = parse("0.333,0.333,0.333\n0,1,0\n1/3,1/3,1/3\n").unwrap();
    assert!(file.matrix.rows()[0].distance(&file.matrix.rows()[2]) < 1e-15);
    assert_eq!(file.notes, ["normalised the rows that miss 1 only by rounding (line 1)"]);
}

#[test]
fn text_that_is_left_out_is_noted() {
    let file = parse("Run 3\n,a,b\na,1,0\nb,0,1\nSource: memory").unwrap();
    assert_eq!(file.notes, ["left out the text around the matrix (line 1, 5)"]);
}

#[test]
fn labels_and_prints_give_the_same_chain() {
    let clean = parse("1 0\n0.4 0.6").unwrap().matrix;
    for (text, names) in [
        (",wet,dry\ndry,0,1\nwet,0.6,0.4", ["dry", "wet"]),
        (",Wet,DRY\ndry,0,1\nwet,0.6,0.4", ["dry", "wet"]),
        ("wet,dry,from\n0,1,dry\n0.6,0.4,wet", ["dry", "wet"]),
        (",wet,dry,note\ndry,0,1,ok\nwet,0.6,0.4,ok", ["dry", "wet"]),
        (",to b,to a\nfrom a,0,1\nfrom b,0.6,0.4", ["from a", "from b"]),
        (",Inf,10\n10,0,1\nInf,0.6,0.4", ["10", "Inf"]),
        (",1,0\n0,0,1\n1,0.6,0.4", ["0", "1"]),
        (",0.5,0.25\n0.25,0,1\n0.5,0.6,0.4", ["0.25", "0.5"]),
        (",2.0,1.0\n1,0,1\n2,0.6,0.4", ["1", "2"]),
        ("n,2+,1\n1,0,1\n2+,0.6,0.4", ["1", "2+"]),
        (",\"[5, 9)\",\"[0, 5)\"\n\"[0, 5)\",0,1\n\"[5, 9)\",0.6,0.4", ["[0, 5)", "[5, 9)"]),
        ("> 5,1,0\n< 5,0.4,0.6", ["> 5", "< 5"]),
        (",a,b\n0,1,0\n1,0.4,0.6", ["a", "b"]),
        (",0,1\na,1,0\nb,0.4,0.6", ["a", "b"]),
        ("Transition matrix\n1 0\n0.4 0.6", ["0", "1"]),
        // R
        ("\"\",\"V1\",\"V2\"\n\"1\",1,0\n\"2\",0.4,0.6", ["1", "2"]),
        ("\"\",\"X20\",\"X10\"\n\"10\",0,1\n\"20\",0.6,0.4", ["10", "20"]),
        ("\"b\" \"a\"\n\"a\" 0 1\n\"b\" 0.6 0.4", ["a", "b"]),
        ("> P\n     [,1] [,2]\n[1,]  1.0  0.0\n[2,]  0.4  0.6", ["1", "2"]),
        ("       a   b\n[1,] 1.0 0.0\n[2,] 0.4 0.6", ["a", "b"]),
        ("    to\nfrom   b   a\n   a 0.0 1.0\n   b 0.6 0.4", ["a", "b"]),
        ("2 x 2 sparse Matrix of class \"dgCMatrix\"\n\n[1,] 1.0 .\n[2,] 0.4 0.6", ["1", "2"]),
        ("  stage 2 stage 1\nstage 1 0.0 1.0\nstage 2 0.6 0.4", ["stage 1", "stage 2"]),
        // Julia
        (
            "2×2 SparseMatrixCSC{Float64, Int64} with 3 stored entries:\n 1.0 ⋅\n 0.4 0.6",
            ["0", "1"],
        ),
        ("julia> P\n2×2 Matrix{Rational{Int64}}:\n 1 0\n 2//5 3//5", ["0", "1"]),
        ("Float32[1.0 0.0; 0.4 0.6]", ["0", "1"]),
        // MATLAB and Octave
        (">> P\n\nP =\n\n    1.0000         0\n    0.4000    0.6000\n", ["0", "1"]),
        ("P = [1, 0\n     0.4, 0.6];", ["0", "1"]),
        ("# name: P\n# type: matrix\n# rows: 2\n# columns: 2\n 1 0\n 0.4 0.6", ["0", "1"]),
        // PyTorch
        ("tensor([[1.0000, 0.0000],\n  [0.4000, 0.6000]], device='cuda:0')", ["0", "1"]),
    ] {
        let file = parse(text).expect(text);
        assert_eq!(file.matrix, clean, "{text}");
        assert_eq!(file.labels, names, "{text}");
    }
}

/// Rows of whole numbers, each of which sums to 1000.
fn per_mille() -> impl Strategy<Value = Vec<Vec<u32>>> {
    let completed = |row: Vec<u32>| [vec![1000 - row.iter().sum::<u32>()], row].concat();
    (2..6usize).prop_flat_map(move |states| {
        let row = prop::collection::vec(0..200u32, states - 1).prop_map(completed);
        prop::collection::vec(row, states)
    })
}

fn written(rows: &[Vec<u32>], write: impl Fn(f64) -> String) -> Vec<Vec<String>> {
    rows.iter().map(|row| row.iter().map(|&n| write(f64::from(n))).collect()).collect()
}

fn transposed(cells: &[Vec<String>]) -> Vec<Vec<String>> {
    (0..cells.len()).map(|column| cells.iter().map(|row| row[column].clone()).collect()).collect()
}

fn joined(cells: &[Vec<String>], between_cells: &str, between_rows: &str) -> String {
    cells.iter().map(|row| row.join(between_cells)).collect::<Vec<_>>().join(between_rows)
}

/// `cells` with each mixture of header and row labels. With both, the columns are reversed.
fn with_labels(cells: &[Vec<String>], name: impl Fn(usize) -> String) -> [Vec<Vec<String>>; 5] {
    let names: Vec<String> = (0..cells.len()).map(name).collect();
    let beside = |cells: &[Vec<String>]| -> Vec<Vec<String>> {
        let rows = names.iter().zip(cells);
        rows.map(|(name, row)| [std::slice::from_ref(name), row].concat()).collect()
    };
    let reversed = |row: &Vec<String>| row.iter().rev().cloned().collect::<Vec<_>>();
    let body = beside(&cells.iter().map(reversed).collect::<Vec<_>>());
    let under =
        |corner: &[String]| [vec![[corner, &reversed(&names)].concat()], body.clone()].concat();
    [
        cells.to_vec(),
        beside(cells),
        [vec![names.clone()], cells.to_vec()].concat(),
        under(&[String::new()]),
        under(&["state".into()]),
    ]
}

/// As R and MATLAB print `cells` on a screen that fits two columns.
fn wrapped(cells: &[Vec<String>]) -> [String; 2] {
    let mut r = String::new();
    let mut matlab = String::from("P =\n");
    for first in (0..cells.len()).step_by(2) {
        let end = cells.len().min(first + 2);
        r.extend((first..end).map(|column| format!(" [,{}]", column + 1)));
        matlab += &format!("\n  Columns {} through {end}\n\n", first + 1);
        for (row, number) in cells.iter().zip(1..) {
            r += &format!("\n[{number},] {}", row[first..end].join(" "));
            matlab += &format!("    {}\n", row[first..end].join("    "));
        }
        r += "\n";
    }
    [r, matlab]
}

fn matrix_market(cells: &[Vec<String>]) -> [String; 2] {
    let n = cells.len();
    let banner = "%%MatrixMarket matrix";
    let mut coordinate = format!("{banner} coordinate real general\n%\n{n} {n} {}\n", n * n);
    for (row, i) in cells.iter().zip(1..) {
        coordinate.extend(row.iter().zip(1..).map(|(cell, j)| format!("{i} {j} {cell}\n")));
    }
    let by_columns = joined(&transposed(cells), "\n", "\n");
    [coordinate, format!("{banner} array real general\n{n} {n}\n{by_columns}")]
}

fn delimited(cells: &[Vec<String>], numbered: bool) -> Vec<String> {
    let name = |state: usize| if numbered { (state + 1).to_string() } else { format!("s{state}") };
    let mut texts = Vec::new();
    for table in with_labels(cells, name) {
        for delimiter in [",", ";", "\t", " ; ", "|", "  "] {
            texts.push(joined(&table, delimiter, "\n"));
            texts.push(format!("Weather\n\n{}", joined(&table, delimiter, "\n\n")));
        }
    }
    texts
}

fn every_layout(cells: &[Vec<String>], numbered: bool) -> Vec<String> {
    let mut texts = delimited(cells, numbered);
    texts.extend(wrapped(cells));
    texts.extend(matrix_market(cells));
    texts.extend([
        format!("[[{}]]", joined(cells, " ", "]\n [")),
        format!("array([[{}]], dtype=float32)", joined(cells, ",\n  ", "],\n [")),
        format!("P = [{}];", joined(cells, " ", "; ")),
        format!("{0}×{0} Matrix{{Float64}}:\n {1}", cells.len(), joined(cells, "  ", "\n ")),
    ]);
    texts
}

#[track_caller]
fn assert_all_read_as(texts: &[String], options: MatrixOptions, rows: &[Vec<u32>]) {
    let weights = rows.iter().map(|row| row.iter().map(|&n| f64::from(n)).collect());
    let expected = TransitionMatrix::from_weights(weights.collect()).unwrap();
    for text in texts {
        let found = MatrixFile::parse(text, options).expect(text).matrix;
        assert_eq!(found.states(), expected.states(), "{text}");
        let mut pairs = found.rows().iter().zip(expected.rows());
        assert!(pairs.all(|(found, expected)| found.distance(expected) < 1e-12), "{text}");
    }
}

/// Whatever is read has a label for each state, and a refusal has a cause.
fn check_any(text: &str, options: MatrixOptions) {
    match MatrixFile::parse(text, options) {
        Ok(file) => assert_eq!(file.labels.len(), file.matrix.states()),
        Err(fault) => assert!(!fault.is_empty()),
    }
}

static WHOLE_FILES: LazyLock<Vec<String>> = LazyLock::new(|| {
    let cells = written(&[vec![1, 0, 1], vec![0, 2, 0], vec![1, 1, 0]], |n| (n / 2.0).to_string());
    [every_layout(&cells, false), every_layout(&cells, true)].concat()
});

const PIECES: &str =
    r#"([01.,;%"| \t\né/:=#⋅\[\]\\-]|0\.5|e9|a|sep=|\n1 |\[,1\]|Column 1\n|99999)"#;

proptest! {
    #![proptest_config(crate::seeded(12))]

    #[test]
    fn every_layout_gives_the_same_numbers(rows in per_mille(), numbered: bool) {
        let plain = MatrixOptions::default();
        let decimals = written(&rows, |n| format!("{:.3}", n / 1000.0));
        assert_all_read_as(&every_layout(&decimals, numbered), plain, &rows);
        let exponents = written(&rows, |n| format!("{:e}", n / 1000.0));
        let by_columns = every_layout(&transposed(&exponents), numbered);
        assert_all_read_as(&by_columns, MatrixOptions { transpose: true, ..plain }, &rows);
        let counts = written(&rows, |n| n.to_string());
        assert_all_read_as(&every_layout(&counts, numbered), COUNTS, &rows);
        let percentages = written(&rows, |n| format!("{}%", n / 10.0));
        assert_all_read_as(&delimited(&percentages, numbered), plain, &rows);
        let commas = written(&rows, |n| format!("\"{}\"", n / 1000.0).replace('.', ","));
        assert_all_read_as(&delimited(&commas, numbered), plain, &rows);
    }
}

proptest! {
    #![proptest_config(crate::seeded(1500))]

    #[test]
    fn no_text_panics(pieces in prop::collection::vec(PIECES, 0..24), transpose: bool, counts: bool) {
        check_any(&pieces.concat(), MatrixOptions { transpose, counts, ..COUNTS });
    }

    #[test]
    fn no_damaged_file_panics(
        layout: prop::sample::Index,
        at: prop::sample::Index,
        cut in 0..6usize,
        damage in PIECES,
        counts: bool,
    ) {
        let mut text: Vec<char> = layout.get(&WHOLE_FILES).chars().collect();
        let at = at.index(text.len());
        text.splice(at..text.len().min(at + cut), damage.chars());
        check_any(&String::from_iter(text), MatrixOptions { transpose: false, counts, ..COUNTS });
    }
}

#[test]
fn every_list_of_transitions_gives_the_same_chain() {
    for text in [
        "from,to,prob\na,a,0.9\na,b,0.1\nb,a,0.4\nb,b,0.6\n",
        "a a 0.9\na b 0.1\nb b 0.6\nb a 0.4\n",
        "Weight;Target;Source\n0,9;a;a\n0,1;b;a\n0,4;a;b\n0,6;b;b\n",
        ",state,next_state,count\n0,a,a,4\n1,a,b,1\n2,b,a,2\n3,b,b,3\n4,a,a,5\n",
        &format!("from_state,to_state\n{}a,b\nb,a\nb,a\nb,b\nb,b\nb,b\n", "a,a\n".repeat(9)),
    ] {
        let file = MatrixFile::parse(text, MatrixOptions::default()).expect(text);
        assert_eq!(file.labels, ["a", "b"]);
        assert_eq!(*file.matrix.rows()[0], [0.9, 0.1], "{text}");
        assert_eq!(*file.matrix.rows()[1], [0.4, 0.6], "{text}");
        assert!(file.notes[0].contains("list of transitions"));
    }
    let unused = "from,to,p,why\na,a,1,rain\n";
    let notes = MatrixFile::parse(unused, MatrixOptions::default()).unwrap().notes;
    assert!(notes[0].ends_with("not used: [\"why\"]"), "{notes:?}");
}

#[test]
fn a_square_whose_states_are_named_like_a_lists_columns_is_a_square() {
    for text in [",start,end\nstart,0.9,0.1\nend,0.4,0.6\n", "start,end\n0.9,0.1\n0.4,0.6\n"] {
        let file = MatrixFile::parse(text, MatrixOptions::default()).unwrap();
        assert_eq!(file.labels, ["start", "end"]);
        assert_eq!(*file.matrix.rows()[1], [0.4, 0.6]);
    }
}

#[test]
fn a_state_that_is_never_entered_needs_no_column() {
    let options = MatrixOptions { counts: true, ..MatrixOptions::default() };
    let file = MatrixFile::parse("stage,2,3\n1,4,0\n2,1,3\n3,0,2\n", options).unwrap();
    assert_eq!(file.labels, ["1", "2", "3"]);
    assert_eq!(*file.matrix.rows()[1], [0.0, 0.25, 0.75]);
}

#[test]
fn a_caption_that_says_by_columns_is_followed_with_or_without_the_option() {
    let text = "The transition matrix  (by cols)  is defined as follows:\n  \
                  a   b   c\na 0.2 0.0 0.8\nb 0.8 0.2 0.0\nc 0.0 0.8 0.2\n";
    for transpose in [false, true] {
        let options = MatrixOptions { transpose, ..MatrixOptions::default() };
        assert_eq!(*MatrixFile::parse(text, options).unwrap().matrix.rows()[0], [0.2, 0.8, 0.0]);
    }
    let by_rows = MatrixFile::parse(&text.replace("cols", "rows"), MatrixOptions::default());
    assert_eq!(*by_rows.unwrap().matrix.rows()[0], [0.2, 0.0, 0.8]);
}

#[test]
fn no_jumble_of_a_lists_cells_panics() {
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed, TestRunner};

    let words = ["from", "to", "p", "count", "a", "b", "0", "1", "0.5", "-1", "1e999", ""];
    let row = prop::collection::vec(prop::sample::select(words.to_vec()), 1..5);
    let header =
        prop::sample::select(vec!["from,to,p\n", "from,to\n", "to,count,from\n", ",a,b\n", ""]);
    let config = Config { cases: 3000, rng_seed: RngSeed::Fixed(1), ..Config::default() };
    let tables = (header, prop::collection::vec(row, 0..6));
    let outcome = TestRunner::new(config).run(&tables, |(header, rows)| {
        let lines: Vec<String> = rows.iter().map(|row| row.join(",")).collect();
        let text = header.to_string() + &lines.join("\n");
        if let Ok(file) = MatrixFile::parse(&text, MatrixOptions::default()) {
            prop_assert_eq!(file.labels.len(), file.matrix.states());
        }
        Ok(())
    });
    outcome.unwrap();
}
