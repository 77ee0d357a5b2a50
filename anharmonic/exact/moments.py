"""The linear recursion (R) for the moments M_j = sum_k mu^k M_j^k, which gives both B and A.

M_j^k is a polynomial in E of degree l = (k*d + j)/2, and zero where that is no integer. A row holds
one k, packed and indexed by l. Then the three moments on the right of (R) are the two entries before
in the same row, and the entry above. A coupling to mu^t reaches t rows up.
"""

from collections import deque
from collections.abc import Callable, Sequence

from gmpy2 import divexact, mpz

from anharmonic import progress
from anharmonic.exact.packed import ZERO, Slots
from anharmonic.exact.well import Well


def run(
    well: Well,
    slots: Slots,
    order: int,
    first_row: Sequence[mpz],
    M_0: mpz,
    close: Callable[[int, mpz], mpz],
) -> None:
    """From row -1 and M_0^0, through x^order.

    At each power of x, `close(k, M_m^(k-1))` must give M_0^k. With several couplings, its M_m is the
    sum of t * couplings[t] * M_(2+t*d)^(k-t).
    """
    oscillator, d = well.oscillator, well.oscillator.d
    top, rows = oscillator.s * order + 1, oscillator.stride * order
    above = deque([first_row], maxlen=max(well.couplings))
    for k in range(rows):
        sources = [
            (2 + t * d, c, above[t - 1]) for t, c in well.couplings.items() if t <= len(above)
        ]
        row = [ZERO] * (top + 3)  # Two more, so that row[-1] and row[-2] read as zero.
        for l in range((k * d + 1) // 2, top + 1):
            j = 2 * l - k * d - 1
            if j < 0:
                row[l] = M_0
                continue
            total = slots.times_E(16 * j * row[l - 1], l) + 64 * j * (j - 1) * (j - 2) * row[l - 2]
            for m, c, source in sources:
                total += c * (2 * j + m) * source[l]
            row[l] = divexact(total, j + 1)
        above.appendleft(row)
        if (k + 1) % oscillator.stride == 0:
            l = (k + 1) * d // 2 + 1
            M_0 = close(
                k + 1, sum(t * c * above[t - 1][l] for t, c in well.couplings.items() if t <= k + 1)
            )
        progress.report(1 - (1 - (k + 1) / rows) ** 1.5)  # Rows shrink, but their entries grow.
