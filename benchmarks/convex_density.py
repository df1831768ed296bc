"""The Continuous Density problem for a general convex solver."""

import cvxpy as cp
import numpy as np

from cachelaws.core.arguments import FloatArray


def convex_density(p: FloatArray, n_nodes: int, cache_size: int) -> tuple[FloatArray, float]:
    """Optimal densities and their cost, by cvxpy with Clarabel. ``p`` adds up to 1."""
    # The solver is accurate only if variables and coefficients are near 1.
    unit = cache_size / p.size
    x = cp.Variable(p.size)
    objective = cp.Minimize((p * p.size) @ cp.power(x, -0.5))
    bounds = [x >= 1 / n_nodes / unit, x <= 1 / unit, cp.sum(x) <= p.size]
    cp.Problem(objective, bounds).solve(solver=cp.CLARABEL)
    density = np.asarray(x.value) * unit
    return density, float(p @ (density**-0.5 - 1))
