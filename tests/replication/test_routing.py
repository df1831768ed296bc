"""Routing, against a node-by-node walk and an enumeration of copy counts."""

import itertools
from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cachelaws.replication.routing import cut_bound, hop_distances, link_loads


def hops_by_definition(caches, item):
    side = len(caches)
    copies = np.argwhere((caches == item).any(axis=2))
    gaps = np.abs(np.indices((side, side))[..., None] - copies.T[:, None, None, :])
    return np.minimum(gaps, side - gaps).sum(axis=0).min(axis=-1)


def walk(caches, p):
    """Move all the requests one hop at a time until they have arrived."""
    side = len(caches)
    loads = np.zeros((2, side, side))
    for item in np.flatnonzero(p):
        hops = hops_by_definition(caches, item)
        travelling = dict.fromkeys(np.ndindex(side, side), p[item] / sum(p))
        while travelling:
            onward = Counter()
            for (i, j), rate in travelling.items():
                up, left = (i - 1) % side, (j - 1) % side
                ways = [
                    (((i + 1) % side, j), (0, i, j)),
                    ((i, (j + 1) % side), (1, i, j)),
                    ((up, j), (0, up, j)),
                    ((i, left), (1, i, left)),
                ]
                ways = [(node, link) for node, link in ways if hops[node] < hops[i, j]]
                for node, link in ways:
                    onward[node] += rate / len(ways)
                    loads[link] += rate / len(ways)
            travelling = onward
    return loads


def random_case(side, cache_size, seed):
    """Caches with empty slots, repeats and single copies, and weights of 0 for absent items."""
    random = np.random.default_rng(seed)
    caches = (12 * random.random((side, side, cache_size)) ** 3).astype(int)
    caches[random.random(caches.shape) < random.random()] = -1
    caches[0, 0, 0] = 3
    return caches, random.random(12) * np.isin(np.arange(12), caches)


@given(st.integers(1, 9), st.integers(1, 3), st.integers(0, 10**6))
def test_loads_and_hops_match_a_walk(side, cache_size, seed):
    caches, p = random_case(side, cache_size, seed)
    before = caches.copy(), p.copy()
    assert link_loads(caches, p) == pytest.approx(walk(caches, p), abs=1e-12)
    assert np.array_equal(hop_distances(caches, 3), hops_by_definition(caches, 3))
    assert np.array_equal(caches, before[0]) and np.array_equal(p, before[1])


@pytest.mark.parametrize("side", [16, 31, 67, 190])
def test_total_load_is_total_hops_across_batches(side):
    caches = np.full(side * side, -1)
    nodes = np.random.default_rng(side).permutation(side * side)[:75]
    caches[nodes] = np.arange(75) % 40
    caches = caches.reshape(side, side, 1)
    p = np.arange(1, 41) / 820
    hops = [hops_by_definition(caches, item).sum() for item in range(40)]
    assert link_loads(caches, p).sum() == pytest.approx(p @ hops, rel=1e-12)


def test_lists_and_narrow_integers_are_accepted():
    caches = [[[0], [1]], [[1], [0]]]
    for form in (caches, np.array(caches, dtype=np.uint8)):
        assert link_loads(form, [3, 1]).tolist() == [[[0.25] * 2] * 2] * 2


@pytest.mark.parametrize(
    ("caches", "p", "error", "words"),
    [
        ([[0, 1], [1, 0]], [1, 1], ValueError, "caches must have shape"),
        (np.zeros((2, 3, 1), int), [1], ValueError, "caches must have shape"),
        (np.zeros((2, 2, 0), int), [1], ValueError, "caches must have shape"),
        ([[[0], [0, 1]]], [1], ValueError, "caches must be a rectangular"),
        ([[[0.0]]], [1], TypeError, "caches must hold whole"),
        ([[[0, -2]]], [1], ValueError, "caches must be at least -1"),
        ([[[0, 1]]], [1], ValueError, "caches holds item 1"),
        ([[[0, -1]]], [1, 1], ValueError, "no copy of item 1"),
        ([[[0]]], [np.nan], ValueError, "p must"),
        (np.broadcast_to(0, (1025, 1025, 1)), [1], ValueError, "side of caches"),
        (np.broadcast_to(0, (1000, 1000, 101)), [1], ValueError, "caches is too large"),
        (np.broadcast_to(0, (1024, 1024, 1)), np.ones(1025), ValueError, "caches and p give"),
    ],
)
def test_link_loads_refuses(caches, p, error, words):
    with pytest.raises(error, match=words):
        link_loads(caches, p)


@pytest.mark.parametrize(("item", "words"), [(-1, "item must be"), (1, "no copy of item 1")])
def test_hop_distances_refuses(item, words):
    with pytest.raises(ValueError, match=words):
        hop_distances([[[0, -1]]], item)


@given(
    st.lists(st.integers(0, 30), min_size=1, max_size=4).filter(any),
    st.integers(4, 9),
    st.integers(1, 3),
)
def test_cut_bound_matches_every_share_of_the_slots(weights, n_nodes, cache_size):
    p = np.array(weights) / sum(weights)
    shares = np.array(list(itertools.product(range(1, n_nodes + 1), repeat=p.size)))
    shares = shares[shares.sum(axis=1) <= n_nodes * cache_size]
    best = (p * (n_nodes - shares) / (4 * shares)).max(axis=1).min()
    assert cut_bound(weights, n_nodes, cache_size) == pytest.approx(best, rel=1e-12, abs=1e-15)


def test_cut_bound_refuses():
    with pytest.raises(ValueError, match="1 slot is missing"):
        cut_bound([1] * 5, 4, 1)
    with pytest.raises(ValueError, match="n_nodes"):
        cut_bound([1, 1], 10**13, 1)
