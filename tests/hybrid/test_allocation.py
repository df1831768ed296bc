import heapq
import itertools

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from scipy.optimize import linprog

from benchmarks.convex_joint import convex_allocation
from cachelaws.hybrid import (
    baseline_allocation,
    decoupled_allocation,
    optimal_allocation,
    split_range,
)
from cachelaws.popularity import zipf

TABLE_1 = (300, 2, 50, 50)
weights = st.lists(
    st.sampled_from([0.0, 1.0, 8.0]) | st.floats(1e-6, 1e3), min_size=1, max_size=12
).filter(any)
networks = st.tuples(st.integers(1, 40), st.integers(0, 6), st.integers(0, 40), st.integers(0, 9))


def assert_feasible(result, n, k, f, kf, tol=1e-10):
    for copies, nodes, cache in [(result.on_devices, n, k), (result.on_faps, f, kf)]:
        assert copies.min() >= 0 and copies.max() <= nodes * (1 + tol)
        assert copies.sum() <= nodes * cache * (1 + tol)
    assert result.totals.min() >= 1 - tol


def fits(p, network):
    n, k, f, kf = network
    return len(p) <= n * k + f * kf


def greedy(p, n, k, f, kf):
    """One copy at a time, testing each against every limit on the totals."""
    totals = np.ones(len(p), dtype=int)
    heap = [(-w * (1 - 0.5**0.5), m) for m, w in enumerate(p) if w > 0]
    heapq.heapify(heap)
    while heap:
        _, m = heapq.heappop(heap)
        totals[m] += 1
        if (
            totals[m] > n + f
            or totals.sum() > n * k + f * kf
            or np.maximum(totals - f, 0).sum() > n * k
            or np.maximum(totals - n, 0).sum() > f * kf
        ):
            totals[m] -= 1
        else:
            heapq.heappush(heap, (-p[m] * (totals[m] ** -0.5 - (totals[m] + 1) ** -0.5), m))
    return totals


@pytest.mark.parametrize(
    ("n_items", "exponent", "network"),
    [
        (200, 0.55, TABLE_1),
        (200, 1.2, TABLE_1),
        (200, 1.4, TABLE_1),  # a plateau at the access points' cap
        (200, 1.4, (50, 50, 300, 2)),  # and at the devices'
        (200, 3, TABLE_1),
        (200, 1.2, (300, 2, 50, 0)),
        (200, 1.2, (300, 0, 50, 50)),
        (200, 1.2, (300, 2, 0, 50)),
        (200, 1.2, (60, 2, 50, 2)),
        (40, 1, (30, 2, 5, 100)),
        (2000, 1.3, (10**4, 2, 300, 500)),
    ],
)
def test_agrees_with_a_general_convex_solver(n_items, exponent, network):
    p = np.random.default_rng(1).permutation(zipf(n_items, exponent))
    ours, theirs = optimal_allocation(p, *network), convex_allocation(p, *network)
    assert_feasible(ours, *network)
    assert ours.cost == pytest.approx(theirs.cost, rel=2e-7)
    assert ours.totals == pytest.approx(theirs.totals, rel=5e-3)


@given(weights, networks)
def test_no_feasible_direction_lowers_the_cost(p, network):
    """The KKT conditions, as a linear programme in the gradient."""
    assume(fits(p, network))
    n, k, f, kf = network
    best = optimal_allocation(p, *network)
    assert_feasible(best, *network)
    size, share = len(p), np.array(p) / sum(p)
    assert best.cost == pytest.approx(share @ best.totals**-0.5)
    worth = share * best.totals**-1.5
    worth /= worth.max()
    rows = np.vstack([np.kron(np.eye(2), np.ones(size)), -np.tile(np.eye(size), 2)])
    limits = [n * k, f * kf] + [-1] * size
    rival = linprog(-np.tile(worth, 2), rows, limits, bounds=[(0, n)] * size + [(0, f)] * size)
    assert worth @ best.totals >= -rival.fun * (1 - 1e-9)


@given(weights, networks)
def test_whole_copies_match_the_one_at_a_time_rule(p, network):
    assume(fits(p, network))
    best = optimal_allocation(p, *network, integer=True)
    assert best.on_devices.dtype == best.on_faps.dtype == np.int64
    assert_feasible(best, *network, tol=0)
    assert best.cost == pytest.approx(np.dot(p, greedy(p, *network) ** -0.5) / sum(p), rel=1e-12)
    assert best.cost >= optimal_allocation(p, *network).cost * (1 - 1e-12)


