"""Runs the program and its peers, and prints Markdown tables."""
import json
import os
import subprocess
import tempfile
import time
from dataclasses import dataclass
from decimal import ROUND_FLOOR, Decimal
from pathlib import Path
from typing import Any, Iterable, Sequence

ROOT = Path(__file__).resolve().parents[1]
PROGRAM = os.environ.get("CLIQUEMOMENT", str(ROOT / "build" / "cliquemoment"))
UNREDUCED = ("--symmetry", "off", "--generation", "off")
Report = dict[str, Any]


@dataclass
class Measurement:
    output: str
    seconds: float  # wall time of the whole command
    peak_bytes: float
    finished: bool


def measure(command: Sequence[object], limit: float = 0, folder: str | None = None) -> Measurement:
    """Runs a command with one BLAS thread, for at most `limit` seconds if that is positive."""
    environment = dict(os.environ, OPENBLAS_NUM_THREADS="1")
    with tempfile.NamedTemporaryFile("r") as memory:
        # A child of this process would inherit its peak memory, so `time` starts the command.
        wrapper = ["/usr/bin/time", "-f", "%M", "-o", memory.name]
        wrapper += ["timeout", f"{limit:.1f}"] if limit > 0 else []
        start = time.perf_counter()
        done = subprocess.run(
            wrapper + [str(word) for word in command],
            env=environment,
            cwd=folder,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
        )
        seconds = time.perf_counter() - start
        peak = 1024.0 * int(memory.read().split()[-1])
    return Measurement(done.stdout or done.stderr, seconds, peak, done.returncode != 124)


def solve(*arguments: object, ranks: int = 1, threads: int = 1) -> Report:
    """The program's JSON report, with the command's wall time as `wall`."""
    launcher = ["mpirun", "--allow-run-as-root", "--oversubscribe", "-q", "-n", ranks]
    run = measure(
        [
            *(launcher if ranks > 1 else []),
            PROGRAM,
            *arguments,
            "--threads",
            threads,
            "--json",
            "--quiet",
        ]
    )
    try:
        report: Report = json.loads(run.output)
    except json.JSONDecodeError as error:
        raise RuntimeError(f"{arguments}: {run.output}") from error
    report["wall"] = run.seconds
    return report


def example(name: str) -> Path:
    return ROOT / "tests" / "data" / "matrices" / f"{name}.csv"


def megabytes(count: float) -> str:
    return f"{count / 1e6:.0f} MB"


def seconds_text(seconds: float) -> str:
    return f"{seconds:.2f} s" if seconds < 10 else f"{seconds:.0f} s"


def bound_text(report: Report) -> str:
    """The certified bound, rounded down to five decimals so that it stays proven."""
    return str(Decimal(str(report["certified_bound"])).quantize(Decimal("1e-5"), ROUND_FLOOR))


def verdict(met: bool, target: str) -> str:
    return f"{target}: {'met' if met else 'MISSED'}"


def print_table(title: str, heading: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Prints each row as soon as it has been measured."""
    print(f"### {title}\n\n| {' | '.join(heading)} |\n|{'---|' * len(heading)}", flush=True)
    for row in rows:
        print(f"| {' | '.join(str(cell) for cell in row)} |", flush=True)
    print()
