"""The exact series, cold and over HTTP."""

from statistics import median

from benchmarks.measure import against_yardstick, cold, fresh_server, verdict


def main():
    against_yardstick(
        [
            ("series/energy?degree=4&n=0&order=200", 1 / 15, 1024),
            ("series/B?degree=4&order=200", 1 / 3, 1024),
            ("series/A?degree=4&order=200", 1 / 0.7, 1024),
            ("series/transseries?degree=3&order=20&instantons=4", 1, 1024),
            ("series/large-order?degree=3&order=50", 1, 1024),
            *(
                (f"derivations/{name}?degree=3&order=10", 1, 1024)
                for name in ("riccati", "wkb", "contour", "matching")
            ),
        ]
    )
    with fresh_server() as server:
        times = [
            cold(server, f"/v1/series/width?degree=3&n={n}&order=4").seconds for n in range(20)
        ]
    print(
        f"a small uncached request: median {1000 * median(times):.0f} ms, "
        f"worst {1000 * max(times):.0f} ms, target 200 ms  {verdict(max(times) <= 0.2)}"
    )


if __name__ == "__main__":
    main()
