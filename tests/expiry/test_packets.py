import math

import numpy as np
import pytest

from cachelaws import expiry
from cachelaws.expiry import packets


def near(estimate, expected):
    return abs(estimate.mean - expected) < 4 * estimate.stderr < 0.05 * expected


@pytest.mark.parametrize("rho", [0.5, [1, 0.9, 0.2, 0, 0.7, 0.4]])
def test_a_stable_network_carries_the_computed_loads(rho):
    rate = 0.7 * expiry.schedule_limit(5, rho)
    run = expiry.simulate_packets(5, rho, rate, n_slots=100_000)
    assert near(run.throughput, rate)
    assert near(run.hops_per_slot, 60 * rate * expiry.mean_hops(5, rho))
    passed = rate * expiry.link_loads(5, rho)[1:] * [4, 2, 3 / 2, 4 / 3, 5 / 4]
    assert run.sent == pytest.approx([*passed, 0], rel=0.06)
    assert run.server_queue.shape == (100_000,)
    assert run.server_queue.max() < 40


def test_an_overloaded_server_sends_once_a_frame_and_queues_the_rest():
    run = expiry.simulate_packets(3, 0, 0.1, n_slots=20_000)
    assert run.sent[0] == 0.2
    assert run.throughput.mean == pytest.approx(0.2 / 24, rel=0.002)
    growth = (run.server_queue[-1] - run.server_queue[0]) / 20_000
    assert growth == pytest.approx(2.4 - 0.2, rel=0.02)


def test_delay_of_one_queue_served_once_a_frame():
    # 3 slots to reach a turn and be sent, and the mean wait of a queue with binomial batches.
    load = 20 * 0.025
    run = expiry.simulate_packets(1, 0, 0.025, n_slots=400_000)
    assert near(run.delay, 3 + 5 * load * (19 / 20) / (2 * (1 - load)))


@pytest.mark.parametrize(("frame", "k"), [(5, 1), (13, 2), (25, 3), (41, 4)])
def test_each_frame_allows_exactly_its_guard(frame, k):
    options = {"n_slots": 300, "frame": frame}
    run = expiry.simulate_packets(12, 0.3, 0.5, guard=k * math.sqrt(2) - 1, **options)
    assert run.sent[0] == pytest.approx(1 / frame, abs=1 / 300)
    with pytest.raises(ValueError, match=r"guard .* collision in slot"):
        expiry.simulate_packets(12, 0.3, 0.5, guard=k * math.sqrt(2) - 0.999, **options)


def test_a_careless_schedule_collides_even_without_a_guard(monkeypatch):
    monkeypatch.setitem(packets._SCHEDULES, 5, 1)
    with pytest.raises(ValueError, match="collision"):
        expiry.simulate_packets(8, 0.3, 0.5, guard=0)


def test_rays_cover_each_level_evenly():
    bearings = (np.arange(240) + 0.5) / 60
    for level in (1, 2, 3, 5):
        nodes, counts = np.unique([packets._node(b, level) for b in bearings], return_counts=True)
        assert nodes.tolist() == list(
            range(1 + 2 * level * (level - 1), 1 + 2 * level * (level + 1))
        )
        assert set(counts) == {60 // level}


def test_full_caches_send_nothing():
    run = expiry.simulate_packets(3, 1, 1, guard=0)
    assert (run.throughput.mean, run.hops_per_slot.mean) == (1, 0)
    assert math.isnan(run.delay.mean)


def test_an_endless_backlog_is_refused(monkeypatch):
    monkeypatch.setattr(packets, "MAX_BACKLOG", 10_000)
    with pytest.raises(ValueError, match=r"rate .* memory"):
        expiry.simulate_packets(5, 0, 1)
