"""The closed formulas that stand in front of the series."""

from typing import Any

from anharmonic.constants import Constant
from anharmonic.exact.a_function import action, constant_of
from anharmonic.expression import Expression
from anharmonic.oscillator import Oscillator

# Up to this level n! and the powers of two are multiplied out, as in the paper.
_LARGEST_MULTIPLIED_OUT = 20


def width(oscillator: Oscillator, n: int | None) -> Expression:
    """-r / (n! sqrt(8 pi)) * (2C/hbar)^(n + 1/2) * exp(-S/hbar)."""
    from sympy import Rational, Symbol, exp

    x, level = Symbol("x", positive=True), _level(n)
    one_over_hbar = x ** Rational(-1, oscillator.s)
    formula = -_normalisation(oscillator, level) * one_over_hbar ** (level + Rational(1, 2))
    formula *= exp(-_action(oscillator) * one_over_hbar)
    return Expression.of(formula.subs(x, oscillator.sign * Symbol("g")))


def _level(n: int | None) -> Any:
    """A large n becomes a symbol that prints as its digits, so that 1000000! stays unevaluated."""
    from sympy import Integer, Symbol

    if n is not None and n <= _LARGEST_MULTIPLIED_OUT:
        return Integer(n)
    return Symbol("n" if n is None else str(n))


def _normalisation(oscillator: Oscillator, level: Any) -> Any:
    """r / (n! sqrt(8 pi)) * (2C)^(n + 1/2), where r/sqrt(8) and 2C are powers of two."""
    from sympy import Rational, factorial, pi, sqrt

    twos = Rational(oscillator.m, oscillator.d) * (level + Rational(1, 2))
    return 2 ** (twos + oscillator.r - Rational(5, 2)) / (sqrt(pi) * factorial(level))


def _action(oscillator: Oscillator) -> Any:
    from sympy import Mul, Rational

    S = action(oscillator)
    constants = (Constant(name, oscillator.m).to_sympy() for name in constant_of(oscillator, -1))
    return Mul(Rational(int(S.p), int(S.q)), *constants)
