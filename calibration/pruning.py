"""Fits the pruner's weights, on replayed studies.

python3 calibration/pruning.py own-1.csv made-up.csv classifiers.csv agents.csv --write .

Each file is a source, with cases named TASK|VARIANT. These four come from own_contests.py,
made_up_curves.py --kind contests, and made_up_sweeps.py. benches/pruner.py scores the result, on other files.

The weights maximise the value that trials add to their studies, less the price of their steps. To give that
a gradient, a trial goes on at each step with a chance that is the logistic function of its score.
"""

import argparse
import json
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from curves import Floats
from numpy.typing import NDArray
from studies import FEATURES, FEWEST_CHECKPOINTS, TRIALS, Studies, read_tasks

SEED = 1
STUDIES = 600
# The regret that is worth as much as running every trial to its end.
PRICE_OF_ALL_STEPS = 0.35
# A new incumbent helps to stop later trials, so it has this share of its worth even if one of them beats it.
INTERIM_WORTH = 0.15
# The chance of completing is raised to a power that grows to this. At 1, a stopped winner gives no gradient.
LAST_POWER = 0.7
RIDGE = 2e-5
UPDATES = 800
HALF_BATCH = 48
LEARNING_RATE = 0.2
# The fit starts from a pruner that ignores the curves, and seldom stops a trial.
FIRST_INTERCEPT = 5.0
# The intercept is set to spend this share of successive halving's steps, leaving a margin for other sources.
SHARE_OF_HALVING = 0.95
INTERCEPT_RANGE = 8.0
BISECTIONS = 8
# Within a checkout.
WEIGHTS_FILE = Path("montecarlo/src/pruning/weights.rs")
REFERENCE_FILE = Path("montecarlo/tests/data/studies.jsonl")


@dataclass(frozen=True)
class Examples:
    """Each trial's features at the steps where it could be stopped, and the regret that its completion saves."""

    features: NDArray[np.float32]
    worth: Floats
    steps: int


def examples_of(studies: Studies) -> Examples:
    """Every rival runs to its end, so that the examples do not depend on the weights."""
    last_steps = np.full(studies.values.shape, studies.steps)
    features = [studies.features(trial, studies.values[:, :trial].argmax(1), last_steps) for trial in range(1, TRIALS)]
    best_earlier = np.maximum.accumulate(studies.values, 1)[:, :-1]
    best_from_here = np.maximum.accumulate(studies.values[:, ::-1], 1)[:, ::-1]
    best_later = np.pad(best_from_here[:, 2:], ((0, 0), (0, 1)), constant_values=-np.inf)

    def lead_over(values: Floats) -> Floats:
        lead: Floats = np.clip((studies.values[:, 1:] - values) / studies.unit[:, None], 0, 1)
        return lead

    lasting = lead_over(np.maximum(best_earlier, best_later))
    worth = (1 - INTERIM_WORTH) * lasting + INTERIM_WORTH * lead_over(best_earlier)
    return Examples(np.concatenate(np.stack(features, 1))[:, FEWEST_CHECKPOINTS - 1 : -1], worth.ravel(), studies.steps)


def gradient(examples: Examples, weights: Floats, power: float, generator: np.random.Generator) -> Floats:
    """Of a study's payoff. Few trials are worth anything, so they get half of the batch, and weights to match."""
    strata = [np.flatnonzero(examples.worth > 0), np.flatnonzero(examples.worth == 0)]
    batch = np.concatenate([generator.choice(stratum, HALF_BATCH) for stratum in strata])
    importance = np.repeat([len(stratum) for stratum in strata], HALF_BATCH) / (HALF_BATCH * STUDIES)
    features = examples.features[batch]
    goes_on = 1 / (1 + np.exp(-features @ weights))
    survival = goes_on.cumprod(1)
    payoffs = -PRICE_OF_ALL_STEPS / (TRIALS * examples.steps) * survival
    payoffs[:, -1] += examples.worth[batch] * survival[:, -1] ** power
    still_to_come = payoffs[:, ::-1].cumsum(1)[:, ::-1]
    return np.tensordot(importance[:, None] * (1 - goes_on) * still_to_come, features)


def fitted(sources: list[Examples], generator: np.random.Generator) -> Floats:
    """By Adam, with a learning rate that falls to zero."""
    weights = np.zeros(len(FEATURES))
    weights[0] = FIRST_INTERCEPT
    is_slope = weights == 0
    mean = np.zeros_like(weights)
    square = np.zeros_like(weights)
    for update in range(UPDATES):
        done = update / UPDATES
        ascent = np.mean([gradient(source, weights, LAST_POWER * done, generator) for source in sources], 0)
        ascent -= RIDGE * weights * is_slope
        mean = 0.9 * mean + 0.1 * ascent
        square = 0.99 * square + 0.01 * ascent**2
        weights += LEARNING_RATE * (1 - done) * mean / np.sqrt(square / (1 - 0.99 ** (update + 1)))
    return weights


def within_budget(sources: list[Studies], weights: Floats) -> Floats:
    """Moves the intercept, by bisection."""
    halving = [studies.spent(studies.halved()) for studies in sources]
    weights = weights.copy()
    for bisection in range(1, BISECTIONS + 1):
        ours = [studies.spent(studies.pruned(weights)) for studies in sources]
        weights[0] += np.sign(SHARE_OF_HALVING - np.divide(ours, halving).mean()) * INTERCEPT_RANGE / 2**bisection
    return weights.round(3)


def as_rust(weights: Floats) -> str:
    lines = ["//! Written by `calibration/pruning.py`. Fit them again after any change to the features.", ""]
    for name, weight in zip(FEATURES, weights, strict=True):
        lines.append(f"pub(super) const {name.upper()}: f64 = {weight:.3f};")
    return "\n".join(lines) + "\n"


def as_reference(sources: list[list[Floats]], weights: Floats, generator: np.random.Generator) -> str:
    """A short study of each source and where its trials stop, which the Rust tests must repeat."""
    lines = []
    for tasks in sources:
        studies = Studies([tasks[0][:, ::2].round(4)], 1, TRIALS, generator)
        study = {"curves": studies.latest, "values": studies.values, "last_steps": studies.pruned(weights)}
        lines.append(json.dumps({name: array[0].tolist() for name, array in study.items()}, separators=(",", ":")))
    return "\n".join(lines) + "\n"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("files", type=Path, nargs="+")
    parser.add_argument("--write", type=Path, metavar="CHECKOUT")
    arguments = parser.parse_args()
    generator = np.random.default_rng(SEED)
    tasks = [read_tasks(path) for path in arguments.files]
    sources = [Studies(source, STUDIES, TRIALS, generator) for source in tasks]
    weights = within_budget(sources, fitted([examples_of(studies) for studies in sources], generator))

    print(as_rust(weights))
    for path, studies in zip(arguments.files, sources, strict=True):
        for name, last_steps in (("ours", studies.pruned(weights)), ("halving", studies.halved())):
            print(
                f"{path.stem:12} {name:8} steps {studies.spent(last_steps):.2f}  regret {studies.regret(last_steps):.3f}"
            )
    if arguments.write:
        (arguments.write / WEIGHTS_FILE).write_text(as_rust(weights))
        (arguments.write / REFERENCE_FILE).write_text(as_reference(tasks, weights, generator))


if __name__ == "__main__":
    main()
