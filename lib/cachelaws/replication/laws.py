"""The growth laws of Theorems 6 to 11, in the forms that hold."""

import math

from cachelaws.core.arguments import whole, zipf_exponent


def roomy_cost_law(n_items: int, exponent: float) -> float:
    r"""Order of the cost C while almost no item is down to a single copy.

    It is :math:`\sqrt M` for :math:`\tau < 1`, :math:`\sqrt M / \ln M` at 1,
    :math:`M^{3/2 - \tau}` up to 3/2, :math:`(\ln M)^{3/2}` at 3/2, and 1 beyond.

    Gitzenis et al., Theorem 8. No constant factor is included.

    Examples
    --------
    >>> roomy_cost_law(10**8, 0.8), roomy_cost_law(10**8, 1.25), roomy_cost_law(10**8, 2)
    (10000.0, 100.0, 1.0)
    """
    size = float(whole("n_items", n_items, 2))
    exponent = zipf_exponent(exponent)
    if exponent < 1:
        return math.sqrt(size)
    if exponent == 1:
        return math.sqrt(size) / math.log(size)
    if exponent < 1.5:
        return size ** (1.5 - exponent)
    if exponent == 1.5:
        return math.log(size) ** 1.5
    return 1.0
