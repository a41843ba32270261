import pytest

from evrp_exact.formats import write
from support.outcomes import street


@pytest.fixture
def street_folder(tmp_path, monkeypatch):
    """Works in an empty folder, with `street.json`, `good.txt` and `flat.txt` in it."""
    monkeypatch.chdir(tmp_path)
    write(street(), tmp_path / "street.json")
    (tmp_path / "good.txt").write_text("D, near, plug, far, D\n")
    (tmp_path / "flat.txt").write_text("D, near, far, D\n")
    return tmp_path
