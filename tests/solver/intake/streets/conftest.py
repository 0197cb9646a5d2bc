import pytest

from tests.networks import Town


@pytest.fixture
def town(tmp_path):
    return Town(tmp_path)
