"""Lay copies out on a torus: each item on a lattice, shifted to spare the busy links."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cachelaws.core.arguments import FloatArray, IntArray
from cachelaws.replication.routing import BoolArray, Indices, neighbours, unit_loads

__all__: list[str] = []

#: Scores this near, relatively, are tied, so that every processor makes the same choice.
TIE = 1e-7
#: Lattices that are routed to find the best one for a number of copies.
_RIVALS = 6
#: The most popular items, which make the highest peaks, try every rival in place.
_LEADERS = 8
#: A link's price grows e-fold with each 1/_STEEPNESS of the expected mean load.
_STEEPNESS = 20.0
#: Prices span at most e to this power, well within the precision of a Fourier transform.
_PRICE_RANGE = 12.0


def first_least(scores: NDArray[Any]) -> int:
    """Index of the first score that is tied with the least."""
    least = scores.min()
    return int(np.argmax(scores <= least + TIE * abs(least)))


def _lattices(count: int) -> list[tuple[int, int]]:
    """Lattices of ``count`` points on the unit torus, the most widely spaced first.

    A lattice (rows, skew) has equally spaced rows, each shifted by skew/count from the last.
    """
    found = []
    for rows in (np.flatnonzero(count % np.arange(1, count + 1) == 0) + 1).tolist():
        skews = np.arange(min(rows // 2, 1000) + 1)
        apart = np.arange(1, int(rows * math.sqrt(2 / count)) + 2)[:, None]
        across = apart * skews % rows
        gaps = (apart * (count // rows) + np.minimum(across, rows - across)).min(axis=0)
        found += [(-min(gap, rows), rows, skew) for skew, gap in enumerate(gaps.tolist())]
    return [(rows, skew) for _, rows, skew in sorted(found)]


def patterns(side: int, copies: int, *, tiling: bool = False) -> BoolArray:
    """A stack of a few even ways to spread ``copies`` over a torus of any side.

    With ``tiling``, which needs ``copies`` to divide N, only those whose shifts tile the torus.
    """
    n_nodes = side * side
    if copies == 0:
        return np.zeros((1, side, side), dtype=bool)
    if 2 * copies > n_nodes:
        return ~patterns(side, n_nodes - copies)
    lattices = _lattices(copies)
    exact = [
        (rows, skew)
        for rows, skew in lattices
        if side % rows == side * rows % copies == side * skew % copies == 0
    ]
    rivals = exact[:_RIVALS] if tiling else exact[: _RIVALS // 2] + lattices[:_RIVALS]
    points = np.arange(copies, dtype=np.int64)
    stack = []
    for rows, skew in dict.fromkeys(rivals):
        row, along = np.divmod(points, copies // rows)
        marks = np.zeros((side, side), dtype=bool)
        marks[row * side // rows, (along * rows + row * skew) % copies * side // copies] = True
        if marks.sum() == copies:  # rounding to the grid can merge the points of a dense lattice
            stack.append(marks)
    if not stack or (3 * copies > n_nodes and not tiling):
        black = np.flatnonzero(np.indices((side, side)).sum(axis=0) % 2 == 0)
        marks = np.zeros((side, side), dtype=bool)
        marks.flat[black[points * black.size // copies]] = True
        stack.append(marks)
    return np.array(stack)


class _Torus:
    """A torus that is being filled, with the load of what it holds so far."""

    def __init__(self, side: int, cache_size: int, steepness: float) -> None:
        self.side, self.steepness = side, steepness
        self.room = np.full(side * side, cache_size)
        self.load = np.zeros((2, side, side))

    def fit(self, marks: BoolArray, load: FloatArray) -> tuple[BoolArray, FloatArray | None]:
        """Shift a pattern to meet the fewest full nodes, and then the cheapest links.

        Returns the holders, and their load unless some copy had to step aside from a full node.
        """
        side, full = self.side, self.room == 0
        span = float(np.ptp(self.load) + load.max())
        rate = min(self.steepness, _PRICE_RANGE / max(span, 1e-300))
        price = np.exp(rate * (self.load - self.load.max()))
        # The sum of exp(rate * load) over the links, for all N shifts, is one cross-correlation.
        ground = np.concatenate([price, full.reshape(1, side, side)])
        stamp = np.concatenate([np.expm1(rate * load), marks[None]])
        spectrum = np.fft.rfft2(ground) * np.fft.rfft2(stamp).conj()
        spectrum[1] += spectrum[0]
        cost, clashes = np.fft.irfft2(spectrum[1:], (side, side)).reshape(2, -1)
        shift = divmod(first_least(np.where(clashes < clashes.min() + 0.5, cost, np.inf)), side)
        holders = np.roll(marks, shift, (0, 1)).ravel()
        if clashes.min() < 0.5:
            return holders, np.roll(load, shift, (1, 2))
        return self._step_aside(holders, price.reshape(2, -1)), None

    def _step_aside(self, holders: BoolArray, price: FloatArray) -> BoolArray:
        """Move copies from full nodes to the nearest with room, the cheapest among equals."""
        side, around = self.side, neighbours(self.side)
        toll = price.sum(axis=0) + price[0, around[2]] + price[1, around[3]]
        toll = (toll / 5).round(7)  # below 1, so it only breaks ties in squared distance
        free = (self.room > 0) & ~holders
        homeless = np.flatnonzero(holders & (self.room == 0))
        holders[homeless] = False
        squares = np.minimum(np.arange(side), side - np.arange(side)) ** 2
        for node in homeless[: free.sum()].tolist():
            near: Indices = around[:, around[:, node]].ravel()
            near = np.concatenate([around[:, node], near])
            near = near[free[near]]
            if not near.size:
                near = np.flatnonzero(free)
            gaps = squares[near // side - node // side] + squares[near % side - node % side]
            home = near[(gaps + toll[near]).argmin()]
            holders[home], free[home] = True, False
        return holders

    def add(self, weight: float, stack: BoolArray, unit: FloatArray) -> Indices:
        """Store an item in the best of some patterns, given their loads, and return its nodes."""
        options = []
        for marks, own in zip(stack, unit, strict=True):
            holders, load = self.fit(marks, weight * own)
            if load is None:
                load = weight * unit_loads(holders.reshape(1, self.side, self.side))[0]
            options.append((holders, self.load + load))
        best = 0
        if len(options) > 1:
            best = first_least(np.array([(load**3).sum() for _, load in options]))
        holders, self.load = options[best]
        self.room -= holders
        return np.flatnonzero(holders)


def lay_out(p: FloatArray, copies: IntArray, side: int, cache_size: int) -> list[Indices]:
    """The nodes of each item, for items in falling order and ``copies`` that fit the slots.

    An item gets fewer copies, but never none, if too few nodes have room when its turn comes.
    """
    n_nodes = side * side
    mean_load = float(p @ np.sqrt(n_nodes / copies)) / 3
    torus = _Torus(side, cache_size, _STEEPNESS / mean_load)
    homes, last = [], 0
    for item, (weight, count) in enumerate(zip(p.tolist(), copies.tolist(), strict=True)):
        if count != last:
            # Equal items on all the shifts of one lattice load the links of an axis alike.
            peers = int(((p == weight) & (copies == count)).sum())
            tiling = n_nodes % count == 0 and peers * count >= n_nodes
            stack, last = patterns(side, count, tiling=tiling), count
            unit = unit_loads(stack)
            if tiling:
                best = first_least(unit.sum(axis=(2, 3)).max(axis=1))
            else:  # short trips first, and evenly spread traffic among those close in that
                best = first_least(unit.sum(axis=(1, 2, 3)) ** 4 * (unit**2).sum(axis=(1, 2, 3)))
        tried = slice(None) if item < _LEADERS and not tiling else slice(best, best + 1)
        homes.append(torus.add(weight, stack[tried], unit[tried]))
    return homes
