"""Relieve the busiest links of a placement by exchanging copies between nearby nodes."""

import numpy as np

from cachelaws.core.arguments import FloatArray, IntArray
from cachelaws.replication.layout import TIE
from cachelaws.replication.routing import BoolArray, link_loads, neighbours, unit_loads

__all__: list[str] = []

#: Moves routed together.
_ROUND = 6
#: A link's price falls e-fold with each 1/_STEEPNESS that its load is below the worst.
_STEEPNESS = 45.0
#: The search ends once the worst link is within this factor of the mean.
_LEVEL = 1.12
#: Share of the moves that overwrite a copy, and so change the numbers of copies.
_OVERWRITES = 0.15
#: Most link loads kept for reuse: 80 MB.
_KEPT = 10**7

#: The item that leaves a node, the item that enters it, the node, and the other node of a swap.
Move = tuple[int, int, int, int | None]


class Search:
    """A local search over a placement with no empty slot. ``best`` is the best one it has met."""

    def __init__(self, caches: IntArray, p: FloatArray) -> None:
        self.p, self.side = p, caches.shape[0]
        self.slots = caches.reshape(self.side**2, -1).copy()
        self.load = link_loads(caches, p).ravel()
        self.best, self.worst = caches, float(self.load.max())
        self._known: dict[int, tuple[BoolArray, FloatArray]] = {}
        self._random = np.random.default_rng(0)

    def run(self, n_moves: int) -> None:
        """Try ``n_moves`` moves, and keep each that lowers the total price of the links."""
        for _ in range(n_moves // _ROUND):
            if self.worst <= _LEVEL * self.load.mean():
                return
            self._round()
            if self.load.max() < self.worst * (1 - TIE):
                self.best = self.slots.reshape(self.best.shape).copy()
                self.worst = float(self.load.max())

    def _propose(self, link: int, dice: list[float]) -> Move | None:
        """A random move at or beside a link."""
        around = neighbours(self.side)
        axis, node = divmod(link, self.side**2)
        if dice[0] < 0.5:
            node = around[axis, node]
        if dice[1] < 0.25:
            node = around[int(16 * dice[1]), node]
        other = around[int(4 * dice[2]), node]
        if dice[3] < 0.5:
            other = around[int(8 * dice[3]), other]
        here, there = set(self.slots[node].tolist()), set(self.slots[other].tolist())
        if here == there:
            return None
        leaving, entering = sorted(here - there), sorted(there - here)
        pair = leaving[int(dice[4] * len(leaving))], entering[int(dice[5] * len(entering))]
        return *pair, int(node), None if dice[6] < _OVERWRITES else int(other)

    def _route(self, items: list[int], holders: BoolArray) -> FloatArray:
        unit = unit_loads(holders.reshape(-1, self.side, self.side))
        return self.p[items][:, None] * unit.reshape(len(items), -1)

    def _learn(self, items: list[int]) -> None:
        """Make sure that the holders and the loads of these items are at hand."""
        if len(self._known) * self.load.size > _KEPT:
            self._known.clear()
        new = sorted(set(items) - self._known.keys())
        if new:
            holders = np.zeros((len(new), self.side**2), dtype=bool)
            for row, item in zip(holders, new, strict=True):
                row[np.flatnonzero(self.slots == item) // self.slots.shape[1]] = True
            for item, row, load in zip(new, holders, self._route(new, holders), strict=True):
                self._known[item] = row.copy(), load.copy()

    def _round(self) -> None:
        top = self.load.max()

        def price(load: FloatArray) -> FloatArray:
            return np.exp(np.minimum(_STEEPNESS * (load / top - 1), 100))

        prices = price(self.load)
        total, urgency = prices.sum(), (prices**2).cumsum()
        links = urgency.searchsorted(urgency[-1] * self._random.random(_ROUND)).tolist()
        proposed = map(self._propose, links, self._random.random((_ROUND, 7)).tolist())
        moves = [move for move in proposed if move]
        self._learn([item for move in moves for item in move[:2]])
        moves = [move for move in moves if move[3] is not None or self._known[move[0]][0].sum() > 1]
        if not moves:
            return
        items = [item for move in moves for item in move[:2]]
        holders = np.array([self._known[item][0] for item in items]).reshape(len(moves), 2, -1)
        for pair, (_, _, node, other) in zip(holders, moves, strict=True):
            pair[:, [node] if other is None else [node, other]] ^= True
        loads = self._route(items, holders).reshape(len(moves), 2, -1)
        moved: set[int] = set()
        for (leaving, entering, node, other), pair, after in zip(
            moves, holders, loads, strict=True
        ):
            if moved & {leaving, entering}:  # its loads were routed before an earlier move
                continue
            load = (
                self.load + after.sum(axis=0) - self._known[leaving][1] - self._known[entering][1]
            )
            offer = price(load).sum()
            if offer < total * (1 - TIE):
                self.load, total = load, offer
                self.slots[node, self.slots[node] == leaving] = entering
                if other is not None:
                    self.slots[other, self.slots[other] == entering] = leaving
                self._known[leaving] = pair[0].copy(), after[0].copy()
                self._known[entering] = pair[1].copy(), after[1].copy()
                moved |= {leaving, entering}
