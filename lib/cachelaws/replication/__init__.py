"""Gitzenis, Paschos and Tassiulas: how many copies a grid should keep, and the resulting load."""

from cachelaws.replication.density import (
    K_CD,
    DensityOptimum,
    ZipfOptimum,
    optimal_density,
    zipf_optimum,
)
from cachelaws.replication.laws import roomy_cost_law

__all__ = [
    "K_CD",
    "DensityOptimum",
    "ZipfOptimum",
    "optimal_density",
    "roomy_cost_law",
    "zipf_optimum",
]
