"""Notes, warnings and progress, in Python's own ways."""

import re
import sys
import time
import warnings
from types import FrameType

# The runner and the report write their few options as flags. Quoted text is the user's own.
FLAG = re.compile(r"""("[^"]*")|(?<![\w/-])--(out|set|seed|iterations|target|games|rules?|threads)\b""")
# Progress shows after so many seconds, and is then redrawn as often.
PATIENCE = 0.5


class M2icalWarning(UserWarning):
    """A reason to doubt an answer."""


def caller_level() -> int:
    """The `stacklevel`, for the function that calls this, of the first frame outside the package."""
    frame: FrameType | None = sys._getframe(1)
    level = 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame = frame.f_back
        level += 1
    return level


class Voice:
    """What one call tells the user."""

    def __init__(self, quiet: bool) -> None:
        self.quiet = quiet
        # What to call the temporary files that stand for data in memory.
        self.aliases: dict[str, str] = {}
        self.notes: list[str] = []
        self.drawn_at = time.monotonic()
        self.drawn_width = 0

    def reword(self, message: str) -> str:
        for path, alias in self.aliases.items():
            message = message.replace(path, alias)
        return FLAG.sub(lambda found: found[1] or f"{found[2]}=", message)

    def note(self, message: str) -> None:
        self.notes.append(self.reword(message))
        if not self.quiet and sys.stderr:
            self.clear_progress()
            print(f"note: {self.notes[-1]}", file=sys.stderr)

    def warn(self, message: str) -> None:
        warnings.warn(self.reword(message), M2icalWarning, stacklevel=caller_level())

    def show_progress(self, phase: str, done: int, total: int) -> None:
        """On a terminal, or in a notebook."""
        if self.quiet or time.monotonic() - self.drawn_at < PATIENCE:
            return
        self.drawn_at = time.monotonic()
        if sys.stderr and (sys.stderr.isatty() or "ipykernel" in sys.modules):
            line = f"{phase}: {min(done / total, 1):.0%}" if total else "working"
            print(f"\r{line:{self.drawn_width}}", end="", file=sys.stderr, flush=True)
            self.drawn_width = len(line)

    def clear_progress(self) -> None:
        if self.drawn_width:
            print(f"\r{'':{self.drawn_width}}\r", end="", file=sys.stderr, flush=True)
            self.drawn_width = 0
