"""A million games: the whole `rate` and `gate --results` commands, beside pandas and python-chess reading alone.

cargo build --release
pip install chess numpy pandas
python3 benches/rate.py target/release/m2ical [GAMES]

Each PGN has 80 plies a game, and takes about 700 MB in the temporary folder.
"""

import json
import os
import random
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

import chess
import chess.pgn
import numpy as np

M2ICAL = sys.argv[1] if len(sys.argv) > 1 else "m2ical"
GAMES = int(sys.argv[2]) if len(sys.argv) > 2 else 1_000_000
PLAYERS = 200
MOST_PLAYERS = 1000
FIRST_SEAT = 35
# A test's games end out of order, as on so many threads.
THREADS = 64
REPEATS = 3
# python-chess is timed on this share of the games.
PEER_SHARE = 0.02
READ_HEADERS = """
import chess.pgn, sys, time
start = time.perf_counter()
with open(sys.argv[1]) as file:
    for _ in range(int(sys.argv[2])):
        chess.pgn.read_headers(file)
print(time.perf_counter() - start)
"""


class Run(NamedTuple):
    seconds: float
    megabytes: float
    output: str


def run(command: list[str], repeats: int = REPEATS) -> Run:
    """The run of median time, by GNU time."""
    runs = []
    for _ in range(repeats):
        done = subprocess.run(["time", "--format=%e %M", *command], check=True, capture_output=True, text=True)
        seconds, kilobytes = done.stderr.split()[-2:]
        runs.append(Run(float(seconds), int(kilobytes) / 1000, done.stdout))
    return sorted(runs)[repeats // 2]


def movetext() -> str:
    """Up to 80 random plies, without the result."""
    board = chess.Board()
    while board.ply() < 80 and not board.is_game_over():
        board.push(random.choice(list(board.legal_moves)))
    text = chess.pgn.Game.from_board(board).accept(chess.pgn.StringExporter(headers=False))
    return str(text).rsplit(maxsplit=1)[0]


def write(table: Path, pgn: Path, players: int) -> dict[str, float]:
    """Writes the same games to both files, and gives the true ratings."""
    generator = np.random.default_rng(1)
    elos = generator.normal(0, 150, players)
    names = [f"Engine {number}" for number in range(players)]
    firsts = generator.integers(players, size=GAMES)
    seconds = (firsts + generator.integers(1, players, size=GAMES)) % players
    half_points = generator.binomial(2, 1 / (1 + 10 ** ((elos[seconds] - elos[firsts] - FIRST_SEAT) / 400)))
    moves = [movetext() for _ in range(16)]
    with table.open("w") as rows, pgn.open("w") as games:
        rows.write("first,second,score\n")
        played = zip(firsts.tolist(), seconds.tolist(), half_points.tolist(), strict=True)
        for number, (first, second, halves) in enumerate(played):
            result = ("0-1", "1/2-1/2", "1-0")[halves]
            rows.write(f"{names[first]},{names[second]},{halves / 2}\n")
            games.write(
                f'[Event "Benchmark"]\n[Site "?"]\n[Date "2026.01.01"]\n[Round "{number + 1}"]\n'
                f'[White "{names[first]}"]\n[Black "{names[second]}"]\n[Result "{result}"]\n\n'
                f"{moves[number % len(moves)]} {result}\n\n"
            )
    return dict(zip(names, elos - elos.mean(), strict=True))


def write_test(pgn: Path) -> list[int]:
    """Writes a test of two engines as fastchess does, and gives its pairs."""
    generator = np.random.default_rng(2)
    half_points = generator.choice(3, size=(GAMES // 2, 2), p=[0.2, 0.599, 0.201])
    order = np.argsort(np.arange(half_points.size) + THREADS * generator.random(half_points.size))
    moves = [movetext() for _ in range(16)]
    played = half_points.tolist()
    with pgn.open("w") as games:
        for number in order.tolist():
            pair, seat = divmod(number, 2)
            white, black = ("new", "old") if seat == 0 else ("old", "new")
            result = ("0-1", "1/2-1/2", "1-0")[played[pair][0] if seat == 0 else 2 - played[pair][1]]
            games.write(
                f'[Event "Benchmark"]\n[Site "?"]\n[Date "2026.01.01"]\n[Round "{pair + 1}"]\n'
                f'[White "{white}"]\n[Black "{black}"]\n[Result "{result}"]\n[SetUp "1"]\n'
                f'[FEN "{chess.STARTING_BOARD_FEN} w KQkq - 0 {pair + 1}"]\n\n'
                f"{moves[number % len(moves)]} {result}\n\n"
            )
    return [int(count) for count in np.bincount(half_points.sum(axis=1), minlength=5)]


def python_chess(pgn: Path) -> float:
    sample = run([sys.executable, "-c", READ_HEADERS, str(pgn), str(round(PEER_SHARE * GAMES))], repeats=1)
    seconds = float(sample.output) / PEER_SHARE
    print(f"python-chess, read_headers, scaled up from {PEER_SHARE:.0%} of the games: {seconds:.1f} s")
    return seconds


def gate(pgn: Path, pairs: list[int], peer_seconds: float) -> None:
    ours = run([M2ICAL, "gate", "--results", str(pgn), "--rule=nsprt(0,2)", "--challenger=new", "--json"])
    assert json.loads(ours.output)["pairs"] == pairs, ours.output
    print(
        f"gate, {pgn.stat().st_size / 1e6:.0f} MB of .pgn: {ours.seconds:.2f} s, {ours.megabytes:.0f} MB;",
        f"{ours.seconds / peer_seconds:.2f} x that time",
    )


def rate(path: Path, truth: dict[str, float], peer_seconds: float) -> str:
    ours = run([M2ICAL, "rate", str(path), "--json", "--threads=1"])
    found = json.loads(ours.output)
    assert found["games"] == GAMES, found["games"]
    error = np.sqrt(np.mean([(player["elo"] - truth[player["name"]]) ** 2 for player in found["players"]]))
    print(
        f"rate, {path.stat().st_size / 1e6:.0f} MB of {path.suffix}: {ours.seconds:.2f} s, {ours.megabytes:.0f} MB;",
        f"{ours.seconds / peer_seconds:.2f} x that time; ratings off by {error:.1f} Elo (RMS);",
        f"first seat {found['first_seat']['elo']:.1f}, truly {FIRST_SEAT}",
    )
    return ours.output


def main() -> None:
    random.seed(1)
    with tempfile.TemporaryDirectory() as folder:
        table = Path(folder) / "games.csv"
        pgn = Path(folder) / "games.pgn"
        truth = write(table, pgn, PLAYERS)

        pandas = run([sys.executable, "-c", "import pandas, sys; pandas.read_csv(sys.argv[1])", str(table)])
        print(f"pandas, its start and read_csv: {pandas.seconds:.2f} s, {pandas.megabytes:.0f} MB")
        from_table = rate(table, truth, pandas.seconds)

        assert rate(pgn, truth, python_chess(pgn)) == from_table

        pairs = write_test(pgn)
        gate(pgn, pairs, python_chess(pgn))

        print(f"Among {MOST_PLAYERS} players, beside pandas:")
        rate(table, write(table, Path(os.devnull), MOST_PLAYERS), pandas.seconds)


if __name__ == "__main__":
    main()
