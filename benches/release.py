"""The same commands by an earlier build and by this one, in turns, on one thread: a check for regressions.

git worktree add ../earlier COMMIT && (cd ../earlier && cargo build --release)
cargo build --release
python3 benches/release.py ../earlier/target/release/m2ical target/release/m2ical [PART OF A NAME]

It needs GNU time. Matches must end the same in both.
"""

import json
import random
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

EXPERIMENTS = Path(__file__).resolve().parent.parent / "experiments"
REPEATS = 7
# The pairs of untrained networks in a case.
PAIRS = 10
INPUTS = {"backgammon": ("race", 197), "checkers": ("sides", 33), "tictactoe": ("sides", 10)}

Command = list[str]


class Case(NamedTuple):
    name: str
    commands: list[Command]


class Cost(NamedTuple):
    seconds: float
    megabytes: float
    # Wins, draws and losses, if it was a match.
    tally: list[int | None]


def untrained(folder: Path, game: str, hidden: int, depth: int, number: int) -> str:
    """The path of a new player, with weights within ±2."""
    name, inputs = INPUTS[game]
    draw = random.Random(number)
    player = {
        "format": 1,
        "game": game,
        "inputs": name,
        "shape": {"layout": "layered", "inputs": inputs, "hidden": hidden},
        "search": {"depth": depth},
        "weights": [round(draw.uniform(-2, 2), 5) for _ in range((inputs + 2) * hidden or inputs)],
    }
    path = folder / f"{game}-{hidden}-{depth}-{number}.json"
    path.write_text(json.dumps(player))
    return str(path)


def match(game: str, players: list[str], games: int) -> Command:
    opening = 0 if game == "backgammon" or "random" in players else 2
    return ["match", game, *players, f"--games={games}", f"--random-plies={opening}"]


def networks(folder: Path, game: str, hidden: int, games: int, depth: int = 1) -> Case:
    players = [untrained(folder, game, hidden, depth, number) for number in range(2 * PAIRS)]
    matches = [match(game, players[2 * pair : 2 * pair + 2], games // PAIRS) for pair in range(PAIRS)]
    return Case(f"{game}, untrained, {hidden} hidden, depth {depth}", matches)


def run(name: str, *overrides: str) -> Case:
    return Case(name, [["run", str(EXPERIMENTS / f"{name}.ron"), *(f"--set={each}" for each in overrides)]])


def trained(folder: Path, program: str) -> Case:
    """Two 197-20-1 networks, after 20,000 games of self-play each."""
    [command] = run("backgammon-td", "task=Train(games: 20000, runs: 2)").commands
    subprocess.run([program, *command, "--out", folder / "td"], check=True, capture_output=True)
    players = sorted(str(path) for path in (folder / "td" / "players").glob("*.json"))
    return Case("backgammon, trained, 20 hidden", [match("backgammon", players[:2], 10_000)])


def cases(folder: Path, program: str) -> Iterator[Case]:
    yield networks(folder, "backgammon", 20, 20_000)
    yield trained(folder, program)
    yield networks(folder, "backgammon", 80, 5000)
    yield networks(folder, "backgammon", 0, 40_000)
    yield networks(folder, "tictactoe", 7, 500_000)
    yield networks(folder, "checkers", 5, 30_000)
    yield networks(folder, "checkers", 20, 20_000)
    yield networks(folder, "tictactoe", 7, 20_000, depth=4)
    yield networks(folder, "checkers", 5, 300, depth=4)
    yield Case("checkers, material, depth 5", [match("checkers", ["material:5"] * 2, 100)])
    yield Case("backgammon, pubeval", [match("backgammon", ["pubeval"] * 2, 40_000)])
    yield Case("tictactoe, random", [match("tictactoe", ["random"] * 2, 5_000_000)])
    yield run("modnim-scsa")
    yield run("tictactoe-lbest", "task.runs=1")
    yield run("tictactoe-es", "task=Train(iterations: 10000)")
    yield run("checkers-lbest", "task=Train(iterations: 100, final_games: 1000)")
    yield run("backgammon-losers-first", "task=Train(games: 50000)")
    yield run("backgammon-td", "task=Train(games: 3000)")
    yield run("hc-gammon-zero-plain", "task=Train(iterations: 3000)")


def cost(program: str, command: Command) -> Cost:
    with tempfile.TemporaryDirectory() as folder:
        out = ["--out", folder] if command[0] == "run" else []
        timed = ["time", "--format=%M", program, *command, *out, "--threads=1", "--quiet", "--json"]
        start = time.perf_counter()
        done = subprocess.run(timed, check=True, capture_output=True, text=True)
        seconds = time.perf_counter() - start
    found = json.loads(done.stdout)
    tally = [found.get(count) for count in ("wins", "draws", "losses")]
    return Cost(seconds, int(done.stderr.split()[-1]) / 1000, tally)


def compare(case: Case, earlier: str, present: str) -> None:
    ratios = []
    for _ in range(REPEATS):
        turns = [(cost(earlier, command), cost(present, command)) for command in case.commands]
        for old, new in turns:
            assert old.tally == new.tally, f"{case.name}: {old.tally} became {new.tally}"
        ratios.append(sum(old.seconds for old, _ in turns) / sum(new.seconds for _, new in turns))
    old, new = turns[0]
    print(
        f"{case.name:<45} {statistics.median(ratios):.2f} times as fast ({min(ratios):.2f} to {max(ratios):.2f});"
        f" {old.megabytes:.1f} MB then, {new.megabytes:.1f} now",
        flush=True,
    )


def main() -> None:
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    earlier, present, *wanted = sys.argv[1:]
    with tempfile.TemporaryDirectory() as folder:
        for case in cases(Path(folder), present):
            if not wanted or any(part in case.name for part in wanted):
                compare(case, earlier, present)


if __name__ == "__main__":
    main()
