"""Fits the constants that choose among rival variants, on a folder of whole contests.

python3 calibration/contests.py contests --write .
python3 calibration/contests.py contests --score

Each CSV file in the folder is a source. Its cases are named TASK|VARIANT, and a line `# lower is better`
marks a loss. --score fits once for each source, without it, and scores it.
"""

import argparse
import json
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import curves
import fit
import jax
import jax.numpy as jnp
import numpy as np
from curves import Floats
from evidence import weigh
from jax import Array
from jax.flatten_util import ravel_pytree
from merits import FUTURE_CONSTANTS, MOST_RIVALS, SEED_CONSTANTS, chances, field_of, level_of, seed_variance
from mixture import Arrays
from scipy.optimize import minimize

from examples import FEWEST_POINTS, Table, table_of

SHARES = (0.2, 1 / 3, 0.55)
SCORED_SHARE = 1 / 3
# Contests are drawn until each variant has been in about so many, at each cut.
APPEARANCES = 2
RIDGE = 0.01
# The loss is the winner's log loss, plus this times the regret of a softened pick.
REGRET_WEIGHT = 10.0
PICK_POWER = 10
# Files made by the programs beside this one. They are always fitted on, and scored on other seeds.
OUR_SOURCES = {"own": 2.0, "made-up": 0.5}
CHANCE_GIVEN_UP = 0.03
# Within a checkout.
CONSTANTS_FILE = Path("montecarlo/src/lagged/contest/constants.rs")
REFERENCE_FILE = Path("montecarlo/tests/data/contests.jsonl")


@dataclass(frozen=True)
class Task:
    """Each variant's runs, at the same iterations."""

    source: str
    lower_is_better: bool
    iterations: Floats
    variants: list[Floats]


def read_tasks(path: Path) -> Iterator[Task]:
    by_task = defaultdict(list)
    for curve in curves.read(path):
        by_task[curve.case.split("|")[0]].append(curve)
    lower_is_better = "# lower is better" in path.read_text()
    for rivals in by_task.values():
        shared = np.array(sorted(set.intersection(*(set(curve.iterations) for curve in rivals))))
        variants = [curve.runs[:, np.isin(curve.iterations, shared)] for curve in rivals]
        yield Task(rivals[0].source, lower_is_better, shared, variants)


def forecast_gains(task: Task, given: list[Floats], horizon: float, courses: fit.Fit) -> Floats:
    """For each variant, the forecast's median gain and its interquartile range."""
    iterations = task.iterations[: given[0].shape[1]]
    bounds = curves.assumed_bounds(np.concatenate(given))
    tables = [table_of(weigh(iterations, runs, bounds, np.array([horizon]), task.lower_is_better)) for runs in given]
    table = {name: np.concatenate([each[name] for each in tables]) for name in tables[0]}
    _, lower, median, upper, _ = fit.predict(courses, table).T * table["unit"]
    return np.stack([median, abs(upper - lower)], 1)


