//! Checkers against other programs' counts and a plain generator; search against minimax.

mod reference;

use std::collections::BTreeSet;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use approx::assert_abs_diff_eq;
use m2ical_games::checkers::{Checkers, DrawRule, Material, Position};
use m2ical_games::{
    Chance, Evaluator, Game, Notation, Outcome, Player, RandomMover, Search, conformance, perft,
    play,
};
use proptest::prelude::*;

fn game() -> Checkers {
    Checkers::default()
}

/// `b`, `w`, `B`, `W` or `.` on each of the 32 squares.
type Board = [char; 32];

fn fen(board: &Board, side: char) -> String {
    let list = |colour: char| {
        let pieces = (0..32).filter(|&i| board[i].to_ascii_lowercase() == colour);
        pieces
            .map(|i| format!("{}{}", if board[i] == colour { "" } else { "K" }, i + 1))
            .collect::<Vec<_>>()
            .join(",")
    };
    format!("{}:W{}:B{}", side.to_ascii_uppercase(), list('w'), list('b'))
}

/// The results of moving the piece on `from` by one square, or by jumps as far as they go.
fn plain_moves(board: &Board, from: usize, jump: bool) -> Vec<Board> {
    let piece = board[from];
    let row = from as i32 / 4;
    let column = 2 * (from as i32 % 4) + (row + 1) % 2;
    let square = |row: i32, column: i32| {
        ((0..8).contains(&row) && (0..8).contains(&column)).then(|| (4 * row + column / 2) as usize)
    };
    let mut boards = Vec::new();
    for (down, right) in [(1, 1), (1, -1), (-1, 1), (-1, -1)] {
        let reach = if jump { 2 } else { 1 };
        let (Some(over), Some(to)) = (
            square(row + down, column + right),
            square(row + reach * down, column + reach * right),
        ) else {
            continue;
        };
        let enemy = board[over] != '.' && !board[over].eq_ignore_ascii_case(&piece);
        if (piece == 'b' && down < 0)
            || (piece == 'w' && down > 0)
            || board[to] != '.'
            || (jump && !enemy)
        {
            continue;
        }
        let crowned = piece.is_lowercase() && !(4..28).contains(&to);
        let mut next = *board;
        next[from] = '.';
        next[over] = '.';
        next[to] = if crowned { piece.to_ascii_uppercase() } else { piece };
        let further = if jump && !crowned { plain_moves(&next, to, true) } else { Vec::new() };
        boards.extend(if further.is_empty() { vec![next] } else { further });
    }
    boards
}

fn boards() -> impl Strategy<Value = Board> {
    prop::collection::vec((0..32usize, prop::sample::select(vec!['b', 'w', 'B', 'W'])), 1..22)
        .prop_map(|pieces| {
            let mut board = ['.'; 32];
            for (square, piece) in pieces {
                let full =
                    board.iter().filter(|other| other.eq_ignore_ascii_case(&piece)).count() == 12;
                if !(full || (piece == 'b' && square >= 28) || (piece == 'w' && square < 4)) {
                    board[square] = piece;
                }
            }
            board
        })
}

