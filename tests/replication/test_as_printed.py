"""The printed forms, against the paper's formulas written out in its own terms."""

import math

import pytest
from scipy.special import zeta

from cachelaws import replication
from cachelaws.replication import GrowthPath, as_printed

ENTRIES = ("heading", "singles", "first_middle", "first_single", "cost")


@pytest.mark.parametrize("tau", [1.6, 2, 3, 4])
def test_equation_16_by_trying_every_rank(tau):
    s = 2 * tau / 3
    for k in range(1, 101):
        solutions = [
            rank
            for rank in range(2, k + 2)
            if (k - rank + 1) * rank**-s < zeta(s, rank)
            and (k - rank) * (rank - 1) ** -s >= zeta(s, rank - 1)
        ]
        assert [as_printed.first_middle_limit(tau, k)] == (solutions or [1])


@pytest.mark.parametrize("tau", [1.7, 2, 4])
def test_steep_formulas(tau):
    alpha, beta, power = (2 * tau - 3) / (2 * tau), 3 / (2 * tau - 3), 3 / (2 * tau)
    n, k = 10**6, 20
    first = replication.first_middle_limit(tau, k)
    h = ((k - first + 1) * (2 * tau / 3 - 1) / first ** (1 - 2 * tau / 3)) ** power
    m, full = 2 * n, k * n - 500
    pairs = [
        (as_printed.beta(tau), beta),
        (as_printed.roomy_first_middle(tau, k), 1 + alpha * k),
        (as_printed.crowded_first_middle(tau, k, 2), alpha * (k + 1 - 2)),
        (as_printed.roomy_boundary_law(tau, n, k), h * n**power),
        (as_printed.first_single_law(m, tau, n, k), alpha * (k * n**power - m / n ** (1 - power))),
        (
            as_printed.first_single_law(m, tau, n, k, proof=True),
            alpha * ((k + 1) * n**power - m / n ** (1 - power)),
        ),
        (as_printed.first_single_law(full, tau, n, k), (2 * tau / 3 * 500) ** power),
        (as_printed.first_single_law(full, tau, n, k, proof=True), (500 / beta) ** power),
        (as_printed.nearly_full_cost_law(full, tau, n, k), full**0.5 / 500 ** (power * (tau - 1))),
        (as_printed.single_cost_law(90, tau, 49, 30), 7 * (30 ** (1 - tau) - 90 ** (1 - tau))),
    ]
    for value, expected in pairs:
        assert value == pytest.approx(expected, rel=1e-9, abs=0)


def test_equation_21_holds_up_to_beta():
    assert as_printed.first_single_law(400, 3, 100, 5) == pytest.approx(5)
    assert as_printed.first_single_law(402, 3, 100, 5) == pytest.approx(14)


@pytest.mark.parametrize("tau", [0.5, 1.2, 1.5])
def test_what_is_printed_correctly_is_the_law_that_holds(tau):
    assert as_printed.first_middle_limit(tau, 5) == 1
    assert as_printed.roomy_boundary_law(tau, 99, 5) == replication.roomy_boundary_law(tau, 99, 5)
    for name in ("first_single_law", "nearly_full_cost_law"):
        case = (400, tau, 99, 5)
        assert getattr(as_printed, name)(*case) == getattr(replication, name)(*case)


def test_theorem_11_at_one_and_without_spare_slots():
    assert as_printed.nearly_full_cost_law(400, 1, 99, 5) == 20
    assert as_printed.nearly_full_cost_law(400, 3, 80, 5) == 20


@pytest.mark.parametrize(
    ("tau", "expected"),
    [
        (0.5, "1 first_middle, 3 heading, 4 heading"),
        (1, "1 first_middle, 3 heading, 4 heading, 5 cost"),
        (1.5, "1 first_middle"),
        (
            3,
            "1 first_middle, 2 first_middle, 3 first_middle, 4 heading, 4 first_middle, "
            "4 first_single, 5 heading, 5 first_single, 6 first_single, 6 cost",
        ),
    ],
)
def test_which_entries_differ(tau, expected):
    differences = [
        f"{printed.column} {entry}"
        for printed, correct in zip(
            as_printed.table_cells(tau), replication.table_cells(tau), strict=True
        )
        for entry in ENTRIES
        if getattr(printed, entry) != getattr(correct, entry)
    ]
    assert ", ".join(differences) == expected


def test_values_of_the_printed_entries():
    steep, case = as_printed.table_cells(3), (300, 3, 100, 5)
    assert [cell.first_middle(*case) for cell in steep] == [1, 1, 1, 1.5, 1, 1, 1]
    assert [cell.first_single(*case) for cell in steep[3:6]] == pytest.approx([10, 20, 20])
    assert steep[5].cost(*case) == pytest.approx(math.sqrt(300) / 200)
    assert as_printed.table_cells(1)[4].cost(400, 1, 99, 5) == 20
    assert as_printed.table_cells(1)[0].first_middle(20, 1, 99, 10) == 1


@pytest.mark.parametrize(
    ("tau", "factor", "shape", "column"),
    [
        (1, 2.5, {"power": 1}, 3),
        (1, 2.51, {"power": 1}, 4),
        (0.5, 4.99, {"power": 1}, 3),
        (1.5, 5, {"power": 1, "log_power": -1}, 3),
        (1.5, 5.01, {"power": 1, "log_power": -1}, 4),
        (3, 3, {"power": 0.5}, 3),
        (3, 3.01, {"power": 0.5}, 4),
        (3, 4, {"power": 1}, 4),
        (3, 4.01, {"power": 1}, 5),
    ],
)
def test_printed_headings(tau, factor, shape, column):
    assert as_printed.table_cell(GrowthPath("items", factor, **shape), tau, 5).column == column


@pytest.mark.parametrize(
    ("call", "name"),
    [
        (lambda: as_printed.beta(1.5), "exponent"),
        (lambda: as_printed.roomy_first_middle(1, 5), "exponent"),
        (lambda: as_printed.crowded_first_middle(3, 5, 6), "items_per_node"),
        (lambda: as_printed.single_cost_law(9, 1, 9, 3), "exponent"),
        (lambda: as_printed.single_cost_law(9, 2, 9, 10), "first_single"),
        (lambda: as_printed.first_single_law(51, 3, 10, 5), "n_items"),
        (lambda: as_printed.table_cell(GrowthPath("items", 9), 1, 0), "cache_size"),
    ],
)
def test_bad_arguments_are_named(call, name):
    with pytest.raises(ValueError, match=name):
        call()
