from fractions import Fraction

import mpmath
import pytest
import sympy
from flint import fmpq, fmpq_poly

from anharmonic import A, B


@pytest.mark.parametrize(
    ("m", "order", "expected"),
    [
        (
            3,
            3,
            "2/(15*g) + g*(77/32 + 141*En**2/8) + g**2*(15911*En/128 + 11947*En**3/32)"
            " + g**3*(49415863/122880 + 6724683*En**2/1024 + 5481929*En**4/512)",
        ),
        (4, 2, "-1/(3*g) - g*(67/48 + 17*En**2/4) + g**2*(671*En/32 + 227*En**3/8)"),
        (6, 1, "pi/(2**(5/2)*sqrt(-g)) - g*(221*En/24 + 17*En**3/3)"),
    ],
)
def test_known_expansions(m, order, expected):
    assert A(m, order).to_sympy() == sympy.sympify(expected).expand()


@pytest.mark.parametrize(("m", "S"), [(3, fmpq(2, 15)), (4, fmpq(1, 3))])
def test_the_relation_of_alvarez_dunne_and_unsal(m, S):
    """dE/dB = -(hbar/S) (B + hbar dA/dhbar at fixed B), multiplied by dB/dE, at a fixed E."""
    order, E = 70, fmpq(5, 3)

    def at_E(series, sign, shift, derivative=False):
        total = fmpq_poly()
        for t in series.terms:
            factor = t.E_power / E if derivative else 1
            total[int(t.power) + shift] += (
                fmpq(str(t.coefficient)) * E**t.E_power * factor * sign ** abs(int(t.power))
            )
        return total

    A_series, B_series, sign = A(m, order), B(m, order), (-1) ** (m + 1)
    hA, hA_E = at_E(A_series, 1, 1), at_E(A_series, 1, 1, derivative=True)
    b, b_E = at_E(B_series, sign, 0), at_E(B_series, sign, 0, derivative=True)
    h = fmpq_poly([0, 1])
    right = h * b * b_E + (h * hA.derivative() - hA) * b_E - h * hA_E * b.derivative()
    assert right.truncate(order + 1) == -S


@pytest.mark.parametrize("m", range(3, 65))
def test_every_degree_starts_with_the_barrier_integral(m):
    series = A(m, 1)
    first = series.terms[0]
    constant = mpmath.fprod(
        mpmath.mpf(series.constants[name].decimal(20)) for name in first.constants
    )
    S = (
        2
        * mpmath.quad(lambda y: y * mpmath.sqrt(abs(1 - y ** (m - 2))), [0, 0.9, 1])
        / 4 ** (1 / (m - 2))
    )
    assert float(first.coefficient) * constant == pytest.approx(S, rel=1e-12)
    assert first.power == Fraction(-1, m - 2 if m % 2 else m // 2 - 1)


def test_the_order_may_be_a_fraction():
    assert [str(p) for p in sorted({t.power for t in A(7, "2/5").terms})] == ["-1/5", "1/5", "2/5"]
