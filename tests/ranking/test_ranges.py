"""What the results leave open, against all orders tried one by one."""

import io
import itertools
import json
import pickle
import random
from collections import Counter
from fractions import Fraction

import networkx as nx
import pytest

import fasref_fast
from fasref.ranking import _ranges

TIE = "5: Zoe > Adam\n5: Adam > Zoe\n"
ELECTION = [["Ada"], ["Bo", "Ada", "Cy"]], [80, 1]


def cost_of(order, results):
    place = {item: n for n, item in enumerate(order)}
    return sum(Fraction(count) for winner, loser, count in results if place[winner] > place[loser])


def by_brute_force(results):
    items = {item for result in results for item in result[:2]}
    costs = {order: cost_of(order, results) for order in itertools.permutations(items)}
    least = min(costs.values())
    best = [order for order, cost in costs.items() if cost == least]
    ranks = {item: [order.index(item) + 1 for order in best] for item in items}
    return least, {item: (min(own), max(own)) for item, own in ranks.items()}, len(best) == 1


def by_subsets(results):
    """The plain search over all subsets, for more items than have their orders tried."""
    items = sorted({item for result in results for item in result[:2]})
    full, beaten = 2 ** len(items) - 1, {item: Counter() for item in items}
    for winner, loser, count in results:
        beaten[loser][1 << items.index(winner)] += count

    def steps(subset):
        for n, item in enumerate(items):
            if not subset >> n & 1:
                yield (
                    item,
                    subset | 1 << n,
                    sum(c for b, c in beaten[item].items() if not subset & b),
                )

    rest = {full: 0}
    for subset in reversed(range(full)):
        rest[subset] = min(cost + rest[after] for _, after, cost in steps(subset))
    ranks, reached = {item: [] for item in items}, {0}
    for subset in range(full):
        for item, after, cost in steps(subset) if subset in reached else ():
            if cost + rest[after] == rest[subset]:
                reached.add(after)
                ranks[item].append(after.bit_count())
    return {item: (min(own), max(own)) for item, own in ranks.items()}


def league(seed, size, games, counts=(1, 1, 2), bias=0.0):
    rng = random.Random(seed)
    pairs = [rng.sample(range(size), 2) for _ in range(games)]
    return [(*(sorted(p) if rng.random() < bias else p), rng.choice(counts)) for p in pairs]


@pytest.mark.parametrize("counts", [(1, 1, 2), (2.0**-30, 1, 2.0**40, 2.0**60)])
@pytest.mark.parametrize("seed", range(25))
def test_ranges_hold_exactly_the_best_orders(fas, seed, counts):
    results = league(seed, 6, 3 + seed % 13, counts)
    found, (cost, ranges, unique) = fas.rank(results), by_brute_force(results)
    assert cost_of(found.order, results) == cost and found.optimal
    assert (found.ranges, found.ranges_exact, found.unique) == (ranges, True, unique)


@pytest.mark.parametrize("seed", range(30))
def test_where_the_search_is_too_small_ranges_are_still_never_too_wide(seed, monkeypatch):
    monkeypatch.setattr(_ranges.Search, "can_take", lambda self, count: count <= 5)
    monkeypatch.setattr(_ranges, "_MOST_COUNTING", 10**9 * (seed % 5 > 0))
    results = league(seed, 11, 8 + 2 * seed, bias=0.7)
    found, ranges = fasref_fast.rank(results), by_subsets(results)
    for rank, (item, (best, worst)) in enumerate(found.ranges.items(), 1):
        assert ranges[item][0] <= best <= rank <= worst <= ranges[item][1]
    assert found.ranges == ranges or not found.ranges_exact


def test_twenty_teams_are_exact():
    ring = [(a, (a + step) % 20) for a in range(20) for step in range(1, 10)]
    found = fasref_fast.rank(ring)
    assert found.ranges_exact and {*found.ranges.values()} == {(1, 20)}


def test_structure_makes_large_ones_exact(fas):
    tree = nx.gn_graph(600, seed=1)
    found = fas.rank(tree)
    assert found.ranges_exact and found.ranges == {
        v: (len(nx.ancestors(tree, v)) + 1, 600 - len(nx.descendants(tree, v))) for v in tree
    }
    triples = [[3 * n + (k + turn) % 3 for n in range(30) for k in range(3)] for turn in range(3)]
    found = fas.kemeny(triples)
    assert found.ranges_exact and found.ranges[40] == (40, 42)


def test_a_large_tangle_says_at_least(command_line):
    text = "winner,loser\n" + "".join(f"t{a},t{b}\n" for a, b, _ in league(1, 120, 900))
    assert "at least this wide" in command_line("rank games.csv", {"games.csv": text}).out
    found = json.loads(command_line("rank games.csv --json").out)
    assert (found["ranges_exact"], found["optimal"], found["unique"]) == (False, False, None)
    assert any(row["best_rank"] < row["worst_rank"] for row in found["ranking"])


