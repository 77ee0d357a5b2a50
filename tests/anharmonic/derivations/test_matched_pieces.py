import mpmath
import pytest
import sympy

from anharmonic import InputError, contour, matching

# The paper's, with its misprints corrected. x is gE.
PAPER = {
    "I_1": "x*(-1/2 - ln/2) + x**2*(47/16 + 1/(4*eps**2) + 3/(2*eps) - 15*ln/8)"
    " + x**3*(13327/192 + 1/(8*eps**4) + 5/(6*eps**3) + 35/(8*eps**2) + 105/(4*eps) - 1155*ln/32)"
    " + x**4*(6364777/3072 + 5/(48*eps**6) + 7/(8*eps**5) + 315/(64*eps**4) + 385/(16*eps**3)"
    " + 15015/(128*eps**2) + 45045/(64*eps) - 255255*ln/256)",
    "I_2": "1/15 + x*ln/2 + x**2*(47/8 - 1/(4*eps**2) - 3/(2*eps) - 2*sqrt(2)/sqrt(eps) + 15*ln/8)"
    " + x**3*(23189/192 - 1/(8*eps**4) - 5/(6*eps**3) - 35/(8*eps**2) - 105/(4*eps)"
    " - 4*sqrt(2)/(3*eps**(3/2)) - 40*sqrt(2)/sqrt(eps) + 1155*ln/32)"
    " + x**4*(5241655/1536 - 5/(48*eps**6) - 7/(8*eps**5) - 315/(64*eps**4) - 385/(16*eps**3)"
    " - 15015/(128*eps**2) - 45045/(64*eps) - 2*sqrt(2)/eps**(5/2) - 140*sqrt(2)/(3*eps**(3/2))"
    " - 1120*sqrt(2)/sqrt(eps) + 255255*ln/256)",
    "I_3": "sqrt(2)*(2*x**2/sqrt(eps) + x**3*(4/(3*eps**(3/2)) + 40/sqrt(eps))"
    " + x**4*(2/eps**(5/2) + 140/(3*eps**(3/2)) + 1120/sqrt(eps)))",
}
LOGARITHMS = {"I_1": "log(2*eps**2/x)", "I_2": "log(eps**2/4)", "I_3": ""}


@pytest.mark.parametrize("name", PAPER)
def test_the_papers_pieces(name):
    paper = sympy.sympify(PAPER[name].replace("ln", LOGARITHMS[name]).replace("x", "(g*En)"))
    assert sympy.expand(matching(3, 4).expressions[name].to_sympy() - paper) == 0


def test_the_overlap_parameter_cancels_and_leaves_T_0():
    total = sum(expression.to_sympy() for expression in matching(3, 9).expressions.values())
    difference = 2 * total / sympy.Symbol("g") - contour(3, 8).expressions["T_0"].to_sympy()
    assert sympy.expand(sympy.posify(difference)[0]) == 0


def test_the_last_piece_against_quadrature():
    """Near the exit the terms that are left out are known in closed form for (gE)^0 and (gE)^1."""
    eps, x = mpmath.mpf("1e-8"), mpmath.mpf("1e-10")
    with mpmath.workdps(40):
        end = mpmath.findroot(lambda q: q**2 - 2 * q**3 - 2 * x, 0.5)
        whole = mpmath.quad(lambda q: mpmath.sqrt(abs(q**2 - 2 * q**3 - 2 * x)), [0.5 - eps, end])
        left_out = mpmath.quad(
            lambda y: (0.5 - y) * mpmath.sqrt(2 * y) - x / (0.5 - y) / mpmath.sqrt(2 * y), [0, eps]
        )
        ours = matching(3, 9).expressions["I_3"].evaluate(g=x, E=1, eps=eps)
        assert abs(ours / (whole - left_out) - 1) < 1e-5


def test_other_degrees_are_pointed_to_contour():
    with pytest.raises(InputError, match="contour"):
        matching(4, 2)
