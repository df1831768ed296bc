import math
from collections import Counter

import numpy as np
import pytest

from cachelaws import expiry

RHO = [1, 0.1, 0.6, 0, 0.3, 0.8]


def flows(rho):
    """Push every node's requests inwards by balanced routing; return what each passes on."""
    radius, arriving, passed = len(rho) - 1, Counter(), {}
    span = range(-radius, radius + 1)
    for level in range(radius, 0, -1):
        for u, v in [(u, v) for u in span for v in span if abs(u) + abs(v) == level]:
            passed[u, v] = flow = (1 - rho[level]) * (1 + arriving[u, v])
            in_v = (abs(v) - 0.5) / (level - 1) if u and v else float(v != 0)
            arriving[u, v - np.sign(v)] += flow * in_v
            arriving[u - np.sign(u), v] += flow * (1 - in_v)
    return passed, arriving


def test_loads_match_flows_node_by_node():
    passed, arriving = flows(RHO)
    loads = expiry.link_loads(5, RHO)
    assert loads[0] == 0
    for (u, v), flow in passed.items():
        assert loads[abs(u) + abs(v)] == pytest.approx(flow)
    assert 4 * expiry.server_load(5, RHO) == pytest.approx(arriving[0, 0])
    assert expiry.interference_limit(5, RHO) == pytest.approx(5 / sum(passed.values()))


@pytest.mark.parametrize("rho", [RHO, [1, 1, 0, 0], [1, 0.5, 1, 0, 0, 0]])
def test_the_busiest_sender_sets_the_schedules_limit(rho):
    busiest = max(flows(rho)[1].values())
    assert expiry.schedule_limit(len(rho) - 1, rho) == pytest.approx(1 / (5 * busiest))
    assert expiry.schedule_limit(len(rho) - 1, rho, frame=13) == pytest.approx(1 / (13 * busiest))


def test_ring_search_by_hand():
    assert expiry.server_load(3, 0.5, "ring") == pytest.approx(1 / 2 + 2 / 2**5 + 3 / 2**13)
    assert expiry.interference_limit(2, 0.5, "ring") == pytest.approx(2 / (12 / 2 + 8 / 32))


def test_full_caches_set_no_limit():
    assert expiry.interference_limit(3, 1) == expiry.schedule_limit(3, 1) == math.inf
