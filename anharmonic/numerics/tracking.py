"""Which eigenvalue is level n: the one that continues to n + 1/2 as the coupling vanishes."""

import cmath
from bisect import bisect
from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from math import log, prod
from typing import Any

import gmpy2
from gmpy2 import mpc, mpfr, mpq

from anharmonic import progress
from anharmonic.errors import ConvergenceError
from anharmonic.numerics.shooting import Level, Potential
from anharmonic.oscillator import Oscillator

# How far a prediction should miss, and may miss, in level spacings. A step grows by half at most,
# and its miss by a factor of a few, so no step can reach a neighbour unnoticed.
_AIM, _WORST = 0.015, 0.07
_MAX_STEPS = 2000


class Track:
    """ln E as a function of tau, for the potential q^2/2 + the sum of v * exp(rate*tau) * q^j."""

    def __init__(
        self, terms: Mapping[int, tuple[Any, float]], n: int, *, bound: bool = False
    ) -> None:
        """`terms` maps each power j to its v and its rate."""
        self._terms, self._n, self._bound = terms, n, bound
        # Start where each term shifts the level little. An odd one does so only in second order.
        start = min(
            (
                log(_AIM / 2 / len(terms)) / (1 + j % 2)
                - float(gmpy2.log(abs(v)))
                - j / 2 * log(2 * n + j / 2 + 1)
            )
            / rate
            for j, (v, rate) in terms.items()
        )
        # The shift sets in exponentially. While it is too small to steer the steps, a long one could
        # pass the whole onset and land on a neighbour.
        self._step = self._onset_step = 0.35 / max(rate for _, rate in terms.values())
        self._miss = 0.0
        self._taus = [start - i * self._step for i in (3, 2, 1, 0)]
        self._logs = [cmath.log(n + 0.5)] * 4

    def level(self, tau: float, potential: Potential | None = None) -> Level:
        """`potential`, if given, is the family's at tau, but exact."""
        first = self._taus[-1]
        while self._taus[-1] < tau:
            self._advance()
            progress.report(min(1, (self._taus[-1] - first) / (tau - first)))
        return self._predicted(max(tau, self._taus[0]), potential or self._family(tau))

    def _family(self, tau: float) -> Potential:
        V = {j: v * gmpy2.exp(mpfr(rate * tau)) for j, (v, rate) in self._terms.items()}
        return lambda: V | {2: V.get(2, 0) + mpfr(0.5)}

    def _advance(self) -> None:
        while self._step > 1e-7 and len(self._taus) < _MAX_STEPS:
            tau = self._taus[-1] + self._step
            guess = self._predicted(tau, self._family(tau))
            try:
                energy = guess.refined(12).energy
                miss = float(abs(energy - guess.energy) / guess.spacing)
            except ConvergenceError:
                miss = 1.0
            # One small miss may be luck, so the one before counts too.
            self._step *= min(1.5, 0.9 * (_AIM / max(miss, self._miss, 1e-9)) ** 0.25)
            if miss < _WORST:
                self._miss = miss / 2
                self._taus.append(tau)
                self._logs.append(complex(gmpy2.log(mpc(energy))))
                if abs(self._logs[-1] - self._logs[0]) * (self._n + 1) < 0.3:
                    self._step = min(self._step, self._onset_step)
                return
        raise ConvergenceError(
            f"level {self._n} could not be followed from the harmonic oscillator. It may meet another "
            "level on the way, as where PT symmetry breaks."
        )

    def _predicted(self, tau: float, potential: Potential) -> Level:
        """By the cubic through the four nearest points."""
        stop = min(max(bisect(self._taus, tau) + 2, 4), len(self._taus))
        taus, logs = self._taus[stop - 4 : stop], self._logs[stop - 4 : stop]
        weights = (prod((tau - b) / (a - b) for b in taus if b != a) for a in taus)
        energy = gmpy2.exp(mpc(sum(w * y for w, y in zip(weights, logs, strict=True))))
        level = Level(potential, self._n, energy, abs(energy) / (self._n + 1))
        return replace(level, energy=energy.real, beyond=0) if self._bound else level


def oscillator_track(oscillator: Oscillator, sign: int, n: int) -> Track:
    """For couplings g of this sign, with tau = ln hbar."""
    v = oscillator_potential(oscillator, sign)()[oscillator.m]
    return Track(
        {oscillator.m: (v, oscillator.d / 2)}, n, bound=oscillator.kind(Fraction(sign)) == "bound"
    )


def oscillator_potential(oscillator: Oscillator, g: Any, quadratic: Any = 1) -> Potential:
    """quadratic * q^2/2, plus the oscillator's term in g."""

    def coefficients() -> dict[int, Any]:
        coupling = mpfr(mpq(g))
        if oscillator.odd:
            coupling = gmpy2.sqrt(coupling if g > 0 else mpc(coupling))
        return {2: mpfr(mpq(quadratic)) / 2, oscillator.m: coupling}

    return coefficients
