"""The large-order law against the exact energy coefficients, out to order 200."""

from benchmarks.measure import verdict
from tests.oracles.large_order import scaled_errors


def main():
    print("K^(j+1) times the error of the law cut after 1/K^j, over its limit, at K = 50, 100, 200")
    for m in (3, 4):
        for n in range(4):
            rows = scaled_errors(m, n, 6, [50, 100, 200])
            met = all(
                abs(errors[2] - limit) < 0.7 * abs(errors[1] - limit) for errors, limit in rows
            )
            cells = (
                f"j={j}: " + " ".join(f"{e / rows[j][1]:.3f}" for e in rows[j][0])
                for j in (0, 2, 5)
            )
            print(f"degree {m}, n = {n}   {'   '.join(cells)}  {verdict(met)}")


if __name__ == "__main__":
    main()
