use proptest::prelude::*;

use super::{Parameter, Parameters};

const TABLE: &str = "name,start,low,high,type\nKing Safety,100,0,4000,int\nrate,0.5,-1,1.5,float\n";

fn read(text: &str) -> Parameters {
    Parameters::parse(text).unwrap_or_else(|fault| panic!("{fault}\n{text}"))
}

fn both() -> [Parameter; 2] {
    [
        Parameter::new("King Safety", 100.0, 0.0, 4000.0).whole(),
        Parameter::new("rate", 0.5, -1.0, 1.5),
    ]
}

#[test]
fn every_form_gives_the_same_parameters() {
    for text in [
        TABLE,
        "Max;Min;Default;Parameter;Integer\n4.000;0;100;King Safety;yes\n1,5;−1;0,5;rate;no\n",
        "Tuning, May 2026\n\nname\tvalue\tmin\tmax\ttype\nKing Safety\t100\t0\t4,000\tInteger\nrate\t.5\t-1\t1.5\n",
        "name, start, low, high, type\nKing\u{a0}Safety, 100, 0, 4000, int\nrate, 0.5, -1, 1.5,\n",
        "|name|start|low|high|type|\n|---|---|---|---|---|\n|King Safety|100|0|4000|int|\n|rate|0.5|-1|1.5|float|\n",
        "# name start low high type\n\"King Safety\" 100 0 4000 int\nrate 5e-1 -1 1.5 float\n",
        "King Safety,100,0,4000,200,0.0020\nrate,0.5,-1,1.5,0.125,0.0020\n",
        "# the name, start, min, max\nKing Safety, int, 100.000, 0, 4000.0, 200, 0.002\nrate, float, 0.5, -1, 1.5, 0.1, 0.002",
    ] {
        let parameters = read(text);
        assert_eq!(parameters.list(), both(), "{text}");
        let mut tuned = both();
        tuned[0].start = 1234.0;
        tuned[1].start = 1.234;
        assert_eq!(read(&parameters.with_values(&[1234.4, 1.23441])).list(), tuned, "{text}");
    }
}

#[test]
fn without_a_type_a_parameter_is_a_float() {
    assert!(!read("name,start,low,high\na,1,0,2\n").list()[0].is_whole);
    assert!(!read("a,1.0,0,2,0.1,0.002\n").list()[0].is_whole);
}

#[test]
fn whole_figures_that_are_taken_for_a_floats_get_a_note() {
    for (text, subject, remedy) in [
        ("name,start,low,high\na,1,0,2\nb,1,0,2\nc,0.5,0,2\n", "2, and 1 more are", "a column"),
        ("name,start,low,high,type\na,1,0,2,\nb,1,0,2,float\n", "2, is", "the type int"),
        ("a,1.0,0.0,2.0,1,1\nb,1,0,2,1,1\n", "1, is", "without decimals"),
    ] {
        let note = read(text).notes().last().unwrap().clone();
        assert!(note.starts_with(&format!("\"a\", at line {subject} read as")), "{note}");
        assert!(note.contains(remedy), "{note}");
    }
}

#[test]
fn notes_say_what_is_not_used() {
    assert!(read(TABLE).notes().is_empty());
    assert_eq!(
        read("param,value,start,min,max,c\na,7,1.5,0,9,2\n#b,7,1,0,9,2\nFrom May\n").notes(),
        [
            "the columns \"value\", \"c\" are not used",
            "left out a row with no figures, at line 4",
            "left out a row starting with #, at line 3"
        ]
    );
    assert_eq!(
        read("Stockfish 11 64 POPCNT by T. Romstad, M. Costalba\nw[0],9,0,18,0.9,0.0020\n").notes(),
        [
            "read as fishtest's SPSA list; its steps (c_end) and rates (r_end) are not used",
            "left out a line above the list, at line 1"
        ]
    );
    assert!(read("a, int, 1, 0, 2, 0.5, 0.002\n").notes()[0].starts_with("read as OpenBench's"));
}