def test_whole_copies_match_enumeration():
    rng = np.random.default_rng(2)
    for n, k, f, kf in itertools.product([1, 2, 4], range(4), range(4), range(4)):
        p = rng.random(3) ** 6
        if fits(p, (n, k, f, kf)):
            a, b = (
                np.array([c for c in np.ndindex(*[nodes + 1] * 3) if sum(c) <= nodes * cache])
                for nodes, cache in [(n, k), (f, kf)]
            )
            totals = (a[:, None] + b).reshape(-1, 3)
            least = (totals[totals.min(axis=1) > 0] ** -0.5 @ p).min() / p.sum()
            best = optimal_allocation(p, n, k, f, kf, integer=True)
            assert_feasible(best, n, k, f, kf, tol=0)
            assert best.cost == pytest.approx(least, rel=1e-12)


@pytest.mark.parametrize("exponent", [0.55, 1.2, 1.4])
def test_whole_copies_at_table_1(exponent):
    p = zipf(200, exponent)
    best = optimal_allocation(p, *TABLE_1, integer=True)
    assert best.totals.tolist() == greedy(p, *TABLE_1).tolist()


@pytest.mark.parametrize("slots", [110_000, 145_000, 155_000, 250_000, 10**9, 10**12])
@pytest.mark.parametrize("power", [0.02, 3])
def test_no_whole_copy_is_worth_moving_in_a_large_catalogue(slots, power):
    p = np.random.default_rng(3).random(100_000) ** power
    totals = optimal_allocation(p, slots, 1, 0, 0, integer=True).totals

    def gain(k):
        return 1 / (np.sqrt(k * (k + 1.0)) * (np.sqrt(k) + np.sqrt(k + 1)))

    spare = totals > 1
    assert totals.sum() == slots
    assert (p * gain(totals)).max() <= (p[spare] * gain(totals[spare] - 1)).min() * (1 + 1e-14)


@pytest.mark.parametrize("rest", [1.42, 1.44, 1.49, 7.48, 7.5, 99.499, 99.501])
def test_whole_copies_when_every_item_rounds_the_same_way(rest):
    p = np.array([3000.0] + [rest] * 1000) ** 1.5
    slots = round(3000 + 1000 * rest)
    for budget in (slots - 450, slots, slots + 520):
        totals = optimal_allocation(p, budget, 1, 0, 0, integer=True).totals
        gains = p * (totals**-0.5 - (totals + 1) ** -0.5)
        losses = (p * (np.maximum(totals - 1, 1e-9) ** -0.5 - totals**-0.5)).min()
        assert totals.sum() == budget and gains.max() <= losses * (1 + 1e-9)


def test_ties_and_unwanted_items():
    assert optimal_allocation([1] * 4, 6, 1, 0, 0, integer=True).totals.tolist() == [2, 2, 1, 1]
    for integer in (False, True):
        assert optimal_allocation([0, 3], 5, 9, 2, 9, integer).totals.tolist() == [1, 7]
        assert optimal_allocation([9, 1, 1], 2, 1, 1, 1, integer).totals.tolist() == [1, 1, 1]
        assert optimal_allocation([1, 1e-320, 1e-310], 9, 2, 0, 0, integer).totals[2] == 8


@pytest.mark.parametrize("network", [(10**60, 1, 3, 2), (3, 1, 10**60, 2), (10**30, 2, 7, 1)])
def test_tiers_of_very_different_sizes(network):
    assert_feasible(optimal_allocation(zipf(50, 1), *network), *network, tol=1e-9)


@pytest.mark.parametrize("network", [TABLE_1, (3000, 2, 50, 50)])
def test_the_split_follows_the_documented_rule(network):
    n, _, f, kf = network
    best = optimal_allocation(zipf(200, 0.55), *network)
    least = np.maximum(best.totals - f, 0)
    fraction = (best.on_devices - least) / (np.minimum(best.totals, n) - least)
    assert fraction == pytest.approx(fraction[0]) and best.on_faps.sum() == pytest.approx(f * kf)
    whole = optimal_allocation(zipf(200, 0.55), *network, integer=True)
    assert np.abs(whole.on_devices - best.on_devices).max() < 2


