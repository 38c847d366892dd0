"""A UCI chess engine against itself, with other options on each side, for `m2ical tune`.

    m2ical tune toga2.csv --games 4000 -- python3 uci_engine.py toga2 --depth 2

A duel's `first` and `second` map option names to values. `first` has White, and the seed picks the
opening, so both games of a pair start from one position.

The rules come from python-chess (`pip install chess`), which is under the GPL. Only this example imports
it: no crate or wheel of m2ical depends on it.
"""

import argparse
import contextlib
import json
import os
import random
import re
import shutil
import subprocess
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

try:
    import chess
except ImportError:
    sys.exit("uci_engine.py needs python-chess: pip install chess")

# A game is won once both sides have seen this lead, in centipawns, for so many plies in a row.
WINNING_LEAD = 600
WINNING_PLIES = 4
# It is drawn once both have seen no more than this lead for so many plies, unless it has only begun.
DRAWN_LEAD = 10
DRAWN_PLIES = 12
EARLIEST_DRAW = 60
MOST_PLIES = 200
MATE = 100_000

# Where an engine has these options, they keep its moves from depending on chance or on timing.
FIXED_OPTIONS = {"ownbook": "false", "ponder": "false", "threads": "1", "number of threads": "1"}
# In MiB. A shallow search needs little, and a large table is slow to clear.
HASH = 4
# An engine may look at its limit of nodes only now and then. Past this multiple of it, plus so many, it never does.
OVERRUN_FACTOR = 10
OVERRUN_NODES = 100_000

OPTION = re.compile(r"option name (?P<name>.+?) type (?P<kind>\w+)(?:.* min (?P<low>-?\d+) max (?P<high>-?\d+))?")
SCORE = re.compile(r" score (?P<unit>cp|mate) (?P<amount>-?\d+)")
NODES = re.compile(r"info (?!string)(?:.* )?nodes (?P<count>\d+)")


class Refusal(Exception):
    """What is wrong, in words for the user."""


@dataclass(frozen=True)
class Option:
    name: str
    kind: str
    low: float
    high: float

    def text_of(self, value: float) -> str:
        if self.kind == "check":
            return "true" if value else "false"
        if self.kind != "spin":
            return str(value)
        if not self.low <= value <= self.high:
            raise Refusal(f"{self.name!r} is {value}, but the engine takes {self.low:.0f} to {self.high:.0f}")
        if value != round(value):
            raise Refusal(f"{self.name!r} is {value}, but the engine takes whole numbers; give it the type int")
        return str(round(value))


@dataclass(frozen=True)
class Limit:
    """On the search for one move. The `kind` is `depth` or `nodes`."""

    kind: str
    amount: int

    def check(self, line: str) -> None:
        """An engine that ignores `go nodes`, as Toga II does, would search for ever."""
        found = NODES.match(line) if self.kind == "nodes" else None
        if found and int(found["count"]) > OVERRUN_FACTOR * self.amount + OVERRUN_NODES:
            raise Refusal(f"the engine ignores --nodes {self.amount}: it has searched {found['count']}; use --depth")


