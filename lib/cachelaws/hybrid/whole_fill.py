"""Water-filling in whole numbers, at a cost that does not grow with the number of copies.

Buying copies in the order of their gain is exact, because an item's gains fall. At water level t,
that order has bought copy k + 1 of an item once t p^(2/3) passes a mark between k + 0.42 and
k + 0.5. So the answer is a rounded real filling, whose budget is within 0.6 M of ours. Two real
fillings therefore bracket it, and only the O(M) copies between them have to be compared.
"""

import numpy as np
from numpy.typing import NDArray

from cachelaws.core.arguments import FloatArray, IntArray
from cachelaws.core.waterfill import Vessel

#: Copies priced at a time, so that the temporaries stay in the processor's cache.
_BLOCK = 2**15


def fill_whole(vessel: Vessel, floor: int, cap: int, budget: int) -> IntArray:
    """:meth:`Vessel.fill` in whole copies, with floor >= 1. A tie goes to the earlier item."""
    reach = 3 * vessel.weights.size // 5 + 2

    def rounded(real_budget: int, offset: float) -> IntArray:
        copies = vessel.copies(vessel.fill(floor, cap, real_budget))
        copies += offset
        return copies.astype(np.int64)

    ends = rounded(budget + reach, 0.6)
    if ends.sum() <= budget:
        return ends
    copies = rounded(budget - reach, 0.48)
    wanted = budget - int(copies.sum())
    if wanted == 0:
        return copies
    ends -= copies
    np.cumsum(ends, out=ends)  # the undecided copies stand in one row, and item m's stop at ends[m]
    chosen = _cheapest(_prices(vessel.weights, copies, ends), wanted)
    bought = np.zeros(chosen.size + 1, dtype=np.int32)
    np.cumsum(chosen, out=bought[1:])
    so_far = bought[ends.astype(np.intp, copy=False)]
    copies += so_far
    copies[1:] -= so_far[:-1]
    return copies


def _prices(weights: FloatArray, copies: IntArray, ends: IntArray) -> FloatArray:
    """Gain^(-2/3) of each undecided copy, the gain of copy k + 1 being p/sqrt(k) - p/sqrt(k+1)."""
    prices = np.empty(int(ends[-1]))
    for start in range(0, prices.size, _BLOCK):
        places = np.arange(start, min(start + _BLOCK, prices.size), dtype=np.int64)
        first, last = ends.searchsorted(places[[0, -1]], "right")
        lengths = np.diff(ends[first:last], prepend=start, append=start + places.size)
        item = np.repeat(np.arange(first, last + 1), lengths.astype(np.intp))
        begins = np.where(item > 0, ends[item - 1], 0)
        k = (copies[item] + places - begins).astype(np.float64)
        product = k * (k + 1)
        cubed = product * (2 * k + 1 + 2 * np.sqrt(product))
        prices[start : start + _BLOCK] = np.cbrt(cubed) / weights[item]
    return prices


def _cheapest(prices: FloatArray, count: int) -> NDArray[np.bool_]:
    """Which are the ``count`` lowest prices. A tie goes to the earlier place."""
    dearest = np.partition(prices, count - 1)[count - 1]
    chosen = prices < dearest
    chosen[np.flatnonzero(prices == dearest)[: count - np.count_nonzero(chosen)]] = True
    return chosen
