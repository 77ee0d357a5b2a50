from dataclasses import replace

import pytest
from gmpy2 import mpq

from anharmonic import A, B, energy, width
from anharmonic.checks.verification import CheckFailed, verify

CASES = [
    *(
        (function, (m, order))
        for function in (B, A, energy, width)
        for m, order in [(3, 6), (4, 5), (7, 1), (10, 2)]
    ),
    *(
        (function, (m, 3, n))
        for function in (energy, width)
        for m, n in [(3, 0), (6, 10**6), (5, 2)]
    ),
]


@pytest.mark.parametrize(("function", "arguments"), CASES)
def test_every_wrong_or_missing_coefficient_is_caught(function, arguments):
    series = function(*arguments)
    verify(series)
    for i, term in enumerate(series.terms):
        for wrong in ([replace(term, coefficient=term.coefficient + mpq(1, 2**70))], []):
            with pytest.raises(CheckFailed):
                verify(replace(series, terms=(*series.terms[:i], *wrong, *series.terms[i + 1 :])))
