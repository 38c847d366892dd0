"""The pruner, in real studies."""

import math
import pickle
from collections.abc import Iterable
from typing import Any

import numpy as np
import optuna
import pytest
from m2ical.optuna import Pruner
from optuna.trial import TrialState

STEPS = 20


def loss(floor: float, step: int) -> float:
    return floor + 1 / math.sqrt(step)


def run(study: optuna.Study, floors: list[float]) -> list[TrialState]:
    """Runs a trial whose loss falls towards each floor. A study that maximises gets its negative."""
    sign = 1 if study.direction == optuna.study.StudyDirection.MINIMIZE else -1

    def objective(trial: optuna.Trial) -> float:
        for step in range(1, STEPS + 1):
            trial.report(sign * loss(floors[trial.number], step), step)
            if trial.should_prune():
                raise optuna.TrialPruned
        return sign * loss(floors[trial.number], STEPS)

    study.optimize(objective, n_trials=len(floors))
    return [trial.state for trial in study.trials]


def reported(study: optuna.Study, floor: float, steps: Iterable[int]) -> optuna.Trial:
    trial = study.ask()
    for step in steps:
        trial.report(loss(floor, step), step)
    return trial


@pytest.mark.parametrize("storage", [None, "sqlite:///study.db"])
@pytest.mark.parametrize("direction", ["minimize", "maximize"])
def test_stops_laggards_and_diverged_trials_early_and_spares_leaders(storage: str | None, direction: Any) -> None:
    study = optuna.create_study(storage=storage, direction=direction, pruner=Pruner(STEPS))
    states = run(study, [0.5, 2.0, 0.3, math.nan, math.inf, 1.5, 0.1])
    assert [number for number, state in enumerate(states) if state == TrialState.COMPLETE] == [0, 2, 6]
    assert all(len(trial.intermediate_values) <= STEPS / 4 for trial in study.get_trials(states=[TrialState.PRUNED]))


def test_stops_nothing_while_each_trial_beats_the_last() -> None:
    study = optuna.create_study(pruner=Pruner(STEPS))
    assert set(run(study, [1 - number / 10 for number in range(10)])) == {TrialState.COMPLETE}


def test_only_a_completed_trial_is_an_incumbent() -> None:
    study = optuna.create_study(pruner=Pruner(STEPS))
    for state in (TrialState.PRUNED, TrialState.FAIL):
        study.tell(reported(study, 0.1, range(1, STEPS)), state=state)
    running = reported(study, 0.1, range(1, STEPS + 1))
    laggard = reported(study, 2.0, range(1, 10))
    study.enqueue_trial({})
    assert not laggard.should_prune()
    study.tell(running, 0.1)
    assert laggard.should_prune()


def test_reports_may_be_missing_or_out_of_order() -> None:
    study = optuna.create_study(pruner=Pruner(STEPS))
    run(study, [0.5])
    assert not reported(study, 2.0, []).should_prune()
    assert reported(study, 2.0, [9, 2, 5]).should_prune()
    assert not reported(study, 2.0, [STEPS, 2, 5]).should_prune()


def test_survives_pickling() -> None:
    study = pickle.loads(pickle.dumps(optuna.create_study(pruner=Pruner(STEPS))))
    assert repr(study.pruner) == "Pruner(steps=20)"
    assert run(study, [0.5, 2.0]) == [TrialState.COMPLETE, TrialState.PRUNED]


def test_takes_numpy_integers() -> None:
    steps: Any = np.int64(7)
    assert repr(Pruner(steps)) == "Pruner(steps=7)"


@pytest.mark.parametrize(
    ("steps", "error"),
    [(0, ValueError), (-1, ValueError), (2**64, ValueError)] + [(steps, TypeError) for steps in (2.5, "9", None, True)],
)
def test_refuses_bad_steps_by_name(steps: Any, error: type[Exception]) -> None:
    with pytest.raises(error, match="steps"):
        Pruner(steps)


def test_refuses_several_objectives() -> None:
    study = optuna.create_study(directions=["minimize", "maximize"])
    study.ask()
    with pytest.raises(ValueError, match="2 objectives"):
        Pruner().prune(study, study.trials[0])
