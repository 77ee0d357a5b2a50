"""The textbook Bender-Wu recursion on GMP rationals: the oracle for energies, and the yardstick."""

from gmpy2 import mpq


def energies(perturbation, n, order):
    """Coefficients of lam^0..lam^order for V = q^2/2 + the sum of lam^a * v * q^j over (a, j, v).

    psi = exp(-q^2/2) * sum_k lam^k * sum_i psi[k][i] * q^i, where psi[k][n] = 0 for k > 0.
    """
    reach = max(-(-j // a) for a, j, _ in perturbation)
    even = all(j % 2 == 0 for _, j, _ in perturbation)
    psi, E = [], [mpq(2 * n + 1, 2)]
    for k in range(order + 1):
        top = n + reach * k
        row = [mpq(0)] * (top + 3)
        psi.append(row)
        if k:
            E.append(mpq(0))
        for i in range(top, -1, -2 if even else -1):
            total = row[i + 2] * ((i + 2) * (i + 1) // 2)
            for a, j, v in perturbation:
                if a <= k and 0 <= i - j < len(psi[k - a]):
                    total -= v * psi[k - a][i - j]
            for before in range(max(0, -((n - i) // reach)), k):
                total += E[k - before] * psi[before][i]
            if i != n:
                row[i] = total / (i - n)
            elif k:
                E[k] = -total
            else:
                row[n] = mpq(1)
    return E


def by_degree(degree, n, order):
    """Coefficients of g^0..g^order."""
    stride = 1 + degree % 2
    return energies([(1, degree, 1)], n, stride * order)[::stride]