class Engine:
    """One process. This speaks UCI itself, since `chess.engine` costs more than a shallow search."""

    def __init__(self, process: "subprocess.Popen[str]") -> None:
        assert process.stdin is not None
        assert process.stdout is not None
        self.input = process.stdin
        self.output = process.stdout

    def ask(self, command: str, last_word: str, check: Callable[[str], None] | None = None) -> list[str]:
        """The lines that answer `command`, up to the one that starts with `last_word`."""
        # An engine that has ended is reported below.
        with contextlib.suppress(BrokenPipeError):
            self.input.write(command + "\n")
            self.input.flush()
        lines = []
        for line in self.output:
            if check:
                check(line)
            lines.append(line)
            if line.startswith(last_word):
                return lines
        raise Refusal(f"the engine ended before it said {last_word!r}; its last lines were {lines[-3:]}")

    def options(self) -> dict[str, Option]:
        """By their names in lower case, as UCI ignores case."""
        options = {}
        for line in self.ask("uci", "uciok"):
            if found := OPTION.match(line):
                low = float(found["low"] or "-inf")
                high = float(found["high"] or "inf")
                options[found["name"].lower()] = Option(name=found["name"], kind=found["kind"], low=low, high=high)
        return options

    def begin_game(self, values: dict[str, float]) -> None:
        options = self.options()
        texts = {name: text for name, text in FIXED_OPTIONS.items() if name in options}
        if table := options.get("hash"):
            texts["hash"] = table.text_of(min(max(HASH, table.low), table.high))
        for name, value in values.items():
            if name.lower() not in options:
                known = ", ".join(option.name for option in options.values())
                raise Refusal(f"the engine has no option {name!r}; it has {known or 'none'}")
            texts[name.lower()] = options[name.lower()].text_of(value)
        commands = [f"setoption name {options[name].name} value {text}" for name, text in texts.items()]
        self.ask("\n".join([*commands, "ucinewgame", "isready"]), "readyok")

    def search(self, position: str, limit: Limit) -> tuple[str, int | None]:
        """The best move, and the mover's lead in centipawns if the engine gives it."""
        *details, last = self.ask(f"position {position}\ngo {limit.kind} {limit.amount}", "bestmove", limit.check)
        move = last.removeprefix("bestmove").strip().partition(" ")[0]
        for line in reversed(details):
            if found := SCORE.search(line):
                amount = int(found["amount"])
                if found["unit"] == "mate":
                    return move, MATE if amount > 0 else -MATE
                return move, amount
        return move, None


@contextlib.contextmanager
def started(program: str, values: dict[str, float]) -> Iterator[Engine]:
    """A new process for each game: `ucinewgame` need not clear what was cached under other options."""
    pipe = subprocess.PIPE
    try:
        process = subprocess.Popen([program], stdin=pipe, stdout=pipe, text=True, errors="replace")
    except OSError as error:
        raise Refusal(f"cannot start {program}: {error.strerror}") from None
    with contextlib.suppress(BrokenPipeError), process:
        try:
            engine = Engine(process)
            engine.begin_game(values)
            yield engine
        finally:
            process.kill()


def find_engine(name: str) -> str:
    # Debian puts engines in /usr/games, which is often not on the path.
    program = shutil.which(name) or shutil.which(name, path="/usr/games")
    if program is None:
        raise Refusal(f"cannot find the engine {name!r} on the PATH or in /usr/games; install it, or give its path")
    return os.path.abspath(program)


def opening_of(line: str) -> str:
    """The FEN of a position in EPD or FEN, or of the one after moves such as `1. e4 e5 2. Nf3`."""
    if line.count("/") >= 7:
        board = chess.Board(" ".join(line.split(";")[0].split()[:4]))
    else:
        board = chess.Board()
        for move in re.sub(r"\d+\.+", " ", line).split():
            board.push_san(move)
    if not board.is_valid() or board.is_game_over():
        raise ValueError("no game can start from this position")
    return str(board.fen())


class Openings:
    """A line is parsed when it is drawn, since a book may have millions."""

    def __init__(self, path: Path, random_plies: int) -> None:
        try:
            data = path.read_bytes()
        except OSError as error:
            raise Refusal(f"cannot read {path}: {error.strerror}") from None
        encoding = "utf-16" if data.startswith((b"\xff\xfe", b"\xfe\xff")) else "utf-8-sig"
        lines = (line.partition("#")[0].strip() for line in data.decode(encoding, "replace").splitlines())
        self.lines = [(number, line) for number, line in enumerate(lines, start=1) if line]
        self.path = path
        self.random_plies = random_plies
        if not self.lines:
            raise Refusal(f"{path}: there are no openings")

    def board(self, seed: int) -> chess.Board:
        generator = random.Random(seed)
        number, line = generator.choice(self.lines)
        try:
            board = chess.Board(opening_of(line))
        except ValueError as error:
            raise Refusal(f"{self.path}: line {number}: {error}") from None
        for _ in range(self.random_plies):
            # A move to an attacked square would often decide the game by itself.
            safe = [move for move in board.legal_moves if not board.is_attacked_by(not board.turn, move.to_square)]
            if safe:
                board.push(generator.choice(sorted(safe, key=str)))
        return board


