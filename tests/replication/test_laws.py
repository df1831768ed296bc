"""The laws of Theorems 6 to 11, against the solvers, mpmath and values worked by hand."""

import math

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import zeta

from cachelaws.growth import ratio_test
from cachelaws.replication import (
    crowded_cost_law,
    first_middle_limit,
    first_single_law,
    first_single_limit,
    nearly_full_cost_law,
    optimal_density,
    roomy_boundary_law,
    roomy_cost_law,
    single_cost_law,
    zipf_optimum,
)
from cachelaws.replication.laws import tail_slots

SIZES = [10**10, 10**20, 10**40, 10**80]
EXPONENTS = [0.5, 0.9, 1, 1.1, 1.4, 1.5, 1.6, 3]
#: ln 100, and the root of r ln r = 100.
LN_100, ROOT_100 = math.log(100), float(mpmath.findroot(lambda r: r * mpmath.log(r) - 100, 30))


def first_single(n_items, exponent, n_nodes, cache_size):
    return n_items - zipf_optimum(n_items, exponent, n_nodes, cache_size).n_single + 1


@pytest.mark.parametrize("s", [1.0001, 1.05, 2, 60])
@pytest.mark.parametrize("rank", [1, 2, 300])
def test_endless_tail_is_a_hurwitz_zeta(s, rank):
    with mpmath.workdps(200):
        expected = float(mpmath.zeta(s, rank) * mpmath.mpf(rank) ** s)
    assert tail_slots(s, rank) == pytest.approx(expected, rel=1e-11)


@pytest.mark.parametrize("exponent", [1.8, 2, 3, 4])
@pytest.mark.parametrize("cache_size", [1, 2, 3, 5, 17, 100, 10**6])
def test_limit_of_l_is_the_solver_s(exponent, cache_size):
    exact = zipf_optimum(10**40, exponent, 10**110, cache_size).n_everywhere + 1
    assert first_middle_limit(exponent, cache_size) == exact


@pytest.mark.parametrize("exponent", [0, 1, 1.5])
def test_l_tends_to_one_up_to_three_halves(exponent):
    assert first_middle_limit(exponent, 10**6) == 1


@given(st.sampled_from([0, 0.5, 1, 1.5, 2, 3]), st.integers(1, 30), st.integers(1, 40))
def test_l_of_a_fixed_catalogue_is_the_array_solver_s(exponent, cache_size, n_items):
    best = optimal_density(np.arange(1.0, n_items + 1) ** -exponent, 10**30, cache_size)
    assert first_middle_limit(exponent, cache_size, n_items=n_items) == best.n_everywhere + 1


def test_an_item_that_just_fills_every_node_counts_as_everywhere():
    tie = 5 - zeta(2)
    assert first_middle_limit(3, 5, items_per_node=tie) == 2
    assert first_middle_limit(3, 5, items_per_node=tie + 1e-9) == 1


@given(st.sampled_from([2, 3, 4]), st.integers(1, 12), st.integers(1, 100))
def test_l_of_a_crowded_network_is_the_solver_s(exponent, cache_size, percent):
    exact = zipf_optimum(cache_size * percent * 10**58, exponent, 10**60, cache_size)
    limit = first_middle_limit(exponent, cache_size, items_per_node=cache_size * percent / 100)
    assert limit == exact.n_everywhere + 1


@pytest.mark.parametrize("exponent", [0.3, 1, 1.2, 1.4, 1.5, 1.6, 2, 3, 6])
@pytest.mark.parametrize("cache_size", [1, 7])
def test_single_items_appear_at_the_boundary(exponent, cache_size):
    boundary = roomy_boundary_law(exponent, 10**100, cache_size)
    below, above = (
        zipf_optimum(int(share * boundary), exponent, 10**100, cache_size).n_single
        for share in (0.995, 1.005)
    )
    assert below == 0 < above


