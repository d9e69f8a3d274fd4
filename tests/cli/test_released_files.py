"""Files of every released format version still open whole. Never regenerate them."""
import shutil

import pytest

from program import DATA, report

FOLDER = DATA / "format-1"


@pytest.mark.parametrize("name, bound", [
    ("nn", 3.63462), ("cp-singular", 29.66667), ("cp-merged", 5), ("cp-csp", 2.20359),
    ("gmp", -6.25)])
def test_results_verify(name, bound):
    path = FOLDER / f"{name}.h5"
    assert report("verify", path)["certified_bound"] == pytest.approx(bound, abs=1e-4)
    assert report("show", path)["status"] == "optimal"


def test_atoms_are_kept():
    assert len(report("show", FOLDER / "cp-merged.h5")["atoms"]) == 5


@pytest.mark.parametrize("name, value", [("solving", 3.63462), ("double-double", 3),
                                         ("pricing", 3.54889)])
def test_checkpoints_resume(name, value, tmp_path):
    path = shutil.copy(FOLDER / f"checkpoint-{name}.h5", tmp_path)
    result = report("resume", path, "--output", tmp_path / "r.h5")
    assert result["value"] == pytest.approx(value, abs=1e-5)
    assert report("verify", tmp_path / "r.h5")["certified_bound"] == result["certified_bound"]
