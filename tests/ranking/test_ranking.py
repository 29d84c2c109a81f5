import io
import itertools
import json
import pickle
import random
import subprocess
import sys

import matplotlib
import networkx as nx
import numpy as np
import pytest
from scipy import optimize, special, stats

import fasref_fast
from fasref_fast.cli import main

matplotlib.use("agg")


def random_ballots(rng, items):
    ballots = []
    for _ in range(rng.randint(1, 7)):
        named = rng.sample(items, rng.randint(1, len(items)))
        cuts = sorted({0, len(named), *rng.choices(range(len(named)), k=2 * len(named))})
        ballots.append([set(named[a:b]) for a, b in itertools.pairwise(cuts)])
    return ballots, [rng.randint(1, 4) for _ in ballots]


def disagreements(order, ballots, counts):
    return sum(
        count
        for ballot, count in zip(ballots, counts, strict=True)
        for upper, lower in itertools.combinations(ballot, 2)
        for a, b in itertools.product(upper, lower)
        if order.index(a) > order.index(b)
    )


def test_kemeny_against_brute_force(fas):
    for rng in map(random.Random, range(60)):
        ballots, counts = random_ballots(rng, list("abcdef"[: rng.randint(2, 6)]))
        result = fas.kemeny(ballots, counts)
        best = min(disagreements(o, ballots, counts) for o in itertools.permutations(result.order))
        assert result.optimal and result.cost == result.lower_bound == best
        assert disagreements(result.order, ballots, counts) == best == sum(result.upset_counts)


@pytest.mark.peers
def test_kemeny_against_pref_voting():
    rng = random.Random(1)
    profiles = [[rng.sample(range(6), 6) for _ in range(rng.randint(2, 9))] for _ in range(30)]
    # In a process of its own, since it loads another build of HiGHS.
    program = f"""
from pref_voting.profiles import Profile
from pref_voting.other_methods import kemeny_young_rankings
found = [kemeny_young_rankings(Profile(ballots)) for ballots in {profiles}]
print([[[[int(item) for item in order] for order in orders], int(cost)] for orders, cost in found])
"""
    printed = subprocess.check_output([sys.executable, "-c", program], text=True)
    for ballots, (orders, cost) in zip(profiles, json.loads(printed.splitlines()[-1]), strict=True):
        result = fasref_fast.kemeny(ballots)
        assert result.order in orders and result.cost == cost


def season(seed, teams=25, games=150):
    rng = np.random.default_rng(seed)
    pairs = (rng.choice(teams, 2, replace=False).tolist() for _ in range(games))
    return [(a, b) if rng.random() < special.expit((b - a) / 6) else (b, a) for a, b in pairs]


@pytest.mark.parametrize("seed", range(4))
def test_the_order_has_the_fewest_upsets_whatever_the_order_of_the_rows(fas, seed):
    games = season(seed)
    result = fas.rank(games)
    upsets = [(a, b) for a, b in games if result.order.index(a) > result.order.index(b)]
    assert result.cost == len(upsets) == fasref_fast.exact_fas(games).cost
    assert set(result.upsets) == set(upsets) and result.optimal
    assert fas.rank(random.Random(seed).sample(games, len(games))).order == result.order
    # No two neighbours could change places for free and so follow their strengths.
    for a, b in itertools.pairwise(result.order):
        assert (
            games.count((a, b)) > games.count((b, a)) or result.strengths[a] >= result.strengths[b]
        )


def test_strengths_maximise_the_regularised_likelihood(fas):
    games = np.array(season(1))

    def loss(s):
        prior = special.log_expit(s) + special.log_expit(-s)
        return -special.log_expit(s[games[:, 0]] - s[games[:, 1]]).sum() - 0.25 * prior.sum()

    found = fas.rank(games.tolist()).strengths
    assert [found[n] for n in range(25)] == pytest.approx(
        optimize.minimize(loss, np.zeros(25)).x, abs=1e-3
    )


