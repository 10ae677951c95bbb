"""Two profiles: seeded and quick by default, and random and long with `pytest --deep`."""

import gc
import os

import pytest
from hypothesis import HealthCheck, settings

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # each worker has one core
gc.set_threshold(100_000)  # each full collection walks pandas, SciPy and every test

settings.register_profile(
    "quick",
    max_examples=100,
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.register_profile(
    "deep", settings.get_profile("quick"), max_examples=500, derandomize=False
)


def pytest_addoption(parser):
    parser.addoption("--deep", action="store_true", help="many more examples and seeds")


def pytest_configure(config):
    settings.load_profile("deep" if config.getoption("--deep") else "quick")


@pytest.fixture
def write(tmp_path):
    """Write text or bytes to a file, and return its path."""

    def write(content, name="table.csv"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write
