import pytest
import sympy

from anharmonic import large_order
from tests.oracles.large_order import scaled_errors


def test_the_first_correction_of_the_quartic():
    assert large_order(4, 1).to_sympy() == sympy.sympify("1 - 95/(72*K)")


@pytest.mark.parametrize("n", range(4))
def test_the_papers_leading_growth(n):
    paper = sympy.sympify(
        "-2**(2*n - 1/2 - K) * 15**(n + K + 1/2) * gamma(n + K + 1/2) / (pi**(3/2) * factorial(n))"
    )
    ours = large_order(3, 0, n).expressions["prefactor"].to_sympy()
    assert sympy.simplify((ours / paper).subs({"n": n, "K": 7})) == 1


@pytest.mark.parametrize("m", [3, 4, 5, 6])
@pytest.mark.parametrize("n", range(4))
def test_the_law_cut_after_j_is_off_by_the_next_power(m, n):
    """A wrong coefficient would double the scaled error when K doubles, and more for larger j."""
    for (at_60, at_120), limit in scaled_errors(m, n, 5, [60, 120]):
        assert abs(at_120 - limit) < 0.7 * abs(at_60 - limit)
