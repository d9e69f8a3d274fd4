"""SDPA and CSDP beside this solver, on the same relaxation and one thread each."""
import re
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Iterator

from harness import (
    UNREDUCED,
    Measurement,
    Report,
    example,
    measure,
    megabytes,
    print_table,
    seconds_text,
    solve,
    verdict,
)

# CSDP's Schur matrix is dense, so it takes minutes beyond this many variables.
CSDP_VARIABLES = 4000


@dataclass
class Case:
    name: str
    arguments: tuple[object, ...]
    form: str = "eliminated"
    unreduced_target: float = 0
    default_target: float = 0
    quick: bool = True


CASES = [
    Case("`edm:5` level 2", ("nn", "edm:5", "--level", 2)),
    Case("`edm:9` level 1", ("nn", "edm:9"), default_target=40, quick=False),
    Case("`edm:7` level 2", ("nn", "edm:7", "--level", 2), "eliminated", 10, 40, quick=False),
    Case("`edm:8` level 2", ("nn", "edm:8", "--level", 2), default_target=40, quick=False),
    *(
        Case(
            f"`{name}` level 2 ‡",
            ("cp", example(name), "--level", 2, "--strengthen", "ddag"),
            "literal",
            default_target=10,
        )
        for name in ("ex3", "ex4")
    ),
]


def peer_row(
    command: list[object], pattern: str, truth: float, folder: str, limit: float
) -> tuple[Measurement, list[str]]:
    run = measure(command, limit, folder)
    if not run.finished:
        return run, [f"stopped at {seconds_text(run.seconds)}", megabytes(run.peak_bytes), ""]
    found = re.search(pattern, run.output)
    error = f"{abs(float(found[1]) / truth - 1):.0e}" if found else "failed"
    return run, [seconds_text(run.seconds), megabytes(run.peak_bytes), error]


def own_row(report: Report, truth: float, sdpa: Measurement, target: float) -> list[str]:
    ratio = sdpa.seconds / report["wall"]
    return [
        seconds_text(report["wall"]),
        megabytes(sum(report["peak_memory"])),
        f"{abs(report['value'] / truth - 1):.0e}",
        f"{'' if sdpa.finished else 'over '}{ratio:.0f}×",
        verdict(ratio >= target, f"{target:.0f}×") if target else "",
    ]


def compare(case: Case, profiles: list[tuple[str, Report]]) -> Iterator[list[str]]:
    truth = solve(*case.arguments, "--tolerance", "1e-8")["value"]
    unreduced, default = solve(*case.arguments, *UNREDUCED), solve(*case.arguments)
    profiles.append((case.name, unreduced))
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "problem.dat-s"
        export = solve(*case.arguments, "--export-sdpa", file, "--export-form", case.form)
        # SDPA may stop once it has taken long enough to decide the target.
        limit = max(150, 1.25 * case.default_target * default["wall"])
        sdpa, cells = peer_row(
            ["sdpa", "-ds", file, "-o", "/dev/null", "-numThreads", 1],
            r"objValPrimal\s*=\s*(\S+)",
            truth,
            folder,
            limit,
        )
        yield [case.name, "SDPA", *cells, "1×", ""]
        if export["variables"] <= CSDP_VARIABLES:
            csdp, cells = peer_row(
                ["csdp", file], r"Dual objective value: (\S+)", truth, folder, limit
            )
            yield [
                "",
                "CSDP",
                *cells,
                f"{sdpa.seconds / csdp.seconds:.2f}×" if csdp.finished else "",
                "",
            ]
    yield ["", "ours, no reductions", *own_row(unreduced, truth, sdpa, case.unreduced_target)]
    yield ["", "ours, defaults", *own_row(default, truth, sdpa, case.default_target)]


def peers(quick: bool, only: str) -> None:
    profiles: list[tuple[str, Report]] = []
    cases = [case for case in CASES if (case.quick or not quick) and re.search(only, case.name)]
    print_table(
        "Against SDPA and CSDP",
        ["relaxation", "solver", "time", "peak memory", "error", "speed", "target"],
        (row for case in cases for row in compare(case, profiles)),
    )
    phases = list(profiles[0][1]["profile"]) if profiles else []
    print_table(
        "Time by phase, without reductions",
        ["relaxation", "iterations", *phases],
        (
            [
                name,
                report["iterations"],
                *(f"{report['profile'][phase] / report['seconds']:.0%}" for phase in phases),
            ]
            for name, report in profiles
        ),
    )
