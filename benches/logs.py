"""Reading large logs: the whole `forecast` command on one thread, beside pandas' `read_csv` alone.

cargo build --release
pip install pandas tensorboardX crc32c
python3 benches/logs.py target/release/m2ical
"""

import json
import random
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

from tensorboardX.proto.event_pb2 import Event
from tensorboardX.record_writer import RecordWriter

M2ICAL = sys.argv[1] if len(sys.argv) > 1 else "m2ical"
REPEATS = 5


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def cost_of(command: list[str], folder: Path) -> Cost:
    """The median of several runs, by GNU time."""
    costs = []
    for _ in range(REPEATS):
        timed = ["time", "--format=%e %M", *command]
        report = subprocess.run(timed, check=True, capture_output=True, text=True, cwd=folder).stderr
        seconds, kilobytes = report.split()[-2:]
        costs.append(Cost(float(seconds), int(kilobytes) / 1000))
    return Cost(*(statistics.median(column) for column in zip(*costs, strict=True)))


def points(count: int) -> Iterator[tuple[int, float]]:
    for step in range(count):
        yield step, round(0.7 * step / (step + count / 5) + 0.2 * random.random(), 4)


def table(folder: Path, runs: int, count: int) -> None:
    lines = (f"{run},{step},{value}\n" for run in range(runs) for step, value in points(count))
    (folder / "runs.csv").write_text("seed,step,win_rate\n" + "".join(lines))


def json_lines(folder: Path, runs: int, count: int) -> None:
    rows = ({"seed": run, "step": step, "win_rate": value} for run in range(runs) for step, value in points(count))
    (folder / "runs.jsonl").write_text("".join(json.dumps(row) + "\n" for row in rows))


def files(folder: Path, runs: int, count: int) -> None:
    for run in range(runs):
        lines = (f"{step},{value}\n" for step, value in points(count))
        (folder / f"{run}.csv").write_text("step,win_rate\n" + "".join(lines))


def events(folder: Path, runs: int, count: int) -> None:
    for run in range(runs):
        (folder / str(run)).mkdir()
        writer = RecordWriter(str(folder / f"{run}/events.out.tfevents.1"))
        for step, value in points(count):
            event = Event(wall_time=1.7e9 + step, step=step)
            event.summary.value.add(tag="eval/win_rate", simple_value=value)
            writer.write(event.SerializeToString())
        writer.close()


def variants(folder: Path, runs: int, count: int) -> None:
    """Three runs of each variant, which levels off at a height of its own."""
    heights = [random.uniform(0.5, 1) for _ in range(runs // 3)]
    lines = (
        f"v{variant},{seed},{step},{height * value:.4f}\n"
        for variant, height in enumerate(heights)
        for seed in range(3)
        for step, value in points(count)
    )
    (folder / "runs.csv").write_text("variant,seed,step,win_rate\n" + "".join(lines))


def forecast(write: Callable[[Path, int, int], None], runs: int, count: int, *flags: str) -> Cost:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "logs").mkdir()
        write(folder / "logs", runs, count)
        return cost_of([str(Path(M2ICAL).resolve()), "forecast", "logs", "--threads=1", "--quiet", *flags], folder)


def main() -> None:
    random.seed(1)
    rivals = forecast(variants, 600, 100, "--group=variant")
    print(f"200 variants of 3 runs of 100 rows: {rivals.seconds:.2f} s, {rivals.megabytes:.0f} MB; target 3 s, 300 MB")
    with tempfile.TemporaryDirectory() as name:
        table(Path(name), 10, 100_000)
        peer = cost_of([sys.executable, "-c", "import pandas; pandas.read_csv('runs.csv')"], Path(name))
    print(f"pandas, a million rows: {peer.seconds:.2f} s, {peer.megabytes:.0f} MB")
    cases = [
        ("a million rows of CSV", table, (10, 10_000), (10, 100_000)),
        ("a million events", events, (10, 10_000), (10, 100_000)),
        ("a million JSON lines", json_lines, (10, 10_000), (10, 100_000)),
        ("100,000 runs of 10 rows", table, (10_000, 10), (100_000, 10)),
        ("100,000 files of 10 rows", files, (10_000, 10), (100_000, 10)),
    ]
    for name, write, tenth_size, size in cases:
        tenth = forecast(write, *tenth_size)
        whole = forecast(write, *size)
        print(
            f"{name}: {whole.seconds:.2f} s, {whole.megabytes:.0f} MB;",
            f"{whole.seconds / peer.seconds:.1f} x pandas, {whole.seconds / tenth.seconds:.1f} x a tenth of it",
        )


if __name__ == "__main__":
    main()
