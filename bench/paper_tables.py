"""Tables 1 to 5 of Korda, Laurent, Magron and Steenkamp, with the published figure in brackets."""
import argparse
import contextlib
import math
from pathlib import Path
from typing import Iterator

from harness import Report, example, print_table, seconds_text, solve
from paper_figures import draw_figures

HIERARCHIES = ("dense", "isp", "wisp")
STRENGTHENINGS = {"none": "", "dag": " †", "ddag": " ‡"}
# The bounds of dense, isp and wisp, then their times in seconds.
TABLE_1 = {
    ("ex1", 1): "2.71 5 5 <1 <1 <1",
    ("ex2", 1): "3 6 6 <1 <1 <1",
    ("ex3", 1): "4.24 8.53 8.53 <1 <1 <1",
    ("ex4", 1): "4.85 29.66 29.63 <1 <1 <1",
    ("ex1", 2): "5 5 5 <1 <1 <1",
    ("ex2", 2): "6 6 6 <1 <1 <1",
    ("ex3", 2): "21.93 22.32 22.32 123.86 54.89 8.14",
    ("ex4", 2): "29.57 29.66 29.66 238.94 33.78 1.28",
    ("ex3", 3): "– – 22.33 – – 2648.69",
    ("ex4", 3): "– – 29.66 – – 28.69",
}
# Maximal cliques, edge clique cover number and rank.
GRAPHS = {"ex1": "5 5 5", "ex2": "6 6 4", "ex3": "22 8 11", "ex4": "64 16 10"}
TABLE_2 = {
    ("ex1", 2): "no/0 yes/10 no/0",
    ("ex2", 2): "no/6 yes/6 yes/6",
    ("ex1", 3): "no/10 yes/10 no/0",
    ("ex2", 3): "yes/6 yes/6 yes/6",
}
TABLE_3 = {"ex5": "2.47 * *", "ex6": "2.59 * *", "ex7": "2.4 3.02 3.02"}
# By strengthening, and within that by hierarchy.
TABLE_4 = {
    ("ex5", 2): "? * ? ? * * * * *",
    ("ex6", 2): "13.56 ? * 13.56 * * 16.11 * *",
    ("ex7", 2): "? 34.88 34.01 12.94 * * 13.89 * *",
    ("ex5", 3): "? * ? * * * * * *",
    ("ex6", 3): "? * * ? * * 194.19 * *",
    ("ex7", 3): "? ? ? ? * * ? * *",
}
# The biclique cover number, dense at levels 1 and 2, and isp at levels 1 and 2.
TABLE_5 = {
    4: "4 2 3.46 3 3.63",
    5: "4 2 3.73 3.35 4.19",
    6: "4 2 3.96 3.41 4.53",
    7: "5 2 4.17 3.55 4.85",
    8: "5 2 4.35 3.59 –",
    9: "5 2 4.51 3.66 –",
}


