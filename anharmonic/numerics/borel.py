"""Borel-Pade sums of divergent series, with an error that comes from the sums themselves.

All of it runs on the midpoints of Arb's balls, inside `decimals.precision`.
"""

from collections.abc import Callable, Sequence
from math import ceil, cos, log, pi
from typing import Any

import mpmath
from flint import acb, acb_poly, arb, arb_mat, arb_poly, ctx

from anharmonic.decimals import precision
from anharmonic.errors import ConvergenceError

# The Laplace integrals are this accurate, which is also the most that any sum can earn.
DIGITS = 50
# A steep ray keeps clear of the poles that the approximants line up along the positive axis.
STEEPEST = 1.15


def working_bits(length: int) -> int:
    """A Pade approximant loses a few bits for each coefficient."""
    return 8 * DIGITS + 12 * length


def to_mpmath(z: acb) -> Any:
    return mpmath.mpc(*(mpmath.mpf(tuple(map(int, x.mid().man_exp()))) for x in (z.real, z.imag)))


def pade(series: Sequence[arb]) -> Callable[[acb], acb]:
    """The approximant nearest the diagonal that uses all the coefficients."""
    M = (len(series) - 1) // 2
    L = len(series) - 1 - M
    denominator = [arb(1)]
    if M:
        matrix = arb_mat([[series[L + i - j] for j in range(M)] for i in range(M)])
        right = arb_mat([[-series[L + 1 + i]] for i in range(M)])
        try:
            denominator += [x.mid() for x in matrix.solve(right, algorithm="approx").entries()]
        except ZeroDivisionError:  # A rational function of lower degree already.
            return pade(series[:-1])
    top = acb_poly((arb_poly(list(series)) * arb_poly(denominator)).coeffs()[: L + 1])
    bottom = acb_poly(denominator)
    return lambda t: top(t).mid() / bottom(t).mid()


def laplace(transform: Callable[[acb], acb], angle: float, clearance: float) -> acb:
    """The integral of exp(-t) * transform(t) along a ray, `clearance` radians from any singularity.

    With t = exp(y - exp(-y)) the trapezoidal rule converges like exp(-2*pi*clearance/h).
    """
    size = DIGITS * log(10)
    h = 2 * pi * 0.85 * min(clearance, pi / 2 - abs(angle)) / size
    direction, total = acb(0, angle).exp(), acb(0)
    with precision(2 * DIGITS + ctx.prec // 3):  # Evaluating loses fewer bits than solving did.
        for i in range(-ceil(log(size) / h), ceil(log(1.3 * size / cos(angle)) / h)):
            y = i * arb(h)
            t = (direction * (y - (-y).exp()).exp()).mid()
            total += (-t).exp() * transform(t) * t * (1 + (-y).exp())
    return total * h


def with_error(sum_to: Callable[[int], Any], order: int) -> tuple[Any, Any]:
    """`sum_to(order)` and its error, judged from the sums of lower orders.

    Approximants wander as they converge, so several are compared. If those from half the order are
    not much further off, convergence is slow, and more is still to come than has been seen.
    """
    value = sum_to(order)

    def spread(*fractions: float) -> Any:
        orders = {min(order - 1 - i, int(order * f)) for i, f in enumerate(fractions)}
        return max(abs(sum_to(lower) - value) for lower in orders)

    near, far = spread(0.97, 0.9, 0.8), spread(0.6, 0.5)
    error = 3 * near + (far if 4 * near > far else 0) + abs(value) * mpmath.mpf(10) ** (5 - DIGITS)
    if not error < abs(value) / 20:
        raise ConvergenceError(
            f"the Borel sums do not settle by order {order}: the coupling is too strong. "
            "Use method=complex-scaling."
        )
    return value, error
