"""The paper's three figures: times on random cp matrices, and bounds for the nested rectangles."""
from pathlib import Path

from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.figure import Figure

from harness import solve

MARKS = {"dense": ("s", "tab:red"), "isp": ("D", "goldenrod"), "wisp": ("o", "tab:green")}
SIZES = range(5, 10)


def draw_times(path: Path, level: int, quick: bool) -> None:
    figure = Figure(figsize=(11, 3.6), layout="constrained")
    panels = figure.subplots(1, len(SIZES), sharey=True)
    budget = 1.5 if quick else 1000
    for size, panel in zip(SIZES, panels):
        pairs = size * (size - 1) // 2
        counts = sorted(range(pairs, size - 2, -(size - 3 if quick else 1)))
        for hierarchy, (marker, color) in MARKS.items():
            points = []
            for edges, seed in ((e, s) for e in counts for s in range(1 if quick else 10)):
                arguments = (
                    "cp",
                    f"random-cp:{size},{edges},{seed}",
                    "--level",
                    level,
                    "--hierarchy",
                    hierarchy,
                    "--precision",
                    "double",
                )
                if solve(*arguments, "--dry-run")["core_seconds"] <= budget:
                    points.append((edges / pairs, solve(*arguments)["seconds"]))
            panel.scatter(
                [x for x, _ in points],
                [y for _, y in points],
                22,
                marker=marker,
                facecolors="none",
                edgecolors=color,
                label=hierarchy,
            )
        panel.set(title=f"n = {size}", xlabel="density", xlim=(0.15, 1.05), yscale="log")
    panels[0].set_ylabel("seconds")
    panels[0].legend()
    figure.suptitle(
        f"Level {level} † on random cp matrices; "
        f"runs predicted to take over {budget} s are left out"
    )
    figure.savefig(path, dpi=90)


def draw_rectangles(path: Path, quick: bool) -> None:
    steps = 10 if quick else 100
    rows = [(hierarchy, level) for level in (1, 2, 3) for hierarchy in ("dense", "isp")]
    # Dense level 3 takes half a minute for each point.
    rows = [row for row in rows if not quick or row != ("dense", 3)]
    values = [
        [
            solve(
                "nn",
                f"rectangles:{step / steps},1",
                "--level",
                level,
                "--hierarchy",
                hierarchy,
                "--strengthen",
                "ddag",
                "--precision",
                "double",
            )["certified_bound"]
            for step in range(steps + 1)
        ]
        for hierarchy, level in rows
    ]
    figure = Figure(figsize=(10, 3.2), layout="constrained")
    panel = figure.subplots()
    # A proven bound lies a little below a value of exactly 3 or 4.
    levels = BoundaryNorm([1, 3 - 1e-4, 4 - 1e-4, 5], 3)
    image = panel.imshow(
        values,
        cmap=ListedColormap(["gold", "tomato", "mediumorchid"]),
        norm=levels,
        aspect="auto",
        extent=(-0.5 / steps, 1 + 0.5 / steps, len(rows) - 0.5, -0.5),
    )
    for row, line in enumerate(values):
        for step in range(0, steps + 1, steps // 10):
            panel.text(step / steps, row, f"{line[step]:.2f}", ha="center", va="center", size=8)
    panel.set_yticks(range(len(rows)), [f"{hierarchy}, level {level}" for hierarchy, level in rows])
    panel.set(xlabel="a", title="Bounds (‡) for the nested rectangles matrix S(a, 1)")
    figure.colorbar(image, ticks=[2, 3.5, 4.5]).set_ticklabels(["below 3", "at least 3", "4"])
    figure.savefig(path, dpi=90)


def draw_figures(folder: Path, quick: bool) -> None:
    draw_times(folder / "figure-1.png", 2, quick)
    draw_times(folder / "figure-2.png", 3, quick)
    draw_rectangles(folder / "figure-3.png", quick)
