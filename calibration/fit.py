"""Fits the constants that weigh the courses of a forecast, on a folder of whole learning curves.

pip install -r calibration/requirements.txt
python3 calibration/fit.py curves --write .
python3 calibration/fit.py curves --score

Each CSV file in the folder is a source. --score fits once for each source, without it, and scores it.
"""

import argparse
import json
import re
from collections import Counter
from dataclasses import dataclass, replace
from pathlib import Path

import curves
import jax
import jax.numpy as jnp
import numpy as np
from curves import Floats
from evidence import FEATURES, SIGNS, weigh
from jax import Array
from mixture import REGRESSIONS, SCALARS, Arrays, first_constants, mixture, quantiles, share_below

from examples import SCORED_SHARES, Table, examples_of, table_of

STEPS = 1200
BATCH = 512
RIDGE = 0.002
SLOPES = ("slopes", "sign_slopes")
LIKELIHOOD_WEIGHT = 0.08
LEVELS = np.array([0.025, 0.25, 0.5, 0.75, 0.975])
LEVEL_WEIGHTS = np.array([2.5, 0.5, 4.0, 0.5, 2.5])
# Intervals that hold 95% on the sources of a fit hold less on others, so the fit aims wider.
AIMS = np.array([0.012, 0.25, 0.5, 0.75, 0.988])
# Files made by the programs beside this one. They are always fitted on, and never scored.
OUR_SOURCES = {"own": 1.2, "ladders": 0.7, "made-up": 0.7, "signs": 1.5}
# Of those, these serve only the signs' slopes.
SIGN_SOURCES = ("ladders", "signs")
# As `as_rust` writes a finite number.
CONSTANT = re.compile(r"-?\d+\.\d{4}")
# Within a checkout.
CONSTANTS_FILE = Path("montecarlo/src/lagged/courses/constants.rs")
REFERENCE_FILE = Path("montecarlo/tests/data/courses.jsonl")


@dataclass(frozen=True)
class Fit:
    constants: Arrays
    means: Floats
    deviations: Floats


def load(folder: Path) -> tuple[Table, list[str]]:
    """All examples, and the source of each. A small source counts for more than its share."""
    generator = np.random.default_rng(0)
    every = [curve for path in sorted(folder.glob("*.csv")) for curve in curves.read(path)]
    sizes = Counter(curve.source for curve in every)
    tables, sources = [], []
    for curve in every:
        for table in examples_of(curve, generator):
            table["weight"] *= sizes[curve.source] ** -0.35 * OUR_SOURCES.get(curve.source, 1.0)
            table["is_general"] = np.full(len(table["weight"]), curve.source not in SIGN_SOURCES, float)
            tables.append(table)
            sources += [curve.source] * len(table["weight"])
    return {name: np.concatenate([table[name] for table in tables]) for name in tables[0]}, sources


def standardised(table: Table, means: Floats, deviations: Floats) -> Arrays:
    features = ((table["features"] - means) / deviations).clip(-3, 3)
    return {name: jnp.array(column.clip(-1e6, 1e6)) for name, column in (table | {"features": features}).items()}


def bounded_quantiles(constants: Arrays, examples: Arrays, halvings: int) -> Array:
    unbounded = quantiles(mixture(constants, examples), jnp.array(LEVELS), halvings)
    return jnp.clip(unbounded, -examples["room_below"][:, None], examples["room_above"][:, None])


def loss(constants: Arrays, examples: Arrays) -> Array:
    """The pinball loss of five quantiles, as a share of the curve's range, and a little log loss."""
    truth = examples["truth"]
    misses = (truth[:, None] - bounded_quantiles(constants, examples, 14)) / examples["span"][:, None]
    pinball = (jnp.maximum(AIMS * misses, (AIMS - 1) * misses) @ LEVEL_WEIGHTS).mean()
    below, above = share_below(mixture(constants, examples), truth[:, None] + jnp.array([-0.01, 0.01])).T
    below = jnp.where(truth - 0.01 < -examples["room_below"], 0, below)
    above = jnp.where(truth + 0.01 > examples["room_above"], 1, above)
    likelihood = jnp.log((above - below).clip(0) + 1e-5).mean()
    return pinball - LIKELIHOOD_WEIGHT * likelihood + RIDGE * sum((constants[it] ** 2).sum() for it in SLOPES)


