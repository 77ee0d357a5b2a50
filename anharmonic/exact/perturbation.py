"""Rayleigh-Schroedinger theory for one level, modulo many primes, doubling the order at each step.

With Q = a + a^+ and lam = mu / 2^(m/2), H - (n + 1/2) = t + lam * Q^m, where t counts quanta
above the level. The energy coefficients in lam are integers. The energies through lam^N give the
wave function through lam^N, whose Rayleigh quotient is right through lam^(2N+1) (Wigner's theorem).

The basis vector |t) is (a^+)^t |n> for t > 0 and a^(-t) |n> for t < 0, which keeps square roots out.
"""

from math import log2

import numpy as np
from gmpy2 import mpq, mpz

from anharmonic import progress
from anharmonic.exact.residues import EXACT, Array, Residues, primes_for
from anharmonic.oscillator import Oscillator

# A value with too few primes is a random residue, and passes as this small with chance 2^-80.
_SLACK_BITS = 80
# Primes are taken in groups whose wave functions fill about this many floats.
_GROUP_FLOATS = 2_000_000
# Rows whose sums over all earlier rows are one matrix product.
_BLOCK = 16


def energy_coefficients(oscillator: Oscillator, n: int, order: int) -> list[mpq]:
    """The coefficients of g^0 to g^order in the energy of level n."""
    shifts = _shifts(oscillator, n, order)
    bits = oscillator.m * oscillator.stride // 2
    return [mpq(2 * n + 1, 2), *(mpq(shifts[k], mpz(1) << bits * k) for k in range(1, order + 1))]


