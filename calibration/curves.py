"""Whole learning curves, read from CSV files with the columns case, run, iteration and strength."""

import csv
import math
import re
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Bounds = tuple[float, float]


@dataclass(frozen=True)
class Curve:
    """All runs of one learner. `source` is the name of its file, less any number as in own-2.csv."""

    source: str
    case: str
    iterations: Floats
    runs: Floats
    bounds: Bounds | None

    def points_within(self, share: float) -> int:
        """The number of points up to this share of the last iteration."""
        return int((self.iterations <= self.iterations[-1] * share * (1 + 1e-9)).sum())


def read(path: Path) -> list[Curve]:
    """Lines that start with # are skipped. The columns low and high, if present, give the bounds."""
    cases: dict[str, dict[str, dict[int, float]]] = defaultdict(lambda: defaultdict(dict))
    bounds: dict[str, Bounds] = {}
    lines = (line for line in path.read_text().splitlines() if not line.startswith("#"))
    for row in csv.DictReader(lines):
        cases[row["case"]][row["run"]][int(row["iteration"])] = float(row["strength"])
        if "low" in row:
            bounds[row["case"]] = (float(row["low"]), float(row["high"]))

    source = re.sub(r"-\d+$", "", path.stem)
    curves = []
    for case, runs in cases.items():
        iterations = sorted(next(iter(runs.values())))
        table = np.array([[run[iteration] for iteration in iterations] for run in runs.values()])
        curves.append(Curve(source, case, np.array(iterations, float), table, bounds.get(case)))
    return curves


def assumed_bounds(runs: Floats) -> Bounds:
    """What `m2ical forecast` assumes without --range."""
    if runs.min() >= -1 and runs.max() <= 1:
        return (0.0 if runs.min() >= 0 else -1.0, 1.0)
    return (0.0 if runs.min() >= 0 else -math.inf, math.inf)


def last_tenth(points: int) -> slice:
    """The points whose mean is the truth that a forecast is scored on."""
    return slice(points - max(2, round(points / 10)), points)