def test_boundaries_by_hand():
    assert roomy_boundary_law(0, 50, 2) == 100
    assert roomy_boundary_law(1.5, 50, 2) == pytest.approx(ROOT_100)
    assert roomy_boundary_law(3, 50, 2) == pytest.approx(math.sqrt(50 / (math.pi**2 / 6 - 1)))


@pytest.mark.parametrize("exponent", [0.3, 1, 1.2, 1.4, 1.5, 1.6, 2, 3, 6])
@pytest.mark.parametrize("n_items", [10**9, 10**99, 2 * 10**100, 6 * 10**100, 7 * 10**100 - 10**90])
def test_r_is_the_solver_s(exponent, n_items):
    exact = first_single(n_items, exponent, 10**100, 7)
    assert first_single_law(n_items, exponent, 10**100, 7) == pytest.approx(exact, rel=0.005)


def test_r_stays_between_one_and_the_end_of_the_catalogue():
    assert first_single_law(99, 0, 100, 1) == 100
    assert first_single_law(100, 0, 100, 1) == 1
    assert first_single_law(99, 1.4, 100, 1) == 1
    assert first_single_law(900, 1.5, 1000, 1) == pytest.approx(ROOT_100)


@given(st.integers(0, 1000), st.sampled_from([0.01, 0.5, 1, 1.5, 3, 100]))
def test_r_for_bounded_spare_slots_is_the_solver_s(n_spare, exponent):
    exact = first_single(10**12 - n_spare, exponent, 10**12, 1)
    assert first_single_limit(n_spare, exponent) == exact


@pytest.mark.parametrize(("n_spare", "exponent"), [(998_391, 0.01), (10**6, 1.2), (10**6, 100)])
def test_equation_23_at_its_size_limit(n_spare, exponent):
    r = first_single_limit(n_spare, exponent)
    with mpmath.workdps(40):
        s = 2 * mpmath.mpf(exponent) / 3
        needs = [m**s * (mpmath.zeta(s) - mpmath.zeta(s, m + 1)) - m for m in (r - 1, r)]
    assert needs[0] < n_spare <= needs[1]


def test_a_tie_in_equation_23_counts_as_single():
    # Two items at exponent 3/2 have copies 2 : 1, and three have 3 : 3/2 : 1.
    assert [first_single_limit(n_spare, 1.5) for n_spare in range(4)] == [1, 2, 3, 4]


@pytest.mark.parametrize("exponent", [0, 0.5, 1, 1.2, 3])
@pytest.mark.parametrize("first", [10**4, 9 * 10**4, 10**5])
def test_single_part_is_the_integral_of_the_popularity(exponent, first):
    end = 10**5 + 1
    integral = mpmath.quad(lambda x: x**-exponent, [first, end])
    scale = 1 / math.log(end) if exponent == 1 else abs(1 - exponent) * end ** min(0, exponent - 1)
    law = single_cost_law(10**5, exponent, 49, first)
    assert law == pytest.approx(7 * float(integral) * scale, rel=1e-9, abs=0)


def test_single_part_keeps_its_digits_at_the_end_of_a_long_catalogue():
    assert single_cost_law(10**30, 2, 1, 10**30) == pytest.approx(1e-60, rel=1e-9, abs=0)
    assert single_cost_law(10**30, 2, 1, 10**30 + 1) == 0


