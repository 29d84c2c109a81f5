"""A seed gives the same bits with any instructions and on any system."""

import json
import os
import subprocess
import sys
from pathlib import Path

import fingerprints
import numpy as np
import pytest

from fasref import kernels as reference
from fasref.core._options import Run
from fasref.core._rows import Rows
from fasref.core._variants import MARKER
from fasref_fast import kernels
from fasref_fast.native._runtime import INSTRUCTIONS_IN_USE

STORED = json.loads(Path(__file__).with_name("fingerprints.json").read_text())
PATHS = ["plain", "avx2", "bmi2", "avx512"]


@pytest.mark.parametrize("name", fingerprints.JOBS)
def test_a_result_is_the_stored_one(name):
    assert fingerprints.digest(name) == STORED[name]


@pytest.mark.parametrize("path", PATHS[: PATHS.index(INSTRUCTIONS_IN_USE)])
def test_so_it_is_with_fewer_instructions(path):
    def output(*arguments):
        limited = os.environ | {"FASREF_INSTRUCTIONS": path}
        return subprocess.check_output([sys.executable, *arguments], env=limited, text=True)

    assert path in output("-m", "fasref_fast", "--version")
    assert json.loads(output(fingerprints.__file__)) == STORED


def test_a_position_that_must_be_drawn_again():
    """With this seed, the first position of the mask is one of the few that `below` rejects."""
    rows = Rows(5000, np.array([0, 31, 61], np.int32), np.arange(61, dtype=np.int32))
    arguments = rows, MARKER, 1, 47437488, Run()
    assert kernels.global_trades(*arguments).tolist() == list(reference.global_trades(*arguments))
