"""Random games a second on one thread: m2ical beside OpenSpiel's C++ rollouts.

pip install open_spiel
cargo build --release
python3 benches/open_spiel_ratio.py target/release/m2ical
"""

import subprocess
import sys
import time
from collections.abc import Callable
from functools import partial

import pyspiel

ROUNDS = 5


def rate(games: int, play: Callable[[], object]) -> float:
    start = time.perf_counter()
    play()
    return games / (time.perf_counter() - start)


def main(m2ical: str) -> None:
    for ours, theirs, our_games, their_games in [
        ("checkers", "checkers", 300_000, 2_000),
        ("tictactoe", "tic_tac_toe", 10_000_000, 300_000),
    ]:
        # One call plays all the games from the first position, inside C++.
        rollouts = pyspiel.RandomRolloutEvaluator(their_games, 1)
        peer = partial(rollouts.evaluate, pyspiel.load_game(theirs).new_initial_state())
        command = [m2ical, "match", ours, "random", "random", "--games", str(our_games), "--threads", "1"]
        own = partial(subprocess.run, command, check=True, capture_output=True)
        rounds = [(rate(our_games, own), rate(their_games, peer)) for _ in range(ROUNDS)]
        fast, slow = max(pair[0] for pair in rounds), max(pair[1] for pair in rounds)
        print(f"{ours}: m2ical {fast:,.0f} a second, OpenSpiel {slow:,.0f}: {fast / slow:.1f} x")


if __name__ == "__main__":
    main(sys.argv[1] if len(sys.argv) > 1 else "m2ical")
