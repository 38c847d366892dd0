"""Data in memory as a file, so that it means exactly what a file of it would.

No library of frames or arrays is imported unless the data are already of it.
"""

import errno
import json
import os
import sys
from array import array
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from . import _native
from ._messages import Voice

Data = Any
"""A path or several, a pandas or polars frame, a numpy array, a list of records or rows, or a dict of columns."""

Column = tuple[str, bytes, list[str] | None]


def is_path(data: object) -> bool:
    return isinstance(data, str | os.PathLike)


def is_of(data: object, library: str, *classes: str) -> bool:
    module = sys.modules.get(library)
    return module is not None and isinstance(data, tuple(getattr(module, name) for name in classes))


def existing(path: str | os.PathLike[str]) -> str:
    """A path may end in `#` and the name of a part, such as a workbook's sheet."""
    text = os.path.expanduser(os.fspath(path))
    if text != "-" and not os.path.exists(text) and not os.path.isfile(text.rpartition("#")[0]):
        raise FileNotFoundError(errno.ENOENT, os.strerror(errno.ENOENT), text)
    return text


def plain(value: Data) -> Data:
    """What `json` cannot write by itself: numpy's numbers and arrays, pandas' missing values, and dates."""
    if hasattr(value, "tolist"):
        return value.tolist()
    return text_of(value) or None


def text_of(value: object) -> str:
    """A missing value is an empty cell."""
    text = str(value)
    return "" if not isinstance(value, str) and text in ("None", "nan", "<NA>", "NaT") else text


def of_values(values: Iterable[object]) -> Column:
    labels = [text_of(value) for value in values]
    return "i8", array("q", range(len(labels))).tobytes(), labels


def of_array(values: Data) -> Column:
    """A numpy array of one dimension."""
    kind = {"f": "f4" if values.dtype.itemsize == 4 else "f8", "i": "i8"}.get(values.dtype.kind)
    if kind is None or hasattr(values, "mask"):
        return of_values(values.tolist())
    return kind, values.astype(kind, copy=False).tobytes(), None


def of_series(series: Data) -> Column:
    """A pandas column or index."""
    if is_of(series.dtype, "numpy", "dtype") and series.dtype.kind in "fi":
        return of_array(series.to_numpy())
    try:
        codes, labels = series.factorize()
    except TypeError:
        return of_values(series)
    return "i8", codes.astype("i8", copy=False).tobytes(), [str(label) for label in labels]


def write_pandas(frame: Data, path: Path, with_index: bool) -> None:
    """An index without a name that only counts rows is left out, unless `with_index`."""
    names = []
    columns = []
    for level, name in enumerate(frame.index.names):
        index = frame.index.get_level_values(level)
        if name not in frame.columns and (with_index or name is not None or index.dtype.kind not in "iu"):
            names.append(text_of(name))
            columns.append(of_series(index))
    for name, series in frame.items():
        names.append("/".join(str(part) for part in name if part != "") if isinstance(name, tuple) else str(name))
        columns.append(of_series(series))
    _native.write_table(path, names, columns)


def as_record(row: Data) -> Mapping[Any, Any] | None:
    if isinstance(row, Mapping):
        return row
    if hasattr(row, "__dataclass_fields__"):
        return {name: getattr(row, name) for name in row.__dataclass_fields__}
    return row._asdict() if hasattr(row, "_asdict") else None


def is_list(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping)


