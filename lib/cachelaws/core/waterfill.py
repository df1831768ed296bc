r"""Water-filling: share a budget of copies so that the sum of p / sqrt(copies) is least.

One more copy of an item is worth p / (2 copies^(3/2)). Equal worth makes copies proportional to
p^(2/3), clipped to a floor and a cap, and the one unknown is the constant: the water level.
"""

import math
from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from cachelaws.core.arguments import FloatArray

#: Copies grow as this power of popularity.
POWER = 2 / 3
#: Copies this near to a bound, relatively, are tied with it; it is a few hundred rounding errors.
TIE = 1e-13
#: Weights are sorted in runs of this many, which stay in the processor's cache, and never merged.
_RUN = 2**20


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


class _Run:
    """Some of the weights in rising order, with their running sums."""

    def __init__(self, weights: FloatArray) -> None:
        self.rising = np.sort(weights)
        # Added from the small end, so that a steep tail is not lost beside the head.
        self._below = np.zeros(weights.size + 1)
        np.cumsum(self.rising, out=self._below[1:])

    def at_most(self, weight: float) -> int:
        return int(self.rising.searchsorted(weight, "right"))

    def under(self, weight: float) -> int:
        return int(self.rising.searchsorted(weight))

    def first(self, holds: Callable[[float], bool]) -> int:
        """Rank of the lightest positive weight that meets a condition, as all heavier ones do."""
        rising = self.rising
        return bisect_left(
            range(rising.size), True, self.at_most(0), key=lambda k: holds(rising.item(k))
        )

    def spare_used(self, level: float, floor: float, cap: float) -> float:
        """Copies above the floor at a level above zero."""
        low = self.at_most(floor / level)
        high = max(low, self.under(cap / level))
        free = self._below.item(high) - self._below.item(low)
        above = level * free - floor * (high - low) if high > low else 0.0
        return above + (cap - floor) * (self.rising.size - high)


class Vessel:
    """A popularity vector, sorted once so that it can be filled to several budgets."""

    def __init__(self, p: FloatArray) -> None:
        self.weights = p**POWER
        self._runs = [_Run(self.weights[k : k + _RUN]) for k in range(0, p.size, _RUN)]

    def _at_most(self, weight: float) -> int:
        return sum(run.at_most(weight) for run in self._runs)

    def _under(self, weight: float) -> int:
        return sum(run.under(weight) for run in self._runs)

    def fill(self, floor: float, cap: float, budget: float) -> Filling:
        """Spend up to ``budget`` copies, given 0 <= floor <= cap and floor * M <= budget.

        Python integers keep the spare budget exact. Items of zero weight stay at the floor.
        """
        size, n_zero = self.weights.size, self._at_most(0)
        heaviest = max(run.rising.item(-1) for run in self._runs)
        spare = budget - floor * size
        if spare >= (cap - floor) * (size - n_zero):
            return Filling(math.inf, floor, cap, size - n_zero, n_zero)
        if spare <= 0:
            return Filling(floor / heaviest, floor, cap, 0, size)

        def reaches(bound: float, weight: float) -> bool:
            """Whether the budget lifts an item of this weight as far as ``bound``."""
            return sum(run.spare_used(bound / weight, floor, cap) for run in self._runs) <= spare

        left, free, lightest_capped = budget, 0.0, heaviest
        for run in self._runs:
            low = run.first(partial(reaches, floor)) if floor > 0 else run.at_most(0)
            high = max(low, run.first(partial(reaches, cap)))
            left -= cap * (run.rising.size - high) + floor * low
            free += float(run.rising[low:high].sum())
            if high < run.rising.size:
                lightest_capped = min(lightest_capped, run.rising.item(high))
        if free:
            level = left / free
        else:
            level = cap / lightest_capped if reaches(cap, heaviest) else floor / heaviest
        n_floored = self._at_most(floor * (1 + TIE) / level)
        n_capped = size - max(n_floored, self._under(cap * (1 - TIE) / level))
        return Filling(level, floor, cap, n_capped, n_floored)

    def copies(self, filling: Filling) -> FloatArray:
        """Copies of each item, in the order of ``p``. Clipped items sit exactly on their bound."""
        level, floor, cap = filling.level, float(filling.floor), float(filling.cap)
        if level == math.inf:
            return np.where(self.weights > 0, cap, floor)
        copies = self.weights * level
        np.clip(copies, floor, cap, out=copies)
        # Only if some item is within rounding of a bound is another pass needed.
        if self._under(floor * (1 - TIE) / level) < filling.n_floored:
            copies[self.weights <= floor * (1 + TIE) / level] = floor
        if self.weights.size - self._at_most(cap * (1 + TIE) / level) < filling.n_capped:
            copies[self.weights >= cap * (1 - TIE) / level] = cap
        return copies
