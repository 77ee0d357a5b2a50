"""A closed formula, as text for a parser and as LaTeX."""

from dataclasses import dataclass
from typing import Any

import mpmath

from anharmonic import inputs
from anharmonic.errors import InputError

# "En" is the energy, because SymPy and Mathematica both read "E" as 2.718...
SYMBOLS = ("g", "n", "K", "q", "eps", "hbar", "En")
_LATEX_NAMES = {"En": "E", "eps": r"\epsilon", "hbar": r"\hbar"}


@dataclass(frozen=True)
class Expression:
    sympy: str
    latex: str

    @classmethod
    def of(cls, formula: Any) -> "Expression":
        import sympy  # Half a second to import, and most series never need it.

        names = {sympy.Symbol(name): latex for name, latex in _LATEX_NAMES.items()}
        return cls(sympy.sstr(formula), sympy.latex(formula, symbol_names=names))

    def to_sympy(self) -> Any:
        """The formula in the plain symbols g, n, K, q, eps, hbar and En."""
        import sympy

        # The text is the library's own; a user's text never reaches an Expression.
        return sympy.parse_expr(self.sympy, {name: sympy.Symbol(name) for name in SYMBOLS})

    def evaluate(self, *, digits: int | None = None, **values: Any) -> Any:
        """An mpmath number, with `digits` digits or else at mpmath's current precision."""
        import sympy

        formula = self.to_sympy()
        given = {"En" if name == "E" else name: value for name, value in values.items()}
        point = {
            s: sympy.sympify(argument(s.name, given.get(s.name))) for s in formula.free_symbols
        }
        with mpmath.workdps(digits or mpmath.mp.dps):
            value = formula.subs(point).evalf(mpmath.mp.dps + 10, maxn=10_000)
            return +mpmath.mpmathify(value._to_mpmath(mpmath.mp.prec))


def argument(name: str, value: Any) -> Any:
    """A symbol's value: an exact Fraction, unless it is complex or mpmath's already."""
    if value is None:
        raise InputError("E" if name == "En" else name, "the formula depends on it; give a value.")
    if isinstance(value, complex | mpmath.mpf | mpmath.mpc):
        return value
    return inputs.rational(name, value)
