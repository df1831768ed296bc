import math

import mpmath as mp
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cachelaws import expiry


@given(st.floats(1e-9, 1e9), st.floats(1e-9, 1e9))
def test_copies_arrive_as_fast_as_they_expire(asks, drops):
    rho = expiry.occupancy(asks, drops)
    assert rho == pytest.approx(asks / (asks + drops), rel=1e-12, abs=0)
    assert expiry.miss_rate(asks, drops) == pytest.approx(rho * drops, rel=1e-12, abs=0)


def test_extreme_rates():
    assert expiry.occupancy([0, 1, 1e308], [1, 0, 1e308]).tolist() == [0, 1, 0.5]
    assert expiry.miss_rate([0, 1, 1e308], [1, 0, 1e308]).tolist() == [0, 0, 5e307]
    assert expiry.traffic(5, 0, 1) == expiry.traffic(5, 1, 0) == 0
    assert expiry.traffic(5, 1e300, 2) == 2


@pytest.mark.parametrize("asks", [1e-15, 0.03, 7, 1e6, 1e18])
def test_traffic_is_the_expiry_rate_times_the_share_that_a_cache_serves(asks):
    with mp.workdps(60):
        q = 3 / (mp.mpf(asks) + 3)
        exact = 3 * (1 - sum(4 * i * q**i for i in range(1, 21)) / 840)
    assert expiry.traffic(20, asks, 3) == pytest.approx(float(exact), rel=1e-12, abs=0)


@pytest.mark.parametrize("x", [1e-15, 1e-3, 1, 50])
def test_the_recursion_conserves_flow(x):
    radius = 30
    with mp.workdps(80):
        forwarded, rho = 0, []
        for level in range(radius, 0, -1):
            reaching = 4 * level * mp.mpf(x) + forwarded  # the whole level together
            rho.insert(0, 1 - mp.exp(-reaching / (4 * level)))
            forwarded = reaching * (1 - rho[0])
        empty = [1 - r for r in rho]
        hops = sum(
            4 * (i + 1) * mp.fprod(empty[j : i + 1]) for i in range(30) for j in range(i + 1)
        )
    assert expiry.refreshed_occupancy(radius, x) == pytest.approx(
        [1, *map(float, rho)], rel=1e-12, abs=0
    )
    assert expiry.refreshed_capacity(radius, x) == pytest.approx(float(radius / hops))


def test_the_recursion_at_its_ends():
    assert expiry.refreshed_occupancy(2, 0).tolist() == [1, 0, 0]
    assert not np.signbit(expiry.refreshed_occupancy(2, 0)).any()
    assert expiry.refreshed_occupancy(2, 1e308).tolist() == [1, 1, 1]
    assert expiry.refreshed_occupancy(1, 2) == pytest.approx([1, 1 - math.exp(-2)])
    assert expiry.refreshed_capacity(2, 1e4) == math.inf
