"""Whole runs of the command, each beside a baseline: growth, the cost of saving, and batches.

cargo build --release
python3 benches/whole_runs.py target/release/m2ical
"""

import json
import os
import random
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
M2ICAL = sys.argv[1] if len(sys.argv) > 1 else "m2ical"


def measure(command: str, file: Path, *overrides: str) -> tuple[float, float, float]:
    """Seconds, peak megabytes, and the share of the time spent on saving, on one thread."""
    with tempfile.TemporaryDirectory() as out:
        sets = [word for override in overrides for word in ("--set", override)]
        # GNU time, since a child of this script would count the script's own memory.
        timed = ["time", "--format=%e %M", M2ICAL, command, str(file), "--threads=1", "--quiet", "--out", out, *sets]
        seconds, kilobytes = subprocess.run(timed, check=True, capture_output=True, text=True).stderr.split()[-2:]
        provenance = Path(out, "provenance.json")
        saving = json.loads(provenance.read_text())["saving_thread_seconds"] if provenance.exists() else 0.0
        return float(seconds), int(kilobytes) / 1000, saving / float(seconds)


def growth(name: str, usual: tuple[float, float, float], tenfold: tuple[float, float, float]) -> None:
    print(f"ten times the {name}: time {tenfold[0] / usual[0]:.1f} x, memory {tenfold[1] / usual[1]:.1f} x", end="")
    print(f" ({tenfold[0]:.1f} s, {tenfold[1]:.0f} MB; saving took {tenfold[2]:.2%})")


def logs(runs: int, points: int) -> tuple[float, float, float]:
    with tempfile.TemporaryDirectory() as folder:
        lines = (f"{row // points},{row % points},{random.random():.4f}" for row in range(runs * points))
        Path(folder, "runs.csv").write_text(os.linesep.join(["run,iteration,strength", *lines]))
        return measure("forecast", Path(folder, "runs.csv"))


def main() -> None:
    swarm = ROOT / "experiments/tictactoe-lbest.ron"
    usual = measure("run", swarm, "task.runs=5")
    growth("runs", usual, measure("run", swarm, "task.runs=50"))
    growth("iterations", usual, measure("run", swarm, "task.runs=5", "task.iterations=5000"))
    print(f"a forecast from 10 runs of 50 points: {logs(10, 50)[0]:.2f} s")

    evolver = ROOT / "experiments/backgammon-losers-first.ron"
    short, long = (measure("run", evolver, f"task=Train(games: {games})") for games in (100_000, 1_000_000))
    growth("games of coevolution", short, long)

    external, duels = ROOT / "examples/external/noisy-optimiser.ron", 100_000
    task = f"task=Train(iterations: 0, final_games: {duels})"
    single, batched = (duels / measure("run", external, task, f"game.batch={size}")[0] for size in (1, 1000))
    print(f"external duels a second: {single:,.0f} one at a time, {batched:,.0f} in batches: {batched / single:.1f} x")


if __name__ == "__main__":
    main()
