"""A checker verifies on another machine than the one that analysed."""

import os
import subprocess
import sys

from xlstruct.cli import main


def test_a_workbook_agrees_under_the_round_off_of_another_processor(tmp_path):
    """These are symmetric, so their peaks are twins. Only OpenBLAS on x86 heeds the variable."""
    names = ("haunched-bridge", "tied-arch", "frame-to-failure")
    paths = [str(tmp_path / f"{name}.xlsx") for name in names]
    for name, path in zip(names, paths, strict=True):
        assert main(["new", name, path]) == main(["run", path]) == 0
    command = [sys.executable, "-m", "xlstruct", "verify", *paths]
    other = os.environ | {"OPENBLAS_CORETYPE": "Nehalem"}
    done = subprocess.run(command, env=other, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
