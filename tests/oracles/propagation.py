"""Direct propagation on a real grid, by split operators, with an absorbing layer far outside."""

import numpy as np


def survival(degree, g, n, times, half_width, dt):
    """At two time steps, extrapolated to zero."""
    x = np.linspace(-half_width, half_width, 1024, endpoint=False)
    k = 2 * np.pi * np.fft.fftfreq(len(x), x[1] - x[0])
    V = x**2 / 2 + (np.sqrt(g) if degree % 2 else g) * x**degree
    depth = np.maximum(0, abs(x) / half_width - 0.6) / 0.4
    V = V - 3000j * depth**4
    start = np.polynomial.hermite.hermval(x, [0] * n + [1]) * np.exp(-(x**2) / 2)
    start /= np.linalg.norm(start)

    def run(step):
        half, kinetic = np.exp(-0.5j * step * V), np.exp(-0.5j * step * k**2)
        psi, now, results = start + 0j, 0, []
        for t in times:
            for _ in range(round((t - now) / step)):
                psi = half * np.fft.ifft(kinetic * np.fft.fft(half * psi))
            now = t
            results.append(abs(start @ psi) ** 2)
        return np.array(results)

    return (4 * run(dt / 2) - run(dt)) / 3
