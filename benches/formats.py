"""Ten times the rows of each format should take at most 12 times as long to forecast from.

pip install numpy openpyxl
python3 benches/formats.py target/release/m2ical [ROWS]
"""

import json
import resource
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

import numpy as np
import openpyxl
from numpy.typing import NDArray

RUNS = 10
REPEATS = 3
MOST_RATIO = 12

Runs = NDArray[np.float64]


def rows(runs: Runs) -> list[tuple[int, int, float]]:
    return [(seed, step, value) for seed, run in enumerate(runs.tolist()) for step, value in enumerate(run)]


def records(runs: Runs, path: Path) -> None:
    history = [{"seed": seed, "step": step, "win": value} for seed, step, value in rows(runs)]
    path.write_text(json.dumps({"log_history": history}, indent=2))


def lists(runs: Runs, path: Path) -> None:
    path.write_text(json.dumps([{"win": run, "win_T": list(range(len(run)))} for run in runs.tolist()]))


def columns(runs: Runs, path: Path) -> None:
    named = zip(("seed", "step", "win"), zip(*rows(runs), strict=True), strict=True)
    path.write_text(json.dumps({name: dict(enumerate(cells)) for name, cells in named}))


def npy(runs: Runs, path: Path) -> None:
    with path.open("wb") as file:
        np.save(file, runs)


def npz(runs: Runs, path: Path) -> None:
    with path.open("wb") as file:
        np.savez_compressed(file, step=np.arange(runs.shape[1]), win=runs)


def xlsx(runs: Runs, path: Path) -> None:
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet()
    for row in [("seed", "step", "win"), *rows(runs)]:
        sheet.append(row)
    book.save(path)


def printed(runs: Runs, path: Path) -> None:
    path.write_text("".join(f"INFO seed={seed} step={step} win={value}\n" for seed, step, value in rows(runs)))


def mlflow(runs: Runs, path: Path) -> None:
    for seed, run in enumerate(runs.tolist()):
        metrics = path / f"{seed}/metrics"
        metrics.mkdir(parents=True)
        (metrics / "win").write_text("".join(f"1900000000000 {value} {step}\n" for step, value in enumerate(run)))


def cpu_seconds(command: list[str]) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run(command, check=True, capture_output=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def cost(m2ical: str, write: Callable[[Runs, Path], None], count: int) -> float:
    """The least CPU time of several forecasts from `count` rows."""
    times = np.linspace(0, 5, count // RUNS)
    runs = np.round(0.7 * times / (times + 1) + 0.2 * np.random.default_rng(1).random((RUNS, len(times))), 4)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "log"
        write(runs, path)
        return min(cpu_seconds([m2ical, "forecast", str(path), "--threads=1", "--quiet"]) for _ in range(REPEATS))


def main() -> None:
    m2ical = sys.argv[1]
    count = int(sys.argv[2]) if len(sys.argv) > 2 else 1_000_000
    ratios = []
    for write in (records, lists, columns, npy, npz, xlsx, printed, mlflow):
        tenth = cost(m2ical, write, count // 10)
        whole = cost(m2ical, write, count)
        ratios.append(whole / tenth)
        print(f"{write.__name__}: {whole:.2f} s for {count:,} rows, {ratios[-1]:.1f} x a tenth of them", flush=True)
    if max(ratios) > MOST_RATIO:
        sys.exit(f"a ratio is over {MOST_RATIO}")


if __name__ == "__main__":
    main()
