use proptest::prelude::*;

use super::{GAMES, assert_is_the_three_games, read, read_with};
use crate::{GameResult, MatchResults, ResultOptions};

fn columns(first: &str, second: &str, score: &str) -> ResultOptions {
    let given = |name: &str| (!name.is_empty()).then(|| name.into());
    ResultOptions {
        first: given(first),
        second: given(second),
        score: given(score),
        ..ResultOptions::default()
    }
}

fn games_per_pair(games: u64) -> ResultOptions {
    ResultOptions { games_per_pair: Some(games), ..ResultOptions::default() }
}

#[test]
fn results_are_read_in_the_words_of_any_sport() {
    for text in [
        "home_team,away_team,home_score,away_score\nAl,Zoë,3,1\nAl,Zoë,0,0\nZoë,Al,1,2\n",
        "HomeTeam,AwayTeam,FTHG,FTAG\nAl,Zoë,3,1\nAl,Zoë,0,0\nZoë,Al,1,2\n",
        "home,away,score\nAl,Zoë,1-0\nAl,Zoë,0-0\nZoë,Al,0-1\n",
        "Home,Away,FTR\nAl,Zoë,H\nAl,Zoë,D\nZoë,Al,A\n",
        "Team 1,FT,Team 2\nAl,3-1,Zoë\nAl,0-0,Zoë\nZoë,1:2 (0:0),Al\n",
        "agent_a,agent_b,reward_a,reward_b\nAl,Zoë,1,-1\nAl,Zoë,0,0\nZoë,Al,-1,1\n",
        "left,right,winner\nAl,Zoë,left\nAl,Zoë,both_bad\nZoë,Al,right\n",
        "player1_name,player2_name,winner\nAl,Zoë,1\nAl,Zoë,X\nZoë,Al,player2\n",
        "model_a,model_b,winner_model_a,winner_model_b,winner_tie\nAl,Zoë,1,0,0\nAl,Zoë,0,0,1\nZoë,Al,0,1,0\n",
        "first,second,win,draw,loss\nAl,Zoë,True,False,False\nAl,Zoë,False,True,False\nZoë,Al,False,False,True\n",
        "first,second,W,T,L\nAl,Zoë,1,1,0\nZoë,Al,0,0,1\n",
        "first,second,num_wins,num_draws,num_games\nAl,Zoë,1,1,2\nZoë,Al,0,0,1\n",
        "white,black,result\nZoë,Al,B+R\nZoë,Al,0\nAl,Zoë,W+2.5\n",
        "white,black,result,winner\nAl,Zoë,mate,white\nAl,Zoë,agreed,draw\nZoë,Al,time,black\n",
        "white_id,black_id,victory_status,winner\nAl,Zoë,mate,white\nAl,Zoë,draw,\nZoë,Al,resign,black\n",
        "home,away,result,draw\nAl,Zoë,H,3.2\nAl,Zoë,D,2.9\nZoë,Al,A,3.1\n",
        "first,second,winner\nAl,Zoë,Al\nAl,Zoe\u{308},tie\nZoë,Al,Al\n",
    ] {
        assert_is_the_three_games(text);
    }
}

#[test]
fn a_list_of_winners_keeps_its_draws_and_its_counts() {
    for text in [
        "winner,loser,is_draw\na,b,0\na,b,0\na,b,1\n",
        "winner,loser,tie,Freq\na,b,FALSE,2\na,b,TRUE,1\n",
        "winner,loser,result,weight\na,b,win,2\na,b,draw,1\n",
        "winner,loser,winner_score,loser_score\na,b,2,1\na,b,3,0\na,b,1,1\n",
        "winner,loser,remark,size\na,b,,2\na,b,Draw,1\n",
        "winner,loser,wins,draws\na,b,2,1\n",
    ] {
        assert_eq!(read(text).unwrap().totals, ["a-b +2 =1 -0"], "{text}");
    }
}

