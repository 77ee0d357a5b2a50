"""Polynomials in E as integers, the form in which the recursions for B and A run.

Every polynomial in them has a degree l and the parity of l. It is held as an `fmpz_poly` in z,
whose coefficient of z^t is 8^l * 4^t times that of E^(l-2t). So no zeros are stored, no gcd is taken,
and going from degree l to l+1 by a factor E is a multiplication by 8. FLINT refuses a division
that leaves a remainder, so too small a scale would be an error and never a wrong digit.
"""

from collections.abc import Sequence
from functools import reduce

from flint import fmpq, fmpq_poly, fmpz, fmpz_poly

ZERO = fmpz_poly()


def derivative(scaled: fmpz_poly, l: int) -> fmpz_poly:
    """d/dE of a polynomial of degree l, as one of degree l-1."""
    return fmpz_poly([(l - 2 * t) * c for t, c in enumerate(scaled.coeffs())]) / 8


def unscaled(scaled: fmpz_poly, l: int, factor: fmpq) -> fmpq_poly:
    """`factor` times the ordinary polynomial in E."""
    top = l // 2
    coefficients = [fmpz(0)] * (l + 1)
    for t, c in enumerate(scaled.coeffs()):
        coefficients[l - 2 * t] = c << (2 * (top - t))
    return fmpq_poly(fmpz_poly(coefficients)) * (factor / fmpz(2) ** (3 * l + 2 * top))


def weighted_sum(
    polynomials: Sequence[fmpz_poly], weights: Sequence[fmpq]
) -> tuple[fmpz_poly, fmpz]:
    """A sum with rational weights, as a numerator and a denominator."""
    denominator = reduce(fmpz.lcm, (weight.q for weight in weights), fmpz(1))
    pairs = zip(polynomials, weights, strict=True)
    return sum((p * (w.p * (denominator // w.q)) for p, w in pairs), ZERO), denominator
