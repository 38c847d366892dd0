use super::History;

fn read(text: &str) -> History {
    History::parse(text).unwrap()
}

#[test]
fn counts_give_the_elo_and_error_worked_by_hand() {
    // A score of 0.6, with a variance of 0.14 a game; Elo rises by 723.8 for each unit of score.
    let history = read("name,wins,draws,losses\n#12,400,400,200\n");
    let test = history.tests[0];
    assert_eq!(test.games, 1000.0);
    assert!((test.elo - 70.437).abs() < 0.001);
    assert!((test.standard_error - 8.564).abs() < 0.001);
    assert!((history.draws().unwrap() - 0.4).abs() < 1e-9);
}

#[test]
fn pairs_of_independent_games_say_what_the_games_do() {
    let of_games = read("W,D,L\n80,80,40\n").tests[0];
    for header in ["pairs0,pairs0.5,pairs1,pairs1.5,pairs2", "p0,p1,p2,p3,p4", "LL,LD,DD,WD,WW"] {
        let of_pairs = read(&format!("{header}\n4,16,32,32,16\n")).tests[0];
        assert_eq!(of_pairs.games, 200.0);
        assert!((of_pairs.elo - of_games.elo).abs() < 1e-9);
        assert!((of_pairs.standard_error - of_games.standard_error).abs() < 1e-9);
    }
}

#[test]
fn a_spreadsheets_file_reads_as_the_plain_one() {
    let plain = read("result,games,elo,error\npassed,55072,2.16,1.48\nfailed,900,-20.5,11\n");
    let saved =
        "Our tests\n\nError;Elo;Games;Result\n±1,48;+2,16;55.072;Passed\n11;−20,5;900;Failed\n";
    assert_eq!(read(saved).tests, plain.tests);
    assert_eq!(plain.tests[1].passed, Some(false));
    assert!((plain.tests[0].standard_error - 1.48 / 1.96).abs() < 1e-4);
    assert_eq!(read("games,elo,se\n100,3,30\n").tests[0].standard_error, 30.0);
}

#[test]
fn the_header_is_found_among_comments_and_spaces() {
    let expected = read("wins,draws,losses\n5,6,7\n").tests;
    for text in [
        "# wins draws losses\n5 6 7\n",
        "# wins,draws,losses\n5,6,7\n",
        "# our wins and losses\nwins draws losses\n5 6 7\n",
        "name, wins, draws, losses\nnet 1, 5, 6, 7\n",
    ] {
        assert_eq!(read(text).tests, expected, "{text}");
    }
}

#[test]
fn every_row_is_used_or_counted() {
    let history = read(
        "id,wins,draws,losses\na,5,0,0\nb,0,0,0\nc,,,\nid,wins,draws,losses\nd,0,9,0\n# later\n\
         e,NA,NA,NA\nTotal,5,9,0\n",
    );
    assert_eq!(history.tests.len(), 2);
    assert!(history.tests.iter().all(|test| test.elo.is_finite() && test.standard_error > 0.0));
    let expected = [
        "the column \"id\" is not used",
        "left out a row with no games, at line 3",
        "left out 2 rows with no figures, the first at line 4",
        "left out a row of totals or means, at line 9",
        "left out a row starting with #, at line 7",
    ];
    assert_eq!(history.notes, expected);
}

#[test]
fn the_margin_of_a_pivot_table_is_no_test() {
    for label in ["All", "Grand Total"] {
        let history = read(&format!("id,wins,draws,losses\na,5,1,2\nb,1,1,1\n{label},6,2,3\n"));
        assert_eq!(history.tests.len(), 2, "{label}");
    }
}

#[test]
fn a_bad_history_is_refused_with_the_place_and_the_cause() {
    for (text, cause) in [
        ("", "there is no header"),
        ("games,elo\n100,3\n", "line 1: the columns are \"games, elo\""),
        (
            "wins,draws,losses\n1,2,3\n1,-2,3\n",
            "line 3: draws is -2, but a count cannot be negative",
        ),
        ("wins,draws,losses\n1,2.5,3\n", "whole number"),
        ("wins,draws,losses\n1,,3\n", "line 2: draws: \"\" is not a number"),
        ("wins,draws,losses\n#DIV/0!,2,3\n", "line 2: wins"),
        ("wins,won,losses\n1,1,3\n", "mean the same"),
        ("LL,LD,DD,WL,WD,WW\n1,1,1,1,1,1\n", "add WL to DD"),
        ("games,elo,error\n100,inf,3\n", "line 2: elo"),
        ("games,elo,error\n100,1,-3\n", "line 2: an error must be above 0"),
        ("games,elo,error\n100,1,3\n100,1,5,3,2\n", "line 3: there are 5 cells"),
    ] {
        let fault = History::parse(text).unwrap_err();
        assert!(fault.contains(cause), "{text}: {fault}");
    }
}

#[test]
fn draws_are_counted_under_any_name_or_as_the_rest_of_the_games() {
    let expected = read("wins,draws,losses\n5,6,7\n");
    for text in [
        "wins,ties,losses\n5,6,7\n",
        "W,T,L\n5,6,7\n",
        "n_wins,n_draws,n_losses\n5,6,7\n",
        "games,wins,losses\n18,5,7\n",
    ] {
        assert_eq!(read(text), expected, "{text}");
    }
    assert!(expected.notes.is_empty());
    assert!(History::parse("wins,losses,draw_rate\n5,7,0.3\n").unwrap_err().contains("may tell"));
    assert!(History::parse("games,wins,losses\n9,5,7\n").unwrap_err().contains("in only 9 games"));
}

#[test]
fn five_counts_in_one_cell_are_pairs() {
    let expected = read("p0,p1,p2,p3,p4\n4,16,32,30,16\n");
    for text in [
        "penta\n\"[4, 16, 32, 30, 16]\"\n",
        "Ptnml(0-2);W;L\n4,16,32,30,16;1;1\n",
        "id,pentanomial\na,4 16 32 30 16\n",
    ] {
        assert_eq!(read(text).tests, expected.tests, "{text}");
    }
    assert_eq!(read("penta,wins,losses\n,5,7\n1 2 3 4 5,6,7\n").tests.len(), 2);
    assert!(
        History::parse("id,penta\na,\"[1, 2, 3, 4]\"\n").unwrap_err().contains("not five counts")
    );
}