def test_one_lucky_win_does_not_lead(fas):
    games = [("top", "mid")] * 20 + [("mid", "low")] * 20 + [("a guest", "low"), ("x", "y")]
    result = fas.rank(games)
    assert (result.order[0], result.cost) == ("top", 0)
    assert [sorted(group) for group in result.groups] == [
        ["a guest", "low", "mid", "top"],
        ["x", "y"],
    ]
    assert sorted(result.few_results) == ["a guest", "x", "y"] and "2 groups" in repr(result)


def test_every_kind_of_input(fas):
    graph = nx.DiGraph([("b", "a", {"weight": 1}), ("a", "b", {"weight": 2.5}), ("b", "c")])
    for results in (
        graph,
        nx.to_pandas_adjacency(graph),
        list(graph.edges(data="weight", default=1)),
    ):
        result = pickle.loads(pickle.dumps(fas.rank(results)))
        assert (result.order, result.cost, result.wins["a"]) == (["a", "b", "c"], 1, 2.5)
    assert fas.rank([]).order == fas.kemeny([]).order == []


@pytest.mark.parametrize(
    ("name", "arguments", "message"),
    [
        ("rank", ([("a", "a")],), "against itself"),
        ("rank", ([("a", "b", 0.5)], 10), "whole counts"),
        ("rank", ("results.csv",), "read_results"),
        ("kemeny", ([["a", {"b", "a"}]],), "'a' more than once"),
        ("kemeny", (["abc"],), "ballot 0"),
        ("kemeny", ([["a"]], [1, 2]), "as many counts"),
        ("kemeny", ([["a"]], [-1]), "not negative"),
    ],
)
def test_bad_input(fas, name, arguments, message):
    with pytest.raises((TypeError, ValueError), match=message):
        getattr(fas, name)(*arguments)


def test_intervals_are_wide_where_the_results_are_close(fas):
    games = (
        [("a", "b")] * 30 + [("b", "c")] * 16 + [("c", "b")] * 15 + [("c", "d"), ("b", "d")] * 15
    )
    result = fas.rank([*games, *[("a", "c")] * 30], bootstrap=60)
    assert result.intervals == {"a": (1, 1), "b": (2, 3), "c": (2, 3), "d": (4, 4)}
    bars = result.plot().collections[0].get_segments()
    assert [bar[:, 0].round().tolist() for bar in bars] == [[1, 1], [2, 3], [2, 3], [4, 4]]
    ballots = fas.kemeny([list("abc"), list("bac")], [11, 10], bootstrap=60)
    assert ballots.intervals == {"a": (1, 2), "b": (1, 2), "c": (3, 3)}
    assert fas.rank(games).intervals is None


def test_the_command(tmp_path, capsys):
    (path := tmp_path / "games.csv").write_text(
        "winner,loser\n" + "a,b\nb,$c_$\n" * 2 + "$c_$,a\nx,y\n"
    )
    assert main(["rank", str(path), "--json", "--plot", str(tmp_path / "ranks.png")]) == 0
    out, err = capsys.readouterr()
    first = json.loads(out)["ranking"][0]
    assert "2 groups never met" in err and "'$c_$' over 'a'" in err
    assert first.keys() >= {"name", "rank", "wins", "losses", "draws"}
    main(["rank", str(path), "--upsets", "--to", "csv"])
    assert capsys.readouterr().out.splitlines()[1].startswith("$c_$,a,1,")
    main(["rank", str(path), "--bootstrap", "5", "--to", "csv"])
    assert "best,worst" in next(io.StringIO(capsys.readouterr().out))


@pytest.mark.thorough
def test_international_football(data):
    result = fasref_fast.rank(
        fasref_fast.read_results(data / "results/international_football.csv.gz")
    )
    assert result.order[0] == "Brazil" and result.cost <= 9728
    assert stats.spearmanr(range(len(result)), [*result.strengths.values()])[0] < -0.96
