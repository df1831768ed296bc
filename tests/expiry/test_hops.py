import itertools
import math

import mpmath as mp
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cachelaws import expiry

chances = st.floats(0, 1)


def sources(rho):
    """The chance of each serving level for a request on the last, from every pattern of caches."""
    served = np.zeros(len(rho))
    for full in itertools.product([False, True], repeat=len(rho) - 1):
        chance = math.prod(r if f else 1 - r for r, f in zip(rho[1:], full, strict=True))
        served[max(j for j, f in enumerate([True, *full]) if f)] += chance
    return served


@given(st.lists(chances, min_size=1, max_size=6))
def test_path_search_matches_enumeration(levels):
    rho, radius = [1.0, *levels], len(levels)
    hops = [0] + [sources(rho[: i + 1]) @ np.arange(i, -1, -1) for i in range(1, radius + 1)]
    assert expiry.serving_probabilities(radius, rho) == pytest.approx(sources(rho))
    assert expiry.level_hops(radius, rho) == pytest.approx(hops)
    total = sum(4 * i * h for i, h in enumerate(hops))
    assert expiry.mean_hops(radius, rho) == pytest.approx(total / expiry.diamond_nodes(radius))


@given(st.integers(1, 50), chances)
def test_one_number_is_a_flat_vector(radius, rho):
    flat = [1] + [rho] * radius
    assert expiry.mean_hops(radius, rho) == pytest.approx(expiry.mean_hops(radius, flat))
    assert expiry.level_hops(radius, rho) == pytest.approx(expiry.level_hops(radius, flat))
    assert expiry.serving_probabilities(radius, rho).sum() == pytest.approx(1)
    assert expiry.mean_hops(radius, rho, "ring") <= expiry.mean_hops(radius, rho)


@pytest.mark.parametrize("rho", [1e-15, 3e-12, 1e-9, 1e-6, 1e-3, 0.5, 1 - 1e-15])
def test_a_million_levels_keep_nine_digits(rho):
    radius = 10**6
    with mp.workdps(100):
        r = mp.mpf(rho)
        q = 1 - r
        moment = q * (1 - q**radius * (1 + radius * r)) / r**2  # the sum of i q^i
        exact = float(q / r * (1 - 2 * moment / (radius * (radius + 1))))
    flat = np.full(radius + 1, rho)
    flat[0] = 1
    for occupancy in (rho, flat):
        assert expiry.mean_hops(radius, occupancy) == pytest.approx(exact, rel=1e-9, abs=0)
        assert expiry.server_load(radius, occupancy) == pytest.approx(
            float(moment), rel=1e-9, abs=0
        )


@pytest.mark.parametrize("rho", [0, 1e-15, 1e-4, 0.3, 1 - 1e-15, 1])
def test_ring_search_matches_counted_rings(rho):
    radius = 25
    u, v = np.indices((61, 61)) - 30
    with mp.workdps(50):
        beyond = [(1 - mp.mpf(rho)) ** int(np.sum(abs(u) + abs(v) <= k)) for k in range(radius)]
        total = sum(4 * i * sum(beyond[:i]) for i in range(1, radius + 1))
    assert expiry.mean_hops(radius, rho, "ring") == pytest.approx(
        float(total) / 1300, rel=1e-12, abs=0
    )


def test_the_ends_of_the_range():
    assert expiry.mean_hops(100, 0) == pytest.approx(67)
    assert expiry.mean_hops(100, 1) == expiry.scattered_hops(100, 1) == 0


@pytest.mark.parametrize("rho", [0, 1e-15, 0.02, 0.6])
def test_scattered_means_match_a_sum_over_cells(rho):
    n, side = 300, 7
    assert expiry.cells_per_side(n) == side
    far = [abs(u) + abs(v) for u in range(-3, 4) for v in range(-3, 4)]
    none = [(1 - rho) * (1 - rho * k / 49) ** 299 for k in range(7)]
    free = np.mean([sum(none[1 : d + 1]) for d in far])
    counted = np.mean([none[0] + sum(none[2 : d + 1]) for d in far])
    assert expiry.scattered_hops(n, rho, own_cell=False) == pytest.approx(free)
    assert expiry.scattered_hops(n, rho) == pytest.approx(counted)
    load = n * np.mean([none[d] for d in far])
    assert expiry.scattered_server_load(n, rho) == pytest.approx(load)


@given(st.integers(2, 10**12))
def test_cells_are_odd_and_hold_about_log_n(n):
    side = expiry.cells_per_side(n)
    assert side % 2 == 1
    assert abs(side - math.sqrt(n / math.log(n))) <= 1


def test_the_vector_is_left_alone():
    rho = np.array([1, 0.5, 0.25])
    for function in (expiry.mean_hops, expiry.link_loads, expiry.serving_probabilities):
        function(2, rho)
    assert rho.tolist() == [1, 0.5, 0.25]


@pytest.mark.parametrize("rho", [1e-15, 1e-13, 1e-11])
def test_a_wide_ring_keeps_the_digits_of_a_tiny_occupancy(rho):
    # Such rings ask 1e12 caches, which would magnify the rounding of 1 - rho as many times.
    on_level = 4.0 * np.arange(1, 10**6 + 1)
    asked = 1 + on_level.cumsum() - on_level
    by_level = np.exp(-(rho + rho**2 / 2) * asked).astype(np.longdouble).cumsum()
    expected = float(on_level @ by_level / on_level.sum())
    assert expiry.mean_hops(10**6, rho, "ring") == pytest.approx(expected, rel=1e-9)
