use super::{assert_is_the_three_games, read, read_with};
use crate::{HeadToHead, ResultOptions};

fn score(column: &str) -> ResultOptions {
    ResultOptions { score: Some(column.into()), ..ResultOptions::default() }
}

#[test]
fn a_game_listed_from_both_sides_counts_once() {
    for mark in ["game_id", "date"] {
        let rows = "1,a,b,W\n2,a,b,D\n3,a,c,W\n1,b,a,L\n2,b,a,D\n";
        let found = read(format!("{mark},team,opponent,result\n{rows}")).unwrap();
        assert_eq!(found.totals, ["a-b +1 =1 -0", "a-c +1 =0 -0"]);
        assert!(found.notes.contains("left out 2 of 5 rows"), "{}", found.notes);
    }
}

#[test]
fn mirrors_that_may_be_other_games_are_kept() {
    let totals = read("player,opponent,wins,losses\na,b,6,2\nb,a,2,6\n").unwrap();
    assert_eq!(totals.totals, ["a-b +6 =0 -2", "b-a +2 =0 -6"]);
    assert!(totals.notes.contains("2 of 2 rows have a mirror"), "{}", totals.notes);
    let rematches = read("date,player,opponent,result\n1,a,b,W\n1,b,a,L\n2,a,b,W\n2,b,a,W\n");
    assert_eq!(rematches.unwrap().totals, ["a-b +2 =0 -0", "b-a +1 =0 -1"]);
    let seated = read("date,white,black,result\n1,a,b,1-0\n1,b,a,0-1\n").unwrap();
    assert_eq!(seated.totals, ["a-b +1 =0 -0", "b-a +0 =0 -1"]);
}

#[test]
fn a_mirror_in_another_file_is_no_pair() {
    let folder = tempfile::tempdir().unwrap();
    let paths = [("a", "a,b,W"), ("b", "b,a,L")].map(|(name, row)| {
        let path = folder.path().join(name);
        std::fs::write(&path, format!("game_id,round,player,opponent,result\n7,1,{row}\n"))
            .unwrap();
        path
    });
    let found = HeadToHead::read(&paths).unwrap();
    assert_eq!((found.wins, found.losses, found.pairs), (1.0, 0.0, None));
}

#[test]
fn a_column_may_be_in_a_code() {
    for (header, [win, draw, loss]) in [
        ("home,away,result", ["1", "X", "2"]),
        ("first,second,result", ["1.0", "0.0", "-1.0"]),
        ("player1,player2,winner", ["1.0", "0.0", "2.0"]),
        ("player_0,player_1,winner", ["0", "draw", "1"]),
        ("white,black,winner", ["1", "draw", "-1"]),
    ] {
        assert_is_the_three_games(format!(
            "{header}\nAl,Zoë,{win}\nAl,Zoë,{draw}\nZoë,Al,{loss}\n"
        ));
    }
    let by_seat = read("player1,player2,winner\n2,1,1\n3,4,2\n").unwrap();
    assert_eq!(by_seat.totals, ["2-1 +1 =0 -0", "3-4 +0 =0 -1"]);
    let by_name = read("player1,player2,winner\n2,1,1\n3,2,2\n").unwrap();
    assert_eq!(by_name.totals, ["2-1 +0 =0 -1", "3-2 +0 =0 -1"]);
    assert!(read("first,second,result\na,b,2\na,b,1\na,b,0\n").unwrap_err().starts_with("line 2"));
}

#[test]
fn a_result_with_two_readings_is_refused_until_one_is_chosen() {
    for (text, column) in [
        ("player1,player2,winner\na,b,1\na,b,0\n", "winner"),
        ("player,opponent,color,result\na,b,white,1-0\na,b,black,0-1\n", "result"),
        ("agent,opponent,win_rate,draw_rate,games\na,b,0.5,0.4,2\n", "win_rate"),
        ("first,second,score,proportion\na,b,1,0.9\na,b,0,0.1\n", "score"),
    ] {
        let fault = read(text).unwrap_err();
        assert!(fault.starts_with("line 1: ") && fault.contains("give `score"), "{fault}");
        assert_eq!(read_with(text, &score(column)).unwrap().totals, ["a-b +1 =0 -1"]);
    }
}

#[test]
fn the_size_of_a_group_counts_its_games() {
    for size in ["size", "len", "0"] {
        let found = read(format!("white,black,score,{size}\na,b,1,8\na,b,0,2\n")).unwrap();
        assert_eq!(found.totals, ["a-b +8 =0 -2"]);
    }
    assert_eq!(read("white,black,mean,count\na,b,0.8,10\n").unwrap().totals, ["a-b +8 =0 -2"]);
    let boards = read("white,black,score,size\na,b,1,19\na,b,1,19\n").unwrap();
    assert_eq!(boards.totals, ["a-b +2 =0 -0"]);
}

#[test]
fn a_fixture_is_no_goalless_draw() {
    let text = "home,away,home_score,away_score,status\na,b,2,1,FINISHED\nb,a,0,0,SCHEDULED\n";
    assert_eq!(read(text).unwrap().totals, ["a-b +1 =0 -0"]);
}

#[test]
fn a_cross_table_may_hold_scorelines() {
    let league = read("Home \\ Away,a,b\na,—,2–1\nb,0-0,—\n").unwrap();
    assert_eq!(league.totals, ["a-b +1 =0 -0", "b-a +0 =1 -0"]);
    let matches = read(",a,b,c\na,-,7-3,6-4\nb,3-7,-,5-5\nc,4-6,5-5,-\n").unwrap();
    assert_eq!(matches.totals, ["a-b +7 =0 -3", "a-c +6 =0 -4", "b-c +5 =0 -5"]);
    let unclear = ",a,b\na,-,3-1\nb,1-3,-\n";
    assert!(read(unclear).unwrap_err().contains("`games_per_pair`"));
    let of = |games| {
        read_with(unclear, &ResultOptions { games_per_pair: Some(games), ..Default::default() })
    };
    assert_eq!(of(1).unwrap().totals, ["a-b +1 =0 -0"]);
    assert_eq!(of(6).unwrap().totals, ["a-b +3 =2 -1"]);
    assert_eq!(of(2).unwrap_err(), "line 2: 3-1 cannot be of 2 games");
    assert!(read(",a,b\na,-,3-1\nb,2,-\n").unwrap_err().contains("both scorelines and numbers"));
}

#[test]
fn a_cell_of_a_double_round_lists_its_games() {
    let found = read(",a,b,c\na,**,11,10\nb,00,**,½1\nc,01,½0,**\n").unwrap();
    assert_eq!(found.totals, ["a-b +2 =0 -0", "a-c +1 =0 -1", "b-c +1.5 =0 -0.5"]);
}

#[test]
fn another_packing_is_refused_with_its_command() {
    let fault = read(b"\x28\xb5\x2f\xfd\x04\x58\x01\x00").unwrap_err();
    assert!(fault.contains("zstdcat"), "{fault}");
}