proptest! {
    #![proptest_config(reference::seeded(5000))]

    #[test]
    fn agrees_with_the_plain_generator(board in boards(), black: bool) {
        let (side, next) = if black { ('b', 'w') } else { ('w', 'b') };
        let all = |jump| (0..32).filter(|&i| board[i].to_ascii_lowercase() == side).flat_map(|i| plain_moves(&board, i, jump)).collect::<Vec<_>>();
        let paths = if all(true).is_empty() { all(false) } else { all(true) };
        let position = game().read_position(&fen(&board, side)).unwrap();
        prop_assert_eq!(game().write_position(&position), fen(&board, side));
        prop_assert_eq!(perft(&game(), &position, 1), Ok(paths.len() as u64));
        let mut found = Vec::new();
        for after in game().results(&position, ()) {
            prop_assert_eq!(game().read_move(&position, (), &game().write_move(&position, (), &after)), Ok(after));
            found.push(game().write_position(&after));
        }
        found.sort();
        prop_assert_eq!(found, Vec::from_iter(paths.iter().map(|board| fen(board, next)).collect::<BTreeSet<_>>()));
    }

    #[test]
    fn any_text_is_refused_or_reads_back(text in "[BW]:W[0-9K,-]{0,8}:B[0-9K,é-]{0,8}|.{0,12}|[0-9x-]{0,6}") {
        if let Ok(position) = game().read_position(&text) {
            prop_assert_eq!(game().read_position(&game().write_position(&position)), Ok(position));
        }
        if let Ok(after) = game().read_move(&game().start(), (), &text) {
            prop_assert!(game().results(&game().start(), ()).contains(&after));
        }
    }
}

fn perft_rows(deep: bool) -> usize {
    let mut rows = reference::rows(include_str!("data/checkers-perft.tsv"));
    rows.retain(|row| (row[2].len() > 8) == deep);
    for row in &rows {
        let position = game().read_position(row[0]).unwrap();
        assert_eq!(
            perft(&game(), &position, row[1].parse().unwrap()),
            Ok(row[2].parse().unwrap()),
            "{row:?}"
        );
    }
    rows.len()
}

#[test]
fn every_row_of_perft_but_the_deepest() {
    assert_eq!(perft_rows(false), 137);
}

#[test]
#[ignore = "counts 389 million nodes"]
fn the_deepest_row_of_perft() {
    assert_eq!(perft_rows(true), 1);
}

#[test]
fn random_play_gives_messerschmidts_table_5_1_with_the_seats_swapped() {
    let outcomes: Vec<_> =
        (0..200_000).map(|seed| play(&game(), &RandomMover, &RandomMover, seed).outcome).collect();
    for (outcome, expected) in
        [(Outcome::Win, 0.4898), (Outcome::Loss, 0.5051), (Outcome::Draw, 0.0051)]
    {
        let share = outcomes.iter().filter(|&&each| each == outcome).count() as f64 / 200_000.0;
        assert_abs_diff_eq!(
            share,
            expected,
            epsilon = 4.0 * (expected * (1.0 - expected) / 200_000.0_f64).sqrt()
        );
    }
}

#[test]
fn only_kings_moves_count_toward_a_draw_by_no_progress() {
    let game = Checkers::new(DrawRule::NoProgress(3));
    let after = |moves: &[&str]| {
        let start = game.read_position("B:WK32:B1,K4").unwrap();
        game.outcome(&moves.iter().fold(start, |now, text| game.read_move(&now, (), text).unwrap()))
    };
    assert_eq!(after(&["4-8", "32-28", "8-4"]), Some(Outcome::Draw));
    assert_eq!(after(&["4-8", "32-28", "1-5", "28-32"]), None);
}

#[test]
fn bad_fens_are_refused_with_their_cause() {
    let cause = |fen| game().read_position(fen).unwrap_err().to_string();
    assert!(cause("B:W21:B21").contains("square 21 is used twice"));
    assert!(cause("B:W33:B1").contains("out of range"));
    assert_eq!(game().read_position("[FEN \"B:W21-32:B1-12\"]"), Ok(game().start()));
}

/// Arbitrary values, so that pruning has no ties to hide behind.
struct Scrambled;

impl Evaluator<Checkers> for Scrambled {
    fn value(&self, _: &Checkers, after: &Position) -> f32 {
        let mut hasher = DefaultHasher::new();
        after.hash(&mut hasher);
        (hasher.finish() % 100_000) as f32
    }
}

