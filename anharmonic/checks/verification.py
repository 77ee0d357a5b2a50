"""Is a finished series right? Each check compares every term, at a random point modulo a prime."""

import random
from collections import defaultdict
from collections.abc import Callable, Sequence

from flint import nmod, nmod_poly

from anharmonic.checks import plain
from anharmonic.checks.plain import P, residue
from anharmonic.exact.a_function import constant_of
from anharmonic.oscillator import Oscillator
from anharmonic.series import Series


class CheckFailed(ArithmeticError):
    pass


def verify(series: Series) -> None:
    """Raise CheckFailed if a table of B, A, the energy or the width has a wrong coefficient."""
    if (check := _CHECKS.get(series.quantity)) and not check(_Reduced(series)):
        raise CheckFailed(f"the {series.quantity} series failed its check modulo {P}")


def _random() -> nmod:
    return nmod(random.randrange(2, P), P)


class _Reduced:
    """The series with random residues for its constants: rows[l] is the polynomial at hbar^l."""

    def __init__(self, series: Series) -> None:
        self.oscillator = oscillator = Oscillator(series.degree)
        self.L, self.K = int(series.order * oscillator.s), int(series.order)
        self.n = _random() if series.n is None else nmod(series.n, P)
        self.constants: defaultdict[str, nmod] = defaultdict(_random)
        self.rows: defaultdict[int, nmod_poly] = defaultdict(lambda: nmod_poly([], P))
        sign = oscillator.sign if series.variable == "g" else 1
        for term in series.terms:
            l, value = (
                term.power.numerator * oscillator.s // term.power.denominator,
                residue(term.coefficient),
            )
            for name, power in term.constants.items():
                value *= self.constants[name] ** power
            self.rows[l][term.E_power or term.n_power or 0] += value * sign ** abs(
                l // oscillator.s
            )

    def constant(self, l: int) -> nmod:
        return next((self.constants[name] for name in constant_of(self.oscillator, l)), nmod(1, P))

    def energy(self) -> nmod_poly:
        """Of level n, as a series in hbar."""
        in_x = plain.energy(self.oscillator, self.n + nmod(1, P) / 2, self.K)
        return in_x(plain.E_VARIABLE**self.oscillator.s)

    def in_hbar(self) -> nmod_poly:
        return nmod_poly([self.rows[l](self.n) for l in range(self.L + 1)], P)

    def at(self, rows: Sequence[nmod_poly], E: nmod_poly) -> nmod_poly:
        """sum_l hbar^l * rows[l](E)."""
        total, lists = nmod_poly([], P), [row.coeffs() for row in rows]
        for a in reversed(range(max(map(len, lists)))):
            column = nmod_poly([row[a] if a < len(row) else 0 for row in lists], P)
            total = total.mul_low(E, self.L + 1) + column
        return total


def _energy(ours: _Reduced) -> bool:
    return ours.in_hbar() == ours.energy()


def _B(ours: _Reduced) -> bool:
    """The identity B(E(g), g) = n + 1/2."""
    B = ours.at([ours.rows[l] for l in range(ours.L + 1)], ours.energy())
    return (B - ours.n - nmod(1, P) / 2).is_zero()


def _A(ours: _Reduced) -> bool:
    """At one E. The recursion takes its E-derivatives from the terms that it has already confirmed."""
    E = _random()
    expected = plain.A(ours.oscillator, ours.L, E, lambda l: ours.rows[l].derivative()(E))
    return all(ours.rows[l](E) == A_l * ours.constant(l) for l, A_l in expected.items())


def _width(ours: _Reduced) -> bool:
    """f = w * dB/dE is exp(-(A - S/hbar)), so f' + f*A' = 0."""
    oscillator, L, E = ours.oscillator, ours.L, ours.energy()
    A_l, B_k = plain.A(oscillator, L, plain.E_VARIABLE), plain.B(oscillator, ours.K)
    A = ours.at([A_l[l] * ours.constant(l) for l in range(L + 1)], E)
    slopes = [
        B_k[l // oscillator.s].derivative() * int(l % oscillator.s == 0) for l in range(L + 1)
    ]
    f = ours.in_hbar().mul_low(ours.at(slopes, E), L + 1)
    return int(f[0]) == 1 and (f.derivative() + f.mul_low(A.derivative(), L)).is_zero()


_CHECKS: dict[str, Callable[[_Reduced], bool]] = {
    "B": _B,
    "A": _A,
    "energy": _energy,
    "width": _width,
}
