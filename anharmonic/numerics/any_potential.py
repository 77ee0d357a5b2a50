"""A level of p^2/(2*mass) + V(q). Each kind of potential has its own way to find level n."""

import decimal
from dataclasses import replace
from fractions import Fraction
from math import log
from typing import Any

import gmpy2
from flint import fmpq_poly
from gmpy2 import mpc, mpfr, mpq

from anharmonic import progress
from anharmonic.decimals import bits_for, to_fmpq, to_mpq
from anharmonic.numerics import shooting, values
from anharmonic.numerics.bound_states import Confined, real_roots
from anharmonic.numerics.complex_scaling import Undecided, readings
from anharmonic.numerics.shooting import Level
from anharmonic.numerics.tracking import Track
from anharmonic.numerics.values import GUARD_DIGITS, ZERO, Reading
from anharmonic.potential import Potential


def level_of(V: Potential, n: int, digits: int) -> tuple[Reading, Reading]:
    kind = V.kind()
    if V.degree == 2:
        return _harmonic(V, n, digits), ZERO
    with progress.stage(0, 0.5):
        if kind == "bound":
            confined = Confined(V.for_unit_mass())
            level = confined.level(n)
        else:
            level = _resonance(V, n) if kind == "resonance" else _pt_symmetric(V, n)
    hidden = _input_bits(V) + (int(2 * barrier_growth(V) / log(2)) if kind == "resonance" else 0)
    try:
        with progress.stage(0.5, 1):
            return readings(
                level, digits, real=kind != "resonance", hidden_bits=hidden, mass=mpq(V.mass)
            )
    except Undecided as doubt:
        if kind == "bound" and confined.is_exact_level(
            to_fmpq(mpq(Fraction(doubt.near) * V.mass)), n
        ):
            return Reading(doubt.near), ZERO
        raise


def _input_bits(V: Potential) -> int:
    """A level can lie near zero or a tie by about as much as the coefficients are finely tuned."""
    numbers = [V.mass, *(part for c in V.coefficients for part in c)]
    return 300 + 4 * max((x.numerator * x.denominator).bit_length() for x in numbers)


def growth(V: fmpq_poly, radius: float) -> float:
    """A bound on the action out to that radius."""
    terms = (
        gmpy2.sqrt(2 * abs(to_mpq(c))) * mpfr(radius) ** (j / 2 + 1) / (j / 2 + 1)
        for j, c in enumerate(V.coeffs())
    )
    return float(min(sum(terms), 1e100))


def barrier_growth(V: Potential) -> float:
    """The width is no smaller than exp(-2 * this)."""
    W = V.for_unit_mass()
    W -= W[0]
    return growth(W, float(min(1e200, max(abs(to_mpq(root)) for root in real_roots(W)))))


def _exact(V: Potential) -> shooting.Potential:
    def coefficients() -> dict[int, Any]:
        parts = (
            (j, mpq(V.mass * c.real), mpq(V.mass * c.imag))
            for j, c in enumerate(V.coefficients)
            if any(c)
        )
        return {j: mpc(mpfr(real), mpfr(imag)) if imag else mpfr(real) for j, real, imag in parts}

    return coefficients


def _resonance(V: Potential, n: int) -> Level:
    """The level of the well at q = 0, followed as hbar grows from 0 to 1."""
    W = _exact(V)()
    omega = gmpy2.sqrt(2 * W[2])
    terms = {j: (w / omega**2, j / 2 - 1) for j, w in W.items() if j > 2}
    return _followed(V, n, terms, -float(gmpy2.log(omega)), omega)


def _pt_symmetric(V: Potential, n: int) -> Level:
    """That of V + kappa*q^2/2, followed in tau = -ln kappa until kappa no longer matters."""
    terms = {j: (w, (j + 2) / 4) for j, w in _exact(V)().items() if j}
    leading, rate = terms[V.degree]
    tau = 20 - float(gmpy2.log(abs(leading))) / rate
    return _followed(V, n, terms, tau, gmpy2.exp(-mpfr(tau) / 2))


def _followed(
    V: Potential, n: int, terms: dict[int, tuple[Any, float]], tau: float, unit: mpfr
) -> Level:
    level = Track(terms, n).level(tau)
    offset, spacing = mpq(V.mass * V.coefficients[0].real), level.spacing * unit
    with gmpy2.context(precision=80 + max(0, gmpy2.get_exp(offset / spacing))):
        return replace(
            level, potential=_exact(V), energy=level.energy * unit + offset, spacing=spacing
        )


def _harmonic(V: Potential, n: int, digits: int) -> Reading:
    """The closed form. Rounding toward an odd last digit keeps every later rounding right."""
    (constant, _), (real, imag), (quadratic, _) = V.coefficients
    bottom = constant - (real**2 - imag**2) / (4 * quadratic)
    if (omega := V.omega) is not None:
        E = bottom + omega * Fraction(2 * n + 1, 2)
        return Reading(
            values.context(digits + GUARD_DIGITS, decimal.ROUND_05UP).divide(
                E.numerator, E.denominator
            )
        )
    bits = bits_for(digits + GUARD_DIGITS)
    while True:  # An irrational number is no tie.
        with gmpy2.context(precision=bits):
            ladder = gmpy2.sqrt(mpfr(mpq(V.omega_squared))) * (n + 0.5)
            radius = (ladder + abs(mpq(bottom))) / 2 ** (bits - 4)
            if reading := values.certain(ladder + mpq(bottom), radius, digits):
                return reading
        bits *= 2
