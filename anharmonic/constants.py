"""The named constants that multiply rational coefficients.

c_j = 2^f * Beta(1 - f, 1/2) with f = j/s comes from the integral over the barrier. A name depends
on the degree alone, never on the order, so a long table and a short one agree.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from math import prod
from typing import Any

from flint import arb, ctx, fmpq
from gmpy2 import mpq

from anharmonic.decimals import rounded, rounded_enclosure, to_fmpq
from anharmonic.expression import Expression
from anharmonic.oscillator import Oscillator


@dataclass(frozen=True)
class Constant:
    name: str
    degree: int

    def to_sympy(self) -> Any:
        from sympy import Rational, gamma, pi, sqrt

        f = Rational(*self._f())
        return 2**f * sqrt(pi) * gamma(1 - f) / gamma(Rational(3, 2) - f)

    @property
    def expression(self) -> Expression:
        return Expression.of(self.to_sympy())

    def decimal(self, digits: int) -> str:
        """The value, correctly rounded."""
        return decimal_of(mpq(1), {self.name: 1}, self.degree, digits)

    def _f(self) -> tuple[int, int]:
        return int(self.name[1:]), Oscillator(self.degree).s


def enclosure(constant: Constant) -> arb:
    """A ball around the value, at Arb's current precision."""
    return _enclosure(constant, ctx.prec)


@lru_cache(maxsize=1024)
def _enclosure(constant: Constant, _bits: int) -> arb:
    f = fmpq(*constant._f())
    return 2 ** arb(f) * arb.pi().sqrt() * arb.gamma_fmpq(1 - f) / arb.gamma_fmpq(fmpq(3, 2) - f)


def name_order(name: str) -> tuple[str, int]:
    """Sorts c2 before c10."""
    stem = name.rstrip("0123456789")
    return stem, int(name[len(stem) :] or 0)


def decimal_of(coefficient: mpq, constants: Mapping[str, int], degree: int, digits: int) -> str:
    """A coefficient times its constants, correctly rounded."""
    if not constants:
        return rounded(coefficient, digits)

    def enclose() -> arb:
        factors = (enclosure(Constant(name, degree)) ** power for name, power in constants.items())
        return prod(factors, start=arb(to_fmpq(coefficient)))

    return rounded_enclosure(enclose, digits)
