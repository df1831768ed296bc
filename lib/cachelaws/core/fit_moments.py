r"""What a Zipf sample looks like once it is sorted by its own counts.

The statistic is :math:`S = \sum_r c_{(r)} \ln r`, where :math:`c_{(r)}` is the r-th largest count.
Sorting moves lucky items forward, so S falls short of its value under the true ranks. But if
:math:`N_k` items were seen at least k times, then :math:`S = \sum_k \ln N_k!`, and each
:math:`N_k` is a sum of almost independent indicators, whose mean and variance are known.

Sums over ranks and over counts are quadratures, so the time does not depend on the sizes.
"""

import math
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import gammainc, gammaln, xlogy

from cachelaws.core.arguments import FloatArray
from cachelaws.core.power_sums import harmonic

#: The root of a Poisson count has a deviation of 1/2, so this is seven deviations.
_REACH = 3.5
#: A smaller chance of reaching a count is neglected.
_NEGLIGIBLE = 1e-12
#: Neighbouring counts are pooled in cells of this relative width.
_CELL = 0.04
#: Points at which the distribution of one item's count is sampled.
_POINTS = 64


@cache
def _gauss() -> tuple[FloatArray, FloatArray]:
    """Gauss-Legendre nodes and weights on [0, 1]."""
    nodes, weights = np.polynomial.legendre.leggauss(48)
    return (nodes + 1) / 2, weights / 2


def rank_nodes(first: ArrayLike, last: ArrayLike, n_exact: int) -> tuple[FloatArray, FloatArray]:
    """Ranks and weights, along a new last axis, that sum a smooth function over ``first..last``.

    The first ``n_exact`` terms are taken as they are, and the rest as an integral over ln(rank).
    """
    low, high = (np.asarray(end, dtype=np.float64)[..., None] for end in (first, last))
    head = low + np.arange(n_exact)
    start = low + n_exact - 0.5
    span = np.log(np.maximum((high + 0.5) / start, 1))
    nodes, weights = _gauss()
    tail = start * np.exp(span * nodes)
    return (
        np.concatenate([head, tail], axis=-1),
        np.concatenate([head <= high, span * weights * tail], axis=-1),
    )


@dataclass(frozen=True)
class ZipfSample:
    """``n_requests`` independent requests for ``n_items`` items; no argument checks."""

    exponent: float
    n_items: int
    n_requests: float

    @cached_property
    def _top(self) -> float:
        return self.n_requests / harmonic(self.exponent, self.n_items)

    def expected(self, ranks: ArrayLike) -> FloatArray:
        """The mean counts of the items with these true ranks."""
        return self._top * np.asarray(ranks, dtype=np.float64) ** -self.exponent

    def known_ranks(self) -> tuple[float, float]:
        """Mean and variance of S if the counts are left in their true order."""
        ranks, weights = rank_nodes(1, self.n_items, 4096)
        mass, logs = weights * self.expected(ranks), np.log(ranks)
        mean = float(mass @ logs)
        return mean, float(mass @ (logs - mean / self.n_requests) ** 2)

    def _n_above(self, mean_count: FloatArray) -> FloatArray:
        """How many items have at least this mean count."""
        logs = np.log(self._top / mean_count) / max(self.exponent, 1e-300)
        return np.floor(np.exp(logs.clip(-1, math.log(self.n_items + 0.5))))

    def reaching(self, counts: FloatArray) -> tuple[FloatArray, FloatArray]:
        """For each count k, the mean of N_k and the mean amount that sorting takes off S there."""
        root = np.sqrt(counts)
        too_rare = np.maximum(
            (root - _REACH).clip(0) ** 2, counts / math.e * _NEGLIGIBLE ** (1 / counts)
        )
        certain = self._n_above((root + _REACH) ** 2)
        ranks, weights = rank_nodes(certain + 1, self._n_above(too_rare), 24)
        rows, columns = np.nonzero(weights)
        ranks, weights, k = ranks[rows, columns], weights[rows, columns], counts[rows]
        means = self.expected(ranks)
        chance = gammainc(k, means)

        def total(terms: FloatArray) -> FloatArray:
            return np.bincount(rows, weights * terms, counts.size).astype(np.float64)

        number = certain + total(chance)
        # The counts have a fixed sum, which removes the part of the variance that follows it.
        with_sum = total(np.exp(xlogy(k, means) - means - gammaln(k)))
        variance = total(chance * (1 - chance)) - with_sum**2 / self.n_requests
        # The mean of ln N!: exact if N takes two neighbouring values, else to second order.
        floor = np.floor(number)
        part = number - floor
        spread = (variance - part * (1 - part)).clip(0)
        gained = gammaln(floor + 1) - gammaln(certain + 1) + part * np.log(floor + 1)
        gained += spread / 2 * np.log1p(1 / number.clip(1))
        return number, total(chance * np.log(ranks)) - gained

    def own_ranks(self) -> tuple[float, float]:
        """Mean and variance of S if the counts are sorted."""
        rarest = float(self.expected(self.n_items))
        first = max(1, math.floor(max(math.sqrt(rarest) - _REACH, 0) ** 2))
        edges = [first]
        while edges[-1] < (math.sqrt(self._top) + _REACH) ** 2:
            width = math.sqrt(first) / 4 + _CELL * (edges[-1] - first)
            edges.append(edges[-1] + max(1, int(width)))
        widths = np.diff(np.array(edges, dtype=np.float64))
        counts = np.array(edges[:-1], dtype=np.float64) + (widths - 1) / 2
        number, lost = self.reaching(counts)
        return self.known_ranks()[0] - float(widths @ lost), self._variance(counts, number)

    def _variance(self, counts: FloatArray, number: FloatArray) -> float:
        """An item's k-th request adds ln(1 + the other items with k or more) to S."""
        ranks, weights = rank_nodes(1, self.n_items, 24)
        ranks, weights = ranks[weights > 0, None], weights[weights > 0]
        means = self.expected(ranks)
        low = np.floor((np.sqrt(means) - _REACH).clip(0) ** 2)
        stride = np.ceil(((np.sqrt(means) + _REACH) ** 2 - low) / _POINTS)
        values = low + stride * np.arange(_POINTS)
        logs = xlogy(values, means) - gammaln(values + 1)
        chances = np.exp(logs - logs.max(axis=1, keepdims=True))
        chances /= chances.sum(axis=1, keepdims=True)

        k = (values - (stride - 1) / 2).clip(1)  # the middle of the step up to each value
        others = np.expm1(np.interp(np.log(k), np.log(counts), np.log1p(number)))
        others -= gammainc(k, means)
        keeps_rank = means - self.expected(ranks + 1) > np.sqrt(means).clip(1)
        slopes = np.where(keeps_rank, np.log(ranks), np.log1p(others.clip(0)))
        gains = np.cumsum(stride * slopes, axis=1)

        def centred(terms: FloatArray) -> FloatArray:
            return terms - np.sum(chances * terms, axis=1, keepdims=True)

        def total(terms: FloatArray) -> float:
            return float(weights @ np.sum(chances * terms, axis=1))

        gains, values = centred(gains), centred(values)
        with_sum = total(gains * values) / total(values**2)
        return total((gains - with_sum * values) ** 2)
