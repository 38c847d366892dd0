"""Writes one set of runs in each format other than delimited text, with the tools that people use.

pip install numpy pandas openpyxl mlflow-skinny transformers
python3 input/tests/formats/write.py NEW_FOLDER
"""

import datetime
import json
import os
import pickle
import shutil
import sys
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
from mlflow import MlflowClient
from transformers.trainer_callback import TrainerState

STEPS = np.arange(0, 1300, 100)
RUNS = np.array([np.round(0.8 - 0.5 * 0.7 ** (STEPS / 100) + 0.01 * run, 4) for run in range(3)])
TABLE = pd.DataFrame({"seed": np.repeat(range(3), len(STEPS)), "step": np.tile(STEPS, 3), "win_rate": RUNS.ravel()})
GAMES = pd.DataFrame({"winner": ["ash", "ash", "ash", "elm"], "loser": ["elm", "elm", "elm", "ash"]})


def with_pandas(folder: Path) -> None:
    for orient in ("records", "columns", "index", "split", "table"):
        TABLE.to_json(folder / f"pandas-{orient}.json", orient=orient)
    TABLE.to_excel(folder / "pandas.xlsx", index=False)
    GAMES.to_json(folder / "games.json")


def with_openpyxl(folder: Path) -> None:
    """Each reader finds its own sheet. The log has a title, a margin and dates."""
    book = openpyxl.Workbook()
    book.active.title = "Notes"
    book.active.append(["Made-up results"])
    log = book.create_sheet("Log")
    log.append([None, "Three seeds"])
    log.append([])
    log.append([None, "date", *TABLE.columns])
    for row in TABLE.itertuples(index=False):
        log.append([None, datetime.date(2026, 5, 1), *row])
        log.cell(log.max_row, 5).number_format = "0.0%"
    sheets: dict[str, list[list[object]]] = {
        "Games": [list(GAMES.columns), *GAMES.to_numpy().tolist()],
        "Tests": [["wins", "draws", "losses"], [300, 500, 200], [250, 500, 250]],
        "Parameters": [["name", "start", "low", "high"], ["tempo", 1.125, 0, 40]],
        "Chain": [[None, "a", "b"], ["a", 0.9, 0.1], ["b", 0.4, 0.6]],
    }
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for cells in rows:
            sheet.append(cells)
    book.save(folder / "openpyxl.xlsx")

    with pd.ExcelWriter(folder / "two-sheets.xlsx") as writer:
        for seed in (0, 1):
            TABLE[TABLE["seed"] == seed].to_excel(writer, sheet_name=f"Seed {seed}", index=False)


def with_numpy(folder: Path) -> None:
    np.save(folder / "curve.npy", RUNS[0])
    np.save(folder / "half.npy", RUNS[0].astype(np.float16))
    np.save(folder / "runs.npy", RUNS.astype(np.float32))
    np.save(folder / "big-endian.npy", RUNS.T.astype(">f8", order="C"))
    np.save(folder / "fortran.npy", np.asfortranarray(RUNS))
    np.save(folder / "with-steps.npy", np.column_stack([STEPS, *RUNS]))
    np.save(folder / "records.npy", TABLE.to_records(index=False))
    np.save(folder / "chain.npy", np.array([[0.9, 0.1], [0.4, 0.6]]))
    np.save(folder / "objects.npy", np.array([[0.1, 0.2], [0.3]], dtype=object))
    np.savez_compressed(folder / "compressed.npz", steps=STEPS, win_rate=RUNS, config=np.array({"lr": 0.1}))
    # As Stable-Baselines3's EvalCallback saves them.
    episodes = RUNS[0][:, None] + [-0.01, 0, 0.01]
    np.savez(folder / "evaluations.npz", timesteps=STEPS, results=episodes, ep_lengths=np.full(episodes.shape, 50))
    (folder / "curve.pkl").write_bytes(pickle.dumps([0.1, 0.2]))


def with_transformers(folder: Path) -> None:
    history = []
    for step, value in zip(STEPS.tolist(), RUNS[0].tolist(), strict=True):
        history.append({"epoch": step / 400, "step": step, "loss": 1 - value, "grad_norm": float("nan")})
        history.append({"epoch": step / 400, "step": step, "eval_win_rate": value})
        if step in (600, 1200):
            checkpoint = folder / f"trainer/checkpoint-{step}"
            checkpoint.mkdir(parents=True)
            TrainerState(global_step=step, log_history=history).save_to_json(checkpoint / "trainer_state.json")
            (checkpoint / "config.json").write_text(json.dumps({"depths": [2, 2, 6, 2, 2]}, indent=2))


def with_mlflow(folder: Path) -> None:
    """Three runs, and a fourth that is deleted."""
    os.environ["MLFLOW_ALLOW_FILE_STORE"] = "true"
    store = (folder / "mlruns").resolve()
    client = MlflowClient(store.as_uri())
    experiment = client.create_experiment("ladder")
    for seed, values in enumerate([*RUNS, RUNS[0] / 2]):
        run = client.create_run(experiment, run_name=f"seed{seed}").info.run_id
        client.log_param(run, "optimiser/name", "sgd" if seed == 2 else "adam")
        for step, value in zip(STEPS.tolist(), values.tolist(), strict=True):
            client.log_metric(run, "eval/win_rate", value, step=step)
            client.log_metric(run, "loss", round(1 - value, 4), step=step)
        client.set_terminated(run)
    client.delete_run(run)
    # The store records where it lies, and its default experiment is empty.
    shutil.rmtree(store / "0")
    for meta in store.rglob("meta.yaml"):
        meta.write_text(meta.read_text().replace(str(store), "/mlruns"))


def main() -> None:
    folder = Path(sys.argv[1])
    folder.mkdir(exist_ok=True)
    for write in (with_pandas, with_openpyxl, with_numpy, with_transformers, with_mlflow):
        write(folder)


if __name__ == "__main__":
    main()
