"""Growth paths, and the column that each is put in."""

import math

import pytest
from scipy.special import zeta

from cachelaws.replication import GrowthPath, table_cell


def items(factor, power=0, log_power=0):
    return GrowthPath("items", factor, power=power, log_power=log_power)


def spare(factor, power=0, log_power=0):
    return GrowthPath("spare", factor, power=power, log_power=log_power)


def test_points_of_a_path():
    assert items(20).n_items(100, 1) == 20
    assert items(3, 0.5, 2).n_items(10**4, 5) == round(300 * math.log(10**4) ** 2)
    assert items(4, 1).n_items(10**80 + 1, 5) == 4 * 10**80 + 4
    assert spare(10).n_items(10**80, 5) == 5 * 10**80 - 10
    assert spare(0).n_items(7, 5) == 35
    assert spare(34).n_items(7, 5) == 1


@pytest.mark.parametrize(
    ("path", "exponent", "column"),
    [
        (items(20), 1, 1),
        (items(0.5, 0, 3), 3, 2),
        (items(100, 0.99), 1, 3),
        (items(100, 1, -0.1), 1, 3),
        (items(5 / 3, 1), 1, 3),
        (items(1, 1), 1.2, 3),
        (items(1.67, 1), 1, 4),
        (spare(3.34, 1), 1, 3),
        (spare(3.33, 1), 1, 4),
        (spare(9, 1, -1), 1, 5),
        (spare(1, 0, 1), 1, 5),
        (spare(0), 1, 6),
        (items(9, 1, -1.1), 1.5, 3),
        (items(5, 1, -1), 1.5, 3),
        (items(5.01, 1, -1), 1.5, 4),
        (items(0.1, 1, -0.9), 1.5, 4),
        (items(4.9, 1), 1.5, 4),
        (spare(3), 1.5, 6),
        (items(9, 0.5, -1), 3, 3),
        (items(2.75, 0.5), 3, 3),
        (items(2.76, 0.5), 3, 4),
        (items(0.1, 0.5, 1), 3, 4),
        (items(0.1, 5 / 6), 1.8, 3),
        (items(0.1, 3 / 3.6 * (1 + 1e-15)), 1.8, 3),
        (items(9, 0.9), 3, 4),
        (items(5 - zeta(2), 1), 3, 4),
        (items(3.36, 1), 3, 5),
        (spare(1.65, 1), 3, 4),
        (spare(1.64, 1), 3, 5),
        (items(1, 0.99), 1.6, 5),  # five slots are too few for any item to be everywhere
        (spare(1, 0.5), 3, 6),
        (spare(10), 3, 7),
    ],
)
def test_column_for_five_slots(path, exponent, column):
    assert table_cell(path, exponent, 5).column == column


@pytest.mark.parametrize(
    ("call", "name"),
    [
        (lambda: GrowthPath("nodes", 1), "counts"),
        (lambda: items(-1, 1), "factor"),
        (lambda: items(0), "factor"),
        (lambda: items(2.5), "factor"),
        (lambda: items(1e101, 0.5), "factor"),
        (lambda: spare(0, 0.5), "factor"),
        (lambda: items(1, 1.1), "power"),
        (lambda: items(1, -0.1), "power"),
        (lambda: items(1, 0.5, 21), "log_power"),
        (lambda: items(1, 0.5, -21), "log_power"),
        (lambda: items(1, 1, 1), "log_power.*outgrow"),
        (lambda: items(1, 0, -1), "log_power.*shrink"),
        (lambda: items(36).n_items(7, 5), "n_nodes"),
        (lambda: spare(35).n_items(7, 5), "n_nodes"),
        (lambda: items(1).n_items(1, 5), "n_nodes"),
        (lambda: items(1).n_items(7, 0), "cache_size"),
        (lambda: table_cell(items(5, 1), 1, 5), "path.*spare"),
        (lambda: table_cell(spare(5, 1), 1, 5), "path"),
        (lambda: table_cell(items(9), 0, 5), "exponent"),
        (lambda: table_cell(items(9), 1.5, 0), "cache_size"),
    ],
)
def test_bad_arguments_are_named(call, name):
    with pytest.raises(ValueError, match=name):
        call()


def test_a_function_is_not_a_path():
    with pytest.raises(TypeError, match="path"):
        table_cell(math.sqrt, 1, 5)
