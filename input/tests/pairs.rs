//! Games are paired as the programs that run matches played them.

use m2ical_files::Error;
use m2ical_input::HeadToHead;

/// The points of `new`, in halves, as White and then as Black. A shift by one game changes the pairs.
const PLAYED: [[usize; 2]; 6] = [[2, 2], [0, 0], [2, 1], [1, 1], [0, 1], [2, 2]];
const PAIRS: [u64; 5] = [1, 1, 1, 1, 2];
/// The games as they might end on several threads.
const AS_THEY_END: [usize; 12] = [0, 2, 5, 1, 4, 7, 8, 3, 6, 11, 9, 10];
const IN_ORDER: [usize; 12] = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11];

/// How a game tells its opening.
#[derive(Clone, Copy)]
enum Opening {
    Fen,
    BookMoves,
    Untold,
}

/// The game of this `number`, from 0. As in real files, the tag `Opening` differs within a pair.
fn game(number: usize, round: &str, opening: Opening) -> String {
    let pair = number / 2;
    let own = PLAYED[pair][number % 2];
    let (white, black, of_white) =
        if number.is_multiple_of(2) { ("new", "öld", own) } else { ("öld", "new", 2 - own) };
    let result = ["0-1", "1/2-1/2", "1-0"][of_white];
    let (fen, book) = match opening {
        Opening::Fen => (format!("[FEN \"8/8/8/8/8/8/8/K6k w - - 0 {pair}\"]\n"), String::new()),
        Opening::BookMoves => (String::new(), format!("1. e4 {{book}} m{pair} {{book}}\n")),
        Opening::Untold => (String::new(), String::new()),
    };
    format!(
        "[Event \"?\"]\n[Round \"{round}\"]\n[White \"{white}\"]\n[Black \"{black}\"]\n\
         [Result \"{result}\"]\n{fen}[Opening \"Line {number}\"]\n\n\
         {book}2. m{number} {{+0.25/12 0.1s}} {result}\n\n"
    )
}

fn pgn(numbers: &[usize], round_of: fn(usize) -> String, opening: Opening) -> String {
    numbers.iter().map(|&number| game(number, &round_of(number), opening)).collect()
}

fn by_pair(number: usize) -> String {
    (number / 2 + 1).to_string()
}

fn by_game(number: usize) -> String {
    (number + 1).to_string()
}

fn all_in_one(_: usize) -> String {
    "1".into()
}

fn with_subrounds(number: usize) -> String {
    format!("{}.{}", by_pair(number), number % 2 + 1)
}

fn read(files: &[impl AsRef<[u8]>]) -> Result<HeadToHead, Error> {
    let folder = tempfile::tempdir().unwrap();
    let write = |(index, contents)| {
        let path = folder.path().join(format!("file{index}"));
        std::fs::write(&path, contents).unwrap();
        path
    };
    HeadToHead::read(&Vec::from_iter(files.iter().enumerate().map(write)))
}

#[test]
fn games_of_one_round_are_a_pair_whenever_they_end() {
    for opening in [Opening::Fen, Opening::BookMoves, Opening::Untold] {
        for round_of in [by_pair, with_subrounds] {
            let found = read(&[pgn(&AS_THEY_END, round_of, opening)]).unwrap();
            assert_eq!(found.pairs, Some(PAIRS));
            assert_eq!(found.players, ["new", "öld"]);
            assert!(found.notes.is_empty(), "{:?}", found.notes);
        }
    }
}

#[test]
fn a_round_may_be_one_game_or_the_whole_match() {
    for opening in [Opening::Fen, Opening::BookMoves] {
        for round_of in [by_game, all_in_one] {
            assert_eq!(read(&[pgn(&AS_THEY_END, round_of, opening)]).unwrap().pairs, Some(PAIRS));
        }
    }
    assert_eq!(read(&[pgn(&IN_ORDER, all_in_one, Opening::Untold)]).unwrap().pairs, Some(PAIRS));
}

