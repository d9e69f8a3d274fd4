"""The cost of an iteration against bare LAPACK, and the cost of the proof."""
import time

import numpy as np
from scipy.linalg import lapack

from harness import UNREDUCED, print_table, seconds_text, solve, verdict


def dpotrf_seconds(order: int) -> float:
    """The median time of one factorization of a matrix that is in the cache."""
    factor = np.random.default_rng(1).standard_normal((order, order))
    matrix = np.asfortranarray(factor @ factor.T + order * np.eye(order))
    times = []
    for _ in range(41):
        copy = matrix.copy(order="F")
        start = time.perf_counter()
        lapack.dpotrf(copy, lower=1, clean=0, overwrite_a=1)
        times.append(time.perf_counter() - start)
    return float(np.median(times))


def kernels(quick: bool, _only: str) -> None:
    size, iterations = (8, 4) if quick else (10, 4)
    arguments = ("nn", f"edm:{size}", "--level", 2, *UNREDUCED)
    order = solve(*arguments, "--dry-run")["largest_block"]
    report = solve(*arguments, "--max-iterations", iterations)
    profile = report["profile"]
    bare = dpotrf_seconds(order) * report["cliques"]
    each = (sum(profile.values()) - profile["build"] - profile["certify"]) / iterations
    rate = order**3 / 3e9 * report["cliques"]
    print_table(
        f"One iteration on `edm:{size}` level 2, without reductions",
        ["what", "time", "over `dpotrf`", "Cholesky rate", "target"],
        [
            [
                f"`dpotrf` on {report['cliques']} blocks of order {order}",
                seconds_text(bare),
                "1",
                f"{rate / bare:.0f} GFLOP/s",
                "",
            ],
            [
                f"an iteration (mean of the first {iterations})",
                seconds_text(each),
                f"{each / bare:.2f}",
                f"{rate * iterations / profile['factor']:.0f} GFLOP/s",
                "" if quick else verdict(each <= 2.5 * bare, "2.5"),
            ],
        ],
    )

    report = solve("nn", "edm:8", "--level", 2)
    share = report["profile"]["certify"] / (report["seconds"] - report["profile"]["certify"])
    print_table(
        "The proof on `edm:8` level 2",
        ["run", "of which certifying", "added", "target"],
        [
            [
                seconds_text(report["seconds"]),
                seconds_text(report["profile"]["certify"]),
                f"{share:.1%}",
                verdict(share < 0.1, "under 10%"),
            ]
        ],
    )
