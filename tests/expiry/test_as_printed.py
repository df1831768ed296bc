"""Each function against the paper's expression, written out term by term."""

import math

import pytest
from scipy.integrate import quad
from scipy.special import erf

from cachelaws import expiry
from cachelaws.expiry import as_printed


def double_sum(levels, term):
    return sum(i * term(k) for i in levels for k in range(1, i))


@pytest.mark.parametrize("rho", [0, 0.02, 0.6, 1])
def test_the_sums_of_lemma_1(rho):
    q, grid, cells, log = 1 - rho, range(1, 8), range(2, 13), math.log(1000)
    path, ring = as_printed.path_sum(7, rho), as_printed.ring_sum(7, rho)
    assert path.server == pytest.approx(sum(i * i * q**i for i in grid) / 49)
    assert path.cache == pytest.approx(rho * double_sum(grid, lambda k: k * q**k) / 49)
    assert as_printed.hop_sum(7, rho) == pytest.approx(4 * path.total)

    def none(k):
        return q ** (2 * k * k - 2 * k + 1)

    assert ring.server == pytest.approx(sum(i * i * none(i) for i in grid) / 49)
    found = double_sum(grid, lambda k: k * none(k) * (1 - q ** (4 * k)))
    assert ring.cache == pytest.approx(found / 49)

    scattered = as_printed.scattered_sum(1000, rho)
    assert scattered.server == pytest.approx(
        log / 1000 * sum(i * i * q ** (i * log) for i in cells)
    )
    found = (1 - q**log) * double_sum(cells, lambda k: k * q ** (k * log))
    assert scattered.cache == pytest.approx(log / 1000 * found)
    load = log * (q + sum(i * q ** (i * log) for i in cells))
    assert as_printed.scattered_server_load(1000, rho) == pytest.approx(load)


@pytest.mark.parametrize("rho", [0.002, 0.3])
def test_the_closed_forms_for_ring_search(rho):
    q, log = 1 - rho, math.log(1 - rho)
    integral = quad(lambda v: v * v * q ** (2 * v * v - 2 * v + 1), 1, 12)[0] / 144
    assert as_printed.ring_server_integral(12, rho) == pytest.approx(16j * integral)
    bell = (-log / q) ** 0.5 * (erf((-144 * log) ** 0.5) - erf((-log) ** 0.5))
    load = q + (q**144 - q**4) / (log / q) + bell / (log / q)
    assert as_printed.ring_server_load(12, rho) == pytest.approx(load)


@pytest.mark.parametrize("x", [0.01, 1, 5])
def test_equation_50_ignores_the_timer(x):
    assert as_printed.capacity(9, x) == pytest.approx(1 / 20)


def test_the_misprinted_recursions():
    def by_hand(edge, ratio):
        return [1, 1 - math.exp(-0.5 - ratio * edge * math.exp(-edge)), 1 - math.exp(-edge)]

    assert as_printed.refreshed_occupancy(2, 0.5) == pytest.approx(by_hand(1, 2))
    inverted = as_printed.refreshed_occupancy(2, 0.5, inverted=True, fed_edge=False)
    assert inverted == pytest.approx(by_hand(0.5, 1 / 2))


def test_printed_traffic():
    assert as_printed.traffic(9, 3, 2) == pytest.approx(3 * 0.4 * expiry.mean_hops(9, 0.6))
