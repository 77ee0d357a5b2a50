"""The perturbation series of the energy."""

from fractions import Fraction

from flint import fmpq_poly

from anharmonic import inputs
from anharmonic.decimals import to_fmpq, to_mpq
from anharmonic.exact import in_n
from anharmonic.exact.perturbation import energy_coefficients
from anharmonic.oscillator import Oscillator
from anharmonic.series import Series, Term, ascending


def energy(degree: int, order: inputs.Number, n: int | None = None) -> Series:
    """The energy of level n through g^order, or without `n` its coefficients as polynomials in n.

    The series diverges for every g other than 0.

    >>> [str(term.coefficient) for term in energy(degree=4, order=3, n=0).terms]
    ['1/2', '3/4', '-21/8', '333/16']
    """
    oscillator, K = Oscillator.of(degree), inputs.steps(order)
    if n is None:
        terms = [
            Term(Fraction(k), to_mpq(c), n_power=a)
            for k, polynomial in enumerate(energy_polynomials(oscillator, K))
            for a, c in enumerate(polynomial.coeffs())
        ]
    else:
        n = inputs.level(n)
        terms = [Term(Fraction(k), c) for k, c in enumerate(energy_coefficients(oscillator, n, K))]
    return Series(
        quantity="energy",
        degree=oscillator.m,
        order=Fraction(K),
        n=n,
        variable="g",
        hamiltonian=oscillator.hamiltonian,
        definition="The terms sum to the perturbation series of the energy of level n.",
        terms=ascending(terms),
    )


def energy_polynomials(oscillator: Oscillator, order: int) -> list[fmpq_poly]:
    return in_n.polynomials(
        lambda n: [to_fmpq(c) for c in energy_coefficients(oscillator, n, order)],
        [oscillator.s * k + 1 for k in range(order + 1)],
    )