def adam(start: Arrays, examples: Arrays, batches: Array, free: tuple[str, ...]) -> Arrays:
    """Only the `free` constants move."""
    State = tuple[Arrays, Arrays, Arrays]

    def step(state: State, work: tuple[Array, Array]) -> tuple[State, None]:
        constants, first, second = state
        number, batch = work
        slope = jax.grad(loss)(constants, {name: column[batch] for name, column in examples.items()})
        first = {name: 0.9 * first[name] + 0.1 * slope[name] for name in slope}
        second = {name: 0.99 * second[name] + 0.01 * slope[name] ** 2 for name in slope}
        rate = 0.03 * (1 - number / (STEPS + 1)) * jnp.sqrt(1 - 0.99**number) / (1 - 0.9**number)
        moved = {name: constants[name] - rate * first[name] / (jnp.sqrt(second[name]) + 1e-8) for name in free}
        return (constants | moved, first, second), None

    zeros = {name: jnp.zeros_like(value) for name, value in start.items()}
    state, _ = jax.lax.scan(step, (start, zeros, zeros), (jnp.arange(1.0, STEPS + 1), batches))
    constants: Arrays = state[0]
    return constants


compiled_adam = jax.jit(adam, static_argnums=3)
compiled_quantiles = jax.jit(bounded_quantiles, static_argnums=2)


def batches_by(weights: Floats) -> Array:
    return jnp.array(np.random.default_rng(0).choice(len(weights), (STEPS, BATCH), p=weights / weights.sum()))


def fit_features(table: Table, weights: Floats) -> Fit:
    """All but the signs' slopes. An example of weight 0 has no part in the fit."""
    used = table["features"][weights > 0]
    means, deviations = used.mean(0), used.std(0)
    examples = standardised(table, means, deviations)
    free = ("slopes", "intercepts", "scalars")
    return Fit(compiled_adam(first_constants(), examples, batches_by(weights), free), means, deviations)


def fit_signs(found: Fit, table: Table, weights: Floats) -> Fit:
    """The signs' slopes alone, on the examples that show a sign. No other forecast changes."""
    start = found.constants | {"sign_slopes": first_constants()["sign_slopes"]}
    examples = standardised(table, found.means, found.deviations)
    batches = batches_by(weights * table["signs"].any(1))
    return replace(found, constants=compiled_adam(start, examples, batches, ("sign_slopes",)))


def predict(found: Fit, table: Table) -> Floats:
    return np.array(compiled_quantiles(found.constants, standardised(table, found.means, found.deviations), 24), float)


def figures(table: Table, forecasts: Floats, rows: Floats) -> str:
    """As shares of each curve's range. The interval score is the width plus 40 times any miss."""
    chosen = rows > 0
    low, lower, median, upper, high = ((forecasts - table["truth"][:, None]) / table["span"][:, None])[chosen].T
    miss = np.maximum(np.maximum(low, -high), 0)
    return (
        f"{chosen.sum():4} curves  median error {np.median(abs(median)):.3f}  mean error {abs(median).mean():.3f}  "
        f"50% holds {((lower < 1e-6) & (upper > -1e-6)).mean():.2f}  95% holds {(miss < 1e-6).mean():.3f}  "
        f"interval score {(high - low + 40 * miss).mean():.2f}"
    )


def fit(table: Table, weights: Floats, kept: Fit | None) -> Fit:
    """Of a `kept` fit, only the signs' slopes change."""
    return fit_signs(kept or fit_features(table, weights * table["is_general"]), table, weights)


def score(table: Table, sources: list[str], kept: Fit | None) -> None:
    forecasts = np.zeros((len(sources), len(LEVELS)))
    scored = {name: np.array(sources) == name for name in sorted(set(sources) - set(OUR_SOURCES))}
    for rows in scored.values():
        forecasts[rows] = predict(fit(table, table["weight"] * ~rows, kept), table)[rows]
    scored["all"] = ~np.isin(sources, list(OUR_SOURCES))
    for share in SCORED_SHARES:
        for name, rows in scored.items():
            print(f"given {share:.2f}  {name:10}", figures(table, forecasts, rows * (table["scored_share"] == share)))


