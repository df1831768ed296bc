import math
from unittest import mock

import mpmath
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.convex_density import convex_density
from cachelaws.popularity import zipf
from cachelaws.replication import optimal_density, zipf_optimum

weight = st.one_of(st.sampled_from([0.0, 1.0, 8.0, 27.0]), st.floats(1e-12, 1e6))


@st.composite
def instances(draw):
    p = np.array(draw(st.lists(weight, min_size=1, max_size=30).filter(any)))
    cache_size = draw(st.integers(1, 8))
    fewest = -(-p.size // cache_size)
    return p, fewest + draw(st.sampled_from([0, 1, 3, 10, 200, 10**9])), cache_size


@settings(max_examples=400)
@given(instances())
def test_feasible_and_meets_the_kkt_conditions(instance):
    p, n_nodes, cache_size = instance
    best = optimal_density(p, n_nodes, cache_size)
    d = best.density
    assert np.all((1 / n_nodes <= d) & (d <= 1)) and d.sum() <= cache_size * (1 + 1e-12)
    worth = p / d**1.5
    could_gain, could_lose = worth[d < 1], worth[d > 1 / n_nodes]
    assert could_gain.max(initial=0) <= could_lose.min(initial=np.inf) * (1 + 1e-9)
    if could_gain.max(initial=0) > 0:
        assert d.sum() == pytest.approx(cache_size, rel=1e-12)
    assert best.cost + 1 == pytest.approx(p @ d**-0.5 / p.sum(), rel=1e-12)
    assert best.n_everywhere == np.sum(d == 1)
    assert best.n_single == np.sum((d == 1 / n_nodes) & (d < 1))


@given(instances(), st.randoms())
def test_order_and_scale_do_not_matter_and_the_input_is_kept(instance, random):
    p, n_nodes, cache_size = instance
    order = random.sample(range(p.size), p.size)
    p.flags.writeable = False
    first = optimal_density(p, n_nodes, cache_size).density
    second = optimal_density(p[order] * 1e300, n_nodes, cache_size).density
    np.testing.assert_allclose(second, first[order], rtol=1e-11)


@settings(max_examples=200)
@given(instances())
def test_sorting_in_several_runs_changes_nothing(instance):
    whole = optimal_density(*instance)
    with mock.patch("cachelaws.core.waterfill._RUN", 4):
        pieces = optimal_density(*instance)
    np.testing.assert_allclose(pieces.density, whole.density, rtol=1e-12)
    assert (pieces.n_everywhere, pieces.n_single) == (whole.n_everywhere, whole.n_single)


@pytest.mark.parametrize("seed", range(8))
def test_agrees_with_a_general_solver(seed):
    rng = np.random.default_rng(seed)
    p = rng.pareto(0.7, 40) + 0.01
    p /= p.sum()
    n_nodes, cache_size = int(rng.integers(15, 60)), int(rng.integers(3, 9))
    density, cost = convex_density(p, n_nodes, cache_size)
    best = optimal_density(p, n_nodes, cache_size)
    assert best.cost == pytest.approx(cost, rel=1e-6)
    np.testing.assert_allclose(best.density, density, rtol=2e-3)


@pytest.mark.parametrize(
    "p, n_nodes, cache_size, copies, everywhere, single",
    [
        (zipf(3, 1.5), 4, 1, [2, 1, 1], 0, 2),  # item 2 is tied with the floor
        ([8, 1, 1], 10, 2, [10, 5, 5], 1, 0),
        ([27, 8, 1, 1, 1, 1, 1], 9, 2, [9, 4, 1, 1, 1, 1, 1], 1, 5),  # tied with both bounds
        ([5, 3, 2, 1], 2, 2, [1, 1, 1, 1], 0, 4),
        ([5, 0, 2], 7, 3, [7, 7, 7], 3, 0),
        ([0, 1, 0], 7, 2, [1, 7, 1], 1, 2),
        ([0, 1, 0], 7, 1, [1, 5, 1], 0, 2),
        ([1, 1, 1, 1], 6, 1, [1.5] * 4, 0, 0),
    ],
)
def test_corners(p, n_nodes, cache_size, copies, everywhere, single):
    best = optimal_density(p, n_nodes, cache_size)
    assert best.density * n_nodes == pytest.approx(copies)
    assert (best.n_everywhere, best.n_single) == (everywhere, single)
    assert type(best.n_everywhere) is type(best.n_single) is int


@settings(max_examples=500)
@given(
    st.integers(1, 400),
    st.one_of(st.sampled_from([0, 1e-7, 0.75, 1, 1.5, 3]), st.floats(0.01, 8)),
    st.integers(1, 30),
    st.sampled_from([0, 1, 2, 5, 30, 1000, 10**7]),
)
def test_array_free_form_agrees_with_the_arrays(n_items, exponent, cache_size, extra):
    n_nodes = -(-n_items // cache_size) + extra
    ours = zipf_optimum(n_items, exponent, n_nodes, cache_size)
    arrays = optimal_density(zipf(n_items, exponent), n_nodes, cache_size)
    assert (ours.n_everywhere, ours.n_single) == (arrays.n_everywhere, arrays.n_single)
    assert ours.cost == pytest.approx(arrays.cost, rel=1e-10, abs=0)


def test_array_free_form_counts_a_tie_as_clipped():
    assert zipf_optimum(3, 1.5, 4, 1).n_single == 2
    # With p_m = m^-3 the copies are 4, 1, 1, 1, 1: item 1 ties with the cap, item 2 with the floor.
    tied = zipf_optimum(5, 3, 4, 2)
    assert (tied.n_everywhere, tied.n_single) == (1, 4)


def block(s, first, last):
    if last - first < 50:
        return mpmath.fsum(mpmath.mpf(m) ** -s for m in range(first, last + 1))
    if s == 1:
        return mpmath.digamma(last + 1) - mpmath.digamma(first)
    return mpmath.zeta(s, first) - mpmath.zeta(s, last + 1)


@pytest.mark.parametrize(
    "n_items, exponent, n_nodes, cache_size",
    [
        (4 * 10**100, 0.5, 10**100, 5),
        (4 * 10**100, 1, 10**100, 5),
        (10**40, 1.5, 10**40, 100),
        (10**100, 3, 10**100, 5),
        (5 * 10**100 - 10, 2, 10**100, 5),
        (5 * 10**80 - 10**40, 1.2, 10**80, 5),
        (10**30, 3, 10**100, 10**20),
        (10**25 + 1, 0.7, 10**50, 10**25),
        (2 * 10**60 - 10**50, 1e-8, 10**60, 2),
        (10**50, 60, 10**50, 7),
    ],
)
def test_huge_instances_meet_the_papers_conditions(n_items, exponent, n_nodes, cache_size):
    best = zipf_optimum(n_items, exponent, n_nodes, cache_size)
    first, last = best.n_everywhere + 1, n_items - best.n_single
    with mpmath.workdps(130):
        tau = mpmath.mpf(exponent)
        s = 2 * tau / 3

        def copies(item, first, last):
            budget = (cache_size - first + 1) * n_nodes - (n_items - last)
            return budget * mpmath.mpf(item) ** -s / block(s, first, last)

        assert copies(first, first, last) < n_nodes
        assert first == 1 or copies(first - 1, first - 1, last) >= n_nodes
        slack = min(last // 10**11, last - first)
        assert copies(last - slack, first, last - slack) > 1
        assert last == n_items or copies(last + slack + 1, first, last + slack + 1) <= 1
        middle = block(s, first, last) * mpmath.sqrt(n_nodes / copies(1, first, last))
        single = mpmath.sqrt(n_nodes) * block(tau, last + 1, n_items)
        cost = (middle + single - block(tau, first, n_items)) / block(tau, 1, n_items)
    assert best.cost == pytest.approx(float(cost), rel=1e-10, abs=0)


@pytest.mark.parametrize(
    "p, n_nodes, cache_size, error, words",
    [
        ([], 4, 1, ValueError, "p must"),
        ([1, math.nan], 4, 1, ValueError, "p must"),
        ([1, math.inf], 4, 1, ValueError, "p must"),
        ([1, -1], 4, 1, ValueError, "p must"),
        ([0, 0], 4, 1, ValueError, "p must"),
        ([[1, 2]], 4, 1, ValueError, "p must"),
        (["1", "2"], 4, 1, TypeError, "p must"),
        (np.broadcast_to(1.0, 10**11), 10**12, 1, ValueError, "p is too large"),
        (range(10**11), 10**12, 1, ValueError, "p is too large"),
        ([1] * 7, 2, 2, ValueError, "n_nodes.*3 slots are missing"),
        ([1], 0, 1, ValueError, "n_nodes"),
        ([1], 4, 0, ValueError, "cache_size"),
    ],
)
def test_bad_arguments_are_named(p, n_nodes, cache_size, error, words):
    with pytest.raises(error, match=words):
        optimal_density(p, n_nodes, cache_size)


def test_one_slot_too_few_is_seen_at_any_size():
    assert zipf_optimum(2 * 10**100, 1, 10**100, 2).cost == pytest.approx(1e50)
    with pytest.raises(ValueError, match=r"n_items.*1 slot is missing"):
        zipf_optimum(2 * 10**100 + 1, 1, 10**100, 2)
