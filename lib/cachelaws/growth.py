"""Tests of a growth law against exact values."""

from cachelaws.core.growth import RatioTest, fit_slope, ratio_test

__all__ = ["RatioTest", "fit_slope", "ratio_test"]
