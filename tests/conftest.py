import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def real_data():
    """The folder of public data sets, which is not part of the project."""
    folder = os.environ.get("GP_DISTRICTS_TEST_DATA")
    if not folder:
        pytest.skip("GP_DISTRICTS_TEST_DATA is not set")
    return Path(folder).resolve()
