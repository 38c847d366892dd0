"""The questions that play no game."""

import os
from collections.abc import Callable, Iterable, Sequence
from typing import Any, Literal

from . import _native
from ._answers import Answer
from ._data import Data, as_files, is_of
from ._messages import Voice
from ._waiting import wait_for

Start = Callable[[list[str], dict[str, Any]], _native.Task]
Folder = str | os.PathLike[str]


def ask(start: Start, keyword: str | None, keywords: dict[str, Any], with_index: bool = False) -> Answer:
    """The data, if there are any, are under that `keyword`."""
    out = keywords.get("out")
    if not isinstance(out, str | os.PathLike | None):
        raise TypeError(f"out=: give a path, not {type(out).__name__}")
    voice = Voice(keywords["quiet"])
    if keyword is None:
        native = wait_for(start([], keywords), voice)
    else:
        with as_files(keywords[keyword], keyword, voice, with_index) as paths:
            if len(paths) > 1 and keyword in ("history", "matrix"):
                raise ValueError(f"{keyword}=: give one file, not {len(paths)}")
            task = start(paths, keywords)
            try:
                native = wait_for(task, voice)
            except ValueError:
                # As in a file that pandas wrote, the index is the time of last resort.
                has_index = is_of(keywords[keyword], "pandas", "DataFrame", "Series")
                if with_index or not has_index or task.blamed() != "iteration" or keywords["iteration"]:
                    raise
                return ask(start, keyword, keywords, with_index=True)
    answer = Answer(native, voice)
    if out is not None:
        answer.save(out)
    return answer


def forecast(
    logs: Data,
    *,
    strength: str | None = None,
    iteration: str | None = None,
    run: str | None = None,
    group: str | None = None,
    iterations: float | None = None,
    target: float | None = None,
    lower_is_better: bool = False,
    range: tuple[float, float] | None = None,
    scale: Literal["fraction", "percent", "rating"] | None = None,
    wide: bool = False,
    restart: Literal["rollback", "new-run", "continue"] | None = None,
    bins: int | None = None,
    ageing: Literal["auto", "never"] = "auto",
    lag: int | None = None,
    classes: int | None = None,
    seed: int = 1,
    out: Folder | None = None,
    threads: int | None = None,
    quiet: bool = False,
) -> Answer:
    """Forecasts the mean of some training runs, or says which of several variants will lead.

    Args:
        logs: Paths, a frame, an array, or a list of records.
        strength, iteration, run: The columns of the measure, the time and the run; by default by their names.
        group: The column that names the variant.
        iterations: How far to forecast; by default three times as far as the logs go.
        target: Say whether the mean gets to this value, and when.
        lower_is_better: The measure is a loss.
        range, scale: The measure's bounds, and what its values are; by default as they suggest.
        wide: Each column but the time is a run.
        restart: What it means where a run's time goes back; by default the level decides.
        bins: Average each run in this many bins, or with 0 in none.
        ageing, lag, classes, seed: With "never", use the Markov chain alone; and that chain's settings.
        out: Also save the results and the report in this folder.
        threads: By default one for each core.
        quiet: Show no progress and no notes.
    """
    return ask(_native.forecast, "logs", locals())


def rate(
    results: Data,
    *,
    first: str | None = None,
    second: str | None = None,
    score: str | Sequence[str] | None = None,
    games_per_pair: int | None = None,
    anchor: str | None = None,
    min_games: int | None = None,
    no_seats: bool = False,
    largest_group: bool = False,
    alpha: float = 0.05,
    out: Folder | None = None,
    threads: int | None = None,
    quiet: bool = False,
) -> Answer:
    """Rates players by the results of their games.

    Args:
        results: Paths, a frame, an array, or a list of records.
        first, second, score: The columns of the players and of the result, or of each side's points.
        games_per_pair: The games behind each share in a cross-table.
        anchor: The player to rate 0; by default the mean is.
        min_games: A player with fewer games is provisional.
        no_seats: The order of the two players means nothing.
        largest_group: If the players form groups that never met, rate the largest.
        alpha: The most that the chance of reporting a false cycle may be.
        out, threads, quiet: As for `forecast`.
    """
    return ask(_native.rate, "results", locals())


def gate(
    history: Data = None,
    *,
    mean: float | None = None,
    sd: float | None = None,
    results: Data = None,
    pairs: Sequence[int] | None = None,
    rule: str | Iterable[str] | None = None,
    challenger: str | None = None,
    first: str | None = None,
    second: str | None = None,
    score: str | Sequence[str] | None = None,
    draws: float | None = None,
    cost: float | None = None,
    best: bool = False,
    max_regressions: float | None = None,
    out: Folder | None = None,
    threads: int | None = None,
    quiet: bool = False,
) -> Answer:
    """Weighs match rules by a `history` or by `mean` and `sd`, or says where a test stands by `results` or `pairs`.

    Args:
        history: Past tests, failed ones too: a path, a frame, an array, or a list of records.
        mean, sd: Of the challengers' leads over the incumbent, in Elo.
        results: A running test's games, in any form that `rate` takes.
        pairs: Its pairs with 0, ½, 1, 1½ and 2 points.
        rule: Such as "220/400" or "nsprt(0,5)"; or several to weigh.
        challenger: The player on test; by default the first seat of the first game.
        first, second, score: As for `rate`.
        draws: The share of games that are drawn.
        cost: What it takes to make a candidate, in games.
        best, max_regressions: Search for the best rule, among those that pass at most this share of weaker players.
        out, threads, quiet: As for `forecast`.
    """
    keywords = dict(locals())
    given = [name for name, value in keywords.items() if value is not None and value is not False]
    sources = [name for name in given if name in ("history", "mean", "results", "pairs")]
    if len(sources) != 1:
        raise TypeError("give exactly one of history=, mean= (with sd=), results= and pairs=")
    [source] = sources
    weighing = ["draws", "cost", "best", "max_regressions", "out"]
    suited = {
        "history": weighing,
        "mean": ["sd", *weighing],
        "results": ["challenger", "first", "second", "score"],
        "pairs": [],
    }[source]
    for name in given:
        if name not in (source, "rule", "threads", "quiet", *suited):
            raise TypeError(f"{name}= cannot be used with {source}=")
    if max_regressions is not None and not best:
        raise TypeError("max_regressions= needs best=True")
    start = _native.running_test if source in ("results", "pairs") else _native.gate
    return ask(start, source if source in ("history", "results") else None, keywords)


def chain(
    matrix: Data,
    *,
    start: str | int | None = None,
    steps: float | None = None,
    target: str | int | Iterable[str | int] | None = None,
    transpose: bool = False,
    counts: bool = False,
    threads: int | None = None,
    quiet: bool = False,
) -> Answer:
    """Analyses a Markov chain. A state is given by its label, or else by its index from 0.

    Args:
        matrix: A square table or a list of transitions: a path, a frame, an array, or a list of rows or records.
        start: Also give the limit from this state, and the time to get near it.
        steps: Also give the distribution after this many steps from there.
        target: Also give the expected steps from each state to any of these, and the chance of arriving.
        transpose: Each column, and not each row, holds the transitions from one state.
        counts: The numbers are counts.
        threads, quiet: As for `forecast`.
    """
    return ask(_native.chain, "matrix", locals(), with_index=True)
