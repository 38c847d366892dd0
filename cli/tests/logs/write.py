"""Writes one set of runs with each tool that people log with.

pip install numpy pandas tensorboard tensorboardX
python3 cli/tests/logs/write.py NEW_FOLDER
"""

import json
import socket
import sys
from pathlib import Path
from unittest import mock

import numpy as np
import pandas as pd
from tensorboard.summary import Writer
from tensorboardX import SummaryWriter

RUNS = 3
STEPS = range(0, 1300, 100)


def table() -> pd.DataFrame:
    rows = [
        {"seed": run, "step": step, "win_rate": round(0.8 - 0.5 * 0.7 ** (step / 100) + 0.01 * run, 4)}
        for run in range(RUNS)
        for step in STEPS
    ]
    return pd.DataFrame(rows)


def with_pandas(logs: pd.DataFrame, folder: Path) -> None:
    logs.to_csv(folder / "pandas.csv", index=False)
    logs.to_csv(folder / "pandas-index.csv.gz", compression={"method": "gzip", "mtime": 0})
    logs.to_csv(folder / "pandas-german.csv", index=False, sep=";", decimal=",", encoding="utf-16")
    logs.to_json(folder / "pandas.jsonl", orient="records", lines=True)
    (folder / "pandas-printed.txt").write_text(logs.to_string() + "\n")
    wide = logs.pivot(index="step", columns="seed", values="win_rate")
    wide.to_csv(folder / "pandas-pivot.csv")
    melted = logs.assign(loss=1 - logs["win_rate"]).melt(id_vars=["seed", "step"])
    melted.to_csv(folder / "pandas-melted.csv", index=False, float_format="%.4f")


def with_numpy(logs: pd.DataFrame, folder: Path) -> None:
    np.savetxt(folder / "numpy.txt", logs.to_numpy(), header=" ".join(logs.columns))
    np.savetxt(folder / "numpy.csv", logs.to_numpy(), header=",".join(logs.columns), delimiter=",")


def with_json(logs: pd.DataFrame, folder: Path) -> None:
    lines = [json.dumps({"config": {"optimiser": "adam", "layers": [64, 64]}})]
    for row in logs.to_dict("records"):
        lines.append(json.dumps({"seed": row["seed"], "step": row["step"], "eval": {"win_rate": row["win_rate"]}}))
        lines.append(json.dumps({"seed": row["seed"], "step": row["step"], "train": {"loss": float("nan")}}))
    (folder / "python.jsonl").write_text("\n".join(lines) + "\n")


def with_tensorboardx(logs: pd.DataFrame, folder: Path) -> None:
    """Each run dies after a bad value at step 700, and is resumed from step 600."""
    for seed, run in logs.groupby("seed"):
        first_life = run[run["step"] <= 700].assign(win_rate=lambda rows: rows["win_rate"].where(rows["step"] < 700, 0))
        for life, rows in enumerate([first_life, run[run["step"] >= 600]]):
            with SummaryWriter(str(folder / f"tensorboardx/seed{seed}"), filename_suffix=f".{life}") as writer:
                writer.add_text("notes", "a run")
                writer.add_histogram("weights", np.arange(4.0), 0, bins=2)
                for step, value in zip(rows["step"], rows["win_rate"], strict=True):
                    writer.add_scalar("eval/win_rate", value, step)
                    writer.add_scalar("train/loss", 1 - value, step)


def with_tensorboard(logs: pd.DataFrame, folder: Path) -> None:
    """TensorBoard's own writer stores scalars as tensors, as TensorFlow 2 does."""
    for seed, run in logs.groupby("seed"):
        writer = Writer(str(folder / f"tensorboard/seed{seed}"))
        for step, value in zip(run["step"], run["win_rate"], strict=True):
            writer.add_scalar("win_rate", value, step)
        writer.close()


def main() -> None:
    folder = Path(sys.argv[1])
    folder.mkdir(exist_ok=True)
    # Event files are named after the machine.
    with mock.patch.object(socket, "gethostname", return_value="host"):
        for write in (with_pandas, with_numpy, with_json, with_tensorboardx, with_tensorboard):
            write(table(), folder)


if __name__ == "__main__":
    main()
