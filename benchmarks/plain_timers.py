"""The model of ``cachelaws.expiry.simulate`` in plain Python, as the baseline for its speed.

It is written as one would without numpy or numba, and is not slowed on purpose. Like the library,
it keeps the time at which each cache empties instead of a heap of events, and it serves as many
requests, in the warm-up and between batches too. Unlike the library, it measures only hops.
"""

import math
import random
import statistics

BATCHES = 32


def step_inwards(u: int, v: int, rng: random.Random) -> tuple[int, int]:
    """The next node towards the server, chosen so that a level's nodes carry equal flows."""
    if rng.random() * (abs(u) + abs(v) - 1) < abs(v) - 0.5:
        return u, v - 1 if v > 0 else v + 1
    return u - 1 if u > 0 else u + 1, v


def simulate(
    radius: int,
    request_rate: float,
    lifetime: float,
    store: str = "requester",
    n_requests: int = 10**6,
    seed: int = 0,
) -> tuple[float, float]:
    """Mean hops per request, and its standard error from batch means."""
    rng = random.Random(seed)
    span = range(-radius, radius + 1)
    nodes = [(u, v) for u in span for v in span if 0 < abs(u) + abs(v) <= radius]
    ends = dict.fromkeys(nodes, 0.0)
    total_rate, on_path, now = request_rate * len(nodes), store == "path", 0.0

    def run(count: int) -> int:
        """Serve that many requests, and return their hops."""
        nonlocal now
        hops = 0
        for _ in range(count):
            now += rng.expovariate(total_rate)
            node = requester = rng.choice(nodes)
            while node != (0, 0):
                full = ends[node] > now
                if on_path:
                    ends[node] = now + lifetime
                if full:
                    break
                node = step_inwards(*node, rng)
                hops += 1
            if node != requester and not on_path:
                ends[requester] = now + lifetime * rng.expovariate(1)
        return hops

    per_life = request_rate * lifetime
    run(math.ceil(len(nodes) * min(12 * per_life, 10 + 2 * per_life, 40)))
    sizes = [(n_requests + batch) // BATCHES for batch in range(BATCHES)]
    spacing = min(math.ceil(len(nodes) * min(4 * per_life, 2)), 16 * sizes[0])
    means = []
    for size in sizes:
        run(spacing - sizes[0])  # keeps short batches independent; nothing if they are long
        means.append(run(size) / size)
    return statistics.fmean(means, sizes), statistics.stdev(means) / math.sqrt(BATCHES)
