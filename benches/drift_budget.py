"""Scores estimators on HC-Gammon against the real runs that docs/drift.md tabulates.

    python3 benches/drift_budget.py M2ICAL FOLDER --seeds 1 2 3 4 5
    python3 benches/drift_budget.py M2ICAL FOLDER --seeds 1 --estimators "Auto(precision: 0.01)"

The forecasts go into FOLDER, and are reused. benches/rules.py makes such real runs anew.
"""

import argparse
import json
import re
import subprocess
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean
from typing import Any

REPOSITORY = Path(__file__).resolve().parent.parent
OWN_RULE = "3/4"
RULES = ["1/1", "2/2", OWN_RULE, "4/4", "5/6"]
ITERATIONS = [300, 1000, 3000]
# In the order of the table's columns.
LEARNERS = {
    "from zero": "HillClimber(start: Zero)",
    "second setting": "HillClimber(start: Within(range: 0.4), step: 0.15, inheritance: 0.9)",
}
AUTO = "Auto(games: 300k)"
# As many pilots as those games afford.
BY_HAND = {
    "from zero": "Drift(pilots: 26, pilot_iterations: 1000, challengers: 2)",
    "second setting": "Drift(pilots: 24, pilot_iterations: 1000, challengers: 2)",
}


@dataclass
class Cell:
    """One rule at one iteration."""

    rule: str
    iteration: int
    mean: float
    low: float
    high: float
    real: float


def real_means(rule: str, setting: str) -> list[float]:
    """At each of ITERATIONS. A cell of the table reads "forecast / real"."""
    lines = (REPOSITORY / "docs/drift.md").read_text(encoding="utf-8").splitlines()
    row = next(line for line in lines if line.startswith(f"| `{rule}` |"))
    means = [float(mean) for mean in re.findall(r" / ([\d.]+)", row)]
    start = list(LEARNERS).index(setting) * len(ITERATIONS)
    return means[start : start + len(ITERATIONS)]


def ask(binary: str, *arguments: str) -> dict[str, Any]:
    done = subprocess.run([binary, "--json", "--quiet", *arguments], check=True, stdout=subprocess.PIPE)
    answer: dict[str, Any] = json.loads(done.stdout)
    return answer


def forecast(binary: str, folder: Path, setting: str, estimator: str, seed: int) -> tuple[int, list[Cell]]:
    """The games that it took, and its cells."""
    out = folder / re.sub(r"\W+", "-", f"{setting} {estimator} {seed}")
    task = f"Forecast(iterations: {ITERATIONS[-1]}, estimator: {estimator}, validation_runs: 0)"
    settings = [f"learner={LEARNERS[setting]}", f"task={task}", f"seed={seed}"]
    options = [word for each in settings for word in ("--set", each)]
    summary = ask(binary, "run", str(REPOSITORY / "experiments/hc-gammon-rules.ron"), "--out", str(out), *options)
    cells = []
    for rule in RULES:
        curve = {point["iteration"]: point for point in ask(binary, "whatif", str(out), "--rule", rule)["curve"]}
        for iteration, real in zip(ITERATIONS, real_means(rule, setting), strict=True):
            mean, low, high = (curve[iteration][f"forecast_{key}"] for key in ("mean", "low", "high"))
            cells.append(Cell(rule, iteration, mean, low, high, real))
    return summary["cost"]["games"], cells


def mean_error(cells: list[Cell]) -> float:
    return fmean(abs(cell.mean - cell.real) for cell in cells)


def score(cells: list[Cell]) -> str:
    errors = [mean_error([cell for cell in cells if cell.iteration == at]) for at in ITERATIONS]
    held = sum(cell.low <= cell.real <= cell.high for cell in cells)
    own = [cell for cell in cells if (cell.rule, cell.iteration) == (OWN_RULE, ITERATIONS[-1])]
    return (
        f"mean error {mean_error(cells):.4f} ({', '.join(f'{error:.4f}' for error in errors)} by iteration), "
        f"{held} of {len(cells)} intervals hold; {OWN_RULE} at the horizon is off by {mean_error(own):.4f}, "
        f"with a half-width of {fmean((cell.high - cell.low) / 2 for cell in own):.4f}"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary")
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3, 4, 5])
    parser.add_argument("--estimators", nargs="+")
    options = parser.parse_args()
    for setting in LEARNERS:
        for estimator in options.estimators or [AUTO, BY_HAND[setting]]:
            print(f"{setting}, {estimator}")
            all_cells = []
            for seed in options.seeds:
                games, cells = forecast(options.binary, options.folder, setting, estimator, seed)
                print(f"  seed {seed}, {games} games: {score(cells)}", flush=True)
                all_cells += cells
            print(f"  all: {score(all_cells)}", flush=True)


if __name__ == "__main__":
    main()
