"""LRU replay by libcachesim's C loop: the baseline for ``replay_lru``."""

from pathlib import Path

import libcachesim
import numpy as np
from numpy.typing import NDArray

#: libcachesim's own binary record, which it maps into memory and reads without parsing.
_RECORD = np.dtype([("time", "<u4"), ("item", "<u8"), ("size", "<u4"), ("next", "<i8")])


def write_trace(requests: NDArray[np.int64], path: Path) -> None:
    """Store the requests as objects of size 1. This step is not timed."""
    records = np.zeros(requests.size, dtype=_RECORD)
    records["item"], records["size"], records["next"] = requests + 1, 1, -1
    records.tofile(path)


def libcachesim_hits(path: Path, n_requests: int, cache_size: int) -> int:
    """The hits of a cold LRU cache on a trace from :func:`write_trace`."""
    reader = libcachesim.TraceReader(str(path), libcachesim.TraceType.ORACLE_GENERAL_TRACE)
    # The default table has 2^24 buckets; one that fits the cache stays in the processor's.
    cache = libcachesim.LRU(cache_size, hashpower=cache_size.bit_length() + 3)
    miss_ratio, _ = cache.process_trace(reader)
    return n_requests - round(miss_ratio * n_requests)
