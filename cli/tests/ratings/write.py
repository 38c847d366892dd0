"""Writes the files beside this one, and what choix, SciPy and OpenSpiel make of them.

pip install chess choix cvxpy numpy open_spiel scipy
python3 cli/tests/ratings/write.py
"""

import itertools
import json
import math
import random
from pathlib import Path
from typing import NamedTuple

import chess
import chess.pgn
import choix
import numpy as np
import pyspiel
from numpy.typing import NDArray
from open_spiel.python.algorithms.nash_averaging import nash_averaging
from scipy import optimize, special, stats

HERE = Path(__file__).parent
ELO = 400 / math.log(10)
Array = NDArray[np.float64]


class Total(NamedTuple):
    first: str
    second: str
    wins: int
    draws: int
    losses: int


def names_in(totals: list[Total]) -> list[str]:
    return sorted({name for total in totals for name in (total.first, total.second)})


def points_by_seat(totals: list[Total]) -> Array:
    """The points of [seat, first player, second player]."""
    names = names_in(totals)
    points = np.zeros((2, len(names), len(names)))
    for total in totals:
        points[:, names.index(total.first), names.index(total.second)] += [
            total.wins + total.draws / 2,
            total.losses + total.draws / 2,
        ]
    return points


def pooled_points(totals: list[Total]) -> Array:
    """The points of each row's player against each column's."""
    as_first, as_second = points_by_seat(totals)
    return np.asarray(as_first + as_second.T)


def prior_points(totals: list[Total]) -> Array:
    """Likewise, in the drawn games that docs/ratings.md gives as the prior."""
    points = pooled_points(totals)
    met = points + points.T > 0
    shares = 1 / (1 + met.sum(axis=1))
    return np.asarray(met * (shares[:, None] + shares[None, :]) / 4)


def by_choix(totals: list[Total]) -> dict[str, object]:
    skills = choix.ilsr_pairwise_dense(pooled_points(totals) + prior_points(totals), max_iter=10_000, tol=1e-12)
    elos = ELO * (skills - skills.mean())
    return {"players": {name: {"elo": elo} for name, elo in zip(names_in(totals), elos, strict=True)}}


def gradient_variance(totals: list[Total], figures: Array) -> Array:
    """Of the log-likelihood by the skills and the first seat, with the allowance for draws."""
    names = names_in(totals)
    count = len(names)
    leads = figures[:-1, None] - figures[None, :-1]
    seated = points_by_seat(totals).sum(axis=0) * stats.logistic.pdf(leads + figures[-1])
    without_draws = seated + seated.T
    removed = np.zeros((count, count))
    for total in totals:
        removed[names.index(total.first), names.index(total.second)] += total.draws / 4
    removed += removed.T
    of_player = np.minimum(removed.sum(axis=1), without_draws.sum(axis=1)) / (without_draws.sum(axis=1) + 1 / 4)
    of_both = (of_player[:, None] + of_player[None, :]) / 2
    shares = (np.minimum(removed, without_draws) + of_both * 10 / 4) / (without_draws + 10 / 4)

    axes = np.eye(count + 1)
    neutral = axes[:-1, None] - axes[None, :-1]
    first = neutral + axes[-1]
    of_games = np.einsum("ij,ija,ijb", seated * (1 - shares), first, first)
    prior = prior_points(totals) * stats.logistic.pdf(leads)
    of_prior = np.einsum("ij,ija,ijb", prior * (1 - shares), neutral, neutral)
    return np.asarray(of_games + of_prior + np.outer(axes[-1], axes[-1]) * stats.logistic.pdf(figures[-1]))


def by_scipy(totals: list[Total]) -> dict[str, object]:
    """The parameters are all skills but the last, and then the first seat's advantage."""
    names = names_in(totals)
    as_first, as_second = points_by_seat(totals)
    prior = prior_points(totals)
    count = len(names)
    to_figures = np.insert(np.eye(count), count - 1, [-1.0] * (count - 1) + [0.0], axis=0)

    def loss(parameters: Array) -> float:
        figures = to_figures @ parameters
        seat = figures[-1]
        leads = figures[:-1, None] - figures[None, :-1]
        games = as_first * special.log_expit(leads + seat) + as_second * special.log_expit(-leads - seat)
        seat_prior = (special.log_expit(seat) + special.log_expit(-seat)) / 2
        return -float((games + prior * special.log_expit(leads)).sum() + seat_prior)

    best = optimize.minimize(loss, np.zeros(count), jac="3-point", options={"gtol": 1e-8}).x
    step = 1e-3
    moves = step * np.eye(count)
    differences = [
        [loss(best + a + b) - loss(best + a - b) - loss(best - a + b) + loss(best - a - b) for b in moves]
        for a in moves
    ]
    inverse = to_figures @ np.linalg.inv(np.array(differences) / (4 * step**2)) @ to_figures.T
    covariance = inverse @ gradient_variance(totals, to_figures @ best) @ inverse
    half_widths = ELO * stats.norm.ppf(0.975) * np.sqrt(np.diag(covariance))
    ratings = [
        {"elo": elo, "interval": [elo - half, elo + half]}
        for elo, half in zip(ELO * to_figures @ best, half_widths, strict=True)
    ]
    return {"players": dict(zip(names, ratings[:-1], strict=True)), "first_seat": ratings[-1]}


