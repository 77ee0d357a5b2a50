"""A closed formula, as text for a parser and as LaTeX."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from numbers import Rational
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
        names: dict[str, Any] = {name: sympy.Symbol(name) for name in SYMBOLS}
        names["factorial"] = lambda n: sympy.factorial(
            n, evaluate=not (n.is_Integer and n >= 10**4)
        )
        return sympy.parse_expr(self.sympy, names)

    def evaluate(self, *, digits: int | None = None, **values: Any) -> Any:
        """An mpmath number, with `digits` digits or else at mpmath's current precision."""
        given = {"En" if name == "E" else name: value for name, value in values.items()}
        names, function = _compiled(self.sympy)
        point = [argument(name, given.get(name)) for name in names]
        return settled_sum(lambda: function(*map(to_mpmath, point)), digits)


@lru_cache(maxsize=64)
def _compiled(text: str) -> tuple[list[str], Callable[..., Any]]:
    """Its summands, on mpmath numbers. SymPy itself would multiply out 1000000! and 2^2000000."""
    import sympy

    symbols = {name: sympy.Symbol(name) for name in SYMBOLS}
    integers = {f"_{digits}": sympy.Symbol(f"_{digits}") for digits in re.findall(r"\d+", text)}
    formula = sympy.parse_expr(re.sub(r"\d+", r"_\g<0>", text), symbols | integers)
    names = [name for name, symbol in symbols.items() if symbol in formula.free_symbols]
    summands = list(sympy.Add.make_args(formula))
    function = sympy.lambdify([*map(symbols.get, names), *integers.values()], summands, "mpmath")
    return names, lambda *point: function(*point, *(mpmath.mpf(int(name[1:])) for name in integers))


def settled_sum(summands: Callable[[], list[Any]], digits: int | None) -> Any:
    """Add working precision until enough of the sum survives cancellation, and two results agree."""
    with mpmath.workdps(digits or mpmath.mp.dps):
        before = None
        for guard in (64, 192, 768, 4096, 32768):
            with mpmath.extraprec(guard):
                try:
                    parts = summands()
                except ZeroDivisionError:
                    raise InputError("g", "the formula is infinite at these values.") from None
                value, scale = mpmath.fsum(parts), mpmath.fsum(parts, absolute=True)
            survives = abs(value) > mpmath.ldexp(scale, 32 - guard)
            tolerance = mpmath.ldexp(abs(value), -mpmath.mp.prec)
            if survives and before is not None and abs(value - before) <= tolerance:
                return +value
            before = value
        return mpmath.mpf(0)  # Everything cancels.


def to_mpmath(value: Any) -> Any:
    """At the current precision, from an exact rational or from any number that mpmath takes."""
    if isinstance(value, Rational):
        return mpmath.mpf(int(value.numerator)) / int(value.denominator)
    return mpmath.mpmathify(value)


def argument(name: str, value: Any) -> Any:
    """A symbol's value: an exact Fraction, unless it is complex or mpmath's already."""
    if value is None:
        raise InputError("E" if name == "En" else name, "the formula depends on it; give a value.")
    if isinstance(value, complex | mpmath.mpf | mpmath.mpc):
        return value
    return inputs.rational(name, value)
