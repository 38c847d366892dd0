//! The files that pandas, openpyxl, NumPy, transformers and MLflow wrote.

use std::fs;

use m2ical_input::{History, Logs, MatchResults, MatrixFile, Parameters};

use crate::{asking_for, assert_notes, assert_says, read, read_bytes, writers, written};

/// The first `runs` of `write.py`, with `spacing` between their steps.
fn expected(runs: u32, spacing: u64) -> Vec<Vec<(u64, f64)>> {
    let point = |run: u32, index: u32| {
        let value = 0.8 - 0.5 * libm::pow(0.7, index.into()) + 0.01 * f64::from(run);
        (u64::from(index) * spacing, value)
    };
    (0..runs).map(|run| (0..13).map(|index| point(run, index)).collect()).collect()
}

#[track_caller]
fn assert_runs(name: &str, strength: &str, expected: &[Vec<(u64, f64)>]) -> Logs {
    // Half precision has three digits.
    let is_close = |(found, right): (&(u64, f64), &(u64, f64))| {
        found.0 == right.0 && (found.1 - right.1).abs() < 4e-4
    };
    let logs = read(&written(name), strength).unwrap();
    let lengths = |runs: &[Vec<_>]| Vec::from_iter(runs.iter().map(Vec::len));
    assert_eq!(lengths(&logs.runs), lengths(expected), "{name}");
    assert!(
        logs.runs.iter().flatten().zip(expected.iter().flatten()).all(is_close),
        "{name}: {logs:?}"
    );
    logs
}

#[test]
fn every_orient_of_pandas_gives_the_same_runs() {
    for orient in ["records", "columns", "index", "split", "table"] {
        assert_runs(&format!("pandas-{orient}.json"), "", &expected(3, 100));
    }
}

#[test]
fn arrays_are_read_in_any_type_order_and_direction() {
    for name in ["curve.npy", "half.npy"] {
        assert_notes(&assert_runs(name, "", &expected(1, 1)), "counted from 0");
    }
    for name in ["runs.npy", "big-endian.npy", "fortran.npy"] {
        assert_notes(&assert_runs(name, "", &expected(3, 1)), "as a run");
    }
    for name in ["with-steps.npy", "records.npy", "compressed.npz"] {
        assert_runs(name, "", &expected(3, 100));
    }
}

#[test]
fn the_episodes_of_an_evaluation_are_no_runs() {
    assert_notes(&assert_runs("evaluations.npz", "", &expected(1, 100)), "mean of each evaluation");
    assert_eq!(read(&written("evaluations.npz"), "ep_lengths").unwrap().runs[0][1], (100, 50.0));
}

#[test]
fn no_pickle_is_loaded() {
    assert_says(&read(&written("objects.npy"), "").unwrap_err(), "no pickle is loaded");
    assert_says(&read(&written("curve.pkl"), "").unwrap_err(), "a pickle");
    assert_notes(
        &read(&written("compressed.npz"), "").unwrap(),
        "\"config\", the values are Python",
    );
}

#[test]
fn a_trainer_s_checkpoints_are_one_run() {
    assert_runs("trainer/checkpoint-1200/trainer_state.json", "eval_win_rate", &expected(1, 100));
    assert_notes(&assert_runs("trainer", "eval_win_rate", &expected(1, 100)), "1 checkpoint");
}

#[test]
fn mlflow_s_runs_are_read_without_the_deleted_one() {
    let logs = assert_runs("mlruns", "win_rate", &expected(3, 100));
    assert_notes(&logs, "1 deleted run");
    assert_notes(&logs, "--group optimiser/name");
    assert_says(
        &read(&written("mlruns"), "").unwrap_err(),
        "\"eval/win_rate\", \"loss\"; choose with --strength",
    );

    let mut options = asking_for("win_rate");
    options.group = Some("optimiser/name".into());
    let groups = Logs::of_paths(&[written("mlruns")], &options).unwrap();
    let sizes = groups.iter().map(|logs| (logs.group.as_deref().unwrap(), logs.runs.len()));
    assert_eq!(Vec::from_iter(sizes), [("adam", 2), ("sgd", 1)]);
}

#[test]
fn mlflow_s_metrics_are_read_without_meta_files_or_steps() {
    let folder = tempfile::tempdir().unwrap();
    let metrics = folder.path().join("1/r1/metrics");
    fs::create_dir_all(&metrics).unwrap();
    fs::write(
        metrics.join("val_acc"),
        "1900000000000 0.5 0\n1900000000900 0.8 0\n1900000001800 0.",
    )
    .unwrap();
    for path in [folder.path(), &metrics.join("val_acc")] {
        assert_eq!(read(path, "").unwrap().runs, [[(0, 0.5), (1, 0.8)]]);
    }
}

