"""The instanton function A(E, g) = S/hbar + sum_l hbar^l * A_l(E)."""

from fractions import Fraction
from math import lcm

from flint import arb, fmpq, fmpq_poly, fmpz, fmpz_poly

from anharmonic import inputs, progress
from anharmonic.constants import Constant, enclosure
from anharmonic.decimals import to_mpq
from anharmonic.exact import barrier, moments, scaled
from anharmonic.exact.b_function import scaled_B
from anharmonic.oscillator import Oscillator
from anharmonic.series import Series, Term, ascending


def A(degree: int, order: inputs.Number) -> Series:
    """A(E, g) through x^order, where x is g for an odd degree and -g for an even one.

    Powers step by 1/s, and for degrees 5, 7, 8 and up most terms carry a Gamma-function constant.
    The source is Jentschura and Zinn-Justin, "Calculation of the Characteristic Functions of
    Anharmonic Oscillators", section 3.

    >>> A(degree=3, order=1).to_sympy()
    141*En**2*g/8 + 77*g/32 + 2/(15*g)
    """
    oscillator = Oscillator.of(degree)
    s = oscillator.s
    L = inputs.steps(order, s)
    with progress.stage(0, 0.2):
        B = scaled_B(oscillator, L // s)
    with progress.stage(0.2, 0.95):
        polynomials = [fmpq_poly([action(oscillator)]), *corrections(oscillator, L, B)]
    return Series(
        quantity="A",
        degree=oscillator.m,
        order=Fraction(L, s),
        variable=oscillator.x,
        hamiltonian=oscillator.hamiltonian,
        definition="The terms sum to A(E, g), the instanton action with its corrections, which "
        "enters the quantization condition as exp(-A).",
        terms=ascending(
            Term(Fraction(l, s), to_mpq(c), E_power=a, constants=constant_of(oscillator, l))
            for l, polynomial in enumerate(polynomials, start=-1)
            for a, c in enumerate(polynomial.coeffs())
            if c
        ),
    )


def constant_of(oscillator: Oscillator, l: int) -> dict[str, int]:
    """The constant in A_l, which depends on kappa = 2l/d modulo 1."""
    j = oscillator.stride * l % oscillator.s
    return {f"c{j}": 1} if j else {}


def action(oscillator: Oscillator) -> fmpq:
    """S = 2^(kappa-1) * Beta(1-kappa, 1/2) at kappa = -2/d, without its constant."""
    kappa = fmpq(-2, oscillator.d)
    return barrier.beta_weights(kappa, 1)[0] / 2


def constant_ball(oscillator: Oscillator, l: int) -> arb:
    """The constant in A_l at Arb's current precision, or 1."""
    balls = (enclosure(Constant(name, oscillator.m)) for name in constant_of(oscillator, l))
    return next(balls, arb(1))


def action_ball(oscillator: Oscillator) -> arb:
    return action(oscillator) * constant_ball(oscillator, -1)


def corrections(oscillator: Oscillator, L: int, B: list[fmpz_poly]) -> list[fmpq_poly]:
    """A_0 to A_L without their constants, given `scaled_B` through x^(L // s)."""
    d, s = oscillator.d, oscillator.s
    A = [fmpq_poly() for _ in range(L + 1)]
    # The weights 1/(1/2 - i) and the divisors of (R) leave at most this in a denominator.
    common = fmpz(d) * lcm(*range(1, 3 * L + oscillator.m + 3))
    first_row = []
    with progress.stage(0, 0.65):
        for l, p in enumerate(barrier.rho(d, L + 1)):
            kappa = fmpq(2 * (l - 1), d)
            if l > 1 and kappa.q > 2:  # A_l vanishes for kappa = 1/2, 3/2, ...
                total, denominator = scaled.weighted_sum(p, barrier.beta_weights(kappa, len(p)))
                A[l - 1] = scaled.unscaled(total, l, -1 / (d * kappa * denominator))
            total, denominator = scaled.weighted_sum(p, [fmpq(2, 1 - 2 * i) for i in range(len(p))])
            first_row.append(total * (common / d / denominator))

    def close(k: int, R_m: fmpz_poly) -> fmpz_poly:  # Gives -A^k, whose E-derivative is R_0^k.
        return (R_m + 2 * (common / d) * B[k // oscillator.stride]) / k

    with progress.stage(0.65, 1):
        for k, minus_A in enumerate(
            moments.period(oscillator, L // s, first_row, scaled.ZERO, close)
        ):
            A[s * k] = scaled.unscaled(minus_A, s * k + 1, fmpq(-1, common))
    return A
