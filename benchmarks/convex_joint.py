"""Problem (9) of Do et al. for a general convex solver: the baseline of the joint solver."""

import cvxpy as cp
import numpy as np
from numpy.typing import ArrayLike

from cachelaws.hybrid import Allocation


def convex_allocation(
    p: ArrayLike, n_devices: int, device_cache: int, n_faps: int, fap_cache: int
) -> Allocation:
    """Solve the relaxed problem with cvxpy and Clarabel.

    Copies span many decades, and in their own units the solver stops far from the optimum. So each
    item's copies are measured against a rough guess, proportional to p^(2/3), and the cost and the
    budgets are scaled to about 1. Scaling changes the accuracy only, and not the problem.
    """
    p = np.asarray(p, dtype=float)
    p = p / p.sum()
    budgets = n_devices * device_cache, n_faps * fap_cache
    unit = np.clip(sum(budgets) * p ** (2 / 3) / np.sum(p ** (2 / 3)), 1, n_devices + n_faps)
    a, b = cp.Variable(p.size, nonneg=True), cp.Variable(p.size, nonneg=True)
    limits = [a + b >= 1 / unit]
    for copies, nodes, budget in zip((a, b), (n_devices, n_faps), budgets, strict=True):
        scale = max(budget, 1)
        limits += [copies <= nodes / unit, (unit / scale) @ copies <= budget / scale]
    weights = p / np.sqrt(unit)
    problem = cp.Problem(cp.Minimize((weights / weights.mean()) @ cp.power(a + b, -0.5)), limits)
    problem.solve(solver=cp.CLARABEL)
    if problem.status not in (cp.OPTIMAL, cp.OPTIMAL_INACCURATE):
        raise ValueError(f"the convex solver found the problem {problem.status}")
    on_devices, on_faps = unit * a.value, unit * b.value
    return Allocation(on_devices, on_faps, float(p @ (on_devices + on_faps) ** -0.5))
