"""Cost estimates for the exact series.

Each formula counts the work of an algorithm, with constants fitted to measurements.
benchmarks/calibration.py compares them with real runs. L is the highest power of hbar.
"""

from math import inf, log2

from anharmonic.oscillator import Oscillator
from workers.catalogue.spec import Cost

_NANO = 1e-9
# A worker's child before it computes anything.
_BASE_MB = 150
# A Term with its share of the row that it becomes, without its digits.
_TERM_SECONDS, _TERM_MB = 3e-5, 2.5e-3
# No width is affordable past this, and counting its terms would itself take long.
_LARGEST_COUNTED = 3000


def B(oscillator: Oscillator, K: int) -> Cost:
    L = oscillator.s * K
    return _with_table(_moments(oscillator, L), 3e-6 * L**3, (K + 1) * (L / 4 + 2), _digits(L))


def A(oscillator: Oscillator, L: int) -> Cost:
    return _with_table(_A_seconds(oscillator, L), _A_mb(L), (L + 2) * (L / 4 + 2), _digits(L))


def energy(oscillator: Oscillator, K: int, n: int | None) -> Cost:
    L = oscillator.s * K
    seconds, memory = _one_level(oscillator, K, L // 4 if n is None else n)
    if n is None:
        return _with_table(_in_n(seconds, L), memory + _A_mb(L), (K + 1) * (L / 2 + 2), _digits(L))
    return _with_table(seconds, memory, K + 1, _digits(L) + 0.16 * L * log2(n + 1))


def width(oscillator: Oscillator, L: int, n: int | None) -> Cost:
    if L > _LARGEST_COUNTED:
        return Cost(inf, inf, inf)
    level = L // 4 if n is None else n
    seconds, memory = _one_level(oscillator, L // oscillator.s, level)
    size = L * log2((L + 2) * (level + 1))
    seconds += L**2 * size / oscillator.s * 40 * _NANO  # Putting the energy into A and B.
    counts = monomials(oscillator, L)
    if n is None:
        seconds = _in_n(seconds, L)
        terms = sum(count * (2 * l + 1) for l, count in enumerate(counts))
        products, digits = terms * L * L / 8, _digits(L)
    else:
        terms = sum(counts)
        products, digits = terms * L, _digits(L) + 0.32 * L * log2(n + 1)
    seconds += _A_seconds(oscillator, L) + products * (100 + digits) * _NANO
    constants = 9 * min(oscillator.s - 1, L**0.5 + 1)
    return _with_table(seconds, memory + _A_mb(L), terms, digits + constants)


def monomials(oscillator: Oscillator, L: int) -> list[float]:
    """How many products of constants each w_l has. They multiply like integer partitions."""
    s = oscillator.s
    counts = [1.0] + [0.0] * L
    for part in range(1, s + 1):
        if 2 * part != s:  # A_l vanishes there.
            for l in range(part, L + 1):
                counts[l] += counts[l - part]
    return counts


def _digits(L: int) -> float:
    """The mean length of a coefficient."""
    return 10 + 0.45 * L * log2(L + 2)


def _with_table(seconds: float, memory_mb: float, terms: float, digits: float) -> Cost:
    table_mb = terms * (70 + digits) / 1e6
    return Cost(
        0.02 + seconds + terms * _TERM_SECONDS + 0.05 * table_mb,
        _BASE_MB + memory_mb + terms * _TERM_MB + 5 * table_mb,
        table_mb,
    )


def _moments(oscillator: Oscillator, L: int) -> float:
    rows = oscillator.stride * L / oscillator.s
    return rows * L**2 * (80 + 0.3 * L) * _NANO


def _A_seconds(oscillator: Oscillator, L: int) -> float:
    return L**3 * (150 + 1.6 * L + 0.0025 * L**2) * _NANO + 3 * _moments(oscillator, L)


def _A_mb(L: int) -> float:
    return 5e-6 * L**3


def _one_level(oscillator: Oscillator, K: int, n: int) -> tuple[float, float]:
    """Seconds and MB for `perturbation.energy_coefficients`."""
    m, L, N = oscillator.m, oscillator.s * K, oscillator.stride * K / 2 + 1
    primes = 10 + L * (log2((L + 2) * (n + 1)) + 3) / 20
    columns = (m * N + min(n, m * N)) / 2
    seconds = primes * N * columns * (50 + 2.5 * m + 0.07 * N) * _NANO + 1e-4 * m * (N + 10)
    return seconds, 100 + (6 * N * columns + 5 * primes * K) * 8e-6


def _in_n(seconds_a_level: float, L: int) -> float:
    levels = L / 2 + 2
    return levels * seconds_a_level + levels**4 * (20 + 0.2 * levels) * _NANO
