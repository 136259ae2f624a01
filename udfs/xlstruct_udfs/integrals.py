"""The product integrals of virtual work."""

import numpy as np
from numpy.polynomial import Legendre

from xlstruct_udfs.kit import OMITTED, Argument, Result, worksheet_function

_MOST_ORDINATES = 4


@worksheet_function
def xsProductIntegral(
    length: Argument, first: Argument, second: Argument, EI: Argument = OMITTED
) -> Result:
    """The integral of the product of two diagrams along a member, over EI.

    Give each diagram by its ordinates at equal spacing from Start to End: one for a rectangle, two
    for a straight line, three for a parabola and four for a cubic. The result is exact. Where a
    diagram has a kink or a jump, take the lengths on either side separately and add them.

    Args:
        length: The length over which both diagrams are smooth.
        first: One to four ordinates of the first diagram.
        second: One to four ordinates of the second.
        EI: The rigidity: EI, EA or another. Blank for 1.

    Example:
        =xsProductIntegral(6, {0,3}, {0,4})
        gives 24
        =xsProductIntegral(6, {0,45,0}, {1,0}, 18000)
        gives 0.005
    """
    span, rigidity = length.number(positive=True), EI.number(1.0, positive=True)
    product = _diagram(first) * _diagram(second)
    # The first Legendre coefficient is the mean.
    return float(product.coef[0]) * span / rigidity


def _diagram(argument: Argument) -> Legendre:
    ordinates = argument.numbers()
    count = len(ordinates)
    if count < argument.size:  # a blank there may stand for 0, which is another shape
        raise argument.fault("ends in a blank; type 0, or give a shorter range")
    if not 1 <= count <= _MOST_ORDINATES:
        raise argument.fault(f"give 1 to {_MOST_ORDINATES} ordinates at equal spacing, not {count}")
    basis = np.polynomial.legendre.legvander(np.linspace(-1, 1, count), count - 1)
    return Legendre(np.linalg.solve(basis, ordinates))
