import pytest

from support.samples import read_like


@pytest.fixture
def saved(tmp_path):
    """Saves text or bytes under a name, and gives the path."""

    def save(content, name="file"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return save


@pytest.fixture
def reread(saved):
    """Reads other content under a sample's name and options."""
    return lambda name, content, **options: read_like(name, saved(content, name), **options)
