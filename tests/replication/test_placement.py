"""Placements: always valid, and near the lower bounds."""

import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cachelaws.core.zipf import zipf
from cachelaws.replication.density import K_CD, optimal_density
from cachelaws.replication.layout import lay_out, patterns
from cachelaws.replication.placement import place, place_randomly
from cachelaws.replication.routing import cut_bound, link_loads, unit_loads
from cachelaws.replication.swaps import Search

BOTH = pytest.mark.parametrize("method", [place, place_randomly])


def assert_valid(caches, n_items, side, cache_size):
    assert caches.shape == (side, side, cache_size) and caches.dtype == np.int64
    stored, empty = caches[:, :, :n_items], caches[:, :, n_items:]
    assert np.array_equal(np.unique(stored), np.arange(n_items))
    assert (np.diff(np.sort(stored)) > 0).all() and (empty == -1).all()


def worst_over_bound(p, side, cache_size):
    caches = place(p, side, cache_size)
    assert_valid(caches, len(p), side, cache_size)
    return link_loads(caches, p).max() / (K_CD * optimal_density(p, side**2, cache_size).cost)


@BOTH
@given(st.integers(1, 7), st.integers(1, 5), st.data())
def test_any_weights_on_any_side(method, side, cache_size, data):
    slots = side * side * cache_size
    n_items = data.draw(st.integers(1, min(slots, 7)) | st.integers(1, slots) | st.just(slots))
    random = np.random.default_rng(data.draw(st.integers(0, 10**6)))
    p = random.random(n_items) ** data.draw(st.sampled_from([0, 1, 8, 400]))
    p[random.random(n_items) < data.draw(st.sampled_from([0, 0.3, 1]))] = 0
    p[n_items // 2] = 1
    before = p.copy()
    caches = method(p, side, cache_size)
    assert_valid(caches, n_items, side, cache_size)
    assert np.array_equal(p, before)
    assert (np.diff(p[caches[:, :, :n_items]]) <= 0).all()
    assert link_loads(caches, p).max() >= cut_bound(p, side**2, cache_size) - 1e-12


@BOTH
def test_order_and_scale_of_the_weights_do_not_matter(method):
    p, order = zipf(20, 1.1), np.random.default_rng(0).permutation(20)
    assert np.array_equal(order[method(7 * p[order], 9, 2)], method(p, 9, 2))


@pytest.mark.parametrize(
    ("side", "exponent"),
    [*((16, tau) for tau in (0.5, 1, 1.5, 1.8, 1.93, 2)), (32, 2), (64, 2)],
)
def test_worst_link_is_within_twice_the_bound(side, exponent):
    assert worst_over_bound(zipf(side**2 // 4, exponent), side, 2) <= 2.0


@pytest.mark.parametrize(
    ("side", "n_items", "cache_size", "exponent", "ratio"),
    [(17, 72, 2, 2, 2.0), (23, 132, 2, 0.5, 1.35), (30, 225, 2, 1, 1.4), (19, 200, 10, 0, 1.45)],
)
def test_other_sides_do_as_well(side, n_items, cache_size, exponent, ratio):
    assert worst_over_bound(zipf(n_items, exponent), side, cache_size) <= ratio


def test_nearly_full_caches_come_near_the_cut_bound():
    p = zipf(2 * 16**2 - 10, 2)
    assert link_loads(place(p, 16, 2), p).max() <= 1.5 * cut_bound(p, 16**2, 2)


def test_five_equal_items_tile_the_torus_perfectly():
    assert link_loads(place([1] * 5, 10, 1), [1] * 5) == pytest.approx(0.4)


@pytest.mark.parametrize(("side", "tile"), [(24, 4), (12, 6), (8, 2), (15, 3)])
def test_equal_items_do_no_worse_than_square_tiles(side, tile):
    p = np.ones(tile * tile)
    row, column = np.indices((side, side, 1))[:2] % tile
    squares = link_loads(row * tile + column, p).max()
    assert link_loads(place(p, side, 1), p).max() <= squares + 1e-12


def test_random_placement_rounds_the_optimum_and_follows_its_seed():
    p = zipf(30, 1.2)
    draws = [place_randomly(p, 11, 1, seed=seed) for seed in (0, 0, 1)]
    assert np.array_equal(draws[0], draws[1]) and not np.array_equal(draws[0], draws[2])
    error = np.bincount(draws[0].ravel()) - 121 * optimal_density(p, 121, 1).density
    assert np.ptp(error) < 1  # true only of rounding by largest remainders


def test_random_placement_makes_every_arrangement_equally_likely():
    draws = [tuple(place_randomly([1] * 2, 2, 1, seed=seed).ravel()) for seed in range(600)]
    counts = np.array([draws.count(way) for way in set(itertools.permutations([0, 0, 1, 1]))])
    assert np.abs(counts - 100).max() < 4 * (600 * 5 / 36) ** 0.5


@pytest.mark.parametrize("side", [1, 3, 7, 12])
def test_patterns_have_the_copies_asked_for_and_short_trips(side):
    n_nodes = side * side
    for copies in range(1, n_nodes + 1):
        stack = patterns(side, copies)
        assert (stack.sum(axis=(1, 2)) == copies).all()
        # At most 2k^2 + 2k + 1 nodes are within k hops of a copy.
        ideal = sum(max(0, n_nodes - copies * (2 * k * k + 2 * k + 1)) for k in range(side))
        assert ideal <= unit_loads(stack).sum(axis=(1, 2, 3)).min() + 1e-9 <= 1.3 * ideal + 1e-6


def test_a_single_copy_goes_where_the_links_are_quiet():
    first, second = lay_out(np.array([0.5, 0.5]), np.array([1, 1]), 8, 2)
    assert (first.tolist(), second.tolist()) == ([0], [4 * 8 + 4])


def test_search_keeps_true_accounts_and_improves_a_random_placement():
    p = zipf(20, 1)
    start = place_randomly(p, 9, 2)
    search = Search(start, p)
    search.run(900)
    assert_valid(search.best, 20, 9, 2)
    assert search.load == pytest.approx(link_loads(search.slots.reshape(9, 9, 2), p).ravel())
    assert search.worst == pytest.approx(link_loads(search.best, p).max())
    loads = link_loads(start, p)
    assert search.worst < (loads.max() + loads.mean()) / 2


@BOTH
@pytest.mark.parametrize(
    ("p", "side", "cache_size", "error", "words"),
    [
        ([1] * 5, 2, 1, ValueError, "1 slot is missing"),
        ([1, -1], 2, 1, ValueError, "p must not be negative"),
        ([1], 0, 1, ValueError, "side"),
        ([1], 513, 1, ValueError, "side must be at most 512"),
        ([1], "4", 1, TypeError, "side"),
        ([1], 2, 1.5, ValueError, "cache_size"),
        ([1], 2, 10**9, ValueError, "cache_size is too large"),
        (np.ones(10**6 + 1), 2, 10**6, ValueError, "length of p"),
        (np.ones(4097), 512, 1, ValueError, "side and p give"),
    ],
)
def test_refuses(method, p, side, cache_size, error, words):
    with pytest.raises(error, match=words):
        method(p, side, cache_size)


def test_refuses_a_bad_seed():
    with pytest.raises(ValueError, match="seed"):
        place_randomly([1, 1], 2, 1, seed=-1)
