import os
from pathlib import Path

import pytest

# As the command does. The processes that run the tests inherit it.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Tests that share running servers go to one process, so that those start only once."""
    for item in items:
        for shared in {"dashboard", "rig"}.intersection(item.fixturenames):
            item.add_marker(pytest.mark.xdist_group(shared))


@pytest.fixture(scope="session")
def real_data():
    """The folder of public data sets, which is not part of the project."""
    folder = os.environ.get("GP_DISTRICTS_TEST_DATA")
    if not folder:
        pytest.skip("GP_DISTRICTS_TEST_DATA is not set")
    return Path(folder).resolve()
