//! What becomes of each row of a log.

use m2ical_input::{LogOptions, Logs, StrengthScale};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

fn read(text: &str) -> Result<Logs, String> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("logs.csv");
    std::fs::write(&path, text).unwrap();
    let groups = Logs::read_groups(&[path], &LogOptions::default());
    groups.map(|mut groups| groups.remove(0)).map_err(|error| error.to_string())
}

#[test]
fn layouts_give_the_clean_files_runs() {
    for text in [
        "run,iteration,strength\na,0,0.125\na,1000,0.5\nTotal,1000,0.625\n",
        "Logs of May\n\n Strength (%) ; RUN ;Iteration\n33,3;b;0\n;;\n50;a;1.000\n12,5;a;0\n",
        "run\titeration\tstrength\tnote\na\t0.0\t12.5%\nb\t0.0\t33.3 %\nrun\titeration\tstrength\na\t5.0\t\na\t1e3\t50%",
        "sep=,\nrun,iteration,strength\na,0,\"0,125\"\na,\"1,000\",\"0,5\"\nb,0,\"0,333\"\n",
        "| step | win |\n|---|---|\n| 0 | 0.125 |\n| 1000 | 0.5 |\n",
        "epochs,1000\nlr,0.1\nstep,win\n0,0.125\n1000,0.5\n",
        "run,step,win\na,0,0.125\n# a,500,0.9\n# a remark, on step 500\na,1000,0.5\n",
        "step,win\n0.000,0.125\n1000.000,0.500\n",
        "a - win__MIN,a - win,Step,note\n0,0.125,0,x\n0,0.5,1000,x\n",
        "// May\n{\"step\": 0, \"win\": 0.125}\n{\"step\": 1000, \"win\": 0.5}\n",
        "{\"step\": 0, \"win\": 0.125}\n\n{\"step\": 1000, \"win\": 0.5}\n{\"step\": 2000, \"w",
    ] {
        assert_eq!(
            read(text).map(|logs| logs.runs),
            Ok(vec![vec![(0, 0.125), (1000, 0.5)]]),
            "{text}"
        );
    }
}

#[test]
fn a_row_with_a_misspelt_name_stays_in_its_run() {
    let logs = read("run,step,elo\nAlpha.,0,10\nalpha,1,20\nalpha,2,30\nbeta,0,15\n").unwrap();
    assert_eq!(logs.runs, [[(0, 10.0), (1, 20.0), (2, 30.0)]]);
}

#[test]
fn ratings_keep_their_units() {
    let logs = read("run,iteration,strength\n1,0,\"1,523.5\"\n1,1,\"1,600\"\n").unwrap();
    assert_eq!(logs.scale, StrengthScale::Rating);
    assert_eq!(logs.runs, [[(0, 1523.5), (1, 1600.0)]]);
}

#[test]
fn a_resumed_runs_later_values_count_and_episodes_at_one_step_are_averaged() {
    let resumed =
        read("step,elo,host\n0,10,a\n1,20,a\n2,-1,a\n3,-1,a\n2,30,b\n3,40,b\n4,50,b\n").unwrap();
    assert_eq!(resumed.runs, [[(0, 10.0), (1, 20.0), (2, 30.0), (3, 40.0), (4, 50.0)]]);
    let episodes = read("step,won\n0,False\n0,True\n5,True\n5,True\n9,False\n").unwrap();
    assert_eq!(episodes.runs, [[(0, 0.5), (5, 1.0), (9, 0.0)]]);
}

#[test]
fn a_run_that_ends_in_nan_is_pointed_out() {
    let says =
        |text: &str| read(text).unwrap().notes.iter().any(|note| note.contains("divergence"));
    assert!(says("step,loss\n0,3\n1,2\n2,nan\n"));
    assert!(!says("step,loss\n0,nan\n1,3\n2,2\n"));
}

#[test]
fn bad_logs_name_the_row_and_the_cause() {
    for (text, expected) in [
        ("run,when,strength\n1,0,0.5", "line 1: there is no column \"iteration\""),
        ("seed,fold,step,win\n1,1,0,0.5", "\"seed\", \"fold\"; choose with --run"),
        ("run,iteration,strength\n1,0.5,0.5", "line 2: the iteration \"0.5\" is not a whole"),
        ("run,iteration,strength\n1,0,good", "line 2: the strength \"good\" is not a number"),
        ("run,iteration,strength\n1,0,1e200", "line 2: the strength 1e200 is over the limit"),
        ("run,iteration,strength\n,0,0.5\na,1,0.6", "line 2: the run is empty"),
        ("run\titeration\tstrength\n1\t0\t1,500", "line 2: \"1,500\" is ambiguous"),
        ("run,iteration,strength\n1,1.000,5\n1,2.000,6", "line 2: \"1.000\" is ambiguous"),
        ("step,win\n0,0,3\n100,0,4\n200,0,5\n", "line 2: the row is wider"),
        ("step loss strength\n0 2 0.3\n1 0.4\n", "line 3: the row is narrower"),
        ("step,win\n0,0.3\n1,0.4\nstep,loss\n2,5\n", "line 4: in this later header"),
        ("step,win\n0,0.3\n1,0.4\n0,0.2\n1,0.3\n0,0.1\n1,0.5\n", "too many repeats"),
        ("0,0.3\n1,0.4\n", "no header"),
        ("step,train - loss,val - loss\n0,3,4\n1,2,3\n", "choose with --strength"),
        ("[{\"step\": 0, \"win\": 0.1}", "the JSON is cut short"),
        ("", "no header"),
        (
            "{\"step\": 0, \"win\": 0.1}\nstep 1\n{\"step\": 2}\n",
            "line 2: this is not one whole JSON",
        ),
    ] {
        let fault = read(text).unwrap_err();
        assert!(fault.contains(expected), "{text:?}: {fault}");
    }
}

proptest! {
    #![proptest_config(Config { cases: 3000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn no_text_panics(
        header in "(|run,step,win\n|step 1 2\n|r,l,t\n|,a,b\n|Step,a - x\n|\\{\"step\":1\\}\n)",
        body in "([0-2.,,,%\" \n\n’−é#{}:-]|000|e9|step|nan){0,30}",
    ) {
        if let Ok(logs) = read(&(header + &body)) {
            prop_assert!(logs.runs.iter().all(|run| run.is_sorted_by(|a, b| a.0 < b.0)));
        }
    }
}
