"""Every cell of Table I against the solver, and its words against its values."""

import math

import pytest
from scipy.optimize import brentq
from scipy.special import zeta

from cachelaws.growth import ratio_test
from cachelaws.replication import (
    GrowthPath,
    roomy_boundary_law,
    table_cell,
    table_cells,
    zipf_optimum,
)

K = 10
EXPONENTS = [0.5, 1, 1.2, 1.5, 2, 3]


def paths(exponent):
    """One path in each column but the second."""
    if exponent == 1.5:
        edge = GrowthPath("items", K, power=1, log_power=-1)
    else:
        factor = roomy_boundary_law(exponent, 1, K)
        edge = GrowthPath("items", factor, power=min(1, 1.5 / exponent))
    return [
        GrowthPath("items", 20),
        edge,
        *([GrowthPath("items", 2, power=1)] if exponent > 1.5 else []),
        GrowthPath("items", 9, power=1),
        GrowthPath("spare", 1, power=0.7),
        GrowthPath("spare", 10),
    ]


def check_cell(cell, cases, sizes):
    solved = [zipf_optimum(*case) for case in cases]
    laws = [cell.cost(*case) for case in cases]
    assert ratio_test(sizes, [best.cost for best in solved], laws).settles
    case, best = cases[-1], solved[-1]
    assert cell.first_middle(*case) == best.n_everywhere + 1
    assert cell.first_single(*case) == pytest.approx(case[0] - best.n_single + 1, rel=0.005)
    share = best.n_single / case[0]
    assert {"none": share == 0, "few": share < 1e-6, "many": share > 0.5}[cell.singles]


@pytest.mark.parametrize("exponent", EXPONENTS)
def test_every_cell_agrees_with_the_solver(exponent):
    cells, sizes = list(table_cells(exponent)), [10**50, 10**100]
    check_cell(cells.pop(1), [(m, exponent, 10**110, K) for m in (10**20, 10**40)], [1e20, 1e40])
    for cell, path in zip(cells, paths(exponent), strict=True):
        assert table_cell(path, exponent, K) == cell
        check_cell(cell, [(path.n_items(n, K), exponent, n, K) for n in sizes], sizes)


@pytest.mark.parametrize(
    ("exponent", "part", "singles"),
    [(1.49, "a", "nnfmmm"), (1.5, "b", "nnfmmm"), (1.51, "c", "nnfmmmm")],
)
def test_parts_and_columns(exponent, part, singles):
    cells = table_cells(exponent)
    assert [(cell.part, cell.column, cell.singles[0]) for cell in cells] == [
        (part, column, word) for column, word in enumerate(singles, 1)
    ]


@pytest.mark.parametrize("exponent", EXPONENTS)
def test_the_words_of_an_entry_say_what_it_computes(exponent):
    m, n, s = 10**12 - 10**4, 10**11, 2 * exponent / 3
    spare, root, log = K * n - m, math.sqrt(m), math.log(m)
    r = brentq(lambda x: x * math.log(x) - spare, 1, spare)
    meaning = {
        "$1$": 1,
        "$M + 1$": m + 1,
        "$M - o(M)$": m,
        "$S(1-s)/s$": spare * (1 - s) / s,
        r"$r \ln r \sim S$": r,
        r"$(S/\zeta(s))^{1/s}$": (spare / zeta(s)) ** (1 / s) if s > 1 else None,
        r"$((S-(l-1)N)/\zeta(s,l))^{1/s}$": (spare / zeta(s)) ** (1 / s) if s > 1 else None,
        r"$\sqrt M$": root,
        r"$\sqrt M/\ln M$": root / log,
        r"$M^{3/2-\tau}$": m ** (1.5 - exponent),
        r"$(\ln M)^{3/2}$": log**1.5,
        r"$(\ln r)^{3/2}$": math.log(r) ** 1.5,
        r"$\sqrt M\,(1+\ln(M/S))/\ln M$": root * (1 + math.log(m / spare)) / log,
        r"$\sqrt M/S^{\tau-1}$": root / spare ** (exponent - 1),
        r"$\sqrt{M/S}\,(\ln r)^{3/2}$": math.sqrt(m / spare) * math.log(r) ** 1.5,
        r"$\sqrt{M/S}$": math.sqrt(m / spare),
    }
    for cell in table_cells(exponent):
        for entry in (cell.first_middle, cell.first_single, cell.cost):
            if not entry.text.startswith("("):  # a reference to an equation
                assert entry(m, exponent, n, K) == pytest.approx(meaning[entry.text], rel=1e-13)


def test_an_entry_checks_its_arguments():
    entry = table_cells(1)[0].cost
    with pytest.raises(ValueError, match="n_items"):
        entry(51, 1, 10, 5)
    with pytest.raises(ValueError, match="exponent"):
        entry(50, math.nan, 10, 5)
