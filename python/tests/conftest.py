"""These tests use the installed package, and hold it to the command that was installed with it."""

import json
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pytest

Command = Callable[..., dict[str, Any]]


@pytest.fixture(autouse=True)
def empty_folder(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def command() -> Command:
    """The command's `--json`, without the notes."""

    def answer(*arguments: str) -> dict[str, Any]:
        line = [sys.executable, "-m", "m2ical", "--json", "--quiet", *arguments]
        found = json.loads(subprocess.run(line, check=True, stdout=subprocess.PIPE).stdout)
        found.pop("notes", None)
        return found

    return answer
