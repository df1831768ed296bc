"""The diamond of LRU caches in plain Python: the baseline for ``simulate_lru_network``."""

import random
import statistics
from collections import OrderedDict
from collections.abc import Sequence


def plain_lru_network(
    p: Sequence[float], radius: int, cache_size: int, n_requests: int, n_warm: int, seed: int = 0
) -> tuple[float, float]:
    """Mean hops per request after a warm-up, and its standard error from 32 batches."""
    rng = random.Random(seed)
    span = range(-radius, radius + 1)
    nodes = [(u, v) for u in span for v in span if 0 < abs(u) + abs(v) <= radius]
    popular = sorted(range(len(p)), key=lambda item: p[item])[-cache_size:]
    caches = {node: OrderedDict.fromkeys(popular) for node in nodes}

    def mean_hops(count: int) -> float:
        hops = 0
        items = rng.choices(range(len(p)), p, k=count)
        for item, (u, v) in zip(items, rng.choices(nodes, k=count), strict=True):
            while u or v:
                cache = caches[u, v]
                if item in cache:
                    cache.move_to_end(item)
                    break
                cache.popitem(last=False)
                cache[item] = None
                if rng.random() * (abs(u) + abs(v) - 1) < abs(v) - 0.5:
                    v += 1 if v < 0 else -1
                else:
                    u += 1 if u < 0 else -1
                hops += 1
        return hops / max(count, 1)

    mean_hops(n_warm)
    means = [mean_hops(n_requests // 32) for _ in range(32)]
    return statistics.fmean(means), statistics.stdev(means) / len(means) ** 0.5
