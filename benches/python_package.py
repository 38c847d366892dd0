"""The Python package's own costs: a frame beside its CSV, and the import beside an empty interpreter.

pip install . pandas polars
python3 benches/python_package.py
"""

import statistics
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path

import m2ical
import numpy as np
import pandas as pd
import polars as pl

RUNS = 10
STEPS = 100_000
ROUNDS = 7


def seconds(*actions: Callable[[], object]) -> list[float]:
    """The median time of each, with the actions taking turns."""
    times: list[list[float]] = [[] for _ in actions]
    for _ in range(ROUNDS):
        for action, own in zip(actions, times, strict=True):
            start = time.perf_counter()
            action()
            own.append(time.perf_counter() - start)
    return [statistics.median(own) for own in times]


def main() -> None:
    warnings.simplefilter("ignore")
    steps = np.tile(np.arange(STEPS), RUNS)
    reward = 300 * steps / (steps + STEPS / 4) + np.random.default_rng(1).normal(0, 20, len(steps))
    columns = {"seed": np.repeat(np.arange(RUNS), STEPS), "step": steps, "reward": reward}
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "logs.csv")
        pd.DataFrame(columns).to_csv(path, index=False)
        forms = (path, pd.DataFrame(columns), pl.DataFrame(columns))
        of_file, *of_frames = seconds(*(partial(m2ical.forecast, form, quiet=True) for form in forms))
    print(f"a million rows: CSV {of_file:.2f} s")
    for library, taken in zip(("pandas", "polars"), of_frames, strict=True):
        print(f"  {library} {taken:.2f} s, {taken / of_file:.2f} times that")

    scripts = ("pass", "import m2ical")
    empty, imported = seconds(*(partial(subprocess.run, [sys.executable, "-c", it], check=True) for it in scripts))
    print(f"import m2ical: {imported - empty:.3f} s, over an empty interpreter's {empty:.3f} s")


if __name__ == "__main__":
    main()
