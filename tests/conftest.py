"""Fixtures for what lives outside the repository: real speech and other people's programs."""

import os
import shutil
from pathlib import Path

import pytest
from hypothesis import settings

ROOT = Path(__file__).parents[1]
DATA = Path(os.environ.get("HTS_PY_DATA", ROOT.parent / "shared" / "data"))

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=50, database=None)
settings.load_profile("seeded")


def missing(what):
    (pytest.fail if os.environ.get("CI") else pytest.skip)(f"needs {what}")


@pytest.fixture(scope="session")
def data():
    """The folder of test corpora."""
    if not DATA.is_dir():
        missing(f"the test corpora in {DATA} (set HTS_PY_DATA)")
    return DATA


@pytest.fixture(scope="session")
def program():
    """A function from the name of an outside program to its path."""
    return lambda name: shutil.which(name) or missing(f"the program {name}")
