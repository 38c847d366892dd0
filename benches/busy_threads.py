"""How busy one run keeps the copies of an external program whose game takes 0.1 s.

cargo build --release
python3 benches/busy_threads.py target/release/m2ical [THREADS]

The game sleeps, so the figures hardly depend on the machine.
"""

import json
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

GAME_SECONDS = 0.1
ITERATIONS = {
    'HillClimber(start: Random, rule: "220/400")': 1,
    'HillClimber(start: Random, rule: "sprt(0,30)")': 2,
    "Ep(size: 10)": 4,
    "Pso(size: 10)": 4,
}


def result(op: str, item: dict[str, Any]) -> object:
    rng = random.Random(json.dumps(item))
    if op == "draw":
        return [rng.uniform(-1, 1), rng.uniform(-1, 1)]
    if op == "measure":
        return sum(item["candidate"])
    time.sleep(GAME_SECONDS)
    return int(rng.gauss(sum(item["first"]) - sum(item["second"]), 1) > 0)


def serve() -> None:
    for line in sys.stdin:
        request = json.loads(line)
        print(json.dumps([result(request["op"], item) for item in request["items"]]), flush=True)


def measure(m2ical: str, threads: int, learner: str, iterations: int) -> None:
    """Busy is the time of the counted games, over the threads times the whole command's time."""
    command = json.dumps([sys.executable, str(Path(__file__).resolve()), "serve"])
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "x.ron")
        file.write_text(
            f"Experiment(game: External(command: {command}, vector: 2), learner: {learner}, "
            f'measure: Own(name: "sum"), task: Train(iterations: {iterations}))'
        )
        flags = ["--json", "--quiet", f"--threads={threads}", f"--out={folder}/out"]
        start = time.perf_counter()
        done = subprocess.run([m2ical, "run", str(file), *flags], check=True, capture_output=True)
        seconds = time.perf_counter() - start
    games = json.loads(done.stdout)["games_played"]
    busy = games * GAME_SECONDS / (threads * seconds)
    print(f"{learner:48} {games:5} games {seconds:6.1f} s {busy:6.1%} busy", flush=True)


def main() -> None:
    m2ical = sys.argv[1] if len(sys.argv) > 1 else "m2ical"
    threads = int(sys.argv[2]) if len(sys.argv) > 2 else 2
    for learner, iterations in ITERATIONS.items():
        measure(m2ical, threads, learner, iterations)


if __name__ == "__main__":
    if sys.argv[1:] == ["serve"]:
        serve()
    else:
        main()
