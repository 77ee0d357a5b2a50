"""The linear recursion (R) for the moments M_j = sum_k mu^k M_j^k, which gives both B and A.

M_j^k is a polynomial in E of degree l = (k*d + j)/2, and zero where that is no integer. A row holds
one k, indexed by l. Then the three moments on the right of (R) are the two entries before in the
same row, and the entry above.
"""

from collections.abc import Callable, Iterator, Sequence

from flint import fmpz_poly

from anharmonic import progress
from anharmonic.exact import scaled
from anharmonic.oscillator import Oscillator


def period(
    oscillator: Oscillator,
    order: int,
    first_row: Sequence[fmpz_poly],
    start: fmpz_poly,
    close: Callable[[int, fmpz_poly], fmpz_poly],
) -> Iterator[fmpz_poly]:
    """The coefficients of x^0 to x^order of a function F with M_0 = dF/dE, as scaled polynomials.

    `first_row` is row -1, `start` is F^0, and `close(k, M_m^(k-1))` gives F^k.
    """
    m, d = oscillator.m, oscillator.d
    top = oscillator.s * order + 1
    rows = oscillator.stride * order
    above, F = first_row, start
    yield F
    for k in range(rows):
        row = [scaled.ZERO] * (top + 3)  # Two more, so that row[-1] and row[-2] read as zero.
        for l in range((k * d + 1) // 2, top + 1):
            j = 2 * l - k * d - 1
            if j < 0:
                row[l] = scaled.derivative(F, l + 1)
            else:
                row[l] = (
                    16 * j * row[l - 1]
                    + (64 * j * (j - 1) * (j - 2) * row[l - 2]).left_shift(1)
                    + (2 * j + m) * above[l]
                ) / (j + 1)
        if (k + 1) % oscillator.stride == 0:
            F = close(k + 1, row[(k * d + m) // 2])
            yield F
        above = row
        progress.report(1 - (1 - (k + 1) / rows) ** 1.5)  # Rows shrink, but their entries grow.
