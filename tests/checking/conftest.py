import pytest

from lambertbench._check.learning import learn


@pytest.fixture
def short_search(monkeypatch):
    """A solver that can never be called is given up after one short turn, and not after two thousand calls."""
    monkeypatch.setattr(learn, "_LONG_TURNS", 0)
