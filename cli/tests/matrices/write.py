"""Writes the matrices in this folder, with numpy, pandas, scipy and tabulate installed.

Every file in `whole` holds `chain()`, and every file in `counts` holds `counts()`. Those in
`elided` leave out part of a larger matrix.
"""

from pathlib import Path

import numpy as np
import numpy.typing as npt
import pandas as pd
import scipy.io
import scipy.sparse

Matrix = npt.NDArray[np.float64]

HERE = Path(__file__).parent
NAMES = ["dry", "light rain", "storm"]


def counts() -> npt.NDArray[np.int64]:
    return np.array([[4, 2, 0], [1, 1, 1], [1, 4, 2]], dtype=np.int64)


def chain() -> Matrix:
    weights = counts().astype(np.float64)
    probabilities: Matrix = weights / weights.sum(axis=1, keepdims=True)
    return probabilities


def write_prints(folder: Path, prints: dict[str, str]) -> None:
    for name, text in prints.items():
        (folder / name).write_text(text + "\n", encoding="utf-8")


def write_numpy(folder: Path) -> None:
    single = chain().astype(np.float32)
    np.savetxt(folder / "numpy-savetxt.txt", chain(), header="weather")
    np.savetxt(folder / "numpy-float32.csv", single, delimiter=",")
    prints = {
        "numpy-print.txt": str(chain()),
        "numpy-repr-float32.txt": repr(single),
        "numpy-wrapped.txt": np.array2string(chain(), max_line_width=28),
        "numpy-tolist.txt": str(chain().tolist()),
        "numpy-scalars.txt": str([list(row) for row in chain()]),
    }
    write_prints(folder, prints)


def write_pandas(folder: Path) -> None:
    plain = pd.DataFrame(chain())
    plain.to_csv(folder / "pandas-plain.csv")
    plain.to_csv(folder / "pandas-no-index.csv", index=False)
    named = pd.DataFrame(chain(), index=NAMES, columns=NAMES)[NAMES[::-1]]
    named.to_csv(folder / "pandas-named.csv")
    named.to_csv(folder / "pandas-decimal-comma.csv", sep=";", decimal=",")
    numbered = pd.DataFrame(chain(), index=[10, 20, 30], columns=[10, 20, 30])
    numbered = numbered.iloc[:, ::-1].rename_axis(index="from", columns="to")
    numbered.to_csv(folder / "pandas-numbered.csv")
    prints = {
        "pandas-print.txt": plain.to_string(show_dimensions=True),
        "pandas-print-named.txt": str(named),
        "pandas-print-axes.txt": str(named.rename_axis(index="from", columns="to")),
        "pandas-print-numbered.txt": str(numbered),
        "pandas-wrapped.txt": plain.to_string(line_width=26),
        "pandas-markdown.txt": named.to_markdown(),
    }
    write_prints(folder, prints)


def write_scipy(folder: Path) -> None:
    scipy.io.mmwrite(folder / "scipy-array.mtx", chain())
    scipy.io.mmwrite(folder / "scipy-coordinate.mtx", scipy.sparse.coo_array(chain()))


def write_counts(folder: Path) -> None:
    sources, targets = np.indices((3, 3)).reshape(2, -1).repeat(counts().ravel(), axis=1)
    pd.crosstab(sources, targets).to_csv(folder / "pandas-crosstab.csv")
    pd.crosstab(sources, targets, margins=True).to_csv(folder / "pandas-margins.csv")
    each_once = scipy.sparse.coo_array((np.ones_like(sources), (sources, targets)))
    scipy.io.mmwrite(folder / "scipy-repeated.mtx", each_once)


def write_elided(folder: Path) -> None:
    large = np.eye(100)
    prints = {
        "numpy.txt": str(large),
        "pandas.txt": pd.DataFrame(large).to_string(max_rows=4, max_cols=4),
    }
    write_prints(folder, prints)


def made(name: str) -> Path:
    folder = HERE / name
    folder.mkdir(exist_ok=True)
    return folder


def main() -> None:
    write_numpy(made("whole"))
    write_pandas(made("whole"))
    write_scipy(made("whole"))
    write_counts(made("counts"))
    write_elided(made("elided"))


if __name__ == "__main__":
    main()
