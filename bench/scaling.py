"""More ranks, more cliques and longer bands."""
import math
import random
import re
import tempfile
from pathlib import Path
from statistics import median
from typing import Iterator

from harness import UNREDUCED, Report, megabytes, print_table, seconds_text, solve, verdict

# The network of the model: a commodity cluster's.
LATENCY = 5e-6
BANDWIDTH = 1e9
# One iteration has about this many collective calls.
COLLECTIVES = 30


def median_of(runs: list[Report], clock: str) -> float:
    return median(float(run[clock]) for run in runs)


def speedup_rows(quick: bool, only: str) -> Iterator[list[str]]:
    cases: list[tuple[str, tuple[str, ...], float]] = [("edm:7", UNREDUCED, 1.7)]
    cases += [] if quick else [("edm:9", (), 1.8)]
    for name, flags, target in (case for case in cases if re.search(only, case[0])):
        # Other work on the host moves a run by a tenth, so the two take turns.
        runs = [solve("nn", name, "--level", 2, *flags, ranks=ranks) for ranks in (1, 2) * 5]
        one, two = runs[::2], runs[1::2]
        ratio = median_of(one, "wall") / median_of(two, "wall")
        yield [
            f"`{name}`, {'no reductions' if flags else 'defaults'}",
            seconds_text(median_of(one, "wall")),
            seconds_text(median_of(two, "wall")),
            f"{median_of(one, 'seconds') / median_of(two, 'seconds'):.2f}×",
            f"{ratio:.2f}×",
            verdict(ratio >= target, f"{target}×"),
        ]


def speedup(quick: bool, only: str) -> None:
    print_table(
        "Two ranks at level 2, the median of five runs",
        ["relaxation", "one rank", "two ranks", "speed by `seconds`", "speed", "target"],
        speedup_rows(quick, only),
    )


def memory_rows(quick: bool) -> Iterator[list[str]]:
    cases: list[tuple[tuple[object, ...], int]] = [
        (("nn", "edm:7", "--level", 2, *UNREDUCED), 1),
        (("nn", "edm:11", *UNREDUCED), 3),
        (("nn", "edm:6", "--level", 2, "--hierarchy", "dense"), 1),
        (("nn", "edm:8", "--level", 2), 2),
    ]
    cases += [] if quick else [(("nn", "edm:9", "--level", 2, *UNREDUCED), 2)]
    for arguments, ranks in cases:
        predicted = solve(*arguments, "--dry-run", "--ranks", ranks)["peak_memory"]
        report = solve(*arguments, ranks=ranks)
        miss = max((p / m - 1 for p, m in zip(predicted, report["peak_memory"])), key=abs)
        yield [
            f"`{' '.join(map(str, arguments))}`",
            str(ranks),
            report["status"],
            megabytes(sum(predicted)),
            megabytes(sum(report["peak_memory"])),
            f"{miss:+.0%}",
            verdict(abs(miss) <= 0.25, "25%"),
        ]


def memory(quick: bool, _only: str) -> None:
    print_table(
        "Peak memory over all ranks, and the prediction of `--dry-run`",
        ["run", "ranks", "status", "predicted", "measured", "worst rank", "target"],
        memory_rows(quick),
    )


def write_band(path: Path, order: int) -> Path:
    """A sum of one random atom on each three neighbours, and the identity."""
    rng = random.Random(order)
    entries = {(i, i): 1 for i in range(order)}
    for first in range(order - 2):
        atom = [rng.randint(1, 4) for _ in range(3)]
        for i in range(3):
            for j in range(i + 1):
                place = (first + i, first + j)
                entries[place] = entries.get(place, 0) + atom[i] * atom[j]
    path.write_text(
        f"%%MatrixMarket matrix coordinate integer symmetric\n"
        f"{order} {order} {len(entries)}\n"
        + "".join(f"{i + 1} {j + 1} {value}\n" for (i, j), value in entries.items())
    )
    return path


def band_row(name: str, report: Report, target: str = "") -> list[str]:
    return [
        name,
        report["linking_rows"],
        report["status"],
        seconds_text(report["wall"]),
        megabytes(sum(report["peak_memory"])),
        target,
    ]


def banded(_quick: bool, _only: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        short, long = (write_band(Path(folder) / f"{order}.mtx", order) for order in (500, 5000))
        small, large = (solve("cp", path, "--hierarchy", "wisp") for path in (short, long))
        shared, full = solve("cp", long, "--hierarchy", "wisp", ranks=2), solve("cp", long)
    growth = large["wall"] / small["wall"], large["peak_memory"][0] / small["peak_memory"][0]
    print_table(
        "`cp` level 1 on a matrix of bandwidth 2",
        ["order", "linking rows", "status", "time", "peak memory", "target"],
        [
            band_row("500, `wisp`", small),
            band_row(
                "5000, `wisp`",
                large,
                verdict(max(growth) <= 15, f"{growth[0]:.1f}× and {growth[1]:.1f}×, at most 15×"),
            ),
            band_row("5000, `wisp`, two ranks with MUMPS", shared),
            band_row("5000, `isp`", full, verdict(full["peak_memory"][0] < 4e9, "4 GB")),
        ],
    )


def bytes_an_iteration(*arguments: object) -> tuple[Report, float]:
    """The difference of two runs leaves out the start and the end."""
    short, long = (solve(*arguments, "--max-iterations", count, ranks=2) for count in (2, 8))
    return long, (long["bytes_sent"] - short["bytes_sent"]) / 6


def network(_quick: bool, _only: str) -> None:
    runs = [
        bytes_an_iteration("nn", "edm:10", *UNREDUCED, *flags)
        for flags in (
            ("--hierarchy", "merged", "--max-cliques", 16),
            ("--hierarchy", "merged", "--max-cliques", 128),
            (),
        )
    ]
    print_table(
        "Traffic of `edm:10` level 1 on two ranks",
        ["blocks", "linking rows", "bytes a rank sends in an iteration"],
        [[report["cliques"], report["linking_rows"], f"{sent:.0f}"] for report, sent in runs],
    )

    sample = solve("nn", "edm:8", "--level", 2, "--max-iterations", 6, "--generation", "off")
    plan = solve("nn", "edm:8", "--level", 2, "--dry-run", "--generation", "off")
    slowness = sample["seconds"] / 6 / plan["iteration_flops"]
    rows = []
    for size in (10, 12):
        for ranks in (64, 1024):
            plan = solve(
                "nn", f"edm:{size}", "--level", 2, *UNREDUCED, "--dry-run", "--ranks", ranks
            )
            compute = slowness * plan["iteration_flops"] / ranks
            sent = runs[-1][1] * (plan["linking_rows"] / runs[-1][0]["linking_rows"]) ** 2
            talk = 2 * math.log2(ranks) * (COLLECTIVES * LATENCY + sent / BANDWIDTH)
            talk += slowness * plan["linking_rows"] ** 3 / 3
            rows.append(
                [
                    f"`edm:{size}`",
                    ranks,
                    f"{1e3 * compute:.0f} ms",
                    f"{plan['imbalance']:.2f}",
                    f"{1e3 * talk:.1f} ms",
                    f"{compute / (compute * plan['imbalance'] + talk):.0%}",
                ]
            )
    print_table(
        "A model, not a measurement: level 2 without reductions on many ranks",
        ["relaxation", "ranks", "compute", "imbalance", "messages", "efficiency"],
        rows,
    )