def verdict_of_rules(board: chess.Board) -> float | None:
    """White's score, if the game is over."""
    if not any(board.generate_legal_moves()):
        if board.is_check():
            return 0.0 if board.turn == chess.WHITE else 1.0
        return 0.5
    if board.halfmove_clock == 0:
        return 0.5 if board.is_insufficient_material() else None
    # A third occurrence takes at least eight reversible plies.
    if board.halfmove_clock >= 100 or (board.halfmove_clock >= 8 and board.is_repetition(3)):
        return 0.5
    return None


def verdict_of_engines(leads: list[int | None]) -> float | None:
    """White's score, if the engines agree on it. `leads` are White's, one for each ply."""
    if all(lead is not None and lead >= WINNING_LEAD for lead in leads[-WINNING_PLIES:]):
        return 1.0
    if all(lead is not None and lead <= -WINNING_LEAD for lead in leads[-WINNING_PLIES:]):
        return 0.0
    is_level = all(lead is not None and abs(lead) <= DRAWN_LEAD for lead in leads[-DRAWN_PLIES:])
    return 0.5 if is_level and len(leads) >= EARLIEST_DRAW else None


def play(white: Engine, black: Engine, board: chess.Board, limit: Limit) -> float:
    """White's score."""
    position = f"fen {board.fen()}"
    leads: list[int | None] = []
    while (score := verdict_of_rules(board)) is None:
        if len(leads) >= WINNING_PLIES and (score := verdict_of_engines(leads)) is not None:
            break
        if len(leads) == MOST_PLIES:
            return 0.5
        is_white = board.turn == chess.WHITE
        move, lead = (white if is_white else black).search(position, limit)
        try:
            if not board.push_uci(move):
                board.pop()
                raise ValueError("python-chess allows the null move")
        except ValueError:
            raise Refusal(f"the engine played {move!r}, which is illegal in {board.fen()}") from None
        position += f" {move}" if leads else f" moves {move}"
        leads.append(lead if is_white or lead is None else -lead)
    return score


def duel(item: dict[str, Any], program: str, openings: Openings, limit: Limit) -> float:
    with started(program, item["first"]) as white, started(program, item["second"]) as black:
        return play(white, black, openings.board(item["seed"]), limit)


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("engine", help="its name or path")
    limits = parser.add_mutually_exclusive_group(required=True)
    limits.add_argument("--depth", type=int, help="plies to search for each move")
    limits.add_argument("--nodes", type=int, help="nodes to search for each move, if the engine takes that limit")
    parser.add_argument(
        "--openings",
        type=Path,
        default=Path(__file__).with_name("openings.txt"),
        help="a file with moves, an EPD or a FEN on each line (default: openings.txt, beside this program)",
    )
    parser.add_argument("--random-plies", type=int, default=4, help="played after the opening (default: 4)")
    arguments = parser.parse_args()
    if (arguments.depth or arguments.nodes or 0) < 1:
        parser.error("the depth or the nodes must be at least 1")
    return arguments


def main() -> None:
    arguments = parse_arguments()
    program = find_engine(arguments.engine)
    openings = Openings(arguments.openings, arguments.random_plies)
    limit = Limit(kind="depth" if arguments.depth else "nodes", amount=arguments.depth or arguments.nodes)
    for line in sys.stdin:
        request = json.loads(line)
        if request["op"] != "duel":
            raise Refusal(f"this program only plays duels, and was asked to {request['op']}")
        print(json.dumps([duel(item, program, openings, limit) for item in request["items"]]), flush=True)


if __name__ == "__main__":
    try:
        main()
    except Refusal as refusal:
        sys.exit(f"uci_engine.py: {refusal}")
