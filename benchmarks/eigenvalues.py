"""Eigenvalues, cold and over HTTP, against mpmath's dense solver and against T."""

import gmpy2
import mpmath

from benchmarks.measure import against_yardstick, cold, fresh_server, timed, verdict
from tests.oracles.complex_scaling import matrix, resonance


def main():
    against_yardstick([("values/eigenvalue?degree=4&g=1&digits=1000", 0.5, 500)])
    with fresh_server() as server:
        ours = cold(server, "/v1/values/eigenvalue?degree=3&g=0.6&digits=30")
    with mpmath.workdps(35), gmpy2.context(precision=120):
        E, mu = mpmath.mpc(**ours.response.json()["value"]), str(mpmath.sqrt("0.6"))
        # The smallest oscillator basis, over a range of frequencies, that is as accurate.
        size, omega = next(
            (size, omega)
            for size in range(60, 400, 5)
            for omega in (2, 3, 4, 5)
            if abs(mpmath.mpc(*resonance(3, mu, 0, size, omega)) - E) < 1e-30
        )
        dense = mpmath.zeros(size)
        for i, row in enumerate(matrix(3, mu, size, omega)):
            for j, element in row.items():
                dense[i, j] = mpmath.mpc(str(element.real), str(element.imag))
        seconds = timed(lambda: mpmath.eig(dense, right=False))
    ratio = seconds / ours.seconds
    print(
        f"30 digits of the cubic at g = 0.6: {ours.seconds:.2f} s; mpmath's eig on {size} states: "
        f"{seconds:.1f} s; {ratio:.0f} times as fast, target 100  {verdict(ratio >= 100)}"
    )


if __name__ == "__main__":
    main()
