"""How often each item is asked for: Zipf's law and its power sums."""

from cachelaws.core.power_sums import harmonic, power_sum
from cachelaws.core.zipf import zipf

__all__ = ["harmonic", "power_sum", "zipf"]
