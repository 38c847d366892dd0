"""Cuts whole curves into examples: some first points, a horizon, and what happened there."""

import numpy as np
from curves import Curve, Floats, assumed_bounds, last_tenth
from evidence import Evidence, weigh

Table = dict[str, Floats]
FEWEST_POINTS = 5
SCORED_SHARES = (1 / 3, 1 / 2)
OTHER_SHARES = (0.15, 0.23, 0.28, 0.41, 0.6, 0.75)
FEWER_RUNS = (1, 1, 2, 3, 5)
# Of the curve's end, a horizon half way there, and one just past the cut.
HORIZON_WEIGHTS = np.array([1.0, 0.3, 0.15])


def table_of(evidence: Evidence) -> Table:
    """A row for each horizon."""
    by_horizon = ("ages", "gains", "doubts", "chain")
    rows = len(evidence.ages)
    return {
        name: value if name in by_horizon else np.array([value] * rows, float) for name, value in vars(evidence).items()
    }


def cut(curve: Curve, runs: Floats, given: list[int], near: int, knows_bounds: bool) -> Table:
    """Three examples from the `given` points. The nearest horizon is `near` points past them."""
    points = len(curve.iterations)
    first = given[-1] + 1
    ends = [points, max(first + 2, int(np.sqrt(first * points)) + 1), min(points, first + near)]
    windows = [slice(max(first, last_tenth(end).start), end) for end in ends]
    bounds = curve.bounds if knows_bounds and curve.bounds else assumed_bounds(runs[:, given])
    horizons = np.array([curve.iterations[window].mean() for window in windows])
    evidence = weigh(curve.iterations[given], runs[:, given], bounds, horizons)

    mean = runs.mean(0)
    truths = np.array([mean[window].mean() for window in windows])
    spans = np.array([max(np.ptp(mean[:end]), 0.3 * np.ptp(mean)) for end in ends])
    return table_of(evidence) | {
        "truth": (truths - evidence.origin) / evidence.unit,
        "span": spans / abs(evidence.unit),
        "weight": HORIZON_WEIGHTS * (0.5 if len(runs) < 3 else 1.0),
        "scored_share": np.zeros(len(ends)),
    }


def examples_of(curve: Curve, generator: np.random.Generator) -> list[Table]:
    """Cuts at several places, with all runs, and with fewer runs and points."""
    plans = [(share, len(curve.runs), 1) for share in SCORED_SHARES + OTHER_SHARES]
    plans += [(generator.uniform(0.15, 0.6), count, int(generator.choice([1, 1, 2]))) for count in FEWER_RUNS]
    tables = []
    for share, count, stride in plans:
        runs = generator.permutation(curve.runs)[:count]
        before = curve.points_within(share)
        given = list(range((before - 1) % stride, before, stride))
        if len(given) < FEWEST_POINTS or np.ptp(runs.mean(0)) == 0:
            continue
        is_scored = share in SCORED_SHARES
        knows_bounds = not is_scored and generator.random() < 0.7
        table = cut(curve, runs, given, int(generator.integers(2, 5)), knows_bounds)
        table["scored_share"][0] = share if is_scored else 0
        tables.append(table)
    return tables