class Paper:
    def __init__(self, budget: float) -> None:
        self.budget = budget

    def solve(
        self, kind: str, source: object, level: int, hierarchy: str, strengthen: str, *flags: object
    ) -> Report | None:
        """Nothing if the run is predicted to exceed the budget."""
        arguments = (
            kind,
            source,
            "--level",
            level,
            "--hierarchy",
            hierarchy,
            "--strengthen",
            strengthen,
            *flags,
        )
        try:
            plan = solve(*arguments, "--dry-run")
        except RuntimeError:
            return None
        return solve(*arguments) if plan["fits"] and plan["core_seconds"] <= self.budget else None

    def table_1(self) -> Iterator[list[object]]:
        for (name, level), published in TABLE_1.items():
            cells = published.split()
            reports = [
                None
                if (level, hierarchy) == (3, "dense")
                else self.solve(
                    "cp", example(name), level, hierarchy, "ddag" if level > 1 else "none"
                )
                for hierarchy in HIERARCHIES
            ]
            times = [seconds_text(report["wall"]) if report else "–" for report in reports]
            yield [
                name,
                f"{level}{' ‡' if level > 1 else ''}",
                *beside([bound(report) for report in reports] + times, cells),
            ]

    def table_2(self) -> Iterator[list[object]]:
        for (name, level), published in TABLE_2.items():
            reports = [
                self.solve("cp", example(name), level, h, "ddag", "--atoms") for h in HIERARCHIES
            ]
            yield [
                name,
                level,
                *beside(
                    [
                        f"{'yes' if r['flat'] else 'no'}/{len(r['atoms'])}" if r else "–"
                        for r in reports
                    ],
                    published.split(),
                ),
            ]

    def refutations(
        self, name: str, level: int, strengthen: str, published: list[str]
    ) -> list[str]:
        reports = [self.solve("cp", example(name), level, h, strengthen) for h in HIERARCHIES]
        return beside([bound(report) for report in reports], published)

    def table_5(self) -> Iterator[list[object]]:
        for size, published in TABLE_5.items():
            reports = [
                self.solve("nn", f"edm:{size}", level, hierarchy, "dag")
                for hierarchy in ("dense", "isp")
                for level in (1, 2)
            ]
            ours = [classical("nn", f"edm:{size}")["cover"], *(bound(report) for report in reports)]
            yield [size, *beside(ours, published.split()), 2 + math.ceil(size / 2)]

    def print_tables(self) -> None:
        names = [f"`{hierarchy}`" for hierarchy in HIERARCHIES]
        print_table(
            "Table 1: cp matrices",
            ["A", "level", *names, *(f"{n} time" for n in names)],
            self.table_1(),
        )
        print_table(
            "Table 1: their graphs",
            ["A", "maximal cliques", "clique cover", "rank"],
            ([name, *beside(graph_figures(name), row.split())] for name, row in GRAPHS.items()),
        )
        print_table(
            "Table 2: flat, and the number of atoms (‡)", ["A", "level", *names], self.table_2()
        )
        print_table(
            "Table 3: matrices that are not cp, level 1",
            ["A", *names],
            (
                [name, *self.refutations(name, 1, "none", row.split())]
                for name, row in TABLE_3.items()
            ),
        )
        print_table(
            "Table 4: the same at levels 2 and 3",
            ["A", "level", *names],
            (
                [
                    name,
                    f"{level}{mark}",
                    *self.refutations(name, level, strengthen, row.split()[3 * i:3 * i + 3]),
                ]
                for (name, level), row in TABLE_4.items()
                for i, (strengthen, mark) in enumerate(STRENGTHENINGS.items())
            ),
        )
        print_table(
            "Table 5: distance matrices (†)",
            ["n", "biclique cover", "`dense` 1", "`dense` 2", "`isp` 1", "`isp` 2", "upper bound"],
            self.table_5(),
        )


def bound(report: Report | None) -> str:
    if report is None:
        return "–"
    if report["status"] == "infeasible":
        return "\\*"
    figure = (
        f"{report['value']:.4f}"
        if report["status"] == "optimal"
        else (f"≥ {math.floor(100 * report['certified_bound']) / 100}")
    )
    return figure + ("\\*" if report["not_cp"] else "")


def beside(ours: list[str], published: list[str]) -> list[str]:
    return [f"{a} ({b})".replace("(*", "(\\*") for a, b in zip(ours, published)]


def classical(kind: str, source: object) -> dict[str, str]:
    rows = {row["name"]: row for row in solve("compare", kind, source, "--time-limit", 60)["rows"]}
    return {
        "rank": f"{rows['rank']['value']:.0f}",
        "cover": "–".join(map(str, sorted(set(rows["cover"]["range"])))),
    }


def graph_figures(name: str) -> list[str]:
    figures = classical("cp", example(name))
    return [
        str(solve("cp", example(name), "--dry-run")["cliques"]),
        figures["cover"],
        figures["rank"],
    ]


def main() -> None:
    parser = argparse.ArgumentParser(prog="bench/paper", description=__doc__)
    parser.add_argument(
        "--quick",
        action="store_true",
        help="fewer random matrices, and no run above about a minute",
    )
    parser.add_argument(
        "--into",
        type=Path,
        default=Path("build/paper"),
        metavar="FOLDER",
        help="where tables.md and the figures go (build/paper)",
    )
    arguments = parser.parse_args()
    arguments.into.mkdir(parents=True, exist_ok=True)
    tables = arguments.into / "tables.md"
    with open(tables, "w", encoding="utf-8") as file, contextlib.redirect_stdout(file):
        Paper(60 if arguments.quick else 1000).print_tables()
    print(tables.read_text(encoding="utf-8"))
    draw_figures(arguments.into, arguments.quick)


if __name__ == "__main__":
    main()
