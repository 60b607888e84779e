import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def data_dir():
    """The folder of public data sets, which is not part of the project."""
    path = os.environ.get("SKBIO_ILP_DATA")
    if not path:
        pytest.skip("SKBIO_ILP_DATA is not set")
    return Path(path)