#[test]
fn games_that_share_no_round_or_no_opening_are_not_in_pairs() {
    let unrepeated = |number| game(number, &by_pair(number), Opening::Untold).replace("}", "");
    let own_openings = IN_ORDER.map(unrepeated).concat().replace("{+0.25/12 0.1s", "{book}");
    for text in [pgn(&IN_ORDER, by_game, Opening::Untold), own_openings] {
        let found = read(&[text]).unwrap();
        assert_eq!(found.pairs, None);
        assert_eq!([found.wins, found.draws, found.losses], [5.0, 4.0, 3.0]);
    }
}

#[test]
fn a_restart_repeats_the_rounds_and_leaves_a_game_alone() {
    // The game that is left alone would make a pair of other points with one of the second run.
    let alone = |round: &str, opening| game(4, round, opening).replace("1-0", "0-1");
    for opening in [Opening::Fen, Opening::Untold] {
        for (round_of, order) in [(by_pair as fn(_) -> _, AS_THEY_END), (all_in_one, IN_ORDER)] {
            let first = pgn(&[0, 1, 2, 3], round_of, opening) + &alone(&round_of(4), opening);
            let second = pgn(&order, round_of, opening);
            for files in [vec![format!("{first}{second}")], vec![first.clone(), second.clone()]] {
                let found = read(&files).unwrap();
                assert_eq!(found.pairs, Some([2, 1, 1, 1, 3]));
                assert!(found.notes[0].contains("file0: left out a game whose pair has not ended"));
            }
        }
    }
}

#[test]
fn a_pair_may_be_split_between_files() {
    let (earlier, later) = AS_THEY_END.split_at(5);
    let files = [earlier, later].map(|numbers| pgn(numbers, by_pair, Opening::Fen));
    assert_eq!(read(&files).unwrap().pairs, Some(PAIRS));
}

#[test]
fn an_unfinished_game_takes_only_its_own_pair_with_it() {
    let text = pgn(&IN_ORDER, all_in_one, Opening::Untold).replacen("1-0", "*", 2);
    let found = read(&[text]).unwrap();
    assert_eq!(found.pairs, Some([1, 1, 1, 1, 1]));
    assert!(found.notes[0].ends_with("left out an unfinished game, at line 1"));
    assert!(found.notes[1].ends_with("whose pair has not ended, at line 10"));
}

#[test]
fn a_game_may_break_off_at_any_byte_at_the_end_or_before_a_restart() {
    let whole = pgn(&IN_ORDER, by_pair, Opening::Fen);
    let last = game(1, "7", Opening::Fen);
    for length in 0..last.len() {
        let growing = [whole.as_bytes(), &last.as_bytes()[..length]].concat();
        let restarted = [&growing, whole.as_bytes()].concat();
        for (text, runs) in [(growing, 1), (restarted, 2)] {
            let found = read(&[text]).unwrap_or_else(|error| panic!("{length}: {error}"));
            assert_eq!(found.pairs, Some(PAIRS.map(|count| runs * count)), "{length}");
        }
    }
}

#[test]
fn a_table_is_paired_by_its_columns_and_may_be_growing() {
    let rows = "a,b,1-0,1\na,b,0-1,2\nb,a,1-0,2\nb,a,1/2-1/2,1\na,b,1/2-";
    for column in ["round", "pair", "opening", "FEN"] {
        let found = read(&[format!("white,black,result,{column}\n{rows}")]).unwrap();
        assert_eq!(found.pairs, Some([1, 0, 0, 1, 0]));
        assert!(found.notes[0].ends_with("left out a row that is cut short, at line 6"));
    }
    assert_eq!(read(&[format!("white,black,result,id\n{rows}")]).unwrap().pairs, None);
}

#[test]
fn totals_are_not_lost_beside_pairs() {
    let totals = "first,second,wins,draws,losses\nöld,new,1,2,3\n".into();
    let found = read(&[pgn(&IN_ORDER, by_pair, Opening::Fen), totals]).unwrap();
    assert_eq!(found.pairs, None);
    assert_eq!([found.wins, found.draws, found.losses], [8.0, 6.0, 4.0]);
}
