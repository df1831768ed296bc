import math

import cvxpy as cp
import numpy as np
import pytest

from cachelaws.growth import fit_slope, ratio_test
from cachelaws.hybrid import (
    Scaling,
    as_printed,
    copies_law,
    regime,
    shape,
    thresholds,
    tradeoff_exponent,
    tradeoff_law,
    zipf_allocation,
    zipf_baseline,
)
from cachelaws.popularity import zipf

FAMILIES = [Scaling(0.93, 0.69, 0.69), Scaling(0.9, 0.5, 0.95), Scaling(0.85, 0.7, 0.6)]
FAR = [10**110, 10**120]


def solved(exponent, scaling, baseline=False, sizes=FAR):
    solve = zipf_baseline if baseline else zipf_allocation
    return [solve(exponent=exponent, **scaling.network(n)) for n in sizes]


def measured_b(exponent, scaling, baseline=False):
    curves = solved(exponent, scaling, baseline)
    return 1 + 2 * fit_slope(FAR, [curve.cost for curve in curves])


@pytest.mark.parametrize("baseline", [False, True])
@pytest.mark.parametrize("scaling", [*FAMILIES, Scaling(0.8, 0.3, 0.7)])
def test_tradeoff_exponent(scaling, baseline):
    for exponent in [0.3, 0.9, 1.1, 1.2, 1.3, 2]:
        law = tradeoff_exponent(exponent, scaling, baseline=baseline)
        assert measured_b(exponent, scaling, baseline) == pytest.approx(law, abs=0.005)


@pytest.mark.parametrize("exponent", [0.55, 1, 1.3, 1.5, 2])
def test_tradeoff_law_has_the_right_logarithms(exponent):
    sizes, scaling = [10**60, 10**120], FAMILIES[0]
    exact = [
        n * c.cost**2 for n, c in zip(sizes, solved(exponent, scaling, sizes=sizes), strict=True)
    ]
    assert ratio_test(sizes, exact, [tradeoff_law(exponent, n, scaling) for n in sizes]).settles


@pytest.mark.parametrize("baseline", [False, True])
@pytest.mark.parametrize("exponent", [0.5, 1.2])
def test_copies_follow_their_law_at_every_rank(exponent, baseline):
    scaling = FAMILIES[0]
    curves = solved(exponent, scaling, baseline)
    for power in np.linspace(0, 0.92, 8):
        ranks = [round(n**power) for n in FAR]
        exact = [curve.copies(m) for curve, m in zip(curves, ranks, strict=True)]
        pairs = zip(ranks, FAR, strict=True)
        law = [copies_law(m, exponent, n, scaling, baseline=baseline) for m, n in pairs]
        assert fit_slope(FAR, exact) == pytest.approx(fit_slope(FAR, law), abs=1e-3)
    if exponent > 1:
        faps = [scaling.network(n)["n_faps"] for n in FAR]
        law = shape(exponent, scaling, baseline=baseline)
        for factor, end in [(2, law.head_end), (0.5, law.plateau_end)]:
            counts = [c.n_above(factor * f) for c, f in zip(curves, faps, strict=True)]
            assert fit_slope(FAR, counts) == pytest.approx(end, abs=1e-3)


@pytest.mark.parametrize("scaling", FAMILIES)
def test_each_threshold_separates_two_behaviours_of_the_exact_solver(scaling):
    edges, network = thresholds(scaling), scaling.network(FAR[-1])
    f = network["n_faps"]

    def best(tau, **change):
        return zipf_allocation(exponent=tau, **network | change)

    def head_sets_cost(tau):
        curve = best(tau)
        return curve.cost_between(1, curve.n_at_least(f)) > curve.cost / 2

    behaviours = {
        "overflow": lambda tau: best(tau).n_above(f) > 0,
        "plateau": lambda tau: best(tau).n_at_least(f) > 2 * best(tau).n_above(f),
        "regime_two": head_sets_cost,
        "baseline_head": lambda tau: best(tau, fap_cache=0).n_above(f) > 0,
        "baseline_behind": lambda tau: solved(tau, scaling, True)[1].cost > 2 * best(tau).cost,
    }
    for name, shows in behaviours.items():
        edge = getattr(edges, name)
        assert not shows(edge - 0.02) and shows(edge + 0.02), name
    taus = [edges.regime_two - 1e-9, edges.regime_two, 1.499, 1.5]
    assert [regime(tau, scaling) for tau in taus] == ["III", "II", "II", "I"]


def test_bad_scalings_are_refused():
    for powers in [(1, 0.5, 0.5), (0.5, 0.5, 0.6), (0.5, 0, 0.6), (0.9, 0.5, 1), (0.9, 0.5, -1)]:
        with pytest.raises(ValueError, match=r"gamma|delta"):
            Scaling(*powers)
    with pytest.raises(ValueError, match=r"beta \+ delta"):
        thresholds(Scaling(0.8, 0.3, 0.5))
    with pytest.raises(TypeError, match="scaling"):
        tradeoff_exponent(1, (0.9, 0.5, 0.5))
    for exponent in (0, 1.5, math.nan):
        with pytest.raises(ValueError, match="exponent"):
            shape(exponent, FAMILIES[0])


@pytest.mark.parametrize("network", [(60, 2, 10, 20), (10, 20, 60, 2), (60, 9, 20, 9)])
def test_printed_relaxation_matches_a_general_solver(network):
    n, k, f, kf = network
    p = zipf(40, 1.5)
    a, b = cp.Variable(40), cp.Variable(40)
    limits = [a >= 1, b >= 1, a <= n, b <= f, cp.sum(a) <= n * k, cp.sum(b) <= f * kf]
    cp.Problem(cp.Minimize(1000 * p @ cp.power(a + b, -0.5)), limits).solve(solver=cp.CLARABEL)
    assert as_printed.relaxed_totals(p, *network) == pytest.approx(a.value + b.value, rel=2e-3)


def test_printed_formulas_by_hand():
    assert as_printed.plateau_cost(1, 2, 3, 1, 9) == pytest.approx(1.5 / (11 / 6) / 3)
    assert as_printed.tail_tradeoff_exponent(1.1, FAMILIES[1]) == pytest.approx(0.35)
