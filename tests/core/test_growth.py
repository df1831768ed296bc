import numpy as np
import pytest

from cachelaws.growth import fit_slope, ratio_test

SIZES = np.array([1e10, 1e20, 1e40, 1e80])


@pytest.mark.parametrize("power", [-1, -0.5, -0.25, 0.25, 0.5, 1.5])
def test_a_missing_power_of_the_logarithm_is_seen(power):
    result = ratio_test(SIZES, SIZES * np.log(SIZES) ** power, SIZES)
    assert not result.settles
    assert result.drift == pytest.approx(2 ** abs(power))


def test_early_terms_and_constants_are_forgiven():
    result = ratio_test(SIZES, 7 * SIZES + 1e12, SIZES)
    assert result.settles
    assert result.ratios[[0, -1]] == pytest.approx([107, 7])


def test_dense_sizes_cannot_hide_a_logarithm():
    sizes = 10.0 ** np.arange(2, 41)
    assert not ratio_test(sizes, np.log(sizes), np.ones(sizes.size)).settles


@pytest.mark.parametrize("sizes", [[1e10, 1e12], [1e20, 1e10], [1, 100], [10]])
def test_sizes_that_could_not_show_a_logarithm_are_refused(sizes):
    with pytest.raises(ValueError, match="sizes"):
        ratio_test(sizes, sizes, sizes)


def test_slope_is_least_squares():
    x, y = [2, 5, 30, 90], [3, 4, 40, 41]
    assert fit_slope(x, y) == pytest.approx(np.polyfit(np.log(x), np.log(y), 1)[0])
    with pytest.raises(ValueError, match="values"):
        fit_slope(x, [1, 2, 0, 4])
