"""What every function returns."""

import json
import os
from collections.abc import Iterable, Iterator
from html import escape
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import Any, Literal

from . import _native
from ._data import Data
from ._messages import Voice
from ._waiting import wait_for

Record = dict[str, Any]
# The lists of a chain's answer that have a figure for each state.
OF_STATES = ("limit", "after", "passage_times", "arrival_chances")
# A notebook shows so many plots.
MOST_PLOTS = 6


def cells(record: Record, prefix: str = "") -> Iterator[tuple[str, object]]:
    """A record's single values. A nested one is `now_mean`, and an interval `interval_low` and `interval_high`."""
    for key, value in record.items():
        if isinstance(value, dict) and key != "figures":
            yield from cells(value, f"{prefix}{key}_")
        elif isinstance(value, list) and key in ("interval", "range"):
            yield from zip((f"{prefix}{key}_low", f"{prefix}{key}_high"), value, strict=True)
        elif not isinstance(value, dict | list):
            yield prefix + key, value


def rows_of_states(chain: Record) -> list[Record]:
    columns = {
        "state": chain["states"],
        "stationary": [max(shares) for shares in zip(*chain["stationary"], strict=True)],
    }
    columns |= {key: chain[key] for key in OF_STATES if key in chain}
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


class Stored:
    """A native answer that has been pickled. It keeps its report, but not the model behind that."""

    def __init__(self, native: "_native.Answer | Stored") -> None:
        self.json: str = native.json
        self.text: str = native.text
        self.warnings: list[str] = native.warnings
        self.folder: Path | None = native.folder
        self._curve = native.curve()
        self._files = native.files()

    def curve(self) -> str:
        return self._curve

    def files(self) -> list[tuple[str, str]]:
        return self._files

    def save(self, folder: Path) -> list[str]:
        folder.mkdir(parents=True, exist_ok=True)
        for name, text in self._files:
            with (folder / name).open("x", encoding="utf-8", newline="") as file:
                file.write(text)
        return []


class Answer:
    """It prints as the command's text, and shows its plots in a notebook. `answer["key"]` reads `to_dict()`."""

    def __init__(self, native: _native.Answer | Stored, voice: Voice) -> None:
        self._native = native
        self._voice = voice

    def __reduce__(self) -> tuple[type["Answer"], tuple[Stored, Voice]]:
        return type(self), (Stored(self._native), self._voice)

    def __str__(self) -> str:
        return self._native.text

    __repr__ = __str__

    def __getitem__(self, key: str) -> Data:
        return self.to_dict()[key]

    @property
    def notes(self) -> list[str]:
        """What was read, skipped and assumed."""
        return list(self._voice.notes)

    @property
    def warnings(self) -> list[str]:
        """Reasons for doubt. Each was also issued as an `M2icalWarning`."""
        return [self._voice.reword(warning) for warning in self._native.warnings]

    @property
    def folder(self) -> Path | None:
        """Where `run` or `tune` has stored its work and its report."""
        return self._native.folder

    def to_dict(self) -> Record:
        """What the command prints under `--json`."""
        found: Record = json.loads(self._native.json)
        if "notes" in found:
            found["notes"] = [self._voice.reword(note) for note in found["notes"]]
        if "warnings" in found:
            # The one warning that names an option is stored as the command spells it.
            found["warnings"] = [warning.replace("no_seats=", "--no-seats") for warning in found["warnings"]]
        return found

    def _tables(self) -> dict[str, list[Record]]:
        found = self.to_dict()
        lists: Record = {"states": rows_of_states(found)} if "stationary" in found else {}
        lists |= {"groups": found.get("groups"), "cells": (found.get("sweep") or {}).get("cells")}
        lists |= {"curve": json.loads(self._native.curve())} | {
            key: value for key, value in found.items() if isinstance(value, list) and key != "states"
        }
        return {
            name: [dict(cells(row)) for row in rows]
            for name, rows in lists.items()
            if rows and all(isinstance(row, dict) for row in rows)
        }

    @property
    def tables(self) -> list[str]:
        """The names that `table` takes, such as `groups`, `curve`, `players`, `rules`, `parameters` or `states`."""
        return list(self._tables())

    def table(self, name: str | None = None, kind: Literal["pandas", "polars", "records"] | None = None) -> Data:
        """One of the `tables`, by default the first, as a frame of pandas, else of polars, else as records."""
        tables = self._tables()
        name = name or next(iter(tables), None)
        if name not in tables:
            raise ValueError(f"name=: this answer has the tables {list(tables)}, and not {name!r}")
        if kind not in (None, "pandas", "polars", "records"):
            raise ValueError(f'kind=: give "pandas", "polars" or "records", not {kind!r}')
        library = kind or next((name for name in ("pandas", "polars") if find_spec(name)), "records")
        if library == "records":
            return tables[name]
        options = {"infer_schema_length": None} if library == "polars" else {}
        return import_module(library).DataFrame(tables[name], **options)

    def save(self, folder: str | os.PathLike[str]) -> Path:
        """Writes the report and its plots into the `folder`, as `--out` does, and returns the report's path."""
        try:
            notes = self._native.save(Path(folder))
        except ValueError as error:
            raise ValueError(f"folder=: {error}".replace(" with --out", "")) from None
        for note in notes:
            self._voice.note(note)
        return Path(folder, "report.html")

    def _repr_html_(self) -> str:
        sentence, _, rest = str(self).partition("\n")
        plots = [text for name, text in self._native.files() if name.endswith(".svg")]
        figures = "".join(f'<div style="width: 440px; max-width: 100%">{plot}</div>' for plot in plots[:MOST_PLOTS])
        return (
            f'<div class="tex2jax_ignore mathjax_ignore"><p><strong>{escape(sentence)}</strong></p>'
            f'<pre style="white-space: pre-wrap; font-family: monospace">{escape(rest)}</pre>'
            f'<div style="display: flex; flex-wrap: wrap; gap: 8px">{figures}</div></div>'
        )


class RunAnswer(Answer):
    """The answer of `run`. A forecast's stored samples answer further questions without playing."""

    def whatif(self, rule: str, *, iterations: float | None = None, target: float | None = None) -> Answer:
        """Forecasts another match `rule`, such as `"5/6"`, or a schedule, such as `"3/4,1000:5/6"`."""
        voice = Voice(self._voice.quiet)
        keywords = {"rule": rule, "iterations": iterations, "target": target}
        return Answer(wait_for(_native.whatif(self.folder or "", keywords), voice), voice)

    def plan(self, games: float, *, rules: str | Iterable[str] | None = None) -> Answer:
        """Finds the best schedule of `rules` for a run of so many `games`."""
        voice = Voice(self._voice.quiet)
        return Answer(wait_for(_native.plan(self.folder or "", {"games": games, "rules": rules}), voice), voice)
