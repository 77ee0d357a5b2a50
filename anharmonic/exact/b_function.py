"""The perturbative function B(E, g)."""

from fractions import Fraction

from flint import fmpq, fmpq_poly, fmpz_poly

from anharmonic import inputs, progress
from anharmonic.decimals import to_mpq
from anharmonic.exact import moments, scaled
from anharmonic.oscillator import Oscillator
from anharmonic.series import Series, Term, ascending


def B(degree: int, order: inputs.Number) -> Series:
    """B(E, g) through g^order. Solving B = n + 1/2 for E gives the perturbation series.

    The source is Jentschura and Zinn-Justin, "Calculation of the Characteristic Functions of
    Anharmonic Oscillators", section 2.

    >>> B(degree=3, order=1).to_sympy()
    15*En**2*g/4 + En + 7*g/16
    """
    oscillator, K = Oscillator.of(degree), inputs.steps(order)
    with progress.stage(0, 0.9):
        polynomials = unscaled_B(oscillator, scaled_B(oscillator, K))
    return Series(
        quantity="B",
        degree=oscillator.m,
        order=Fraction(K),
        variable="g",
        hamiltonian=oscillator.hamiltonian,
        definition="The terms sum to B(E, g), and B = n + 1/2 gives the perturbative levels.",
        terms=ascending(
            Term(Fraction(k), to_mpq(c), E_power=a)
            for k, polynomial in enumerate(polynomials)
            for a, c in enumerate((polynomial * oscillator.sign**k).coeffs())
            if c
        ),
    )


def scaled_B(oscillator: Oscillator, order: int) -> list[fmpz_poly]:
    """The coefficients of x^0 to x^order, as scaled polynomials."""
    no_row = [scaled.ZERO] * (oscillator.s * order + 2)
    E = fmpz_poly([8])
    return list(moments.period(oscillator, order, no_row, E, lambda k, M_m: M_m / k))


def unscaled_B(oscillator: Oscillator, coefficients: list[fmpz_poly]) -> list[fmpq_poly]:
    return [scaled.unscaled(c, oscillator.s * k + 1, fmpq(1)) for k, c in enumerate(coefficients)]
