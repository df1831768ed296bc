import math

import mpmath
import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from cachelaws.hybrid import (
    baseline_allocation,
    optimal_allocation,
    proposition_allocation,
    zipf_allocation,
    zipf_baseline,
    zipf_proposition,
)
from cachelaws.popularity import zipf

exponents = st.sampled_from([0, 1e-9, 1, 1.5, 3, 30]) | st.floats(0.01, 2.5)
networks = st.tuples(st.integers(1, 500), st.integers(0, 9), st.integers(0, 99), st.integers(0, 70))


def assert_same(curve, totals, p, mark):
    size = len(totals)
    assert curve.cost == pytest.approx(p @ totals**-0.5, rel=1e-11)
    ranks = np.unique(np.geomspace(1, size, 40).round().astype(int))
    assert [curve.copies(m) for m in ranks] == pytest.approx(totals[ranks - 1], rel=1e-9)
    part = slice(size // 3, 2 * size // 3)
    expected = p[part] @ totals[part] ** -0.5
    assert curve.cost_between(part.start + 1, part.stop) == pytest.approx(expected, rel=1e-9, abs=0)
    if curve.exponent > 1e-3:
        assert curve.n_above(mark) == np.sum(totals > mark * (1 + 1e-11))
        assert curve.n_at_least(mark) == np.sum(totals >= mark * (1 - 1e-11))


@given(st.integers(1, 300), exponents, networks)
def test_matches_the_solver_with_arrays(n_items, exponent, network):
    n, k, f, kf = network
    assume(n_items <= n * k + f * kf)
    p = zipf(n_items, exponent)
    totals = optimal_allocation(p, *network).totals
    assert_same(zipf_allocation(n_items, exponent, *network), totals, p, f)
    if n_items <= min(n * k, f * kf):
        totals = baseline_allocation(p, *network).totals
        assert_same(zipf_baseline(n_items, exponent, *network), totals, p, f)


@pytest.mark.parametrize("exponent", [0.55, 1, 1.3, 1.5, 2.5])
@pytest.mark.parametrize(
    "network", [(10**6, 2, 10**4, 50_000), (10**4, 50_000, 10**6, 2), (10**6, 2, 3, 10**6)]
)
def test_matches_at_sizes_where_sums_become_integrals(exponent, network):
    p = zipf(200_000, exponent)
    for curve, arrays in [
        (zipf_allocation, optimal_allocation),
        (zipf_baseline, baseline_allocation),
    ]:
        assert_same(curve(p.size, exponent, *network), arrays(p, *network).totals, p, 10**4)


@pytest.mark.parametrize("network", [(7, 1, 1, 3), (8, 1, 2, 2), (3, 3, 2, 3), (9, 1, 2, 1)])
@pytest.mark.parametrize("exponent", [0.1, 3, 9])
def test_every_item_on_a_bound(network, exponent):
    p = zipf(3, exponent)
    totals = optimal_allocation(p, *network).totals
    assert_same(zipf_allocation(3, exponent, *network), totals, p, network[2])


def test_spends_both_budgets_at_1e100_by_hurwitz_zeta():
    n, items, f = 10**100, 10**93, 10**69
    best = zipf_allocation(items, 1.2, n, 2, f, f)
    head, full = best.n_above(f), best.n_at_least(f)

    def power(s, first, last):  # the leading terms of the Hurwitz zeta function suffice out here
        def rest(m):
            return mpmath.zeta(s) if m == 1 else mpmath.mpf(m) ** (1 - s) / (s - 1)

        return rest(first) - rest(last + 1)

    top, bottom = best.copies(1), best.copies(items) * items**0.8
    assert float(top * power(0.8, 1, head) - f * head) == pytest.approx(2 * n, rel=1e-9)
    assert float(bottom * power(0.8, full + 1, items) + f * full) == pytest.approx(f * f, rel=1e-9)
    cost = power(0.8, 1, head) / top**0.5 + power(1.2, head + 1, full) / f**0.5
    cost += power(0.8, full + 1, items) / bottom**0.5
    assert best.cost == pytest.approx(float(cost / power(1.2, 1, items)), rel=1e-9, abs=0)


@pytest.mark.parametrize("exponent", [0.3, 0.55, 1.2, 1.45])
@pytest.mark.parametrize("n_devices", [300, 330])
def test_proposition_follows_equation_18(exponent, n_devices):
    n, m, s = n_devices, np.arange(1, 201), 2 * exponent / 3
    gamma, beta, delta = (math.log(size, n) for size in (200, 40, 50))
    m1, m2 = n / 50, n ** (gamma - (gamma - beta) / s)
    tail = beta + delta - gamma * (1 - s)
    on_devices = np.where(m < min(m1, m2), m**-s * n ** min(tail, delta + (1 - delta) * s), 0)
    on_faps = np.where(m < m2, 50, m**-s * n**tail)
    raw = proposition_allocation(200, exponent, n, 1, 50, 40, fit=False)
    assert raw.on_devices == pytest.approx(on_devices) and raw.on_faps == pytest.approx(on_faps)
    fitted = proposition_allocation(200, exponent, n, 1, 50, 40)
    assert fitted.on_devices == pytest.approx(on_devices * n / max(n, on_devices.sum()))
    assert fitted.on_faps == pytest.approx(on_faps * 2000 / on_faps.sum())
    curve = zipf_proposition(200, exponent, n, 1, 50, 40)
    assert_same(curve, fitted.totals, zipf(200, exponent), 20)
    assert curve.cost == pytest.approx(fitted.cost)


@pytest.mark.parametrize(
    ("solve", "arguments", "message"),
    [
        (zipf_allocation, (10, 1, 3, 1, 2, 2), "3 slots are missing"),
        (zipf_allocation, (0, 1, 3, 1, 2, 2), "n_items"),
        (zipf_allocation, (5, -1, 3, 1, 2, 2), "exponent"),
        (zipf_baseline, (4, 1, 3, 1, 2, 2), "1 slot is missing"),
        (zipf_proposition, (200, 1.5, 300, 2, 50, 50), "exponent"),
        (zipf_proposition, (200, 0, 300, 2, 50, 50), "exponent"),
        (zipf_proposition, (200, 1, 30, 2, 50, 50), "n_faps"),
        (zipf_proposition, (200, 1, 300, 2, 50, 0), "fap_cache"),
        (zipf_proposition, (200, 1, 300, 2, 50, 9), "last item"),
        (proposition_allocation, (10**9, 1, 10**9, 2, 50, 50), "memory"),
    ],
)
def test_bad_arguments(solve, arguments, message):
    with pytest.raises(ValueError, match=message):
        solve(*arguments)


def test_ranks_outside_the_catalogue_are_refused():
    best = zipf_allocation(5, 1, 9, 1, 2, 2)
    for call, name in [(lambda: best.copies(6), "rank"), (lambda: best.cost_between(1, 6), "last")]:
        with pytest.raises(ValueError, match=name):
            call()
