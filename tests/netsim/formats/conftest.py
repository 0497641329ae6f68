import warnings

import pytest

from netsim.formats import read_topology


@pytest.fixture
def read(tmp_path):
    """Save text or bytes and read them. The topology's `said` holds the warnings."""

    def save_and_read(content, name="nodes", **options):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            topology = read_topology(path, **options)
        topology.said = "\n".join(str(warning.message) for warning in caught)
        return topology

    return save_and_read
