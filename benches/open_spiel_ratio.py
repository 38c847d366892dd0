"""Random games a second on one thread: m2ical's benchmarks beside OpenSpiel's C++ rollouts.

pip install open_spiel
python3 benches/open_spiel_ratio.py
"""

import re
import subprocess
import time
from pathlib import Path

import pyspiel

ROUNDS = 10


def open_spiel_rate(name: str, games: int) -> float:
    """A search of one simulation plays all its rollouts from the first position, inside C++."""
    game = pyspiel.load_game(name)
    bot = pyspiel.MCTSBot(game, pyspiel.RandomRolloutEvaluator(games, 1), 1.0, 1, 100, False, 1, False)
    start = time.perf_counter()
    bot.mcts_search(game.new_initial_state())
    return games / (time.perf_counter() - start)


def m2ical_rate(name: str) -> float:
    command = ["cargo", "bench", "--quiet", "--bench", "engines", "--", f"{name} random games"]
    table = subprocess.run(command, cwd=Path(__file__).parent, check=True, capture_output=True, text=True).stdout
    return float(re.findall(r"(\d+) a second", table)[-1])


def main() -> None:
    for ours, theirs, games in [("checkers", "checkers", 500), ("tictactoe", "tic_tac_toe", 100_000)]:
        fast, slow = m2ical_rate(ours), max(open_spiel_rate(theirs, games) for _ in range(ROUNDS))
        print(f"{ours}: m2ical {fast:,.0f} a second, OpenSpiel {slow:,.0f}: {fast / slow:.1f} x")


if __name__ == "__main__":
    main()