@pytest.mark.parametrize("integer", [False, True])
@pytest.mark.parametrize("n_devices", [2, 20])
def test_access_points_take_the_copies_that_either_tier_could(integer, n_devices):
    best = optimal_allocation([1, 0, 0], n_devices, 3, 3, 3, integer)
    assert best.on_faps.tolist() == [3, 1, 1]


@given(weights, networks)
def test_split_range_matches_linear_programmes(p, network):
    assume(fits(p, network))
    n, k, f, kf = network
    totals = optimal_allocation(p, *network, integer=True).totals
    least, most = split_range(totals, *network)
    first, ones = np.eye(len(p))[0], np.ones(len(p))
    limits = ([ones, -ones], [n * k, f * kf - totals.sum()])
    bounds = [(max(0, t - f), min(t, n)) for t in totals]
    assert least[0] == pytest.approx(linprog(first, *limits, bounds=bounds).fun)
    assert most[0] == pytest.approx(-linprog(-first, *limits, bounds=bounds).fun)


@pytest.mark.parametrize("totals", [[10, 1], [9, 9, 1], [5, 5, 3], [], [[1]], [-1]])
def test_split_range_refuses_totals_that_cannot_be_stored(totals):
    with pytest.raises(ValueError, match="totals"):
        split_range(totals, 6, 1, 3, 2)


def test_baseline_and_decoupled_tiers_are_each_optimal_alone():
    p = np.random.default_rng(4).permutation(zipf(200, 1.4))
    apart = baseline_allocation(p, *TABLE_1)
    assert apart.on_devices == pytest.approx(convex_allocation(p, 300, 2, 0, 0).totals, rel=5e-3)
    assert apart.on_faps == pytest.approx(convex_allocation(p, 50, 50, 0, 0).totals, rel=5e-3)
    assert apart.cost == pytest.approx(p @ apart.totals**-0.5)
    parts, head = decoupled_allocation(p, *TABLE_1, n_head=7), p >= np.sort(p)[-7]
    for copies, items, tier in [
        (parts.on_devices, head, (300, 2)),
        (parts.on_faps, ~head, (50, 50)),
    ]:
        assert not copies[~items].any()
        alone = convex_allocation(p[items], *tier, 0, 0).totals
        assert copies[items] == pytest.approx(alone, rel=5e-3)
    assert not decoupled_allocation(p, *TABLE_1, n_head=0).on_devices.any()


def test_missing_slots_are_counted():
    for integer in (False, True):
        with pytest.raises(ValueError, match="3 slots are missing"):
            optimal_allocation([1] * 10, 3, 1, 2, 2, integer)
    with pytest.raises(ValueError, match=r"device_cache.*1 slot is missing"):
        baseline_allocation([1] * 4, 3, 1, 9, 9)
    with pytest.raises(ValueError, match=r"fap_cache.*4 slots are missing"):
        baseline_allocation([1] * 4, 9, 9, 9, 0)
    for n_head, missing in [(5, "2 slots"), (1, "1 slot")]:
        with pytest.raises(ValueError, match=f"n_head.*{missing} .* missing"):
            decoupled_allocation([1] * 6, 3, 1, 2, 2, n_head=n_head)


@pytest.mark.parametrize(
    ("change", "error"),
    [
        ({"p": [1, -1]}, ValueError),
        ({"n_devices": 0}, ValueError),
        ({"n_devices": 10**13}, ValueError),
        ({"device_cache": -1}, ValueError),
        ({"n_faps": 1.5}, ValueError),
        ({"fap_cache": "2"}, TypeError),
        ({"fap_cache": 200}, ValueError),
        ({"integer": "yes"}, TypeError),
    ],
)
def test_bad_arguments_are_named(change, error):
    good = {"p": [1] * 200, "n_devices": 5, "device_cache": 1, "n_faps": 10**12, "fap_cache": 1}
    with pytest.raises(error, match=next(iter(change))):
        optimal_allocation(**good | {"integer": True} | change)


def test_the_weights_are_left_alone():
    p = np.array([1.0, 5.0, 3.0])
    for solve in (optimal_allocation, baseline_allocation):
        solve(p, 4, 1, 3, 2)
    assert p.tolist() == [1, 5, 3]