#[test]
fn only_a_column_that_is_not_used_is_named() {
    assert_eq!(read(GAMES).unwrap().notes, "");
    assert_eq!(read(",first,second,score\n0,a,b,1\n").unwrap().notes, "");
    let found = read("winner_name,loser_name,draw_size,score\na,b,32,6-4 6-3\n").unwrap();
    assert_eq!(found.notes, r#"the columns "draw_size", "score" are not used"#);
}

#[test]
fn a_column_that_could_change_the_result_is_refused_until_one_is_chosen() {
    for (text, cause, score) in [
        ("winner,loser,endedInDraw\na,b,0\n", "line 1: the column \"endedInDraw\" may", "winner"),
        ("winner,loser,draw\na,b,main\n", "line 1: the column \"draw\" may", "winner"),
        ("first,second,wins,losses,draw_rate\na,b,1,0,0\n", "line 1: the column", "wins,losses"),
        ("first,second,score,winner\na,b,0,a\n", "line 2: two columns give different", "winner"),
    ] {
        let fault = read(text).unwrap_err();
        assert!(
            fault.starts_with(cause) && fault.contains(&format!("`score: {score:?}`")),
            "{fault}"
        );
        assert_eq!(read_with(text, &columns("", "", score)).unwrap().totals, ["a-b +1 =0 -0"]);
    }
}

#[test]
fn names_that_look_alike_are_noted() {
    let note = |name: &str| {
        let games = ["elm", name].map(|second| GameResult::new("ash", second, 1.0));
        MatchResults::of_games(&games).unwrap().notes.concat()
    };
    assert!(
        ["Elm", "elm.", "ｅｌｍ"].iter().all(|name| note(name).contains("count as two players"))
    );
    assert_eq!(note("elm.2"), "");
}

#[test]
fn options_name_any_column() {
    let text = "me,you,mine,yours,best\na,b,3,1,me\nb,a,0,2,a\n";
    for score in ["mine,yours", "best"] {
        let found = read_with(text, &columns("me", "you", score)).unwrap();
        assert_eq!(found.totals, ["a-b +1 =0 -0", "b-a +0 =0 -1"]);
    }
    let colours = read_with("white,black,result\na,b,W\na,b,B\na,b,B\n", &columns("black", "", ""));
    assert_eq!(colours.unwrap().totals, ["b-a +2 =0 -1"]);
    for (options, cause) in [
        (columns("me", "them", "best"), "line 1: `second`: there is no column \"them\""),
        (columns("me", "you", ""), "no column is named as a result; give `score`"),
        (columns("me", "me", "best"), "cannot hold both players"),
        (columns("", "", ""), "or give `first`, `second` and `score`"),
    ] {
        let fault = read_with(text, &options).unwrap_err();
        assert!(fault.contains(cause), "{fault}");
    }
}

#[test]
fn a_last_row_that_is_cut_is_left_out() {
    for (header, row, cuts) in [
        ("first,second,score", "ash,elm,0.5", &["as", "ash,el", "ash,elm,", "ash,elm,0."][..]),
        ("first,second,score", "ash,elm,1.0", &["ash,elm,0", "\"as"]),
        ("white,black,result", "ash,elm,1-0", &["ash,elm,1", "ash,elm,0-", "ash,elm,1/2-1/"]),
        ("home,away,score", "ash,elm,3-1", &["ash,elm,4", "ash,elm,4-"]),
        ("first,second,score,date", "ash,elm,0.5,May", &["ash,elm,0"]),
        ("model_a,model_b,winner", "ash,elm,model_a", &["ash,elm,mod"]),
        ("winner,loser", "ash,elm", &["elm,as"]),
        ("first,second,wins,losses", "ash,elm,517,483", &["ash,elm,520,48", "ash,elm,52"]),
    ] {
        let whole = format!("{header}\n{}", format!("{row}\n").repeat(6));
        for cut in cuts {
            let found = read(format!("{whole}{cut}")).unwrap();
            assert_eq!(found.totals, read(&whole).unwrap().totals, "{cut}");
            assert!(found.notes.contains("cut short, at line 8"), "{cut}: {}", found.notes);
        }
    }
}

#[test]
fn a_whole_file_without_its_last_line_break_loses_nothing() {
    for (header, row, last) in [
        ("first,second,score", "ash,elm,0.5", "ash,elm,0"),
        ("first,second,score", "ash,elm,1", "ash,oak,0"),
        ("white,black,result", "ash,elm,1-0", "ash,elm,0-1"),
        ("first,second,score,note", "ash,elm,1,good", "ash,elm,0,"),
        ("winner,loser", "ash,elm", "elm,oak"),
        ("first,second,wins,losses", "ash,elm,517,483", "ash,oak,5,4"),
        ("first,second,wins,losses", "ash,elm,517,483", "ash,oak,970,30"),
        ("first,second,wins,losses", "ash,elm,517,483", "ash,oak,1000,0"),
    ] {
        let text = format!("{header}\n{}{last}", format!("{row}\n").repeat(6));
        let [found, expected] = [text.clone(), text + "\n"].map(|text| read(text).unwrap());
        assert_eq!((found.totals, found.notes), (expected.totals, expected.notes), "{last}");
    }
    let doubtful = read("winner,loser\nv10,v2\nv2,v1").unwrap();
    assert!(doubtful.totals.len() == 2 && doubtful.notes.contains("line 3 may be cut short"));
}

#[test]
fn a_cross_table_of_counts_is_read() {
    for text in [
        ",A,B,C\na,0,7,3\nb,3,0,0\nc,1,0,0\n",
        "a b c\na - 7 3\nb 3 - 0\nc 1 0 -\n",
        "Club\nplayer;c;b;a;Total\na;3;7;X;10\nb;;X;3;3\nc;X;;1;1\nTotal;3;7;4;14\n",
        "loser,a,b,c\na,0,3,1\nb,7,0,0\nc,3,0,0\n",
        "No,Name,1,2,3,Points\n1,a,*,7,3,10\n2,b,3,*,,3\n3,c,1,,*,1\n",
    ] {
        assert_eq!(read(text).unwrap().totals, ["a-b +7 =0 -3", "a-c +3 =0 -1"], "{text}");
    }
    let misspelt = read(",a,b,cc\na,-,7,3\nb,3,-,0\nc,1,0,-\n").unwrap_err();
    assert!(misspelt.starts_with("line 4: \"c\" has no column"), "{misspelt}");
    assert!(read(",a,b\na,,7\nb,,\n").unwrap().notes.contains("an empty cell counts as no wins"));
    assert!(!read(",a,b\na,,7\nb,0,\n").unwrap().notes.contains("empty"));
    let never_won = read("winner,a,b,c\na,0,2,1\nb,1,0,0\n").unwrap();
    assert_eq!(never_won.totals, ["a-b +2 =0 -1", "a-c +1 =0 -0"]);
    let one_round = read(",a,b,c\na,x,1,½\nb,0,x,\nc,½,,x\n").unwrap();
    assert_eq!(one_round.totals, ["a-b +1 =0 -0", "a-c +0 =1 -0"]);
}

#[test]
fn a_cross_table_of_shares_needs_its_games() {
    for text in [
        ",a,b\na,0.5,0.75\nb,0.25,0.5\n",
        ",a,b\na,,75%\nb,25%,\n",
        ",a,b\na,50,75\nb,25,50\n",
        ",a,b\na,,0.75\nb,,\n",
    ] {
        let fault = read(text).unwrap_err();
        assert!(fault.starts_with("line 1: ") && fault.contains("`games_per_pair`"), "{fault}");
        assert_eq!(read_with(text, &games_per_pair(40)).unwrap().totals, ["a-b +30 =0 -10"]);
    }
    let with_draws = read_with(",a,b\na,,0.5\nb,0.25,\n", &games_per_pair(40));
    assert_eq!(with_draws.unwrap().totals, ["a-b +20 =10 -10"]);
    assert!(read(",a,b\na,0,-3\nb,3,0\n").unwrap_err().starts_with("line 2: a cell of"));
}

#[test]
fn a_cross_table_is_refused_past_its_limit() {
    let rows: String = (0..1001).map(|player| format!("p{player},1\n")).collect();
    let header: String = (0..1001).map(|player| format!(",p{player}")).collect();
    let fault = read(format!("{header}\n{rows}")).unwrap_err();
    assert!(fault.starts_with("line 1002: there are more than the limit"), "{fault}");
}

proptest! {
    #![proptest_config(crate::seeded(500))]

    #[test]
    fn any_cells_give_sound_games_or_a_line(
        header in prop::sample::select(vec![
            ",a,b\na,0,1\nb,2,0", "winner,loser,draw,n", "white,black,result,winner",
            "home,away,home_goals,away_goals", "a,b,wins,games",
        ]),
        rows in "((a|b|B\\+|tie|é|½|0|1|2|\\.5|-|%|\"|1e400){0,3}[,,,\n]){0,16}[a1.-]{0,2}",
        games in prop::option::of(0..3_u64),
    ) {
        let options = ResultOptions { games_per_pair: games, ..ResultOptions::default() };
        match read_with(format!("{header}\n{rows}"), &options) {
            Ok(found) => {
                let is_sound = |total: &String| ["NaN", "inf", "+-", "=-", " --"].iter().all(|bad| !total.contains(bad));
                prop_assert!(found.totals.iter().all(is_sound), "{:?}", found.totals);
            }
            Err(fault) => prop_assert!(fault.starts_with("line "), "{}", fault),
        }
    }
}

#[test]
fn equal_points_after_a_winner_and_a_loser_are_a_draw() {
    for second in ["Pts", "Pts.1"] {
        let table = format!("Winner,Pts,Loser,{second}\nAl,20,Bo,10\nAl,7,Bo,7\n");
        assert_eq!(read(table).unwrap().totals, ["Al-Bo +1 =1 -0"]);
    }
    let ages = read("Winner,Age,Loser,Age\nAl,20,Bo,20\n").unwrap();
    assert_eq!(ages.totals, ["Al-Bo +1 =0 -0"]);
}

#[test]
fn a_pivot_of_one_seats_points_is_refused_and_one_of_wins_is_read() {
    let table = |corner: &str| format!("{corner},Al,Bo\nAl,,3\nBo,2,\n");
    assert!(read(table("white")).unwrap_err().contains("the other seat's are missing"));
    assert_eq!(read(table("winner")).unwrap().totals, ["Al-Bo +3 =0 -2"]);
}