def contests_of(task: Task, courses: fit.Fit, generator: np.random.Generator) -> Iterator[Table]:
    """Cuts at several places, with one run, two and three. Half of the contests have fewer rivals."""
    count = min(map(len, task.variants))
    triples = [[first, first + 1, first + 2] for first in range(0, count - 2, 3)]
    end = curves.last_tenth(len(task.iterations))
    horizon = task.iterations[end].mean()
    sign = -1 if task.lower_is_better else 1
    for share in SHARES:
        points = int((task.iterations <= task.iterations[-1] * share * (1 + 1e-9)).sum())
        if points < FEWEST_POINTS:
            continue
        for used in [[0]] if count == 1 else [[0], [count - 1], [0, 1], *triples]:
            given = [runs[used, :points] for runs in task.variants]
            gains = forecast_gains(task, given, horizon, courses)
            for number in range(max(2, APPEARANCES * len(given) // 3)):
                size = MOST_RIVALS if number % 2 == 0 else generator.integers(2, MOST_RIVALS)
                chosen = generator.permutation(len(given))[:size]
                rivals = [given[index] for index in chosen]
                whole = [task.variants[index] for index in chosen]
                ends = sign * np.array([runs[used, end].mean() for runs in whole])
                if np.ptp(ends) == 0:
                    continue
                field, merit_of = field_of(task.iterations[:points], rivals, gains[chosen], horizon, sign)
                others = [np.delete(runs, used, 0)[:, :points] for runs in whole]
                yield field | {
                    name: np.resize(column, MOST_RIVALS)
                    for name, column in {
                        "end": ends,
                        "end_of_all_runs": sign * np.array([runs[:, end].mean() for runs in whole]),
                        "ahead": sign * np.array([runs[:, -3:].mean() for runs in rivals]),
                        "other_runs": np.array([len(runs) for runs in others]),
                        "level_of_others": np.array([level_of(merit_of(runs)) if len(runs) else 0 for runs in others]),
                        "is_scored": np.array([share == SCORED_SHARE and number % 2 == 0 and len(used) != 2]),
                    }.items()
                }


def winners(contests: Arrays, ends: Array) -> Array:
    """Ties share the win."""
    ends = jnp.where(contests["is_there"], ends, -jnp.inf)
    is_best = ends == ends.max(1, keepdims=True)
    return is_best / is_best.sum(1, keepdims=True)


def regrets(contests: Arrays) -> Array:
    """How far each ends behind the winner, as a share of the gap from the winner to the last."""
    ends = contests["end"]
    return (ends.max(1, keepdims=True) - ends) / jnp.maximum(jnp.ptp(ends, axis=1, keepdims=True), 1e-30)


def seed_loss(constants: Arrays, contests: Arrays, weights: Array) -> Array:
    """The log loss of the level of the runs that were not given."""
    others = contests["other_runs"]
    weights = weights[:, None] * contests["is_there"] * (others > 0)
    variance = seed_variance(constants, contests) * (1 + contests["runs"] / jnp.maximum(others, 1))
    squares = (contests["level"] - contests["level_of_others"]) ** 2 / variance
    return (weights * (0.5 * jnp.log(variance) + 2.5 * jnp.log1p(squares / 4))).sum() / weights.sum()


def future_loss(constants: Arrays, seeds: Arrays, contests: Arrays, weights: Array) -> Array:
    """The winner is half that of the given runs, and half that of all runs."""
    found = chances(seeds | constants, contests)
    truth = (winners(contests, contests["end"]) + winners(contests, contests["end_of_all_runs"])) / 2
    picks = found**PICK_POWER / (found**PICK_POWER).sum(1, keepdims=True)
    losses = (REGRET_WEIGHT * picks * regrets(contests) - truth * jnp.log(found + 1e-3)).sum(1)
    slopes = [value for name, value in constants.items() if name != "future_intercept"]
    return losses @ weights / weights.sum() + RIDGE * sum((slope**2).sum() for slope in slopes)


def minimised(loss: Callable[..., Array], shapes: dict[str, tuple[int, ...]], *data: object) -> Arrays:
    """The `loss` takes the constants, and then the `data`."""
    zeros, unravel = ravel_pytree({name: jnp.zeros(shape) for name, shape in shapes.items()})
    with_slope = jax.jit(jax.value_and_grad(lambda flat, *rest: loss(unravel(flat), *rest)))
    found = minimize(
        lambda flat: [np.array(part, float) for part in with_slope(flat.astype(np.float32), *data)],
        np.array(zeros, float),
        jac=True,
        method="L-BFGS-B",
        options={"maxiter": 25, "ftol": 1e-4},
    )
    constants: Arrays = unravel(jnp.array(found.x))
    return constants


def fitted(contests: Arrays, weights: Floats) -> Arrays:
    """The spread between seeds first, from real runs alone, and then the future."""
    seeds = minimised(seed_loss, SEED_CONSTANTS, contests, weights * ~contests["is_made_up"])
    return seeds | minimised(future_loss, FUTURE_CONSTANTS, seeds, contests, weights)


def figures(contests: Arrays, found: Floats, rows: Floats) -> str:
    chosen = {name: column[rows > 0] for name, column in contests.items()}
    found = found[rows > 0]
    is_there = np.array(chosen["is_there"]) > 0
    won = np.array(winners(chosen, chosen["end"]))

    def regret(marks: Floats) -> float:
        return float(np.take_along_axis(np.array(regrets(chosen)), marks.argmax(1, keepdims=True), 1).mean())

    no_likelier = (found[:, None, :] * (found[:, None, :] <= found[:, :, None])).sum(2)
    stopped = (no_likelier <= CHANCE_GIVEN_UP) & is_there
    fifths = [is_there & (found // 0.2 == fifth) for fifth in range(5)]
    bins = [f"{found[alike].mean():.2f}: {won[alike].mean():.2f} of {alike.sum()}" for alike in fifths if alike.any()]
    return (
        f"{len(found):4} contests  regret {regret(found):.3f}  ahead {regret(np.array(chosen['ahead'])):.3f}  "
        f"stopped {stopped.sum() / is_there.sum():.2f}  lost {(stopped * won).sum(1).mean():.3f}  "
        f"chances came true {', '.join(bins)}"
    )


def score(contests: Arrays, sources: list[str], weights: Floats) -> None:
    found = np.zeros(contests["level"].shape)
    scored = {name: np.array(sources) == name for name in sorted(set(sources) - set(OUR_SOURCES))}
    for rows in scored.values():
        found[rows] = np.array(chances(fitted(contests, weights * ~rows), contests))[rows]
    scored["all"] = ~np.isin(sources, list(OUR_SOURCES))
    for name, rows in scored.items():
        print(f"{name:10}", figures(contests, found, rows * np.array(contests["is_scored"][:, 0])))


def as_rust(constants: Arrays) -> str:
    lines = ["//! Written by `calibration/contests.py`. Fit them again after any change to the merits.", ""]
    for name in SEED_CONSTANTS | FUTURE_CONSTANTS:
        value = constants[name]
        numbers = ", ".join(f"{number:.4f}" for number in value.ravel())
        typed = f"[f64; {value.size}] = [{numbers}]" if value.ndim else f"f64 = {numbers}"
        lines.append(f"pub(super) const {name.upper()}: {typed};")
    return "\n".join(lines) + "\n"


def as_reference(constants: Arrays, tasks: list[Task], courses: fit.Fit) -> str:
    """The chances in some contests, which the Rust tests must repeat. Every other is made a loss."""
    lines = []
    for number, task in enumerate(tasks):
        points = (9, 13, 17)[number % 3]
        is_loss = number % 2 == 1
        rivals = [runs[: 1 + (number + index) % 3, :points] for index, runs in enumerate(task.variants[:4])]
        rivals = [(np.exp(-3 * runs) if is_loss else runs).round(4) for runs in rivals]
        task = Task(task.source, is_loss, task.iterations[:points], rivals)
        horizon = 3 * task.iterations[-1]
        gains = forecast_gains(task, rivals, horizon, courses)
        field, _ = field_of(task.iterations, rivals, gains, horizon, -1 if is_loss else 1)
        found = chances(constants, {name: jnp.array(column[None]) for name, column in field.items()})
        case = {
            "iterations": [int(iteration) for iteration in task.iterations],
            "rivals": [runs.tolist() for runs in rivals],
            "bounds": [it if np.isfinite(it) else None for it in curves.assumed_bounds(np.concatenate(rivals))],
            "lower_is_better": is_loss,
            "horizon": int(horizon),
            "chances": [round(float(chance), 4) for chance in found[0, : len(rivals)]],
        }
        lines.append(json.dumps(case, separators=(",", ":")) + "\n")
    return "".join(lines)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--write", type=Path, metavar="CHECKOUT", help="write the constants and their tests' cases")
    parser.add_argument("--score", action="store_true")
    arguments = parser.parse_args()

    tasks = [task for path in sorted(arguments.folder.glob("*.csv")) for task in read_tasks(path)]
    made_up = [task for task in tasks if task.source == "made-up"]
    if not made_up:
        parser.error(f"{arguments.folder} holds no made-up.csv; made_up_curves.py --kind contests makes it")
    courses = fit.from_rust((Path(__file__).resolve().parent.parent / fit.CONSTANTS_FILE).read_text())
    generator = np.random.default_rng(0)
    every = [(task.source, contest) for task in tasks for contest in contests_of(task, courses, generator)]
    sources = [source for source, _ in every]
    contests = {name: jnp.array(np.array([contest[name] for _, contest in every])) for name in every[0][1]}
    contests["is_made_up"] = jnp.array(np.array(sources) == "made-up")
    # A small source counts for more than its share.
    sizes = Counter(sources)
    weights = np.array([sizes[name] ** -0.5 * OUR_SOURCES.get(name, 1.0) for name in sources])
    if arguments.write:
        constants = fitted(contests, weights)
        reference = as_reference(constants, made_up[:12], courses)
        (arguments.write / CONSTANTS_FILE).write_text(as_rust(constants))
        (arguments.write / REFERENCE_FILE).write_text(reference)
    if arguments.score:
        score(contests, sources, weights)


if __name__ == "__main__":
    main()