fn plain_minimax(position: &Position, depth: u32, maximising: bool, captures: bool) -> f32 {
    let results = game().results(position, ());
    if results.is_empty() || (depth == 0 && !(captures && game().capture_pending(position))) {
        return Scrambled
            .value(&game(), &if maximising { game().pass(position) } else { *position });
    }
    let values = results
        .iter()
        .map(|after| plain_minimax(after, depth.saturating_sub(1), !maximising, captures));
    values.reduce(if maximising { f32::max } else { f32::min }).unwrap()
}

struct Analysis {
    after: Position,
    value: f32,
    nodes: u64,
}

fn analyse(position: &Position, adjust: impl FnOnce(&mut Search)) -> Analysis {
    let mut search = Search::default();
    adjust(&mut search);
    let searcher = search.over(Scrambled).unwrap();
    let (after, value, nodes) = searcher.analyse(&game(), position, &mut Chance::new(0)).unwrap();
    Analysis { after, value, nodes }
}

#[test]
fn alpha_beta_returns_minimaxs_value_in_fewer_nodes() {
    let mut nodes = [0; 2];
    conformance::each_move(&game(), 4, |position, (), _| {
        for (depth, captures) in [(1, false), (3, false), (4, false), (1, true), (4, true)] {
            let [full, pruned] = [false, true].map(|prune| {
                analyse(position, |search| {
                    search.depth = depth;
                    search.captures = captures;
                    search.prune = prune;
                })
            });
            assert_eq!(full.value, plain_minimax(position, depth, true, captures));
            assert_eq!(pruned.after, full.after);
            assert_eq!(pruned.value, full.value);
            nodes = [nodes[0] + full.nodes, nodes[1] + pruned.nodes];
        }
    });
    assert!(nodes[1] < nodes[0]);
}

#[test]
fn trying_killer_moves_first_scores_fewer_leaves_and_changes_no_move() {
    struct Counting<'a>(&'a AtomicU64);
    impl Evaluator<Checkers> for Counting<'_> {
        fn value(&self, game: &Checkers, after: &Position) -> f32 {
            self.0.fetch_add(1, Relaxed);
            // Few values, so that there are many ties.
            Material.value(game, after) + (1e4 * Scrambled.value(game, after)).round() % 3.0
        }
    }
    let leaves = [AtomicU64::new(0), AtomicU64::new(0)];
    conformance::each_move(&game(), 4, |position, (), _| {
        for (depth, in_full) in [(2, false), (3, true), (4, false), (4, true)] {
            let mut search = Search::default();
            search.depth = depth;
            search.captures = in_full;
            search.endings = in_full;
            search.random_ties = in_full;
            let [plain, player] = [0, 1].map(|i| search.over(Counting(&leaves[i])).unwrap());
            let (expected, ..) = plain.analyse(&game(), position, &mut Chance::new(1)).unwrap();
            assert_eq!(player.choose(&game(), position, (), &mut Chance::new(1)), Some(expected));
        }
    });
    assert!(leaves[1].load(Relaxed) < leaves[0].load(Relaxed), "{leaves:?}");
}

#[test]
fn deepening_keeps_the_last_search_that_fits_the_budget() {
    let fixed: Vec<_> =
        (1..=4).map(|depth| analyse(&game().start(), |s| s.depth = depth)).collect();
    let cost: u64 = fixed.iter().map(|found| found.nodes).sum();
    let within = |budget| {
        let found = analyse(&game().start(), |search| {
            search.depth = 20;
            search.node_budget = Some(budget);
        });
        found.value
    };
    assert_eq!(within(1), fixed[0].value);
    assert_eq!(within(cost - 1), fixed[2].value);
    assert_eq!(within(cost), fixed[3].value);
}

#[test]
fn counting_material_at_two_plies_beats_a_random_mover() {
    let mut search = Search::default();
    search.depth = 2;
    search.random_ties = true;
    let player = search.over(Material).unwrap();
    let wins = (0..400)
        .filter(|&seed| play(&game(), &player, &RandomMover, seed).outcome == Outcome::Win)
        .count();
    assert!(wins > 360, "{wins}");
}