@pytest.mark.parametrize("exponent", EXPONENTS)
@pytest.mark.parametrize(
    ("law", "catalogue"),
    [
        (lambda m, tau, n, k: roomy_cost_law(m, tau), lambda n: round(n**0.45)),
        (crowded_cost_law, lambda n: 4 * n),
        (nearly_full_cost_law, lambda n: 5 * n - math.isqrt(n)),
        (nearly_full_cost_law, lambda n: 5 * n - n // int(math.log(n))),
        (nearly_full_cost_law, lambda n: 5 * n - 10),
        (nearly_full_cost_law, lambda n: 5 * n),
    ],
)
def test_cost_over_its_law_settles(exponent, law, catalogue):
    sizes = [10**58, 10**116]
    cases = [(catalogue(n), exponent, n, 5) for n in sizes]
    exact = [zipf_optimum(*case).cost for case in cases]
    assert ratio_test(sizes, exact, [law(*case) for case in cases]).settles


@pytest.mark.parametrize(
    ("exponent", "roomy", "crowded", "nearly_full"),
    [
        (0.99, 100, 100, 100),
        (1, 50 / LN_100, 50 / LN_100, 50 * (1 + LN_100) / LN_100),
        (1.25, 10, 10, 100 / math.sqrt(10)),
        (1.5, (2 * LN_100) ** 1.5, (100 / ROOT_100) ** 1.5, 10 * (100 / ROOT_100) ** 1.5),
        (1.51, 1, 1, 10),
    ],
)
def test_cost_laws_by_hand(exponent, roomy, crowded, nearly_full):
    case = (10**4, exponent, 5050, 2)  # 100 spare slots
    assert roomy_cost_law(10**4, exponent) == pytest.approx(roomy)
    assert crowded_cost_law(*case) == pytest.approx(crowded)
    assert nearly_full_cost_law(*case) == pytest.approx(nearly_full)


def test_cost_laws_stay_positive_outside_their_regimes():
    assert nearly_full_cost_law(100, 2, 100, 1) == nearly_full_cost_law(100, 2, 101, 1) == 10
    assert nearly_full_cost_law(100, 1, 10**9, 1) == pytest.approx(10 / LN_100)
    assert crowded_cost_law(100, 1.5, 100, 1) == crowded_cost_law(100, 1.5, 101, 1) > 0


def test_numpy_integers_do_not_overflow():
    n_items, n_nodes, cache_size = np.int32(2 * 10**9), np.int32(2 * 10**9), np.int32(9)
    for law in (first_single_law, crowded_cost_law, nearly_full_cost_law):
        assert law(n_items, 3, n_nodes, cache_size) == law(2 * 10**9, 3, 2 * 10**9, 9)


@pytest.mark.parametrize(
    ("call", "name"),
    [
        (lambda: first_middle_limit(-1, 5), "exponent"),
        (lambda: first_middle_limit(3, 0), "cache_size"),
        (lambda: first_middle_limit(3, 10**6 + 1), "cache_size"),
        (lambda: first_middle_limit(3, 5, n_items=0), "n_items"),
        (lambda: first_middle_limit(3, 5, items_per_node=5.1), "items_per_node"),
        (lambda: first_middle_limit(3, 5, n_items=9, items_per_node=1), "items_per_node"),
        (lambda: roomy_boundary_law(math.nan, 10, 5), "exponent"),
        (lambda: roomy_boundary_law(1, 0, 5), "n_nodes"),
        (lambda: roomy_boundary_law(3, 10, 10**30), "cache_size"),
        (lambda: roomy_cost_law(1, 1), "n_items"),
        (lambda: first_single_law(51, 1, 10, 5), "n_items"),
        (lambda: first_single_law(5, 3, 10, 10**30), "cache_size"),
        (lambda: first_single_limit(-1, 1), "n_spare"),
        (lambda: first_single_limit(10**6 + 1, 1), "n_spare"),
        (lambda: first_single_limit(5, 0), "exponent"),
        (lambda: single_cost_law(10, 1, 10, 12), "first_single"),
        (lambda: single_cost_law(10, 1, 10, 0), "first_single"),
        (lambda: crowded_cost_law(51, 1, 10, 5), "n_items"),
        (lambda: nearly_full_cost_law(1, 1, 10, 5), "n_items"),
        (lambda: nearly_full_cost_law(9, 1, 2.5, 5), "n_nodes"),
    ],
)
def test_bad_arguments_are_named(call, name):
    with pytest.raises(ValueError, match=name):
        call()
