"""The whole `gate` command, beside SciPy's sums for one count of wins.

cargo build --release
pip install numpy scipy
python3 benches/gate.py target/release/m2ical
"""

import json
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy import stats

M2ICAL = sys.argv[1] if len(sys.argv) > 1 else "m2ical"
REPEATS = 3
WIDE = ["--mean=-5", "--sd=20"]
NARROW = ["--mean=-1", "--sd=2", "--draws=0.6"]


class Run(NamedTuple):
    seconds: float
    megabytes: float
    output: str


def gate(flags: list[str]) -> Run:
    """The run of median time. GNU time gives its memory."""
    runs = []
    for _ in range(REPEATS):
        command = ["time", "--format=%M", M2ICAL, "gate", "--json", "--quiet", "--threads=1", *flags]
        start = time.perf_counter()
        done = subprocess.run(command, check=True, capture_output=True, text=True)
        runs.append(Run(time.perf_counter() - start, int(done.stderr.split()[-1]) / 1000, done.stdout))
    return sorted(runs)[REPEATS // 2]


def by_scipy(wins: int, games: int) -> dict[str, float]:
    """For challengers of N(-5, 20), on 101 leads."""
    leads = np.linspace(-105, 95, 101)
    weights = stats.norm.pdf(leads, -5, 20)
    weights /= weights.sum()
    scores = 1 / (1 + 10 ** (-leads / 400))
    played = np.arange(games)[:, None]
    # A match goes on while it has too few wins to pass, and too few losses to fail.
    going_on = stats.binom.cdf(wins - 1, played, scores) - stats.binom.cdf(wins - 1 - games + played, played, scores)
    return {
        "pass_rate": float(weights @ stats.binom.sf(wins - 1, games, scores)),
        "games": float(weights @ going_on.sum(axis=0)),
    }


def baseline() -> float:
    """SciPy's seconds for 220/400, without Python's start. Its answer must be `gate`'s."""
    found = json.loads(gate([*WIDE, "--rule=220/400"]).output)["rules"][0]
    seconds = []
    for _ in range(REPEATS):
        start = time.perf_counter()
        expected = by_scipy(220, 400)
        seconds.append(time.perf_counter() - start)
        assert all(abs(found[key] / value - 1) < 1e-3 for key, value in expected.items()), (found, expected)
    return statistics.median(seconds)


def history(path: Path, tests: int) -> str:
    """Writes made-up tests, a tenth of them of broken patches, and gives the flag that reads them."""
    random = np.random.default_rng(1)
    leads = np.where(random.random(tests) < 0.1, -random.exponential(50, tests), random.normal(-0.5, 1.5, tests))
    games = (1000 + 300_000 / (1 + abs(leads - 1))).round()
    errors = 350 / np.sqrt(games)
    rows = np.column_stack([games, random.normal(leads, errors / 1.96), errors])
    np.savetxt(path, rows, fmt=["%d", "%.2f", "%.2f"], delimiter=",", header="games,elo,error", comments="")
    return f"--history={path}"


def main() -> None:
    peer = baseline()
    print(f"SciPy, 220/400: {peer:.3f} s")
    with tempfile.TemporaryDirectory() as folder:
        past = history(Path(folder) / "tests.csv", 1000)
        cases = {
            "220/400": [*WIDE, "--rule=220/400"],
            "520/1000, with draws": [*WIDE, "--draws=0.3", "--rule=520/1000"],
            "50200/100000": [*NARROW, "--rule=50200/100000"],
            "nsprt(0,2)": [*NARROW, "--rule=nsprt(0,2)"],
            "sprt(0,200), which is summed": [*WIDE, "--draws=0.6", "--rule=sprt(0,200)"],
            "nsprt(0,2), from 1,000 tests": [past, "--rule=nsprt(0,2)"],
            "--best": [*WIDE, "--cost=1000", "--best"],
            "--best, with draws and a cap": [*NARROW, "--cost=20000", "--best", "--max-regressions=0.05"],
            "--best, from 1,000 tests": [past, "--cost=20000", "--best"],
        }
        for name, flags in cases.items():
            run = gate(flags)
            print(f"{name}: {run.seconds:.3f} s, {run.megabytes:.0f} MB; {run.seconds / peer:.1f} x SciPy's one rule")


if __name__ == "__main__":
    main()
