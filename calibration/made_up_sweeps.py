"""Makes up sweeps of hyperparameters, in which a high learning rate starts well and ends badly.

python3 calibration/made_up_sweeps.py sweeps

Writes classifiers.csv and agents.csv into the folder. Their cases are named TASK|VARIANT.
"""

import argparse
import csv
from pathlib import Path

import numpy as np
from curves import Floats

TASKS = 60
VARIANTS = 40
STEPS = 50
PROGRESS = np.arange(1, STEPS + 1) / STEPS
# Among ten classes.
ERROR_OF_GUESSING = 0.9


def normals(generator: np.random.Generator) -> Floats:
    """A column, with one for each variant."""
    return generator.normal(size=(VARIANTS, 1))


def noise(generator: np.random.Generator, correlation: float) -> Floats:
    """An AR(1) series of variance 1 for each variant."""
    series = generator.normal(size=(VARIANTS, STEPS))
    for step in range(1, STEPS):
        series[:, step] = correlation * series[:, step - 1] + np.sqrt(1 - correlation**2) * series[:, step]
    return series


def classifiers(generator: np.random.Generator) -> Floats:
    """Accuracies whose error falls by a power law to a floor, and then rises as they overfit."""
    log_rate = normals(generator)
    speed = np.exp(generator.uniform(1.5, 3.5) + generator.uniform(0.6, 1.6) * log_rate + 0.4 * normals(generator))
    too_fast = np.maximum(log_rate - generator.uniform(-0.5, 1), 0) ** 2
    floor = generator.uniform(0.03, 0.4) * np.exp(generator.uniform(0.05, 0.3) * (normals(generator) + too_fast))
    has_cosine_schedule = generator.integers(2)
    time = PROGRESS + has_cosine_schedule * np.sin(np.pi * PROGRESS) / np.pi
    power = generator.uniform(0.7, 2) * np.exp(0.2 * normals(generator))
    error = floor + (ERROR_OF_GUESSING - floor) * (1 + speed * time) ** -power
    jitter = generator.uniform(0.005, 0.04) * np.exp(0.5 * log_rate) * noise(generator, 0.4)
    overfitting = generator.uniform(0, 0.1) * abs(normals(generator)) * PROGRESS
    accuracy: Floats = 1 - np.minimum(error * np.exp(jitter + overfitting), ERROR_OF_GUESSING)
    return accuracy


def agents(generator: np.random.Generator) -> Floats:
    """Noisy returns that take off sooner or later, and may collapse."""
    log_rate = normals(generator)
    delay = generator.uniform(-2.3, -0.7) - generator.uniform(0.3, 0.8) * log_rate + 0.4 * normals(generator)
    ceiling = 1 / (1 + np.exp(np.maximum(log_rate, 0) ** 2 - generator.uniform(0, 3) - normals(generator)))
    mean = ceiling / (1 + (np.exp(delay) / PROGRESS) ** generator.uniform(1, 4))
    has_collapsed = (PROGRESS > generator.uniform(size=(VARIANTS, 1))) & (log_rate + normals(generator) > 1.5)
    mean *= np.where(has_collapsed, generator.uniform(size=(VARIANTS, 1)), 1)
    spread = generator.uniform(0.02, 0.15) * (mean + 0.1)
    returns: Floats = mean + spread * noise(generator, generator.uniform(0.2, 0.9))
    return returns


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    generator = np.random.default_rng(arguments.seed)
    for sweep in (classifiers, agents):
        with (arguments.folder / f"{sweep.__name__}.csv").open("w", newline="") as file:
            writer = csv.writer(file)
            writer.writerow(["case", "run", "iteration", "strength"])
            for task in range(TASKS):
                for (variant, index), value in np.ndenumerate(sweep(generator)):
                    writer.writerow([f"{task}|{variant}", 0, index + 1, f"{value:.6g}"])


if __name__ == "__main__":
    main()
