"""The corrections to the width of a resonance: sum_l w_l hbar^l = exp(-(A - S/hbar)) * dE/dB."""

from fractions import Fraction

from flint import fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly

from anharmonic import inputs, progress
from anharmonic.decimals import to_mpq
from anharmonic.exact import prefactors
from anharmonic.exact.a_function import constant_of
from anharmonic.exact.on_shell import OnShell, on_shell
from anharmonic.oscillator import Oscillator
from anharmonic.series import Series, Term, ascending


def width(degree: int, order: inputs.Number, n: int | None = None) -> Series:
    """Im E / prefactor for level n through x^order, or without `n` as polynomials in n.

    x is g for an odd degree and -g for an even one, and is positive on the unstable side. The
    prefactor is in `expressions`. Im E is negative, and the decay rate is -2 Im E. The source is
    Jentschura and Zinn-Justin, "Calculation of the Characteristic Functions of Anharmonic
    Oscillators", section 5.

    >>> [str(term.coefficient) for term in width(degree=3, order=2, n=0).terms]
    ['1', '-169/16', '-44507/512']
    """
    oscillator = Oscillator.of(degree)
    L = inputs.steps(order, oscillator.s)
    n = None if n is None else inputs.level(n)
    with progress.stage(0, 0.7):
        functions = on_shell(oscillator, L, n)
    with progress.stage(0.7, 0.95):
        w = corrections(oscillator, functions)
    return Series(
        quantity="width",
        degree=oscillator.m,
        order=Fraction(L, oscillator.s),
        n=n,
        variable=oscillator.x,
        hamiltonian=oscillator.hamiltonian,
        definition="The terms sum to Im E / prefactor for the resonance n, where the variable is "
        "positive; Im E is negative.",
        terms=ascending(
            Term(
                Fraction(l, oscillator.s),
                to_mpq(c),
                n_power=int(powers[0]) if n is None else None,
                constants={f"c{j}": int(e) for j, e in enumerate(powers) if j and e},
            )
            for l, w_l in enumerate(w)
            for powers, c in w_l.terms()
        ),
        expressions={"prefactor": prefactors.width(oscillator, n)},
    )


def corrections(oscillator: Oscillator, functions: OnShell) -> list[fmpq_mpoly]:
    """w_0, w_1, ..., as polynomials in n, c1, c2, ..."""
    ring = fmpq_mpoly_ctx.get(["n", *(f"c{j}" for j in range(1, oscillator.s))])
    zero = ring.constant(0)

    def lift(polynomial: fmpq_poly, constants: dict[str, int]) -> fmpq_mpoly:
        powers = [constants.get(name, 0) for name in ring.names()[1:]]
        return ring.from_dict({(a, *powers): c for a, c in enumerate(polynomial.coeffs())})

    # f = exp(-A) solves f' = -A' f.
    slope = [lift(-l * A_l, constant_of(oscillator, l)) for l, A_l in enumerate(functions.A)]
    dE_dB = [lift(polynomial, {}) for polynomial in functions.dE_dB]
    f, w = [ring.constant(1)], [ring.constant(1)]
    for l in range(1, len(slope)):
        f.append(sum((slope[i] * f[l - i] for i in range(1, l + 1)), zero) / l)
        w.append(sum((dE_dB[i] * f[l - i] for i in range(0, l + 1, oscillator.s)), zero))
        progress.report((l / len(slope)) ** 3)
    return w
