"""The steps that each pruner spends and the regret that it leaves, in Optuna studies that replay real curves.

python3 benches/pruner.py sweeps/*.csv

It needs m2ical and optuna. Each file is a source, with the columns case (TASK|VARIANT), run, iteration and
strength; a line `# lower is better` marks a loss. A study takes up to 30 runs of one task in random order, and
numbers their points from 1. A trial's value is the mean of the last tenth of its points. Steps are a share of
all steps, and regret is a share of the gap from the best value to the median. Each difference is from successive
halving on the same studies, with its standard error.
"""

import argparse
import csv
import math
import random
import timeit
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean, median, variance

import optuna
from m2ical.optuna import Pruner
from optuna.pruners import BasePruner, HyperbandPruner, MedianPruner, SuccessiveHalvingPruner

Run = list[float]

TRIALS = 30
MIN_RESOURCE = 5
REDUCTION_FACTOR = 3
BASELINE = "halving"
PRUNERS: dict[str, Callable[[int], BasePruner]] = {
    BASELINE: lambda _: SuccessiveHalvingPruner(MIN_RESOURCE, REDUCTION_FACTOR),
    "m2ical": Pruner,
    "median": lambda _: MedianPruner(),
    "hyperband": lambda steps: HyperbandPruner(MIN_RESOURCE, steps, REDUCTION_FACTOR),
}
TIMED_TRIALS = 100
TIMED_STEPS = 50
TIMINGS = 50


@dataclass(frozen=True)
class Figure:
    """A mean over studies, its difference from the baseline's, and the variance of that difference."""

    mean: float
    difference: float
    variance: float

    def __str__(self) -> str:
        return f"{self.mean:.3f} ({self.difference:+.3f} ± {math.sqrt(self.variance):.3f})"


def paired(own: list[float], baseline: list[float]) -> Figure:
    differences = [first - second for first, second in zip(own, baseline, strict=True)]
    return Figure(fmean(own), fmean(differences), variance(differences) / len(differences))


def pooled(sources: list[Figure]) -> Figure:
    return Figure(
        fmean(figure.mean for figure in sources),
        fmean(figure.difference for figure in sources),
        fmean(figure.variance for figure in sources) / len(sources),
    )


def read_tasks(path: Path) -> tuple[list[list[Run]], bool]:
    """Each task's runs, and whether lower is better."""
    lines = path.read_text().splitlines()
    tasks: dict[str, dict[tuple[str, str], dict[int, float]]] = defaultdict(lambda: defaultdict(dict))
    for row in csv.DictReader(line for line in lines if not line.startswith("#")):
        task = row["case"].split("|")[0]
        tasks[task][row["case"], row["run"]][int(row["iteration"])] = float(row["strength"])
    runs = [[[run[iteration] for iteration in sorted(run)] for run in task.values()] for task in tasks.values()]
    return runs, "# lower is better" in lines


def value_of(run: Run) -> float:
    return fmean(run[-max(2, round(len(run) / 10)) :])


def replay(runs: list[Run], lower_is_better: bool, pruner: BasePruner, name: str) -> dict[str, float]:
    """Hyperband draws its brackets from the study's `name`."""
    study = optuna.create_study(study_name=name, direction="minimize" if lower_is_better else "maximize", pruner=pruner)
    spent = 0
    for run in runs:
        trial = study.ask()
        for step, value in enumerate(run, 1):
            trial.report(value, step)
            spent += 1
            if step < len(run) and trial.should_prune():
                study.tell(trial, state=optuna.trial.TrialState.PRUNED)
                break
        else:
            study.tell(trial, value_of(run))
    values = [value_of(run) for run in runs]
    best = min(values) if lower_is_better else max(values)
    gap = abs(best - median(values))
    return {"steps": spent / sum(map(len, runs)), "regret": abs(best - study.best_value) / gap if gap else 0.0}


def score(path: Path, pruners: list[str], studies: int, seed: int) -> dict[str, dict[str, Figure]]:
    tasks, lower_is_better = read_tasks(path)
    generator = random.Random(f"{path.stem} {seed}")
    found: dict[str, dict[str, list[float]]] = {name: defaultdict(list) for name in pruners}
    for number in range(studies):
        task = tasks[number % len(tasks)]
        runs = generator.sample(task, min(TRIALS, len(task)))
        for name in pruners:
            pruner = PRUNERS[name](max(map(len, runs)))
            for measure, value in replay(runs, lower_is_better, pruner, f"{seed} {number}").items():
                found[name][measure].append(value)
    return {
        name: {measure: paired(values, found[BASELINE][measure]) for measure, values in measures.items()}
        for name, measures in found.items()
    }


def seconds_to_decide(pruner: BasePruner) -> float:
    """The median time of a decision, one step from the end, when every rival has completed."""
    generator = random.Random(0)
    study = optuna.create_study(pruner=pruner)
    for _ in range(TIMED_TRIALS):
        points = {step: generator.random() for step in range(1, TIMED_STEPS + 1)}
        study.add_trial(optuna.trial.create_trial(value=points[TIMED_STEPS], intermediate_values=points))
    trial = study.ask()
    for step in range(1, TIMED_STEPS):
        trial.report(generator.random(), step)
    return median(timeit.repeat(trial.should_prune, number=1, repeat=TIMINGS))


def show(source: str, scores: dict[str, dict[str, Figure]]) -> None:
    for name, figures in scores.items():
        print(f"{source:12} {name:10} steps {figures['steps']}  regret {figures['regret']}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("files", type=Path, nargs="+")
    parser.add_argument("--studies", type=int, default=12, help="for each source; at least 2")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--halving-only", action="store_true", help="leave out the median and Hyperband pruners")
    arguments = parser.parse_args()
    optuna.logging.set_verbosity(optuna.logging.WARNING)
    pruners = [BASELINE, "m2ical"] if arguments.halving_only else list(PRUNERS)

    sources = []
    for path in arguments.files:
        sources.append(score(path, pruners, arguments.studies, arguments.seed))
        show(path.stem, sources[-1])
    means = {
        name: {measure: pooled([source[name][measure] for source in sources]) for measure in ("steps", "regret")}
        for name in pruners
    }
    show("mean", means)
    for name in ("m2ical", "median"):
        milliseconds = 1000 * seconds_to_decide(PRUNERS[name](TIMED_STEPS))
        print(f"one decision among {TIMED_TRIALS} trials, {name}: {milliseconds:.2f} ms")


if __name__ == "__main__":
    main()
