"""How often each item is asked for: Zipf's law, its power sums, and its fit to data."""

from cachelaws.core.fit import ThinSampleWarning, ZipfFit, fit_zipf
from cachelaws.core.power_sums import harmonic, power_sum
from cachelaws.core.zipf import zipf

__all__ = ["ThinSampleWarning", "ZipfFit", "fit_zipf", "harmonic", "power_sum", "zipf"]
