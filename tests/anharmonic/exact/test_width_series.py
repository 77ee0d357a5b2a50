from collections import defaultdict
from fractions import Fraction

import mpmath
import pytest
import sympy

from anharmonic import width
from tests.oracles.complex_scaling import resonance

# The paper prints -1571666861/40960 for n = 3, a digit short.
PAPER = [
    ["-169/16", "-44507/512", "-86071851/40960", "-189244716209/2621440"],
    ["-853/16", "33349/512", "-395368511/40960", "-1788829864593/2621440"],
    ["-2101/16", "1823341/512", "-1085785671/40960", "-4272925639361/2621440"],
    ["-3913/16", "8807869/512", "-15716668611/40960", "-3214761534593/2621440"],
]


@pytest.mark.parametrize("n", range(4))
def test_the_papers_sixteen_coefficients(n):
    series = width(3, 4, n)
    assert [str(term.coefficient) for term in series.terms] == ["1", *PAPER[n]]
    paper = sympy.sympify(f"-2**(3*{n})/(factorial({n})*sqrt(pi))*g**(-{n}-1/2)*exp(-2/(15*g))")
    assert series.expressions["prefactor"].to_sympy() == paper


@pytest.mark.parametrize(
    ("m", "n"), [(3, 0), (4, 0), (5, 0), (6, 0), (7, 0), (8, 0), (5, 1), (8, 1)]
)
def test_against_complex_scaling(m, n):
    d = m - 2
    s = d if m % 2 else d // 2
    S = 2 ** (-m / d) * mpmath.beta(m / d, 0.5)
    with mpmath.workdps(50):
        g = (-1) ** (m + 1) * Fraction(round(1000 * S / 50), 1000) ** s
        mu = (mpmath.mpf(abs(g.numerator)) / g.denominator) ** (0.5 if m % 2 else 1)
        numerical = mpmath.mpf(resonance(m, str(mu), n, size=100 * m, omega=1 + m / 8)[1])
        series = width(m, Fraction(18, s), n)
        ours = series.evaluate(g) * series.expressions["prefactor"].evaluate(g=g)
        assert abs(ours / numerical - 1) < (1e-10 if n else 1e-12)


@pytest.mark.parametrize(("m", "order"), [(3, 12), (4, 12), (5, 3), (10, 2)])
@pytest.mark.parametrize("n", [0, 29, 10**6])
def test_polynomials_in_n_give_each_level(m, order, n):
    sums = defaultdict(int)
    for term in width(m, order).terms:
        sums[term.power, *term.constants.items()] += term.coefficient * n**term.n_power
    level = {(t.power, *t.constants.items()): t.coefficient for t in width(m, order, n).terms}
    assert {key: value for key, value in sums.items() if value} == level


@pytest.mark.parametrize("n", [20, 21, 10**6])
def test_the_prefactor_of_a_high_level_is_short_and_right(n):
    prefactor = width(4, 0, n).expressions["prefactor"]
    assert len(prefactor.sympy) < 200
    with mpmath.workdps(30):
        power = mpmath.mpf(4) ** n * mpmath.mpf(8) ** (n + 0.5)
        expected = (
            -mpmath.sqrt(2 / mpmath.pi) * power * mpmath.exp(mpmath.mpf(-8) / 3) / mpmath.fac(n)
        )
        assert abs(prefactor.evaluate(g="-1/8") / expected - 1) < 1e-27
