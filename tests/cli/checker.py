"""A second checker for `nn` certificates of the isp hierarchy, written from docs/certificates.md.

It shares no code with the program, and computes in exact fractions.
"""
from collections import defaultdict
from fractions import Fraction
from itertools import combinations, combinations_with_replacement

import h5py


def monomials(variables, degree):
    return [m for d in range(degree + 1) for m in combinations_with_replacement(variables, d)]


def maximal_bicliques(entries, rows):
    found = set()
    for size in range(1, rows + 1):
        for left in combinations(range(rows), size):
            right = {j for _, j in entries if all((i, j) in entries for i in left)}
            closure = [i for i in range(rows) if all((i, j) in entries for j in right)]
            if right:
                found.add(tuple(closure + sorted(right)))
    return sorted(found)


def slack(clique, entries, multiplier_of, strengthen, record):
    level, numbers = int(record[0]), iter(map(Fraction, record[1:]))
    edges = [edge for edge in entries if set(edge) <= set(clique)]
    remainder = defaultdict(Fraction, {(): Fraction(1)})
    for edge in edges:
        remainder[edge] -= multiplier_of[edge]

    def subtract(g, basis):
        factor = [[next(numbers) for _ in basis] for _ in basis]
        for p, a in enumerate(basis):
            for q, b in enumerate(basis):
                gram = sum(row[p] * row[q] for row in factor)
                for monomial, coefficient in g.items():
                    remainder[tuple(sorted(a + b + monomial))] -= gram * coefficient

    bounds = [{(i,): 1, (i, i): -1} for i in clique]
    couplings = [{(): entries[edge], edge: -1} for edge in edges]
    subtract({(): 1}, monomials(clique, level))
    for g in bounds + couplings:
        subtract(g, monomials(clique, level - 1))
    for g in {"none": [], "dag": couplings, "ddag": bounds + couplings + [{(): 1}]}[strengthen]:
        for monomial in monomials(clique, 2 * level - max(map(len, g)))[1:]:
            subtract({term + monomial: c for term, c in g.items()}, [()])
    assert next(numbers, None) is None
    return max(0, -sum(c if m == () else min(c, 0) for m, c in remainder.items()))


def proven_bound(path):
    with h5py.File(path) as file:
        rows = int(file["input/shape"][0])
        values = [Fraction(text) for text in file["input/exact"].asstr()[:]]
        edges = [(int(i), rows + int(j)) for i, j in zip(file["input/row"], file["input/column"])]
        entries = {edge: value / max(values) for edge, value in zip(edges, values)}
        multiplier_of = dict(zip(edges, map(Fraction, file["certificate/lambda"][:])))
        generators = file["symmetry/generators"][:].tolist()
        strengthen = file["settings/strengthen"].asstr()[()]
        start, numbers = file["certificate/start"][:], file["certificate/values"][:]
        records = {k: numbers[a:b] for k, a, b in zip(file["certificate/clique"], start, start[1:])}

    cliques = maximal_bicliques(entries, rows)
    covered = [cliques[k] for k in records]
    for image in generators:
        assert sorted(image) == list(range(len(image)))
        for edge in edges:
            moved = tuple(sorted(image[v] for v in edge))
            assert (entries[moved], multiplier_of[moved]) == (entries[edge], multiplier_of[edge])
    for clique in covered:
        covered += {tuple(sorted(image[v] for v in clique)) for image in generators} - set(covered)
    assert sorted(covered) == cliques
    worst = max(slack(cliques[k], entries, multiplier_of, strengthen, record)
                for k, record in records.items())
    return sum(entries[edge] * multiplier_of[edge] for edge in edges) / (1 + worst)
