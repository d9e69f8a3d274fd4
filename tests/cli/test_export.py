"""--export-sdpa: an independent solver finds our value on the file."""
import random
import re
import subprocess

import pytest

from program import ROOT, example, report, run, write_matrix

PROBLEMS = ROOT / "docs" / "examples"


def csdp_output(path):
    return subprocess.run(["csdp", path.name], cwd=path.parent, capture_output=True, text=True,
                          timeout=120).stdout


def csdp_value(path):
    output = csdp_output(path)
    assert "Success" in output, output
    return float(re.search(r"Dual objective value: (\S+)", output).group(1))


def export(folder, *arguments, **options):
    path = folder / "relaxation.dat-s"
    return path, report(*arguments, "--export-sdpa", path, **options)


def value(*arguments):
    return report(*arguments, "--threads", 1)["value"]


@pytest.mark.parametrize("form", ["eliminated", "equations"])
@pytest.mark.parametrize("arguments", [
    ("nn", "edm:5"),
    ("nn", "edm:4", "--level", 2),
    ("nn", "edm:4", "--hierarchy", "csp"),
    ("nn", "identity:3"),
    ("cp", example("ex1"), "--hierarchy", "dense"),
    ("cp", example("ex3"), "--hierarchy", "wisp"),
    ("gmp", PROBLEMS / "cantelli.gmp"),
    ("gmp", PROBLEMS / "elliptope.gmp"),
    ("gmp", PROBLEMS / "relu_max.gmp"),
])
def test_csdp_finds_our_value(tmp_path, arguments, form):
    path, written = export(tmp_path, *arguments, "--export-form", form)
    sign = -1 if written["negated"] else 1
    assert sign * csdp_value(path) == pytest.approx(value(*arguments), rel=1e-5, abs=1e-6)


@pytest.mark.parametrize("objective, optimum", [
    ("minimize 7 + 3 x^2 - 12 x", -5), ("minimize 100 + x", 99), ("maximize 2 - x", -3)])
def test_the_file_has_the_constant_and_the_sign(tmp_path, objective, optimum):
    text = f"variables x\n{objective}\nsubject to\n  x in [-1, 5]\n"
    path, written = export(tmp_path, "gmp", "-", input=text)
    assert csdp_value(path) == pytest.approx(optimum, rel=1e-6)
    assert written["negated"] == ("negative" in path.read_text()) == ("maximize" in objective)


@pytest.mark.parametrize("seed", range(6))
def test_the_literal_cp_constraint_equals_the_schur_complement(tmp_path, seed):
    chance = random.Random(seed)
    order = 5
    atoms = [{i: 1} for i in range(order)]
    for size in (3, 3, 2, 2):
        atoms.append({i: chance.randint(1, 4) for i in chance.sample(range(order), size)})
    matrix = write_matrix(tmp_path / "a.txt", [
        [sum(x.get(i, 0) * x.get(j, 0) for x in atoms) for j in range(order)]
        for i in range(order)])
    hierarchy = "wisp" if seed == 0 else "isp"
    arguments = ("cp", matrix, "--level", 1 + seed % 2, "--hierarchy", hierarchy)
    path, _ = export(tmp_path, *arguments, "--export-form", "literal")
    assert csdp_value(path) == pytest.approx(value(*arguments), rel=1e-5)


def test_the_literal_constraint_has_the_order_of_the_matrix(tmp_path):
    path, _ = export(tmp_path, "cp", example("ex1"), "--level", 2, "--export-form", "literal")
    lines = [line for line in path.read_text().splitlines() if not line.startswith("*")]
    assert lines[2].split().count(str(5 * 3)) == 5


def test_dependent_equations_are_dropped(tmp_path):
    path, written = export(tmp_path, "cp", example("ex4"))
    assert written["dependent_rows"] > 0
    assert csdp_value(path) == pytest.approx(89 / 3, rel=1e-6)


@pytest.mark.parametrize("rows", [
    [[1, 2], [2, 1]],
    [[2, 1, 0, 1], [1, 1, 1, 0], [0, 1, 2, -1], [1, 0, -1, 1]],
    [[1, 1, 0, 0, 1], [1, 2, 1, 0, 0], [0, 1, 2, 1, 0], [0, 0, 1, 2, 1], [1, 0, 0, 1, 3]],
])
def test_a_matrix_that_is_not_cp_gives_an_infeasible_program(tmp_path, rows):
    path, _ = export(tmp_path, "cp", write_matrix(tmp_path / "a.txt", rows))
    assert "dual infeasible" in csdp_output(path)


def test_the_zero_matrix_has_the_value_zero(tmp_path):
    path, _ = export(tmp_path, "nn", "-", input="0 0\n0 0\n")
    assert csdp_value(path) == pytest.approx(0, abs=1e-7)


def test_ranks_write_the_same_file_once(tmp_path):
    path, alone = export(tmp_path, "nn", "edm:5")
    text = path.read_text()
    assert export(tmp_path, "nn", "edm:5", ranks=2)[1] == alone
    assert path.read_text() == text
    assert alone["cliques"] == 30
    assert len(text.splitlines()) == 3 + 4 + alone["entries"]


@pytest.mark.parametrize("arguments, code, words", [
    (("edm:14", "--level", 2), 4, "above the limit"),
    (("edm:4", "--export-form", "literal"), 2, "only cp"),
    (("edm:4", "--dry-run"), 2, "excludes"),
])
def test_a_refused_export_leaves_the_old_file(tmp_path, arguments, code, words):
    path = tmp_path / "old.dat-s"
    path.write_text("old")
    assert words in run("nn", *arguments, "--export-sdpa", path, code=code).stderr
    assert list(tmp_path.iterdir()) == [path] and path.read_text() == "old"


def test_bad_paths_are_input_errors(tmp_path):
    missing = tmp_path / "missing" / "file"
    assert "missing" in run("nn", "edm:4", "--export-sdpa", missing, code=2).stderr
    matrix = write_matrix(tmp_path / "a.txt", [[1, 2], [3, 4]])
    assert "is the input" in run("nn", matrix, "--export-sdpa", matrix, code=2).stderr