def test_decimals_tie_as_they_are_written(fas):
    found = fas.rank([("a", "b", 0.1), ("a", "b", 0.2), ("b", "a", 0.3)])
    assert found.unique is False
    assert pickle.loads(pickle.dumps(found)).ranges == {"a": (1, 2), "b": (1, 2)}


@pytest.mark.parametrize("other", [0.333333333, 1 / 3, 1e12])
def test_another_weight_spoils_no_tie(fas, other):
    found = fas.rank([("a", "b", 0.1), ("a", "b", 0.2), ("b", "a", 0.3), ("b", "c", other)])
    assert found.ranges == {"a": (1, 3), "b": (1, 2), "c": (2, 3)}


def test_a_tie_is_no_verdict(command_line):
    lines = command_line("rank vote.txt", {"vote.txt": TIE}).out.splitlines()
    assert [line.split()[-1] for line in lines[:3]] == ["range", "1-2", "1-2"]
    assert "First place is open" in lines[3] and "'Zoe'" in lines[3]
    csv = command_line("rank vote.txt --to csv --bootstrap 9").out
    assert csv.startswith("rank,name,wins,losses,draws,best,worst,best_rank,worst_rank\n")


def test_the_plot_draws_ranges_apart_from_intervals(fas):
    ax = pytest.importorskip("matplotlib.figure").Figure().add_subplot()
    fas.rank(fas.read_results(io.StringIO(TIE)), bootstrap=5).plot(ax)
    assert {*ax.get_legend_handles_labels()[1]} == {
        "equally good orders",
        "95% of resamples",
        "rank",
    }


def test_the_proof_survives_the_tie_break(fas):
    found = fas.rank([(2, 1, 1e-9), (3, 2, 1e8)])
    assert (found.order, found.cost, found.lower_bound, found.unique) == ([3, 2, 1], 0, 0, True)


def test_the_unlisted_can_come_last(fas, command_line):
    assert fas.kemeny(*ELECTION).order[0] == "Bo" and "unlisted" in repr(fas.kemeny(*ELECTION))
    assert fas.kemeny(*ELECTION, unlisted="last").order == ["Ada", "Bo", "Cy"]
    files = {"vote.txt": "80: Ada\n1: Bo > Ada > Cy\n"}
    assert "80 ballots leave items out" in (out := command_line("rank vote.txt -q", files).out)
    assert "--unlisted last" in out
    assert command_line("rank vote.txt --unlisted last").out.split()[6] == "Ada"
    assert fas.rank(fas.read_results("vote.txt", unlisted="last"), 20).intervals["Ada"] == (1, 1)
    for wrong in {"unlisted": "last"}, {"unlisted": "first"}:
        with pytest.raises(ValueError, match="unlisted"):
            fas.rank([(1, 2)], **wrong)


@pytest.mark.parametrize("seed", range(10))
def test_last_is_a_tie_of_the_unlisted(seed):
    rng = random.Random(seed)
    ballots = [rng.sample(range(6), rng.randint(0, 6)) for _ in range(7)]
    counts = [rng.choice([0, 1, 3] if seed % 2 else [0.1, 0.7]) for _ in ballots]
    items = {item for ballot in ballots for item in ballot}
    full = [[{*ballot[:2]}, *ballot[2:], items - {*ballot}] for ballot in ballots]
    found = fasref_fast.kemeny([ballot[:-1] for ballot in full], counts, unlisted="last")
    wanted = fasref_fast.kemeny(full, counts)
    assert (found.order, found.ranges) == (wanted.order, wanted.ranges)
    assert sorted(found.upsets) == sorted(wanted.upsets)
    assert found.draws == pytest.approx(wanted.draws) and found.wins == pytest.approx(wanted.wins)


def test_a_time_limit_ends_the_bootstrap(fas):
    with pytest.warns(UserWarning, match="room for only"):
        fas.rank(league(1, 8, 30), bootstrap=10**8, time_limit=0)


@pytest.mark.parametrize("text", ["Ada\n" * 80 + "Bo > Ada\n", "80: Ada\n3: Bo\n"])
def test_ballots_may_name_one_item(text):
    found = fasref_fast.kemeny(fasref_fast.read_results(io.StringIO(text)), unlisted="last")
    assert found.order == ["Ada", "Bo"] and found.wins["Ada"] == 80


def test_long_ballots_count_as_their_pairs():
    rng = random.Random(1)
    orders = [rng.sample(range(260), size) for size in (260, 210, 5)]
    ballots = [[{*order[:3]}, *order[3:]] for order in orders]
    wins = Counter()
    for order, times in zip(orders, (200, 100, 1), strict=True):
        wins.update({item: times * (len(order) - max(n + 1, 3)) for n, item in enumerate(order)})
    found = fasref_fast.kemeny(ballots, [200, 100, 1], time_limit=0)
    assert found.wins == dict(wins) and sum(found.draws.values()) == 6 * 301
