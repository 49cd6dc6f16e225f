"""A fixture for the tests of network files."""

import pytest
from helpers.network_files import put

import ggtlib as ggt


@pytest.fixture
def read(tmp_path):
    """Save a file and read it. Gives the network, and its notices as one text."""

    def read(name, content, **options):
        notices = []
        network = ggt.read_network(put(tmp_path, name, content), notify=notices.append, **options)
        return network, "\n".join(notices)

    return read
