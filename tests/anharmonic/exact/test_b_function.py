import pytest
import sympy
from flint import fmpq, fmpq_poly

from anharmonic import B


def test_the_papers_B3():
    expected = """En + g*(7/16 + 15*En**2/4) + g**2*(1365*En/64 + 1155*En**3/16)
        + g**3*(119119/2048 + 285285*En**2/256 + 255255*En**4/128)"""
    assert B(3, 3).to_sympy() == sympy.sympify(f"({expected})").expand()


def riccati_residues(m, E, top):
    """-Res s_K for K = 2..top by the paper's recursion, with s_K = q^(1-2K) * t[K](q)."""
    length = 2 * top
    root, inverse_root, a, b = fmpq_poly(), fmpq_poly(), fmpq(1), fmpq(1)
    for i in range(length // (m - 2) + 1):  # (1 + 2q^(m-2))^(1/2) and its inverse
        root[i * (m - 2)], inverse_root[i * (m - 2)] = a, b
        a, b = a * (1 - 2 * i) / (i + 1), b * (-1 - 2 * i) / (i + 1)
    t = [root]
    for K in range(1, top + 1):
        right = (
            (3 - 2 * K) * t[K - 1] + t[K - 1].derivative().left_shift(1) - (2 * E if K == 1 else 0)
        )
        right -= sum((t[K - l].mul_low(t[l], length) for l in range(1, K)), fmpq_poly())
        t.append(right.mul_low(inverse_root, length) / 2)
    return {K: -t[K][2 * K - 2] for K in range(2, top + 1)}


@pytest.mark.parametrize(
    ("m", "order"), [(3, 10), (4, 10), (5, 4), (6, 5), (7, 3), (12, 3), (33, 1)]
)
def test_against_the_riccati_recursion(m, order):
    s = m - 2 if m % 2 else m // 2 - 1
    terms = B(m, order).terms
    for E in (fmpq(3, 7), fmpq(-11, 5)):
        residues = riccati_residues(m, E, s * order + 1)
        for k in range(1, order + 1):
            ours = sum(fmpq(str(t.coefficient)) * E**t.E_power for t in terms if t.power == k)
            assert ours == residues[s * k + 1]
