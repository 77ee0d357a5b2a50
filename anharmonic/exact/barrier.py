"""The expansion of 1/s_+ under the barrier: rho_l = y^(-2l-1) * sum_i p[l][i] * w^(-1/2-i)."""

from collections.abc import Iterator
from itertools import zip_longest

from flint import fmpq, fmpz_poly

from anharmonic import progress
from anharmonic.exact.scaled import ZERO

Row = list[fmpz_poly]


def rho(d: int, top: int) -> Iterator[Row]:
    """The rows p[0] to p[top], as scaled polynomials of degree l.

    They solve 4*sqrt(U)*(sqrt(U)*rho_l)' = rho_(l-2)''' + 8E*rho_(l-1)'.
    """
    before: Row = []
    p = [fmpz_poly([1])]
    yield p
    for l in range(1, top + 1):
        # With the scales and the doubled derivatives, the right side is 32 times this t.
        curvature = _derivative(_derivative(before, 2 * l - 3, d), 2 * l - 2, d)
        pairs = zip_longest(curvature, p, fillvalue=ZERO)
        t = _derivative([c.left_shift(1) + e for c, e in pairs], 2 * l - 1, d)
        before, p = p, [ZERO]
        for i, t_i in enumerate(t):
            p.append((i * d * p[i] - 8 * t_i) / (2 * l + (i + 1) * d))
        if p.pop():
            raise ArithmeticError(f"the recursion for rho_{l} did not end in zero")
        progress.report((l / top) ** 3.5)
        yield p


def _derivative(row: Row, b: int, d: int) -> Row:
    """Twice the y-derivative of y^(-b) * sum_i row[i] * w^(-1/2-i), which has y^(-b-1)."""
    pairs = enumerate(zip([ZERO, *row], [*row, ZERO], strict=True)) if row else ()
    return [
        (2 * i - 1) * d * lower - (2 * b + (2 * i + 1) * d) * same for i, (lower, same) in pairs
    ]


def beta_weights(kappa: fmpq, count: int) -> list[fmpq]:
    """2^kappa * Beta(1-kappa, 1/2-i) for i < count, in units of the constant for kappa mod 1.

    A negative integer kappa has no constant, and gives the values themselves.
    """
    half, whole = fmpq(1, 2), int(kappa.floor())
    a = 1 - (kappa - whole)
    weight = fmpq(2) ** whole * (2 if a == 1 else 1)  # Beta(1, 1/2) = 2
    for step in range(-whole):
        weight *= (a + step) / (a + step + half)
    for step in range(1, whole + 1):
        weight *= (a - step + half) / (a - step)
    weights = []
    for i in range(count):
        weights.append(weight)
        weight *= (kappa - half + i) / (half + i)
    return weights
