import pytest


@pytest.fixture
def saved(tmp_path):
    """Saves bytes or text in a temporary file, and gives its path."""

    def save(content, name="file.sgy"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return save