#[test]
fn a_row_that_may_be_of_totals_is_kept_with_a_note() {
    let parameters = read(&format!("{TABLE}Total,100.5,-1,4001.5\n"));
    assert_eq!(parameters.list().len(), 3);
    assert!(parameters.notes()[0].starts_with("\"Total\", at line 4, is read as a parameter"));
}

#[test]
fn a_bad_row_is_refused_with_its_line_and_cause() {
    for (row, cause) in [
        ("a,3,0,2", "\"a\": the start, 3, is outside 0 to 2"),
        ("a,2,2,2", "\"a\": low is 2, but must be below high, which is 2"),
        ("rate,1,0,2", "\"rate\" is already named at line 3"),
        (",1,0,2", "the name is empty"),
        ("a,nan,0,2", "\"a\": start is NaN, but must be within ±10¹⁵"),
        ("a,1,-inf,2", "\"a\": low is -inf, but must be within ±10¹⁵"),
        ("a,1,0,2e15", "\"a\": high is 2e15, but must be within ±10¹⁵"),
        ("a,1,0,2.5,int", "\"a\": high is 2.5, but an int must be whole"),
        ("a,1,0,2,bool", "the type is \"bool\", but must be int or float"),
        ("a,one,0,2", "start is \"one\", which is not a number"),
        ("a,1%,0,2", "start is \"1%\"; write it as the program takes it, without the %"),
        ("a,1,0", "high is empty"),
        ("a;1;0;2", "start is empty"),
        ("a,0,5,0,2,float", "there are 6 cells, and the header has 5"),
        ("\"a,1,0,2", "a quote opens here, and is never closed"),
    ] {
        assert_eq!(Parameters::parse(&format!("{TABLE}{row}\n")), Err(format!("line 4: {cause}")));
    }
}

#[test]
fn a_text_in_no_known_form_is_refused() {
    for (text, expected) in [
        ("", "there are no parameters"),
        ("name,start,low,high\n", "line 1: there are no parameters"),
        ("a,1,0,2\n", "line 1: no header names these cells"),
        ("name,guess,min,max,c,r\na,1,0,2,1,1\n", "line 1: there is no column start"),
        ("name,start,low,high,low\na,1,0,2,1\n", "line 1: two columns are named \"low\""),
        ("a,1,0,2,1\nb,1,0,2,1,1\n", "line 1: there are 5 cells, and this list's lines have 6"),
        ("a,x,0,2,1,1\nb,1,0,2,1,1\n", "line 1: start is \"x\""),
    ] {
        let fault = Parameters::parse(text).unwrap_err();
        assert!(fault.starts_with(expected), "{fault}");
    }
}

#[test]
fn a_thousand_parameters_are_the_most() {
    let list = |count| String::from_iter((0..count).map(|index| format!("p{index},1,0,2,1,1\n")));
    assert_eq!(read(&list(1000)).list().len(), 1000);
    let fault = Parameters::parse(&list(1500)).unwrap_err();
    assert_eq!(fault, "line 1001: there are over the limit of 1000 parameters");
}

#[test]
fn a_file_is_decoded_and_is_named_in_errors() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("parameters.csv");
    std::fs::write(&path, b"name,start,low,high\r\nmobilit\xe9,1.5,0,2\r\n").unwrap();
    let parameters = Parameters::read(&path).unwrap();
    assert_eq!(parameters.list()[0].name, "mobilité");
    assert!(parameters.notes()[0].contains("Windows-1252"));

    std::fs::write(&path, "name,start,low,high\n,1,0,2\n").unwrap();
    let message = Parameters::read(&path).unwrap_err().to_string();
    assert_eq!(message, format!("{}: line 2: the name is empty", path.display()));
}

#[test]
fn a_list_in_memory_gets_the_same_checks() {
    assert_eq!(Parameters::from_list(both().into()).unwrap().with_values(&[]), TABLE);
    let fault = |list: &[Parameter]| Parameters::from_list(list.into()).unwrap_err().to_string();
    let named = |name| Parameter::new(name, 1.0, 0.0, 2.0);
    assert_eq!(fault(&[]), "there are no parameters");
    assert_eq!(fault(&[named("a"), named("a")]), "index 1: \"a\" is already named at index 0");
    assert!(fault(&[named("a\nb")]).contains("control character"));
    assert!(fault(&[Parameter::new("a", 1.0, f64::NAN, 2.0)]).contains("low is NaN"));
}

