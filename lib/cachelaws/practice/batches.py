"""Standard errors of a long run, from the scatter of its consecutive batches."""

from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from cachelaws.core.arguments import whole

N_BATCHES = 32
#: Most requests in one run.
MAX_REQUESTS = 10**9


def run_length(n_requests: object) -> int:
    """The argument ``n_requests``: at least one for each batch."""
    return whole("n_requests", n_requests, N_BATCHES, MAX_REQUESTS)


def batch_sizes(n_requests: int) -> list[int]:
    """The requests in each batch of a run."""
    cuts = [n_requests * k // N_BATCHES for k in range(N_BATCHES + 1)]
    return [end - start for start, end in pairwise(cuts)]


def mean_and_error(totals: ArrayLike, sizes: list[int]) -> tuple[float, float]:
    """The mean per request of a total that each batch counted, and its standard error."""
    counted = np.asarray(totals, dtype=np.float64)
    spread = np.std(counted / sizes, ddof=1)
    return float(counted.sum()) / sum(sizes), float(spread) / len(sizes) ** 0.5
