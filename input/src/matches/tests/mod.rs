use std::io::Write;

use proptest::prelude::*;

use super::blocks::BLOCK_BYTES;
use super::*;
use crate::Fault;

mod notations;
mod records;
mod tables;

const GAMES: &str = "first,second,score\nAl,Zoë,1\nAl,Zoë,0.5\nZoë,Al,0\n";
const PGN: &str = "[White \"Al\"]\n[Black \"Zoë\"]\n[Result \"1-0\"]\n\n1. e4 1-0\n\n";

#[derive(Debug)]
struct Found {
    /// Each like `Al-Zoë +1 =1 -0`.
    totals: Vec<String>,
    notes: String,
}

fn read(bytes: impl AsRef<[u8]>) -> Result<Found, Fault> {
    read_with(bytes, &ResultOptions::default())
}

fn read_with(bytes: impl AsRef<[u8]>, options: &ResultOptions) -> Result<Found, Fault> {
    let mut totals = Totals::default();
    let mut notes = read_any_format(bytes.as_ref(), None, options, &mut totals)
        .map_err(|error| error.to_string())?;
    notes.extend(totals.settle_mirrors());
    let notes = notes.join("\n");
    let (names, totals) = totals.sorted();
    let describe = |&PairTotal { first, second, wins, draws, losses }: &PairTotal| {
        format!("{}-{} +{wins} ={draws} -{losses}", names[first], names[second])
    };
    Ok(Found { totals: totals.iter().map(describe).collect(), notes })
}

#[track_caller]
fn assert_is_the_three_games(bytes: impl AsRef<[u8]>) {
    let text = String::from_utf8_lossy(bytes.as_ref()).into_owned();
    assert_eq!(read(bytes).unwrap().totals, ["Al-Zoë +1 =1 -0", "Zoë-Al +0 =0 -1"], "{text}");
}

fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}

fn gzip(text: &str) -> Vec<u8> {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packer.write_all(text.as_bytes()).unwrap();
    packer.finish().unwrap()
}

#[test]
fn every_layout_of_a_table_gives_the_same_games() {
    for text in [
        GAMES,
        "Club night\n\nWhite;Black;Result\nAl;Zoë;1-0\nAl;Zoë;½–½\nZoë;Al;0:1\n",
        "score\tsecond\tfirst\n100%\tZoë\tAl\n0,5\tZoë\tAl\n0\tAl\tZoë",
        "| home | away | result |\n|---|---|---|\n| Al | Zoë | win |\n| Al | Zoë | draw |\n| Zoë | Al | loss |",
        "# first second score\nAl Zoë 1\nAl Zoë 1/2\nZoë Al 0\n",
        "#,first,second,score\n1,Al,Zoë,1\n2,Al,Zoë,.5\n3,Zoë,Al,0\n",
        "white,black,result,pgn\nAl,Zoë,1-0,\"\n[Site \"\"?\"\"]\n1. e4\"\nAl,Zoë,0.5\nZoë,Al,0-1\n",
        "model_a,model_b,winner\nAl,Zoë,model_a\nAl,Zoë,tie\nZoë,Al,Al\n",
        "first,second,wins,draws,losses\nAl,Zoë,1,1,0\nZoë,Al,0,0,1\nTotal,,1,1,1\n",
        "first,second,games,wins,losses\nAl,Zoë,2,1,0\nZoë,Al,1,0,1\n",
        "first,second,score\nAl,Zoë,1\nsecond,first,score\nZoë,Al,0.5\nAl,Zoë,0\n",
    ] {
        assert_is_the_three_games(text);
    }
}

#[test]
fn every_encoding_gives_the_same_games() {
    assert_is_the_three_games(utf16(&format!("\u{feff}{GAMES}"), u16::to_le_bytes));
    assert_is_the_three_games(utf16(&GAMES.replace('\n', "\r\n"), u16::to_be_bytes));
    assert_is_the_three_games(GAMES.replace('\n', "\r"));
    assert_is_the_three_games(gzip(GAMES));
    assert_is_the_three_games(b"first,second,score\nAl,Zo\xeb,1\nAl,Zo\xc3\xab,0.5\nZo\xeb,Al,0\n");
}

#[test]
fn totals_may_be_points_or_means_and_have_thousands_marks() {
    for text in [
        "first,second,points,games\na,b,1500,2000\n",
        "first,second,score,games\na,b,0.75,2000\n",
        "first;second;wins;losses\na;b;1.500;500\n",
        "first,second,wins,losses\na,b,\"1,500\",500\n",
    ] {
        assert_eq!(read(text).unwrap().totals, ["a-b +1500 =0 -500"], "{text}");
    }
}

