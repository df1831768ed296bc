"""Do, Jeon and Shin: how mobile devices and fixed access points should share a catalogue."""

from cachelaws.hybrid.allocation import (
    Allocation,
    baseline_allocation,
    decoupled_allocation,
    optimal_allocation,
)
from cachelaws.hybrid.tiers import split_range

__all__ = [
    "Allocation",
    "baseline_allocation",
    "decoupled_allocation",
    "optimal_allocation",
    "split_range",
]
