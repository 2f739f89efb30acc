import pytest
from Orange.data import Table


@pytest.fixture(autouse=True)
def locked_tables(monkeypatch):
    """Catch a widget that changes its input in place."""
    monkeypatch.setattr(Table, "LOCKING", True)
