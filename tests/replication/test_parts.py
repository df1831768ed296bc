"""The two parts of the cost, against sums over the array solver's densities."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cachelaws.popularity import zipf
from cachelaws.replication import CostParts, cost_parts, optimal_density


@given(st.floats(0.2, 4), st.integers(2, 300), st.integers(1, 9), st.floats(0, 1))
def test_parts_are_the_direct_sums(exponent, n_nodes, cache_size, filled):
    n_items = max(1, round((n_nodes * cache_size) ** filled))
    p = zipf(n_items, exponent)
    best = optimal_density(p, n_nodes, cache_size)
    terms = p / np.sqrt(best.density)
    parts = cost_parts(n_items, exponent, n_nodes, cache_size)
    first, last = best.n_everywhere, n_items - best.n_single
    assert (parts.first_middle, parts.first_single) == (first + 1, last + 1)
    assert parts.middle == pytest.approx(terms[first:last].sum(), rel=1e-9, abs=0)
    assert parts.single == pytest.approx(terms[last:].sum(), rel=1e-9, abs=0)


def test_one_middle_item_among_very_many_single_ones():
    parts = cost_parts(10**80 - 1, 3, 10**80, 1)  # item 1 has two copies
    assert parts.first_single == 2
    assert parts.middle == pytest.approx(1e40 / math.sqrt(2) / 1.2020569031596)


def test_a_group_without_items_costs_nothing():
    assert cost_parts(3, 1, 4, 3) == CostParts(4, 4, 0, 0)
    assert cost_parts(12, 0, 4, 3) == CostParts(1, 1, 0, pytest.approx(2))


def test_too_many_items_are_refused():
    with pytest.raises(ValueError, match="n_items"):
        cost_parts(13, 1, 4, 3)
