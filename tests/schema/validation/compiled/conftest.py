import pytest

from solver.schema.validation.compiled.running import is_installed


@pytest.fixture(autouse=True)
def early_automata(monkeypatch):
    """Small documents would never get as far as the automata for texts."""
    if not is_installed():
        pytest.skip("the compiled pass is not installed")
    monkeypatch.delenv("URE_PURE", raising=False)
    monkeypatch.setattr("solver.schema.validation.compiled.texts.TEXTS_BEFORE_AN_AUTOMATON", 0)
