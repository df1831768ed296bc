import numpy as np
import pytest

from cachelaws import expiry
from cachelaws.expiry import snapshots


def agrees(mean, stderr, expected):
    return abs(mean - expected) < 4 * stderr < 0.1 * expected


@pytest.mark.parametrize("rho", [0.1, 0.7, [1, 0, 0.5, 0.1, 0.3, 0, 0.9]])
def test_path_search_on_the_diamond(rho):
    run = expiry.simulate_grid(6, rho, n_snapshots=8000)
    assert agrees(run.mean_hops, run.stderr, expiry.mean_hops(6, rho))
    assert agrees(run.server_load.mean, run.server_load.stderr, expiry.server_load(6, rho))


@pytest.mark.parametrize("shape", ["diamond", "square"])
@pytest.mark.parametrize("ties", ["server", "cache"])
def test_ring_search_matches_rings_cut_by_the_edge(shape, ties):
    points = np.indices((9, 9)).reshape(2, -1).T - 4
    far = abs(points).sum(axis=1)
    keep = (far > 0) & ((far <= 4) | (shape == "square"))
    apart = abs(points[keep, None] - points[keep]).sum(axis=2)
    rows = list(zip(apart, far[keep], strict=True))
    hops = np.mean([sum(0.95 ** np.sum(row <= k) for k in range(d)) for row, d in rows])
    load = sum(0.95 ** np.sum(row < d + (ties == "cache")) for row, d in rows) / 4
    run = expiry.simulate_grid(4, 0.05, "ring", shape=shape, ties=ties, n_snapshots=10_000)
    assert agrees(run.mean_hops, run.stderr, hops)
    assert agrees(run.server_load.mean, run.server_load.stderr, load)


def test_ring_search_finds_the_nearest_copy():
    full = np.random.default_rng(0).random((3, 9, 9)) < 0.06
    points = np.indices((9, 9)).reshape(2, -1).T
    for copies, hops in zip(full, snapshots._ring_search(full), strict=True):
        nearest = abs(points[:, None] - np.argwhere(copies)).sum(axis=2).min(axis=1)
        assert hops.ravel().tolist() == nearest.tolist()


def test_paths_cross_the_nodes_of_a_level_equally_often():
    rng, levels = np.random.default_rng(0), snapshots._levels(4)
    for node in [(4, 6), (5, 5), (2, 4), (3, 5)]:
        full = np.zeros((4000, 9, 9), bool)
        full[:, *node] = True
        stopped = snapshots._path_search(full, rng)[:, levels == 4] < 4
        assert stopped.mean() == pytest.approx(1 / 8, rel=0.04)


def test_path_search_on_the_square():
    far = snapshots._levels(5).ravel()
    run = expiry.simulate_grid(5, 0.2, shape="square", n_snapshots=4000)
    assert agrees(run.mean_hops, run.stderr, expiry.level_hops(10, 0.2)[far].sum() / 120)


@pytest.mark.parametrize("own_cell", [True, False])
@pytest.mark.parametrize("rho", [0.02, 0.4])
def test_scattered_nodes(rho, own_cell):
    run = expiry.simulate_scattered(300, rho, own_cell=own_cell, n_snapshots=3000)
    assert agrees(run.mean_hops, run.stderr, expiry.scattered_hops(300, rho, own_cell=own_cell))
    load = expiry.scattered_server_load(300, rho)
    assert agrees(run.server_load.mean, run.server_load.stderr, load)


def test_the_standard_error_of_four_coins():
    assert expiry.simulate_grid(1, 0.5, n_snapshots=40_000).stderr == pytest.approx(1 / 800, 0.02)


def test_seeds():
    assert len({expiry.simulate_grid(3, 0.2, seed=seed) for seed in (1, 1, 2)}) == 2
    assert len({expiry.simulate_scattered(99, 0.2, seed=seed) for seed in (1, 1, 2)}) == 2