def write_rows(rows: Sequence[Any], path: Path, keyword: str) -> Path:
    """Records, lists of cells, or the numbers of one curve. Among logs, each list is a run."""
    records = [record for record in map(as_record, rows) if record is not None]
    if len(records) == len(rows) and any(isinstance(cell, Mapping) for row in records for cell in row.values()):
        lines = (json.dumps(dict(record), default=plain) + "\n" for record in records)
        path = path.with_suffix(".jsonl")
        path.write_text("".join(lines), encoding="utf-8")
    elif len(records) == len(rows):
        names = list(dict.fromkeys(name for record in records for name in record))
        columns = [of_values(record.get(name) for record in records) for name in names]
        _native.write_table(path, [str(name) for name in names], columns)
    elif all(map(is_list, rows)):
        if len({len(row) for row in rows}) > 1:
            raise ValueError(f"{keyword}=: the rows differ in length")
        if keyword == "logs":
            names = ["iteration", *(f"run_{number}" for number in range(len(rows)))]
            _native.write_table(path, names, [of_values(run) for run in (range(len(rows[0])), *rows)])
        else:
            _native.write_table(path, None, [of_values(column) for column in zip(*rows, strict=True)])
    elif all(cell is None or hasattr(cell, "__float__") for cell in rows):
        _native.write_table(path, ["iteration", "value"], [of_values(range(len(rows))), of_values(rows)])
    else:
        raise TypeError(f"{keyword}=: a list must hold only paths, only records, only rows or only numbers")
    return path


def write(data: Data, folder: Path, keyword: str, with_index: bool) -> Path:
    """Returns the file, which is named for the `keyword`."""
    path = folder / f"{keyword}.csv"
    if keyword == "logs" and is_of(data, "pandas", "DataFrame") and data.columns.dtype.kind in "iu":
        # A header of numbers would pass for a row.
        data = data.add_prefix("run_")
    if is_of(data, "pandas", "Series"):
        write_pandas(data.to_frame("value" if data.name is None else data.name), path, with_index)
    elif is_of(data, "pandas", "DataFrame"):
        write_pandas(data, path, with_index)
    elif is_of(data, "polars", "DataFrame", "LazyFrame"):
        frame = data.lazy().collect()
        if any(kind.is_nested() or str(kind).startswith(("Duration", "Object", "Binary")) for kind in frame.dtypes):
            return write_rows(frame.to_dicts(), path, keyword)
        frame.write_csv(path)
    elif is_of(data, "numpy", "ndarray") and data.dtype.names:
        _native.write_table(path, data.dtype.names, [of_array(data[name].ravel()) for name in data.dtype.names])
    elif is_of(data, "numpy", "ndarray") and keyword == "logs" and data.dtype.kind in "fiub":
        path = path.with_suffix(".npy")
        sys.modules["numpy"].save(path, data.astype(float).filled(float("nan")) if hasattr(data, "mask") else data)
    elif is_of(data, "numpy", "ndarray"):
        if data.ndim != 2:
            raise ValueError(f"{keyword}=: the array must have 2 dimensions, not {data.ndim}")
        _native.write_table(path, None, [of_array(column) for column in sys.modules["numpy"].asarray(data).T])
    elif isinstance(data, Mapping) and data and all(map(is_list, data.values())):
        columns = [of_values(values) for values in data.values()]
        if len({len(column[1]) for column in columns}) > 1:
            raise ValueError(f"{keyword}=: the columns differ in length")
        _native.write_table(path, [str(name) for name in data], columns)
    elif isinstance(data, list):
        return write_rows(data, path, keyword)
    else:
        raise TypeError(f"{keyword}=: give a path, a frame, an array or a list of records, not {type(data).__name__}")
    return path


@contextmanager
def as_files(data: Data, keyword: str, voice: Voice, with_index: bool = False) -> Iterator[list[str]]:
    """The paths that `data` are, or else a temporary file of them, which the `voice` calls by the `keyword`."""
    if is_path(data):
        data = [data]
    elif isinstance(data, tuple | Iterator) or is_of(data, "polars", "Series"):
        data = list(data)
    if isinstance(data, list) and not data:
        raise ValueError(f"{keyword}=: it is empty")
    if isinstance(data, list) and all(map(is_path, data)):
        yield [existing(path) for path in data]
        return
    with TemporaryDirectory(prefix="m2ical-", ignore_cleanup_errors=True) as folder:
        path = str(write(data, Path(folder), keyword, with_index))
        voice.aliases[path] = f"{keyword}="
        yield [path]