def _shifts(oscillator: Oscillator, n: int, order: int) -> list[mpz]:
    """The coefficients of lam^(stride*k) in E - (n + 1/2), for k up to `order`."""
    if order == 0:
        return [mpz(0)]
    N = oscillator.stride * order // 2
    with progress.stage(0, 0.08):
        known = _shifts(oscillator, n, N // oscillator.stride)
    bits = _expected_bits(oscillator, n, known, order)
    for _ in range(4):
        primes = primes_for(bits + 2 * _SLACK_BITS, max(oscillator.m * (N + 1) + 2, order + 1))
        with progress.stage(0.08, 1):
            shifts, modulus = _rayleigh_quotient(oscillator, n, known, order, primes)
        if shifts[: len(known)] == known and max(map(abs, shifts)) < modulus >> _SLACK_BITS:
            return shifts
        bits += bits // 2
    raise ArithmeticError(f"the energy coefficients through order {order} did not settle")


def _expected_bits(oscillator: Oscillator, n: int, known: list[mpz], order: int) -> int:
    """Coefficients grow like (s*k)! times a power, which is extrapolated from the last one known."""
    if len(known) == 1:
        return int(oscillator.m * log2(4 * (n + oscillator.m)))
    ratio = order / (len(known) - 1)
    return int(ratio * known[-1].bit_length() + oscillator.s * order * log2(ratio))


def _rayleigh_quotient(
    oscillator: Oscillator, n: int, known: list[mpz], order: int, primes: list[int]
) -> tuple[list[mpz], mpz]:
    N = oscillator.stride * order // 2
    basis = _Basis(oscillator.m, n, N)
    size = max(2, _GROUP_FLOATS // ((N + 2) * basis.width))
    expectations = []
    for start in range(0, len(primes), size):
        ring = Residues(primes[start : start + size])
        psi, H_psi = _wave_function(basis, ring, ring.of(known), oscillator.stride, N)
        expectations.append(_expectations(basis, ring, psi, H_psi, order))
        progress.report(min(1, (start + size) / len(primes)))
    norm, H = np.concatenate(expectations, axis=1)
    ring = Residues(primes)
    return ring.integers(ring.series_quotient(H, norm))


class _Basis:
    """The states that N+1 steps of Q^m reach. Column u of parity c is t = lowest + 2u + c."""

    def __init__(self, m: int, n: int, N: int) -> None:
        self.m, self.n = m, n
        reach = m * (N + 1)
        self.lowest = -2 * ((min(n, reach) + 1) // 2)
        self.width = (reach - self.lowest) // 2 + 1
        self.t = np.arange(self.lowest, self.lowest + 2 * self.width, dtype=np.float64)
        self._up = np.where(self.t < 0, n + self.t + 1, 1)  # a^+ |t) = up * |t+1)
        self._down = np.where(self.t > 0, n + self.t, 1)  # a |t) = down * |t-1)

    def columns(self, k: int) -> slice:
        """Where the k-th order of the wave function can differ from zero."""
        first, last = (t - self.lowest for t in (-self.m * k, self.m * k))
        return slice(max(0, first // 2), last // 2 + 1)

    def norms(self, ring: Residues) -> Array:
        """(t|t) for every t."""
        above = ring.cumulative_product(self._down[-self.lowest :])
        below = ring.cumulative_product(self._up[: -self.lowest][::-1])
        return np.concatenate([below[:, ::-1], above], axis=1)

    def apply_V(self, ring: Residues, x: Array, k: int) -> Array:
        """Q^m on a vector over `columns(k)`, giving one over `columns(k + 1)`."""
        first = 2 * self.columns(k).start + self.m * k % 2
        bound = largest = ring.primes[0]
        for _ in range(self.m):
            states = slice(first, first + 2 * x.shape[1], 2)
            y = np.zeros((len(x), x.shape[1] + 1))
            np.multiply(x, self._down[states], out=y[:, :-1])
            y[:, 1:] += x * self._up[states]
            x, first = (y, first - 1) if first else (y[:, 1:], 1)  # Nothing returns from t < -n.
            growth = self.n + self.m * (k + 1) + 2
            bound *= growth
            if bound * growth > EXACT:
                x, bound = ring.reduce(x), largest
        return ring.reduce(x) if bound > largest else x


def _wave_function(
    basis: _Basis, ring: Residues, E: Array, stride: int, N: int
) -> tuple[Array, Array]:
    """psi through lam^N, and (H - n - 1/2) psi. Order k is at [k % stride, :, k // stride].

    t * psi_k = sum_i E_i * psi_(k-i) - Q^m * psi_(k-1), and the sum is also the k-th order of H psi.
    """
    psi, H_psi = np.zeros((2, stride, len(E), (N + 1) // stride + 1, basis.width))
    inverse_t = ring.inverse(ring.reduce(np.tile(basis.t, (len(E), 1))))
    psi[0, :, 0, basis.columns(0)] = 1
    for k in range(1, N + 2):
        columns, (a, c) = basis.columns(k), divmod(k, stride)
        last = psi[(k - 1) % stride, :, (k - 1) // stride, basis.columns(k - 1)]
        V_psi = basis.apply_V(ring, last, k - 1)
        if k > N:
            H_psi[c, :, a, columns] = V_psi
            break
        start = a - a % _BLOCK
        if a == start > 0:
            rows = np.arange(a, min(a + _BLOCK, (N - c) // stride + 1))
            toeplitz = E[:, rows[:, None] - np.arange(a)]
            H_psi[c, :, a : a + len(rows), columns] = toeplitz @ psi[c, :, :a, columns]
        recent = E[:, None, a - start : 0 : -1].copy() @ psi[c, :, start:a, columns]
        total = H_psi[c, :, a, columns] = ring.reduce(H_psi[c, :, a, columns] + recent[:, 0])
        psi[c, :, a, columns] = ring.reduce((total - V_psi) * inverse_t[:, c::2][:, columns])
    return psi, H_psi


def _expectations(basis: _Basis, ring: Residues, psi: Array, H_psi: Array, order: int) -> Array:
    """<psi|psi> and <psi|H - n - 1/2|psi> as series in lam^stride."""
    stride, count, rows, _ = psi.shape
    norms = basis.norms(ring)
    series = np.zeros((2, count, 2 * rows + order))
    for c in range(stride):
        for start in range(0, rows, 2 * _BLOCK):
            # A pair of orders is summed over the columns of the lower one, since it is zero elsewhere.
            size = min(2 * _BLOCK, rows - start)
            columns = basis.columns(stride * (start + size - 1) + c)
            weights = norms[:, None, c::2][..., columns]
            later, H_later = psi[c, :, start:, columns], H_psi[c, :, start:, columns]
            bra, H_bra = (ring.reduce(x[:, :size] * weights) for x in (later, H_later))
            overlap, H = (ring.reduce(bra @ x.swapaxes(1, 2)) for x in (later, H_later))
            overlap[:, :, size:] *= 2
            H[:, :, size:] += ring.reduce(H_bra @ later[:, size:].swapaxes(1, 2))
            for a in range(size):
                powers = slice(2 * start + a + c, start + a + c + rows)
                series[0, :, powers] += overlap[:, a]
                series[1, :, powers] += H[:, a]
    return np.array([ring.reduce(total[:, : order + 1]) for total in series])