#[test]
fn each_reader_finds_its_sheet() {
    assert_runs("pandas.xlsx", "", &expected(3, 100));
    assert_notes(&assert_runs("openpyxl.xlsx", "", &expected(3, 100)), "read the sheet \"Log\"");
    let book = written("openpyxl.xlsx");
    assert_eq!(History::read(&book).unwrap().draws(), Some(0.5));
    assert_eq!(Parameters::read(&book).unwrap().list()[0].start, 1.125);
    let chain = MatrixFile::read(&written("openpyxl.xlsx#Chain")).unwrap();
    assert_eq!(chain.labels, ["a", "b"]);
    assert_eq!(chain.matrix, MatrixFile::read(&written("chain.npy")).unwrap().matrix);
    let games = MatchResults::read(&[written("openpyxl.xlsx#Games")]).unwrap();
    assert_eq!(games.players, ["ash", "elm"]);
    assert_eq!(games.totals, MatchResults::read(&[written("games.json")]).unwrap().totals);
}

#[test]
fn of_two_sheets_with_logs_one_must_be_named() {
    let fault = read(&written("two-sheets.xlsx"), "").unwrap_err();
    assert_says(&fault, "\"Seed 0\", \"Seed 1\" may be meant");
    assert_says(&fault, "FILE#Seed 1");
    assert_runs("two-sheets.xlsx#Seed 0", "", &expected(1, 100));
    assert_says(&read(&written("two-sheets.xlsx#seed0"), "").unwrap_err(), "did you mean `Seed 0`");
}

#[test]
fn a_date_is_not_taken_for_a_number() {
    let fault = read(&written("openpyxl.xlsx"), "date").unwrap_err();
    assert_says(&fault, "in the sheet \"Log\", row 4: the date \"2026-05-01");
}

#[test]
fn other_formats_are_refused_by_their_names() {
    let ods = writers::zip(&[("mimetype.opendocument.spreadsheet", b"")]);
    for (bytes, expected) in [
        (&b"PAR1\x15\x04\x15\xf0\x01"[..], "Parquet file; convert it with `pandas.read_parquet"),
        (b"\x89HDF\r\n\x1a\n\0", "HDF5"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1\0", ".xls workbook"),
        (&ods, ".ods workbook"),
        (&writers::zip(&[("log.csv", b"step,win")]), "unzip"),
    ] {
        assert_says(&read_bytes(bytes, "").unwrap_err(), expected);
    }
}

#[test]
fn a_gzip_may_be_padded_with_zeros() {
    let members = [writers::gzip(b"step,win\n0,0.5\n"), writers::gzip(b"1,0.8\n")];
    let padded = members.map(|member| [member, vec![0; 512]].concat()).concat();
    assert_eq!(read_bytes(padded, "").unwrap().runs, [[(0, 0.5), (1, 0.8)]]);
}

#[test]
fn what_lies_beside_the_logs_in_a_folder_is_passed_over() {
    let folder = tempfile::tempdir().unwrap();
    let save = |name: &str, bytes: &[u8]| fs::write(folder.path().join(name), bytes).unwrap();
    save("progress.csv", b"step,win\n0,0.5123\n1,0.8123\n");
    save("train.log", b"step=0 win=0.51\nstep=1 win=0.81\n");
    save("slurm-1.out", b"Loading modules\nDone in 5 s\n");
    save(
        "config.json",
        b"{\n\"seeds\": [1, 2, 3, 4, 5],\n\"layers\": [{\"width\": 8}, {\"width\": 4}]\n}",
    );
    save("buffer.npy", &writers::npy("1000000, 1000000", []));
    for name in ["runs.npy", "evaluations.npz", "objects.npy"] {
        save(name, &fs::read(written(name)).unwrap());
    }
    for strength in ["", "win"] {
        assert_eq!(read(folder.path(), strength).unwrap().runs, [[(0, 0.5123), (1, 0.8123)]]);
    }
}

#[test]
fn a_folder_of_curves_has_a_run_for_each() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["rewards_seed0", "rewards_seed1", "losses_seed0"] {
        fs::copy(written("curve.npy"), folder.path().join(format!("{name}.npy"))).unwrap();
    }
    assert_eq!(read(folder.path(), "rewards").unwrap().runs.len(), 2);
    assert_says(&read(folder.path(), "").unwrap_err(), "choose with --strength");
}