#[test]
fn every_row_that_is_left_out_is_in_a_note() {
    let found =
        read(format!("Title\n{GAMES}Al,Zoë,*\nAl,Zoë\nAl,Al,1\n,Al,1\n# Al,Zoë,1\n")).unwrap();
    for note in [
        "a row above the header, at line 1",
        "2 unfinished games, the first at line 6",
        "against itself, at line 8",
        "without both names, at line 9",
        "starting with #, at line 10",
    ] {
        assert!(found.notes.contains(note), "{}", found.notes);
    }
}

#[test]
fn pgn_is_read_however_its_games_are_divided() {
    let game = |white: &str, black: &str, rest: &str| {
        format!("[White \"{white}\"] [Black \"{black}\"]{rest}")
    };
    for [win, draw, loss] in [
        ["\n[Result \"1-0\"]\n", "\n[Result \"1/2-1/2\"]\n", "\n[Result \"0-1\"]\n"],
        [" 1. e4 1-0", " 1. e4 1/2-1/2", " 1. e4 0-1"],
        [
            "\n1. e4 {0-1\n[%clk 0:01:00]\n} 1-0 {mate}\n",
            "\n; {\n% {\n1/2-1/2\n",
            "\n1. e4 (1. d4 {;}) 0-1\n",
        ],
    ] {
        let games = [game("Al", "Zoë", win), game("Al", "Zoë", draw), game("Zoë", "Al", loss)];
        assert_is_the_three_games(games.concat());
    }
    let escaped = game(r#"a \"b\"] c"#, r"d\\", " 1-0");
    assert_eq!(read(escaped).unwrap().totals, [r#"a "b"] c-d\ +1 =0 -0"#]);
}

#[test]
fn what_cannot_be_a_result_is_refused_with_its_line() {
    let crowd: String = (0..1000).map(|player| format!("a,p{player},1\n")).collect();
    for (text, cause) in [
        (format!("{GAMES}a,b,-0.5"), "line 5: score is -0.5, but must be from 0 to 1"),
        (format!("{GAMES}a,b,inf"), "line 5: score is inf"),
        (format!("{GAMES}a,b,3-1"), "line 5: score is \"3-1\""),
        (format!("{GAMES}a,b,0,5"), "line 5: there are 4 cells"),
        (format!("{GAMES}\"a,b,1\nc,d,1"), "line 5: a quote opens here"),
        (format!("{GAMES}\"a\nz\",b,1"), "line 5: the name"),
        (format!("first,second,score\n{crowd}"), "line 1001: with \"p999\" there are more than"),
        ("a,b,1\n".into(), "line 1: \"a,b,1\" is neither PGN nor a header"),
        ("first,second,wins,losses\na,b,1.5,2".into(), "line 2: wins is 1.5"),
        ("first,second,wins,losses\na,b,1e11,2".into(), "line 2: the games come to more"),
        (
            "first,second,games,wins,draws,losses\na,b,9,1,1,1".into(),
            "line 2: the results add up to 3",
        ),
        ("first,second,games,points\na,b,2,3".into(), "line 2: there are 3 points"),
        ("x".repeat(BLOCK_BYTES), "a line is over the limit"),
    ] {
        let fault = read(text).unwrap_err();
        assert!(fault.starts_with(cause), "{fault}");
    }
    let packed = gzip(GAMES);
    assert_eq!(read(&packed[..packed.len() - 9]).unwrap_err(), "the gzip is cut short");
}

#[test]
fn nothing_is_lost_between_blocks() {
    let padding = "words ".repeat(100) + "\r\n";
    let padding = padding.repeat(9);
    let copies = 2 * BLOCK_BYTES / padding.len();
    let row = format!("Al,Zoë,1,\"{padding}\"\r\n");
    let table = format!("first,second,score,note\r\n{}Al,Zoë,*", row.repeat(copies));
    let games =
        PGN.replace("e4", &format!("e4 {{{padding}}}")).repeat(copies) + &PGN.replace("1-0", "*");
    for (bytes, last_line) in [
        (utf16(&table, u16::to_le_bytes), 10 * copies + 2),
        (table.into_bytes(), 10 * copies + 2),
        (games.into_bytes(), 15 * copies + 1),
    ] {
        let found = read(bytes).unwrap();
        assert_eq!(found.totals, [format!("Al-Zoë +{copies} =0 -0")]);
        let last_note = format!("left out an unfinished game, at line {last_line}");
        assert_eq!(found.notes.lines().last(), Some(last_note.as_str()));
    }
}

proptest! {
    #![proptest_config(crate::seeded(500))]

    #[test]
    fn any_ending_gives_games_or_a_line(
        start in prop::sample::select(vec![GAMES, PGN]),
        ending in "(\\[White \"|\"\\]|1-0|[\\[\\]{};,\"\\\\\n\r é½*#%a1-]){0,30}",
    ) {
        match read(format!("{start}{ending}")) {
            Ok(found) => prop_assert!(!found.totals.is_empty()),
            Err(fault) => prop_assert!(fault.starts_with("line "), "{}", fault),
        }
    }
}