def by_open_spiel(totals: list[Total]) -> dict[str, object]:
    """For a round robin without a clean sweep."""
    points = pooled_points(totals)
    logs = np.log(points + np.eye(len(points)))
    log_odds = logs - logs.T
    weights, averages = nash_averaging(pyspiel.create_matrix_game(log_odds, -log_odds))
    found = zip(names_in(totals), weights.ravel(), ELO * averages.ravel(), strict=True)
    return {"players": {name: {"nash_weight": weight, "nash_average": elo} for name, weight, elo in found}}


def write_csv(name: str, totals: list[Total]) -> list[Total]:
    rows = [Total._fields, *totals]
    (HERE / name).write_text("".join(",".join(map(str, row)) + "\n" for row in rows))
    return totals


def chess_games() -> list[Total]:
    """Games with comments, clocks, variations and awkward names. The last is unfinished."""
    players = ["Réti, Richard", 'Engine "Deep" [v2]', "丁立人", "O'Kelly; {A}"]
    games = []
    totals = []
    for white, black in list(itertools.permutations(players, 2)) * 2:
        game = chess.pgn.Game()
        result = random.choice(["1-0", "1-0", "1/2-1/2", "0-1"])
        game.headers.update(White=white, Black=black, Result=result)
        node: chess.pgn.GameNode = game
        for ply in range(6):
            played, other = random.sample(list(node.board().legal_moves), 2)
            following = node.add_variation(played, nags=[1] * (ply == 2))
            if ply == 3:
                node.add_variation(other, comment='as in\n[Event "Vienna"]; it ended 0-1')
                following.set_clock(60)
            node = following
        games.append(game)
        totals.append(Total(white, black, int(result == "1-0"), int(result == "1/2-1/2"), int(result == "0-1")))
    games.append(chess.pgn.Game())
    games[-1].headers.update(White=players[0], Black=players[1])
    with (HERE / "python-chess.pgn").open("w", encoding="utf-8") as file:
        for game in games:
            game.accept(chess.pgn.FileExporter(file))
    return totals


def league() -> list[Total]:
    """Uneven numbers of games and of seats, pairs who never met, and one unbeaten player."""
    totals = [Total("unbeaten", "p0", 3, 0, 0)]
    for first, second in itertools.permutations(range(8), 2):
        if abs(first - second) <= 3 and random.random() < 0.8:
            chance = special.expit(0.3 * (first - second) + 0.4)
            games = random.randint(1, 60)
            wins = sum(random.random() < chance for _ in range(games))
            totals.append(Total(f"p{first}", f"p{second}", wins, random.randint(0, 9), games - wins))
    return totals


def round_robin(originals: list[int], margins: list[int]) -> list[Total]:
    """Matches of 100 games, won by one of the `margins`. Players with the same original are copies."""
    drawn = np.triu([[random.choice(margins) for _ in originals] for _ in originals], 1)
    leads = drawn - drawn.T
    return [
        Total(f"p{i}", f"p{j}", 50 + int(leads[a, b]), 0, 50 - int(leads[a, b]))
        for (i, a), (j, b) in itertools.combinations(enumerate(originals), 2)
    ]


def main() -> None:
    random.seed(1)
    uneven = write_csv("league.csv", league())
    any_margin = list(range(-30, 31))
    cyclic = write_csv("cyclic.csv", round_robin(list(range(9)), any_margin))
    copies = write_csv("copies.csv", round_robin([0, 1, 2, 3, 4, 0, 0, 1, 3], any_margin))
    ties = write_csv("ties.csv", round_robin(list(range(9)), [0, 0, 0, 0, 0, 10, -20]))
    expected = {
        "choix": {"league.csv --no-seats --min-games 0": by_choix(uneven), "cyclic.csv": by_choix(cyclic)},
        "scipy": {"league.csv --min-games 0": by_scipy(uneven), "python-chess.pgn": by_scipy(chess_games())},
        "open_spiel": {
            "cyclic.csv": by_open_spiel(cyclic),
            "copies.csv": by_open_spiel(copies),
            "ties.csv": by_open_spiel(ties),
        },
    }
    (HERE / "expected.json").write_text(json.dumps(expected, indent=1) + "\n")


if __name__ == "__main__":
    main()
