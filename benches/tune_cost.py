"""What `m2ical tune` itself costs for 60 parameters, and how busy it keeps two threads.

python3 benches/tune_cost.py target/release/m2ical

Its own work is the command's CPU time less the program's, which only tosses coins.
"""

import os
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

GAME_SECONDS = 0.1


class Cost(NamedTuple):
    seconds: float
    own_seconds: float
    program_seconds: float
    megabytes: float


def serve(game_seconds: float) -> None:
    for line in sys.stdin:
        games = line.count('"seed"')
        time.sleep(games * game_seconds)
        print(random.choices([0, 1], k=games), flush=True)
    with open("cpu", "a") as log:
        print(time.process_time(), file=log)


def cost(m2ical: str, parameters: int, games: int, game_seconds: float) -> Cost:
    with tempfile.TemporaryDirectory() as folder:
        rows = "".join(f"p{index},0,-1,1\n" for index in range(parameters))
        Path(folder, "p.csv").write_text(f"name,start,low,high\n{rows}")
        program = [sys.executable, str(Path(__file__).resolve()), "serve", str(game_seconds)]
        command = [m2ical, "tune", "p.csv", f"--games={games}", "--threads=2", "--quiet", "--", *program]
        start = time.perf_counter()
        child = subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL)
        _, status, usage = os.wait4(child.pid, 0)
        seconds = time.perf_counter() - start
        assert status == 0
        program_seconds = sum(map(float, Path(folder, "cpu").read_text().split()))
    own_seconds = usage.ru_utime + usage.ru_stime - program_seconds
    return Cost(seconds, own_seconds, program_seconds, usage.ru_maxrss / 1024)


def main() -> None:
    m2ical = str(Path(sys.argv[1]).resolve())
    costs = {games: cost(m2ical, 60, games, 0) for games in [60_000, 600_000]}
    for games, found in costs.items():
        print(
            f"{games} games: {1e6 * found.own_seconds / (1.1 * games):.0f} µs a game, "
            f"{found.own_seconds / found.program_seconds:.1f} times the program's, "
            f"{found.own_seconds / costs[60_000].own_seconds:.1f} times the first, {found.megabytes:.0f} MB"
        )
    busy = 1.1 * 400 * GAME_SECONDS / (2 * cost(m2ical, 6, 400, GAME_SECONDS).seconds)
    print(f"games of {GAME_SECONDS} s keep two threads {busy:.1%} busy")


if __name__ == "__main__":
    if sys.argv[1] == "serve":
        serve(float(sys.argv[2]))
    else:
        main()
