import pytest
import sympy

from anharmonic import riccati, wkb

q, En, e = sympy.symbols("q En e")
POINT = {q: sympy.Rational(2, 7), En: sympy.Rational(5, 3), e: sympy.Rational(1, 90)}


def parameter(m):
    return sympy.Symbol("g" if m == 3 else "hbar")


def remainders(terms, source):
    """Of hbar*s' - s^2 + source = 0, order by order, at one point."""
    values = [term.subs(POINT) for term in terms]
    for K in range(len(terms)):
        slope = terms[K - 1].diff(q).subs(POINT) if K else 0
        square = sum(values[l] * values[K - l] for l in range(K + 1))
        yield sympy.expand(slope - square + sympy.sympify(source.get(K, 0)).subs(POINT))


@pytest.mark.parametrize("m", [3, 4, 5, 12])
def test_the_riccati_terms_solve_their_equation(m):
    expressions, h = riccati(m, 6).expressions, parameter(m)
    terms = [expressions[f"s_{K}"].to_sympy() for K in range(7)]
    assert set(remainders(terms, {0: q**2 + 2 * q**m, 1: -2 * En})) == {0}
    plus, minus = (expressions[name].to_sympy() for name in ("s_plus", "s_minus"))
    assert (
        sympy.expand((plus + minus - sum(h**K * s for K, s in enumerate(terms))).subs(POINT)) == 0
    )
    assert (plus.subs({h: -h, En: -En}), minus.subs({h: -h, En: -En})) == (plus, -minus)


@pytest.mark.parametrize("m", [3, 4, 5, 12])
def test_the_wkb_terms_solve_their_equation(m):
    expressions = wkb(m, 6).expressions
    terms = [expressions[f"S_{K}"].to_sympy().subs(En, e / parameter(m)) for K in range(7)]
    assert set(remainders(terms, {0: q**2 - 2 * q**m - 2 * e})) == {0}


def test_the_papers_first_terms():
    u, expressions = sympy.sqrt(q**2 + 2 * q**3), riccati(3, 1).expressions
    assert expressions["s_0"].to_sympy() == u
    assert sympy.simplify(expressions["s_1"].to_sympy() - (u.diff(q) - 2 * En) / (2 * u)) == 0
    assert riccati(3, 0).expressions["s_minus"].sympy == "0"