def as_rust(found: Fit) -> str:
    def row(values: Floats) -> str:
        return "[" + ", ".join(f"{value:.4f}" for value in values) + "]"

    lines = [
        "//! Written by `calibration/fit.py`. Fit them again after any change to the evidence or its weighing.",
        "//! Each row has a figure for each feature or sign, in the order of `features.rs`.",
        "#![allow(clippy::approx_constant)]",
        "",
        "use super::regression::{FEATURES, Regression};",
        "",
        "#[rustfmt::skip]",
        f"pub(super) const FEATURE_MEANS: [f64; FEATURES] = {row(found.means)};",
        "#[rustfmt::skip]",
        f"pub(super) const FEATURE_DEVIATIONS: [f64; FEATURES] = {row(found.deviations)};",
        "",
    ]
    columns = [np.array(found.constants[name]).T for name in ("intercepts", *SLOPES)]
    for name, intercept, own_slopes, sign_slopes in zip(REGRESSIONS, *columns, strict=True):
        lines += [
            "#[rustfmt::skip]",
            f"pub(super) const {name.upper()}: Regression = Regression {{",
            f"    intercept: {intercept:.4f},",
            f"    slopes: {row(own_slopes)},",
            f"    sign_slopes: {row(sign_slopes)},",
            "};",
        ]
    lines.append("")
    for name, value in zip(SCALARS, found.constants["scalars"], strict=True):
        lines.append(f"pub(super) const {name.upper()}: f64 = {value:.4f};")
    return "\n".join(lines) + "\n"


def from_rust(text: str) -> Fit:
    """The inverse of `as_rust`."""
    numbers = np.array(CONSTANT.findall(text), float)
    width = 1 + len(FEATURES) + len(SIGNS)
    sizes = [len(FEATURES), len(FEATURES), len(REGRESSIONS) * width]
    means, deviations, regressions, scalars = np.split(numbers, np.cumsum(sizes))
    intercepts, slopes, sign_slopes = np.split(regressions.reshape(-1, width).T, [1, 1 + len(FEATURES)])
    parts = {"intercepts": intercepts[0], "slopes": slopes, "sign_slopes": sign_slopes, "scalars": scalars}
    constants = {name: jnp.array(part) for name, part in parts.items()}
    return Fit(constants, means, deviations)


def as_reference(found: Fit, cases: list[curves.Curve]) -> str:
    """Forecasts from the first points of some curves, which the Rust tests must repeat."""
    lines = []
    for number, curve in enumerate(cases):
        iterations = curve.iterations[: (9, 13, 26)[number % 3]]
        runs = curve.runs[: (1, 2, 4, 6)[number % 4], : len(iterations)]
        bounds = curve.bounds or curves.assumed_bounds(runs)
        horizon = 3 * iterations[-1]
        evidence = weigh(iterations, runs, bounds, np.array([horizon]))
        forecast = evidence.origin + evidence.unit * predict(found, table_of(evidence))[0]
        case = {
            "case": curve.case,
            "iterations": [int(iteration) for iteration in iterations],
            "runs": runs.tolist(),
            "bounds": [bound if np.isfinite(bound) else None for bound in bounds],
            "horizon": int(horizon),
            "quantiles": sorted(forecast),
        }
        lines.append(json.dumps(case, separators=(",", ":")) + "\n")
    return "".join(lines)


def reference_curves(folder: Path) -> list[curves.Curve]:
    return curves.read(folder / "made-up.csv")[::7] + curves.read(folder / "signs.csv")[::9]


def write(found: Fit, folder: Path, checkout: Path) -> None:
    # This can fail, and new constants must not be left beside the old ones' cases.
    reference = as_reference(found, reference_curves(folder))
    (checkout / CONSTANTS_FILE).write_text(as_rust(found))
    (checkout / REFERENCE_FILE).write_text(reference)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--write", type=Path, metavar="CHECKOUT", help="write the constants and their tests' cases")
    parser.add_argument("--without", metavar="SOURCE", help="leave this source out of what is written")
    parser.add_argument("--signs-only", action="store_true", help="keep this checkout's other constants")
    parser.add_argument("--score", action="store_true")
    arguments = parser.parse_args()

    if not any(arguments.folder.glob("*.csv")):
        parser.error(f"{arguments.folder} holds no CSV files")
    table, sources = load(arguments.folder)
    if arguments.score and set(sources) <= set(OUR_SOURCES):
        parser.error(f"--score needs a source other than {' and '.join(OUR_SOURCES)}, which are never left out")
    checkout = Path(__file__).resolve().parent.parent
    kept = from_rust((checkout / CONSTANTS_FILE).read_text()) if arguments.signs_only else None
    if arguments.write:
        found = fit(table, table["weight"] * (np.array(sources) != arguments.without), kept)
        write(found, arguments.folder, arguments.write)
    if arguments.score:
        score(table, sources, kept)


if __name__ == "__main__":
    main()
