"""Writes the files beside this one: the same 12 games, as pandas saves them.

pip install openpyxl pandas
python3 cli/tests/ratings/pandas/write.py
"""

from pathlib import Path

import pandas as pd

HERE = Path(__file__).parent
# Of its 8 games ash wins 6, and oak wins none of its own.
WINS = [("ash", "elm")] * 2 + [("elm", "ash")] * 2 + [("ash", "oak")] * 4 + [("elm", "oak")] * 4


def main() -> None:
    wins = pd.DataFrame(WINS, columns=["winner", "loser"])
    wins.value_counts().to_csv(HERE / "value-counts.csv")
    pd.crosstab(wins.winner, wins.loser).to_csv(HERE / "crosstab.csv")
    pd.crosstab(wins.loser, wins.winner, margins=True).to_csv(HERE / "crosstab-of-losers.csv")

    is_swapped = wins.index % 2 == 1
    battles = pd.DataFrame(
        {
            "model_a": wins.winner.mask(is_swapped, wins.loser),
            "model_b": wins.loser.mask(is_swapped, wins.winner),
            "winner": ["model_b" if swapped else "model_a" for swapped in is_swapped],
        }
    )
    pd.get_dummies(battles, columns=["winner"]).to_csv(HERE / "dummies.csv")
    battles.to_json(HERE / "records.json", orient="records")
    battles.to_json(HERE / "columns.json")
    battles.to_json(HERE / "lines.jsonl", orient="records", lines=True)
    battles.to_excel(HERE / "battles.xlsx")


if __name__ == "__main__":
    main()
