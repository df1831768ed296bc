"""Gitzenis, Paschos and Tassiulas: how many copies a grid should keep, and the resulting load."""

from cachelaws.replication import as_printed
from cachelaws.replication.density import (
    K_CD,
    DensityOptimum,
    ZipfOptimum,
    optimal_density,
    zipf_optimum,
)
from cachelaws.replication.exact import ExactOptimum, exact_optimum
from cachelaws.replication.laws import (
    crowded_cost_law,
    first_middle_limit,
    first_single_law,
    first_single_limit,
    nearly_full_cost_law,
    roomy_boundary_law,
    roomy_cost_law,
    single_cost_law,
)
from cachelaws.replication.parts import CostParts, cost_parts
from cachelaws.replication.paths import GrowthPath
from cachelaws.replication.placement import place, place_randomly
from cachelaws.replication.routing import cut_bound, hop_distances, link_loads
from cachelaws.replication.table import Formula, TableCell, table_cell, table_cells

__all__ = [
    "K_CD",
    "CostParts",
    "DensityOptimum",
    "ExactOptimum",
    "Formula",
    "GrowthPath",
    "TableCell",
    "ZipfOptimum",
    "as_printed",
    "cost_parts",
    "crowded_cost_law",
    "cut_bound",
    "exact_optimum",
    "first_middle_limit",
    "first_single_law",
    "first_single_limit",
    "hop_distances",
    "link_loads",
    "nearly_full_cost_law",
    "optimal_density",
    "place",
    "place_randomly",
    "roomy_boundary_law",
    "roomy_cost_law",
    "single_cost_law",
    "table_cell",
    "table_cells",
    "zipf_optimum",
]
