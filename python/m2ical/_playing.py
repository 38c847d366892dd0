"""The work that plays games: experiments and tunes."""

import json
import math
import operator
import os
import re
from collections.abc import Callable, Mapping
from typing import Any

from . import _native
from ._answers import Answer, RunAnswer
from ._data import Data, as_files, existing, is_list, is_path
from ._messages import Voice
from ._questions import Folder
from ._waiting import Respond, wait_for

# The keys of each request's items, in the order of the method's arguments. `draw` may also get a `range`.
ARGUMENTS = {
    "draw": ("seed", "range"),
    "duel": ("first", "second", "seed"),
    "mutate": ("parent", "step", "seed"),
    "blend": ("from", "toward", "share"),
    "measure": ("candidate", "name", "seed"),
}
# An experiment's text, as against a path: it opens a bracket with a field in it, or has several lines.
EXPERIMENT = re.compile(r"\s*(Experiment\s*)?\([^)]*:|[^\n]*\n", re.DOTALL)


def name_of(thing: object) -> str:
    """What stands for it in a results folder, in place of a command."""
    return "python:" + getattr(thing, "__qualname__", type(thing).__qualname__)


def as_json(op: str, result: Data, keyword: str) -> str:
    """One result of the protocol."""
    value = result.tolist() if hasattr(result, "tolist") else result
    if op == "duel":
        if value not in (1, 0.5, 0):
            raise ValueError(f"{keyword}=: a duel must return the first's score, 1, 0.5 or 0, and not {result!r}")
        return str(float(value))
    if op == "measure" and not (isinstance(value, int | float) and math.isfinite(value)):
        raise ValueError(f"{keyword}=: measure must return a finite number, and not {result!r}")
    try:
        text = json.dumps(value, allow_nan=False, default=operator.methodcaller("tolist"))
    except (AttributeError, TypeError, ValueError):
        text = "null"
    if text == "null":
        raise TypeError(f"{keyword}=: {op} must return finite numbers, strings, or lists or dicts of them: {result!r}")
    return text


def responder(methods: Mapping[str, Callable[..., Any] | None], keyword: str) -> Respond:
    """Speaks the external protocol for some `methods`."""

    def respond(line: str) -> str:
        request = json.loads(line)
        op = request["op"]
        method = methods.get(op)
        if method is None:
            raise TypeError(f"{keyword}=: this experiment needs a method {op}({', '.join(ARGUMENTS[op])})")
        results = (method(*(item[key] for key in ARGUMENTS[op] if key in item)) for item in request["items"])
        return "[" + ",".join([as_json(op, result, keyword) for result in results]) + "]"

    return respond


def as_ron(value: object) -> str:
    return value if isinstance(value, str) else "None" if value is None else json.dumps(value)


def run(
    experiment: str | os.PathLike[str],
    *,
    problem: object = None,
    out: Folder | None = None,
    seed: int | None = None,
    set: Mapping[str, object] | None = None,
    threads: int | None = None,
    quiet: bool = False,
) -> RunAnswer:
    """Runs an experiment, or carries on with it. After Ctrl-C or an exception, its finished work is kept.

    Args:
        experiment: A file, or its text.
        problem: Plays for the game `External()`, in place of a program. It has `draw(seed)`, which returns a candidate
            that JSON can hold, and `duel(first, second, seed)`, which returns the first's score: 1, 0.5 or 0.
            Some experiments need `draw(seed, range)`, `mutate(parent, step, seed)`, `blend(from, toward, share)`
            or `measure(candidate, name, seed)`. A result must depend on its arguments alone.
        out: The results folder; by default one in `results`, which for a `problem` is never a finished one.
        seed: Use this, and not the file's.
        set: Change fields, as in `{"game.sticks": 37}`. A string is RON.
        threads: By default one for each core; with a `problem`, only the caller's own.
        quiet: Show no progress and no notes.
    """
    if not is_path(experiment):
        raise TypeError(f"experiment=: give a path or an experiment's text, not {type(experiment).__name__}")
    if not isinstance(set, Mapping | None):
        raise TypeError(f"set=: give a dict from fields to values, not {type(set).__name__}")
    text = experiment if isinstance(experiment, str) and EXPERIMENT.match(experiment) else None
    file = existing(experiment) if text is None else "experiment"
    overrides = [(str(field), as_ron(value)) for field, value in (set or {}).items()]
    voice = Voice(quiet)
    respond = None
    if problem is not None:
        methods = {op: getattr(problem, op, None) for op in ARGUMENTS}
        if not (callable(methods["draw"]) and callable(methods["duel"])):
            raise TypeError("problem=: it must have the methods draw(seed) and duel(first, second, seed)")
        respond = responder(methods, "problem")
        threads = 1 if threads is None else threads
        command = json.dumps([name_of(problem)], ensure_ascii=False)
        overrides.append(("game.command", command))
        voice.aliases[f"--set game.command={command}"] = "problem= needs `game: External()`"

    keywords = {"out": out, "seed": seed, "threads": threads, "stand_in": respond and name_of(problem)}
    task = _native.run(file, text, overrides, keywords)
    return RunAnswer(wait_for(task, voice, respond, int(threads or 1) if respond else 1), voice)


def as_table(parameters: Mapping[str, Data]) -> list[dict[str, object]]:
    rows = []
    for name, given in parameters.items():
        figures = list(given) if is_list(given) else []
        kind = figures.pop() if len(figures) == 4 else None
        if len(figures) != 3:
            raise ValueError(f"parameters=: {name!r} must be (start, low, high), not {given!r}")
        is_whole = all(hasattr(figure, "__index__") for figure in figures)
        kind = getattr(kind, "__name__", kind) or ("int" if is_whole else "float")
        rows.append({"name": name, **dict(zip(("start", "low", "high"), figures, strict=True)), "type": kind})
    return rows


def tune(
    duel: Callable[[dict[str, Any], dict[str, Any], int], float],
    parameters: Data,
    *,
    games: float,
    check_games: float | None = None,
    seed: int = 1,
    out: Folder | None = None,
    threads: int = 1,
    quiet: bool = False,
) -> Answer:
    """Finds the values of named parameters that win most. After Ctrl-C or an exception, its games are kept.

    Args:
        duel: `duel(first, second, seed)` plays one game between two dicts from name to value, and returns the
            first's score: 1, 0.5 or 0. Both games of a seat-swapped pair get the same seed.
        parameters: A dict from each name to `(start, low, high)`; three ints make a whole number, unless a fourth
            item is `float`. Or a path, a frame or records, with the columns name, start, low, high and perhaps type.
        games: The games that choose the values. Give more later, with the same `out`, to carry on.
        check_games: The games that then measure the gain over the start; by default a tenth as many.
        seed: Decides which games are played.
        out: The folder for its games and report; by default one in `results` that is not finished.
        threads: Call `duel` on this many. With 1, it is called on the caller's own.
        quiet: Show no progress and no notes.
    """
    if not callable(duel):
        raise TypeError(f"duel=: give a function of (first, second, seed), not {type(duel).__name__}")
    voice = Voice(quiet)
    threads = 1 if threads is None else threads
    keywords = {"games": games, "check_games": check_games, "seed": seed, "out": out, "threads": threads}
    table = as_table(parameters) if isinstance(parameters, Mapping) else parameters
    with as_files(table, "parameters", voice) as paths:
        task = _native.tune(paths[0], keywords | {"stand_in": name_of(duel)})
        return Answer(wait_for(task, voice, responder({"duel": duel}, "duel"), int(threads)), voice)