#[test]
fn only_the_starts_change() {
    for (given, expected) in [
        ("Engine 1\na,1,0,9,0.45,0.0020\n", "Engine 1\na,2,0,9,0.45,0.0020\n"),
        ("a, float, 1, 0, 9, 0.5, 0.002\n", "a, float, 2.346, 0, 9, 0.5, 0.002\n"),
        ("a,1.5,0,9000,1,1\n", "a,2.0,0,9000,1,1\n"),
        ("name;min;max;value\n1;1;11,50;1\n", "name;min;max;value\n1;1;11,50;2,35\n"),
        (
            "why,name,start,low,high\n\"1, \"\"b\"\"\nc\",a,\"1\",0,90\n# end\n",
            "why,name,start,low,high\n\"1, \"\"b\"\"\nc\",a,\"2.35\",0,90\n# end\n",
        ),
    ] {
        assert_eq!(read(given).with_values(&[2.345_678]), expected);
    }
}

#[test]
fn a_written_value_stays_in_its_range() {
    let parameters = read("a,0.5,-1,0.99996,1,1\n");
    for (value, written) in
        [(0.99995, "0.99996"), (f64::NEG_INFINITY, "-1.0"), (-1e-9, "0.0"), (f64::NAN, "0.5")]
    {
        assert_eq!(parameters.with_values(&[value]), format!("a,{written},-1,0.99996,1,1\n"));
    }
}

#[test]
fn text_does_not_become_a_formula() {
    let given = read("name,start,low,high,why\n=a,1,-1,2,\"@f(\"\"x\"\")\"\n");
    let text = given.with_values(&[]);
    assert_eq!(text, "name,start,low,high,why\n'=a,1.0,-1,2,\"'@f(\"\"x\"\")\"\n");
    assert_eq!(read(&text).list(), given.list());
    assert_eq!(read(&text).with_values(&[]), text);
}

proptest! {
    #![proptest_config(crate::seeded(1000))]

    #[test]
    fn a_list_in_memory_reads_back(
        name in "[a1é=#`'\",;|-]([a1=`'\",;| -]{0,6}[a1\",;|])?",
        low in -2000.0..2000.0,
        exponent in -8..12,
        share in 0.0..1.0,
    ) {
        let range = libm::pow(10.0, f64::from(exponent));
        let given = Parameter::new(name, low, low, low + range);
        let value = low + share * range;
        let text = Parameters::from_list(vec![given.clone()]).unwrap().with_values(&[value]);
        let found = read(&text).list()[0].clone();
        prop_assert!((found.start - value).abs() <= range / 100.0, "{}", text);
        prop_assert_eq!(Parameter { start: low, ..found }, given);
    }

    #[test]
    fn whatever_is_read_is_written_so_that_it_reads_back(
        delimiter in prop::sample::select(vec![",", ";", "\t", " "]),
        cells in prop::collection::vec("(1|2|1[.,]000|2[.,]125|0[.,]5|\"1,5\"|3\\.000,5)", 3),
        remark in "[a=\"\\\\ ,é]{0,6}",
        kind in "int|float",
        value in 0.0..3000.0,
    ) {
        let header = ["why", "name", "start", "low", "high", "type"].join(delimiter);
        let row = [&remark, "a", &cells[0], &cells[1], &cells[2], &kind].join(delimiter);
        if let Ok(given) = Parameters::parse(&format!("{header}\n{row}\n")) {
            let found = read(&given.with_values(&[value])).list()[0].clone();
            let given = &given.list()[0];
            prop_assert!((found.start - value.clamp(given.low, given.high)).abs() <= 0.5);
            prop_assert_eq!(&Parameter { start: given.start, ..found }, given);
        }
    }
}
