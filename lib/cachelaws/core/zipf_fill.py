"""Water-filling for Zipf weights with no arrays: each block of items is one power sum."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Context, Decimal, localcontext
from fractions import Fraction
from typing import Generic

from cachelaws.core import waterfill
from cachelaws.core.power_sums import Number, scaled_sum

#: Doubles decide which items are capped only while the deciding margin is wider than this.
_SAFE_MARGIN = 1e-9
#: Doubles lose as many digits to cancellation as the number of capped items or 1 / exponent has.
_SAFE_CANCELLATION = 10**4
#: The first floored item is found to one part in this many, so exactly if its rank is smaller.
_RESOLUTION = 10**13


@dataclass(frozen=True)
class ZipfFilling:
    """A solved water-filling: capped items, then free items, then items at the floor.

    A free item m has ``top * ((n_capped + 1) / m) ** decay`` copies; ``top`` is 0 if none is free.
    ``excess`` is the sum of p (sqrt(cap / copies) - 1). A tie with a bound counts as clipped.
    """

    n_capped: int
    n_floored: int
    top: float
    decay: float
    excess: float


def fill_zipf(
    n_items: int, exponent: float, floor: int, cap: int, budget: int, *, exact: bool = True
) -> ZipfFilling:
    """Spend up to ``budget`` copies, given 1 <= floor <= cap and floor * n_items <= budget.

    Unless ``exact``, it keeps to doubles: quicker where very many items are capped, but then
    ``n_capped`` is rounded, and an ``excess`` near zero has lost digits.
    """
    decay = exponent * waterfill.POWER
    if budget >= cap * n_items:
        return ZipfFilling(n_items, 0, 0.0, decay, 0.0)
    if budget == floor * n_items:
        return ZipfFilling(0, n_items, 0.0, decay, _root_above_one(cap, floor))
    if exponent == 0:
        return ZipfFilling(0, 0, budget / n_items, 0.0, _root_above_one(cap * n_items, budget))
    most_capped = (budget - floor * n_items) // (cap - floor)
    cancellation = max(most_capped, cap * n_items // (cap * n_items - budget))
    if not exact or max(cancellation, 1 / exponent) <= _SAFE_CANCELLATION:
        quick = _Problem(n_items, exponent, decay, floor, cap, budget, waterfill.TIE)
        filling = quick.solve()
        if not exact or quick.margin > _SAFE_MARGIN:
            return filling
    digits = 30 + len(str(cancellation)) + max(0, -math.floor(math.log10(exponent)))
    power = Fraction(waterfill.POWER).limit_denominator(1000)
    with localcontext(Context(prec=digits + 25)):
        tau = Decimal(exponent)
        s = tau * power.numerator / power.denominator
        return _Problem(n_items, tau, s, floor, cap, budget, Decimal(10) ** -digits).solve()


def _root_above_one(large: int, small: int) -> float:
    """sqrt(large / small) - 1, without cancellation."""
    return (large - small) / small / (math.sqrt(large / small) + 1)


def _last_true(holds: Callable[[int], bool], low: int, high: int, exact: bool) -> int:
    """Largest rank in low..high at which a falling condition holds; it is taken to hold at low."""
    high += 1
    while high - low > (1 if exact else max(1, low // _RESOLUTION)):
        middle = math.isqrt((low + 1) * high) if high > 4 * (low + 1) else (low + high) // 2
        low, high = (middle, high) if holds(middle) else (low, middle)
    return low


@dataclass
class _Problem(Generic[Number]):
    """One instance, in doubles or in decimals. Counts of copies stay exact integers."""

    n_items: int
    tau: Number
    s: Number
    floor: int
    cap: int
    budget: int
    tie: Number
    margin: float = math.inf

    def spare(self, n_capped: int) -> int:
        return self.budget - self.floor * self.n_items - n_capped * (self.cap - self.floor)

    def last_above_floor(self, capped: int) -> int:
        """The last item above the floor when item ``capped`` just reaches the cap."""
        number = type(self.s)
        ratio = number(self.cap) / self.floor
        if math.log(ratio) > float(self.s) * (math.log(self.n_items / capped) + 1):
            return self.n_items
        return min(self.n_items, int(capped * ratio ** (1 / self.s)))

    def reaches_cap(self, item: int) -> bool:
        last = max(item, self.last_above_floor(item))
        second = self.cap * (type(self.s)(item) / (item + 1)) ** self.s
        needed = second * scaled_sum(self.s, item + 1, last)
        available = self.spare(item) + self.floor * (last - item)
        if last > item:
            self.margin = min(self.margin, abs(float(needed / available) - 1))
        return needed <= available * (1 + self.tie)

    def clears_floor(self, item: int, n_capped: int) -> bool:
        top = self.floor * (type(self.s)(item) / (n_capped + 1)) ** self.s
        needed = top * scaled_sum(self.s, n_capped + 1, item)
        return needed * (1 + self.tie) < self.spare(n_capped) + self.floor * (item - n_capped)

    def solve(self) -> ZipfFilling:
        number = type(self.s)
        n_capped = _last_true(self.reaches_cap, 0, self.spare(0) // (self.cap - self.floor), True)
        first = n_capped + 1
        # With no spare copy left, nothing is free; with one, item ``first`` certainly is.
        last = n_capped
        if self.spare(n_capped):
            reach = min(self.n_items, self.last_above_floor(first) + 1)
            last = _last_true(lambda item: self.clears_floor(item, n_capped), first, reach, False)
            if (reach - last) * _RESOLUTION < last and self.clears_floor(reach, n_capped):
                last = reach

        def share(start: int, stop: int) -> Number:
            half = number(start) ** (-self.tau / 2)
            return half * scaled_sum(self.tau, start, stop) * half

        top = excess = number(0)
        if last >= first:
            free = self.spare(n_capped) + self.floor * (last - n_capped)
            top = free / scaled_sum(self.s, first, last)
            # p_m / sqrt(copies) falls as m^(s/2 - tau).
            roots = number(first) ** -self.tau * scaled_sum(self.tau - self.s / 2, first, last)
            excess = (self.cap / top) ** number(0.5) * roots - share(first, last)
        excess += number(_root_above_one(self.cap, self.floor)) * share(last + 1, self.n_items)
        excess /= share(1, self.n_items)
        return ZipfFilling(n_capped, self.n_items - last, float(top), float(self.s), float(excess))
