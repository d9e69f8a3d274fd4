"""The least output of a random ReLU network: `isp` against `dense`, and against enumeration."""
import itertools
import tempfile
from pathlib import Path
from typing import Any, Iterator

import numpy as np
from scipy.optimize import linprog

from harness import bound_text, print_table, seconds_text, solve

INPUTS = 2
# Row u gives unit u from the inputs, the units and 1. The last row gives the output.
Network = np.ndarray[Any, np.dtype[np.float64]]


def random_network(layers: tuple[int, ...]) -> Network:
    rng = np.random.default_rng(sum(layers))
    network = np.zeros((sum(layers) + 1, INPUTS + sum(layers) + 1))
    row, column, width = 0, 0, INPUTS
    for size in (*layers, 1):
        signs = rng.choice([-1, 1], (size, width))
        network[row:row + size, column:column + width] = (
            signs * rng.integers(1, 9, signs.shape) / 8
        )
        row, column, width = row + size, column + width, size
    network[:-1, -1] = rng.integers(-2, 5, sum(layers)) / 8
    return network


def problem_text(network: Network) -> str:
    names = [f"x{i}" for i in range(INPUTS)] + [f"y{u}" for u in range(len(network) - 1)] + ["1"]
    sums = [" + ".join(f"({c})*{name}" for c, name in zip(row, names) if c) for row in network]
    units = "".join(f"0 <= y{u} perp y{u} - ({text}) >= 0\n" for u, text in enumerate(sums[:-1]))
    return f"minimize {sums[-1]}\nsubject to\n{', '.join(names[:INPUTS])} in [-1, 1]\n{units}"


def enumerated_minimum(network: Network) -> float:
    units = len(network) - 1
    output = np.eye(units, INPUTS + units + 1, INPUTS)
    excess = output - network[:-1]
    values = []
    for active in itertools.product([False, True], repeat=units):
        zero = np.where(np.array(active)[:, None], excess, output)
        program = linprog(
            network[-1, :-1],
            -excess[:, :-1],
            excess[:, -1],
            zero[:, :-1],
            -zero[:, -1],
            [(-1, 1)] * INPUTS + [(0, None)] * units,
        )
        values += [float(program.fun)] if program.status == 0 else []
    return min(values)


def rows(quick: bool) -> Iterator[list[object]]:
    for layers in [(4, 4)] if quick else [(4, 4), (5, 5)]:
        network = random_network(layers)
        truth = enumerated_minimum(network)
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "relu.gmp"
            path.write_text(problem_text(network))
            for hierarchy, level in (("isp", 1), ("dense", 1), ("dense", 2)):
                report = solve(
                    "gmp", path, "--hierarchy", hierarchy, "--level", level, "--strengthen", "none"
                )
                yield [
                    " + ".join(map(str, layers)),
                    f"{truth:.5f}",
                    f"`{hierarchy}`",
                    level,
                    report["status"],
                    bound_text(report),
                    seconds_text(report["wall"]),
                ]


def relu(quick: bool, _only: str) -> None:
    print_table(
        "The least output of a ReLU network with two inputs",
        ["units", "by enumeration", "hierarchy", "level", "status", "certified bound", "time"],
        rows(quick),
    )
