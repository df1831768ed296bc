r"""Water-filling: share a budget of copies so that the sum of p / sqrt(copies) is least.

One more copy of an item is worth p / (2 copies^(3/2)). Equal worth makes copies proportional to
p^(2/3), clipped to a floor and a cap, and the one unknown is the constant: the water level.
"""

import math
from bisect import bisect_left
from dataclasses import dataclass

import numpy as np

from cachelaws.core.arguments import FloatArray

#: Copies grow as this power of popularity.
POWER = 2 / 3
#: Copies this near to a bound, relatively, are tied with it; it is a few hundred rounding errors.
TIE = 1e-13


@dataclass(frozen=True)
class Filling:
    """A solved water-filling: item m gets clip(level * p_m^(2/3), floor, cap) copies.

    The level is infinite if the budget does not bind. An item tied with a bound counts as clipped.
    """

    level: float
    floor: float
    cap: float
    n_capped: int
    n_floored: int


class Vessel:
    """A popularity vector, sorted once so that it can be filled to several budgets."""

    def __init__(self, p: FloatArray) -> None:
        self.weights = p**POWER
        self.rising = np.sort(self.weights)
        # Added from the small end, so that a steep tail is not lost beside the head.
        self._below = np.zeros(p.size + 1)
        np.cumsum(self.rising, out=self._below[1:])
        self._n_zero = self._rank(0.0, "right")

    def _rank(self, weight: float, side: str = "left") -> int:
        return int(self.rising.searchsorted(weight, side))  # type: ignore[call-overload]

    def spare_used(self, level: float, floor: float, cap: float) -> float:
        """Copies above the floor, over all items, at a level above zero. Takes O(log M)."""
        low = self._rank(floor / level, "right")
        high = max(low, self._rank(cap / level))
        free = self._below.item(high) - self._below.item(low)
        above = level * free - floor * (high - low) if high > low else 0.0
        return above + (cap - floor) * (self.rising.size - high)

    def fill(self, floor: float, cap: float, budget: float) -> Filling:
        """Spend up to ``budget`` copies, given 0 <= floor <= cap and floor * M <= budget.

        Python integers keep the spare budget exact. Items of zero weight stay at the floor.
        """
        size, n_zero = self.rising.size, self._n_zero
        spare = budget - floor * size
        if spare >= (cap - floor) * (size - n_zero):
            return Filling(math.inf, floor, cap, size - n_zero, n_zero)
        if spare <= 0:
            return Filling(floor / self.rising.item(-1), floor, cap, 0, size)

        def first_to_reach(bound: float) -> int:
            """Rank of the lightest item that the budget lifts as far as ``bound``."""

            def affordable(rank: int) -> bool:
                return self.spare_used(bound / self.rising.item(rank), floor, cap) <= spare

            return bisect_left(range(size), True, n_zero, key=affordable)

        low = first_to_reach(floor) if floor > 0 else n_zero
        high = max(low, first_to_reach(cap))
        if high > low:
            left = budget - cap * (size - high) - floor * low
            level = left / float(self.rising[low:high].sum())
        elif high < size:
            level = cap / self.rising.item(high)
        else:
            level = floor / self.rising.item(-1)
        n_floored = self._rank(floor * (1 + TIE) / level, "right")
        n_capped = size - max(n_floored, self._rank(cap * (1 - TIE) / level))
        return Filling(level, floor, cap, n_capped, n_floored)

    def copies(self, filling: Filling) -> FloatArray:
        """Copies of each item, in the order of ``p``. Clipped items sit exactly on their bound."""
        floor, cap = float(filling.floor), float(filling.cap)
        if filling.level == math.inf:
            return np.where(self.weights > 0, cap, floor)
        copies = self.weights * filling.level
        np.clip(copies, floor, cap, out=copies)
        if filling.n_floored:
            edge = self.rising.item(filling.n_floored - 1)
            if edge * filling.level > floor:
                copies[self.weights <= edge] = floor
        if filling.n_capped:
            edge = self.rising.item(-filling.n_capped)
            if edge * filling.level < cap:
                copies[self.weights >= edge] = cap
        return copies
