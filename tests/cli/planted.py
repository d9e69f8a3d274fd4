"""Seeded matrices with a known factorization, and what any run on them must satisfy.

As a script it runs the whole sweep: planted.py [COUNT] [further arguments of the program].
"""
import collections
import random
import sys
from decimal import Decimal

from program import report

STYLES = ("plain", "scaled", "wide", "float")


def factor(rng, rows, size, style):
    def entry():
        if rng.random() < 0.4:
            return Decimal(0)
        if style == "float":
            return Decimal(rng.random())
        return Decimal(rng.randint(1, 9)).scaleb(-rng.randint(0, 4) if style == "wide" else 0)

    scales = [Decimal(1).scaleb(rng.randint(0, 4) if style == "scaled" else 0) for _ in range(rows)]
    return [[scale * entry() for _ in range(size)] for scale in scales]


def planted(seed):
    """The kind, the level, the style, the matrix as text, and the size of its factorization.

    Entries of the styles `scaled` and `wide` span eight orders of magnitude. About half of the cp
    matrices are singular, and with `float` they are so only up to rounding.
    """
    rng = random.Random(seed)
    kind, level, style = ("nn", "cp")[seed % 2], 1 + seed // 2 % 2, STYLES[seed // 4 % 4]
    rows = rng.randint(2, 4 if kind == "nn" else 6)
    size = rng.randint(1, rows + 2)
    left = factor(rng, rows, size, style)
    right = factor(rng, rng.randint(2, 4), size, style) if kind == "nn" else left
    matrix = [[sum(a * b for a, b in zip(u, v)) for v in right] for u in left]
    write = (lambda x: repr(float(x))) if style == "float" else (lambda x: format(x, "f"))
    return kind, level, style, "".join(" ".join(map(write, row)) + "\n" for row in matrix), size


def check(seed, *arguments):
    kind, level, _, text, size = planted(seed)
    result = report(kind, "-", "--level", level, "--threads", 1, "--header", "no",
                    "--row-labels", "no", *arguments, input=text, code=(0, 3))
    assert result["status"] in ("optimal", "inaccurate"), (seed, result)
    assert not result["not_cp"], (seed, result)
    assert result["rank_bound"] <= size, (seed, result)
    return result


def main():
    count = int(sys.argv[1]) if len(sys.argv) > 1 else 1000
    runs, misses = collections.Counter(), collections.defaultdict(list)
    for seed in range(count):
        kind, _, style, _, _ = planted(seed)
        runs[kind, style] += 1
        if check(seed, *sys.argv[2:])["status"] != "optimal":
            misses[kind, style].append(seed)
    for key, total in sorted(runs.items()):
        print(*key, f"{total - len(misses[key])} of {total} optimal; other seeds:", misses[key])
    print(f"{1 - sum(map(len, misses.values())) / count:.1%} optimal")


if __name__ == "__main__":
    main()
