"""The energy series, summed by Borel's method along a complex ray."""

from fractions import Fraction
from math import factorial, pi
from typing import Any

import mpmath
from flint import acb, arb, arb_poly

from anharmonic import progress
from anharmonic.decimals import precision, to_fmpq
from anharmonic.exact.a_function import action_ball
from anharmonic.exact.perturbation import energy_coefficients
from anharmonic.exact.well import Well
from anharmonic.numerics import borel, values
from anharmonic.numerics.values import ZERO, Reading
from anharmonic.oscillator import Oscillator


def default_order(oscillator: Oscillator) -> int:
    """About a second of work."""
    return max(24, min(120, 600 // oscillator.s))


def borel_pade(oscillator: Oscillator, n: int, g: Fraction, order: int) -> tuple[Reading, Reading]:
    """The transform divides the coefficient of hbar^l by l!, and is a series in u = (hbar*t/S)^s.

    Its singularities lie on u >= 1. The map u = 4w/(1+w)^2 puts them on the unit circle, and the
    Pade approximants are taken in w. A ray above the positive axis gives the resonance.
    """
    s, resonance = oscillator.s, oscillator.kind(g) == "resonance"
    with progress.stage(0, 0.5):
        coefficients = energy_coefficients(Well(oscillator), n, order)
    with precision(borel.working_bits(order)), mpmath.workdps(borel.DIGITS):
        unit = action_ball(oscillator) ** s  # x at u = 1, t = 1.
        map_ = arb_poly([4 * k * (-1) ** (k + 1) for k in range(order + 1)])
        in_w = arb_poly([])
        for k in reversed(range(order + 1)):
            term = arb(to_fmpq(coefficients[k] / factorial(s * k))) * unit**k
            in_w = (in_w * map_).truncate(order + 1 - k) + term
        series = [c.mid() for c in in_w.coeffs()]
        scale = oscillator.sign * to_fmpq(g) / unit
        angle = min(borel.STEEPEST, pi / s) if resonance else 0

        def sum_to(K: int) -> Any:
            approximant = borel.pade(series[: K + 1])

            def transform(t: acb) -> acb:
                u = scale * t**s
                return approximant((u / (1 + (1 - u).sqrt()) ** 2).mid())

            return borel.to_mpmath(borel.laplace(transform, angle, angle or pi / s))

        E, error = borel.with_error(sum_to, order)
        return values.estimate(E.real, error), values.estimate(E.imag, error) if resonance else ZERO
