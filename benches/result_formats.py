"""`rate` on each format of results at two sizes, and on 1,000 players, in seconds of CPU.

cargo build --release
python3 benches/result_formats.py target/release/m2ical [GAMES]

It fails if ten times the games take over 12 times as long, or 1,000 players take over 3 s.
"""

import itertools
import json
import math
import random
import resource
import subprocess
import sys
import tempfile
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

M2ICAL = sys.argv[1] if len(sys.argv) > 1 else "m2ical"
GAMES = int(sys.argv[2]) if len(sys.argv) > 2 else 30_000
PLAYERS = 20
MOST_PLAYERS = 1000
MOST_RATIO = 12
MOST_SECONDS = 3
REPEATS = 3


class Format(NamedTuple):
    """A game is `pattern`, with the names `a` and `b`, its number `n`, and one of the `results` as `r`."""

    pattern: str
    results: tuple[str, str, str]
    start: str = ""
    end: str = ""


SCORES = Format("{a},{b},{r}\n", ("0", "0.5", "1"), "first,second,score\n")
BATTLE = '{{"model_a": "{a}", "model_b": "{b}", "winner": "{r}"}}'
WINNERS = ("model_b", "tie", "model_a")
FORMATS = {
    "goals": Format("{a},{b},{r}\n", ("0,2", "1,1", "3,1"), "home,away,home_goals,away_goals\n"),
    "scorelines": Format("{a},{b},{r}\n", ("0-2", "1-1", "3-1"), "home,away,score\n"),
    "JSON Lines": Format(BATTLE + "\n", WINNERS),
    "JSON": Format(BATTLE + ",\n", WINNERS, "[", "{}]"),
    "PDN": Format('[GameType "21"]\n[Black "{a}"]\n[White "{b}"]\n1. 11-15 24-20 {r}\n\n', ("0-2", "1-1", "2-0")),
    "timed PGN": Format(
        '[Round "{n}"]\n[White "{a}"]\n[Black "{b}"]\n[UTCTime "10:00:01"]\n1. e4 {r}\n\n', ("0-1", "1/2-1/2", "1-0")
    ),
    "SGF": Format("(;GM[1]PB[{a}]PW[{b}]RE[{r}];B[ee];W[cc])\n", ("W+R", "0", "B+2.5")),
}


def text_of(form: Format, pairs: Iterable[list[int]]) -> str:
    games = (
        form.pattern.format(a=f"p{first}", b=f"p{second}", n=number, r=random.choice(form.results))
        for number, (first, second) in enumerate(pairs)
    )
    return form.start + "".join(games) + form.end


def random_pairs(players: int, games: int) -> Iterable[list[int]]:
    return (random.sample(range(players), 2) for _ in range(games))


def cross_table(cells: int) -> str:
    """Of equal players, with about so many cells."""
    players = range(math.isqrt(cells))
    header = "".join(f",p{column}" for column in players)
    rows = (
        f"p{row}" + "".join(f",{0 if row == column else random.randint(1, 9)}" for column in players) for row in players
    )
    return "\n".join([header, *rows, ""])


def seconds(text: str, games: int | None = None) -> float:
    """The least CPU time of `rate` on this text, which must have so many `games`."""
    times = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "results"
        path.write_text(text)
        for _ in range(REPEATS):
            before = resource.getrusage(resource.RUSAGE_CHILDREN)
            done = subprocess.run([M2ICAL, "rate", str(path), "--json"], check=True, capture_output=True)
            after = resource.getrusage(resource.RUSAGE_CHILDREN)
            times.append(after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime)
            assert games in (None, json.loads(done.stdout)["games"])
    return min(times)


def is_linear(name: str, small: float, large: float) -> bool:
    print(f"{name}: {small:.3f} s, and {large:.3f} s for ten times as much: {large / small:.1f} x")
    return large <= MOST_RATIO * small


def is_quick(name: str, pairs: Iterable[list[int]]) -> bool:
    taken = seconds(text_of(SCORES, pairs))
    print(f"{MOST_PLAYERS} players, {name}: {taken:.2f} s")
    return taken <= MOST_SECONDS


def main() -> None:
    random.seed(1)
    passed = []
    for name, form in FORMATS.items():
        small, large = (seconds(text_of(form, random_pairs(PLAYERS, games)), games) for games in (GAMES, 10 * GAMES))
        passed.append(is_linear(name, small, large))
    passed.append(is_linear("cross-table, by its cells", seconds(cross_table(GAMES)), seconds(cross_table(10 * GAMES))))
    passed.append(is_quick("40 games each", random_pairs(MOST_PLAYERS, 20 * MOST_PLAYERS)))
    round_robin = (random.sample(pair, 2) for pair in itertools.combinations(range(MOST_PLAYERS), 2))
    passed.append(is_quick("a round robin of equals", round_robin))
    sys.exit(not all(passed))


if __name__ == "__main__":
    main()
